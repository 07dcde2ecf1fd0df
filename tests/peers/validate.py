"""Validates the payload of each envelope in a folder against the schemas of a WSDL, by libxml2. Prints their number."""

# lxml has no annotations.
# mypy: disable-error-code="import-untyped"

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from lxml import etree

XSD = "{http://www.w3.org/2001/XMLSchema}"
WSDL = "{http://schemas.xmlsoap.org/wsdl/}"
XML = "http://www.w3.org/XML/1998/namespace"
PARSER = etree.XMLParser(no_network=True)


def schemas_of(path: Path) -> Iterator[tuple[str, bytes]]:
    """Each schema in a WSDL and in those that it imports from disk, with its namespace."""
    root = etree.parse(path, PARSER).getroot()
    for imported in root.iterfind(f"{WSDL}import"):
        if (target := path.parent / imported.get("location")).is_file():
            yield from schemas_of(target)
    for schema in root.iter(f"{XSD}schema"):
        for link in schema.iterfind("*[@schemaLocation]"):
            if "://" not in (location := link.get("schemaLocation")):
                link.set("schemaLocation", (path.parent / location).as_uri())
        yield schema.get("targetNamespace", ""), etree.tostring(schema)


def combine(contract: Path, folder: Path) -> etree.XMLSchema:
    """One schema that imports all the others, each namespace through a file that includes its pieces."""
    whole, groups = etree.Element(f"{XSD}schema"), {}
    # Contracts use xml:lang without saying where it is declared.
    groups[XML] = etree.Element(f"{XSD}schema", targetNamespace=XML)
    for name in ["lang", "space", "base"]:
        etree.SubElement(groups[XML], f"{XSD}attribute", name=name)
    for number, (namespace, text) in enumerate(schemas_of(contract)):
        (piece := folder / f"{number}.xsd").write_bytes(text)
        if namespace and namespace not in groups:
            groups[namespace] = etree.Element(f"{XSD}schema", targetNamespace=namespace)
        etree.SubElement(groups.get(namespace, whole), f"{XSD}include", schemaLocation=piece.as_uri())
    for number, (namespace, group) in enumerate(groups.items()):
        (file := folder / f"group{number}.xsd").write_bytes(etree.tostring(group))
        etree.SubElement(whole, f"{XSD}import", namespace=namespace, schemaLocation=file.as_uri())
    return etree.XMLSchema(whole)


def main(contract: Path, samples: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        schema = combine(contract, Path(folder))
    files = sorted(samples.iterdir())
    for file in files:
        envelope = etree.parse(file, PARSER)
        details = "*/*[local-name()='Fault']/*[local-name()='detail' or local-name()='Detail']/*"
        for payload in envelope.getroot().xpath(f"*/*[local-name()!='Fault'] | {details}"):
            if "addressing}" not in payload.tag and not schema.validate(payload):
                raise SystemExit(f"{file}: {schema.error_log.last_error}")
    print(len(files))


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
