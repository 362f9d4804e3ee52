//! What the points' measurements are read from, found in one pass over the mesh for all of them.
//!
//! The residual and the energy are quadratic in the weights of a family, and the error's equation is linear in them.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use signfem_space::Scalar;

use super::functionals::Functionals;
use super::growth::Growth;
use super::hot_spot::hot_spots;
use super::induced::Moments;
use super::linear::Outlines;
use super::patches::{Blended, Patches};
use super::pollution::Pollution;
use super::residuals::{FamilyResiduals, forms};
use super::stationary::Stationary;
use super::tables::{Found, Tables};
use crate::corner::CornerElement;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, padded};
use crate::error::ControlError;
use crate::options::Options;
use crate::outputs::Emitter;
use crate::solution::Probe;

/// The basis's error that will do, as a part of the mesh's: in the field, and at each probe.
const SMALL: f64 = 0.3;
/// The same for a basis that is dear. That comes of points among the mesh's spurious modes, and what is
/// left to resolve there is the mesh's own error.
const TOLERABLE: f64 = 1.0;

pub(super) struct Readout<'a, T> {
    pub(super) host: Option<Host<T>>,
    pub(super) emitter: Option<Emitter>,
    pub(super) probes: &'a [Probe],
    /// Of the corner elements, with the tolerance of their interpolant.
    pub(super) samples: (&'a [Vec<Arc<CornerElement>>], f64),
    /// The last vectors that the basis started with.
    pub(super) newest_at_start: Range<usize>,
    pub(super) options: &'a Options,
}

impl<T: Scalar> Readout<'_, T> {
    /// Also tells each point what error it may have. Those within that have `converged`.
    pub(super) fn points(&self, growth: &mut Growth<'_, T>) -> Result<Vec<Found<T>>, ControlError> {
        let approximations = growth.scalings.par_iter().zip(growth.approximations());
        let (mut solutions, discarded): (Vec<Block>, Vec<Vec<f64>>) = approximations
            .map(|(scaling, point)| scaling.settled(&growth.projection, &point.coordinates))
            .unzip();
        let is_sampled = !self.probes.is_empty() || self.emitter.is_some();
        let FamilyResiduals {
            family,
            residuals,
            loads,
        } = FamilyResiduals::new(growth, &solutions, is_sampled);
        let pollution = Pollution::new(
            &mut growth.projection,
            &loads,
            &family,
            &growth.scalings,
            self.probes,
        )?;
        drop(loads);

        let (projection, scalings, host) =
            (&growth.projection, &growth.scalings, self.host.as_ref());
        (solutions.iter_mut())
            .for_each(|solution| *solution = padded(solution, projection.width()));
        let (affine, outlines) = (projection.affine, Outlines::new(projection, self.samples.0));
        let (mesh, forms) = (affine.discrete.problem.mesh(), forms(affine, &family));
        let (energies, field) = rayon::join(
            || forms.energies(),
            || {
                host.map(|host| {
                    (
                        host,
                        Moments::new(projection, &outlines, host),
                        hot_spots(affine, &family, scalings),
                    )
                })
            },
        );
        let fill = |item: [usize; 2], nodes: &[u32], values: &mut [T]| {
            let weights = family.weights(item, T::one());
            (nodes.iter()).for_each(|&node| values[node as usize] = family.value(node, &weights));
        };
        let blended = scalings.iter().filter_map(|scaling| {
            Some(Blended {
                blend: scaling.blend.as_ref()?,
                factors: affine.by_region(&scaling.pairs()),
            })
        });
        let patches = Patches {
            discrete: affine.discrete,
            outlines: &outlines,
            liftings: &affine.liftings,
            points: blended.collect(),
            fill: &fill,
            host,
            probes: self.probes,
        };
        let around =
            |probe: &Probe| Vec::from_iter(probe.patch(mesh).map(|cell| forms.cell_form(cell)));
        let newest = growth.earlier_width().max(self.newest_at_start.end)..projection.width();
        let mut tables = Tables {
            growth,
            insides: patches.measure(&solutions, self.samples.1),
            stationary: Stationary::new(projection, scalings, &solutions),
            solutions: &solutions,
            discarded,
            family: &family,
            residuals,
            energies,
            pollution,
            probes: self.probes,
            functionals: Functionals::new(projection, &outlines, self.probes),
            around_probes: self.probes.par_iter().map(around).collect(),
            field,
            emitter: (self.emitter.as_ref()).map(|emitter| {
                (
                    emitter,
                    Functionals::new(projection, &outlines, &emitter.surfaces),
                )
            }),
            newest: [self.newest_at_start.clone(), newest],
            method: self.options.method,
            sufficient: self.options.sufficient,
            roughest: 0.0,
            share: if growth.is_dear() { TOLERABLE } else { SMALL },
            unknowns: affine.discrete.unknowns(),
        };
        if self.options.sufficient.is_some() {
            let all = (0..scalings.len())
                .into_par_iter()
                .map(|point| tables.roughness(point));
            tables.roughest = all.reduce(|| 0.0, f64::max);
        }
        let found = Vec::from_par_iter(
            (0..scalings.len())
                .into_par_iter()
                .map(|point| tables.point(point)),
        );
        // With a margin, since `ρ²` falls a little as the basis grows.
        (found.iter().enumerate())
            .for_each(|(point, found)| growth.allow(point, 0.7 * found.allowed));
        Ok(found)
    }
}
