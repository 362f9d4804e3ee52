//! The exact condition for outgoing waves, on a circle of radius `R`.
//!
//! With `eⱼ(θ)` the real Fourier functions of norm one and order `n`, the field beyond the particle is
//! `Σ (αⱼ Jₙ(kr) + sⱼ Hₙ(kr)) eⱼ`, with the incident wave's `αⱼ`. So on the circle each term `uⱼ` has
//! `∂ᵣuⱼ = k Hₙ′/Hₙ uⱼ − 2i αⱼ/(πR Hₙ)`.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_assembly::Integration;
use signfem_mesh::vector::{add_scaled, difference, distance, dot};
use signfem_mesh::{Facet, Point};
use signfem_solvers::dense::product;
use signfem_space::Scalar;

use crate::error::ControlError;
use crate::problem::{Problem, Wave};

/// The terms that are left out hold about ten to the minus this, less the degree, of the energy.
const DIGITS: f64 = 4.0;
/// The orders beyond those that propagate, however near the particle comes to the circle.
const MOST_EVANESCENT: f64 = 120.0;

/// The boundary, with the Fourier terms of its nodes' functions.
#[derive(Debug)]
pub(crate) struct Circle {
    pub(crate) center: Point,
    pub(crate) radius: f64,
    pub(crate) host: usize,
    /// Rising.
    pub(crate) nodes: Vec<u32>,
    /// `∫ eⱼ φᵢ dθ`, with a row for each `j`.
    pub(crate) fourier: Array2<f64>,
}

/// One wave on that circle.
#[derive(Debug, Clone)]
pub(crate) struct Radiation {
    pub(crate) circle: Arc<Circle>,
    pub(crate) direction: Point,
    /// In the host.
    pub(crate) wavenumber: f64,
    /// The host's coefficient.
    pub(crate) coefficient: f64,
    /// For each `j`: what the term adds to the matrix, and to the load.
    pub(crate) impedances: Array1<Complex64>,
    pub(crate) loads: Array1<Complex64>,
    /// And `αⱼ Jₙ` with `1/Hₙ`.
    pub(crate) incident: Vec<[Complex64; 2]>,
}

/// `eⱼ(θ)`: a constant, then the cosine and the sine of each order.
pub(crate) fn harmonics(angle: f64) -> impl Iterator<Item = f64> {
    let step = Complex64::cis(angle);
    let turns = std::iter::successors(Some(step / PI.sqrt()), move |turn| Some(turn * step));
    std::iter::once(TAU.sqrt().recip()).chain(turns.flat_map(|turn| [turn.re, turn.im]))
}

/// `H₀` and `H₁/H₀`.
fn hankel(x: f64) -> (Complex64, Complex64) {
    let first = Complex64::new(libm::j0(x), libm::y0(x));
    (
        first,
        Complex64::new(libm::j1(x), libm::y1(x)) * first.finv(),
    )
}

/// `Hₙ₊₁/Hₙ` from `Hₙ/Hₙ₋₁`.
fn next_ratio(ratio: Complex64, order: usize, x: f64) -> Complex64 {
    2.0 * order as f64 / x - ratio.finv()
}

/// The coefficient and the wavenumber in a region, with these `factors` on its media, if it can be a host.
fn transparent<T: Scalar>(
    problem: &Problem<'_, T>,
    region: usize,
    factors: [T; 2],
) -> Result<(f64, f64), ControlError> {
    let constants = problem
        .scalar(region)
        .zip(problem.reactions[region].as_constant())
        .map(|(a, c)| (a * factors[0], c * factors[1]));
    let is_real = |value: T| value.im().abs() <= 1e-12 * value.abs();
    match constants {
        Some((a, c)) if is_real(a) && is_real(c) && a.re() < 0.0 && c.re() > 0.0 => {
            Ok((a.re(), (-c.re() / a.re()).sqrt()))
        }
        _ => Err(ControlError::Unsupported(
            "the host of a wave must have a constant epsilon and mu that are real and positive: in a lossy host no wave \
             arrives from afar, and cross sections have no meaning",
        )),
    }
}

