//! The azimuthal orders of a stack's plane waves, on a piece's grid.
//!
//! From exp(i x cos φ) = Σ εₘ iᵐ Jₘ(x) cos mφ, each part of each order is a function of r times one of z.

use std::f64::consts::{PI, TAU};

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_layers::{Stack, Wave};

use super::pieces::Piece;
use crate::problem::Family;

/// ∫ cos² mφ dφ.
pub fn angular_weight(order: usize) -> f64 {
    if order == 0 { TAU } else { PI }
}

#[derive(Clone, Copy)]
enum Radial {
    /// Jₘ′, of a vector's part along the plane of incidence.
    Slope,
    /// m Jₘ/x, of its part across it.
    Quotient,
    /// Jₘ, of its part along z.
    Value,
}

/// The function of r, the part of the wave that is the function of z, and a constant.
type Factor = (Radial, usize, Complex64);

/// For the r, φ and z parts of E and of its curl.
#[inline]
fn factors(family: Family) -> [Option<Factor>; 6] {
    use Radial::{Quotient, Slope, Value};
    let (one, i) = (Complex64::ONE, Complex64::I);
    match family {
        Family::Even => [
            Some((Slope, 0, one)),
            Some((Quotient, 0, -one)),
            Some((Value, 2, i)),
            Some((Quotient, 4, one)),
            Some((Slope, 4, one)),
            None,
        ],
        Family::Odd => [
            Some((Quotient, 1, one)),
            Some((Slope, 1, -one)),
            None,
            Some((Slope, 3, -one)),
            Some((Quotient, 3, -one)),
            Some((Value, 5, -i)),
        ],
    }
}

/// The p wave and the s wave of one direction in the plane φ = 0.
pub struct Harmonics {
    /// J₋₁ to Jₘ₊₁ for each radius in turn.
    bessels: Vec<f64>,
    stride: usize,
    /// E and curl E/k₀ at each height. The two waves have no part in common.
    profiles: Vec<[Complex64; 6]>,
}

impl Harmonics {
    /// Up to the order `highest`, for the `waves` of both families, whose k_x is `radial`.
    pub fn new(
        piece: &Piece,
        stack: &Stack,
        waves: &[Wave; 2],
        radial: f64,
        highest: usize,
    ) -> Self {
        let (slab, stride) = (piece.zone.slab, highest + 3);
        let to_curl = Complex64::I * stack.media()[slab].mu;
        let profile = |&z: &f64| {
            let [p, s] = waves.each_ref().map(|wave| wave.in_slab(slab, z));
            [
                p.electric[0],
                s.electric[1],
                p.electric[2],
                to_curl * s.magnetic[0],
                to_curl * p.magnetic[1],
                to_curl * s.magnetic[2],
            ]
        };
        let mut bessels = vec![0.0; stride * piece.grid.radii.nodes.len()];
        for (values, r) in bessels
            .chunks_exact_mut(stride)
            .zip(&piece.grid.radii.nodes)
        {
            fill_bessels(&mut values[1..], radial * r);
            values[0] = -values[2];
        }
        Self {
            bessels,
            stride,
            profiles: piece.grid.heights.nodes.iter().map(profile).collect(),
        }
    }

    /// The three functions of r at each radius, by [`Radial`].
    fn radial(&self, order: usize) -> impl Iterator<Item = [f64; 3]> {
        (self.bessels.chunks_exact(self.stride)).map(move |j| {
            [
                (j[order] - j[order + 2]) / 2.0,
                j[order].midpoint(j[order + 2]),
                j[order + 1],
            ]
        })
    }

    /// An order's fields, with a row for each node of the grid and a column for each of the first `parts`.
    pub fn values(&self, order: usize, family: Family, parts: usize) -> Array2<Complex64> {
        let (factors, phase, mut values) = (factors(family), phase(order), Vec::new());
        for radial in self.radial(order) {
            for profile in &self.profiles {
                let value = |(kind, from, unit): Factor| {
                    phase * unit * radial[kind as usize] * profile[from]
                };
                values.extend(
                    factors[..parts]
                        .iter()
                        .map(|factor| factor.map_or(Complex64::ZERO, value)),
                );
            }
        }
        Array2::from_shape_vec((values.len() / parts, parts), values).expect("whole rows")
    }

    /// For each family, the sum of those values times `moments` of their shape. A sweep spends its time here.
    pub fn project(&self, order: usize, moments: ArrayView2<'_, Complex64>) -> [Complex64; 2] {
        let (parts, moments) = (
            moments.ncols(),
            moments.to_slice().expect("standard layout"),
        );
        let (line, mut sums) = (parts * self.profiles.len(), [Complex64::ZERO; 2]);
        for (height, profile) in self.profiles.iter().enumerate() {
            for first in (0..parts).step_by(3) {
                // Over the radii first, whose factors are real.
                let mut over_radii = [[Complex64::ZERO; 3]; 3];
                for (radial, line) in self.radial(order).zip(moments.chunks_exact(line)) {
                    let here = &line[height * parts + first..][..3];
                    for (part, kind) in [(0, 0), (0, 1), (1, 0), (1, 1), (2, 2)] {
                        over_radii[part][kind] += here[part] * radial[kind];
                    }
                }
                for (sum, family) in sums.iter_mut().zip(Family::BOTH) {
                    for (factor, over_radii) in factors(family)[first..].iter().zip(over_radii) {
                        *sum += factor.map_or(Complex64::ZERO, |(kind, from, unit)| {
                            unit * profile[from] * over_radii[kind as usize]
                        });
                    }
                }
            }
        }
        sums.map(|sum| sum * phase(order))
    }
}

/// εₘ iᵐ⁻¹.
fn phase(order: usize) -> Complex64 {
    [-Complex64::I, Complex64::ONE, Complex64::I, -Complex64::ONE][order % 4]
        * (TAU / angular_weight(order))
}

/// J₀(x), J₁(x) and so on, by the stable recurrence downwards from where they do not underflow.
fn fill_bessels(values: &mut [f64], x: f64) {
    for n in (0..values.len()).rev() {
        values[n] = match values.get(n + 1..n + 3) {
            Some(&[next, after]) if after.abs() > 1e-200 => 2.0 * (n + 1) as f64 / x * next - after,
            _ => libm::jn(n as i32, x),
        };
    }
}
