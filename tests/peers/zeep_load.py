"""Loads the contract at the URL in its argument, from that host alone, and prints its operations."""

# zeep's functions have no annotations.
# mypy: allow-untyped-calls

import sys
from urllib.parse import urlsplit

from zeep import Client
from zeep.transports import Transport


class OneHost(Transport):
    def load(self, url: str) -> bytes:
        if urlsplit(url).netloc != urlsplit(sys.argv[1]).netloc:
            raise PermissionError(f"{url} is on another host")
        return bytes(super().load(url))


if __name__ == "__main__":
    transport = OneHost()
    transport.session.trust_env = False
    for name, _ in Client(sys.argv[1], transport=transport).service:
        print(name)
