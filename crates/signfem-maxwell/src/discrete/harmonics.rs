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
    /// For each order and radius, the three functions of r, by [`Radial`].
    radial: Vec<[f64; 3]>,
    radii: usize,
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
        let (slab, radii) = (piece.zone.slab, piece.grid.radii.nodes.len());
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
        let (mut j, mut functions) = (
            vec![0.0; highest + 3],
            vec![[0.0; 3]; radii * (highest + 1)],
        );
        for (index, r) in piece.grid.radii.nodes.iter().enumerate() {
            fill_bessels(&mut j[1..], radial * r);
            j[0] = -j[2];
            for (order, j) in j.windows(3).enumerate() {
                functions[order * radii + index] = [(j[0] - j[2]) / 2.0, (j[0] + j[2]) / 2.0, j[1]];
            }
        }
        Self {
            radial: functions,
            radii,
            profiles: piece.grid.heights.nodes.iter().map(profile).collect(),
        }
    }

    /// An order's fields, with a row for each node of the grid and a column for each of the first `parts`.
    pub fn values(&self, order: usize, family: Family, parts: usize) -> Array2<Complex64> {
        let (factors, phase, mut values) = (factors(family), phase(order), Vec::new());
        for radial in &self.radial[order * self.radii..][..self.radii] {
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

    /// For each of some `moments` of those values' shape, and each family, the sum of the products. A sweep spends its time here.
    pub fn project(
        &self,
        order: usize,
        moments: [ArrayView2<'_, Complex64>; 2],
    ) -> [[Complex64; 2]; 2] {
        let (parts, moments) = (
            moments[0].ncols(),
            moments.map(|moments| {
                moments
                    .to_slice()
                    .expect("standard layout")
                    .as_chunks::<3>()
                    .0
            }),
        );
        let (line, mut sums) = (parts / 3 * self.profiles.len(), [[Complex64::ZERO; 2]; 2]);
        let radial = &self.radial[order * self.radii..][..self.radii];
        for (entry, profile) in (0..line).map(|entry| (entry, &self.profiles[entry * 3 / parts])) {
            for (sums, moments) in sums.iter_mut().zip(moments) {
                // Over the radii first, whose factors are real. They are the products that `factors` lists.
                let [mut even, mut odd, mut axial] = [Complex64::ZERO; 3];
                for (index, &[slope, quotient, value]) in radial.iter().enumerate() {
                    let [r, around, z] = moments[index * line + entry];
                    let around = if parts == 6 && entry % 2 == 1 {
                        around
                    } else {
                        -around
                    };
                    even += r * slope + around * quotient;
                    odd += r * quotient + around * slope;
                    axial += z * value;
                }
                let axial = Complex64::new(-axial.im, axial.re);
                if parts == 6 && entry % 2 == 1 {
                    *sums = [
                        sums[0] + profile[4] * odd,
                        sums[1] - profile[3] * even - profile[5] * axial,
                    ];
                } else {
                    *sums = [
                        sums[0] + profile[0] * even + profile[2] * axial,
                        sums[1] + profile[1] * odd,
                    ];
                }
            }
        }
        sums.map(|sums| sums.map(|sum| sum * phase(order)))
    }
}

/// εₘ iᵐ⁻¹.
fn phase(order: usize) -> Complex64 {
    [-Complex64::I, Complex64::ONE, Complex64::I, -Complex64::ONE][order % 4]
        * (TAU / angular_weight(order))
}

/// J₀(x), J₁(x) and so on, by the stable recurrence downwards from where they do not underflow.
pub fn fill_bessels(values: &mut [f64], x: f64) {
    let step = 2.0 / x;
    for n in (0..values.len()).rev() {
        values[n] = match values.get(n + 1..n + 3) {
            Some(&[next, after]) if after.abs() > 1e-200 => (n + 1) as f64 * step * next - after,
            _ if x < 2.0 => series(n, x),
            _ => libm::jn(n as i32, x),
        };
    }
}

/// Jₙ(x) for x under 2, where its series is short and does not cancel.
fn series(n: usize, x: f64) -> f64 {
    let mut term = (1..=n).fold(1.0, |term, k| term * (x / (2 * k) as f64));
    let mut sum = term;
    for k in 1..14 {
        term *= -x * x / (4 * k * (n + k)) as f64;
        sum += term;
        if term.abs() <= f64::EPSILON * sum.abs() {
            break;
        }
    }
    sum
}
