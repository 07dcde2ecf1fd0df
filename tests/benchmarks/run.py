#!/usr/bin/env python3
"""Runs the benchmarks beside their peers, and prints the tables of docs/performance.md.

It needs Debian's gsoap, libgsoap-dev, jaxb, jaxws, pkg-config, time, wrk and g++,
and the folder that WSDL_SHARED names.
"""

import argparse

import attachments
import building
import generating
import listing
import regressions
import scaling
import serving
import wire

SUITES = {
    "generate": generating.main,
    "compile": building.compiling,
    "edit": building.editing,
    "runtime": building.runtime,
    "smallest": building.smallest,
    "wire": wire.main,
    "list": listing.main,
    "attachments": attachments.main,
    "serve": serving.servers,
    "call": serving.clients,
    "scale": scaling.main,
    "regressions": regressions.main,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)}; all by default")
    names = parser.parse_args().suites or list(SUITES)
    if unknown := set(names) - set(SUITES):
        parser.error(f"no such suite: {', '.join(sorted(unknown))}")
    for name in names:
        SUITES[name]()
