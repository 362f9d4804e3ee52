//! The statement of a transmission problem.

use signfem_assembly::{Coefficient, Field};
use signfem_mesh::{Facet, Mesh};
use signfem_space::{Scalar, Space};

use crate::condition::Condition;
use crate::error::{ControlError, check_region_count};
use crate::medium::{Medium, magnitude, survey};

/// The sign of the real part of `ε`. A real part of zero counts as positive.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Side {
    /// A dielectric.
    Positive,
    /// A metal or metamaterial.
    Negative,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Positive, Self::Negative];

    pub(crate) fn of<T: Scalar>(epsilon: T) -> Self {
        if epsilon.re() < 0.0 {
            Self::Negative
        } else {
            Self::Positive
        }
    }

    /// The side across the interface.
    pub fn other(self) -> Self {
        Self::BOTH[1 - self as usize]
    }

    pub(crate) fn sign(self) -> f64 {
        [1.0, -1.0][self as usize]
    }
}

/// The coefficient and source of a region.
#[derive(Debug, Clone)]
pub struct Material<T> {
    epsilon: Coefficient<T>,
    source: Field<T>,
}

impl<T: Scalar> Material<T> {
    /// A region with this `ε` and no source.
    pub fn new(epsilon: impl Into<Coefficient<T>>) -> Self {
        Self {
            epsilon: epsilon.into(),
            source: Field::constant(T::zero()),
        }
    }

    /// Sets `f`.
    pub fn source(self, source: impl Into<Field<T>>) -> Self {
        Self {
            source: source.into(),
            ..self
        }
    }
}

/// The problem `−div(ε∇u) = f`, where `ε` has one sign in each region.
#[derive(Debug, Clone)]
pub struct Transmission<'s, T> {
    pub(crate) space: &'s Space<'s>,
    pub(crate) coefficients: Vec<Coefficient<T>>,
    pub(crate) sources: Vec<Field<T>>,
    pub(crate) media: Vec<Medium<T>>,
    pub(crate) conditions: Vec<(Vec<Facet>, Condition<T>)>,
}

impl<'s, T: Scalar> Transmission<'s, T> {
    /// The problem with one material for each region of the mesh, and `u = 0` on the boundary.
    ///
    /// Refuses an `ε` that is not finite, vanishes, is indefinite or changes sign inside a region.
    pub fn new(space: &'s Space<'s>, materials: Vec<Material<T>>) -> Result<Self, ControlError> {
        check_region_count(space.mesh(), materials.len())?;
        let (coefficients, sources): (Vec<_>, _) = materials
            .into_iter()
            .map(|material| (material.epsilon, material.source))
            .unzip();
        let media = survey(space.mesh(), &coefficients, "epsilon")?;
        Ok(Self {
            space,
            coefficients,
            sources,
            media,
            conditions: Vec::new(),
        })
    }

    /// Puts `condition` on these facets of the boundary, in place of any earlier one.
    pub fn boundary(mut self, facets: Vec<Facet>, condition: Condition<T>) -> Self {
        self.conditions.push((facets, condition));
        self
    }

    /// The side of a region.
    pub fn side(&self, region: usize) -> Side {
        self.media[region].side
    }

    pub(crate) fn sides(&self) -> Vec<Side> {
        self.media.iter().map(|medium| medium.side).collect()
    }

    pub(crate) fn mesh(&self) -> &'s Mesh {
        self.space.mesh()
    }

    /// The problem with `±|ε|` for `ε`, and without sources or boundary data.
    pub(crate) fn lossless(&self) -> Result<Transmission<'s, f64>, ControlError> {
        let material = |(coefficient, medium): (_, &Medium<T>)| {
            let sign = medium.side.sign();
            Material::new(
                magnitude(coefficient, self.mesh().dimension())
                    .map(move |tensor| tensor.map(|entry| sign * entry)),
            )
        };
        let problem = Transmission::new(
            self.space,
            self.coefficients
                .iter()
                .zip(&self.media)
                .map(material)
                .collect(),
        )?;
        let conditions = self
            .conditions
            .iter()
            .map(|(facets, condition)| (facets.clone(), condition.homogeneous()))
            .collect();
        Ok(Transmission {
            conditions,
            ..problem
        })
    }

    /// The problem with each region's `ε` multiplied by its factor.
    pub(crate) fn scaled(&self, factors: &[T]) -> Result<Self, ControlError> {
        let scale = |(coefficient, &factor): (&Coefficient<T>, &T)| {
            coefficient.map(move |tensor| tensor.map(|entry| entry * factor))
        };
        let coefficients: Vec<_> = self.coefficients.iter().zip(factors).map(scale).collect();
        Ok(Self {
            media: survey(self.mesh(), &coefficients, "epsilon")?,
            coefficients,
            ..self.clone()
        })
    }
}
