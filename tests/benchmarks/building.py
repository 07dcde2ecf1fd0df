"""Generating and compiling vim25, beside gSOAP, JAX-WS and xsd-parser, and the smallest consumer."""

import shutil
from pathlib import Path

from measure import ROOT, SHARED, VIM25, WORK, Run, best, build_rust, generator, run, table

GSOAP = f"wsdl2h -o vim.h '{VIM25}' && soapcpp2 -C -L -x -I/usr/share/gsoap/import vim.h"
HANDFUL = ["RetrieveServiceContent", "Login", "Logout", "RetrieveProperties", "PowerOnVM_Task"]


def megabytes(path: Path) -> str:
    files = [file for file in path.rglob("*") if file.is_file()] if path.is_dir() else [path]
    return f"{sum(file.stat().st_size for file in files) / 1e6:.1f}"


def generating() -> None:
    ours, unoptimised = WORK / "vim25.rs", WORK / "vim25-dev.rs"
    schemas = sorted(VIM25.parent.glob("*.xsd"))
    (WORK / "jaxws").mkdir(parents=True, exist_ok=True)
    runs = {
        "wsdl-codegen": (best(5, [generator(), VIM25, "-o", ours]), ours),
        "wsdl-codegen, unoptimised": (best(3, [generator("dev"), VIM25, "-o", unoptimised]), unoptimised),
        "gSOAP": (best(3, ["sh", "-c", GSOAP], WORK / "gsoap-vim25"), WORK / "gsoap-vim25"),
        "JAX-WS": (run(["wsimport", "-Xnocompile", "-quiet", VIM25], WORK / "jaxws"), WORK / "jaxws"),
        "xsd-parser, without the WSDL": (
            run([build_rust("peer-generator"), WORK / "peer.rs", *schemas]),
            WORK / "peer.rs",
        ),
    }
    own = runs["wsdl-codegen"][0].seconds
    rows = [
        [name, f"{done.seconds:.2f}", f"{done.seconds / own:.1f}×", f"{done.megabytes:,.0f}", megabytes(output)]
        for name, (done, output) in runs.items()
    ]
    table("Generating vim25", ["", "Seconds", "Ratio", "Peak MB", "Output MB"], rows)


def crate(name: str, dependencies: str, files: dict[str, str]) -> Path:
    """A fresh crate with Cargo's default profiles."""
    directory = WORK / name
    shutil.rmtree(directory, ignore_errors=True)
    (directory / "src").mkdir(parents=True)
    package = f'[workspace]\n[package]\nname = "{name}"\nversion = "0.0.0"\nedition = "2024"\n'
    runtime = f'[dependencies]\nwsdl-runtime = {{ path = "{ROOT}/runtime" }}\n'
    for file, text in {"Cargo.toml": package + runtime + dependencies, **files}.items():
        (directory / file).write_text(text)
    shutil.copy(ROOT / "Cargo.lock", directory)
    run(["cargo", "fetch"], directory)
    return directory


def compile_vim25(options: list[str]) -> Run:
    # Decoding with SCHEMA keeps every type in the program.
    main = 'mod vim;\nfn main() { println!("{:?}", vim::SCHEMA.decode(b"<a/>").map(|element| element.to_xml())); }'
    directory = crate("vim", "", {"src/main.rs": main})
    run([generator(), VIM25, *options, "-o", directory / "src/vim.rs"])
    run(["cargo", "build", "-p", "wsdl-runtime"], directory)
    return run(["cargo", "build"], directory)


def compiling() -> None:
    run(["sh", "-c", GSOAP], WORK / "gsoap-vim25")
    peer = run(["g++", "-O0", "-c", "soapC.cpp", "-o", WORK / "soapC.o"], WORK / "gsoap-vim25")
    runs = {
        "gSOAP, `g++ -O0 -c soapC.cpp`": peer,
        "everything, `cargo build`": compile_vim25([]),
        "`faults_only`": compile_vim25(["--faults-only"]),
        "five operations": compile_vim25([f"--keep-operation={name}" for name in HANDFUL]),
    }
    rows = [
        [
            name,
            f"{done.seconds:.1f}",
            f"{done.seconds / peer.seconds:.3f}",
            f"{done.cpu_seconds:.1f}",
            f"{done.megabytes:,.0f}",
        ]
        for name, done in runs.items()
    ]
    table("Compiling vim25", ["", "Seconds", "Share of gSOAP's", "CPU seconds", "Peak MB"], rows)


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
        tree = run(["cargo", "tree", "--prefix", "none", "--format", "{lib}"], directory).output.replace(" (*)", "")
        clean, again = run(["cargo", "build"], directory), run(["cargo", "build"], directory)
        rows.append([name, str(len(set(tree.split())) - 1), f"{clean.seconds:.1f}", f"{again.seconds:.2f}"])
    table("The smallest consumer", ["", "Crates", "Clean build, seconds", "Nothing changed, seconds"], rows)
