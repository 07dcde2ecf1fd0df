"""A response that is one long list, beside gSOAP: time, and peak memory."""

from pathlib import Path

from measure import HERE, WORK, fastest_figures, run, table
from wire import codec, gsoap

SIZE = 20_000_000
ROUNDS = 7
STATUSES = ["Received", "Paid", "Packed", "Shipped", "Returned"]


def order(number: int) -> str:
    note = "<note>Leave it at the door &amp; ring twice</note>" if number % 4 == 0 else ""
    lines = "".join(
        f"<line><article>A-{number * 7 + line:08}</article><quantity>{line + 1}</quantity>"
        f"<weight>{(number + line) % 900 / 8}</weight></line>"
        for line in range(number % 3 + 1)
    )
    return (
        f'<order revision="{number % 9}"><number>{10**9 + number}</number>'
        f"<placed>2026-03-{number % 28 + 1:02}T12:{number % 60:02}:00Z</placed><status>{STATUSES[number % 5]}</status>"
        f"<customer>Customer {number % 5000} of the eastern region</customer>{note}"
        f"<isGift>{str(number % 7 == 0).lower()}</isGift>{lines}</order>"
    )


def response(size: int = SIZE) -> Path:
    orders: list[str] = []
    while size > 0:
        orders.append(order(len(orders)))
        size -= len(orders[-1])
    path = WORK / "orders.xml"
    path.write_text(
        '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
        f'<ListOrdersResponse xmlns="urn:example:orders">{"".join(orders)}</ListOrdersResponse></s:Body></s:Envelope>'
    )
    return path


def main() -> None:
    rust, cpp, message = codec(), gsoap(HERE / "orders.xsd", "-DORDERS"), response()
    ours, theirs = fastest_figures(ROUNDS, [rust, "orders", message], [cpp, message])
    peaks = run([rust, "orders-once", message]).megabytes, run([cpp, message, "once"]).megabytes
    rows = [
        [name, f"{own:,.0f}", f"{peer:,.0f} ({peer / own:.2f}×)"]
        for name, own, peer in [
            ("decode, ms", ours["decode"] / 1000, theirs["decode"] / 1000),
            ("encode, ms", ours["encode"] / 1000, theirs["encode"] / 1000),
            ("peak MB to decode", *peaks),
        ]
    ]
    table("A list of 20 MB", ["", "wsdl-runtime", "gSOAP"], rows)