impl Circle {
    /// `border` has the facets on the boundary and between regions.
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        border: &[Facet],
    ) -> Result<Self, ControlError> {
        let (space, mesh) = (problem.space, problem.mesh());
        let (facets, between): (Vec<Facet>, Vec<Facet>) = border
            .iter()
            .partition(|&&facet| mesh.neighbour(facet).is_none());
        let host = mesh.region(facets[0].cell as usize);
        let is_host = |facet: &Facet| mesh.region(facet.cell as usize) == host;
        let (center, radius) = (mesh.outer_circle().filter(|_| facets.iter().all(is_host))).ok_or(
            ControlError::Unsupported(
                "a wave needs a mesh whose whole boundary is one circle, in one region",
            ),
        )?;
        let vertices = between.iter().flat_map(|&facet| mesh.facet_vertices(facet));
        let reach = vertices.fold(0.0, |reach: f64, vertex| {
            reach.max(distance(mesh.vertices()[vertex as usize], center))
        });
        let evanescent =
            (DIGITS + space.degree() as f64) / (2.0 * (radius / reach).log10().max(0.0));
        let phase = transparent(problem, host, [T::one(); 2])?.1 * radius;
        let orders = (phase + 2.0 * phase.cbrt() + evanescent.clamp(4.0, MOST_EVANESCENT)) as usize;

        let mut nodes: Vec<u32> = facets
            .iter()
            .flat_map(|&facet| space.facet_nodes(facet))
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        let longest = (facets.iter()).fold(0.0, |longest: f64, facet| {
            longest.max(mesh.diameter(facet.cell as usize))
        });
        let integration = Integration::new(
            space,
            space.degree() + 8 + (orders as f64 * longest / radius) as usize,
        );
        let (mut sample, mut fourier) = (
            integration.sample(),
            Array2::zeros((nodes.len(), 2 * orders + 1)),
        );
        for &facet in &facets {
            let sample = sample.move_to_facet(facet);
            for q in 0..sample.count() {
                let [x, y, _] = difference(sample.point(q), center);
                let terms = Array1::from_iter(harmonics(y.atan2(x)).take(fourier.ncols()));
                for (node, value) in sample.nodes().iter().zip(sample.values(q)) {
                    if let Ok(row) = nodes.binary_search(node) {
                        fourier
                            .row_mut(row)
                            .scaled_add(value * sample.weight(q) / radius, &terms);
                    }
                }
            }
        }
        Ok(Self {
            center,
            radius,
            host,
            nodes,
            fourier: fourier.t().as_standard_layout().into_owned(),
        })
    }
}

