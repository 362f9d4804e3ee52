//! The outputs that every physics spells alike.

use super::output::{Chart, Estimate, Output};
use super::path::Key;
use super::quantity::Quantity;
use super::summary::NO_DIGIT;

/// The relative error of the field. It is drawn where there is nothing else to judge by.
pub(crate) fn field(estimate: f64, is_drawn: bool) -> Output {
    let quantity = Quantity::real("field", estimate).derived();
    let quantity = if is_drawn {
        quantity.drawn("estimate")
    } else {
        quantity
    };
    Output {
        estimate: Some(Estimate {
            total: estimate,
            reducible: estimate,
        }),
        ..Output::new(Vec::<Key>::new(), [quantity]).charted(relative_errors())
    }
}

/// Against the exact solution.
pub(crate) fn errors(l2: f64, h1: f64) -> Output {
    let norms = [
        Quantity::real("h1", h1).drawn("H¹"),
        Quantity::real("l2", l2).drawn("L²"),
    ];
    Output::new(["error"], norms).charted(relative_errors())
}

fn relative_errors() -> Chart {
    Chart::logarithmic("relative error")
}

/// Areas in a space of `dimension` 3, and lengths in 2.
pub(crate) fn cross_section(
    absorption: f64,
    scattering: f64,
    estimate: Estimate,
    dimension: usize,
) -> Output {
    let part = |key, value, size| {
        Quantity::real(key, value)
            .within_part(estimate.total, size)
            .shown(key)
    };
    let extinction = absorption + scattering;
    let parts = [
        // Rounded at the same digit as its larger part, it cannot come out below that.
        part("extinction", extinction, absorption.max(scattering)),
        part("absorption", absorption, absorption).dashed(),
        part("scattering", scattering, scattering),
    ];
    Output {
        power: dimension - 1,
        ..Output::new(["cross_section"], parts)
    }
    .estimated(estimate, "the cross sections")
    .titled("cross section")
    .charted(Chart::linear("cross section", dimension - 1))
    .peaked("extinction", extinction, estimate.total)
}

/// A region's part of the absorption cross section.
pub(crate) fn region(name: String, absorption: f64) -> Output {
    Output::new(
        ["regions".into(), Key::Name(name.into())],
        [Quantity::real("absorption", absorption)],
    )
}

/// An emitter's rates, over that in the host alone.
pub(crate) fn decay(radiative: f64, nonradiative: f64, estimate: Estimate) -> Output {
    let rate = |key, value| Quantity::real(key, value).within_part(estimate.total, value);
    let rates = [
        rate("radiative", radiative).shown("radiative"),
        rate("nonradiative", nonradiative).shown("non-radiative"),
    ];
    Output::new(["decay"], rates)
        .estimated(estimate, "the decay rates")
        .titled("decay rate")
        .charted(Chart::logarithmic("decay rate over that in the host"))
        .peaked("decay rate", radiative + nonradiative, estimate.total)
}

/// An emitter's whole rate, and the part of its excitations that leave as light. In the host alone that part is
/// the `intrinsic` one.
pub(crate) fn yields(
    radiative: f64,
    total: f64,
    intrinsic: f64,
    estimate: Estimate,
) -> [Quantity; 2] {
    let quantum_yield = radiative / (total + intrinsic.recip() - 1.0);
    [
        Quantity::real("total", total)
            .within_part(estimate.total, total)
            .labelled("total"),
        (Quantity::real("quantum_yield", quantum_yield)
            .within_part(2.0 * estimate.total, quantum_yield))
        .labelled("quantum yield"),
    ]
}

/// One number that the report gives no estimate. Its digits are those that an `estimate` of this `size` leaves.
pub(crate) fn unestimated(
    name: &'static str,
    quantity: Quantity,
    estimate: f64,
    size: f64,
) -> Output {
    Output::new(
        [name],
        [quantity.within(size * estimate.min(NO_DIGIT)).labelled("")],
    )
    .titled(name)
}

/// What is read at a `point`. On an interface that is the field on one `side`.
pub(crate) fn probe(
    index: usize,
    quantities: impl IntoIterator<Item = Quantity>,
    estimate: Estimate,
    point: &[f64],
    side: Option<String>,
) -> Output {
    Output {
        remark: (side.as_ref())
            .map(|side| format!("on an interface, on the side of `{side}`").into()),
        notes: Vec::from_iter(side.map(|side| ("side".into(), side.into()))),
        ..Output::new(["probes".into(), Key::Index(index)], quantities)
    }
    .estimated(estimate, format!("probe {}", index + 1))
    .at(point)
    .titled("probe")
}

/// The means of |E|² and |E|⁴ over a surface, over those of the incident field.
pub(crate) fn surface(intensity: f64, squared: f64, estimate: Estimate) -> Output {
    let mean = |key, value| Quantity::real(key, value).within_part(estimate.total, value);
    let means = [
        mean("intensity", intensity).shown("⟨|E|²⟩"),
        mean("intensity_squared", squared).shown("⟨|E|⁴⟩"),
    ];
    Output::new(["surface"], means)
        .estimated(estimate, "the means over the surface")
        .titled("surface")
        .charted(Chart::logarithmic("mean over the surface"))
}

/// The largest |E| on a surface, over the incident one.
pub(crate) fn enhancement(value: f64, point: &[f64], estimate: Estimate) -> Output {
    let largest = Quantity::real("value", value).within_part(estimate.total, value);
    Output::new(["enhancement"], [largest.labelled("")])
        .estimated(estimate, "the largest field")
        .at(point)
        .titled("enhancement")
}
