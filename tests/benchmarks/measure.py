"""What the benchmarks share: paths, running commands, and printing tables."""

import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
WORK = ROOT / "target" / "benchmarks"
SHARED = (ROOT / os.environ.get("WSDL_SHARED", "../shared")).resolve()
CORPUS = SHARED / "corpus"
VIM25 = CORPUS / "contracts/vim25/vimService.wsdl"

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
    output, errors = WORK / "stdout", WORK / "stderr"
    with output.open("w") as out, errors.open("w") as err:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=directory, env=os.environ | environment, stdout=out, stderr=err)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed:\n{errors.read_text()[-4000:]}")
    return Run(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read_text())


def best(times: int, command: Command, directory: Path = ROOT) -> Run:
    """The fastest of several runs."""
    return min((run(command, directory) for _ in range(times)), key=lambda done: done.seconds)


def generator(profile: str = "release") -> Path:
    """Builds the command."""
    run(["cargo", "build", "-q", "-p", "wsdl-codegen", "--profile", profile])
    return ROOT / "target" / ("debug" if profile == "dev" else profile) / "wsdl-codegen"


def build_rust(package: str, **environment: str) -> Path:
    """Builds one of the benchmarks' own packages."""
    run(["cargo", "build", "-q", "--release", "-p", package, "--target-dir", WORK / "target"], HERE, **environment)
    return WORK / "target/release" / package


def table(title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    """Prints Markdown."""
    print(f"\n### {title}\n")
    for row in [header, ["---"] * len(header), *rows]:
        print("| " + " | ".join(row) + " |", flush=True)
