//! Keeps recursion over values of any depth off the end of the stack.

use std::cell::Cell;

/// Levels that one stack takes. Above the default depth limit, so that no message that is read
/// with it ever needs a second stack.
pub(crate) const LEVELS: usize = 600;

thread_local! {
    static DEPTH: Cell<usize> = const { Cell::new(0) };
}

/// One level of a recursion that passes through trait impls and so cannot carry a counter.
pub(crate) struct Level(usize);

impl Level {
    pub fn enter() -> Self {
        Self(DEPTH.replace(DEPTH.get() + 1))
    }

    pub fn depth(&self) -> usize {
        self.0
    }
}

impl Drop for Level {
    fn drop(&mut self) {
        DEPTH.set(self.0);
    }
}

/// Runs `work` one level down, on a new stack when this one has had its share.
pub(crate) fn nested<T: Send>(mut work: impl FnMut() -> T + Send) -> T {
    let level = Level::enter();
    if level.depth() < LEVELS { work() } else { on_new_stack(&mut work) }
}

/// Runs `work` on a thread of its own, or here on a platform without threads.
#[cold]
pub(crate) fn on_new_stack<T: Send>(work: &mut (dyn FnMut() -> T + Send)) -> T {
    let outcome = std::thread::scope(|scope| {
        let builder = std::thread::Builder::new().stack_size(16 << 20);
        builder.spawn_scoped(scope, &mut *work).map(|thread| thread.join())
    });
    match outcome {
        Ok(Ok(result)) => result,
        Ok(Err(panic)) => std::panic::resume_unwind(panic),
        Err(_) => work(),
    }
}
