//! A wave's equations as a reduced basis takes them: each region's layers, the corner elements' samples, and the circle's interpolated terms.

use std::collections::BTreeSet;

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Assembler, Integration, stiffness};
use signfem_solvers::dense::product;
use signfem_solvers::reduced::{Interpolation, LowRank, System, Term};
use signfem_space::{Numbering, Role, Scalar};
use sprs::CsMat;

use super::corners::{Corners, is_patched};
use super::layers::Layer;
use super::members::Member;
use crate::corner::Weights;
use crate::discrete::Radiation;
use crate::discrete::blocks::{Block, complex};
use crate::problem::Problem;
use crate::solution::Probe;

/// Of the circle's terms, over that of the outputs. Their length is hundreds of times the far field's, and a resonance
/// multiplies their error again. A thin wire scatters like `(kR)²`, and needs that much more.
const ACCURACY: f64 = 1e-5;

/// Every node is an unknown, and the parameter is a member's index.
pub(super) struct WaveSystem<'a, T> {
    pub(super) members: &'a [Member<T>],
    pub(super) layers: &'a [Layer],
    unknowns: usize,
    /// Region by region, one for each layer. Those of the corner elements follow.
    matrices: Vec<Term<CsMat<f64>>>,
    of_regions: usize,
    patched_regions: BTreeSet<usize>,
    /// A row for each member.
    coefficients: Array2<Complex64>,
    circle: LowRank,
    loads: Vec<Term<Block>>,
    /// The value and the two slopes at each probe; in a corner element, those of each sample.
    probes: Vec<Term<Block>>,
    impedances: Interpolation,
    drives: Interpolation,
}

impl<'a, T: Scalar> WaveSystem<'a, T> {
    /// For one member at least, and outputs of this relative `accuracy`.
    pub(super) fn new(
        problem: &Problem<'_, T>,
        (members, corners): (&'a [Member<T>], Option<&Corners<'_, T>>),
        layers: &'a [Layer],
        probes: &[Probe],
        accuracy: f64,
    ) -> Self {
        let circle = &members[0].radiation.circle;
        let phase = (members.iter()).fold(1.0, |least: f64, member| {
            least.min(member.radiation.wavenumber * circle.radius)
        });
        let interpolated = |terms: fn(&Radiation) -> &Array1<Complex64>| {
            let shape = (circle.fourier.nrows(), members.len());
            let samples = Block::from_shape_fn(shape, |(term, member)| {
                terms(&members[member].radiation)[term]
            });
            Interpolation::of_samples(samples.view(), ACCURACY * accuracy * phase * phase)
        };
        let (mut matrices, (impedances, drives)) = rayon::join(
            || matrices(problem, layers, is_patched(corners)),
            || {
                (
                    interpolated(|wave| &wave.impedances),
                    interpolated(|wave| &wave.loads),
                )
            },
        );
        let of_regions = matrices.len();
        matrices.extend(corners.into_iter().flat_map(Corners::terms));
        let nodes = Vec::from_iter(circle.nodes.iter().map(|&node| node as usize));
        let loads = product(circle.fourier.t(), drives.vectors.view());
        let fourier = Term::new(
            nodes.clone(),
            circle.fourier.t().as_standard_layout().into_owned(),
        );
        let reader = |probe: &Probe| {
            if let Some(inside) = corners.and_then(|corners| corners.reader(probe)) {
                return inside;
            }
            let weights = &probe.weights;
            let values = Block::from_shape_fn((weights.len(), 3), |(row, part)| {
                weights[row].1[part].into()
            });
            Term::new(weights.iter().map(|pair| pair.0 as usize).collect(), values)
        };
        let coefficient = |(member, term): (usize, usize)| {
            if let Some((term, blend)) = term
                .checked_sub(of_regions)
                .zip(members[member].blend.as_ref())
            {
                return of_corners(&blend.weights, term);
            }
            let (region, layer) = (term / layers.len(), &layers[term % layers.len()]);
            layer.phases[region]
                * members[member].factors[usize::from(layer.is_reaction)][region].into()
        };
        Self {
            unknowns: problem.space.node_count(),
            coefficients: Array2::from_shape_fn((members.len(), matrices.len()), coefficient),
            circle: LowRank::new(fourier, impedances.vectors.clone()),
            loads: (loads.axis_chunks_iter(Axis(1), 1))
                .map(|load| Term::new(nodes.clone(), complex(&load.to_owned())))
                .collect(),
            probes: probes.iter().map(reader).collect(),
            members,
            layers,
            matrices,
            of_regions,
            patched_regions: (corners.iter().flat_map(|all| &all.discrete.corners))
                .flat_map(|corner| corner.sectors.iter().map(|sector| sector.region))
                .collect(),
            impedances,
            drives,
        }
    }

