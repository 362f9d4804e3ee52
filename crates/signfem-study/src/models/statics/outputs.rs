//! What a particle does in a field and to an emitter, and what a lattice does to its mean field.

use super::{hot_spot, surface};
use crate::models::scalar::sum::{Sum, joined};
use crate::models::scalar::unresolved::{MOST, relative};
use crate::outputs::{Chart, Estimate, Output, Quantity, common};
use signfem_space::{Complex64, Scalar};
use std::cmp::Ordering;
use std::f64::consts::PI;

pub(super) fn all(sum: &Sum) -> Vec<Output> {
    let lists = [
        response(sum),
        surface::means(sum).map(|means| vec![means]),
        decay(sum).map(|rates| vec![rates]),
        effective(sum),
    ];
    lists.into_iter().flatten().flatten().collect()
}

/// That of the induced moment over `|E₀|`. Each order of a solid has one along its own part of the field.
pub(super) fn moment_square(sum: &Sum) -> Option<f64> {
    sum.added(|outputs| {
        let response = outputs.response?;
        Some(if sum.discrete.domain.mesh.is_revolved() {
            response.polarizability.square()
        } else {
            response.moment.iter().map(|part| part.square()).sum()
        })
    })
}

fn wavenumber(sum: &Sum) -> Option<f64> {
    sum.discrete.open.as_ref()?.wavenumber(sum.problem)
}

fn response(sum: &Sum) -> Option<Vec<Output>> {
    let alpha = sum.added(|outputs| Some(outputs.response?.polarizability))?;
    let errors = sum.each().map(|(harmonic, outputs)| {
        Some([
            outputs.estimates.polarizability?,
            (outputs.response?.polarizability * harmonic.share).norm(),
        ])
    });
    let [estimate, _] =
        errors.reduce(|first, second| Some(joined(first?, second?, alpha.norm())))??;
    let of_imaginary = sum.unresolved.imaginary * estimate * alpha.norm();
    let (estimate, dimension) = (
        sum.outline().added_to(sum.unresolved.raised(estimate)),
        sum.discrete.domain.mesh.space_dimension(),
    );
    let uncertainty = estimate.total * alpha.norm();
    let polarizability = Output::new(
        ["polarizability"],
        [Quantity::complex("", alpha).within(uncertainty).shown("")],
    )
    .estimated(estimate, "the polarizability")
    .titled("polarizability")
    .charted(Chart::linear("polarizability", dimension))
    .peaked("imaginary part", alpha.im, uncertainty / alpha.im.abs());

    let loss = sum.added(|outputs| Some(outputs.response?.absorption))?;
    let absorption = common::unestimated(
        "absorption",
        Quantity::real("", loss),
        estimate.total,
        alpha.norm(),
    );

    let enhancement = enhancement(sum, estimate)?;
    let section = cross_section(sum, alpha, [loss, of_imaginary], estimate);
    Some(
        [polarizability, absorption, enhancement]
            .into_iter()
            .chain(section)
            .collect(),
    )
}

/// Over orientations, it is the largest in a field along any axis.
fn enhancement(sum: &Sum, of_alpha: Estimate) -> Option<Output> {
    let dimension = sum.discrete.domain.mesh.space_dimension();
    if let Some((largest, place, estimate)) = surface::largest(sum) {
        let place = &sum.harmonics[0].in_space(place)[..dimension];
        return Some(common::enhancement(largest, place, estimate));
    }
    let joint = (!sum.problem.is_averaged)
        .then(|| hot_spot::joint(sum))
        .flatten();
    let each = sum.each().filter_map(|(_, outputs)| outputs.response);
    let each = each.map(|response| (response.enhancement, response.place));
    let (largest, place) = joint.or_else(|| each.max_by(|a, b| a.0.total_cmp(&b.0)))?;
    // A peak is less accurate than the field as a whole, by a factor that only a probe there tells.
    let of_peak = (3.0 * sum.field()).max(of_alpha.total);
    let output = common::unestimated(
        "enhancement",
        Quantity::real("value", largest),
        of_peak,
        largest,
    );
    Some(output.at(&sum.harmonics[0].in_space(place)[..dimension]))
}

