//! Interrupts leave no partial file behind.

use signfem::formats::discard_unfinished;

#[cfg(unix)]
pub fn install() {
    use signal_hook::consts::{SIGINT, SIGTERM, SIGXFSZ};
    use signal_hook::{iterator::Signals, low_level::emulate_default_handler};

    // Without handlers the command still works, and a file still appears only when whole.
    let Ok(mut signals) = Signals::new([SIGINT, SIGTERM, SIGXFSZ]) else {
        return;
    };
    std::thread::spawn(move || {
        // Once caught, a limit on the size of files is an ordinary error of the write.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            discard_unfinished();
            let _ = emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub fn install() {
    let _ = ctrlc::set_handler(|| {
        discard_unfinished();
        std::process::exit(130);
    });
}
