//! Which particles are solved: more along each parameter, until the mean meets the tolerance.

use super::mean::Mean;
use super::rule::Nodes;
use crate::answer::Answer;
use crate::digits::rounded;
use crate::warning::Warning;
use rayon::prelude::*;
use signfem_problem::{Problem, ProblemError, Spread};

/// The nodes of each round. With fewer than nine, a second resonance can hide behind the first.
const COUNTS: [usize; 10] = [9, 11, 13, 16, 20, 25, 31, 39, 49, 61];
/// What the mean aims at where there is no tolerance.
const ACCURACY: f64 = 1e-3;
/// The part of the tolerance that is left to the particles' own errors.
const SHARE: f64 = 0.7;

/// A particle: its score along each parameter.
pub(crate) type Node = Vec<f64>;
/// A message, and whether the input is at fault.
pub(crate) type Failure = (String, bool);
/// One for each problem.
pub(crate) type Row = Vec<Result<Answer, Failure>>;

/// The problem that is solved for a node.
pub(crate) fn drawn(problem: &Problem, node: &[f64]) -> Result<Problem, ProblemError> {
    let mut drawn = problem.drawn(node)?;
    (drawn.solver.tolerance.iter_mut()).for_each(|tolerance| *tolerance *= SHARE);
    Ok(drawn)
}

/// Over problems that have one distribution, and so share their nodes.
pub(crate) struct Integral<'a> {
    pub(crate) problems: &'a [&'a Problem],
    pub(crate) known: &'a dyn Fn(&[f64]) -> Option<Row>,
}

impl Integral<'_> {
    /// The means over the parameters after those that have the `fixed` scores; or the nodes that are needed first.
    pub(crate) fn over(&self, fixed: &[f64]) -> Result<Row, Vec<Node>> {
        let first = self.problems[0];
        let Some(spread) = first.spreads().get(fixed.len()) else {
            return (self.known)(fixed).ok_or_else(|| vec![fixed.to_vec()]);
        };
        let (spread, tolerance): (&Spread, _) = (spread, first.solver.tolerance);
        let goal = tolerance.unwrap_or(ACCURACY);
        let with = |score: f64| [fixed, &[score]].concat();
        let cuts = spread.span().map(|end| self.cut(end, with));
        let [whole, nodes] = [
            (spread.span(), 0),
            ([cuts[0].0, cuts[1].0], COUNTS[COUNTS.len() - 1]),
        ]
        .map(|(span, count)| Nodes::new(span, |score| spread.density(score), count));
        let part = 1.0 - nodes.mass / whole.mass;
        let cut = (cuts.into_iter().filter(|_| part > 0.01 * goal))
            .filter_map(|(score, cause)| Some((score, cause?)))
            .min_by(|a, b| a.0.abs().total_cmp(&b.0.abs()))
            .map(|(score, cause)| Warning::Cut {
                parameter: spread.parameter().into(),
                value: (spread.value(score) / spread.value(1.0) * 1e6).round()
                    * 1e-6
                    * spread.value(1.0)
                    + 0.0,
                part,
                cause: cause.to_string().lines().next().unwrap_or_default().into(),
            });

        let mut rows: Vec<Row> = Vec::new();
        let mut means: Vec<Option<Result<Mean, Failure>>> =
            self.problems.iter().map(|_| None).collect();
        let is_done = |mean: &Option<Result<Mean, Failure>>| match mean {
            Some(Ok(mean)) => mean.meets(goal, SHARE),
            failed => failed.is_some(),
        };
        for count in COUNTS {
            let mut wanted = Vec::new();
            for &score in &nodes.places[rows.len()..count] {
                match self.over(&with(score)) {
                    Ok(row) => rows.push(row),
                    Err(needed) => wanted.extend(needed),
                }
            }
            if !wanted.is_empty() {
                return Err(wanted);
            }
            let open = means
                .par_iter_mut()
                .enumerate()
                .filter(|(_, mean)| !is_done(mean));
            open.for_each(|(problem, best)| {
                let answers = rows.iter().zip(&nodes.places).map(|(row, &score)| {
                    row[problem].as_ref().map_err(|(message, is_bad_input)| {
                        let (name, value) = (spread.parameter(), rounded(spread.value(score)));
                        (format!("with {name} = {value} from its distribution: {message}"), *is_bad_input)
                    })
                });
                let answers: Result<Vec<_>, _> = answers.collect();
                let next = answers.map(|answers| Mean::new(&nodes, &answers));
                if !matches!((&*best, &next), (Some(Ok(old)), Ok(new)) if old.estimate < new.estimate && !new.meets(goal, SHARE)) {
                    *best = Some(next);
                }
            });
            if means.iter().all(is_done) {
                break;
            }
        }
        let finished = |mean: Mean| {
            let falls_short =
                mean.estimate > goal && (tolerance.is_some() || !mean.meets(goal, SHARE));
            let mut answer = mean.answer;
            answer.warn(cut.clone());
            answer.warn(falls_short.then(|| Warning::RoughMean {
                parameter: spread.parameter().into(),
                estimate: mean.estimate,
                goal,
            }));
            answer.warn_of_estimates();
            answer
        };
        Ok(means
            .into_iter()
            .flatten()
            .map(|mean| mean.map(finished))
            .collect())
    }

    /// The score nearest to this `end` that still gives a problem, and why those beyond it do not.
    fn cut(&self, end: f64, with: impl Fn(f64) -> Node) -> (f64, Option<ProblemError>) {
        let ends = [self.problems[0], self.problems[self.problems.len() - 1]];
        let refusal = |score| {
            ends.iter()
                .find_map(|problem| problem.drawn(&with(score)).err())
        };
        let Some(cause) = refusal(end) else {
            return (end, None);
        };
        let (mut inside, mut outside) = (0.0, end);
        for _ in 0..26 {
            let middle = 0.5 * (inside + outside);
            match refusal(middle) {
                None => inside = middle,
                Some(_) => outside = middle,
            }
        }
        (inside, Some(cause))
    }
}
