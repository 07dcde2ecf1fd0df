//! TLS over a blocking connection.

use std::io::{self, ErrorKind, Read, Write};

use rustls::ClientConnection;
use rustls::pki_types::ServerName;

use super::socket::Stream;
use super::tls::Tls;

/// A stream over TLS, and the certificate of its server.
type Secured = (Box<dyn Stream>, Option<Vec<u8>>);

impl Tls {
    /// Shakes hands.
    pub(super) fn secure(&self, host: &str, mut inner: Box<dyn Stream>) -> io::Result<Secured> {
        let host = host.trim_matches(['[', ']']);
        match self {
            Self::Rustls(config) => {
                let name = ServerName::try_from(host.to_owned()).map_err(io::Error::other)?;
                let mut session = ClientConnection::new(config.clone(), name).map_err(io::Error::other)?;
                while session.is_handshaking() {
                    session.complete_io(&mut inner)?;
                }
                let certificate = session.peer_certificates().and_then(<[_]>::first).map(|first| first.to_vec());
                Ok((Box::new(RustlsStream { session, inner }), certificate))
            }
            #[cfg(feature = "native_tls")]
            Self::Native(connector) => {
                let stream = connector.connect(host, inner).map_err(|error| match error {
                    native_tls::HandshakeError::Failure(error) => io::Error::other(error),
                    native_tls::HandshakeError::WouldBlock(_) => ErrorKind::TimedOut.into(),
                })?;
                let certificate = stream.peer_certificate().ok().flatten().and_then(|it| it.to_der().ok());
                Ok((Box::new(stream), certificate))
            }
        }
    }
}

/// Unlike rustls's own stream, it reads while bytes wait to be written, and so finds a response that comes early.
struct RustlsStream {
    session: ClientConnection,
    inner: Box<dyn Stream>,
}

impl Read for RustlsStream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.session.reader().read(buffer) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => {}
                outcome => return outcome,
            }
            let was_waiting_to_write = self.session.wants_write();
            self.session.read_tls(&mut self.inner)?;
            self.session.process_new_packets().map_err(|error| io::Error::new(ErrorKind::InvalidData, error))?;
            // A server that asks to renegotiate waits for the refusal.
            if !was_waiting_to_write {
                self.flush()?;
            }
        }
    }
}

impl Write for RustlsStream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.flush()?;
        self.session.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        while self.session.wants_write() {
            if self.session.write_tls(&mut self.inner)? == 0 {
                return Err(ErrorKind::WriteZero.into());
            }
        }
        self.inner.flush()
    }
}
