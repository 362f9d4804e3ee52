//! One order's matrix A(λ) at complex wavelengths, and the fields for which A(λ) u = 0.

use std::f64::consts::TAU;

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::Factor;
use signfem_space::CellUnknowns;

use super::arnoldi::ritz_pairs;
use crate::discrete::{CellMatrices, Level};
use crate::error::MaxwellError;
use crate::problem::Materials;
use crate::solving::Task;

pub type Dispersion<'a> = &'a (dyn Fn(Complex64) -> Result<Materials, MaxwellError> + Sync);
/// For each material, a number for ∫ E·E′ and one for ∫ curl E·curl E′.
type ByMaterial = Vec<[Complex64; 2]>;

/// The relative step of the difference that gives dA/dλ.
const STEP: f64 = 1e-6;
/// Arnoldi's steps, beyond two for each mode that is wanted.
const LEAST_STEPS: usize = 30;
/// Rayleigh's iteration triples the digits, so a step of this size leaves nothing, and few are needed.
const SETTLED: f64 = 1e-5;
const MOST_ITERATIONS: usize = 6;

/// A wavelength, and its field as a column on all unknowns.
#[derive(Debug, Clone)]
pub struct Eigenpair {
    pub wavelength: Complex64,
    pub field: Array2<Complex64>,
}

pub struct Pencil<'a> {
    task: Task<'a>,
    dispersion: Dispersion<'a>,
    cells: CellMatrices<'a>,
}

fn total(weights: &ByMaterial, forms: &ByMaterial) -> Complex64 {
    (weights.iter().zip(forms))
        .map(|(weights, forms)| weights[0] * forms[0] + weights[1] * forms[1])
        .sum()
}

impl<'a> Pencil<'a> {
    pub fn new(task: Task<'a>, dispersion: Dispersion<'a>, order: usize) -> Self {
        Self {
            task,
            dispersion,
            cells: CellMatrices::new(task.discrete.order(order)),
        }
    }

    /// `None` where the materials have no value, as at one of their poles.
    fn weights(&self, wavelength: Complex64) -> Option<ByMaterial> {
        let media = (self.dispersion)(wavelength).ok()?.media();
        let is_valid = media.len() == self.task.discrete.meridian.materials
            && media.iter().all(|medium| medium.is_valid());
        is_valid.then(|| {
            media
                .into_iter()
                .map(|medium| CellMatrices::weights(medium, TAU / wavelength))
                .collect()
        })
    }

    /// Those of λ dA/dλ.
    fn slopes(&self, wavelength: Complex64) -> Option<ByMaterial> {
        let (after, before) = (
            self.weights(wavelength * (1.0 + STEP))?,
            self.weights(wavelength * (1.0 - STEP))?,
        );
        Some(
            (after.iter().zip(before))
                .map(|(after, before)| {
                    [0, 1].map(|kind| (after[kind] - before[kind]) / (2.0 * STEP))
                })
                .collect(),
        )
    }

    /// `leftᵀ A right` for one of a cell's two matrices.
    fn in_cell(
        &self,
        cell: usize,
        kind: usize,
        left: &Array2<Complex64>,
        right: &Array2<Complex64>,
    ) -> Complex64 {
        let [left, right] =
            [left, right].map(|field| self.task.discrete.elements.gather(cell, field.view()));
        self.cells.form(
            cell,
            kind,
            [&left, &right].map(|field| field.as_slice().expect("one column")),
        )
    }

    fn forms(&self, field: &Array2<Complex64>) -> ByMaterial {
        let meridian = &self.task.discrete.meridian;
        let mut forms = vec![[Complex64::ZERO; 2]; meridian.materials];
        for (cell, zone) in meridian.zones.iter().enumerate() {
            (0..2).for_each(|kind| {
                forms[zone.material][kind] += self.in_cell(cell, kind, field, field)
            });
        }
        forms
    }

    /// ∫ conj(E)·E′ r dr dz over the regions.
    pub fn overlap(&self, first: &Array2<Complex64>, second: &Array2<Complex64>) -> Complex64 {
        let (cells, first) = (
            self.task
                .discrete
                .pieces
                .iter()
                .flat_map(|piece| &piece.cells),
            first.mapv(|value| value.conj()),
        );
        cells
            .map(|cell| self.in_cell(cell.cell, 0, &first, second))
            .sum()
    }

    /// The wavelength near a `guess` at which uᵀ A u = 0. Its error is of the second order in the field's.
    pub fn rayleigh(&self, guess: Complex64, field: Array2<Complex64>) -> Option<Eigenpair> {
        let (forms, mut wavelength) = (self.forms(&field), guess);
        for _ in 0..30 {
            let step = total(&self.weights(wavelength)?, &forms)
                / total(&self.slopes(wavelength)?, &forms);
            wavelength *= 1.0 - step;
            if step.norm() < 1e-11 {
                return Some(Eigenpair { wavelength, field });
            }
        }
        None
    }

