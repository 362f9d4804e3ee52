//! Every reason to doubt an answer. It becomes text only in the report.

use crate::digits::{rounded, supported};
use crate::outputs::{LARGE, Text};
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use signfem_analysis::{Assessment, Danger};
use signfem_formats::Repair;
use signfem_problem::{Problem, TableDoubt, Unit};
use std::fmt;
use std::mem::discriminant;
use std::sync::Arc;

/// The number of steps over which refinement must make progress.
pub(crate) const PATIENCE: usize = 8;

/// The kind of a warning that has no word of its own.
pub(crate) const OTHER: &str = "other";

/// Why refinement ended short of the tolerance.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Stop {
    #[error("at the limit of {0} unknowns (--max-unknowns); raise that, or the order")]
    Unknowns(usize),
    #[error("because the next mesh would not fit in memory")]
    Memory,
    #[error(
        "where cells became too small for the digits of their coordinates; moving the sharpest corner to the origin helps"
    )]
    Digits,
    #[error("short of --max-unknowns, because its last {PATIENCE} steps brought too little")]
    Stalled,
    #[error(
        "since the field is resolved and the output still has no digit: it is infinite or zero here, as at a lossless resonance"
    )]
    Singular,
    #[error(
        "because it had stalled, or reached --max-unknowns or the memory; a higher order may do better"
    )]
    Spent,
}

