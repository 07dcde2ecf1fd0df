"""The memory that one large attachment takes, on its way in each direction."""

from measure import build_rust, run, table

SIZE = 50_000_000


def main() -> None:
    program, rows = build_rust("transfer"), []
    for name, kind in [("MTOM", "mtom"), ("attachment", "swa")]:
        for message, direction in [("request", "up"), ("reply", "down")]:
            first, second = (
                run([program, kind, direction, role, str(SIZE)]).figures() for role in ["async", "blocking"]
            )
            peaks = [first["client"], second["client"], max(first["server"], second["server"])]
            rows.append([f"{name} in the {message}", *(f"{peak * 1024 / SIZE:.1f}×" for peak in peaks)])
    table("A large attachment", ["Peak of the process", "Async client", "Blocking client", "Server"], rows)
