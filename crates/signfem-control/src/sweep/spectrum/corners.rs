//! A spectrum's corner elements: each sample's blocks as terms, and what the points have inside the patches.

use std::sync::Arc;

use ndarray::{Array1, Array2, Axis, concatenate};
use num_complex::Complex64;
use signfem_solvers::reduced::Term;
use signfem_space::Scalar;
use sprs::CsMat;

use super::members::Member;
use crate::corner::{CornerElement, CornerField};
use crate::discrete::Discrete;
use crate::discrete::blocks::{Block, complex};
use crate::reduction::OutlineRows;
use crate::solution::Probe;
use crate::sweep::functionals::holder;
use crate::sweep::linear::Outlines;
use crate::sweep::patches::{Blended, Inside, Patches};

pub(super) struct Corners<'a, T> {
    pub(super) discrete: &'a Discrete<'a, T>,
    /// For each sample, its elements.
    pub(super) samples: &'a [Vec<Arc<CornerElement>>],
    /// Of their interpolant.
    pub(super) tolerance: f64,
}

/// Whether each cell lies in a patch; empty if there are none.
pub(super) fn is_patched<'a, T>(corners: Option<&Corners<'a, T>>) -> &'a [bool] {
    corners.map_or(&[], |corners| &corners.discrete.is_patched)
}

impl<T: Scalar> Corners<'_, T> {
    /// The real and the imaginary part of each sample's blocks. The last term holds the patches' inner nodes at zero.
    pub(super) fn terms(&self) -> Vec<Term<CsMat<f64>>> {
        let corners = &self.discrete.corners;
        let rows = OutlineRows::new(corners, |node| Some(node as usize));
        let inner = corners.iter().flat_map(|corner| corner.inner_nodes());
        let inner = Vec::from_iter(inner.map(|node| node as usize));
        let identity = CsMat::eye(inner.len());
        (self.samples.iter())
            .flat_map(|elements| Term::parts(rows.support.clone(), &rows.matrix(elements)))
            .chain([Term::new(inner, identity)])
            .collect()
    }

    /// If a probe stands in a patch: its value and two slopes from the outline's nodes, sample by sample.
    pub(super) fn reader(&self, probe: &Probe) -> Option<Term<Block>> {
        let (corner, mesh) = (holder(self.discrete, probe)?, self.discrete.problem.mesh());
        let outline = &self.discrete.corners[corner].outline;
        let mut rows = Block::zeros((outline.len(), 3 * self.samples.len()));
        for (node, mut row) in rows.outer_iter_mut().enumerate() {
            let unit =
                Array1::from_shape_fn(outline.len(), |other| f64::from(other == node).into());
            for (elements, mut row) in self.samples.iter().zip(row.exact_chunks_mut(3)) {
                let field = CornerField::of_differences(&elements[corner], unit.view(), |_| {
                    Complex64::ZERO
                });
                let (value, [x, y, _]) = field.at(mesh, probe.cell, probe.place)?.reading();
                row.assign(&ndarray::aview1(&[value, x, y]));
            }
        }
        let nodes = outline.iter().map(|&[node, _]| node as usize);
        Some(Term::new(nodes.collect(), rows))
    }

    /// For each of the `members`, from its coordinates on these `vectors`.
    pub(super) fn insides(
        &self,
        members: &[Member<T>],
        (vectors, solutions): (&Array2<f64>, &[Block]),
        probes: &[Probe],
    ) -> Vec<Inside<T>> {
        let corners = &self.discrete.corners;
        let differences = |corner: &Arc<CornerElement>| {
            let nodes = Vec::from_iter(corner.outline.iter().map(|&[node, _]| node as usize));
            let lifting = Block::zeros((nodes.len(), 1));
            concatenate![Axis(1), complex(&vectors.select(Axis(0), &nodes)), lifting]
        };
        let outlines = Outlines::of_differences(
            corners,
            self.samples,
            corners.iter().map(differences).collect(),
        );
        let points = members.iter().filter_map(|member| {
            let [coefficients, reactions] = &member.factors;
            Some(Blended {
                factors: (coefficients.iter().zip(reactions))
                    .map(|(&a, &c)| [a, c])
                    .collect(),
                blend: member.blend.as_ref()?,
            })
        });
        let fill = |[member, _]: [usize; 2], nodes: &[u32], values: &mut [T]| {
            for node in nodes.iter().map(|&node| node as usize) {
                let terms = solutions[member].iter().zip(vectors.row(node));
                values[node] = T::from_complex(terms.map(|(a, b)| a * b).sum());
            }
        };
        let patches = Patches {
            discrete: self.discrete,
            outlines: &outlines,
            liftings: std::slice::from_ref(&self.discrete.given),
            points: points.collect(),
            fill: &fill,
            host: None,
            probes,
        };
        patches.measure(solutions, self.tolerance)
    }
}
