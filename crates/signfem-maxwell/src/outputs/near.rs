//! The near field's outputs: at the probes, and on a surface.

use num_complex::Complex64;
use signfem_mesh::vector::distance;

use super::current::Current;
use super::estimator::Estimator;
use super::list::{Largest, Probe, Surface};
use super::surface::means;
use crate::discrete::{Discretisation, Known, cartesian};
use crate::geometry::Corner;
use crate::problem::{Setting, length};
use crate::warning::Warning;

pub fn probes(
    discrete: &Discretisation,
    setting: &Setting,
    currents: &[Current],
    estimator: &mut Estimator,
) -> Vec<Probe> {
    let probe = |(index, &(point, cell, _)): (usize, &(_, usize, _))| {
        let (azimuth, mut sums, mut last) = (
            setting.axes.cylindrical(point).1,
            [[Complex64::ZERO; 3]; 2],
            0.0,
        );
        for current in currents {
            let parts = current
                .levels
                .each_ref()
                .map(|level| [0, 1, 2].map(|part| level.probes[3 * index + part]));
            for (sum, parts) in sums.iter_mut().zip(parts) {
                let parts = cartesian(current.order, current.family, azimuth, false, parts);
                *sum = [0, 1, 2].map(|i| sum[i] + parts[i]);
            }
            // Without its pattern, which may vanish here where the next order's does not.
            last += f64::from(Some(current.order) == estimator.cut) * length(&parts[0]);
        }
        let known = Known::new(setting, &discrete.meridian)
            .at(cell, setting.axes.coordinates(point))
            .electric;
        let field = [0, 1, 2].map(|i| known[i] + sums[0][i]);
        let difference = length(&[0, 1, 2].map(|i| sums[0][i] - sums[1][i]))
            + discrete.grid_error * length(&sums[0]);
        Probe {
            field: setting.axes.vector(field),
            region: discrete.meridian.region(cell),
            estimate: estimator.bind(difference, last, length(&field)),
        }
    };
    discrete.probes.iter().enumerate().map(probe).collect()
}

/// With each strip's part in its errors, unless it has a corner.
pub fn surface(
    discrete: &Discretisation,
    corners: &[Corner],
    setting: &Setting,
    currents: &[Current],
    estimator: &mut Estimator,
    warnings: &mut Vec<Warning>,
) -> Option<(Surface, Vec<f64>)> {
    let (means, meridian) = (means(discrete, setting, currents)?, &discrete.meridian);
    let ends = discrete
        .strips
        .iter()
        .flat_map(|strip| meridian.ends(strip.facet));
    let ends: Vec<_> = ends
        .map(|end| meridian.mesh.vertices()[end as usize])
        .collect();
    let corner = corners.iter().find(|corner| {
        ends.iter()
            .any(|&end| distance(end, corner.place) < 1e-6 * corner.length)
    });
    warnings.extend(corner.map(|corner| Warning::SharpSurface {
        place: [corner.place[0], corner.place[1]],
    }));
    let [squares, fourths] = means
        .powers
        .map(|[value, difference, last]| estimator.bind(difference, last, value));
    let ([value, difference, last], place) = means.largest;
    let largest = || Largest {
        value,
        place: setting.axes.point(place),
        estimate: estimator.bind(difference, last, value),
    };
    let surface = Surface {
        intensity: means.powers[0][0],
        intensity_squared: means.powers[1][0],
        estimate: squares.max(fourths),
        largest: corner.is_none().then(largest),
    };
    Some((
        surface,
        if corner.is_none() {
            means.indicators
        } else {
            Vec::new()
        },
    ))
}
