//! Running other programs.

use std::io::read_to_string;
use std::process::{Command, ExitStatus, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use wait4::Wait4;

/// What a program that ended well printed, and the most memory it held.
pub struct Finished {
    pub output: String,
    /// On Linux this is never below the caller's own peak, so callers stay small.
    pub peak_bytes: f64,
}

/// A program that ended badly, with the end of what it said.
#[derive(Debug, thiserror::Error)]
#[error("{program} ended with {status}\n{tail}")]
pub struct Failed {
    program: String,
    status: ExitStatus,
    tail: String,
}

impl Failed {
    /// Whether a timer that the program had set itself ended it.
    #[cfg(unix)]
    pub fn timed_out(&self) -> bool {
        use std::os::unix::process::ExitStatusExt;
        self.status.signal() == Some(libc::SIGALRM)
    }

    #[cfg(not(unix))]
    pub fn timed_out(&self) -> bool {
        false
    }
}

/// Runs a program in silence. If it ends badly, the error is a [`Failed`].
pub fn measure(command: &mut Command) -> Result<Finished> {
    let program = command.get_program().display().to_string();
    let mut child = command
        .stdin(Stdio::null())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .with_context(|| format!("cannot start {program}"))?;
    let pipes = child.stdout.take().zip(child.stderr.take());
    let (stdout, stderr) = pipes.expect("both are piped");
    let errors = std::thread::spawn(|| read_to_string(stderr).unwrap_or_default());
    let output = read_to_string(stdout)?;
    let end = child.wait4()?;
    let errors = errors.join().unwrap_or_default();
    let said = if errors.trim().is_empty() {
        &output
    } else {
        &errors
    };
    let lines: Vec<&str> = said.lines().collect();
    let tail = lines[lines.len().saturating_sub(12)..].join("\n");
    ensure!(
        end.status.success(),
        Failed {
            program,
            status: end.status,
            tail
        }
    );
    Ok(Finished {
        output,
        peak_bytes: end.rusage.maxrss as f64,
    })
}

/// What a program prints.
pub fn output(command: &mut Command) -> Result<String> {
    Ok(measure(command)?.output)
}

/// Runs a program that shows its own progress.
pub fn show(command: &mut Command) -> Result<()> {
    let status = command
        .status()
        .with_context(|| format!("cannot start {command:?}"))?;
    ensure!(status.success(), "{command:?} ended with {status}");
    Ok(())
}

/// The number at a path such as `/timings/solve` in a program's report.
pub fn number(report: &Value, path: &str) -> Result<f64> {
    let value = report.pointer(path).and_then(Value::as_f64);
    value.with_context(|| format!("the report has no number at {path}"))
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_timer_is_told_from_other_failures() {
        let timed_out = |script| {
            let error = output(Command::new("sh").args(["-c", script])).unwrap_err();
            error.downcast_ref().is_some_and(Failed::timed_out)
        };
        assert!(timed_out("kill -ALRM $$"));
        assert!(!timed_out("echo SIGALRM; exit 1"));
    }
}
