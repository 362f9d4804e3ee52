//! Corner elements at the many points of a sweep, from their eigenproblems at a few.
//!
//! A block is homogeneous in the factors on `ε`, and analytic in their ratio but for the critical interval. So it is
//! a rational combination of the blocks at some of the points, the *samples*, and the field inside is the same
//! combination of theirs. Each new sample is the point where two fits disagree most. If a second ratio varies apart
//! from the first, no fit holds, and every point that is served is a sample.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::{Context, Observer};

use super::element::CornerElement;
use super::place::{Place, places};
use super::rational::{Barycentric, Triangle, length};
use super::sketch::{fields, leading_modes};

/// Each one is two terms of a system. Silver across a square's whole interval takes about 30 for six digits.
const MOST_SAMPLES: usize = 56;
/// One in so many samples is no support of a fit, but tests it. Two fits differ in which.
const PERIOD: usize = 5;
const TESTS: [usize; 2] = [4, 2];
/// The first samples are spread evenly.
const FEWEST_SAMPLES: usize = PERIOD + 1;
/// Two fits to the same samples share much of their error, so a rival lacks so many of the last.
const LAG: usize = 2;
/// The weight of a block's other entries, which only the mesh's roughness feels.
const ROUGH: f64 = 0.05;
/// A block is stationary, and shows only the square of the field's error. That error may be the root of the tolerance
/// over this: a rival fit overstates it, so it then adds little to a residual.
const FIELDS: f64 = 1.0;

pub(crate) struct Interpolant {
    /// For each sample, its elements.
    pub(crate) samples: Vec<Vec<Arc<CornerElement>>>,
    /// For each point; `None` if it is not served.
    pub(crate) blends: Vec<Option<Blend>>,
    /// The points whose eigenproblems failed.
    pub(crate) failures: Vec<usize>,
}

/// The samples' weights at one point.
#[derive(Clone)]
pub(crate) struct Weights {
    /// Of their blocks.
    pub(crate) blocks: Vec<Complex64>,
    /// Of whatever is linear in the field inside, for a given trace. They sum to one.
    pub(crate) fields: Vec<Complex64>,
}

#[derive(Clone)]
pub(crate) struct Blend {
    pub(crate) weights: Weights,
    /// Those of a coarser fit. What they change stands for the error.
    pub(crate) rival: Weights,
    /// The relative error with which the weights of the blocks give back the factors.
    pub(crate) slack: f64,
    pub(crate) nearest: usize,
    /// Coordinates that are linear in the weights of the fields, and in which points are as near as those fields are alike.
    pub(crate) signature: Vec<Complex64>,
}

impl Interpolant {
    /// For the elements of a problem, and `points` that each give a factor on every region's `ε`. The `tolerance` is
    /// on the error of a patch's energy, relative to that energy.
    pub(crate) fn new(
        corners: &[Arc<CornerElement>],
        points: &[Vec<Complex64>],
        tolerance: f64,
        context: Context<'_>,
    ) -> Self {
        let mut sampling = Sampling {
            places: places(corners, points),
            chosen: Vec::new(),
            sketches: Triangle::default(),
            of_fields: FIELDS * tolerance.sqrt(),
            fields: Triangle::default(),
            fits: Vec::new(),
        };
        let (mut samples, mut failures) = (Vec::<Vec<Arc<CornerElement>>>::new(), Vec::new());
        let mut open = Vec::from_iter(0..points.len());
        while let Some(point) = sampling
            .next(&open, tolerance)
            .filter(|_| samples.len() < MOST_SAMPLES)
        {
            context.progress(samples.len(), None);
            open.retain(|&other| {
                other != point && !sampling.places[other].is_like(&sampling.places[point])
            });
            let elements = corners
                .par_iter()
                .map(|corner| corner.scaled(&points[point]).map(Arc::new));
            match elements.collect() {
                Ok(elements) => {
                    samples.push(elements);
                    sampling.add(point, &samples[0], &samples[samples.len() - 1]);
                }
                Err(_) => failures.push(point),
            }
        }
        let blend = |point: usize| {
            sampling
                .blend(point, tolerance)
                .filter(|_| !failures.contains(&point))
        };
        Self {
            blends: (0..points.len()).into_par_iter().map(blend).collect(),
            samples,
            failures,
        }
    }
}

struct Sampling {
    places: Vec<Place>,
    /// The point of each sample.
    chosen: Vec<usize>,
    /// Of their blocks, and of the fields inside with the weight `of_fields`.
    sketches: Triangle,
    of_fields: f64,
    /// Of those fields alone, down to the corner.
    fields: Triangle,
    /// Two for each number of samples from the fewest on.
    fits: Vec<[Barycentric; 2]>,
}

