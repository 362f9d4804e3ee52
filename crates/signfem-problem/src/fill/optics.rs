//! A `[wave]` in 3D: the line that its solids share, and its layers at the wavelength.

use crate::origin::Result;
use crate::scene::Scene;
use crate::scene::dispersion::Dispersions;
use crate::scene::parts::{Excitation, Film};
use crate::scene::solid::{Form, OFF_Z, Solid};
use crate::{Axis, Illumination, Layer, Located, Optics};
use signfem_mesh::Point;
use signfem_mesh::vector::{add_scaled, cross, difference, distance, dot, norm, scaled};

const OFF_UPRIGHT: &str =
    "over a substrate or layers, all solids must share one upright axis, and this one does not";
const OFF_COMMON: &str =
    "a [wave] needs solids that share one axis, and this one is not on that of the first";
/// A part of a unit vector that is only the rounding of a turn.
const ROUNDING: f64 = 1e-12;

impl Scene {
    fn solids(&self) -> impl Iterator<Item = &Solid> + Clone {
        let forms = self.bodies.iter().flat_map(|body| &body.forms);
        forms.filter_map(|form| match &form.value {
            Form::Solid(solid) => Some(solid),
            Form::Outline(_) => None,
        })
    }

    /// Those with a thickness: a sweep of that may start from none.
    fn films(&self) -> impl Iterator<Item = &Located<Film>> {
        (self.surroundings.layers.iter()).filter(|film| film.bottom < film.under.top)
    }

    /// The ε and μ of each part, in the order of the problem's `region_names`.
    pub(super) fn dispersions(&self) -> Dispersions {
        let around = &*self.surroundings;
        let mut parts = Vec::new();
        if let Excitation::Light(_, host_mu) = &around.excitation {
            let slabs = (around.substrate.as_deref().into_iter())
                .chain(self.films().map(|film| &film.under));
            let all = (self.bodies.iter().map(|body| (&body.epsilon, &body.mu)))
                .chain(around.host.iter().map(|host| (host, host_mu)))
                .chain(slabs.map(|slab| (&slab.epsilon, &slab.mu)));
            parts.extend(all.map(|(epsilon, mu)| [Some(epsilon.clone()), mu.clone()]));
        }
        let mut in_field = Vec::new();
        if let (Excitation::Uniform(_) | Excitation::Emitter(_), Some(host)) =
            (&around.excitation, &around.host)
        {
            let bodies = self.bodies.iter().map(|body| &body.epsilon);
            let below = around.substrate.iter().map(|substrate| &substrate.epsilon);
            in_field.extend([host].into_iter().chain(bodies).chain(below).cloned());
        }
        Dispersions {
            in_field,
            light: *self.light,
            parts,
        }
    }

    /// The line that the solids must lie on, and what to say of one that does not.
    pub(super) fn axis(&self) -> (Axis, &'static str) {
        let around = &*self.surroundings;
        let Excitation::Light(light, _) = &around.excitation else {
            return (Axis::Z, OFF_Z);
        };
        let emitter = match &light.value {
            Illumination::Emitter { position, .. } => Some(position.value),
            _ => None,
        };
        let mut centers = self.solids().map(Solid::center).chain(emitter);
        let first = centers.next().unwrap_or_default();
        if around.substrate.is_some() || !around.layers.is_empty() {
            return (line(first, Axis::Z.direction), OFF_UPRIGHT);
        }
        if let Some((solid, own)) =
            (self.solids()).find_map(|solid| Some((solid, solid.direction.as_ref()?)))
        {
            return (line(solid.center(), **own), OFF_COMMON);
        }
        let slack = self.solids().map(Solid::slack).fold(0.0, f64::max);
        let apart = centers.find(|&center| distance(center, first) > slack);
        let direction = apart.map_or(Axis::Z.direction, |other| difference(other, first));
        (line(first, direction), OFF_COMMON)
    }

    pub(super) fn optics(&self, axis: Axis) -> Result<Option<Located<Optics>>> {
        let Excitation::Light(given, host_mu) = &self.surroundings.excitation else {
            return Ok(None);
        };
        let layer = |film: &Located<Film>| {
            Ok(film.origin.holds(Layer {
                bottom: film.bottom,
                top: film.under.top,
                epsilon: self.light.permittivity(&film.under.epsilon)?,
                mu: self.light.permeability(&film.under.mu)?,
            }))
        };
        let mut light = given.value.clone();
        if let Illumination::Emitter { position, .. } = &mut light {
            let slack = self.solids().map(Solid::slack).fold(0.0, f64::max);
            if norm(cross(difference(**position, axis.foot), axis.direction)) <= slack {
                position.value =
                    add_scaled(axis.foot, dot(**position, axis.direction), axis.direction);
            }
        }
        Ok(Some(given.origin.holds(Optics {
            light,
            layers: self.films().map(layer).collect::<Result<_>>()?,
            host_mu: self.light.permeability(host_mu)?,
            axis,
            apertures: self.readout.apertures.clone(),
        })))
    }
}

/// It points up; if it is level, towards +y; or else towards +x.
fn line(through: Point, along: Point) -> Axis {
    let along = along.map(|part| part * f64::from(part.abs() > ROUNDING * norm(along)));
    let last = along.into_iter().rfind(|&part| part != 0.0).unwrap_or(1.0);
    let direction = scaled(last.signum(), along).map(|part| part / norm(along) + 0.0);
    Axis {
        foot: add_scaled(through, -dot(through, direction), direction),
        direction,
    }
}
