//! A given function of the point.

use std::fmt;
use std::sync::Arc;

use signfem_mesh::Point;
use signfem_space::Scalar;

/// A value at each point. It knows when it is constant, which spares evaluations and quadrature points.
#[derive(Clone)]
pub struct Field<V>(Kind<V>);

#[derive(Clone)]
enum Kind<V> {
    Constant(V),
    Function(Arc<dyn Fn(Point) -> V + Send + Sync>),
}

impl<V: Copy + 'static> Field<V> {
    /// The same value everywhere.
    pub fn constant(value: V) -> Self {
        Self(Kind::Constant(value))
    }

    /// The values of a closure.
    pub fn function(function: impl Fn(Point) -> V + Send + Sync + 'static) -> Self {
        Self(Kind::Function(Arc::new(function)))
    }

    /// The value at `point`.
    #[inline]
    pub fn at(&self, point: Point) -> V {
        match &self.0 {
            Kind::Constant(value) => *value,
            Kind::Function(function) => function(point),
        }
    }

    /// The value, if it is the same everywhere.
    #[inline]
    pub fn as_constant(&self) -> Option<V> {
        match &self.0 {
            Kind::Constant(value) => Some(*value),
            Kind::Function(_) => None,
        }
    }

    /// The field with `rule` applied to each value.
    pub fn map<W: Copy + 'static>(
        &self,
        rule: impl Fn(V) -> W + Send + Sync + 'static,
    ) -> Field<W> {
        match self.0.clone() {
            Kind::Constant(value) => Field::constant(rule(value)),
            Kind::Function(function) => Field::function(move |point| rule(function(point))),
        }
    }
}

impl<T: Scalar> From<T> for Field<T> {
    fn from(value: T) -> Self {
        Self::constant(value)
    }
}

impl<V: fmt::Debug> fmt::Debug for Field<V> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Kind::Constant(value) => value.fmt(formatter),
            Kind::Function(_) => formatter.write_str("a function of the point"),
        }
    }
}
