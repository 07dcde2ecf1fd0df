"""Calls an operation, with arguments in JSON, at each address. The contract comes from the first address."""

import json
import sys

from lxml import etree  # type: ignore[import-untyped]
from zeep import Client
from zeep.exceptions import Fault
from zeep.transports import Transport


class LoopbackTransport(Transport):
    def load(self, url: str) -> bytes:
        if not url.startswith("http://127.0.0.1:"):
            raise ValueError(f"{url} is not on loopback")
        return super().load(url)


_, _, operation, text, *addresses = sys.argv
arguments = json.loads(text.replace('"_"', '"_value_1"'))
transport = LoopbackTransport()
transport.session.trust_env = False
client = Client(f"{addresses[0]}?wsdl", transport=transport)
for address in addresses:
    client.service._binding_options["address"] = address
    method = client.service[operation]
    try:
        method(*arguments) if isinstance(arguments, list) else method(**arguments)
        print("ok")
    except Fault as fault:
        print(fault.message if fault.detail is None else f"fault {etree.tostring(fault.detail)!r}")
