//! What the runtime logs. All tests of a program share one subscriber.

use std::sync::{Mutex, Once};

static LOG: Mutex<Vec<u8>> = Mutex::new(Vec::new());

struct Writer;

impl std::io::Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        LOG.lock().unwrap().write(bytes)
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

/// Starts logging, and gives a function for all that any test has logged since.
pub fn start() -> impl Fn() -> String {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| tracing_subscriber::fmt().with_max_level(tracing::Level::TRACE).with_writer(|| Writer).init());
    let start = LOG.lock().unwrap().len();
    move || String::from_utf8_lossy(&LOG.lock().unwrap()[start..]).into_owned()
}
