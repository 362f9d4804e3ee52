//! The solutions `ξ^λ N(t) φ` in a fan of edges around a corner.
//!
//! With the edges' matrices `E₀ = ∫ e₀₀ NᵀN`, `E₁ = ∫ e₀₁ N′ᵀN` and `E₂ = ∫ e₁₁ N′ᵀN′`, and the flux
//! `q = (λE₀ + E₁ᵀ) φ` through the outline, they are the eigenvectors of
//!
//! ```text
//! [ −E₀⁻¹E₁ᵀ           E₀⁻¹   ] [φ]     [φ]
//! [ E₂ − E₁E₀⁻¹E₁ᵀ     E₁E₀⁻¹ ] [q] = λ [q]
//! ```
//!
//! The eigenvalues come in pairs ±λ. Of each, the one is kept that stays finite at the corner, or else
//! the one that carries energy into it, as it would with a little loss.

use ndarray::{Array1, Array2, ArrayView2, Axis, concatenate, s};
use num_complex::Complex64;
use signfem_solvers::{Pivoted, SolverError, eigenvectors};

use super::edge::{Edge, gauss};
use super::product::product;
use crate::error::ControlError;

pub(super) type Matrix = Array2<Complex64>;
pub(super) type Eigenpairs = (Vec<Complex64>, Matrix);

/// An exponent whose real part is below this part of it is imaginary.
const IMAGINARY: f64 = 1e-6;
/// The loss that lifts a contrast off one at which `E₀` is singular.
const LIFT: f64 = 1e-9;

#[derive(Debug)]
pub(super) struct Fan {
    pub(super) edges: Vec<Edge>,
    /// By rising real part. The constant is not among the modes.
    pub(super) exponents: Vec<Complex64>,
    /// Each mode's `φ` as a row, less its value at the pivot.
    pub(super) shapes: Matrix,
    /// `λ` times that value. It stays finite as `λ` tends to zero.
    pub(super) drifts: Array1<Complex64>,
    /// The node that carries the constant; none if some are held at zero.
    pub(super) pivot: Option<usize>,
    /// From the values on the outline to the modes' amplitudes.
    pub(super) analysis: Matrix,
    /// From those values to the flux.
    pub(super) stiffness: Matrix,
}

pub(super) fn is_imaginary(exponent: Complex64) -> bool {
    exponent.re.abs() <= IMAGINARY * exponent.norm()
}

impl Fan {
    /// On `count` nodes, with the solutions zero along the rays to those that are `held`.
    pub(super) fn new(
        edges: Vec<Edge>,
        count: usize,
        held: &[usize],
    ) -> Result<Self, ControlError> {
        Self::by(eigenvectors, edges, count, held)
    }

