//! The coefficient of `−div(ε∇u)`: a number or a symmetric matrix at each point.

use signfem_mesh::Point;
use signfem_space::Scalar;

use crate::field::Field;

/// A coefficient's value at a point.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tensor<T> {
    /// A multiple of the identity.
    Isotropic(T),
    /// A matrix. In 2D only its leading 2 × 2 block counts.
    Anisotropic([[T; 3]; 3]),
}

impl<T: Scalar> Tensor<T> {
    /// The product with a vector.
    #[inline]
    pub fn apply(&self, vector: [T; 3]) -> [T; 3] {
        let [x, y, z] = vector;
        match self {
            Self::Isotropic(value) => [*value * x, *value * y, *value * z],
            Self::Anisotropic(rows) => rows.map(|row| row[0] * x + row[1] * y + row[2] * z),
        }
    }

    /// The trace over the dimension.
    #[inline]
    pub fn mean(&self, dimension: usize) -> T {
        match self {
            Self::Isotropic(value) => *value,
            Self::Anisotropic(rows) => {
                (0..dimension).map(|axis| rows[axis][axis]).sum::<T>() / dimension as f64
            }
        }
    }

    /// The tensor with a linear `rule` applied to each entry.
    pub fn map<U>(self, rule: impl Fn(T) -> U) -> Tensor<U> {
        match self {
            Self::Isotropic(value) => Tensor::Isotropic(rule(value)),
            Self::Anisotropic(rows) => Tensor::Anisotropic(rows.map(|row| row.map(&rule))),
        }
    }
}

/// A [`Tensor`] at each point.
#[derive(Debug, Clone)]
pub struct Coefficient<T>(Field<Tensor<T>>);

impl<T: Scalar> Coefficient<T> {
    /// An isotropic coefficient, from a number or a [`Field`].
    pub fn scalar(field: impl Into<Field<T>>) -> Self {
        Self(field.into().map(Tensor::Isotropic))
    }

    /// A constant matrix.
    pub fn tensor(rows: [[T; 3]; 3]) -> Self {
        Self(Field::constant(Tensor::Anisotropic(rows)))
    }

    /// A matrix that varies.
    pub fn tensor_function(
        function: impl Fn(Point) -> [[T; 3]; 3] + Send + Sync + 'static,
    ) -> Self {
        Self(Field::function(move |point| {
            Tensor::Anisotropic(function(point))
        }))
    }

    /// The value at `point`.
    #[inline]
    pub fn at(&self, point: Point) -> Tensor<T> {
        self.0.at(point)
    }

    /// Whether the value is the same everywhere.
    #[inline]
    pub fn is_constant(&self) -> bool {
        self.0.as_constant().is_some()
    }

    /// The trace over the dimension, at each point.
    pub fn mean(&self, dimension: usize) -> Field<T> {
        self.0.map(move |tensor| tensor.mean(dimension))
    }

    /// The coefficient with `rule` applied to each value.
    pub fn map<U: Scalar>(
        &self,
        rule: impl Fn(Tensor<T>) -> Tensor<U> + Send + Sync + 'static,
    ) -> Coefficient<U> {
        Coefficient(self.0.map(rule))
    }
}

impl<T: Scalar> From<T> for Coefficient<T> {
    fn from(value: T) -> Self {
        Self::scalar(value)
    }
}

impl<T: Scalar> From<Field<T>> for Coefficient<T> {
    fn from(field: Field<T>) -> Self {
        Self::scalar(field)
    }
}
