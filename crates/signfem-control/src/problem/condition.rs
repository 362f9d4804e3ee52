//! Boundary conditions.

use signfem_assembly::Field;
use signfem_mesh::Point;
use signfem_space::Scalar;

/// What holds on a part of the boundary.
#[derive(Debug, Clone)]
pub struct Condition<T>(pub(crate) Kind<T>);

#[derive(Debug, Clone)]
pub(crate) enum Kind<T> {
    Dirichlet(Field<T>),
    Robin { alpha: Field<T>, value: Field<T> },
    AppliedField { uniform: Point, center: Point },
}

impl<T: Scalar> Condition<T> {
    /// `u = value`.
    pub fn dirichlet(value: impl Into<Field<T>>) -> Self {
        Self(Kind::Dirichlet(value.into()))
    }

    /// `ε∂ₙu = value`.
    pub fn neumann(value: impl Into<Field<T>>) -> Self {
        Self::robin(T::zero(), value)
    }

    /// `ε∂ₙu + αu = value`.
    pub fn robin(alpha: impl Into<Field<T>>, value: impl Into<Field<T>>) -> Self {
        Self(Kind::Robin {
            alpha: alpha.into(),
            value: value.into(),
        })
    }

    /// An open domain in the field `uniform`: the potential is `−E·(x − center)` plus what vanishes at
    /// infinity. The medium at these facets goes on beyond them, and they must be star-shaped.
    pub fn applied_field(uniform: Point, center: Point) -> Self {
        Self(Kind::AppliedField { uniform, center })
    }

    /// The real condition of the same kind, with no data.
    pub(crate) fn homogeneous(&self) -> Condition<f64> {
        match &self.0 {
            Kind::Dirichlet(_) => Condition::dirichlet(0.0),
            Kind::Robin { alpha, .. } => Condition::robin(alpha.map(|alpha| alpha.re()), 0.0),
            Kind::AppliedField { center, .. } => Condition::applied_field([0.0; 3], *center),
        }
    }

    pub(crate) fn is_dirichlet(&self) -> bool {
        matches!(self.0, Kind::Dirichlet(_))
    }

    /// Whether it can drive a flux through a medium whose `ε` vanishes.
    pub(crate) fn may_feed(&self) -> bool {
        match &self.0 {
            Kind::Dirichlet(_) => false,
            Kind::Robin { value, .. } => value.as_constant() != Some(T::zero()),
            Kind::AppliedField { .. } => true,
        }
    }

    /// `α` and `g` of `ε∂ₙu + αu = g` at `point`, if the condition is of that kind.
    pub(crate) fn robin_terms(&self, point: Point) -> Option<(T, T)> {
        match &self.0 {
            Kind::Robin { alpha, value } => Some((alpha.at(point), value.at(point))),
            _ => None,
        }
    }
}
