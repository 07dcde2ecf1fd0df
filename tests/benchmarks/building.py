"""What rustc takes for generated code and for the runtime, beside the last release and gSOAP."""

import shutil
from functools import partial
from pathlib import Path

from generating import GSOAP, megabytes
from measure import ROOT, SHARED, VIM25, WORK, Run, generator, released, run, table, take_turns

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


def program(tree: Path, options: list[str], is_apart: bool = False) -> Path:
    """A program that uses vim25, which is a module of it or a crate apart."""
    dependency, module = ('vim = { path = "vim" }', "") if is_apart else ("", "mod vim;\n")
    directory = crate("program", dependency, {"src/main.rs": module + MAIN}, tree)
    destination = ["--crate", "vim"] if is_apart else ["-o", "src/vim.rs"]
    run([generator("release", tree), VIM25, *options, *destination], directory)
    return directory


def build(directory: Path, *flags: str) -> Run:
    """Times a build with the runtime already built."""
    run(["cargo", "build", *flags, "-p", "wsdl-runtime"], directory)
    return run(["cargo", "build", *flags], directory)


def compiling() -> None:
    run(["sh", "-c", GSOAP], WORK / "gsoap-vim25")
    peer = run(["g++", "-O0", "-c", "soapC.cpp", "-o", WORK / "soapC.o"], WORK / "gsoap-vim25")
    rows = [["gSOAP, `g++ -O0 -c soapC.cpp`", f"{peer.seconds:.1f}", "1.000", "", f"{peer.megabytes:,.0f}", ""]]
    selections = {
        "everything": [],
        "`faults_only`": ["--faults-only"],
        "five operations": [f"--keep-operation={name}" for name in HANDFUL],
    }

    def compile_from(tree: Path, options: list[str]) -> Run:
        return build(program(tree, options))

    for name, options in selections.items():
        jobs = {"now": partial(compile_from, ROOT, options), "then": partial(compile_from, released(), options)}
        now, then = take_turns(2, jobs).values()
        shares = [f"{now.seconds / peer.seconds:.3f}", f"{now.seconds / then.seconds:.2f}"]
        rows.append([name, f"{now.seconds:.1f}", *shares, f"{now.megabytes:,.0f}", f"{then.megabytes:,.0f}"])
    header = ["", "Seconds", "Share of gSOAP's", "Of the last release's", "Peak MB", "The last release's"]
    table("Compiling vim25", header, rows)


def editing() -> None:
    rows = []
    layouts = [("a module, by the last release", released(), False), ("a module", ROOT, False), ("a crate", ROOT, True)]
    for name, tree, is_apart in layouts:
        directory = program(tree, [], is_apart)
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


def runtime() -> None:
    def build_from(tree: Path) -> Run:
        directory = crate("smallest", "", {"src/lib.rs": ""}, tree)
        run(["cargo", "fetch"], directory)
        return run(["cargo", "build"], directory)

    runs = take_turns(5, {"the last release": partial(build_from, released()), "now": partial(build_from, ROOT)})
    then = runs["the last release"].seconds
    rows = [[name, f"{done.seconds:.1f}", f"{done.seconds / then:.2f}"] for name, done in runs.items()]
    table("The runtime with its default features", ["", "Clean build, seconds", "Ratio"], rows)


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