#[derive(Clone, Debug, thiserror::Error)]
pub(crate) enum Warning {
    #[error("{}", assessment.warning_at(*estimate).unwrap_or_default())]
    Posedness {
        danger: Danger,
        assessment: Arc<Assessment>,
        estimate: f64,
    },
    #[error("{0}")]
    Repaired(Repair),
    #[error("region `{0}` has no cell: later regions lie on top of all of it")]
    Covered(String),
    #[error(
        "no flux crosses the wall of a hole, and the polarizability leaves holes out; for a cavity, use a region with its own epsilon"
    )]
    HoleWall,
    #[error(
        "region `{region}` reaches the outer boundary, so it is taken for the host, which fills all space: if it belongs to the particle, {}",
        if *is_in_file { "mesh some of the medium around it too" } else { "give the medium around it as `host` under [field]" }
    )]
    TakenForHost { region: String, is_in_file: bool },
    #[error(
        "the epsilon of the host `{0}` varies in space, so a uniform field is no solution far away, and \
         the polarizability has no meaning: give the host a constant epsilon, and the rest regions of their own"
    )]
    VaryingHost(String),
    #[error(
        "regions `{0}` and `{1}` both reach the outer boundary, but the applied field and the polarizability assume one host"
    )]
    TwoHosts(String, String),
    #[error(
        "region `{region}` has gain: the imaginary part of its {symbol} is negative, and loss is positive \
         here (time goes as exp(−iωt)); if loss was meant, change that sign"
    )]
    Gain { region: String, symbol: char },
    #[error("{0}")]
    Solver(signfem_control::Warning),
    #[error("{0}")]
    Maxwell(signfem_maxwell::Warning),
    #[error("the estimate of {subject} is {:.1}%, and its error may be larger still: raise the order, or set a tolerance", 100.0 * estimate)]
    LargeEstimate {
        title: Option<Text>,
        subject: Text,
        estimate: f64,
    },
    #[error(
        "the mesh file's facets miss the curved outline that they stand for, which adds {0:.1e} to each \
         output's estimate, and refining them does not help: export a finer mesh, or one of second order"
    )]
    Facets(f64),
    #[error("the particle is {} {unit} across, which is less than an atom: check `unit` and the sizes", rounded(*length))]
    BelowAtom { length: f64, unit: Unit },
    #[error(
        "retardation may put {subject} off {}, and no estimate includes that: the particle is {} {unit} across. {remedy}",
        by_about(*error),
        rounded(*length)
    )]
    Retardation {
        subject: &'static str,
        error: f64,
        length: f64,
        unit: Unit,
        remedy: String,
    },
    #[error(
        "a cell of {} {unit} is not small beside the wavelength: retardation may put the effective permittivity off {}, and no estimate includes that",
        rounded(*period),
        by_about(*error)
    )]
    LargeCell { error: f64, period: f64, unit: Unit },
    #[error("the faint loss of the host is left out, which adds {0:.1e} to each output's estimate")]
    DroppedLoss(f64),
    #[error(
        "the source of region `{region}` has features that this mesh does not resolve: about {:.1}% of it falls between the \
         quadrature points, and no estimate includes that. Set a tolerance, or make the cells smaller there",
        100.0 * part
    )]
    NarrowSource { region: String, part: f64 },
    #[error("{0}")]
    Table(TableDoubt),
    #[error(
        "the peak at {} sits on a row of {table}, where linear interpolation has a kink that can hold it there and hide a \
         shift: add interpolation = \"spline\" to that epsilon",
        rounded(*wavelength)
    )]
    PeakOnRow { wavelength: f64, table: String },
    #[error(
        "the estimate {estimate:.2e} is above the tolerance {tolerance:e}: refinement stopped {stop}"
    )]
    Stopped {
        stop: Stop,
        estimate: f64,
        tolerance: f64,
    },
    #[error("the estimate did not fall on the last mesh: the answers are not converging yet")]
    NotConverging,
    #[error(
        "the corners make every contrast from {0:.4} to {1:.4} critical, so a mode in that \
         range depends on the mesh. Round the corners to get true resonances there"
    )]
    CriticalModes(f64, f64),
    #[error(
        "this mesh resolves {found} of the {count} modes asked for, so the list may be incomplete; a higher order or a finer mesh may show more"
    )]
    FewModes { found: usize, count: usize },
    #[error("the list may be incomplete: there seems to be a mode near κ = {} that refinement did not resolve; raise the order", rounded(*.0))]
    UnresolvedMode(f64),
    #[error(
        "the estimate {estimate:.2e} of a contrast is above the tolerance {tolerance:e}: raise the order"
    )]
    InexactMode { estimate: f64, tolerance: f64 },
    #[error(
        "the estimate {estimate:.2e} of a mode's wavelength is above the tolerance {tolerance:e}"
    )]
    InexactWavelength { estimate: f64, tolerance: f64 },
    #[error(
        "only {found} of the {count} modes asked for were found within 40% of `wavelength`: set it nearer to the others"
    )]
    FewNearModes { found: usize, count: usize },
    #[error(
        "the causal fit of `{table}` is {:.1}% off its rows near this wavelength, and no estimate includes that",
        100.0 * misfit
    )]
    Misfit { table: String, misfit: f64 },
    #[error(
        "the distribution of `{parameter}` is cut at {}, and the mean leaves out the {}% of the particles that are impossible ({cause})",
        rounded(*value),
        supported(100.0 * part, 10.0 * part)
    )]
    Cut {
        parameter: String,
        value: f64,
        part: f64,
        cause: String,
    },
    #[error(
        "the estimate {estimate:.2e} of the mean over `{parameter}` is above the tolerance {goal:e}: the particles' own \
         errors are too large, or the outputs change too abruptly among them"
    )]
    RoughMean {
        parameter: String,
        estimate: f64,
        goal: f64,
    },
    #[error("the highest degree has {:.1}% of the T-matrix, so the degrees left out matter: raise --degree", 100.0 * .0)]
    Truncated(f64),
    #[error("there is no answer, so the point is left out: {0}")]
    NoAnswer(String),
    #[error(
        "every output is the same for all values of `{0}`: see that the problem uses it, and not just in a shape that a mesh replaces"
    )]
    Idle(String),
    /// One that holds at some points of a sweep: the worst, or the first if it has no size.
    #[error("at {parameter} = {values}: {example}")]
    AtValues {
        parameter: String,
        values: Values,
        example: Box<Warning>,
    },
    /// One from another process.
    #[error("{2}")]
    Elsewhere(Kind, Option<f64>, String),
}

