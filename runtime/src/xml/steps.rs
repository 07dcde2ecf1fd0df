//! Counts how much text the codec looks at, so that tests can show linear cost without timing anything.
//! It does nothing without the feature `__steps`.

#[cfg(feature = "__steps")]
thread_local! {
    static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
}

/// One look at a name, a namespace or a value.
#[inline(always)]
pub(crate) fn look_at(_bytes: usize) {
    #[cfg(feature = "__steps")]
    STEPS.set(STEPS.get().wrapping_add(1 + _bytes / 256));
}

/// The steps that this thread has taken.
#[cfg(feature = "__steps")]
pub fn steps_taken() -> usize {
    STEPS.get()
}
