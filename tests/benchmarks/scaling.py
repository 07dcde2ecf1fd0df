"""Time and memory at the usual size and at ten times that."""

from collections.abc import Callable

from measure import SHARED, WORK, best, generator, run, table
from wire import ADDRESSING, codec

SCHEMA = '<schema xmlns="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">{}</schema>'


def derived(number: int, base: int) -> str:
    fields = f'<element name="a{number}" type="int"/><element name="b{number}" type="t:T{number // 2}" minOccurs="0"/>'
    attribute = f'<attribute name="c{number}" type="int"/>'
    content = f'<extension base="t:T{base}"><sequence>{fields}</sequence>{attribute}</extension>'
    return f'<complexType name="T{number}"><complexContent>{content}</complexContent></complexType>'


def types(count: int, base_of: Callable[[int], int]) -> str:
    return SCHEMA.format('<complexType name="T0"/>' + "".join(derived(n, base_of(n)) for n in range(1, count + 1)))


def with_causes(megabytes: int) -> str:
    xml = (SHARED / "bench/refined-large.xml").read_text()
    start, end = xml.index("<bf:FaultCause"), xml.index("<s:volume>")
    return xml[:start] + xml[start:end] * (megabytes * 10**6 // (end - start) + 1) + xml[end:]


def with_attributes(count: int, attribute: str) -> str:
    xml = (SHARED / "bench/plain-small.xml").read_text()
    return xml.replace("<s:StorageFault", "<s:StorageFault" + "".join(attribute.format(n) for n in range(count)))


def envelope(header: str, body: str) -> str:
    namespaces = f'xmlns:s="http://schemas.xmlsoap.org/soap/envelope/" xmlns:a="{ADDRESSING}"'
    return f"<s:Envelope {namespaces}><s:Header>{header}</s:Header><s:Body>{body}</s:Body></s:Envelope>"


def nested_reply_to(depth: int, address: str) -> str:
    start = f"<a:ReplyTo>{address}<a:Metadata>" + "<a:Note>text</a:Note>" * 25
    return envelope(start * depth + "</a:Metadata></a:ReplyTo>" * depth, "")


def under_declarations(depth: int) -> str:
    starts = "".join(f'<level xmlns:p{level}="urn:{level}">' for level in range(depth))
    return envelope("", starts + "<a:item/>" * (100 * depth) + "</level>" * depth)


def with_broken_trace(kilobytes: int) -> str:
    line = "at List<T>.<init>(&x) <!-- <![CDATA[ <a b='\x07 </c> <faultstring>\n"
    trace = line * (kilobytes * 1000 // len(line))
    return envelope("", f"<s:Fault><faultstring>Gone</faultstring><detail>{trace}</detail></s:Fault>")


def main() -> None:
    command, rust, file = generator(), codec(), WORK / "scaled.xml"

    def generate(text: str) -> tuple[float, float]:
        file.write_text(text)
        done = best(3, [command, file])
        return done.seconds * 1000, done.megabytes

    def recode(text: str) -> tuple[float, float]:
        file.write_text(text)
        done = run([rust, "storage-alone", file])
        return (done.figures()["decode"] + done.figures()["encode"]) / 1000, done.megabytes

    def receive(text: str) -> tuple[float, float]:
        file.write_text(text)
        done = run([rust, "reply", file])
        return done.figures()["decode"] / 1000, done.megabytes

    workloads: list[tuple[str, int, Callable[[int], tuple[float, float]]]] = [
        ("generate, types", 3000, lambda size: generate(types(size, lambda n: n // 10))),
        ("generate, depth of a chain", 800, lambda size: generate(types(size, lambda n: n - 1))),
        ("decode and encode, MB", 3, lambda size: recode(with_causes(size))),
        ("decode and encode, attributes", 10_000, lambda size: recode(with_attributes(size, ' a{0}="1"'))),
        ("decode and encode, declarations", 10_000, lambda size: recode(with_attributes(size, ' xmlns:p{0}="u:{0}"'))),
        ("decode, depth × width of headers", 20, lambda size: receive(nested_reply_to(size, "<a:Address/>"))),
        ("the same, each of them malformed", 20, lambda size: receive(nested_reply_to(size, ""))),
        ("decode, depth × width of declarations", 50, lambda size: receive(under_declarations(size))),
        ("repair, KB", 300, lambda size: receive(with_broken_trace(size))),
    ]
    rows = []
    for name, size, measure in workloads:
        (time, memory), (large_time, large_memory) = measure(size), measure(size * 10)
        times = f"{time:,.1f} → {large_time:,.1f} ({large_time / time:.1f}×)"
        rows.append([name, f"{size:,} → {size * 10:,}", times, f"{memory:,.0f} → {large_memory:,.0f}"])
    table("Ten times the size", ["", "Size", "Milliseconds", "Peak MB"], rows)
