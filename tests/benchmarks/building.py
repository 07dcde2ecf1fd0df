"""What rustc takes for generated code and for the runtime, beside gSOAP."""

import shutil
from pathlib import Path

import records
from generating import GSOAP, megabytes
from measure import ROOT, SHARED, VIM25, WORK, Run, generator, run, table, take_turns

HANDFUL = ["RetrieveServiceContent", "Login", "Logout", "RetrieveProperties", "PowerOnVM_Task"]
# Decoding with SCHEMA keeps every type in the program.
MAIN = 'fn main() { println!("{:?}", vim::SCHEMA.decode(b"<a/>").map(|element| element.to_xml())); }'


def crate(name: str, dependencies: str, files: dict[str, str], tree: Path = ROOT) -> Path:
    """A fresh crate with Cargo's default profiles."""
    directory = WORK / name
    shutil.rmtree(directory, ignore_errors=True)
    (directory / "src").mkdir(parents=True)
    package = f'[workspace]\n[package]\nname = "{name}"\nversion = "0.0.0"\nedition = "2024"\n'
    runtime = f'wsdl-runtime = {{ path = "{tree}/runtime" }}\n'
    manifest = f"{package}[patch.crates-io]\n{runtime}[dependencies]\n{runtime}{dependencies}"
    for file, text in {"Cargo.toml": manifest, **files}.items():
        (directory / file).write_text(text)
    shutil.copy(tree / "Cargo.lock", directory)
    return directory


def program(contract: Path, options: list[str], tree: Path = ROOT, is_apart: bool = False) -> Path:
    """A program that uses a contract, which is a module of it or a crate apart."""
    dependency, module = ('vim = { path = "vim" }', "") if is_apart else ("", "mod vim;\n")
    directory = crate("program", dependency, {"src/main.rs": module + MAIN}, tree)
    destination = ["--crate", "vim"] if is_apart else ["-o", "src/vim.rs"]
    run([generator("dev", tree), contract, *options, *destination], directory)
    return directory


def build(directory: Path, *flags: str) -> Run:
    """Times a build with the runtime already built."""
    run(["cargo", "build", *flags, "-p", "wsdl-runtime"], directory)
    return run(["cargo", "build", *flags], directory)


def compiling() -> None:
    run(["sh", "-c", GSOAP], WORK / "gsoap-vim25")
    peer = run(["g++", "-O0", "-c", "soapC.cpp", "-o", WORK / "soapC.o"], WORK / "gsoap-vim25")
    rows = [["gSOAP, `g++ -O0 -c soapC.cpp`", "", f"{peer.cpu_seconds:.1f}", "1.000", f"{peer.megabytes:,.0f}"]]
    of_vim25, of_records = ([f"--keep-operation={name}" for name in names] for names in (HANDFUL, records.OPERATIONS))
    two_records = ["--keep-type=Kind1", "--keep-type=Kind2", "--keep-type=Kind1Search"]
    selections = {
        "vim25": (VIM25, []),
        "vim25, `plain`": (VIM25, ["--plain"]),
        "vim25, `setters`": (VIM25, ["--setters"]),
        "vim25, `faults_only`": (VIM25, ["--faults-only"]),
        "vim25, five operations": (VIM25, of_vim25),
        "vim25, five operations, `prune_subtypes`": (VIM25, [*of_vim25, "--prune-subtypes"]),
        "records, five operations": (records.write(), of_records),
        "records, five operations, `prune_subtypes`": (
            records.write(),
            [*of_records, *two_records, "--prune-subtypes"],
        ),
    }
    for name, (contract, options) in selections.items():
        directory = program(contract, options)
        done, structs = build(directory), (directory / "src/vim.rs").read_text().count("pub struct ")
        share = f"{done.cpu_seconds / peer.cpu_seconds:.3f}" if contract == VIM25 else ""
        rows.append([name, f"{structs:,}", f"{done.cpu_seconds:.1f}", share, f"{done.megabytes:,.0f}"])
    table("Compiling", ["", "Structs", "CPU seconds", "Share of gSOAP's", "Peak MB"], rows)


def editing() -> None:
    rows = []
    for name, is_apart in [("a module", False), ("a crate", True)]:
        directory = program(VIM25, [], is_apart=is_apart)
        first, main = build(directory), directory / "src/main.rs"
        main.write_text(main.read_text().replace("<a/>", "<b/>"))
        builds = [first, build(directory), build(directory, "--release")]
        rows.append(
            [name, *(f"{done.seconds:.1f}" for done in builds), megabytes(directory / "target/release/program")]
        )
    header = ["vim25 as", "First build, seconds", "After an edit", "Release build", "Release binary, MB"]
    table("Editing and releasing", header, rows)


def crate_count(directory: Path) -> str:
    tree = run(["cargo", "tree", "--prefix", "none", "--format", "{lib}"], directory).output.replace(" (*)", "")
    return str(len(set(tree.split())) - 1)


def bare_runtime(tree: Path = ROOT) -> Run:
    """Times a clean build of the runtime with its default features."""
    directory = crate("smallest", "", {"src/lib.rs": ""}, tree)
    run(["cargo", "fetch"], directory)
    return run(["cargo", "build"], directory)


def runtime() -> None:
    seconds = take_turns(3, {"only": bare_runtime})["only"].cpu_seconds
    table("The runtime with its default features", ["Clean build, CPU seconds"], [[f"{seconds:.1f}"]])


def smallest() -> None:
    contract = SHARED / "bench/storage.wsdl"
    codegen = f'[build-dependencies]\nwsdl-codegen = {{ path = "{ROOT}/wsdl-codegen", default-features = false }}'
    script = f'fn main() {{ wsdl_codegen::compile("{contract}").unwrap() }}'
    consumers = {
        "checked-in source": ("", run([generator(), contract]).output, {}),
        "build.rs": (codegen, 'include!(concat!(env!("OUT_DIR"), "/storage.rs"));', {"build.rs": script}),
        "macro": (f'wsdl-macros = {{ path = "{ROOT}/wsdl-macros" }}', f'wsdl_macros::include_wsdl!("{contract}");', {}),
    }
    rows = []
    for name, (dependencies, source, files) in consumers.items():
        directory = crate("smallest", dependencies, {"src/lib.rs": source, **files})
        count = crate_count(directory)
        clean, again = run(["cargo", "build"], directory), run(["cargo", "build"], directory)
        rows.append([name, count, f"{clean.seconds:.1f}", f"{again.seconds:.2f}"])
    table("The smallest consumer", ["", "Crates", "Clean build, seconds", "Nothing changed, seconds"], rows)
