//! What each region's coefficient is like, and whether it is admissible.

use rayon::prelude::*;
use signfem_assembly::{Coefficient, Tensor};
use signfem_mesh::vector::{cross, determinant};
use signfem_mesh::{Barycentric, Mesh, Point};
use signfem_space::{Quadrature, Scalar};

use super::side::Side;
use crate::error::{ControlError, Flaw, Quantity};

/// A region's coefficient in summary.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Medium<T> {
    pub(crate) side: Side,
    pub(crate) measure: f64,
    /// The mean of `|ε|`.
    pub(crate) magnitude: f64,
    /// `ε/|ε|`, if `ε` is that number times a real coefficient throughout.
    pub(crate) phase: Option<T>,
    /// `ε/|ε|` where the loss is least.
    pub(crate) least_lossy: T,
}

/// Relative differences below this are rounding.
pub(crate) const ROUNDING: f64 = 1e-12;

/// The number of modulus one in the direction of `value`.
pub(crate) fn unit<T: Scalar>(value: T) -> T {
    value / value.abs()
}

/// `|ε|`: the real positive coefficient that is left once the phase is turned away. A tensor whose
/// phases differ too much for that, as in a perfectly matched layer, gets `(Re ε̄ε)^½`.
pub(crate) fn magnitude<T: Scalar>(
    coefficient: &Coefficient<T>,
    dimension: usize,
) -> Coefficient<f64> {
    coefficient.map(move |tensor| {
        let turn = unit(tensor.mean(dimension)).conj();
        match (tensor, tensor.map(|entry| (entry * turn).re())) {
            (Tensor::Anisotropic(rows), Tensor::Anisotropic(turned))
                if !is_positive(turned, dimension) =>
            {
                Tensor::Anisotropic(modulus(rows, dimension))
            }
            (_, turned) => turned,
        }
    })
}

/// The positive root of `Re ε̄ε`, by Denman and Beavers's iteration.
fn modulus<T: Scalar>(rows: [[T; 3]; 3], dimension: usize) -> [[f64; 3]; 3] {
    fn matrix(entry: impl Fn(usize, usize) -> f64) -> [[f64; 3]; 3] {
        [0, 1, 2].map(|i| [0, 1, 2].map(|j| entry(i, j)))
    }
    let size = Tensor::Anisotropic(rows).mean(dimension).abs();
    let square = |i: usize, j: usize| {
        (0..dimension)
            .map(|k| (rows[k][i].conj() * rows[k][j]).re())
            .sum::<f64>()
            / (size * size)
    };
    let mut pair = [
        matrix(|i, j| {
            if i.max(j) < dimension {
                square(i, j)
            } else {
                f64::from(i == j)
            }
        }),
        matrix(|i, j| f64::from(i == j)),
    ];
    for _ in 0..24 {
        pair = [0, 1].map(|which| {
            let (other, volume) = (pair[1 - which], determinant(pair[1 - which]));
            matrix(|i, j| {
                0.5 * (pair[which][i][j]
                    + cross(other[(i + 1) % 3], other[(i + 2) % 3])[j] / volume)
            })
        });
    }
    matrix(|i, j| 0.5 * size * (pair[0][i][j] + pair[0][j][i]))
}

/// The mean `|ε|` of each side; zero for an empty one.
pub(crate) fn side_magnitudes<T>(media: &[Medium<T>]) -> [f64; 2] {
    let mut sums = [(0.0, 0.0); 2];
    for medium in media {
        let (integral, measure) = &mut sums[medium.side as usize];
        *integral += medium.magnitude * medium.measure;
        *measure += medium.measure;
    }
    sums.map(|(integral, measure)| {
        if measure > 0.0 {
            integral / measure
        } else {
            0.0
        }
    })
}

/// Looks at each region's coefficient: once if it is constant, otherwise at several points of every cell.
pub(crate) fn survey<T: Scalar>(
    mesh: &Mesh,
    coefficients: &[Coefficient<T>],
    quantity: Quantity,
) -> Result<Vec<Medium<T>>, ControlError> {
    let mut cells = vec![Vec::new(); coefficients.len()];
    for cell in 0..mesh.cell_count() {
        let region = mesh.region(cell);
        if cells[region].is_empty() || !coefficients[region].is_constant() {
            cells[region].push(cell);
        }
    }
    let regions = coefficients
        .iter()
        .zip(&cells)
        .zip(mesh.region_measures())
        .enumerate();
    regions
        .map(|(region, ((coefficient, cells), measure))| {
            survey_region(mesh, coefficient, cells, measure)
                .map_err(|(flaw, point)| ControlError::data(mesh, region, quantity, flaw, point))
        })
        .collect()
}

/// What a run of cells showed.
struct Survey<T> {
    integral: f64,
    measure: f64,
    smallest: (f64, Point),
    one_phase: bool,
    least_lossy: T,
}

