//! Boundary conditions.

use signfem_assembly::{Coefficient, Field, Sample};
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

    /// An open domain in the field `uniform`: the potential is `−E·(x − center)` plus what falls off as
    /// a dipole's at `center` does. Exact for the dipole term on a circle or sphere about `center`.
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

    /// Whether `α` and `g` are proportional to `ε`.
    pub(crate) fn follows_epsilon(&self) -> bool {
        matches!(self.0, Kind::AppliedField { .. })
    }

    /// `α` and `g` of `ε∂ₙu + αu = g` at point `q` of a facet; zeros for a Dirichlet condition.
    pub(crate) fn robin_terms(
        &self,
        sample: &Sample<'_>,
        q: usize,
        epsilon: &Coefficient<T>,
        dimension: usize,
    ) -> (T, T) {
        let point = sample.point(q);
        match &self.0 {
            Kind::Dirichlet(_) => (T::zero(), T::zero()),
            Kind::Robin { alpha, value } => (alpha.at(point), value.at(point)),
            Kind::AppliedField { uniform, center } => {
                let dot = |a: Point, b: Point| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
                let (radius, normal) = (
                    [0, 1, 2].map(|axis| point[axis] - center[axis]),
                    sample.normal(q),
                );
                let decay =
                    (dimension - 1) as f64 * dot(normal, radius).max(0.0) / dot(radius, radius);
                let epsilon = epsilon.at(point).mean(dimension);
                (
                    epsilon * decay,
                    epsilon * -(dot(*uniform, normal) + decay * dot(*uniform, radius)),
                )
            }
        }
    }
}