impl Sampling {
    /// Takes in the `elements` of a point. The `first` sample's give the modes to measure on.
    fn add(&mut self, point: usize, first: &[Arc<CornerElement>], elements: &[Arc<CornerElement>]) {
        let (place, share) = (&self.places[point], (elements.len() as f64).sqrt().recip());
        let (mut sketch, mut inside) = (place.media.clone(), vec![Complex64::ONE]);
        for (first, element) in first.iter().zip(elements) {
            let (block, modes) = (
                &element.fan.stiffness * (share / place.scale),
                leading_modes(first),
            );
            sketch.extend(modes.dot(&block).dot(&modes.t()));
            sketch.extend(block.iter().map(|entry| entry * ROUGH));
            let [shallow, deep] = fields(element, &modes);
            sketch.extend(shallow.iter().map(|entry| entry * (share * self.of_fields)));
            inside.extend(shallow.into_iter().chain(deep));
        }
        self.sketches.push(sketch);
        self.fields.push(inside);
        self.chosen.push(point);
        if self.chosen.len() >= FEWEST_SAMPLES {
            let variables =
                Vec::from_iter(self.chosen.iter().map(|&point| self.places[point].variable));
            let fit = |test: usize| {
                Barycentric::fit(&variables, &self.sketches, |sample| sample % PERIOD == test)
            };
            self.fits.push(TESTS.map(fit));
        }
    }

    /// The `open` point to sample next; `None` if the fit serves them all.
    fn next(&self, open: &[usize], tolerance: f64) -> Option<usize> {
        if let Some([best, rival]) = self.best_and_rival()
            && open
                .iter()
                .all(|&point| self.doubt(point, [best, rival]) <= tolerance)
        {
            return None;
        }
        let urgency = |point: usize| match self.fits.last() {
            Some([best, twin]) => self.doubt(point, [best, twin]),
            None => self.nearest(point).map_or(0.0, |nearest| nearest.1),
        };
        let urgencies = open.iter().map(|&point| (urgency(point), point));
        Some(urgencies.max_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }

    fn best_and_rival(&self) -> Option<[&Barycentric; 2]> {
        Some([&self.fits.last()?[0], &self.fits.iter().nth_back(LAG)?[1]])
    }

    /// The sample that is nearest to a point, and its distance.
    fn nearest(&self, point: usize) -> Option<(usize, f64)> {
        let distance =
            |&other: &usize| (self.places[other].variable - self.places[point].variable).norm_sqr();
        (self.chosen.iter().map(distance).enumerate()).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// How far two fits are apart at a point, and the first from its factors.
    fn doubt(&self, point: usize, fits: [&Barycentric; 2]) -> f64 {
        let [first, mut second] =
            fits.map(|fit| fit.at(self.places[point].variable, self.chosen.len()));
        (second.iter_mut().zip(&first)).for_each(|(weight, other)| *weight -= other);
        // What is not a number counts as infinite.
        (length(&self.sketches.combine(&second)) + self.slack(point, &first)).min(f64::INFINITY)
    }

    fn slack(&self, point: usize, weights: &[Complex64]) -> f64 {
        let miss = |(medium, own): (usize, &Complex64)| {
            let terms = (self.chosen.iter().zip(weights))
                .map(|(&sample, weight)| weight * self.places[sample].media[medium]);
            (terms.sum::<Complex64>() - own).norm_sqr() / own.norm_sqr()
        };
        self.places[point]
            .media
            .iter()
            .enumerate()
            .map(miss)
            .fold(0.0, f64::max)
            .sqrt()
    }

    fn blend(&self, point: usize, tolerance: f64) -> Option<Blend> {
        let (place, count) = (&self.places[point], self.chosen.len());
        let own = self
            .chosen
            .iter()
            .position(|&sample| sample == point || place.is_like(&self.places[sample]));
        let fields = match own {
            Some(own) => [(); 2]
                .map(|()| Vec::from_iter((0..count).map(|sample| f64::from(sample == own).into()))),
            None => (self.best_and_rival())
                .filter(|&fits| self.doubt(point, fits) <= tolerance)?
                .map(|fit| fit.at(place.variable, count)),
        };
        let [weights, rival] = fields.map(|fields: Vec<Complex64>| Weights {
            blocks: (fields.iter().zip(&self.chosen))
                .map(|(weight, &sample)| weight * place.scale / self.places[sample].scale)
                .collect(),
            fields,
        });
        let signature = self.fields.combine(&weights.fields);
        Some(Blend {
            slack: self.slack(point, &weights.fields),
            nearest: own.or(self.nearest(point).map(|nearest| nearest.0))?,
            weights,
            rival,
            signature,
        })
    }
}
