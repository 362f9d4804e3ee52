//! Boundary conditions.

use signfem_assembly::Field;
use signfem_mesh::Point;
use signfem_space::Scalar;

use super::surroundings::Excitation;

/// What holds on a part of the boundary.
#[derive(Debug, Clone)]
pub struct Condition<T>(pub(crate) Kind<T>);

#[derive(Debug, Clone)]
pub(crate) enum Kind<T> {
    Dirichlet(Field<T>),
    Robin {
        alpha: Field<T>,
        value: Field<T>,
    },
    /// Only on its way to the problem's surroundings: no wall has it.
    Excitation(Excitation),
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
    ///
    /// On a revolved mesh, a field `E` along the axis is `[0, E, 0]` at azimuthal order 0, and one
    /// across it is `[E, 0, E]/√2` at order 1. So is an emitter's moment.
    pub fn applied_field(uniform: Point, center: Point) -> Self {
        Self(Kind::Excitation(Excitation::Uniform {
            field: uniform,
            center,
        }))
    }

    /// The same with a substrate, whose flat surface passes through `center`: the regions below that, in
    /// the mesh's last coordinate. Its `ε` and the host's are constant scalars; `uniform` is the field in the host.
    pub fn applied_field_over_substrate(uniform: Point, center: Point) -> Self {
        Self(Kind::Excitation(Excitation::OverSubstrate {
            field: uniform,
            center,
        }))
    }

    /// An open domain in 3D with a point dipole, whose own potential is `moment·r / 4π|r|³`. It may lie
    /// outside the mesh. Each `ε` is a constant scalar; the host's and that around the dipole are positive.
    pub fn emitter(position: Point, moment: Point) -> Self {
        Self(Kind::Excitation(Excitation::Emitter { position, moment }))
    }

    /// The real condition of the same kind on a wall, with no data.
    pub(crate) fn homogeneous(&self) -> Option<Condition<f64>> {
        match &self.0 {
            Kind::Dirichlet(_) => Some(Condition::dirichlet(0.0)),
            Kind::Robin { alpha, .. } => Some(Condition::robin(alpha.map(|alpha| alpha.re()), 0.0)),
            Kind::Excitation(_) => None,
        }
    }

    pub(crate) fn is_dirichlet(&self) -> bool {
        matches!(self.0, Kind::Dirichlet(_))
    }

    /// Whether it can drive a flux through a medium whose `ε` vanishes.
    pub(crate) fn may_feed(&self) -> bool {
        matches!(&self.0, Kind::Robin { value, .. } if value.as_constant() != Some(T::zero()))
    }

    /// `α` and `g` of `ε∂ₙu + αu = g` at `point`, if the condition is of that kind.
    pub(crate) fn robin_terms(&self, point: Point) -> Option<(T, T)> {
        match &self.0 {
            Kind::Robin { alpha, value } => Some((alpha.at(point), value.at(point))),
            _ => None,
        }
    }
}
