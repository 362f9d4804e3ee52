//! Where to refine.

use rayon::prelude::*;
use signfem_mesh::vector::distance;
use signfem_mesh::{Mesh, Point};

use super::estimates::Estimates;

/// The probes that one step of refinement looks after.
const MOST_PROBES: usize = 32;

/// What it takes to choose the cells to refine after a solve. It borrows nothing, so it can outlive the solution.
#[derive(Debug, Clone)]
pub struct Marking {
    pub(crate) estimates: Estimates,
    /// Each cell's part of the gradient's estimate.
    pub(crate) cells: Vec<f64>,
    /// Each probe's point, with the error of its gradient that a unit of that in its own cell stands for.
    pub(crate) reaches: Vec<(Point, f64)>,
    pub(crate) degree: usize,
}

impl Marking {
    /// The largest of the estimates.
    pub fn worst(&self) -> f64 {
        self.estimates.worst()
    }

    /// The same where the field's estimate counts so many times, and so does that of each output but the probes.
    #[must_use]
    pub fn weighted(mut self, field: f64, integrals: f64) -> Self {
        let estimates = &mut self.estimates;
        (estimates
            .polarizability
            .iter_mut()
            .chain(&mut estimates.emission))
        .chain(&mut estimates.effective)
        .chain(&mut estimates.scattering)
        .for_each(|estimate| *estimate *= integrals);
        estimates.field *= field;
        self.cells.iter_mut().for_each(|cell| *cell *= field);
        self.reaches.iter_mut().for_each(|reach| reach.1 /= field);
        self
    }

    /// Each cell's part in the estimates that exceed `tolerance`. The `mesh` must be the solution's.
    ///
    /// The root of their squares' sum is to `tolerance` as the present residuals are to those that would meet it.
    pub fn indicators(&self, mesh: &Mesh, tolerance: f64) -> Vec<f64> {
        let Estimates {
            field,
            polarizability,
            emission,
            effective,
            scattering,
            probes,
            ..
        } = &self.estimates;
        let cells = &self.cells;
        let share = |cell: usize| (cells[cell] / field.max(f64::MIN_POSITIVE)).powi(2);
        let overall = field.powi(2).max(
            polarizability
                .or(*emission)
                .or(*effective)
                .or(*scattering)
                .unwrap_or(0.0)
                * tolerance,
        );
        let mut squares: Vec<f64> = (0..cells.len()).map(|cell| overall * share(cell)).collect();
        let mut open: Vec<usize> = (0..probes.len())
            .filter(|&probe| probes[probe] > tolerance)
            .collect();
        open.sort_by(|&a, &b| probes[b].total_cmp(&probes[a]));
        for &probe in open.iter().take(MOST_PROBES) {
            // The residual of a dipole's field at the probe, were that the adjoint solution.
            let ((point, reach), dimension) = (self.reaches[probe], mesh.dimension() as i32);
            let near = |cell: usize| {
                let size = mesh.diameter(cell) / 2.0;
                let ratio = size / (size + distance(mesh.centroid(cell), point));
                cells[cell] * reach * ratio.powi(self.degree as i32 + dimension)
                    / (size.powi(dimension) * mesh.girth(mesh.centroid(cell))).sqrt()
            };
            let parts: Vec<f64> = (0..cells.len()).into_par_iter().map(near).collect();
            let (estimate, sum) = (probes[probe], parts.iter().sum::<f64>());
            // What those do not explain comes through a resonance, and falls as the polarizability's error does.
            let explained = estimate.min(4.0 * sum);
            for (cell, (square, part)) in squares.iter_mut().zip(parts).enumerate() {
                let local = if sum > 0.0 {
                    explained * explained * part / sum
                } else {
                    0.0
                };
                *square += local + (estimate - explained) * tolerance * share(cell);
            }
        }
        squares.into_iter().map(f64::sqrt).collect()
    }
}
