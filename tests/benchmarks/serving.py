"""Requests a second: the server beside gSOAP and bare HTTP, and the two clients beside wrk."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from measure import HERE, WORK, Command, build_rust, run, table

ROUNDS = 5
REQUEST = (
    '<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>'
    '<Ask xmlns="urn:quotes"><symbol>ACME</symbol><count>2</count></Ask></s:Body></s:Envelope>'
)
ON_CLIENT_CORE = ["taskset", "-c", "1"]


def gsoap_server() -> Path:
    directory = WORK / "gsoap-server"
    run(["wsdl2h", "-o", "contract.h", HERE / "quotes.wsdl"], directory)
    run(["soapcpp2", "-S", "-L", "-x", "-I/usr/share/gsoap/import", "contract.h"], directory)
    flags = run(["pkg-config", "--cflags", "--libs", "gsoap++"]).output.split()
    sources: Command = [HERE / "gsoap_server.cpp", "soapC.cpp", "soapServer.cpp"]
    run(["g++", "-O2", "-I.", "-pthread", *sources, *flags, "-o", "server"], directory)
    return directory / "server"


@contextmanager
def serving(command: Command) -> Iterator[str]:
    """Starts a server on a core of its own, and gives its address."""
    with subprocess.Popen(["taskset", "-c", "0", *command], stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield server.stdout.readline().strip()
        finally:
            server.kill()


def wrk(address: str, connections: int) -> float:
    script = WORK / "request.lua"
    script.write_text(f"wrk.method = 'POST'\nwrk.headers['Content-Type'] = 'text/xml'\nwrk.body = '{REQUEST}'\n")
    report = run([*ON_CLIENT_CORE, "wrk", "-t1", f"-c{connections}", "-d2s", "-s", script, address]).output
    rate = re.search(r"Requests/sec: *([\d.]+)", report)
    if not rate or "Non-2xx" in report or "Socket errors" in report:
        raise SystemExit(f"some requests failed:\n{report}")
    return float(rate[1])


def compare(title: str, rounds: list[dict[str, float]], base: str) -> None:
    """Prints the best round of each, and its ratio to `base`."""
    best = {name: max(rates[name] for rates in rounds) for name in rounds[0]}
    rows = [[name, f"{rate:,.0f}", f"{rate / best[base]:.2f}"] for name, rate in best.items()]
    table(title, ["", "Requests a second", f"Ratio to {base}"], rows)


def servers() -> None:
    ours = build_rust("throughput")
    commands: dict[str, Command] = {"bare HTTP": [ours, "bare"], "Server": [ours, "soap"], "gSOAP": [gsoap_server()]}

    def rate(command: Command) -> float:
        with serving(command) as address:
            return wrk(address, 32)

    rounds = [{name: rate(command) for name, command in commands.items()} for _ in range(ROUNDS)]
    compare("Serving on one core", rounds, "bare HTTP")


def clients() -> None:
    ours = build_rust("throughput")
    with serving([ours, "soap"]) as address:

        def rate(kind: str) -> float:
            return run([*ON_CLIENT_CORE, ours, kind, address]).figures()["calls"]

        rounds = [
            {"wrk": wrk(address, 1), "AsyncClient": rate("async"), "BlockingClient": rate("blocking")}
            for _ in range(ROUNDS)
        ]
    compare("Calling on one connection", rounds, "wrk")
