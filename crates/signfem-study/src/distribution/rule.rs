//! Quadrature rules for an output that resonates as a parameter changes.
//!
//! A resonance is a pair of poles near the real axis, and polynomials need many nodes to follow it. So the outputs
//! are interpolated by polynomials over one denominator, which is found from the outputs themselves. Given that, the
//! integral is linear in them: a rule, which keeps every sum among the outputs.

use std::ops::Range;

/// Of so few nodes the last lie in the tails, so a rule is checked by leaving out each in turn. Of more, they lie
/// everywhere.
const FEW: usize = 16;
/// The steps of Simpson's rule over the whole span, which integrates the interpolants.
const STEPS: usize = 600;
/// The most resonances that a denominator holds.
const MOST_PAIRS: usize = 3;
/// No node lies nearer to an end than this part of the span: a shape may degenerate there.
const CLEAR: f64 = 0.01;

/// A density on a span, with its nodes.
pub(super) struct Nodes {
    /// The ends of the span.
    span: [f64; 2],
    /// Each place with its mass, and those sum to one.
    grid: Vec<[f64; 2]>,
    pub(super) places: Vec<f64>,
    /// The density's integral.
    pub(super) mass: f64,
}

/// The weights of the nodes, and those of the rules that leave some out.
pub(super) struct Rule(pub(super) Vec<Vec<f64>>);

impl Rule {
    /// What the rules make of some `values`: the mean, and its error.
    pub(super) fn mean(&self, values: &[f64]) -> [f64; 2] {
        let mean = dot(&self.0[0], values);
        let changes = self.0[1..]
            .iter()
            .map(|weights| (dot(weights, values) - mean).abs());
        [mean, changes.sum()]
    }
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

impl Nodes {
    /// Leja's weighted points: each lies where the interpolant of those before it may be worst. So a longer list
    /// starts with the shorter one.
    pub(super) fn new(span: [f64; 2], density: impl Fn(f64) -> f64, count: usize) -> Self {
        let place = |step: usize| span[0] + (span[1] - span[0]) * step as f64 / STEPS as f64;
        let simpson = |step: usize| match step {
            0 | STEPS => 1.0,
            _ => 2.0 + 2.0 * (step % 2) as f64,
        };
        let mut grid = Vec::from_iter(
            (0..=STEPS).map(|step| [place(step), simpson(step) * density(place(step))]),
        );
        let total: f64 = grid.iter().map(|point| point[1]).sum();
        grid.iter_mut().for_each(|point| point[1] /= total);

        // Between the grid's places, so that no distance to one is zero.
        let clear = (CLEAR * STEPS as f64) as usize;
        let candidates = (clear..STEPS - clear).map(|step| 0.5 * (place(step) + place(step + 1)));
        let mut scores = Vec::from_iter(candidates.map(|at| [at, density(at).ln()]));
        let nearest = scores.iter().map(|score| score[0]);
        let mut next = nearest.min_by(|a, b| a.abs().total_cmp(&b.abs()));
        let mut places = Vec::new();
        while let Some(node) = next.filter(|_| places.len() < count) {
            places.push(node);
            (scores.iter_mut()).for_each(|[at, score]| *score += (*at - node).abs().ln());
            next = (scores.iter().max_by(|a, b| a[1].total_cmp(&b[1]))).map(|best| best[0]);
        }
        let mass = total * (span[1] - span[0]) / (3 * STEPS) as f64;
        Self {
            span,
            grid,
            places,
            mass,
        }
    }

    /// For each of the first nodes, the part of the particles that are nearest to it.
    pub(super) fn shares(&self, count: usize) -> Vec<f64> {
        let mut shares = vec![0.0; count];
        for &[at, mass] in &self.grid {
            let distance = |node: usize| (self.places[node] - at).abs();
            let nearest = (0..count).min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
            shares[nearest.unwrap_or(0)] += mass;
        }
        shares
    }