impl Radiation {
    pub(crate) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        wave: Wave,
        circle: Arc<Circle>,
    ) -> Result<Self, ControlError> {
        Self::scaled(problem, wave, circle, [T::one(); 2])
    }

    /// With these `factors` on the host's coefficient and reaction.
    pub(crate) fn scaled<T: Scalar>(
        problem: &Problem<'_, T>,
        wave: Wave,
        circle: Arc<Circle>,
        factors: [T; 2],
    ) -> Result<Self, ControlError> {
        let (coefficient, wavenumber) = transparent(problem, circle.host, factors)?;
        let (direction, x) = (
            [wave.angle.cos(), wave.angle.sin(), 0.0],
            wavenumber * circle.radius,
        );
        let phase = Complex64::cis(wavenumber * dot(direction, circle.center));
        // Hₙ overflows on a small circle, so its inverse goes up the orders in its place.
        let (first, mut ratio) = hankel(x);
        let mut inverse = first.finv();
        let (mut impedances, mut loads, mut incident) = (Vec::new(), Vec::new(), Vec::new());
        let mut regular = libm::j0(x);
        for (term, harmonic) in harmonics(wave.angle)
            .take(circle.fourier.nrows())
            .enumerate()
        {
            let order = term.div_ceil(2);
            if term % 2 == 1 {
                (inverse, ratio) = (inverse / ratio, next_ratio(ratio, order, x));
                regular = libm::jn(order as i32, x);
            }
            let alpha = TAU * harmonic * phase * Complex64::I.powu(order as u32 % 4);
            impedances.push(-coefficient * (order as f64 - x * ratio));
            loads.push(-2.0 * coefficient / PI * Complex64::I * alpha * inverse);
            incident.push([alpha * regular, inverse]);
        }
        Ok(Self {
            circle,
            direction,
            wavenumber,
            coefficient,
            impedances: impedances.into(),
            loads: loads.into(),
            incident,
        })
    }

    /// `Fᵀ diag(impedances) F`, for the Fourier terms `F` of some functions.
    pub(crate) fn matrix(&self, fourier: &Array2<f64>) -> Array2<Complex64> {
        let weighted = Array2::from_shape_fn(fourier.dim(), |(term, column)| {
            self.impedances[term] * fourier[[term, column]]
        });
        product(fourier.t(), weighted.view())
    }

    /// `Fᵀ loads`.
    pub(crate) fn load(&self, fourier: &Array2<f64>) -> Array1<Complex64> {
        let load = |column: usize| {
            (self.loads.iter().zip(fourier.column(column)))
                .map(|(load, entry)| load * entry)
                .sum()
        };
        (0..fourier.ncols()).map(load).collect()
    }

    /// The `sⱼ` of the function with these node values.
    pub(crate) fn scattered<T: Scalar>(&self, values: &[T]) -> Vec<Complex64> {
        let terms = self.on_circle(values).into_iter().zip(&self.incident);
        terms.map(|(term, [_, inverse])| term * inverse).collect()
    }

    /// Its `sⱼ Hₙ(kR)`.
    pub(crate) fn on_circle<T: Scalar>(&self, values: &[T]) -> Vec<Complex64> {
        let rows = self.circle.fourier.outer_iter().zip(&self.incident);
        rows.map(|(row, [incident, _])| {
            let term: T = (row.iter().zip(&self.circle.nodes))
                .map(|(&weight, &node)| values[node as usize] * weight)
                .sum();
            Into::<Complex64>::into(term) - incident
        })
        .collect()
    }

    /// The total field and its gradient, from the scattered one's `terms` on the circle; `None` within that.
    pub(crate) fn beyond(
        &self,
        terms: &[Complex64],
        point: Point,
    ) -> Option<(Complex64, [Complex64; 3])> {
        let [x, y, _] = difference(point, self.circle.center);
        let (radius, angle) = (x.hypot(y), y.atan2(x));
        if radius < self.circle.radius {
            return None;
        }
        let [inner, outer] = [self.circle.radius, radius].map(|radius| self.wavenumber * radius);
        let [(below, mut lower), (above, mut upper)] = [inner, outer].map(hankel);
        // Hₙ(kr)/Hₙ(kR)
        let mut decay = above.fdiv(below);
        let mut value = terms[0] * decay / TAU.sqrt();
        let (mut radial, mut around) = (-value * outer * upper, Complex64::ZERO);
        let mut turns = harmonics(angle).skip(1);
        for (order, pair) in (1..).zip(terms[1..].chunks_exact(2)) {
            let (n, cos, sin) = (order as f64, turns.next()?, turns.next()?);
            decay *= upper.fdiv(lower);
            (lower, upper) = (
                next_ratio(lower, order, inner),
                next_ratio(upper, order, outer),
            );
            let term = decay * (pair[0] * cos + pair[1] * sin);
            value += term;
            radial += term * (n - outer * upper);
            around += decay * n * (pair[1] * cos - pair[0] * sin);
        }
        let ((incident, [a, b, c]), square) = (self.incident(point), radius * radius);
        Some((
            value + incident,
            [
                a + (radial * x - around * y) / square,
                b + (radial * y + around * x) / square,
                c,
            ],
        ))
    }

    /// What a loss is divided by to give a cross section.
    pub(crate) fn irradiance(&self) -> f64 {
        -self.coefficient * self.wavenumber
    }

    /// The incident wave's value and gradient.
    pub(crate) fn incident(&self, point: Point) -> (Complex64, [Complex64; 3]) {
        let wavevector = add_scaled([0.0; 3], self.wavenumber, self.direction);
        let value = Complex64::cis(dot(wavevector, point));
        (value, wavevector.map(|part| Complex64::I * value * part))
    }
}
