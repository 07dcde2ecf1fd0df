"""Calls the service whose contract is at the URL in its argument with several tokens, and prints each answer."""

# zeep's functions have no annotations.
# mypy: allow-untyped-calls

import sys

from zeep import Client
from zeep.exceptions import Fault
from zeep.transports import Transport
from zeep.wsse.username import UsernameToken


def main(url: str) -> None:
    transport = Transport()
    transport.session.trust_env = False
    passwords = ["pä&ss", "wrong"]
    tokens = [UsernameToken("ada", word, use_digest=digest) for word in passwords for digest in [False, True]]
    for token in [*tokens, None]:
        try:
            print(Client(url, wsse=token, transport=transport).service.Greet("nobody"))
        except Fault as fault:
            print(fault.code.split(":")[-1])


if __name__ == "__main__":
    main(sys.argv[1])
