"""A contract shaped as NetSuite's is: a few operations that take any of some hundred records and searches."""

from pathlib import Path

from measure import WORK

OPERATIONS = {"get": "Record", "add": "Record", "update": "Record", "delete": "Record", "search": "SearchRecord"}
RECORDS = 200


def complex_type(name: str, base: str, fields: dict[str, str], occurs: str = "") -> str:
    elements = "".join(f'<element name="{it}" type="{kind}" minOccurs="0" {occurs}/>' for it, kind in fields.items())
    content = f"<sequence>{elements}</sequence>"
    if base:
        content = f'<complexContent><extension base="t:{base}">{content}</extension></complexContent>'
    return f'<complexType name="{name}">{content}</complexType>'


def family(name: str) -> str:
    """A record, its lines, and its searches: seven types."""

    def fields(count: int, *kinds: str) -> dict[str, str]:
        return {f"field{index}": kinds[index % len(kinds)] for index in range(count)}

    values = ("string", "boolean", "double", "dateTime", "t:RecordRef")
    search = fields(20, "t:SearchField")
    return "".join(
        [
            complex_type(name, "Record", fields(25, *values) | {"lines": f"t:{name}LineList"}),
            complex_type(f"{name}Line", "", fields(8, *values)),
            complex_type(f"{name}LineList", "", {"line": f"t:{name}Line"}, 'maxOccurs="unbounded"'),
            complex_type(f"{name}SearchBasic", "SearchRecord", search),
            complex_type(f"{name}Search", "SearchRecord", {"basic": f"t:{name}SearchBasic"}),
            complex_type(f"{name}SearchRow", "", search),
            complex_type(f"{name}SearchAdvanced", "SearchRecord", {"columns": f"t:{name}SearchRow"}),
        ]
    )


def write() -> Path:
    types = [
        complex_type(name, "", {"id": "string"}) for name in ("Record", "SearchRecord", "RecordRef", "SearchField")
    ]
    types += [family(f"Kind{number}") for number in range(RECORDS)]
    messages = abstract = bound = ""
    for name, kind in OPERATIONS.items():
        for element, field in ((name, kind), (f"{name}Response", "Record")):
            types += [complex_type(f"{element}Type", "", {"item": f"t:{field}"})]
            types += [f'<element name="{element}" type="t:{element}Type"/>']
            messages += f'<message name="{element}"><part name="body" element="t:{element}"/></message>'
        abstract += (
            f'<operation name="{name}"><input message="t:{name}"/><output message="t:{name}Response"/></operation>'
        )
        bound += f'<operation name="{name}"><input/><output/></operation>'
    path = WORK / "records.wsdl"
    path.write_text(
        '<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="http://schemas.xmlsoap.org/wsdl/soap/" '
        'xmlns:t="urn:records" targetNamespace="urn:records"><types>'
        f'<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:records">{"".join(types)}</schema>'
        f'</types>{messages}<portType name="Records">{abstract}</portType><binding name="Soap" type="t:Records">'
        f'<s:binding transport="http://schemas.xmlsoap.org/soap/http"/>{bound}</binding></definitions>'
    )
    return path
