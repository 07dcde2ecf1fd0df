"""Decoding and encoding, beside gSOAP, JAXB and xsd-parser."""

from pathlib import Path

from measure import CORPUS, HERE, SHARED, VIM25, WORK, build_rust, fastest_figures, generator, run, table

BENCH = SHARED / "bench"
MESSAGES = [BENCH / f"{kind}-{size}.xml" for kind in ("plain", "refined") for size in ("small", "large")]
RECORDED = {
    "vim25": CORPUS / "messages/vim25/response-retrieve-properties-vm-config.xml",
    "ews": CORPUS / "messages/ews/response-get-server-time-zones.xml",
}
ADDRESSING = "http://www.w3.org/2005/08/addressing"
CROWD = 3000
ROUNDS = 7
JAXB_JARS = "/usr/share/java/jaxb-runtime.jar:/usr/share/java/jaxb-api.jar:/usr/share/java/javax.activation.jar"


def codec() -> Path:
    """Builds the Rust program that times our codec and xsd-parser's."""
    generated, command = WORK / "generated", generator()
    run([command, BENCH / "storage.wsdl", "-o", generated / "storage.rs"])
    run([command, HERE / "orders.xsd", "-o", generated / "orders.rs"])
    kept = ["--keep-operation", "RetrieveProperties", "--keep-type", "VirtualMachineConfigInfo"]
    run([command, VIM25, *kept, "-o", generated / "vim25.rs"])
    ews = CORPUS / "contracts/ews/services.wsdl"
    run([command, ews, "--keep-operation", "GetServerTimeZones", "-o", generated / "ews.rs"])
    reference = f'<element name="To" type="a:EndpointReferenceType" xmlns:a="{ADDRESSING}"/>'
    (generated / "addressed.xsd").write_text(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{reference}</schema>')
    run([command, generated / "addressed.xsd", "-o", generated / "addressed.rs"])
    crowd = "".join(f'<simpleType name="T{n}"><restriction base="int"/></simpleType>' for n in range(CROWD))
    (generated / "crowd.xsd").write_text(f'<schema xmlns="http://www.w3.org/2001/XMLSchema">{crowd}</schema>')
    run([command, BENCH / "storage.wsdl", generated / "crowd.xsd", "-o", generated / "crowded.rs"])
    if not (generated / "peer.rs").exists():
        run([build_rust("peer-generator"), generated / "peer.rs", BENCH / "storage.xsd"])
    return build_rust("codec", GENERATED=str(generated))


def gsoap(contract: Path, *defines: str) -> Path:
    """Builds the C++ program that times gSOAP."""
    directory = WORK / f"gsoap-{contract.stem}"
    run(["wsdl2h", "-o", "contract.h", contract], directory)
    run(["soapcpp2", "-C", "-L", "-x", "-I/usr/share/gsoap/import", "contract.h"], directory)
    flags = run(["pkg-config", "--cflags", "--libs", "gsoap++"]).output.split()
    run(["g++", "-O2", "-I.", *defines, HERE / "gsoap.cpp", "soapC.cpp", *flags, "-o", "bench"], directory)
    return directory / "bench"


def jaxb() -> dict[str, float]:
    directory = WORK / "jaxb"
    run(["xjc", "-p", "storage", BENCH / "storage.xsd"], directory)
    run(["javac", "-cp", JAXB_JARS, "-d", ".", HERE / "Jaxb.java", *directory.glob("storage/*.java")], directory)
    return run(["java", "-cp", f"{JAXB_JARS}:.", "Jaxb", *MESSAGES], directory).figures()


def main() -> None:
    rust, cpp, java = codec(), gsoap(BENCH / "storage.wsdl"), jaxb()
    rows: dict[str, list[list[str]]] = {"decode": [], "encode": []}
    for message in MESSAGES:
        ours, theirs = fastest_figures(ROUNDS, [rust, "storage", message], [cpp, message])
        for job, lines in rows.items():
            peers = [theirs[job], java[f"{message.name}-{job}"], ours.get(f"peer-{job}")]
            cells = [f"{peer:,.1f} ({peer / ours[job]:.2f}×)" if peer else "refuses" for peer in peers]
            tokens = [f"{ours['tokens']:,.1f}"] if job == "decode" else []
            lines.append([message.stem, f"{ours[job]:,.1f}", *cells, *tokens])
    header = ["µs", "wsdl-runtime", "gSOAP", "JAXB", "xsd-parser"]
    table("Decoding", [*header, "xmlparser's tokens alone"], rows["decode"])
    table("Encoding", header, rows["encode"])
    recorded = []
    for contract, message in RECORDED.items():
        [figures] = fastest_figures(ROUNDS, [rust, contract, message])
        times = [f"{figures[job]:,.1f}" for job in ("decode", "encode", "tokens")]
        recorded.append([f"{contract} {message.stem}", f"{message.stat().st_size:,}", *times])
    table("Recorded responses", ["µs", "Bytes", "Decode", "Encode", "Tokens alone"], recorded)
    sizes = fastest_figures(ROUNDS, [rust, "storage-alone", MESSAGES[-1]], [rust, "crowded", MESSAGES[-1]])
    times = [f"{figures['decode']:,.1f}" for figures in sizes]
    table("Looking up xsi:type", ["µs", "4 named types", f"{CROWD + 4:,}"], [[MESSAGES[-1].stem, *times]])
