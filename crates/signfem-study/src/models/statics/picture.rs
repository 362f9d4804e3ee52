//! What the picture of a potential shows.

use super::charge;
use crate::models::scalar::field::{Potentials, Section, strength};
use signfem_mesh::Point;
use signfem_mesh::vector::dot;
use signfem_plot::Figure;

/// The part of a picture that lies above the colour bar, where the field is infinite at corners.
const SATURATED: f64 = 3e-3;

/// In an open domain, |E| over what it would be in the host alone; in a lattice, over its mean; otherwise the
/// real part of u.
pub(super) fn of<'a>(field: &'a Potentials, section: &'a Section) -> Figure<'a> {
    let (problem, potentials, mesh) = (&field.problem, &field.orders, field.mesh());
    let direction = move |side: f64| {
        potentials[0]
            .harmonic
            .azimuth
            .unwrap_or_default()
            .map(|part| side * part)
    };
    let read = move |cell, place, side| field.sum(field.read(cell, place), direction(side));
    let (saturated, note) = if potentials[0].corners.is_empty() {
        (0.0, "")
    } else {
        (SATURATED, ", cut off at the corners")
    };
    if problem.emitter.is_some() {
        let alone = move |cell: usize, place| {
            potentials.iter().map(move |potential| {
                potential
                    .background
                    .at(mesh.region(cell), mesh.cell_map(cell).point(place))
            })
        };
        let ratio = move |cell, place, side| {
            strength(read(cell, place, side))
                / strength(field.sum(alone(cell, place), direction(side)))
        };
        section
            .picture(ratio)
            .saturated(saturated)
            .title(format!("|E| over the emitter's own{note}"))
            .into()
    } else if problem.field.is_some() || problem.periodic.is_some() {
        let applied = potentials
            .iter()
            .map(|potential| dot(potential.harmonic.drive, potential.harmonic.drive))
            .sum::<f64>()
            .sqrt();
        let which = if problem.is_averaged {
            ", in one orientation"
        } else {
            ""
        };
        let strengths = section
            .picture(move |cell, place, side| strength(read(cell, place, side)) / applied)
            .saturated(saturated)
            .title(format!("|E| / |E₀|{which}{note}"));
        let slope = |cell, place, side, [across, up, _]: Point| {
            let [x, y] = direction(side);
            let normal = if mesh.is_revolved() {
                [across * x, across * y, up]
            } else {
                [across, up, 0.0]
            };
            (read(cell, place, side).1.iter().zip(normal))
                .map(|(slope, part)| slope * part)
                .sum()
        };
        match charge::picture(problem, (mesh, section), slope) {
            Some(charge) => Figure::new(2)
                .panel(strengths)
                .panel(charge.title("surface charge, over its largest")),
            None => strengths.into(),
        }
    } else {
        let title = if field.parts().len() == 1 {
            "u"
        } else {
            "Re u"
        };
        section
            .picture(move |cell, place, side| read(cell, place, side).0.re)
            .title(title)
            .into()
    }
}
