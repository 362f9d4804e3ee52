//! The problem at each value of a sweep, and its answer.

use super::part::{AtValues, SweepPart};
use super::variation::Variation;
use crate::answer::Answer;
use crate::distribution::drawn;
use crate::error::StudyError;
use crate::models::Each;
use crate::report::{Timings, timed};
use crate::setup::domain::Domain;
use crate::solving::model_of;
use rayon::prelude::*;
use signfem_problem::{Feed, Overrides, Problem, ProblemFile};
use signfem_solvers::{Muted, Observer};
use std::collections::BTreeSet;

pub(super) struct Points {
    pub(super) problems: AtValues<Problem>,
    /// What differs among them.
    feeds: BTreeSet<Feed>,
}

impl Points {
    /// With the values that give no problem. If an end gives none, the range is wrong, and is refused before
    /// any work.
    pub(super) fn of(
        file: &ProblemFile,
        overrides: &Overrides,
        variation: &Variation,
    ) -> Result<(Self, AtValues<StudyError>), StudyError> {
        let (name, values) = (&variation.name, variation.monotone());
        let read = |value: &f64| file.scene(&overrides.clone().set(name, value));
        let scene = (values.iter().find_map(|value| read(value).ok()))
            .map_or_else(|| read(&values[0]), Ok)?;
        let filled: Vec<_> = (values.par_iter())
            .map(|&value| scene.with(name, value)?.problem())
            .collect();
        let value_matters = filled.iter().any(Result::is_ok);
        let is_refused = filled[0].is_err() || filled[filled.len() - 1].is_err();
        let (mut problems, mut failures) = (Vec::new(), Vec::new());
        for (problem, &value) in filled.into_iter().zip(&*values) {
            match problem {
                Ok(problem) => problems.push((value, problem)),
                Err(error) if !value_matters => return Err(error.into()),
                Err(error) if is_refused => return Err(variation.failed_at(value, error.into())),
                Err(error) => failures.push((value, error.into())),
            }
        }
        let feeds = if problems.len() > 1 {
            scene.feeds(name)
        } else {
            BTreeSet::new()
        };
        Ok((Self { problems, feeds }, failures))
    }

    /// The answers of each of the `rows`, if all their points, which differ in these `feeds`, share a basis.
    pub(super) fn solve_rows(
        rows: &[Self],
        feeds: BTreeSet<Feed>,
        observer: &dyn Observer,
    ) -> Option<Vec<SweepPart>> {
        let places = Vec::from_iter(rows.iter().enumerate().flat_map(|(row, points)| {
            (points.problems.iter()).map(move |(value, problem)| (row, *value, problem))
        }));
        let all = Self {
            problems: Vec::from_iter(
                (0..)
                    .zip(&places)
                    .map(|(index, place)| (f64::from(index), place.2.clone())),
            ),
            feeds,
        };
        if all.is_spread() || !all.share_basis() {
            return None;
        }
        let (whole, ()) = all.solve(true, observer, || Ok(())).ok()?;
        let mut parts = Vec::from_iter(rows.iter().map(|_| SweepPart::default()));
        parts[0].timings = whole.timings;
        for (index, answer) in whole.answers {
            let (row, value, _) = places[index as usize];
            parts[row].answers.push((value, answer));
        }
        for (index, error) in whole.failures {
            let (row, value, _) = places[index as usize];
            parts[row].failures.push((value, error));
        }
        Some(parts)
    }

    pub(super) fn alone(problem: &Problem) -> Self {
        Self {
            problems: vec![(0.0, problem.clone())],
            feeds: BTreeSet::new(),
        }
    }

    /// All in one if they share a basis, and otherwise each in its own.
    pub(super) fn groups(&self) -> impl Iterator<Item = &[(f64, Problem)]> {
        (self.problems).chunks(if self.share_basis() {
            self.problems.len()
        } else {
            1
        })
    }

    /// Whether any has a distribution.
    pub(super) fn is_spread(&self) -> bool {
        (self.problems.iter()).any(|(_, problem)| !problem.spreads().is_empty())
    }

    /// Solves one particle of the distribution, at the `values` of one group.
    pub(super) fn at_node(
        &self,
        values: &[f64],
        node: &[f64],
        observer: &dyn Observer,
    ) -> SweepPart {
        let solved = || {
            let start = self.problems.iter().position(|pair| pair.0 == values[0]);
            let problems = self
                .problems
                .par_iter()
                .skip(start.unwrap_or(0))
                .take(values.len());
            let problems = problems.map(|(value, problem)| Ok((*value, drawn(problem, node)?)));
            let points = Self {
                problems: problems.collect::<Result<_, StudyError>>()?,
                feeds: self.feeds.clone(),
            };
            let together = values.len() > 1 && points.share_basis();
            Ok(points.solve(together, observer, || Ok(()))?.0)
        };
        let refused = |error: StudyError| {
            SweepPart::refused(values, &error.to_string(), error.is_bad_input())
        };
        solved().unwrap_or_else(refused).at_node(node.into())
    }

    pub(super) fn first(&self) -> &Problem {
        &self.problems[0].1
    }

    fn all(&self) -> Vec<&Problem> {
        self.problems.iter().map(|pair| &pair.1).collect()
    }

    /// Otherwise each problem needs a solve of its own.
    pub(super) fn share_basis(&self) -> bool {
        model_of(self.first()).shares_basis(&self.all(), &self.feeds)
    }

    /// Solves them `together`, or else one by one. `meshed` runs once the first mesh is known to be sound.
    pub(super) fn solve<R>(
        &self,
        together: bool,
        observer: &dyn Observer,
        meshed: impl FnOnce() -> Result<R, StudyError>,
    ) -> Result<(SweepPart, R), StudyError> {
        let mut part = SweepPart::default();
        let timings = &mut part.timings;
        let model = model_of(self.first());
        let domain = timed(&mut timings.mesh, || model.domain(self.first(), observer))?;
        let result = meshed()?;
        let answers = if together {
            model.sweep(&self.all(), domain, observer, timings)?
        } else {
            self.one_by_one(&domain, observer, timings)
        };
        for (answer, &(value, _)) in answers.into_iter().zip(&self.problems) {
            match answer {
                Ok(answer) => part.answers.push((value, answer)),
                Err(error) => part.failures.push((value, error)),
            }
        }
        Ok((part, result))
    }

    /// All have the `first` one's mesh, unless the parameter feeds it.
    fn one_by_one(
        &self,
        first: &Domain,
        observer: &dyn Observer,
        timings: &mut Timings,
    ) -> Each<Answer> {
        observer.stage("sweeping");
        let model = model_of(self.first());
        let solve = |(done, (_, problem)): (usize, &(f64, Problem))| {
            observer.progress(done, Some(self.problems.len()));
            let domain = if done > 0 && self.feeds.contains(&Feed::Geometry) {
                timed(&mut timings.mesh, || {
                    model.domain(problem, &Muted(observer))
                })?
            } else {
                first.clone()
            };
            model.answer(problem, domain, &Muted(observer), timings)
        };
        self.problems.iter().enumerate().map(solve).collect()
    }
}
