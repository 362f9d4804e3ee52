//! The singular exponent of any corner, from the element.

use std::f64::consts::FRAC_PI_4;

use num_complex::Complex64;
use signfem_assembly::Tensor;

use super::edge::Edge;
use super::fan::{Fan, is_imaginary};

/// The exponents of two elements that agree so well are the corner's own, and not the elements'.
const AGREEMENT: f64 = 1e-3;

/// One of the materials around a corner: the angle that it fills, and its `ε`.
pub type Wedge = (f64, Tensor<Complex64>);

/// The `λ` with the least real part such that a solution can go like `r^λ` at a corner. Where the
/// contrasts are critical, that part is zero.
///
/// The `wedges` follow each other anticlockwise from the direction at the angle `start`. On the boundary,
/// `walls` tells of the first and the last ray whether the value is given there, and not the flux.
/// `None` at a cusp, and where the element does not resolve the corner.
///
/// ```
/// use signfem_assembly::Tensor::Isotropic;
/// use std::f64::consts::FRAC_PI_2;
///
/// let square = [(FRAC_PI_2, Isotropic((-5.0).into())), (3.0 * FRAC_PI_2, Isotropic(1.0.into()))];
/// let exponent = signfem_control::corner_exponent(0.0, &square, None).unwrap();
/// assert!((exponent - 0.4601069).norm() < 1e-6);
/// ```
pub fn corner_exponent(
    start: f64,
    wedges: &[Wedge],
    walls: Option<[bool; 2]>,
) -> Option<Complex64> {
    if wedges.is_empty() || !wedges.iter().all(|wedge| wedge.0 > 0.0 && wedge.0 < 7.0) {
        return None;
    }
    [[4, 5], [8, 10]].into_iter().find_map(|degrees| {
        let [coarse, fine] = degrees.map(|degree| exponents(start, wedges, walls, degree));
        first_of_both(&coarse?, &fine?)
    })
}

fn first_of_both(coarse: &[Complex64], fine: &[Complex64]) -> Option<Complex64> {
    let is_true = |&&exponent: &&Complex64| {
        (coarse.iter()).any(|other| {
            (other - exponent).norm() <= AGREEMENT * exponent.norm().max(AGREEMENT.sqrt())
        })
    };
    // A small one that has not settled may be the first.
    let first = fine
        .iter()
        .find(|exponent| is_true(exponent) || exponent.norm() < 5.0)?;
    is_true(&first).then(|| match *first {
        Complex64 { im, .. } if is_imaginary(*first) => Complex64::new(0.0, im.abs()),
        Complex64 { re, im } if im.abs() < 1e-9 * re => re.into(),
        exponent => exponent,
    })
}

fn exponents(
    start: f64,
    wedges: &[Wedge],
    walls: Option<[bool; 2]>,
    degree: usize,
) -> Option<Vec<Complex64>> {
    // Edges that are alike on both sides of each ray between materials have no modes of their own.
    let narrow = (wedges.iter()).fold(FRAC_PI_4, |least, wedge| least.min(wedge.0 / 2.0));
    let (mut rays, mut materials) = (vec![start], Vec::new());
    for &(angle, epsilon) in wedges {
        let middle = angle - 2.0 * narrow;
        let count = if middle < 0.1 * narrow {
            0
        } else {
            (middle / FRAC_PI_4).ceil() as usize
        };
        let side = if count == 0 { angle / 2.0 } else { narrow };
        let steps = std::iter::repeat_n(middle / count.max(1) as f64, count);
        for step in [side].into_iter().chain(steps).chain([side]) {
            rays.push(rays[rays.len() - 1] + step);
            materials.push(epsilon);
        }
    }
    let count = degree * materials.len() + usize::from(walls.is_some());
    let edge = |(index, epsilon): (usize, Tensor<Complex64>)| Edge {
        ends: [rays[index], rays[index + 1]].map(|angle| [angle.cos(), angle.sin(), 0.0]),
        nodes: (0..=degree)
            .map(|node| (degree * index + node) % count)
            .collect(),
        epsilon,
    };
    let ends = [0, count - 1].into_iter().zip(walls.unwrap_or_default());
    let held: Vec<usize> = ends.filter(|end| end.1).map(|end| end.0).collect();
    let fan = Fan::new(
        materials.into_iter().enumerate().map(edge).collect(),
        count,
        &held,
    );
    Some(fan.ok()?.exponents)
}
