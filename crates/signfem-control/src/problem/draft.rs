//! A problem while it is being stated. The builder's steps cannot fail and may undo each other, so
//! surroundings that exclude each other are refused only when it is finished.

use std::collections::BTreeMap;

use signfem_mesh::Facet;
use signfem_space::Scalar;

use super::condition::{Condition, Kind};
use super::statement::{NO_LATTICE, Problem};
use super::surroundings::{Excitation, Surroundings};
use crate::error::ControlError;

#[derive(Debug, Clone)]
pub(crate) struct Draft<'s, T> {
    /// Closed or in a wave, with the conditions on its walls.
    pub(crate) problem: Problem<'s, T>,
    pub(crate) is_lattice: bool,
    open: BTreeMap<Facet, Excitation>,
}

impl<'s, T: Scalar> Draft<'s, T> {
    pub(crate) fn new(problem: Problem<'s, T>) -> Self {
        Self {
            problem,
            is_lattice: false,
            open: BTreeMap::new(),
        }
    }

    /// Puts `condition` on these facets, in place of any earlier one.
    pub(crate) fn impose(&mut self, facets: Vec<Facet>, condition: Condition<T>) {
        if let Kind::Excitation(excitation) = condition.0 {
            (self.open).extend(facets.into_iter().map(|facet| (facet, excitation)));
            for (walls, _) in &mut self.problem.conditions {
                walls.retain(|facet| !self.open.contains_key(facet));
            }
        } else {
            for facet in &facets {
                self.open.remove(facet);
            }
            self.problem.conditions.push((facets, condition));
        }
    }

    pub(crate) fn finish(&self) -> Result<Problem<'s, T>, ControlError> {
        Ok(Problem {
            surroundings: self.surroundings()?,
            ..self.problem.clone()
        })
    }

    fn surroundings(&self) -> Result<Surroundings, ControlError> {
        let is_wave = matches!(self.problem.surroundings, Surroundings::Wave(_));
        if is_wave && !(self.open.is_empty() && self.problem.conditions.is_empty()) {
            return Err(ControlError::Unsupported(
                "a wave sets the condition on the whole boundary",
            ));
        }
        // The first facet's excitation drives the whole open boundary.
        match (self.open.values().next(), self.is_lattice) {
            (None, false) => Ok(self.problem.surroundings.clone()),
            (Some(&excitation), false) => Ok(Surroundings::Open {
                facets: self.open.keys().copied().collect(),
                excitation,
            }),
            (None, true) if !is_wave => Ok(Surroundings::Lattice { axis: 0 }),
            (_, true) => Err(NO_LATTICE),
        }
    }
}
