//! The socket below a blocking connection, with one deadline for all its reads and writes.

use std::io::{self, ErrorKind, Read, Write};
use std::net::{SocketAddr, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use ureq::Error;
use wsdl_ureq::transport::{NextTimeout, TransportAdapter};

/// A socket, or TLS over one.
pub(super) trait Stream: Read + Write + Send + Sync {}

impl<T: Read + Write + Send + Sync> Stream for T {}

/// Clones are the same socket: TLS owns one, and the connection steers it through another.
#[derive(Clone)]
pub(super) struct Socket(Arc<Mutex<State>>);

struct State {
    wire: Wire,
    timeout: NextTimeout,
    timeout_start: Instant,
    /// Whether reads and writes give `WouldBlock` and do not wait.
    is_polling: bool,
}

enum Wire {
    Tcp(TcpStream),
    /// ureq speaks SOCKS, and always waits.
    Socks(TransportAdapter),
}

/// How much of a time-out is left. `None` if there is no limit.
pub(super) fn time_left(timeout: NextTimeout, start: Instant) -> Result<Option<Duration>, Error> {
    if timeout.after.is_not_happening() {
        return Ok(None);
    }
    let left = timeout.after.checked_sub(start.elapsed()).filter(|left| !left.is_zero());
    left.map(Some).ok_or(Error::Timeout(timeout.reason))
}

impl Socket {
    /// Tries each address. One that is not the last gets half of the time that is left.
    pub fn connect(
        addresses: &[SocketAddr],
        timeout: NextTimeout,
        start: Instant,
        no_delay: bool,
    ) -> Result<Self, Error> {
        let mut failure = Error::HostNotFound;
        for (index, address) in addresses.iter().enumerate() {
            let outcome = match time_left(timeout, start)? {
                Some(left) if index + 1 < addresses.len() => TcpStream::connect_timeout(address, left / 2),
                Some(left) => TcpStream::connect_timeout(address, left),
                None => TcpStream::connect(address),
            };
            match outcome {
                Ok(tcp) => {
                    tcp.set_nodelay(no_delay)?;
                    return Ok(Self::of(Wire::Tcp(tcp), timeout, start));
                }
                Err(error) if error.kind() == ErrorKind::TimedOut => failure = Error::Timeout(ureq::Timeout::Connect),
                Err(error) => failure = error.into(),
            }
        }
        Err(failure)
    }

    pub fn through_socks(transport: TransportAdapter, timeout: NextTimeout, start: Instant) -> Self {
        Self::of(Wire::Socks(transport), timeout, start)
    }

    fn of(wire: Wire, timeout: NextTimeout, timeout_start: Instant) -> Self {
        Self(Arc::new(Mutex::new(State { wire, timeout, timeout_start, is_polling: false })))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Starts the time-out for what follows.
    pub fn prepare(&self, timeout: NextTimeout, is_polling: bool) -> io::Result<()> {
        let mut state = self.state();
        (state.timeout, state.timeout_start) = (timeout, Instant::now());
        state.set_polling(is_polling)
    }

    /// Whether an idle socket is still open, with nothing to read.
    pub fn is_open(&self) -> bool {
        let mut state = self.state();
        let can_poll = state.set_polling(true).is_ok();
        match &mut state.wire {
            Wire::Tcp(tcp) => can_poll && tcp.peek(&mut [0]).is_err_and(|error| error.kind() == ErrorKind::WouldBlock),
            Wire::Socks(adapter) => adapter.get_mut().is_open(),
        }
    }
}

impl State {
    fn set_polling(&mut self, is_polling: bool) -> io::Result<()> {
        if let Wire::Tcp(tcp) = &self.wire
            && self.is_polling != is_polling
        {
            tcp.set_nonblocking(is_polling)?;
            self.is_polling = is_polling;
        }
        Ok(())
    }

    fn transfer(
        &mut self,
        set_timeout: fn(&TcpStream, Option<Duration>) -> io::Result<()>,
        mut transfer: impl FnMut(&mut dyn Stream) -> io::Result<usize>,
    ) -> io::Result<usize> {
        loop {
            let left = time_left(self.timeout, self.timeout_start).map_err(Error::into_io)?;
            let outcome = match &mut self.wire {
                Wire::Tcp(tcp) if self.is_polling => return transfer(tcp),
                Wire::Tcp(tcp) => {
                    // macOS refuses the option once the other side has closed, and then nothing waits.
                    set_timeout(tcp, left)
                        .or_else(|it| if it.kind() == ErrorKind::InvalidInput { Ok(()) } else { Err(it) })?;
                    transfer(tcp)
                }
                Wire::Socks(adapter) => {
                    adapter.set_timeout(NextTimeout {
                        after: left.map_or(self.timeout.after, Into::into),
                        ..self.timeout
                    });
                    return transfer(adapter);
                }
            };
            match outcome.as_ref().map_err(io::Error::kind) {
                Err(ErrorKind::Interrupted) => {}
                Err(ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
                    return Err(Error::Timeout(self.timeout.reason).into_io());
                }
                _ => return outcome,
            }
        }
    }
}

impl Read for Socket {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.state().transfer(TcpStream::set_read_timeout, |stream| stream.read(buffer))
    }
}

impl Write for Socket {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.state().transfer(TcpStream::set_write_timeout, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
