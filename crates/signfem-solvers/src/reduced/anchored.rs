//! How a basis grows from a few factors: by each one's solution for the residuals of its neighbours.

use ndarray::{Array2, ArrayView2, Axis, concatenate};
use num_complex::Complex64;
use rayon::prelude::*;

use super::anchors::{Anchor, Anchors};
use super::approximation::Approximation;
use super::basis::ReducedBasis;
use super::residual::{Share, residuals};
use super::system::{System, load_columns};
use crate::blocks::{Block, noise};
use crate::context::{Context, Observer};
use crate::entry::as_real;
use crate::error::SolverError;

/// A change stands for the error only where the errors fall: by this factor in a step,
const FALL: f64 = 4.0;
/// or else it must be so far below its goal that many more like it would not matter.
const NEGLIGIBLE: f64 = 0.03;
/// A factor that has not served its neighbours in so many steps never will.
const MOST_STEPS: usize = 60;

/// What a factor costs.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Factoring {
    /// About the steps that take as long: solves with it, each with its vectors' part in the basis.
    pub steps: usize,
    /// How many fit in memory at once.
    pub most_factors: usize,
    /// The anchors to start from, spread evenly. A good guess of those that will be needed saves steps and vectors.
    pub first: usize,
}

impl Factoring {
    /// With these figures, which count as one at least, and two anchors to start from if those fit.
    pub fn new(steps: usize, most_factors: usize) -> Self {
        Self {
            steps: steps.max(1),
            most_factors: most_factors.max(1),
            first: most_factors.clamp(1, 2),
        }
    }
}

/// The growth of one [`ReducedBasis`] for a list of parameters, its *points*, from factors `F` at a few *anchors*.
///
/// Each point belongs to the nearest anchor. In a step, every anchor whose neighbours are not yet served solves
/// for a random sum of their residuals. Its first steps span the solution there and the derivatives along the
/// path of the coefficients, which need not be smooth. What a step changes at a point is the error of the earlier
/// solution, and so a safe measure of the later one's. Where the errors fall so slowly that a new factor is
/// cheaper, the worst point becomes an anchor.
pub struct Anchored<F> {
    approximations: Vec<Approximation>,
    /// Each point's error over what will do.
    excesses: Vec<f64>,
    anchors: Anchors<F>,
    factoring: Factoring,
    factorisations: usize,
    steps: usize,
}

