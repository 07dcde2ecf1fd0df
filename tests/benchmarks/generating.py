"""Generating vim25, beside gSOAP, JAX-WS and xsd-parser."""

from functools import partial
from pathlib import Path

from measure import VIM25, WORK, best, build_rust, generator, run, table, take_turns

GSOAP = f"wsdl2h -o vim.h '{VIM25}' && soapcpp2 -C -L -x -I/usr/share/gsoap/import vim.h"


def megabytes(path: Path) -> str:
    files = [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
    return f"{sum(file.stat().st_size for file in files) / 1e6:.1f}"


def main() -> None:
    commands = {"wsdl-codegen": generator(), "wsdl-codegen, unoptimised": generator("dev")}
    files = {name: WORK / f"vim25-{number}.rs" for number, name in enumerate(commands)}
    jobs = {name: partial(run, [command, VIM25, "-o", files[name]]) for name, command in commands.items()}
    schemas = sorted(VIM25.parent.glob("*.xsd"))
    runs = {name: (done, files[name]) for name, done in take_turns(9, jobs).items()} | {
        "gSOAP": (best(3, ["sh", "-c", GSOAP], WORK / "gsoap-vim25"), WORK / "gsoap-vim25"),
        "JAX-WS": (run(["wsimport", "-Xnocompile", "-quiet", VIM25], WORK / "jaxws"), WORK / "jaxws"),
        "xsd-parser, without the WSDL": (
            run([build_rust("peer-generator"), WORK / "peer.rs", *schemas]),
            WORK / "peer.rs",
        ),
    }
    own = runs["wsdl-codegen"][0].seconds
    rows = [
        [
            name,
            f"{done.seconds:.2f}",
            f"{done.seconds / own:.1f}×",
            f"{done.cpu_seconds:.2f}",
            f"{done.megabytes:,.0f}",
            megabytes(output),
        ]
        for name, (done, output) in runs.items()
    ]
    table("Generating vim25", ["", "Seconds", "Ratio", "CPU seconds", "Peak MB", "Output MB"], rows)
