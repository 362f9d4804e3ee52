//! What a context passes on, and what it refuses.

use std::sync::Mutex;

use signfem_solvers::{Context, Muted, Observer, SolverError};

#[derive(Default)]
struct Log(Mutex<Vec<String>>);

impl Observer for Log {
    fn stage(&self, name: &str) {
        self.0.lock().unwrap().push(name.into());
    }

    fn progress(&self, done: usize, _: Option<usize>) {
        self.0.lock().unwrap().push(done.to_string());
    }

    fn pulse(&self) {
        self.stage("pulse");
    }
}

#[test]
fn muted_work_only_pulses() {
    let log = Log::default();
    let context = Context::new(&log, None);
    for observer in [&context as &dyn Observer, &context.muted(), &Muted(&log)] {
        observer.stage("start");
        observer.progress(1, None);
    }
    assert_eq!(
        *log.0.lock().unwrap(),
        ["start", "1", "pulse", "pulse", "pulse", "pulse"]
    );
}

#[test]
fn held_memory_counts_against_the_limit() {
    let context = Context::new(&(), Some(100)).holding(30).muted().holding(20);
    assert_eq!(context.check_memory(50), Ok(0));
    let (needed, available) = (101, 100);
    assert_eq!(
        context.check_memory(51),
        Err(SolverError::MemoryLimit { needed, available })
    );
    assert!(
        Context::default()
            .holding(9)
            .check_memory(usize::MAX)
            .is_ok()
    );
}
