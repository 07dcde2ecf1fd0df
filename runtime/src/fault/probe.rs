//! Asks an error of unknown type what it holds.
//!
//! A generic error such as `CallError<F>` cannot be downcast without naming `F`, and `Error::provide` is not stable.
//! So while a probe is on, the runtime's errors answer `source()` with the fault that they are or hold. Wrappers that
//! forward `source()` forward that too, and the chain that everyone else sees is unchanged.

use std::cell::Cell;
use std::error::Error;

use super::view::Subject;
use crate::value::reflect::Value;
use crate::value::table::Type;

thread_local! {
    static IS_ON: Cell<bool> = const { Cell::new(false) };
    /// The type of the fault value that has answered.
    static ANSWERED: Cell<Option<&'static Type>> = const { Cell::new(None) };
}

pub(crate) fn is_on() -> bool {
    IS_ON.get()
}

/// The answer of a generated fault, if a probe is on.
pub(super) fn answer(fault: &dyn Value) -> Option<&(dyn Error + 'static)> {
    let subject = Subject::of(fault).filter(|_| is_on())?;
    ANSWERED.set(Some(subject.ty));
    subject.ty.as_error(subject.value)
}

/// What `error` answers, and the same as a value if it is a generated fault.
pub(crate) fn ask<'a>(error: &'a (dyn Error + 'static)) -> Option<(&'a (dyn Error + 'static), Option<&'a dyn Value>)> {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_ON.set(self.0);
        }
    }
    let _restore = Restore(IS_ON.replace(true));
    let answer = error.source()?;
    Some((answer, ANSWERED.take().and_then(|ty| ty.as_value(answer))))
}
