"""What the benchmarks share: paths, running commands, and printing tables."""

import os
import subprocess
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "target" / "benchmarks"
SHARED = (ROOT / os.environ.get("WSDL_SHARED", "../shared")).resolve()
CORPUS = SHARED / "corpus"
VIM25 = CORPUS / "contracts/vim25/vimService.wsdl"

# The last release, for the suite `regressions`.
RELEASED = "b98bddb"

Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    """One finished command. Its time and memory include its children's."""

    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str

    def figures(self) -> dict[str, float]:
        """The `name number` lines of its output."""
        return {name: float(number) for name, number in (line.split() for line in self.output.splitlines())}


def run(command: Command, directory: Path = ROOT, **environment: str) -> Run:
    """Runs a command, and stops the benchmark with its messages if it fails."""
    directory.mkdir(parents=True, exist_ok=True)
    WORK.mkdir(parents=True, exist_ok=True)
    # A child of Python itself would report Python's memory as its own peak.
    timed: Command = ["/usr/bin/time", "--format", "%U %S %M", "--output", WORK / "usage", *command]
    start = time.perf_counter()
    done = subprocess.run(timed, cwd=directory, env=os.environ | environment, capture_output=True, text=True)
    seconds = time.perf_counter() - start
    if done.returncode:
        raise SystemExit(f"{command} failed:\n{done.stderr[-4000:]}")
    user, system, kilobytes = map(float, (WORK / "usage").read_text().split())
    return Run(seconds, user + system, kilobytes / 1024, done.stdout)


def take_turns(times: int, jobs: Mapping[str, Callable[[], Run]]) -> dict[str, Run]:
    """The fastest run of each job. Taking turns spreads the machine's noise over all of them."""
    rounds = [{name: job() for name, job in jobs.items()} for _ in range(times)]
    return {name: min((done[name] for done in rounds), key=lambda done: done.seconds) for name in jobs}


def best(times: int, command: Command, directory: Path = ROOT) -> Run:
    """The fastest of several runs."""
    return take_turns(times, {"only": lambda: run(command, directory)})["only"]


def fastest_figures(times: int, *commands: Command) -> list[dict[str, float]]:
    """For each command, the least of each figure that it prints. The commands take turns."""
    rounds = [[run(command).figures() for command in commands] for _ in range(times)]
    return [{name: min(figures[name] for figures in own) for name in own[0]} for own in zip(*rounds, strict=True)]


def released() -> Path:
    """The source of the last release."""
    tree = WORK / RELEASED
    if not (tree / "Cargo.toml").exists():
        run(["git", "archive", "--output", WORK / "released.tar", RELEASED])
        run(["tar", "xf", WORK / "released.tar"], tree)
    return tree


def generator(profile: str = "release", tree: Path = ROOT) -> Path:
    """Builds the command."""
    run(["cargo", "build", "-q", "-p", "wsdl-codegen", "--profile", profile], tree)
    return tree / "target" / ("debug" if profile == "dev" else profile) / "wsdl-codegen"


def build_rust(package: str, **environment: str) -> Path:
    """Builds one of the benchmarks' own packages."""
    run(["cargo", "build", "-q", "--release", "-p", package, "--target-dir", WORK / "target"], HERE, **environment)
    return WORK / "target/release" / package


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Prints Markdown."""
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)
