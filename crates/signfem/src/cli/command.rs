//! Arguments in, summary out.

use super::arguments::{Arguments, Command, Common};
use super::lists::{Examples, Materials};
use super::progress::Progress;
use super::summary::Summary;
use crate::problem::{MeasuredSpectrum, Origin};
use crate::study::{Report, Study, StudyError};
use clap::{CommandFactory, Parser};
use serde::Serialize;
use std::ffi::OsString;
use std::io::{self, Write};

/// Why the command did not end well.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error(transparent)]
    Study(#[from] StudyError),
    #[error(
        "the iteration did not converge, so the answer is not the minimiser; try `--solver direct`"
    )]
    NotConverged,
    #[error("{0}")]
    Unwritten(String),
    #[error("cannot write to standard output: {0}")]
    Print(#[from] io::Error),
    #[error("cannot start the threads: {0}")]
    Threads(#[from] rayon::ThreadPoolBuildError),
}

/// Runs the command and gives its exit status. It takes over the process's signals and threads.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let Arguments { command, common } = Arguments::parse_from(arguments);
    let interrupt = super::signals::Interrupt::watch();
    let outcome = run(command, &common);
    interrupt.give_way();
    let Err(failure) = outcome else {
        return 0;
    };
    tell("error", &failure.to_string());
    match failure {
        Failure::Study(error) if error.is_bad_input() => 2,
        _ => 1,
    }
}

fn run(command: Command, common: &Common) -> Result<(), Failure> {
    let threads = common.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .build_global()?;
    let progress = Progress::new();
    let mut study = Study::new().observer(&progress).keep_results();
    if !common.no_output {
        study = study.output(&common.out);
    }
    let printer = Printer {
        json: common.json,
        progress: &progress,
    };
    match command {
        Command::Solve(input) => printer.show(&study.solve(&input.problem()?)?.report),
        Command::Mesh(input) if input.is_problem_file() => {
            printer.show(&study.mesh(&input.problem()?)?)
        }
        Command::Mesh(input) => {
            if input.geometry.needs_problem() {
                let message =
                    "--mesh, --size and --set apply to a problem file, not to a mesh file";
                return Err(StudyError::from(
                    Origin::named(input.path.display().to_string()).error(message),
                )
                .into());
            }
            printer.show(&study.mesh_file(&input.path, input.geometry.refine.unwrap_or(0))?)
        }
        Command::Check(input) => printer.show(&study.check(&input.problem()?)?),
        Command::Converge { input, levels } => {
            printer.show(&study.converge(&input.problem()?, levels)?)
        }
        Command::Modes { input, count } => {
            printer.show(&study.modes(&input.problem()?, count.into())?)
        }
        Command::Sweep {
            input,
            vary,
            measured,
        } => {
            let variations: Result<Vec<_>, _> = vary.iter().map(|text| text.parse()).collect();
            let variations = variations.map_err(StudyError::Problem)?;
            if let Some(path) = measured {
                study = study.measured(MeasuredSpectrum::read(path).map_err(StudyError::Problem)?);
            }
            let (file, overrides) = (input.file()?, input.overrides());
            printer.show(&match &variations[..] {
                [only] => study.sweep(&file, &overrides, only),
                [first, second] => study.map(&file, &overrides, [first, second]),
                _ => Err(Origin::named("--vary")
                    .error("a sweep varies one parameter or two")
                    .into()),
            }?)
        }
        Command::Tmatrix {
            input,
            degree,
            vary,
        } => {
            let wavelengths =
                (vary.map(|text| text.parse()).transpose()).map_err(StudyError::Problem)?;
            let (file, overrides) = (input.file()?, input.overrides());
            printer.show(
                &study
                    .tmatrix(&file, &overrides, wavelengths.as_ref(), degree)?
                    .report,
            )
        }
        Command::Example {
            name: Some(example),
        } => printer.show(&Report::new(example, Vec::new())),
        Command::Example { name: None } => printer.show(&Report::new(Examples::all(), Vec::new())),
        Command::Materials => printer.show(&Report::new(Materials::all(), Vec::new())),
        Command::Completions { shell } => Ok(print(&script(shell))?),
    }
}

/// The completion script for the shell of this name.
pub fn completions(shell: &str) -> Option<Vec<u8>> {
    shell.parse().ok().map(script)
}

fn script(shell: clap_complete::Shell) -> Vec<u8> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "signfem", &mut script);
    script
}

struct Printer<'a> {
    json: bool,
    progress: &'a Progress,
}

impl Printer<'_> {
    fn show<T: Summary + Serialize>(&self, report: &Report<T>) -> Result<(), Failure> {
        self.progress.clear();
        let text = if self.json {
            serde_json::to_string_pretty(report).map_err(io::Error::from)? + "\n"
        } else {
            super::summary::of(report)
        };
        print(text.as_bytes())?;
        report
            .warnings
            .iter()
            .for_each(|warning| tell("warning", warning));
        if let Some(cause) = &report.write_error {
            Err(Failure::Unwritten(cause.clone()))
        } else if report.converged() {
            Ok(())
        } else {
            Err(Failure::NotConverged)
        }
    }
}

/// A reader that has seen enough, such as `head`, is no failure.
fn print(text: &[u8]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    match output.write_all(text).and_then(|()| output.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        result => result,
    }
}

/// If standard error is closed too, there is nobody left to tell.
fn tell(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {message}");
}
