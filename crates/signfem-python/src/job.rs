//! Work on threads of its own, which Python can watch and leave.
//!
//! Each job has a new pool. Rayon's global one would hang in a child of `fork`, and a job that
//! was cancelled in a long factorisation would hold up the next.

use crate::failure::{Failure, guarded};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use signfem::study::{Observer, Study};
use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// As much as the command's main thread has.
const STACK: usize = 8 << 20;

/// The number of threads, or 0 for one on each core; and the folder for the files.
pub type Setting = (usize, Option<PathBuf>);
/// Makes the answer a Python object, once the GIL is held.
type Finish = Box<dyn FnOnce(Python<'_>) -> PyResult<Py<PyAny>> + Send>;

#[derive(Default)]
struct State {
    /// The stage, with the steps done and their total.
    progress: Mutex<(String, usize, Option<usize>)>,
    is_cancelled: AtomicBool,
    /// Nothing is allocated under this lock, so that [`abandon`] can always take it.
    outcome: Mutex<Option<Result<Finish, Failure>>>,
    ended: Condvar,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl State {
    /// The first outcome holds.
    fn end(&self, outcome: Result<Finish, Failure>) {
        lock(&self.outcome).get_or_insert(outcome);
        self.ended.notify_all();
    }
}

impl Observer for State {
    fn stage(&self, name: &str) {
        self.pulse();
        let progress = (name.to_owned(), 0, None);
        *lock(&self.progress) = progress;
    }

    fn progress(&self, done: usize, total: Option<usize>) {
        self.pulse();
        let mut progress = lock(&self.progress);
        (progress.1, progress.2) = (done, total);
    }

    fn pulse(&self) {
        if self.is_cancelled.load(Ordering::Relaxed) {
            // Unlike a panic, this prints nothing.
            std::panic::resume_unwind(Box::new(()));
        }
    }
}

thread_local! {
    /// The job that this thread works for.
    static JOB: OnceCell<Arc<State>> = const { OnceCell::new() };
}

/// An allocator can neither fail nor unwind. So a job's thread that is denied memory tells Python, and sleeps for good.
pub fn abandon(bytes: usize) {
    if let Ok(Some(state)) = JOB.try_with(|job| job.get().cloned()) {
        state.is_cancelled.store(true, Ordering::Relaxed);
        state.end(Err(Failure::Denied(bytes)));
        loop {
            std::thread::sleep(Duration::from_secs(3600));
        }
    }
}

#[pyclass(frozen, generic, module = "signfem._native")]
pub struct Job(Arc<State>);

impl Job {
    pub fn start<T>(
        (threads, folder): Setting,
        work: impl FnOnce(&Study, &dyn Observer) -> Result<T, Failure> + Send + 'static,
    ) -> PyResult<Self>
    where
        T: for<'py> IntoPyObject<'py> + Send + 'static,
    {
        let state = Arc::new(State::default());
        let [shared, worker] = [(); 2].map(|()| state.clone());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .stack_size(STACK)
            .start_handler(move |_| JOB.with(|job| drop(job.set(shared.clone()))))
            .build()
            .map_err(Failure::Threads)?;
        pool.spawn(move || {
            let study = folder.into_iter().fold(
                Study::new().observer(&*worker).keep_results(),
                Study::output,
            );
            let outcome = guarded(|| work(&study, &*worker));
            worker.end(outcome.map(|answer| {
                Box::new(move |python: Python<'_>| answer.into_py_any(python)) as Finish
            }));
        });
        Ok(Self(state))
    }
}

#[pymethods]
impl Job {
    /// Whether it has ended, within so many milliseconds. The GIL is released.
    fn wait(&self, python: Python<'_>, milliseconds: u64) -> bool {
        python.detach(|| {
            let (state, longest) = (&self.0, Duration::from_millis(milliseconds));
            let waited = state
                .ended
                .wait_timeout_while(lock(&state.outcome), longest, |outcome| outcome.is_none());
            waited.unwrap_or_else(PoisonError::into_inner).0.is_some()
        })
    }

    fn progress(&self) -> (String, usize, Option<usize>) {
        lock(&self.0.progress).clone()
    }

    /// Ends the work at its next step.
    fn cancel(&self) {
        self.0.is_cancelled.store(true, Ordering::Relaxed);
    }

    /// The answer, once.
    fn result(&self, python: Python<'_>) -> PyResult<Py<PyAny>> {
        let outcome = lock(&self.0.outcome).take();
        outcome.ok_or_else(|| Failure::internal("the job has not ended"))??(python)
    }
}
