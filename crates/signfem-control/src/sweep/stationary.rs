//! Galerkin's form at the points' solutions, which the stationary outputs are made of.

use num_complex::Complex64;
use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::blocks::{Block, complex};
use crate::reduction::Projection;

pub(super) struct Stationary<'a, T> {
    projection: &'a Projection<'a, T>,
    scalings: &'a [Scaling<T>],
    solutions: &'a [Block],
    /// The coordinates of the applied potential, which the basis holds; zero if there is none.
    applied: Block,
    /// Each point's `b − K u`.
    defects: Vec<Block>,
    /// With corner elements: the scales for their rival weights, and the same with those.
    rivals: Vec<(Vec<Complex64>, Block)>,
}

impl<'a, T: Scalar> Stationary<'a, T> {
    pub(super) fn new(
        projection: &'a Projection<'a, T>,
        scalings: &'a [Scaling<T>],
        solutions: &'a [Block],
    ) -> Self {
        let affine = projection.affine;
        let applied = projection
            .energy()
            .apply(&affine.discrete.applied_potential(&affine.numbering));
        let rival =
            |scaling: &Scaling<T>| Some(scaling.scales_with(&scaling.blend.as_ref()?.rival));
        let rivals = Vec::from_iter(scalings.iter().filter_map(rival));
        let own = scalings
            .iter()
            .map(|scaling| &scaling.scales[..])
            .zip(solutions);
        let defects = projection.defects(&Vec::from_iter(own));
        let others = projection.defects(&Vec::from_iter(
            rivals.iter().map(Vec::as_slice).zip(solutions),
        ));
        Self {
            applied: complex(&projection.basis.project(None, &applied)),
            projection,
            scalings,
            solutions,
            defects,
            rivals: rivals.into_iter().zip(others).collect(),
        }
    }

    /// What a point's solution leaves of Galerkin's equations, times its scattered potential. As in a single solve,
    /// it makes an output stationary.
    pub(super) fn reaction(&self, point: usize) -> T {
        T::from_complex(((&self.applied - &self.solutions[point]) * &self.defects[point]).sum())
    }

    /// A lattice's `∫ ∇uᵢ·ε∇uⱼ`.
    pub(super) fn lattice(&self, point: usize) -> [[T; 3]; 3] {
        let forms = self.forms(point, &self.scalings[point].scales, &self.defects[point]);
        let entry = |i: usize, j: usize| {
            forms
                .get([i, j])
                .map_or(T::zero(), |&form| T::from_complex(form))
        };
        [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j)))
    }

    /// What the rival weights add to a point's `b − K u`.
    pub(super) fn shift(&self, point: usize) -> Block {
        &self.rivals[point].1 - &self.defects[point]
    }

    /// And the size of what they add to its stationary output, for each load.
    pub(super) fn changes(&self, point: usize) -> Vec<f64> {
        let (scales, defect) = &self.rivals[point];
        let change = self.forms(point, scales, defect)
            - self.forms(point, &self.scalings[point].scales, &self.defects[point]);
        let scattered = self.applied.t().dot(&self.shift(point));
        (change.diag().iter().zip(&scattered))
            .map(|(change, applied)| (change + applied).norm())
            .collect()
    }

    /// `uᵢ·K uⱼ`, less the sources times both, with these `scales`.
    fn forms(&self, point: usize, scales: &[Complex64], defect: &Block) -> Block {
        let (solution, load) = (&self.solutions[point], self.projection.load(scales));
        self.projection.affine.constant(scales) - load.t().dot(solution) - solution.t().dot(defect)
    }
}
