"""Prints libxml2's canonical forms in base64. Each line of the file is `PATH`, or `PATH<tab>INDEX` for one element.

A line of output has the exclusive and the inclusive form, each without and with comments, or `-` if libxml2 has none.
"""

import base64
import sys
from collections.abc import Iterator
from pathlib import Path

from lxml import etree  # type: ignore[import-untyped]

PARSER = etree.XMLParser(no_network=True, huge_tree=True)


def forms(path: str, index: str | None = None) -> Iterator[bytes]:
    subject = etree.parse(path, PARSER)
    if index is not None:
        # lxml's own way with a subtree writes a stray xmlns="", so the subtree becomes a document first.
        element = list(subject.iter(etree.Element))[int(index)]
        subject = etree.fromstring(etree.tostring(element, encoding="utf-8", with_tail=False), PARSER)
        inherited = {
            name: value
            for ancestor in reversed(list(element.iterancestors()))
            for name, value in ancestor.items()
            if name.startswith("{http://www.w3.org/XML/1998/namespace}") and name not in element.attrib
        }
    for exclusive in (True, False):
        if index is not None and not exclusive:
            subject.attrib.update(inherited)
        for comments in (False, True):
            yield etree.tostring(subject, method="c14n", exclusive=exclusive, with_comments=comments)


for line in Path(sys.argv[1]).read_text().splitlines():
    try:
        print(" ".join(base64.b64encode(form).decode() for form in forms(*line.split("\t"))))
    except etree.C14NError:
        print("-")