/// A relative error; from one on, a factor less one.
fn by_about(error: f64) -> String {
    match error {
        ..1.0 => format!("by about {}%", supported(100.0 * error, 10.0 * error)),
        ..1e3 => format!(
            "by a factor of about {} or more",
            supported(1.0 + error, 0.1 * error)
        ),
        _ => "by a factor of over 1000".to_owned(),
    }
}

/// Some values of a parameter.
#[derive(Clone, Debug)]
pub(crate) struct Values {
    /// The ends of each run of neighbours.
    pub(crate) runs: Vec<[f64; 2]>,
    pub(crate) count: usize,
    pub(crate) worst: Option<f64>,
}

impl fmt::Display for Values {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_RUNS: usize = 6;
        let (first, last) = (self.runs[0][0], self.runs[self.runs.len() - 1][1]);
        let run = |&[from, to]: &[f64; 2]| {
            if from == to {
                rounded(from)
            } else {
                format!("{} to {}", rounded(from), rounded(to))
            }
        };
        let runs = match self.runs.len() {
            ..=MOST_RUNS => Vec::from_iter(self.runs.iter().map(run)).join(", "),
            _ => format!("some of {}", run(&[first, last])),
        };
        match (self.count, self.worst) {
            (1, _) => formatter.write_str(&runs),
            (count, None) => write!(
                formatter,
                "{} ({count} values in all, up to {})",
                rounded(first),
                rounded(last)
            ),
            (count, Some(worst)) => write!(
                formatter,
                "{runs} ({count} values in all; the worst is at {})",
                rounded(worst)
            ),
        }
    }
}

/// In the order in which a report gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Topic {
    Posedness,
    Table,
    Mesh,
    Host,
    Gain,
    Solver,
    Estimate,
    Facets,
    Size,
    Tolerance,
    Command,
}

/// Warnings of one kind differ only in their figures, and a sweep gives one of them.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Kind {
    pub(crate) topic: Topic,
    word: Text,
    subject: String,
}

impl Warning {
    /// What the corners and the contrast call for, beside a solution with this `estimate`.
    pub(crate) fn of_posedness(assessment: &Arc<Assessment>, estimate: f64) -> Option<Self> {
        let danger = assessment.danger_at(estimate)?;
        Some(Self::Posedness {
            danger,
            assessment: assessment.clone(),
            estimate,
        })
    }

    pub(crate) fn of_tables(problem: &Problem) -> Vec<Self> {
        let misfits = problem
            .misfits()
            .into_iter()
            .filter(|misfit| misfit.near > LARGE);
        let misfits = misfits.map(|misfit| Self::Misfit {
            table: misfit.name,
            misfit: misfit.near,
        });
        let doubts = problem.table_doubts().into_iter().map(Self::Table);
        doubts.chain(misfits).collect()
    }

    /// Of two of a kind, the worse has the larger.
    pub(crate) fn size(&self) -> Option<f64> {
        use signfem_control::Warning::{NearEigenvalue, NearResonance, UnstableMesh};
        match *self {
            Self::Solver(
                NearResonance(distance) | NearEigenvalue(distance) | UnstableMesh(distance),
            ) => Some(-distance),
            Self::LargeEstimate { estimate: size, .. }
            | Self::Stopped { estimate: size, .. }
            | Self::Retardation { error: size, .. }
            | Self::LargeCell { error: size, .. }
            | Self::Misfit { misfit: size, .. }
            | Self::Cut { part: size, .. }
            | Self::RoughMean { estimate: size, .. }
            | Self::Facets(size)
            | Self::Truncated(size)
            | Self::DroppedLoss(size) => Some(size),
            Self::Elsewhere(_, size, _) => size,
            Self::AtValues { ref example, .. } => example.size(),
            _ => None,
        }
    }