    /// The same with this way to the `eigenvectors`.
    pub(super) fn by(
        eigenvectors: fn(ArrayView2<'_, Complex64>) -> Result<Eigenpairs, SolverError>,
        edges: Vec<Edge>,
        count: usize,
        held: &[usize],
    ) -> Result<Self, ControlError> {
        let (matrices, sizes) = assemble(&edges, count);
        let mut active: Vec<usize> = (0..count).filter(|node| !held.contains(node)).collect();
        // The constant and the logarithm make a double root, which would blur the small exponents: the
        // values are taken against that at a pivot, and the fluxes sum to zero.
        active.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
        let pivot = held.is_empty().then(|| active[active.len() - 1]);
        let free = &active[..active.len() - usize::from(pivot.is_some())];
        let (width, scales) = (
            free.len(),
            Array1::from_iter(free.iter().map(|&node| sizes[node].sqrt())),
        );
        let [mass, mixed, angular] =
            matrices.map(|matrix| matrix.select(Axis(0), &active).select(Axis(1), &active));
        let lifted = |loss: f64| &mass + &mass.mapv(|entry| Complex64::I * loss * entry.norm());
        let (operator, drift) = [0.0, LIFT]
            .into_iter()
            .find_map(|loss| hamiltonian([&lifted(loss), &mixed, &angular], &scales))
            .ok_or(ControlError::Singular)?;
        let (values, vectors) = eigenvectors(operator.view())?;

        let rank = |mode: usize| {
            let vector = vectors.column(mode);
            let inflow: f64 = (0..width)
                .map(|i| (vector[i].conj() * vector[width + i]).im)
                .sum();
            if is_imaginary(values[mode]) {
                IMAGINARY.copysign(inflow)
            } else {
                values[mode].re / values[mode].norm()
            }
        };
        let mut ranked: Vec<(f64, usize)> = (0..2 * width).map(|mode| (rank(mode), mode)).collect();
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut kept: Vec<usize> = ranked[..width].iter().map(|pair| pair.1).collect();
        kept.sort_by(|&a, &b| values[a].re.total_cmp(&values[b].re));
        let vectors = vectors.select(Axis(1), &kept);
        let (potentials, fluxes) = vectors.view().split_at(Axis(0), width);
        let inverse = Pivoted::dense(potentials.to_owned())?.solve_block(Array2::eye(width).view());

        // From coefficients on the scaled values to coefficients on the nodes.
        let spread = |matrix: &Matrix| {
            let mut wide = Matrix::zeros((matrix.nrows(), count));
            for ((row, column), &entry) in matrix.indexed_iter() {
                wide[[row, free[column]]] = entry * scales[column];
                pivot
                    .iter()
                    .for_each(|&pivot| wide[[row, pivot]] -= entry * scales[column]);
            }
            wide
        };
        let stiffness = spread(&spread(&product(&fluxes, &inverse)).reversed_axes());
        if !stiffness.iter().all(|entry| entry.is_finite()) {
            return Err(ControlError::Singular);
        }
        let mut shapes = Matrix::zeros((width, count));
        for ((row, mode), &entry) in potentials.indexed_iter() {
            shapes[[mode, free[row]]] = entry / scales[row];
        }
        Ok(Self {
            exponents: kept.iter().map(|&mode| values[mode]).collect(),
            drifts: drift.dot(&vectors),
            analysis: spread(&inverse),
            stiffness: (&stiffness + &stiffness.t()) * 0.5,
            edges,
            shapes,
            pivot,
        })
    }

    /// At the scale `ξ`, what multiplies each mode's shape, `ξ^λ`, and its drift, `(ξ^λ − 1)/λ`.
    pub(super) fn powers(&self, scale: f64) -> impl Iterator<Item = [Complex64; 2]> {
        let logarithm = scale.ln();
        self.exponents.iter().map(move |&exponent| {
            let z = exponent * logarithm;
            if scale == 0.0 || z.re < -40.0 {
                [Complex64::ZERO, -exponent.finv()]
            } else if z.norm_sqr() < 1e-8 {
                [z.exp(), (1.0 + z / 2.0 + z * z / 6.0) * logarithm]
            } else {
                let power = z.exp();
                [power, (power - 1.0) / exponent]
            }
        })
    }

    /// `u`, `Du` and `D²u` on the rays of some `nodes` at the scale `ξ`, less the pivot's value on the outline.
    pub(super) fn profile(
        &self,
        amplitudes: &[Complex64],
        nodes: &[usize],
        scale: f64,
    ) -> Vec<[Complex64; 3]> {
        let (mut sums, mut constant) = (
            vec![[Complex64::ZERO; 3]; nodes.len()],
            [Complex64::ZERO; 3],
        );
        for (mode, [power, integral]) in self.powers(scale).enumerate() {
            let (exponent, size, drift) = (
                self.exponents[mode],
                amplitudes[mode] * power,
                self.drifts[mode],
            );
            constant[0] += amplitudes[mode] * integral * drift;
            if size == Complex64::ZERO {
                continue;
            }
            constant[1] += size * drift;
            constant[2] += size * drift * exponent;
            let (factors, shape) = (
                [size, size * exponent, size * exponent * exponent],
                self.shapes.row(mode),
            );
            for (sum, &node) in sums.iter_mut().zip(nodes) {
                let entry = shape[node];
                (0..3).for_each(|derivative| sum[derivative] += factors[derivative] * entry);
            }
        }
        sums.iter()
            .map(|sum| [0, 1, 2].map(|derivative| sum[derivative] + constant[derivative]))
            .collect()
    }

    /// Each mode's value at a place behind an edge.
    pub(super) fn mode_values(
        &self,
        edge: usize,
        scale: f64,
        t: f64,
    ) -> impl Iterator<Item = Complex64> {
        let edge = &self.edges[edge];
        let basis: Vec<f64> = edge.basis(t).map(|basis| basis[0]).collect();
        self.powers(scale)
            .enumerate()
            .map(move |(mode, [power, integral])| {
                let terms = edge.nodes.iter().zip(&basis);
                let shape: Complex64 = terms
                    .map(|(&node, basis)| self.shapes[[mode, node]] * basis)
                    .sum();
                power * shape + integral * self.drifts[mode]
            })
    }
}

/// `E₀`, `E₁` and `E₂`, and the size of `ε` at each node.
fn assemble(edges: &[Edge], count: usize) -> ([Matrix; 3], Vec<f64>) {
    let mut matrices = [(); 3].map(|()| Matrix::zeros((count, count)));
    let (mut sizes, rule) = (vec![0.0_f64; count], gauss(2 * edges[0].nodes.len()));
    for edge in edges {
        (edge.nodes.iter())
            .for_each(|&node| sizes[node] = sizes[node].max(edge.epsilon.mean(2).norm()));
        for &(t, weight) in &rule {
            let (coefficients, basis): (_, Vec<_>) =
                (edge.coefficients(t), edge.basis(t).collect());
            for (&row, test) in edge.nodes.iter().zip(&basis) {
                for (&column, trial) in edge.nodes.iter().zip(&basis) {
                    let products = [test[0] * trial[0], test[1] * trial[0], test[1] * trial[1]];
                    for ((matrix, coefficient), product) in
                        matrices.iter_mut().zip(coefficients).zip(products)
                    {
                        matrix[[row, column]] += coefficient * (weight * product);
                    }
                }
            }
        }
    }
    (matrices, sizes)
}

/// The matrix on the values times `scales` and the fluxes over them, and the row that gives the drift. A
/// node beyond those with a scale is the pivot. `None` if `E₀` is singular.
fn hamiltonian(
    [mass, mixed, angular]: [&Matrix; 3],
    scales: &Array1<f64>,
) -> Option<(Matrix, Array1<Complex64>)> {
    let (width, count) = (scales.len(), mass.nrows());
    let mut fluxes = Matrix::eye(count).slice_move(s![.., ..width]);
    fluxes.slice_mut(s![width.., ..]).fill(-Complex64::ONE);
    let loads = concatenate![Axis(1), -&mixed.slice(s![..width, ..]).t(), fluxes];
    let radial = Pivoted::dense(mass.clone()).ok()?.solve_block(loads.view());
    let mut lower = product(&mixed.slice(s![..width, ..]), &radial);
    lower
        .slice_mut(s![.., ..width])
        .zip_mut_with(&angular.slice(s![..width, ..width]), |sum, entry| {
            *sum += entry
        });
    let drift = radial.slice(s![width.., ..]).sum_axis(Axis(0));
    let mut operator = concatenate![Axis(0), &radial.slice(s![..width, ..]) - &drift, lower];
    let both = concatenate![Axis(0), scales.view(), scales.mapv(f64::recip)];
    operator
        .indexed_iter_mut()
        .for_each(|((row, column), entry)| *entry *= both[row] / both[column]);
    let is_sound = operator.iter().all(|entry| entry.norm() < 1e3 / LIFT);
    is_sound.then(|| (operator, drift / &both.mapv(Complex64::from)))
}
