//! The warning about materials that amplify.

use crate::warning::Warning;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Permittivity, Problem, Region};
use signfem_space::Complex64;

/// A varying ε is looked at in about this many cells of its region.
const SAMPLES: usize = 1000;

/// One warning for each region in which Im ε or Im μ is negative in some direction.
pub(crate) fn warnings(problem: &Problem, mesh: &Mesh) -> Vec<Warning> {
    let amplifies = |index: usize, epsilon: &Permittivity| {
        let entries = epsilon.entries();
        if entries.iter().all(|entry| entry.is_real()) {
            return false;
        }
        let at = |point| {
            entries
                .iter()
                .map(|entry| entry.evaluate_complex(point))
                .collect()
        };
        if entries.iter().all(|entry| entry.constant().is_some()) {
            return has_gain(at([0.0; 3]));
        }
        samples(mesh, index).any(|point| has_gain(at(point)))
    };
    (problem.regions.iter().enumerate())
        .filter_map(|(index, region)| {
            let both = [
                ('ε', &region.epsilon.value),
                ('μ', &Permittivity::Scalar(region.permeability())),
            ];
            Some((
                both.into_iter()
                    .skip(usize::from(is_absorber(region, index, mesh)))
                    .find(|pair| amplifies(index, pair.1))?
                    .0,
                region,
            ))
        })
        .map(|(symbol, region)| Warning::Gain {
            region: region.name.to_string(),
            symbol,
        })
        .collect()
}

/// Whether a region is a perfectly matched layer: a complex stretch of its coordinates makes its μ or its reaction
/// complex, and gives its tensor gain along the stretch, but none in its determinant.
fn is_absorber(region: &Region, index: usize, mesh: &Mesh) -> bool {
    let Permittivity::Tensor(rows) = &region.epsilon.value else {
        return false;
    };
    let is_stretched = (region.mu.iter().chain(&region.reaction)).any(|given| !given.is_real());
    let is_passive = |point: Point| {
        let entry = |row: usize, column: usize| match rows.get(row).and_then(|row| row.get(column))
        {
            Some(entry) => entry.evaluate_complex(point),
            None => f64::from(row == column).into(),
        };
        let term = |column: usize| {
            let [next, last] = [(column + 1) % 3, (column + 2) % 3];
            entry(0, column) * (entry(1, next) * entry(2, last) - entry(1, last) * entry(2, next))
        };
        let determinant: Complex64 = (0..3).map(term).sum();
        determinant.im >= -1e-9 * determinant.norm()
    };
    is_stretched && samples(mesh, index).all(is_passive)
}

/// The centroids of some cells of a region.
fn samples(mesh: &Mesh, region: usize) -> impl Iterator<Item = Point> {
    let cells = Vec::from_iter((0..mesh.cell_count()).filter(|&cell| mesh.region(cell) == region));
    let step = cells.len() / SAMPLES + 1;
    cells
        .into_iter()
        .step_by(step)
        .map(|cell| mesh.centroid(cell))
}

/// Whether the imaginary part of a matrix, given row by row, has a negative eigenvalue: if it has
/// none, elimination on it with a small shift meets only positive pivots.
fn has_gain(entries: Vec<Complex64>) -> bool {
    let size = entries.len().isqrt();
    let shift = 1e-12 * entries[0].norm();
    let mut loss: Vec<f64> = entries.iter().map(|entry| entry.im).collect();
    for k in 0..size {
        let pivot = loss[k * size + k] + shift;
        if pivot < 0.0 {
            return true;
        }
        for (i, j) in (k + 1..size).flat_map(|i| (k + 1..size).map(move |j| (i, j))) {
            loss[i * size + j] -= loss[i * size + k] * loss[k * size + j] / pivot;
        }
    }
    false
}