    /// A member's coefficients on a region's layers, each with its term.
    pub(super) fn terms_of(
        &self,
        member: usize,
        region: usize,
    ) -> impl Iterator<Item = (usize, Complex64)> + Clone {
        let terms = region * self.layers.len()..(region + 1) * self.layers.len();
        terms.map(move |term| (term, self.coefficients[[member, term]]))
    }

    /// The terms of the corner elements' samples, with a member's coefficients: its own, or its rival fit's.
    pub(super) fn corner_terms(
        &self,
        member: usize,
        is_rival: bool,
    ) -> impl Iterator<Item = (usize, Complex64)> {
        let first = self.of_regions;
        self.members[member].blend.iter().flat_map(move |blend| {
            let weights = if is_rival {
                &blend.rival
            } else {
                &blend.weights
            };
            (0..2 * weights.blocks.len()).map(move |term| (first + term, of_corners(weights, term)))
        })
    }

    /// Its own, unless the patches have no loss: their imaginary parts are then only the interpolation's error.
    pub(super) fn lossy_corner_terms(
        &self,
        member: usize,
    ) -> impl Iterator<Item = (usize, Complex64)> {
        let is_lossy = |&region: &usize| {
            let mut terms = self.terms_of(member, region).zip(self.layers);
            terms.any(|((_, coefficient), layer)| !layer.is_reaction && is_lossy(coefficient))
        };
        let has_loss = self.patched_regions.iter().any(is_lossy);
        self.corner_terms(member, false).filter(move |_| has_loss)
    }

    /// A bound on what the interpolation takes from the form, for a solution whose Fourier terms have this `length`.
    pub(super) fn interpolation_error(&self, member: usize, length: f64) -> f64 {
        (self.impedances.errors[member] * length + 2.0 * self.drives.errors[member]) * length
    }
}

/// Whether a coefficient has an imaginary part beyond what its phases' rounding leaves.
pub(super) fn is_lossy(coefficient: Complex64) -> bool {
    coefficient.im.abs() > 4.0 * f64::EPSILON * coefficient.re.abs()
}

/// The coefficient of one of the [corner elements' terms](Corners::terms).
fn of_corners(weights: &Weights, term: usize) -> Complex64 {
    let unit = [Complex64::ONE, Complex64::I][term % 2];
    (weights.blocks.get(term / 2)).map_or(Complex64::ONE, |weight| weight * unit)
}

fn matrices<T: Scalar>(
    problem: &Problem<'_, T>,
    layers: &[Layer],
    is_patched: &[bool],
) -> Vec<Term<CsMat<f64>>> {
    let of_region = |region: usize| {
        let numbering = Numbering::new(problem.space, |other| other == region, |_| Role::Free)
            .on_cells(|cell| is_patched.get(cell) != Some(&true));
        let assembler = Assembler::new(&numbering);
        let term = |layer: &Layer| {
            let matrix = match layer.is_reaction {
                true => {
                    let reaction = &layer.reactions[region];
                    let varies =
                        (layer.reactions.iter()).map(|field| field.as_constant().is_none());
                    let rule = Integration::new(problem.space, 2 * problem.space.degree())
                        .raised_in(varies);
                    assembler.matrix(&rule, |sample, local| {
                        sample.add_mass(|q| reaction.at(sample.point(q)), local)
                    })
                }
                false => stiffness(&assembler, &layer.coefficients),
            };
            Term::new(
                numbering
                    .nodes()
                    .iter()
                    .map(|&node| node as usize)
                    .collect(),
                matrix,
            )
        };
        Vec::from_iter(layers.iter().map(term))
    };
    (0..problem.media.len())
        .into_par_iter()
        .flat_map_iter(of_region)
        .collect()
}

impl<T: Scalar> System for WaveSystem<'_, T> {
    type Parameter = usize;

    fn unknowns(&self) -> usize {
        self.unknowns
    }

    fn matrices(&self) -> &[Term<CsMat<f64>>] {
        &self.matrices
    }

    fn low_rank(&self) -> Option<&LowRank> {
        Some(&self.circle)
    }

    fn loads(&self) -> &[Term<Block>] {
        &self.loads
    }

    fn functionals(&self) -> &[Term<Block>] {
        &self.probes
    }

    fn matrix_coefficient(&self, term: usize, &member: &usize) -> Complex64 {
        match term.checked_sub(self.matrices.len()) {
            Some(term) => self.impedances.coefficients[[term, member]],
            None => self.coefficients[[member, term]],
        }
    }

    fn load_coefficient(&self, term: usize, &member: &usize) -> Complex64 {
        self.drives.coefficients[[term, member]]
    }

    fn energy_coefficient(&self, term: usize, &member: &usize) -> f64 {
        match term < self.of_regions && self.layers[term % self.layers.len()].is_energy {
            true => self.coefficients[[member, term]].norm_sqr().sqrt(),
            false => 0.0,
        }
    }
}
