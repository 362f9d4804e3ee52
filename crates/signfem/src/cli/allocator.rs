//! Memory that runs out ends the command with an error, where Rust would abort.
//!
//! The solvers price their matrices beforehand. But meshing is not priced, nor are the buffers
//! that dense products reserve in each thread, and under `ulimit` those may be what fails.

// Stable Rust has no other hook for a failed allocation.
#![allow(unsafe_code)]

use crate::formats::discard_unfinished;
use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// Told first of the bytes that are denied. It must not unwind or allocate; if it returns, the process ends.
pub static ON_REFUSAL: OnceLock<fn(usize)> = OnceLock::new();

/// The system's allocator, which never returns without the memory.
pub struct Allocator;

// SAFETY: each call goes to `System` unchanged, and `refuse` does not unwind.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, bytes: usize) -> *mut u8 {
    if block.is_null() {
        refuse(bytes);
    }
    block
}

#[cold]
fn refuse(bytes: usize) -> ! {
    ON_REFUSAL.get().inspect(|handler| handler(bytes));
    static IS_TOLD: AtomicBool = AtomicBool::new(false);
    if IS_TOLD.swap(true, Ordering::SeqCst) {
        // The first to fail ends the process, unless it is this thread, failing again.
        std::thread::sleep(Duration::from_secs(5));
    } else {
        let _ = writeln!(
            io::stderr(),
            "error: the computation needs more memory than is available, and was refused another {} MB: \
             use a coarser mesh, a lower order or fewer `--threads`, or raise the limit of `ulimit`",
            bytes.div_ceil(1_000_000)
        );
        discard_unfinished();
    }
    // An ordinary exit runs the thread's destructors, which may ask for memory again.
    #[cfg(unix)]
    signal_hook::low_level::exit(1);
    #[cfg(not(unix))]
    std::process::exit(1);
}