    /// The one that is surest of the `series`. Each has a value over its size for the first nodes, whose errors
    /// are the `noise`.
    pub(super) fn rule(&self, series: &[Vec<f64>], noise: &[f64]) -> Rule {
        let count = noise.len();
        let rule = |pairs: usize| {
            let places = &self.places[..count];
            let without = |gap: Range<usize>| {
                let others = |all: &[f64]| [&all[..gap.start], &all[gap.end..]].concat();
                let series = Vec::from_iter(series.iter().map(|values| others(values)));
                let of = |pairs| self.weights(&others(places), pairs, &series);
                let mut weights = (0..=pairs).rev().find_map(of)?;
                weights.splice(gap.start..gap.start, gap.map(|_| 0.0));
                Some(weights)
            };
            let gaps: Vec<_> = match count {
                ..=FEW => (0..count).map(|node| node..node + 1).collect(),
                _ => (1..=4)
                    .map(|step| count - step * count / 14..count)
                    .collect(),
            };
            let all = std::iter::once(self.weights(places, pairs, series));
            all.chain(gaps.into_iter().map(without))
                .collect::<Option<_>>()
                .map(Rule)
        };
        let doubt = |rule: &Rule| {
            let passed_on = rule.0[0]
                .iter()
                .zip(noise)
                .map(|(weight, error)| weight.abs() * error);
            (series.iter()).fold(0.0, |worst, y| rule.mean(y)[1].max(worst))
                + passed_on.sum::<f64>()
        };
        // The numerator keeps at least the denominator's degree.
        let most = MOST_PAIRS.min((count - 3) / 4);
        (0..=most)
            .filter_map(rule)
            .min_by(|a, b| doubt(a).total_cmp(&doubt(b)))
            .expect("a polynomial has no pole")
    }

    /// `None` if the denominator has a zero that the grid does not resolve.
    fn weights(&self, places: &[f64], pairs: usize, series: &[Vec<f64>]) -> Option<Vec<f64>> {
        let (count, width) = (places.len(), (self.span[1] - self.span[0]) / 4.0);
        let product = |at: f64| -> f64 {
            let others = places.iter().filter(|&&node| node != at);
            others.map(|node| (at - node) / width).product()
        };
        let barycentric = Vec::from_iter(places.iter().map(|&node| product(node).recip()));
        let coefficients = denominator(places, &barycentric, 2 * pairs, series);
        let below = |at: f64| (coefficients.iter().rev()).fold(0.0, |sum, next| sum * at + next);
        let (mut weights, mut last) = (vec![0.0; count], below(self.grid[0][0]));
        for &[at, mass] in &self.grid {
            let here = below(at);
            if !(0.6..1.67).contains(&(here / last)) {
                return None;
            }
            last = here;
            let common = mass * product(at) * width / here;
            (weights.iter_mut().zip(places))
                .for_each(|(weight, node)| *weight += common / (at - node));
        }
        for ((weight, factor), &node) in weights.iter_mut().zip(barycentric).zip(places) {
            *weight *= factor * below(node);
        }
        Some(weights)
    }
}

/// The coefficients of the q with q(0) = 1 for which q·y has the least divided differences of the highest orders,
/// and so is nearest to a polynomial of a lower degree.
fn denominator(
    places: &[f64],
    barycentric: &[f64],
    degree: usize,
    series: &[Vec<f64>],
) -> Vec<f64> {
    let mut columns = vec![Vec::new(); degree + 1];
    for (values, power) in series
        .iter()
        .flat_map(|y| (0..degree).map(move |power| (y, power)))
    {
        let terms = |power: usize| {
            (places.iter().zip(barycentric))
                .map(move |(node, factor)| factor * node.powi(power as i32))
        };
        let size: f64 = terms(power).map(f64::abs).sum();
        for (extra, column) in columns.iter_mut().enumerate() {
            let difference: f64 = terms(power + extra).zip(values).map(|(a, b)| a * b).sum();
            column.push(difference / size);
        }
    }
    // Gram and Schmidt, from the last column on. Each carries the combination that it has become.
    let height = columns[0].len();
    for (place, column) in columns.iter_mut().enumerate() {
        column.extend((0..=degree).map(|row| f64::from(row == place)));
    }
    while let Some(last) = columns.pop() {
        if columns.is_empty() {
            return last[height..].to_vec();
        }
        let square = dot(&last[..height], &last[..height]);
        for column in &mut columns {
            let share = dot(&last[..height], column) / square;
            (column.iter_mut().zip(&last)).for_each(|(entry, by)| *entry -= share * by);
        }
    }
    Vec::new()
}
