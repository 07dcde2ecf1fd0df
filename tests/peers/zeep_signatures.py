"""Runs the jobs in a file, with rsa.key and rsa.crt: `verify FILE`, or `sign FILE CLASS HASH` in place."""

import sys
from datetime import UTC, datetime, timedelta
from pathlib import Path

import xmlsec
from lxml import etree  # type: ignore[import-untyped]
from zeep.exceptions import SignatureVerificationFailed
from zeep.wsse import signature, utils


def verify(path: str) -> str:
    try:
        signature.verify_envelope(etree.parse(path).getroot(), "rsa.crt")
    except SignatureVerificationFailed:
        return "refused"
    return "verified"


def sign(path: str, signer_class: str, hash_name: str) -> str:
    envelope = etree.parse(path).getroot()
    created, expires = ((datetime.now(UTC) + timedelta(minutes=it)).isoformat() for it in (0, 5))
    utils.get_security_header(envelope).append(
        utils.WSU.Timestamp(utils.WSU.Created(created), utils.WSU.Expires(expires))
    )
    methods = {
        "signature_method": getattr(xmlsec.constants, f"TransformRsa{hash_name}"),
        "digest_method": getattr(xmlsec.constants, f"Transform{hash_name}"),
    }
    getattr(signature, signer_class)("rsa.key", "rsa.crt", **methods).apply(envelope, {})
    Path(path).write_bytes(etree.tostring(envelope))
    return "signed"


for line in Path(sys.argv[1]).read_text().splitlines():
    action, *arguments = line.split()
    print(sign(*arguments) if action == "sign" else verify(*arguments))
