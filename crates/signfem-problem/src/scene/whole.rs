//! The scene: its parts, and which of them a parameter feeds.

use super::dispersion::{Dispersion, Light};
use super::feed::{Fed, Feed};
use super::parts::{Body, Excitation, Meshing, Readout, Surroundings};
use crate::distribution::Spread;
use crate::document::Document;
use crate::{Condition, Located, Overrides, SolverSettings};
use std::collections::BTreeSet;
use std::sync::Arc;

/// What a problem file describes: its solids as they are placed, its materials at every wavelength, and what
/// each parameter feeds. A [`Problem`](crate::Problem) is filled from it.
#[derive(Clone, Debug)]
pub struct Scene {
    pub(crate) document: Arc<Document>,
    pub(crate) overrides: Overrides,
    pub(crate) light: Fed<Light>,
    pub(crate) bodies: Fed<Vec<Body>>,
    pub(crate) surroundings: Fed<Surroundings>,
    pub(crate) meshing: Fed<Meshing>,
    pub(crate) solver: Fed<SolverSettings>,
    pub(crate) readout: Fed<Readout>,
    pub(crate) spreads: Fed<Vec<Located<Spread>>>,
}

impl Scene {
    /// What a parameter changes, by itself or through the parameters that use it.
    pub fn feeds(&self, parameter: &str) -> BTreeSet<Feed> {
        let Self {
            document: _,
            overrides: _,
            light,
            bodies,
            surroundings,
            meshing,
            solver,
            readout,
            spreads,
        } = self;
        let parts = [
            &light.feeds,
            &bodies.feeds,
            &surroundings.feeds,
            &meshing.feeds,
            &solver.feeds,
            &readout.feeds,
            &spreads.feeds,
        ];
        let noted = parts.into_iter().filter_map(|feeds| feeds.get(parameter));
        let mut feeds: BTreeSet<Feed> = noted.flatten().copied().collect();

        let is_wavelength = feeds.contains(&Feed::Wavelength);
        if is_wavelength && self.media().any(|medium| medium.is_measured()) {
            feeds.insert(Feed::Medium);
        }
        let has_measured_source = |body: &Body| body.source.is_none() && body.epsilon.is_measured();
        let imposes_exact = matches!(&surroundings.excitation, Excitation::Boundaries(entries)
            if entries.iter().any(|entry| entry.condition == Condition::DirichletExact));
        if (is_wavelength && bodies.iter().any(has_measured_source))
            || (imposes_exact && feeds.contains(&Feed::Exact))
        {
            feeds.insert(Feed::Data);
        }
        feeds
    }

    /// Those of the bodies, the substrate, the layers and the host.
    pub(crate) fn media(&self) -> impl Iterator<Item = &Located<Dispersion>> {
        let Surroundings {
            host,
            substrate,
            layers,
            ..
        } = &*self.surroundings;
        (self.bodies.iter().map(|body| &body.epsilon))
            .chain(substrate.iter().map(|substrate| &substrate.epsilon))
            .chain(layers.iter().map(|layer| &layer.under.epsilon))
            .chain(host)
    }
}
