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
    let cells: Vec<u32> = (0..space.mesh().cell_count() as u32).collect();
    Ok(ErrorSums::over(space, &cells, values, exact)?.norms())
}

/// The integrals behind [`ErrorNorms`], for a function that is not the space's in all cells.
#[derive(Debug, Clone, Copy, Default)]
pub struct ErrorSums([f64; 4]);

fn square<T: Scalar>(vector: [T; 3], dimension: usize) -> f64 {
    vector[..dimension].iter().map(|part| part.square()).sum()
}

impl ErrorSums {
    /// As in [`error_norms`], over some `cells`.
    pub fn over<T: Scalar>(
        space: &Space<'_>,
        cells: &[u32],
        values: &[&[T]],
        exact: &[Exact<T>],
    ) -> Result<Self, AssemblyError> {
        let (mesh, dimension) = (space.mesh(), space.mesh().dimension());
        let slope =
            |region: usize, point| square(exact[region].gradient.at(point), dimension).sqrt();
        let integration = Integration::new(space, 2 * space.degree() + 2)
            .graded_at(singular_vertices(mesh, cells, slope));
        let runs = integration.fold(cells, Self::default, |sums, sample| {
            let (exact, values) = (&exact[sample.region()], values[sample.region()]);
            for q in 0..sample.count() {
                let computed = (sample.value_of(q, values), sample.gradient_of(q, values));
                sums.add(
                    sample.weight(q),
                    dimension,
                    exact.at(sample.point(q)),
                    computed,
                );
            }
        });
        let sums = [0, 1, 2, 3].map(|term| runs.iter().map(|sums| sums.0[term]).sum::<f64>());
        if !(sums[1] + sums[3]).is_finite() {
            find_not_finite(&integration, cells, |region, point| {
                exact[region].value.at(point).abs() + slope(region, point)
            })?;
        }
        Ok(Self(sums))
    }

    /// Adds a point of a quadrature, with the exact and the computed value and gradient there.
    #[inline]
    pub fn add<T: Scalar>(
        &mut self,
        weight: f64,
        dimension: usize,
        exact: (T, [T; 3]),
        computed: (T, [T; 3]),
    ) {
        let miss = [0, 1, 2].map(|axis| exact.1[axis] - computed.1[axis]);
        let terms = [
            (exact.0 - computed.0).square(),
            exact.0.square(),
            square(miss, dimension),
            square(exact.1, dimension),
        ];
        (self.0.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += weight * term);
    }

    /// The relative errors.
    pub fn norms(self) -> ErrorNorms {
        let [miss, size, gradient_miss, gradient_size] = self.0;
        let relative = |miss: f64, size: f64| if size > 0.0 { miss / size } else { miss }.sqrt();
        ErrorNorms {
            l2: relative(miss, size),
            h1: relative(gradient_miss, gradient_size),
        }
    }
}
