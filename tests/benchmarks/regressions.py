"""Today's tree beside the last release. It is for reviewing a change, and its figures stay out of the manual."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path

import building
from measure import ROOT, SHARED, VIM25, WORK, Run, generator, released, run, table, take_turns

CODEC = """mod contract;
fn main() {
    let bytes = std::fs::read(std::env::args().nth(1).unwrap()).unwrap();
    let (element, is_decoding) = (contract::SCHEMA.decode(&bytes).unwrap(), std::env::args().count() == 2);
    for _ in 0..100_000_000 / bytes.len() {
        assert!(if is_decoding { contract::SCHEMA.decode(&bytes).is_ok() } else { element.to_xml().is_ok() });
    }
}"""


def first_command(tree: Path) -> Run:
    target = WORK / "first-command"
    shutil.rmtree(target, ignore_errors=True)
    return run(["cargo", "run", "-p", "wsdl-codegen", "--target-dir", target, "examples/macro/library.wsdl"], tree)


def codec(tree: Path) -> Path:
    directory = building.crate("recode", "", {"src/main.rs": CODEC}, tree)
    run([generator("dev", tree), SHARED / "bench/storage.wsdl", "-o", "src/contract.rs"], directory)
    run(["cargo", "build", "--release"], directory)
    return Path(shutil.copy(directory / "target/release/recode", WORK / f"recode-{tree.name}"))


def main() -> None:
    programs = {tree: codec(tree) for tree in (ROOT, released())}

    def recode(message: str, words: list[str], tree: Path) -> Run:
        return run([programs[tree], SHARED / f"bench/{message}.xml", *words])

    jobs: dict[str, tuple[int, Callable[[Path], Run]]] = {
        "building the runtime": (2, building.bare_runtime),
        "the README's first command": (1, first_command),
        "compiling vim25": (1, lambda tree: building.build(building.program(VIM25, [], tree))),
    }
    for message in ("plain-small", "refined-large"):
        jobs[f"decoding {message}"] = (7, partial(recode, message, []))
        jobs[f"encoding {message}"] = (7, partial(recode, message, ["encode"]))
    rows = []
    for name, (times, job) in jobs.items():
        now, then = take_turns(times, {"now": partial(job, ROOT), "then": partial(job, released())}).values()
        ratios = [f"{now.seconds / then.seconds:.2f}", f"{now.cpu_seconds / then.cpu_seconds:.2f}"]
        rows.append([name, f"{now.seconds:.2f}", *ratios])
    table("Beside the last release", ["", "Seconds", "Ratio", "Ratio of CPU time"], rows)
