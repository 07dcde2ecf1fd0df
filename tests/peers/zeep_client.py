"""Calls the server at the second argument by the contract at the first, and checks what it decodes."""

# zeep's functions have no annotations.
# mypy: allow-untyped-calls

import sys
from collections.abc import Callable

from zeep import Client
from zeep.exceptions import Fault
from zeep.xsd import CompoundValue

DATA = b"\x00\xff\r\n"


def expect(decoded: object, expected: object) -> None:
    if decoded != expected:
        raise AssertionError(f"{decoded!r} is not {expected!r}")


def raised(attempt: Callable[[], object]) -> Fault:
    try:
        attempt()
    except Fault as fault:
        return fault
    raise AssertionError("no fault")


def detail(client: Client, fault: Fault) -> CompoundValue:
    """zeep leaves a detail as XML, so it is decoded here by zeep's own reading of the schema."""
    (entry,) = fault.detail
    value: CompoundValue = client.get_element(entry.tag).parse(entry, client.wsdl.types)
    return value


def expect_quota(client: Client, attempt: Callable[[], object], used: int) -> None:
    fault = raised(attempt)
    quota = detail(client, fault)
    expect((fault.message, type(quota).__name__), ("Over quota", "QuotaFaultType"))
    expect((quota.volume, quota.limit, quota.used), ("main", 5_000_000_000, used))
    (array,) = quota.FaultCause
    (disk,) = array.FaultCause
    expect((array.device, disk.device, disk.Description), ("md0", "sdb", ["Bad block"]))
    expect(disk.Timestamp.isoformat(), "2026-03-01T12:00:00.500000+01:00")


def expect_undeclared(attempt: Callable[[], object], code: str) -> None:
    fault = raised(attempt)
    expect(fault.code.split(":")[-1], code)
    expect((fault.message, fault.detail), ("Not in the contract", None))


def check(client: Client, address: str, version: str, code: str) -> None:
    depot = client.create_service(f"{{urn:example:depot}}Depot{version}", address)
    expect(depot.Put(key="a <é> & 日本", data=DATA), 41)
    device = detail(client, raised(lambda: depot.Put(key="device", data=DATA)))
    expect((device.device, device.transient), ("sda", True))
    expect_quota(client, lambda: depot.Put(key="quota", data=DATA), len(DATA))
    expect_undeclared(lambda: depot.Put(key="undeclared", data=DATA), code)

    expect(depot.Remark(version), None)
    reply = depot.Get("k", _soapheaders={"tenant": "acme"})
    expect(reply.body.data, f"k\r\nacme\r\n{version}".encode())
    expect(reply.header.cost, 3)
    print(version)


def main(contract: str, address: str) -> None:
    client = Client(contract)
    client.transport.session.trust_env = False
    check(client, address, "11", "Server")
    check(client, address, "12", "Receiver")

    ledger = client.create_service("{urn:example:depot}LedgerRpc", address)
    expect(ledger.Reserve("main", 1), 4_999_999_999)
    expect_quota(client, lambda: ledger.Reserve("main", 6_000_000_000), 6_000_000_000)
    expect_undeclared(lambda: ledger.Reserve("undeclared", 1), "Server")
    print("rpc")


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2])
