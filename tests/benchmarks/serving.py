"""Requests a second: the server beside gSOAP and bare HTTP, and the two clients beside wrk and their HTTP libraries."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import median

from measure import HERE, WORK, Command, build_rust, run, table

ROUNDS = 9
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


def wrk_script(throughput: Path) -> Path:
    """A script that makes wrk send the headers and the body that the clients send."""
    head, body = run([throughput, "request"]).output.split("\n\n")
    headers = [line.split(": ", 1) for line in head.splitlines()]
    lines = [f"wrk.headers['{name}'] = '{value}'" for name, value in headers]
    script = WORK / "request.lua"
    script.write_text("\n".join(["wrk.method = 'POST'", f"wrk.body = '{body}'", *lines]))
    return script


def wrk(address: str, connections: int, script: Path) -> float:
    report = run([*ON_CLIENT_CORE, "wrk", "-t1", f"-c{connections}", "-d2s", "-s", script, address]).output
    rate = re.search(r"Requests/sec: *([\d.]+)", report)
    if not rate or "Non-2xx" in report or "Socket errors" in report:
        raise SystemExit(f"some requests failed:\n{report}")
    return float(rate[1])


def compare(title: str, rounds: list[dict[str, float]], base: str) -> None:
    """Prints the median rate of each, and the median of its ratios to `base` in the same round."""
    rows = []
    for name in rounds[0]:
        rate = median(rates[name] for rates in rounds)
        ratio = median(rates[name] / rates[base] for rates in rounds)
        rows.append([name, f"{rate:,.0f}", f"{ratio:.2f}"])
    table(title, ["", "Requests a second", f"Ratio to {base}"], rows)


def servers() -> None:
    ours = build_rust("throughput")
    script = wrk_script(ours)
    commands: dict[str, Command] = {"bare HTTP": [ours, "bare"], "Server": [ours, "soap"], "gSOAP": [gsoap_server()]}

    def rate(command: Command) -> float:
        with serving(command) as address:
            return wrk(address, 32, script)

    rounds = [{name: rate(command) for name, command in commands.items()} for _ in range(ROUNDS)]
    compare("Serving on one core", rounds, "bare HTTP")


def clients() -> None:
    ours = build_rust("throughput")
    script = wrk_script(ours)
    kinds = {"reqwest alone": "reqwest", "AsyncClient": "async", "ureq alone": "ureq", "BlockingClient": "blocking"}
    with serving([ours, "soap"]) as address:

        def rate(kind: str) -> float:
            return run([*ON_CLIENT_CORE, ours, kind, address]).figures()["calls"]

        rounds = [
            {"wrk": wrk(address, 1, script)} | {name: rate(kind) for name, kind in kinds.items()} for _ in range(ROUNDS)
        ]
    compare("Calling on one connection", rounds, "wrk")