    /// Gives `work` the operator A⁻¹ λ dA/dλ on a level's unknowns.
    fn with_operator<T>(
        &self,
        level: &Level,
        wavelength: Complex64,
        work: impl FnOnce(&dyn Fn(&Array2<Complex64>) -> Array2<Complex64>) -> T,
    ) -> Result<Option<T>, MaxwellError> {
        let Some((weights, slopes)) = self.weights(wavelength).zip(self.slopes(wavelength)) else {
            return Ok(None);
        };
        let [matrix, slope] = [weights, slopes]
            .map(|weights| self.cells.assemble(level, |material| weights[material]));
        let factor: Factor<'_, Complex64> = level
            .analysis
            .ldlt(&matrix)?
            .run_within(self.task.context)?;
        let apply = |column: &Array2<Complex64>| {
            let values = column.as_slice().expect("one column");
            let rows = slope
                .outer_iterator()
                .map(|row| row.iter().map(|(j, entry)| entry * values[j]).sum());
            factor.substitute(
                ndarray::Array1::from_iter(rows)
                    .insert_axis(ndarray::Axis(1))
                    .view(),
            )
        };
        Ok(Some(work(&apply)))
    }

    /// Rough pairs within a relative `reach` of a wavelength, from the equation as it is to first order there.
    pub fn candidates(
        &self,
        level: &Level,
        shift: Complex64,
        reach: f64,
        count: usize,
    ) -> Result<Vec<Eigenpair>, MaxwellError> {
        // A scrambled field in the regions has a part of each of their modes, and little of the absorber's.
        let discrete = self.task.discrete;
        let mut start = Array2::zeros((discrete.elements.count(), 1));
        for cell in discrete.pieces.iter().flat_map(|piece| &piece.cells) {
            let width = discrete.elements.unknowns.cell_unknowns(cell.cell).len();
            let local = Array2::from_shape_fn((width, 1), |(i, _)| {
                Complex64::cis((i + width * cell.cell).pow(2) as f64)
            });
            discrete.elements.spread(cell.cell, &local, &mut start);
        }
        let found = self.with_operator(level, shift, |apply| {
            ritz_pairs(
                apply(&level.restrict(start.view())),
                LEAST_STEPS + 2 * count,
                reach.recip(),
                apply,
            )
        })?;
        let pairs = found.transpose()?.into_iter().flatten();
        Ok(pairs
            .filter_map(|(value, vector)| {
                self.rayleigh(shift * (1.0 - value.inv()), level.extend(vector.view()))
            })
            .collect())
    }

    /// The pair of a level that Rayleigh's iteration reaches from a rough one; `None` if it does not settle.
    pub fn polished(
        &self,
        level: &Level,
        mut pair: Eigenpair,
    ) -> Result<Option<Eigenpair>, MaxwellError> {
        for _ in 0..MOST_ITERATIONS {
            // Just beside the wavelength, so that the matrix has an inverse.
            let (before, field) = (pair.wavelength, level.restrict(pair.field.view()));
            let field =
                self.with_operator(level, before * Complex64::new(1.0, -1e-8), |apply| {
                    level.extend(apply(&field).view())
                })?;
            let Some(next) = field.and_then(|field| {
                self.rayleigh(before, &field / self.overlap(&field, &field).sqrt())
            }) else {
                break;
            };
            if (next.wavelength / before - 1.0).norm() < SETTLED {
                return Ok(Some(next));
            }
            pair = next;
        }
        Ok(None)
    }

    /// Each cell's part in the relative difference of two levels' wavelengths, whose fields have the length one.
    pub fn indicators(&self, answer: &Eigenpair, companion: &Eigenpair) -> Option<Vec<f64>> {
        let (weights, scale) = (
            self.weights(answer.wavelength)?,
            total(&self.slopes(answer.wavelength)?, &self.forms(&answer.field)),
        );
        let error =
            &companion.field - &(&answer.field * self.overlap(&answer.field, &companion.field));
        let zones = self.task.discrete.meridian.zones.iter().enumerate();
        let change = |cell: usize, material: usize| {
            (0..2)
                .map(|kind| weights[material][kind] * self.in_cell(cell, kind, &error, &error))
                .sum::<Complex64>()
        };
        Some(
            zones
                .map(|(cell, zone)| (change(cell, zone.material) / scale).norm())
                .collect(),
        )
    }
}
