"""Serves reply.xml over TLS on loopback behind pyspnego's NTLM, and prints its port. It stops when its input closes.

Arguments: the name of the scheme, and the certificate to which a login must be bound.
"""

import base64
import hashlib
import os
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import spnego
from spnego.channel_bindings import GssChannelBindings
from spnego.exceptions import SpnegoError

SCHEME, BOUND_TO = sys.argv[1:]
FINGERPRINT = hashlib.sha256(ssl.PEM_cert_to_DER_cert(Path(BOUND_TO).read_text())).digest()
BINDINGS = GssChannelBindings(application_data=b"tls-server-end-point:" + FINGERPRINT)
os.environ["NTLM_USER_FILE"] = "ntlm-users"


class Connection(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    login: spnego.ContextProxy | None = None

    def next_challenge(self) -> str | None:
        """None once the connection is authenticated."""
        if token := self.headers.get("Authorization", "").removeprefix(SCHEME):
            if self.login is None or self.login.complete:
                options = spnego.NegotiateOptions.use_ntlm
                self.login = spnego.server(protocol="ntlm", options=options, channel_bindings=BINDINGS)
            try:
                if answer := self.login.step(base64.b64decode(token)):
                    return f"{SCHEME} {base64.b64encode(answer).decode()}"
            except SpnegoError:
                self.login = None
        return None if self.login and self.login.complete else SCHEME

    def do_POST(self) -> None:
        self.rfile.read(int(self.headers["Content-Length"]))
        challenge = self.next_challenge()
        body = b"" if challenge else Path("reply.xml").read_bytes()
        self.send_response_only(401 if challenge else 200)
        if challenge:
            self.send_header("WWW-Authenticate", challenge)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)


tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
tls.load_cert_chain("rsa.crt", "rsa.key")
server = ThreadingHTTPServer(("127.0.0.1", 0), Connection)
server.socket = tls.wrap_socket(server.socket, server_side=True)
print(server.server_port, flush=True)
threading.Thread(target=server.serve_forever, daemon=True).start()
sys.stdin.read()