fn survey_region<T: Scalar>(
    mesh: &Mesh,
    coefficient: &Coefficient<T>,
    cells: &[usize],
    measure: f64,
) -> Result<Medium<T>, (Flaw, Point)> {
    let dimension = mesh.dimension();
    let Some(&first) = cells.first() else {
        return Ok(Medium {
            side: Side::Positive,
            measure,
            magnitude: 1.0,
            phase: Some(T::one()),
            least_lossy: T::one(),
        });
    };
    let rule = Quadrature::simplex(dimension, 4);
    let mut points: Vec<(Barycentric, f64)> = rule
        .points()
        .iter()
        .copied()
        .zip(rule.weights().iter().copied())
        .collect();
    // Just inside the corners, where an ε that tends to zero at the region's edge shows.
    const NUDGE: f64 = 1e-10;
    let near = |corner: usize| {
        [0, 1, 2, 3].map(|i| {
            if i == corner {
                1.0 - dimension as f64 * NUDGE
            } else {
                NUDGE * f64::from(i <= dimension)
            }
        })
    };
    points.extend((0..=dimension).map(|corner| (near(corner), 0.0)));

    let reference = coefficient
        .at(mesh.cell_map(first).point(points[0].0))
        .mean(dimension);
    let (side, phase) = (Side::of(reference), unit(reference));
    let look = |cells: &[usize]| {
        let mut found = Survey {
            integral: 0.0,
            measure: 0.0,
            smallest: (f64::INFINITY, [0.0; 3]),
            one_phase: true,
            least_lossy: phase,
        };
        for &cell in cells {
            let (map, measure) = (mesh.cell_map(cell), mesh.cell_measure(cell));
            found.measure += measure;
            for &(point, weight) in &points {
                let point = map.point(point);
                let tensor = coefficient.at(point);
                let size = admit(tensor, dimension, side).map_err(|flaw| (flaw, point))?;
                found.integral += weight * measure * size;
                found.one_phase &= entries(tensor, dimension)
                    .all(|entry| (entry * phase.conj()).im().abs() <= ROUNDING * size);
                found.least_lossy = less_lossy(found.least_lossy, tensor.mean(dimension) / size);
                if size < found.smallest.0 {
                    found.smallest = (size, point);
                }
            }
        }
        Ok(found)
    };
    let runs: Vec<_> = cells.par_chunks(2048).map(look).collect();
    let runs = runs.into_iter().collect::<Result<Vec<_>, _>>()?;
    let magnitude = runs.iter().map(|run| run.integral).sum::<f64>()
        / runs.iter().map(|run| run.measure).sum::<f64>();
    if let Some(run) = runs
        .iter()
        .find(|run| run.smallest.0 < 10.0 * NUDGE * magnitude)
    {
        return Err((Flaw::Vanishes, run.smallest.1));
    }
    Ok(Medium {
        side,
        measure,
        magnitude,
        phase: runs.iter().all(|run| run.one_phase).then_some(phase),
        least_lossy: runs
            .iter()
            .map(|run| run.least_lossy)
            .fold(phase, less_lossy),
    })
}

fn less_lossy<T: Scalar>(a: T, b: T) -> T {
    if b.im().abs() < a.im().abs() { b } else { a }
}

fn entries<T: Scalar>(tensor: Tensor<T>, dimension: usize) -> impl Iterator<Item = T> {
    let (rows, size) = match tensor {
        Tensor::Isotropic(value) => ([[value; 3]; 3], 1),
        Tensor::Anisotropic(rows) => (rows, dimension),
    };
    rows.into_iter()
        .take(size)
        .flat_map(move |row| row.into_iter().take(size))
}

/// The size of a value that is fit for `side`.
fn admit<T: Scalar>(tensor: Tensor<T>, dimension: usize, side: Side) -> Result<f64, Flaw> {
    if !entries(tensor, dimension).all(|entry| entry.is_finite()) {
        return Err(Flaw::NotFinite);
    }
    if entries(tensor, dimension).all(|entry| entry.is_zero()) {
        return Err(Flaw::Vanishes);
    }
    let mean = tensor.mean(dimension);
    let size = mean.abs();
    if let Tensor::Anisotropic(rows) = tensor {
        let turned = |turn: T, shift: f64| {
            [0, 1, 2].map(|i| {
                [0, 1, 2].map(|j| (rows[i][j] * turn).re() / size + shift * f64::from(i == j))
            })
        };
        // It is coercive if its real part is definite, as it stands or once its mean phase is turned away.
        let sign = T::real(Side::of(mean).sign());
        let is_coercive = [sign, unit(mean).conj()]
            .into_iter()
            .any(|turn| is_positive(turned(turn, 0.0), dimension));
        if !is_coercive || !is_positive(turned(sign, ROUNDING), dimension) {
            return Err(Flaw::Indefinite);
        }
        if (0..dimension)
            .any(|i| (0..i).any(|j| (rows[i][j] - rows[j][i]).abs() > 1e3 * ROUNDING * size))
        {
            return Err(Flaw::NotSymmetric);
        }
    }
    if Side::of(mean) == side {
        Ok(size)
    } else {
        Err(Flaw::ChangesSign)
    }
}

/// By the leading minors.
fn is_positive([[a, b, c], [_, d, e], [_, _, f]]: [[f64; 3]; 3], dimension: usize) -> bool {
    let minors = [
        a,
        a * d - b * b,
        a * (d * f - e * e) - b * (b * f - c * e) + c * (b * e - c * d),
    ];
    minors[..dimension].iter().all(|&minor| minor > 0.0)
}
