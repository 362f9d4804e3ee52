//! What long work is given: whom to tell of its progress, and the memory that it may take.

use crate::error::SolverError;

/// Told how a long computation is getting on. `()` ignores it.
pub trait Observer: Sync {
    /// A stage begins.
    fn stage(&self, _name: &str) {}
    /// `done` steps of the current stage are over, out of `total` if that is known.
    fn progress(&self, _done: usize, _total: Option<usize>) {}
    /// Work goes on within the current step. An observer that wants it stopped may unwind from any of these methods.
    fn pulse(&self) {}
}

impl Observer for () {}

/// For work within one step of another: the observer hears only pulses, and so can still stop it.
#[derive(Clone, Copy)]
pub struct Muted<'a>(pub &'a dyn Observer);

impl Observer for Muted<'_> {
    fn stage(&self, _: &str) {
        self.pulse();
    }

    fn progress(&self, _: usize, _: Option<usize>) {
        self.pulse();
    }

    fn pulse(&self) {
        self.0.pulse();
    }
}

/// Progress, cancellation and the memory budget of one piece of work. The default is unobserved and unlimited.
///
/// The observer cancels the work by unwinding, which frees whatever it holds.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    observer: &'a dyn Observer,
    is_muted: bool,
    memory_limit: usize,
    /// The bytes of the limit that are taken already.
    held: usize,
}

impl Default for Context<'_> {
    fn default() -> Self {
        Self::new(&(), None)
    }
}

impl<'a> Context<'a> {
    /// Work that reports to `observer`, and may take `memory_limit` bytes.
    pub fn new(observer: &'a dyn Observer, memory_limit: Option<usize>) -> Self {
        Self {
            observer,
            is_muted: false,
            memory_limit: memory_limit.unwrap_or(usize::MAX),
            held: 0,
        }
    }

    /// The same with its observer [`Muted`].
    pub fn muted(self) -> Self {
        Self {
            is_muted: true,
            ..self
        }
    }

    /// The same for work that must fit beside `bytes` more.
    pub fn holding(self, bytes: usize) -> Self {
        Self {
            held: self.held.saturating_add(bytes),
            ..self
        }
    }

    /// The bytes that would be left after taking `bytes`, or [`SolverError::MemoryLimit`].
    pub fn check_memory(&self, bytes: usize) -> Result<usize, SolverError> {
        let (needed, available) = (self.held.saturating_add(bytes), self.memory_limit);
        (available.checked_sub(needed)).ok_or(SolverError::MemoryLimit { needed, available })
    }

    fn tell(&self, news: impl FnOnce(&dyn Observer)) {
        if self.is_muted {
            self.observer.pulse();
        } else {
            news(self.observer);
        }
    }
}

impl Observer for Context<'_> {
    fn stage(&self, name: &str) {
        self.tell(|observer| observer.stage(name));
    }

    fn progress(&self, done: usize, total: Option<usize>) {
        self.tell(|observer| observer.progress(done, total));
    }

    fn pulse(&self) {
        self.observer.pulse();
    }
}
