//! What a particle absorbs at a point of a sweep.

use signfem_space::Scalar;

use super::scaling::Scaling;
use crate::discrete::Host;
use crate::discrete::blocks::{Block, quadratic_form};
use crate::reduction::Projection;

/// Each region's loss in the particle, from its energy in the family. But a part with no load has its
/// energy exactly, and its regions share that.
pub(super) fn losses<T: Scalar>(
    projection: &Projection<'_, T>,
    host: &Host<T>,
    scaling: &Scaling<T>,
    solution: &Block,
    energies: &[f64],
) -> Vec<f64> {
    let (affine, mut losses) = (projection.affine, vec![0.0; energies.len()]);
    for (part, scale) in scaling.scales[..affine.phases.len()].iter().enumerate() {
        let regions = (0..energies.len()).filter(|&region| {
            affine.part_of_region[region] == part
                && region != host.region
                && !affine.discrete.is_substrate(region)
        });
        let sum: f64 = regions.clone().map(|region| energies[region]).sum();
        if sum == 0.0 {
            continue;
        }
        let energy = if affine.is_passive(part) {
            quadratic_form(projection.part(part), solution)
        } else {
            sum / scale.norm()
        };
        regions.for_each(|region| losses[region] = scale.im * energy * (energies[region] / sum));
    }
    losses
}
