//! The error estimate: `(ρ² over all cells + the jump's energy) / ∫|ε||∇u|²`.

use std::sync::LazyLock;

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Indicators, Integration};
use signfem_mesh::vector::distance;
use signfem_space::Scalar;

use super::corners::{CornerError, CornerGauge};
use super::estimator::{Estimator, Neglect, Norms};
use super::floor::floor;
use super::forms::Forms;
use super::gram::quadratic;
use super::wave::WaveIntegrals;
use crate::corner::CornerField;
use crate::discrete::{Host, interface_facets};
use crate::problem::Problem;
use crate::solution::Solution;

/// An estimate of the relative error of the gradient; in an applied field, relative to the scattered
/// field. It is too low near a resonance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Estimate {
    /// For the whole domain.
    pub relative: f64,
    /// Each cell's part; their squares sum to the square of `relative`.
    pub cells: Vec<f64>,
}

/// A solution's residual and energy.
pub(crate) struct CellResiduals {
    /// Each cell's share of `ρ²`.
    pub(crate) squares: Vec<f64>,
    /// As in [`Norms`].
    energy: f64,
    /// For each corner element, the part of those shares that comes from what it neglects.
    pub(crate) neglected: Vec<f64>,
    bias: f64,
    floor: f64,
    /// In a wave.
    pub(crate) wave: Option<WaveIntegrals>,
}

impl CellResiduals {
    pub(crate) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        solution: &Solution<'_, T>,
        forms: &Forms<'_, T>,
    ) -> Self {
        let (values, mesh) = (solution.by_region(), problem.mesh());
        let Indicators {
            mut squares,
            mut energy,
            ..
        } = forms.residuals.indicators(&values, |sample, q| {
            let (alpha, value) = forms.boundary.robin_terms(sample, q)?;
            Some(value - alpha * sample.value_of(q, values[sample.region()]))
        });
        if let Some(applied) = &solution.applied {
            let facets = applied
                .rim
                .iter()
                .flat_map(|&cell| mesh.cell_facets(cell as usize));
            let beside = facets
                .filter_map(|facet| mesh.neighbour(facet))
                .map(|other| other.cell);
            let crossed = applied.crossed.iter().map(|facet| facet.cell);
            let cells: Vec<u32> = beside
                .chain(applied.rim.iter().copied())
                .chain(crossed)
                .collect();
            let completed: Vec<f64> = cells
                .par_iter()
                .map(|&cell| forms.cell_form(cell as usize).plain_sums().iter().sum())
                .collect();
            (cells.iter().zip(completed))
                .for_each(|(&cell, square)| squares[cell as usize] = square);
            let both = |gram| {
                [Complex64::ZERO, Complex64::ONE]
                    .map(|scattered| quadratic(gram, &[Complex64::ONE, scattered]))
            };
            energy = forms
                .energies()
                .iter()
                .map(both)
                .map(|[total, scattered]| total.min(scattered))
                .sum();
        }
        let gauge =
            LazyLock::new(|| CornerGauge::new(problem, &forms.boundary, solution.applied.as_ref()));
        let ones = vec![[T::one(); 2]; problem.media.len()];
        let error_in = |field: &CornerField| {
            gauge.error(&field.element, &ones, values[0], |visit| {
                field.integrate(visit)
            })
        };
        let corners: Vec<CornerError> = solution.corners.0.par_iter().map(error_in).collect();
        for (error, field) in corners.iter().zip(&solution.corners.0) {
            (error.squares.iter()).for_each(|&(cell, square)| squares[cell as usize] += square);
            let cells = &field.element.cells;
            let at_corner = cells
                .iter()
                .find(|(cell, node)| problem.space.cell_nodes(*cell as usize).contains(node));
            squares[at_corner.unwrap_or(&cells[0]).0 as usize] += error.neglected;
            energy += error.energy;
        }
        let neglected = corners.iter().map(|error| error.neglected).collect();
        let bias = corners.iter().map(|error| error.bias).sum();
        if solution.jump_energy > 0.0 {
            spread_jump(problem, solution, &mut squares);
        }
        if solution.discarded > 0.0 {
            let raise = 1.0
                + solution.discarded
                    / squares
                        .iter()
                        .sum::<f64>()
                        .max(f64::EPSILON * solution.discarded);
            squares.par_iter_mut().for_each(|square| *square *= raise);
        }
        let wave = (solution.radiation.as_ref())
            .map(|radiation| WaveIntegrals::new(problem, solution, radiation));
        let energy = match &wave {
            Some(wave) => wave.energy(),
            None if solution.applied.is_some() => energy,
            None => energy.max(rounding_energy(problem, solution)),
        };
        Self {
            squares,
            energy,
            neglected,
            bias,
            floor: floor(problem, energy, solution.truncation),
            wave,
        }
    }

    pub(crate) fn norms(&self) -> Norms {
        Norms {
            residual: self.squares.iter().sum(),
            basis: 0.0,
            energy: self.energy,
            neglect: Neglect {
                square: self.neglected.iter().sum(),
                bias: self.bias,
            },
            floor: self.floor,
        }
    }

    /// The relative error of the gradient.
    pub(crate) fn relative<T: Scalar>(
        &self,
        problem: &Problem<'_, T>,
        host: Option<&Host<T>>,
    ) -> f64 {
        let estimator = Estimator {
            problem,
            host,
            factors: &vec![T::one(); problem.media.len()],
            norms: self.norms(),
        };
        estimator.field()
    }

    /// Shares out the estimate `relative`.
    pub(crate) fn into_estimate(mut self, relative: f64) -> Estimate {
        let total = self.squares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        (self.squares.par_iter_mut())
            .for_each(|square| *square = relative * (*square / total).sqrt());
        Estimate {
            relative,
            cells: self.squares,
        }
    }
}

