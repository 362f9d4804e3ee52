//! The equation in each region, with its walls and surroundings.

use signfem_assembly::{Coefficient, Field, Residuals, Tensor};
use signfem_mesh::{Facet, Mesh};
use signfem_space::{Scalar, Space};

use super::condition::Condition;
use super::material::Material;
use super::medium::{Medium, magnitude, survey};
use super::patch::Patch;
use super::reaction::Reaction;
use super::side::Side;
use super::surroundings::Surroundings;
use super::wave::{Light, Wave};
use crate::error::{ControlError, Quantity, check_region_count};

pub(crate) const NO_LATTICE: ControlError = ControlError::Unsupported(
    "a lattice needs a periodic mesh, no sources, and no flux through the walls of holes",
);

/// The problem `−div(ε∇u) + cu = f`, where `ε` has one sign in each region.
#[derive(Debug, Clone)]
pub(crate) struct Problem<'s, T> {
    pub(crate) space: &'s Space<'s>,
    pub(crate) coefficients: Vec<Coefficient<T>>,
    pub(crate) sources: Vec<Field<T>>,
    pub(crate) reactions: Vec<Field<T>>,
    /// The strongest kind among those.
    pub(crate) reaction: Reaction,
    pub(crate) media: Vec<Medium<T>>,
    /// On the walls: the boundary that the surroundings leave.
    pub(crate) conditions: Vec<(Vec<Facet>, Condition<T>)>,
    /// Of the corner elements.
    pub(crate) patches: Vec<Patch>,
    pub(crate) surroundings: Surroundings,
}

impl<'s, T: Scalar> Problem<'s, T> {
    pub(crate) fn new(
        space: &'s Space<'s>,
        materials: Vec<Material<T>>,
    ) -> Result<Self, ControlError> {
        check_region_count(space.mesh(), materials.len())?;
        let reactions: Vec<_> = materials
            .iter()
            .map(|material| material.reaction.clone())
            .collect();
        let (coefficients, sources): (Vec<_>, _) = materials
            .into_iter()
            .map(|material| (material.epsilon, material.source))
            .unzip();
        let media = survey(space.mesh(), &coefficients, Quantity::Epsilon)?;
        let (mesh, mut conditions) = (space.mesh(), Vec::new());
        if mesh.is_revolved() {
            if coefficients
                .iter()
                .any(|epsilon| matches!(epsilon.at(mesh.centroid(0)), Tensor::Anisotropic(_)))
            {
                return Err(ControlError::Unsupported(
                    "a solid of revolution cannot have a tensor for epsilon",
                ));
            }
            // The other orders vanish on the axis, as on any boundary without a condition.
            if space.azimuthal_order() == 0 {
                let mut axis = mesh.boundary_facets();
                axis.retain(|&facet| mesh.is_on_axis(facet));
                conditions.push((axis, Condition::neumann(T::zero())));
            }
        }
        Ok(Self {
            reaction: Reaction::of(mesh, &reactions, &media)?,
            reactions,
            space,
            coefficients,
            sources,
            media,
            conditions,
            patches: Vec::new(),
            surroundings: Surroundings::Closed,
        })
    }

    pub(crate) fn in_wave(
        space: &'s Space<'s>,
        media: Vec<(Coefficient<T>, Field<T>)>,
        wave: Wave,
    ) -> Result<Self, ControlError> {
        check_region_count(space.mesh(), media.len())?;
        Ok(Self {
            surroundings: Surroundings::Wave(wave),
            ..Self::new(space, wave.materials(space.mesh(), media)?)?
        })
    }

    /// The problem of its `wave` at a point of a spectrum.
    pub(crate) fn in_light(&self, wave: Wave, light: &Light<T>) -> Result<Self, ControlError> {
        let [coefficients, reactions] = wave.factors(light);
        Ok(Self {
            reactions: self.scaled_reactions(&reactions),
            surroundings: Surroundings::Wave(Wave {
                wavenumber: light.wavenumber,
                ..wave
            }),
            ..self.scaled(&coefficients)?
        })
    }

    /// Each region's `c` times its factor.
    pub(crate) fn scaled_reactions(&self, factors: &[T]) -> Vec<Field<T>> {
        let scale =
            |(reaction, &factor): (&Field<T>, &T)| reaction.map(move |value| value * factor);
        self.reactions.iter().zip(factors).map(scale).collect()
    }

    pub(crate) fn has_source(&self, region: usize) -> bool {
        self.sources[region].as_constant() != Some(T::zero())
    }

    pub(crate) fn has_sources(&self) -> bool {
        (0..self.sources.len()).any(|region| self.has_source(region))
    }

    /// Whether a region may have loss or gain.
    pub(crate) fn is_lossy(&self, region: usize) -> bool {
        let is_real = |value: Option<T>| value.is_some_and(|value| value.im() == 0.0);
        T::IS_COMPLEX
            && !(is_real(self.media[region].phase) && is_real(self.reactions[region].as_constant()))
    }

    pub(crate) fn has_reaction(&self, region: usize) -> bool {
        self.reactions[region].as_constant() != Some(T::zero())
    }

    pub(crate) fn residuals(&self) -> Residuals<'_, T> {
        Residuals::new(self.space, &self.coefficients, &self.sources)
            .with_reactions(&self.reactions)
    }

    /// The side of a region.
    pub(crate) fn side(&self, region: usize) -> Side {
        self.media[region].side
    }

    /// A region's `ε`, if that is a constant scalar.
    pub(crate) fn scalar(&self, region: usize) -> Option<T> {
        let coefficient = &self.coefficients[region];
        match coefficient
            .is_constant()
            .then(|| coefficient.at([0.0; 3]))?
        {
            Tensor::Isotropic(value) => Some(value),
            Tensor::Anisotropic(_) => None,
        }
    }

    pub(crate) fn sides(&self) -> Vec<Side> {
        self.media.iter().map(|medium| medium.side).collect()
    }

    pub(crate) fn mesh(&self) -> &'s Mesh {
        self.space.mesh()
    }

    /// The problem with `±|ε|` for `ε`, and without sources or boundary data.
    pub(crate) fn lossless(&self) -> Result<Problem<'s, f64>, ControlError> {
        let material = |(coefficient, medium): (_, &Medium<T>)| {
            let sign = medium.side.sign();
            Material::new(
                magnitude(coefficient, self.mesh().dimension())
                    .map(move |tensor| tensor.map(|entry| sign * entry)),
            )
        };
        let problem = Problem::new(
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
            .filter_map(|(facets, condition)| Some((facets.clone(), condition.homogeneous()?)))
            .collect();
        Ok(Problem {
            conditions,
            surroundings: self.surroundings.undriven(),
            ..problem
        })
    }

    /// The problem with each region's `ε` multiplied by its factor.
    pub(crate) fn scaled(&self, factors: &[T]) -> Result<Self, ControlError> {
        let scale = |(coefficient, &factor): (&Coefficient<T>, &T)| {
            coefficient.map(move |tensor| tensor.map(|entry| entry * factor))
        };
        let coefficients: Vec<_> = self.coefficients.iter().zip(factors).map(scale).collect();
        let media = survey(self.mesh(), &coefficients, Quantity::Epsilon)?;
        Ok(Self {
            reaction: Reaction::of(self.mesh(), &self.reactions, &media)?,
            media,
            coefficients,
            ..self.clone()
        })
    }
}
