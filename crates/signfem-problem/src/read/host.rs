//! `[field] host`: the region that nobody has to draw.

use super::Result;
use super::extent::Extent;
use crate::{Geometry, Located, MeshSource, Name, Permittivity, Region, Shape};

/// The host reaches this far beyond the farthest probe, relative to that probe's distance.
const MARGIN: f64 = 1.25;

/// Puts a disc or a cylinder of the host under the regions, wide enough to hold the probes.
///
/// The open domain is exact, so its size changes only the cost.
pub(super) fn surround(
    host: &Located<Permittivity>,
    regions: &mut Vec<Region>,
    geometry: &mut Geometry,
    probes: &[Located<Vec<f64>>],
) -> Result<()> {
    let MeshSource::Shapes(sizes) = &mut geometry.source.value else {
        return Ok(());
    };
    if let Some(exact) = &regions[0].exact {
        return Err(exact.origin.error("`exact` is needed in the host too: draw the host as a region, in place of `[field] host`"));
    }
    let extent = Extent::of(regions, &geometry.holes);
    let ([x, y], middle) = (
        extent.center(),
        extent.z.map_or(0.0, |[from, to]| 0.5 * (from + to)),
    );
    let distance = |probe: &Located<Vec<f64>>| {
        (probe.iter().zip([x, y, middle])).fold(0.0, |sum: f64, (a, b)| sum.hypot(a - b))
    };
    let snug = 0.75 * extent.diameter();
    let radius = probes
        .iter()
        .map(|probe| MARGIN * distance(probe))
        .fold(snug, f64::max);
    for region in regions.iter_mut() {
        region.z = region.z.or(extent.z);
        // A distant probe widens the host and its cells, but not the regions' cells.
        region.size = region.size.or((radius > snug).then_some(sizes.size));
    }
    geometry
        .holes
        .iter_mut()
        .for_each(|hole| hole.z = hole.z.or(extent.z));
    sizes.size *= radius / snug;

    let mut name = "host".to_owned();
    while regions.iter().any(|region| region.name.to_string() == name) {
        name.insert_str(0, "outer ");
    }
    let origin = &host.origin;
    let region = Region {
        name: origin.holds(Name::Text(name)),
        shapes: vec![origin.holds(Shape::Circle {
            center: [x, y],
            radius,
        })],
        size: None,
        z: extent.z.map(|_| [middle - radius, middle + radius]),
        epsilon: host.clone(),
        source: origin.holds(Some(0.0.into())),
        exact: None,
    };
    regions.insert(0, region);
    Ok(())
}