pub(crate) fn estimate<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> Estimate {
    let is_patched = solution.patched_cells();
    let forms = Forms::of(problem, solution, &is_patched);
    let residuals = CellResiduals::new(problem, solution, &forms);
    let host = solution
        .applied
        .as_ref()
        .and_then(|applied| Host::of(problem, applied));
    let relative = residuals.relative(problem, host.as_ref());
    residuals.into_estimate(relative)
}

/// Shares the jump's energy among the cells along Σ, in proportion to `‖j‖²/h` on their facets.
fn spread_jump<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
    squares: &mut [f64],
) {
    let mesh = problem.mesh();
    let facets = interface_facets(
        problem.space,
        &solution.sides,
        (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell)),
    );
    let integration = Integration::new(problem.space, 2 * problem.space.degree());
    let mut sample = integration.sample();
    let [positive, negative] = &solution.values;
    let local = |&facet| {
        let sample = sample.move_to_facet(facet);
        let jump = |q| {
            sample.weight(q)
                * (sample.value_of(q, positive) - sample.value_of(q, negative)).square()
        };
        (0..sample.count()).map(jump).sum::<f64>() / mesh.diameter(sample.cell())
    };
    let shares: Vec<f64> = facets.iter().map(local).collect();
    let total = shares.iter().sum::<f64>().max(f64::MIN_POSITIVE);
    for (&facet, share) in facets.iter().zip(shares) {
        for side in [facet].into_iter().chain(mesh.neighbour(facet)) {
            squares[side.cell as usize] += 0.5 * solution.jump_energy * (share / total);
        }
    }
}

/// The gradient of a constant solution is all rounding, and no measure for its error.
fn rounding_energy<T: Scalar>(problem: &Problem<'_, T>, solution: &Solution<'_, T>) -> f64 {
    let largest = (solution.values.par_iter().flatten())
        .map(|value| value.square())
        .reduce(|| 0.0, f64::max);
    let [low, high] = problem.mesh().bounding_box();
    let weight: f64 = problem
        .media
        .iter()
        .map(|medium| medium.magnitude * medium.measure)
        .sum();
    1e-14 * largest * weight / distance(low, high).powi(2)
}
