//! Connections for ureq that do what it has no setting for.
//!
//! By itself it writes header names in lower case, which some services do not find; refuses some heads that curl takes;
//! and misses a response that comes before the whole request is sent.

use std::fmt;
use std::io::{self, ErrorKind};
use std::time::Duration;

use ureq::Error;
use ureq::config::Config;
use wsdl_ureq::transport::{Buffers, LazyBuffers, NextTimeout, Transport};

use super::heads::{self, Forwarding};
use super::socket::{Socket, Stream};

const LONGEST_HEAD: usize = 64 << 10;

/// A stream as a transport for ureq. It stops sending once the other side has refused the request.
pub(super) struct Link {
    stream: Box<dyn Stream>,
    socket: Socket,
    buffers: LazyBuffers,
    /// What came while the request was being sent.
    early_input: Vec<u8>,
    is_write_side_closed: bool,
    is_tls: bool,
}

impl Link {
    pub fn new(stream: Box<dyn Stream>, socket: Socket, config: &Config, is_tls: bool) -> Self {
        let buffers = LazyBuffers::new(config.input_buffer_size(), config.output_buffer_size());
        Self { stream, socket, buffers, early_input: Vec::new(), is_write_side_closed: false, is_tls }
    }

    fn send(&mut self, length: usize) -> io::Result<()> {
        const SHORTEST_PAUSE: Duration = Duration::from_micros(100);
        const LONGEST_PAUSE: Duration = Duration::from_millis(20);
        let (mut sent, mut pause) = (0, SHORTEST_PAUSE);
        while !self.is_write_side_closed {
            let outcome = match &self.buffers.output()[sent..length] {
                [] => self.stream.flush().map(|()| None),
                rest => self.stream.write(rest).map(Some),
            };
            match outcome {
                Ok(None) => break,
                Ok(Some(0)) => return Err(ErrorKind::WriteZero.into()),
                Ok(Some(count)) => (sent, pause) = (sent + count, SHORTEST_PAUSE),
                // The standard library cannot wait for a socket to be readable or writable, whichever is first.
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    self.look_for_refusal()?;
                    std::thread::sleep(pause);
                    pause = LONGEST_PAUSE.min(pause * 2);
                }
                // The service may have said why it hung up. If not, reading fails next.
                Err(error) if is_hang_up(&error) => self.is_write_side_closed = true,
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    fn look_for_refusal(&mut self) -> io::Result<()> {
        let mut buffer = [0; 4096];
        if self.early_input.len() < LONGEST_HEAD {
            match self.stream.read(&mut buffer) {
                Ok(count) => self.early_input.extend_from_slice(&buffer[..count]),
                Err(error) if error.kind() == ErrorKind::WouldBlock || is_hang_up(&error) => {}
                Err(error) => return Err(error),
            }
        }
        let status = heads::status(heads::after_interim(&self.early_input));
        self.is_write_side_closed = status.is_some_and(|status| status >= 300);
        Ok(())
    }
}

fn is_hang_up(error: &io::Error) -> bool {
    use ErrorKind::{BrokenPipe, ConnectionAborted, ConnectionReset, UnexpectedEof};
    matches!(error.kind(), BrokenPipe | ConnectionReset | ConnectionAborted | UnexpectedEof)
}

impl Transport for Link {
    fn buffers(&mut self) -> &mut dyn Buffers {
        &mut self.buffers
    }

    fn transmit_output(&mut self, length: usize, timeout: NextTimeout) -> Result<(), Error> {
        self.socket.prepare(timeout.for_write(), true)?;
        Ok(self.send(length)?)
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        let room = self.buffers.input_append_buf();
        let mut count = room.len().min(self.early_input.len());
        if count > 0 {
            room[..count].copy_from_slice(self.early_input.drain(..count).as_slice());
        } else {
            self.socket.prepare(timeout.for_read(), false)?;
            count = self.stream.read(room)?;
        }
        self.buffers.input_appended(count);
        Ok(count > 0)
    }

    fn is_open(&mut self) -> bool {
        !self.is_write_side_closed && self.early_input.is_empty() && self.socket.is_open()
    }

    fn is_tls(&self) -> bool {
        self.is_tls
    }
}

impl fmt::Debug for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Link").finish_non_exhaustive()
    }
}

