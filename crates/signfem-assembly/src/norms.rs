//! Errors against a known solution.

use signfem_mesh::Point;
use signfem_space::{Scalar, Space};

use crate::error::AssemblyError;
use crate::field::Field;
use crate::integration::Integration;
use crate::singular::{find_not_finite, singular_vertices};

/// A known solution, with its gradient.
#[derive(Debug, Clone)]
pub struct Exact<T> {
    value: Field<T>,
    gradient: Field<[T; 3]>,
}

impl<T: Scalar> Exact<T> {
    /// The function `value`, whose gradient is `gradient`.
    pub fn new(
        value: impl Into<Field<T>>,
        gradient: impl Fn(Point) -> [T; 3] + Send + Sync + 'static,
    ) -> Self {
        Self {
            value: value.into(),
            gradient: Field::function(gradient),
        }
    }

    /// The value and gradient at `point`.
    pub fn at(&self, point: Point) -> (T, [T; 3]) {
        (self.value.at(point), self.gradient.at(point))
    }
}

/// Relative errors. Where the exact solution's norm is zero, the error is absolute.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct ErrorNorms {
    /// `‖u − uₕ‖ / ‖u‖`.
    pub l2: f64,
    /// `‖∇(u − uₕ)‖ / ‖∇u‖`.
    pub h1: f64,
}

/// The errors of a function, given for each region by its node `values` and its `exact` solution.
///
/// The quadrature is graded where the exact gradient is singular.
pub fn error_norms<T: Scalar>(
    space: &Space<'_>,
    values: &[&[T]],
    exact: &[Exact<T>],
) -> Result<ErrorNorms, AssemblyError> {
    let mesh = space.mesh();
    let cells: Vec<u32> = (0..mesh.cell_count() as u32).collect();
    let square = |vector: [T; 3]| {
        vector[..mesh.dimension()]
            .iter()
            .map(|component| component.square())
            .sum::<f64>()
    };
    let slope = |region: usize, point| square(exact[region].gradient.at(point)).sqrt();
    let integration = Integration::new(space, 2 * space.degree() + 2)
        .graded_at(singular_vertices(mesh, &cells, slope));
    let runs = integration.fold(&cells, <[f64; 4]>::default, |sums, sample| {
        let region = sample.region();
        for q in 0..sample.count() {
            let (value, gradient) = exact[region].at(sample.point(q));
            let computed = sample.gradient_of(q, values[region]);
            let miss = [0, 1, 2].map(|axis| gradient[axis] - computed[axis]);
            let terms = [
                (value - sample.value_of(q, values[region])).square(),
                value.square(),
                square(miss),
                square(gradient),
            ];
            let weight = sample.weight(q);
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += weight * term);
        }
    });
    let [miss, size, gradient_miss, gradient_size] =
        [0, 1, 2, 3].map(|term| runs.iter().map(|sums| sums[term]).sum::<f64>());
    if !(size + gradient_size).is_finite() {
        find_not_finite(&integration, &cells, |region, point| {
            exact[region].value.at(point).abs() + slope(region, point)
        })?;
    }
    let relative = |miss: f64, size: f64| if size > 0.0 { miss / size } else { miss }.sqrt();
    Ok(ErrorNorms {
        l2: relative(miss, size),
        h1: relative(gradient_miss, gradient_size),
    })
}
