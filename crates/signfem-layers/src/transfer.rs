//! The solution that leaves a stack on one side, followed back through the slabs.
//!
//! Its state is (u, v): the field along y, and its slope towards the exit over i k₀ w. Backwards it
//! can only grow, so the recurrence is stable. The growth exp(−iδ) is kept apart as its inverse, and
//! nothing overflows. No step divides by k_z, so a critical angle is like any other.

use num_complex::Complex64;

use crate::medium::Polarization;
use crate::stack::{Side, Stack};

pub type State = [Complex64; 2];

/// One slab's part of the solution.
#[derive(Debug, Clone, Copy)]
pub struct Passage {
    pub wavenumber: Complex64,
    /// k_z/k₀.
    pub normal: Complex64,
    pub weight: Complex64,
    /// At the face towards the exit, of size one.
    pub state: State,
    /// What the state was divided by.
    pub size: f64,
    /// Zero for a half-space.
    pub thickness: f64,
}

impl Passage {
    /// v/u of a wave that runs towards the exit.
    pub fn admittance(&self) -> Complex64 {
        self.normal / self.weight
    }

    /// exp(i k_z `distance`).
    pub fn phase(&self, distance: f64) -> Complex64 {
        (Complex64::I * self.wavenumber * self.normal * distance).exp()
    }

    /// The state at a `distance` back from the exit's face, times the phase over that distance.
    pub fn back(&self, distance: f64) -> State {
        let step = Complex64::I * self.wavenumber * distance;
        // (1 − exp 2iδ)/2 over k_z/k₀.
        let sine = -step * relative_exponential(2.0 * step * self.normal);
        let (cosine, [u, v]) = (1.0 - sine * self.normal, self.state);
        [
            cosine * u + sine * self.weight * v,
            sine * self.normal * self.admittance() * u + cosine * v,
        ]
    }
}

/// (exp x − 1)/x.
fn relative_exponential(x: Complex64) -> Complex64 {
    if x.norm_sqr() > 0.01 {
        return (x.exp() - 1.0) / x;
    }
    (2..=11)
        .rev()
        .fold(Complex64::ONE, |sum, n| 1.0 + sum * x / f64::from(n))
}

/// A passage for each slab, from the bottom up.
pub fn passages(
    stack: &Stack,
    wavenumber: Complex64,
    exit: Side,
    polarization: Polarization,
    transverse: Complex64,
) -> Vec<Passage> {
    let count = stack.media().len();
    let mut passages: Vec<Passage> = Vec::with_capacity(count);
    for step in 0..count {
        let slab = stack.outermost(exit).abs_diff(step);
        let medium = stack.media()[slab];
        let faces = stack
            .face(slab, Side::Above)
            .zip(stack.face(slab, Side::Below));
        let (mut normal, weight) = (medium.normal_index(transverse), medium.weight(polarization));
        // In a film either root will do.
        if faces.is_some() && (wavenumber * normal).im < 0.0 {
            normal = -normal;
        }
        let state = (passages.last()).map_or([Complex64::ONE, normal / weight], |last| {
            last.back(last.thickness)
        });
        let size = state[0].l1_norm() + state[1].l1_norm();
        let state = state.map(|part| part / size);
        let thickness = faces.map_or(0.0, |(top, bottom)| top - bottom);
        passages.push(Passage {
            wavenumber,
            normal,
            weight,
            state,
            size,
            thickness,
        });
    }
    if exit == Side::Above {
        passages.reverse();
    }
    passages
}