/// Rewrites the heads that pass through a transport.
pub(super) struct Connection {
    inner: Box<dyn Transport>,
    forwarding: Forwarding,
    /// The head of a request, which waits to go out in one packet with the start of the body.
    held_head: Vec<u8>,
    /// Whether a request has begun, and the head of its response has not come.
    is_waiting: bool,
}

impl Connection {
    pub fn new(inner: Box<dyn Transport>, forwarding: Forwarding) -> Self {
        Self { inner, forwarding, held_head: Vec::new(), is_waiting: false }
    }

    /// Sends the held head, and then this many bytes of the output.
    fn send_with_head(&mut self, length: usize, timeout: NextTimeout) -> Result<(), Error> {
        let output = self.inner.buffers().output();
        let capacity = output.len();
        self.held_head.extend_from_slice(&output[..length]);
        let outcome = self.held_head.chunks(capacity).try_for_each(|chunk| {
            self.inner.buffers().output()[..chunk.len()].copy_from_slice(chunk);
            self.inner.transmit_output(chunk.len(), timeout)
        });
        self.held_head.clear();
        outcome
    }

    /// Reads until the head of a response is whole, and mends it.
    fn await_head(&mut self, mut timeout: NextTimeout) -> Result<bool, Error> {
        let (whole_timeout, start) = (timeout, std::time::Instant::now());
        while self.inner.await_input(timeout)? {
            let buffers = self.inner.buffers();
            let (input, response) = (buffers.input(), heads::after_interim(buffers.input()));
            let is_http = response.iter().zip(b"HTTP/").all(|(byte, expected)| byte == expected);
            if let Some(length) = heads::head_length(response) {
                self.is_waiting = false;
                let (interim, mended) =
                    (&input[..input.len() - response.len()], heads::mend_response(&response[..length]));
                if mended.len() < length {
                    let (old_length, all) = (input.len(), [interim, &mended, &response[length..]].concat());
                    buffers.input_consume(old_length);
                    buffers
                        .input_append_buf()
                        .get_mut(..all.len())
                        .ok_or(Error::ConnectionFailed)?
                        .copy_from_slice(&all);
                    buffers.input_appended(all.len());
                }
                return Ok(true);
            } else if response.is_empty() || !is_http || input.len() > LONGEST_HEAD {
                return Ok(true);
            }
            timeout.after = super::socket::time_left(whole_timeout, start)?.map_or(timeout.after, Into::into);
        }
        Ok(false)
    }
}

impl Transport for Connection {
    fn buffers(&mut self) -> &mut dyn Buffers {
        self.inner.buffers()
    }

    fn transmit_output(&mut self, length: usize, timeout: NextTimeout) -> Result<(), Error> {
        if !self.is_waiting {
            self.is_waiting = true;
            heads::respell_request(&self.inner.buffers().output()[..length], &self.forwarding, &mut self.held_head);
            if !self.held_head.is_empty() {
                return Ok(());
            }
        }
        if self.held_head.is_empty() {
            self.inner.transmit_output(length, timeout)
        } else {
            self.send_with_head(length, timeout)
        }
    }

    fn await_input(&mut self, timeout: NextTimeout) -> Result<bool, Error> {
        self.send_with_head(0, timeout)?;
        if self.is_waiting { self.await_head(timeout) } else { self.inner.await_input(timeout) }
    }

    fn is_open(&mut self) -> bool {
        !self.is_waiting && self.inner.is_open()
    }

    fn is_tls(&self) -> bool {
        self.inner.is_tls()
    }
}

impl fmt::Debug for Connection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.fmt(f)
    }
}