impl<F: Fn(ArrayView2<'_, Complex64>) -> Array2<Complex64> + Send + Sync> Anchored<F> {
    /// For so many `points` on this basis, which may hold vectors already.
    pub fn new<S: System>(basis: &ReducedBasis<S>, points: usize, factoring: Factoring) -> Self {
        Self {
            approximations: vec![Approximation::unsolved(basis); points],
            excesses: vec![f64::INFINITY; points],
            anchors: Anchors::new(points),
            factoring,
            factorisations: 0,
            steps: 0,
        }
    }

    /// Each point's solution, on the basis as it was when that point was served.
    pub fn approximations(&self) -> &[Approximation] {
        &self.approximations
    }

    /// A point's error over what will do. It is the largest among its neighbours, since its own may be small by chance.
    pub fn excess(&self, point: usize) -> f64 {
        (self.anchors.all.get(self.anchors.nearest[point].0))
            .map_or(f64::INFINITY, |anchor| anchor.excesses[1])
    }

    /// The factors that have been made.
    pub fn factorisations(&self) -> usize {
        self.factorisations
    }

    /// Grows the basis until no point's `excess` is above one. It also returns when the basis is full or the
    /// errors stop falling: ask [`Self::excess`]. A further call, perhaps with another `excess`, goes on from there.
    ///
    /// `factorise` returns what solves the system at a parameter, or one like it, for a block of loads; a few digits
    /// will do. `excess` gives a point's error over what will do, in units that are quadratic in the change.
    ///
    /// # Panics
    /// If there is not one parameter for each point.
    pub fn grow<S: System>(
        &mut self,
        basis: &mut ReducedBasis<S>,
        parameters: &[S::Parameter],
        factorise: impl Fn(&S, &S::Parameter) -> Result<F, SolverError> + Sync,
        excess: impl Fn(&ReducedBasis<S>, usize, &Approximation) -> f64 + Sync,
        context: Context<'_>,
    ) -> Result<(), SolverError> {
        let count = self.approximations.len();
        assert_eq!(parameters.len(), count, "one parameter for each point");
        let judge = |basis: &_, point: usize, found: &Approximation| match found.error {
            error if error <= found.rounding() => 0.0,
            error if error.is_finite() => excess(basis, point, found).min(f64::INFINITY),
            _ => f64::INFINITY,
        };
        if self.steps == 0 && count > 0 {
            let first = self.factoring.first.clamp(1, count);
            self.anchors.spread(basis.system(), parameters, first);
        }
        (self
            .excesses
            .par_iter_mut()
            .zip(&self.approximations)
            .enumerate())
        .for_each(|(point, (excess, found))| *excess = judge(basis, point, found));
        for index in 0..self.anchors.all.len() {
            self.anchors.all[index].excesses = [f64::INFINITY, self.worst(index).1];
        }
        loop {
            let anchors = &self.anchors;
            let served =
                (anchors.nearest.iter()).filter(|nearest| !is_open(&anchors.all[nearest.0]));
            context.progress(served.count(), Some(count));
            let open = (0..anchors.all.len()).filter(|&anchor| is_open(&anchors.all[anchor]));
            let active = (self.anchors).make_room(open.collect(), self.factoring.most_factors);
            if active.is_empty() || basis.is_full() {
                return Ok(());
            }
            self.step(basis, parameters, &active, &factorise)?;
            let points = (self.approximations.par_iter_mut().zip(&mut self.excesses)).enumerate();
            points
                .filter(|(point, _)| active.contains(&self.anchors.nearest[*point].0))
                .for_each(|(point, (found, excess))| {
                    found.update(basis, &parameters[point]);
                    *excess = judge(basis, point, found);
                });
            let slow = Vec::from_iter(active.iter().filter_map(|&anchor| self.review(anchor)));
            (slow.into_iter())
                .for_each(|point| self.anchors.add(basis.system(), parameters, point));
        }
    }

    /// An anchor's worst neighbour, with its excess.
    fn worst(&self, anchor: usize) -> (usize, f64) {
        (self.anchors.neighbours(anchor))
            .map(|point| (point, self.excesses[point]))
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .expect("an anchor is its own neighbour")
    }

    /// Notes what a step did for an anchor. Returns its worst neighbour, if that is worth a factor of its own.
    fn review(&mut self, index: usize) -> Option<usize> {
        let ((point, excess), anchor) = (self.worst(index), &mut self.anchors.all[index]);
        anchor.steps += 1;
        anchor.excesses = [anchor.excesses[1], excess];
        let fall = (anchor.excesses[0] / excess).ln();
        let is_slow = excess.ln() > self.factoring.steps as f64 * fall;
        (is_open(anchor) && anchor.steps > self.factoring.steps && is_slow).then_some(point)
    }

    /// Takes in what each of the `active` anchors makes of its neighbours' residuals.
    fn step<S: System>(
        &mut self,
        basis: &mut ReducedBasis<S>,
        parameters: &[S::Parameter],
        active: &[usize],
        factorise: &(impl Fn(&S, &S::Parameter) -> Result<F, SolverError> + Sync),
    ) -> Result<(), SolverError> {
        self.steps += 1;
        let share = |point: usize| {
            let found = &self.approximations[point];
            let size = if found.energy > 0.0 {
                found.energy
            } else {
                1.0
            };
            let angle = std::f64::consts::PI * noise(point as u32, self.steps);
            Share {
                parameter: &parameters[point],
                coordinates: &found.coordinates,
                weight: Complex64::from_polar(size.sqrt().recip(), angle),
            }
        };
        let shares = |&index: &usize| match &self.anchors.all[index] {
            anchor if anchor.steps == 0 => vec![share(anchor.point)],
            _ => self.anchors.neighbours(index).map(share).collect(),
        };
        let residuals = residuals(basis, &Vec::from_iter(active.iter().map(shares)));
        let (system, loads) = (basis.system(), load_columns(basis.system()));
        let anchors = (self.anchors.all.iter_mut().enumerate()).filter_map(|(index, anchor)| {
            Some((active.iter().position(|&other| other == index)?, anchor))
        });
        let anchors = Vec::from_iter(anchors);
        self.factorisations += anchors
            .iter()
            .filter(|pair| pair.1.factor.is_none())
            .count();
        let solve = |(place, anchor): (usize, &mut Anchor<F>)| {
            let factor = match &anchor.factor {
                Some(factor) => factor,
                None => anchor
                    .factor
                    .insert(factorise(system, &parameters[anchor.point])?),
            };
            Ok(factor(residuals.slice(ndarray::s![
                ..,
                loads * place..loads * (place + 1)
            ])))
        };
        let solved: Vec<Block> = (anchors.into_par_iter().with_max_len(1).map(solve))
            .collect::<Result<_, SolverError>>()?;
        let views = Vec::from_iter(solved.iter().map(Block::view));
        let block = concatenate(Axis(1), &views).expect("blocks on all unknowns");
        basis.extend_by_groups(as_real(block.view()), 2)?;
        Ok(())
    }
}

/// Whether its neighbours need a further step. The first is for the anchor alone, and says nothing of them.
fn is_open<F>(anchor: &Anchor<F>) -> bool {
    let [before, excess] = anchor.excesses;
    let is_served = excess <= NEGLIGIBLE || (excess <= 1.0 && FALL * excess <= before);
    anchor.steps < 2 || (!is_served && anchor.steps < MOST_STEPS)
}