    pub(crate) fn kind(&self) -> Kind {
        let (topic, subject) = match self {
            Self::Elsewhere(kind, ..) => return kind.clone(),
            Self::AtValues { example, .. } => return example.kind(),
            Self::Misfit { table, .. } => (Topic::Table, table.clone()),
            Self::Cut { parameter, .. } => (Topic::Command, parameter.clone()),
            Self::RoughMean { parameter, .. } => (Topic::Tolerance, parameter.clone()),
            Self::Posedness { danger, .. } => (Topic::Posedness, variant(danger)),
            Self::Repaired(repair) => (Topic::Mesh, variant(repair)),
            Self::Table(doubt) => (Topic::Table, variant(doubt)),
            Self::Covered(region) | Self::NarrowSource { region, .. } => {
                (Topic::Mesh, region.clone())
            }
            Self::HoleWall
            | Self::TakenForHost { .. }
            | Self::VaryingHost(_)
            | Self::TwoHosts(..) => (Topic::Host, String::new()),
            Self::Gain { region, symbol } => (Topic::Gain, format!("{symbol}{region}")),
            Self::Solver(warning) => (Topic::Solver, variant(warning)),
            Self::Maxwell(warning) => (Topic::Solver, variant(warning)),
            Self::LargeEstimate { title, .. } => {
                (Topic::Estimate, title.as_deref().unwrap_or_default().into())
            }
            Self::Facets(_) | Self::DroppedLoss(_) => (Topic::Facets, String::new()),
            Self::BelowAtom { .. } | Self::Retardation { .. } | Self::LargeCell { .. } => {
                (Topic::Size, String::new())
            }
            Self::Stopped { stop, .. } => (Topic::Tolerance, variant(stop)),
            // A refusal of the input is only its message, and has no other kind than its words without their figures.
            Self::NoAnswer(cause) => {
                let is_word = |word: &&str| !word.contains(|letter: char| letter.is_ascii_digit());
                (Topic::Command, cause.split(' ').filter(is_word).collect())
            }
            _ => (Topic::Command, String::new()),
        };
        Kind {
            topic,
            word: self.word(topic).into(),
            subject: variant(self) + &subject,
        }
    }

    /// For scripts, which rely on it: so no word ever changes.
    fn word(&self, topic: Topic) -> &'static str {
        use signfem_control::Warning::{NearEigenvalue, NearResonance};
        match (self, topic) {
            (Self::Solver(NearResonance(_) | NearEigenvalue(_)), _) => "resonance",
            (Self::Maxwell(signfem_maxwell::Warning::Tolerance { .. }), _) => "tolerance",
            (Self::NarrowSource { .. }, _) => "source",
            (Self::BelowAtom { .. }, _) => "unit",
            (Self::Misfit { .. } | Self::PeakOnRow { .. }, _) => "interpolation",
            (Self::Cut { .. }, _) => "distribution",
            (Self::NoAnswer(_), _) => "no-answer",
            (Self::Truncated(_), _) => "estimate",
            (Self::Idle(_), _) => "idle",
            (Self::FewNearModes { .. } | Self::FewModes { .. } | Self::UnresolvedMode(_), _) => {
                "modes"
            }
            (Self::CriticalModes(..), _) | (_, Topic::Posedness) => "posedness",
            (Self::DroppedLoss(_), _) | (_, Topic::Host) => "host",
            (Self::InexactMode { .. } | Self::InexactWavelength { .. }, _)
            | (_, Topic::Tolerance) => "tolerance",
            (Self::NotConverging, _) | (_, Topic::Estimate) => "estimate",
            (_, Topic::Table) => "table",
            (_, Topic::Mesh | Topic::Facets) => "mesh",
            (_, Topic::Gain) => "gain",
            (_, Topic::Solver) => "solver",
            (_, Topic::Size) => "retardation",
            _ => OTHER,
        }
    }
}

fn variant<T>(value: &T) -> String {
    format!("{:?}", discriminant(value))
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(Warning::to_string).collect()
}

pub(crate) fn words(warnings: &[Warning]) -> Vec<String> {
    warnings
        .iter()
        .map(|warning| warning.kind().word.into())
        .collect()
}

impl Serialize for Warning {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.kind(), self.size(), self.to_string()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Warning {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer)
            .map(|(kind, size, text)| Self::Elsewhere(kind, size, text))
    }
}
