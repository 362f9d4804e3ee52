//! `host` and `[substrate]`: the regions that nobody has to draw.

use super::extent::Extent;
use crate::origin::Result;
use crate::{Located, MeshSource, Name, Permittivity, Problem, Region, Shape};

/// The host reaches this far beyond the farthest probe, relative to that probe's distance.
const MARGIN: f64 = 1.25;
/// And this far beyond the box of the shapes. A wave's host, whose cells cannot grow, stops at the first.
const SNUG: f64 = 1.5;

/// Puts a disc, a ball or a cylinder of the host under the regions, wide enough to hold the probes.
/// With a substrate, its centre is on that surface and its lower half is the substrate.
///
/// The open domain is exact, so its size changes only the cost.
pub(super) fn surround(problem: &mut Problem) -> Result<()> {
    let (is_revolved, is_wave) = (problem.is_revolved(), problem.wave.is_some());
    let Problem {
        regions,
        geometry,
        probes,
        host,
        substrate,
        ..
    } = problem;
    let MeshSource::Shapes(sizes) = &mut geometry.source.value else {
        return Ok(());
    };
    let Some(host) = host else {
        return (substrate.as_ref()).map_or(Ok(()), |substrate| {
            Err(substrate
                .origin
                .error("a substrate needs the medium above it as `host` under [field]"))
        });
    };
    if let Some(exact) = &regions[0].exact {
        return Err(exact.origin.error("`exact` is needed in the host too: draw the host as a region, in place of `[field] host`"));
    }
    let extent = Extent::of(regions, &geometry.holes);
    let ([x, y], [from, to]) = (extent.center(), extent.z.unwrap_or_default());
    let (mut center, vertical) = (
        [x, y, 0.5 * (from + to)],
        1 + usize::from(extent.z.is_some()),
    );
    substrate
        .iter()
        .for_each(|substrate| center[vertical] = substrate.top);
    let distance =
        |point: &[f64]| (point.iter().zip(center)).fold(0.0, |sum: f64, (a, b)| sum.hypot(a - b));
    let of_probe = |probe: &Located<Vec<f64>>| match probe[..] {
        [x, y, z] if is_revolved => distance(&[x.hypot(y), z]),
        _ => distance(probe),
    };
    let snug = if is_wave { MARGIN } else { SNUG } * 0.5 * extent.diameter();
    let corners = [
        [extent.low[0], extent.low[1], from],
        [extent.high[0], extent.high[1], to],
    ];
    let reaches = (probes.iter().map(|probe| MARGIN * of_probe(probe))).chain(
        corners
            .iter()
            .filter(|_| substrate.is_some())
            .map(|corner| SNUG * distance(corner)),
    );
    let radius = reaches.fold(snug, f64::max);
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

    let region = |name: &str, epsilon: &Located<Permittivity>, shape: Shape, top: f64| {
        let (mut name, origin) = (name.to_owned(), &epsilon.origin);
        while regions.iter().any(|region| region.name.to_string() == name) {
            name.insert_str(0, "outer ");
        }
        Region {
            name: origin.holds(Name::Text(name)),
            shapes: vec![origin.holds(if is_revolved {
                Shape::Revolved(shape.into())
            } else {
                shape
            })],
            size: None,
            z: extent.z.map(|_| [center[2] - radius, top]),
            epsilon: epsilon.clone(),
            source: origin.holds(Some(0.0.into())),
            exact: None,
            reaction: None,
            mu: None,
        }
    };
    let disc = Shape::Circle {
        center: [center[0], center[1]],
        radius,
    };
    let below = substrate.as_ref().map(|substrate| {
        let half = Shape::Sector {
            center: [center[0], center[1]],
            radius,
            degrees: [180.0, 360.0],
        };
        region(
            "substrate",
            &substrate.epsilon,
            if extent.z.is_some() {
                disc.clone()
            } else {
                half
            },
            substrate.top,
        )
    });
    let around = region("host", host, disc, center[2] + radius);
    regions.splice(..0, [around].into_iter().chain(below));
    Ok(())
}