/// The `loss` in the particle keeps its digits however small it is, but for what corners add `at_corners`. Over a
/// mirror only `Im α` has what the particle's near field loses there too.
fn cross_section(
    sum: &Sum,
    alpha: Complex64,
    [loss, at_corners]: [f64; 2],
    of_alpha: Estimate,
) -> Option<Output> {
    let (wavenumber, square) = (wavenumber(sum)?, moment_square(sum)?);
    let is_mirror = (sum.problem.substrate.as_ref())
        .is_some_and(|substrate| !substrate.epsilon.mean().is_real());
    let dimension = sum.discrete.domain.mesh.space_dimension();
    let radiation = if dimension == 3 {
        wavenumber.powi(4) / (6.0 * PI)
    } else {
        wavenumber.powi(3) / 8.0
    };
    // The moment across the field is not stationary.
    let across = if sum.problem.is_averaged {
        let along = sum.added(|outputs| Some(outputs.response?.polarizability.square()))?;
        // The square of a large part counts for more than the part does in α.
        let worst = sum.largest(|outputs| outputs.estimates.polarizability.unwrap_or(0.0));
        (1.0 - along / square).max(0.0) * sum.field()
            + 2.0 * (sum.unresolved.raised(worst) - of_alpha.reducible).max(0.0)
    } else {
        (1.0 - alpha.square() / square).max(0.0) * sum.field()
    };
    let [total, reducible] = [of_alpha.total, of_alpha.reducible].map(|estimate| {
        let of_loss = (estimate * alpha.norm() / alpha.im.abs().max(f64::MIN_POSITIVE)).min(MOST);
        (2.0 * estimate + across).max(if is_mirror {
            of_loss
        } else {
            relative(at_corners, loss)
        })
    });
    let absorption = wavenumber * if is_mirror { alpha.im } else { loss };
    Some(
        common::cross_section(
            absorption,
            radiation * square,
            Estimate { total, reducible },
            dimension,
        )
        .following(),
    )
}

fn decay(sum: &Sum) -> Option<Output> {
    let radiative = sum.added(|outputs| Some(outputs.emission?.radiative))?;
    let dissipation = sum.added(|outputs| Some(outputs.emission?.dissipation))?;
    let estimate = sum.largest(|outputs| outputs.estimates.emission.unwrap_or(0.0));
    let nonradiative = 6.0 * PI * dissipation / wavenumber(sum)?.powi(3);
    let estimate = sum.outline().added_to(sum.unresolved.raised(estimate));
    let mut rates = common::decay(radiative, nonradiative, estimate);
    let (total, intrinsic) = (
        radiative + nonradiative,
        sum.problem.emitter.as_ref()?.quantum_yield,
    );
    rates
        .quantities
        .extend(common::yields(radiative, total, intrinsic, estimate));
    Some(rates)
}

fn effective(sum: &Sum) -> Option<Vec<Output>> {
    let (outputs, mesh) = (&sum.terms[0].outputs, &sum.discrete.domain.mesh);
    let (tensor, estimate) = (
        outputs.effective?,
        sum.outline()
            .added_to(sum.unresolved.raised(outputs.estimates.effective?)),
    );
    let (axes, [low, high]) = (0..mesh.dimension(), mesh.bounding_box());
    let side = |axis: usize| {
        Quantity::real("", high[axis] - low[axis])
            .at(&[axis])
            .labelled("")
    };
    let cell = Output::new(["effective", "period"], axes.clone().map(side)).titled("cell");

    let uncertainty = |row: usize, column: usize| {
        estimate.total * (tensor[row][row].norm() * tensor[column][column].norm()).sqrt()
    };
    let entry = |[row, column]: [usize; 2]| {
        let entry = Quantity::complex("", tensor[row][column])
            .at(&[row, column])
            .within(uncertainty(row, column));
        let name = String::from_iter([row, column].map(|axis| ['x', 'y', 'z'][axis]));
        match row.cmp(&column) {
            Ordering::Equal => entry.shown(name),
            Ordering::Less => entry.labelled(name).minor(),
            Ordering::Greater => entry,
        }
    };
    let mut places = Vec::from_iter(
        axes.clone()
            .flat_map(|row| axes.clone().map(move |column| [row, column])),
    );
    places.sort_by_key(|[row, column]| row != column);
    let loss: f64 = axes.clone().map(|axis| tensor[axis][axis].im).sum();
    let error: f64 = axes.clone().map(|axis| uncertainty(axis, axis)).sum();
    let permittivity = Output::new(["effective"], places.into_iter().map(entry))
        .estimated(estimate, "the effective permittivity")
        .titled("effective ε")
        .charted(Chart::linear("effective permittivity", 0))
        .peaked(
            "imaginary part",
            loss / axes.len() as f64,
            error / loss.abs(),
        );
    Some(vec![cell, permittivity])
}
