//! What a particle does in an applied field.

use num_complex::Complex64;
use signfem_assembly::Integration;
use signfem_mesh::Point;
use signfem_mesh::vector::{norm, scaled};
use signfem_space::{Scalar, Space};

use crate::discrete::Host;
use crate::problem::{Problem, ROUNDING};

/// A particle's response to the applied field `E₀`, in a host of permittivity `ε_h`. Here `E = −∇u`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Response<T> {
    /// `∫ (ε − ε_h)/ε_h E·E₀ / |E₀|²`: an area in 2D, a volume in 3D.
    pub polarizability: T,
    /// The induced moment over `|E₀|`: the same integral as a vector.
    pub moment: [T; 3],
    /// `∫ Ē·Im(ε)E / (|ε_h| |E₀|²)` over the particle. Times the host's wavenumber, it is the absorption cross-section.
    pub absorption: f64,
    /// The largest `|E|/|E₀|` at a node, outside a substrate.
    pub enhancement: f64,
    /// Where that is. On a revolved mesh, the third coordinate is across the plane of the field.
    pub place: Point,
}

/// What a response is made of, beside the losses.
pub(crate) struct Induced<T> {
    /// `∫ (ε − ε_h) E` along each of the host's directions.
    pub(crate) sums: [T; 3],
    /// What makes the polarizability stationary.
    pub(crate) reaction: T,
    pub(crate) spot: Spot,
}

impl<T: Scalar> Response<T> {
    /// The host's `ε` is multiplied by `factor`.
    pub(crate) fn new(
        space: &Space<'_>,
        host: &Host<T>,
        factor: T,
        induced: &Induced<T>,
        absorption: f64,
    ) -> Self {
        let (size, epsilon) = (norm(host.field), host.epsilon * factor);
        let unit = scaled(size.recip(), host.field);
        let moment = [0, 1, 2].map(|axis| {
            let sum: T = (induced.sums.iter().zip(&host.directions))
                .map(|(&sum, direction)| sum * direction[axis])
                .sum();
            (sum + induced.reaction * (unit[axis] / size)) / (epsilon * size)
        });
        let polarizability = along(moment, unit);
        let is_rounding = polarizability.abs() <= ROUNDING * host.measure;
        Self {
            polarizability: if is_rounding {
                T::zero()
            } else {
                polarizability
            },
            moment,
            absorption,
            enhancement: (induced.spot.square / host.strength()).sqrt(),
            place: induced.spot.place(space),
        }
    }

    pub(super) fn into_complex(self) -> Response<Complex64> {
        Response {
            polarizability: self.polarizability.into(),
            moment: self.moment.map(Into::into),
            absorption: self.absorption,
            enhancement: self.enhancement,
            place: self.place,
        }
    }
}

/// Exact for the polarizability, with a constant `ε` on straight cells.
pub(crate) fn response_integration<'s, T: Scalar>(problem: &Problem<'s, T>) -> Integration<'s> {
    Integration::new(problem.space, 2 * problem.space.degree() - 2).raised_in(
        problem
            .coefficients
            .iter()
            .map(|coefficient| !coefficient.is_constant()),
    )
}

pub(crate) fn along<T: Scalar>(vector: [T; 3], direction: Point) -> T {
    (0..3).map(|axis| vector[axis] * direction[axis]).sum()
}

/// `|∇u|²` at a node; on a revolved mesh, the largest on its circle.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Spot {
    square: f64,
    node: u32,
    /// Whether that is a quarter turn from the plane of the field.
    is_across: bool,
}

impl Spot {
    /// From the squares of the gradient's components.
    #[inline]
    pub(crate) fn new(space: &Space<'_>, [x, y, z]: [f64; 3], node: u32) -> Self {
        let turns = space.azimuthal_order() > 0;
        Self {
            square: if turns { 2.0 * z.max(x + y) } else { x + y + z },
            node,
            is_across: turns && z > x + y,
        }
    }

    #[inline]
    pub(crate) fn larger(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    fn place(self, space: &Space<'_>) -> Point {
        let [x, y, z] = space.node_points()[self.node as usize];
        if self.is_across { [z, y, x] } else { [x, y, z] }
    }
}
