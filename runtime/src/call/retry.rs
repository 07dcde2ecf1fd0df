//! Whether a call that failed may be made again.

use std::time::{Duration, SystemTime};

use super::message::HttpHeaders;
use super::{CallError, HttpError};
use crate::value::scalar::DateTime;
use crate::ws::retry::Retry;

impl<F> CallError<F> {
    /// Whether and when it makes sense to make the same call again. Where the service may have acted on it, that is
    /// [`Retry::Unknown`], and only you know whether the operation can be repeated.
    pub fn retry(&self) -> Retry {
        match self {
            Self::Declared(_, fault) | Self::Undeclared(fault) => fault.retry(),
            Self::Http(error) => error.retry(),
            Self::Transport(error) if error.is_permanent() => Retry::Never,
            Self::Transport(error) if error.is_connect() => Retry::Soon,
            Self::Transport(_) | Self::Decode(_) => Retry::Unknown,
            Self::Encode(_) => Retry::Never,
        }
    }
}

impl HttpError {
    fn retry(&self) -> Retry {
        match (self.status(), requested_delay(self.status(), &self.headers)) {
            (_, Some(delay)) => Retry::After(delay),
            (429, _) => Retry::Soon,
            // A 303 points to the result of what was done, and a proxy may send 408 for a call that it passed on.
            (303 | 408, _) => Retry::Unknown,
            (300..500, _) => Retry::Never,
            _ => Retry::Unknown,
        }
    }
}

/// The `Retry-After` of a response that turns a call away.
pub(super) fn requested_delay(status: u16, headers: &HttpHeaders) -> Option<Duration> {
    let text = headers.get("retry-after").filter(|_| matches!(status, 429 | 503))?.trim();
    if let Ok(seconds) = text.parse() {
        return Some(Duration::from_secs(seconds));
    }
    // The service's own clock, where it tells it.
    let now = headers.get("date").and_then(http_date).unwrap_or_else(SystemTime::now);
    Some(http_date(text)?.duration_since(now).unwrap_or_default())
}

/// Reads `Sun, 06 Nov 1994 08:49:37 GMT`, `Sunday, 06-Nov-94 08:49:37 GMT` and `Sun Nov  6 08:49:37 1994`.
fn http_date(text: &str) -> Option<SystemTime> {
    const MONTHS: [&str; 12] = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
    let words: Vec<_> = text.split([' ', '-']).filter(|word| !word.is_empty()).collect();
    let ([_, day, month, year, time, "GMT"] | [_, month, day, time, year]) = words[..] else { return None };
    let month = MONTHS.iter().position(|name| *name == month)? + 1;
    let year = match year.parse::<u16>().ok()? {
        short @ ..70 => 2000 + short,
        short @ ..100 => 1900 + short,
        year => year,
    };
    format!("{year}-{month:02}-{day:0>2}T{time}Z").parse::<DateTime>().ok()?.try_into().ok()
}
