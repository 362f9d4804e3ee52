//! The answer of a scalar model.

use super::field::strength;
use super::physics::Physics;
use super::sum::Sum;
use crate::answer::Answer;
use crate::error::StudyError;
use crate::outputs::{Chart, Output, Outputs, Quantity, common};
use crate::setup::gain;
use crate::setup::probes::Probe;
use crate::warning::Warning;
use std::mem::discriminant;

pub(super) fn answer<P: Physics>(sum: &Sum, probes: &[Probe]) -> Result<Answer, StudyError> {
    let Sum {
        problem,
        discrete,
        terms,
        ..
    } = *sum;
    let mesh = &discrete.domain.mesh;
    let mut outputs = P::outputs(sum)?;
    outputs.extend(regions(sum, &outputs).into_iter().flatten());
    let has_spectrum = outputs.iter().any(|output| output.spectrum.is_some());
    outputs.extend(
        (probes.iter().enumerate())
            .map(|(index, given)| probe::<P>(sum, index, given, has_spectrum)),
    );
    outputs.push(common::field(sum.field(), !has_spectrum));
    let errors = terms[0].single().and_then(|single| single.errors);
    outputs.extend(errors.map(|errors| common::errors(errors.l2, errors.h1)));

    let mut warnings = terms[0].warnings.clone();
    for warning in terms[1..].iter().flat_map(|term| &term.warnings) {
        if warnings
            .iter()
            .all(|known| discriminant(known) != discriminant(warning))
        {
            warnings.push(*warning);
        }
    }
    let warnings = (warnings.into_iter().map(Warning::Solver))
        .chain(P::doubts(problem, discrete, Some(sum)))
        .chain(gain::warnings(problem, mesh))
        .chain(sum.outline().warnings(problem));
    Ok(Answer {
        outputs: Outputs(outputs),
        warnings: warnings.collect(),
        dimension: mesh.space_dimension(),
        host: (discrete.open.as_ref()).and_then(|open| open.drawn_host(problem)),
        degree: discrete.spaces[0].degree(),
        unknowns: terms.iter().map(|term| term.unknowns).sum(),
        converged: terms.iter().all(|term| term.converged),
        is_reduced: terms.iter().all(|term| term.is_reduced),
    })
}

/// Where the `outputs` have a cross section, each region's part of its absorption. A host has none unless it
/// absorbs, and a lossy substrate has what the others leave.
fn regions(sum: &Sum, outputs: &[Output]) -> Option<Vec<Output>> {
    let section = (outputs.iter()).find(|output| output.path.0 == ["cross_section".into()])?;
    let (regions, open) = (&sum.problem.regions, sum.discrete.open.as_ref()?);
    let wavenumber = open.wavenumber(sum.problem)?;
    let part = |region: usize| {
        Some(wavenumber * sum.added(|outputs| outputs.losses.get(region).copied())?)
    };
    let mut parts: Vec<f64> = (0..regions.len()).map(part).collect::<Option<_>>()?;
    if let Some(&mirror) =
        (open.below.first()).filter(|&&region| !regions[region].epsilon.mean().is_real())
    {
        parts[mirror] = section.named("absorption").next()?.re - parts.iter().sum::<f64>();
    }
    let is_outer = |region: &usize| open.hosts.contains(region) || open.below.contains(region);
    let listed = (0..regions.len()).filter(|region| !is_outer(region) || parts[*region] != 0.0);
    Some(
        listed
            .map(|region| common::region(regions[region].name.to_string(), parts[region]))
            .collect(),
    )
}

/// Beside a static spectrum its |E| is drawn, and otherwise its u.
fn probe<P: Physics>(
    sum: &Sum,
    index: usize,
    &Probe { point, side, .. }: &Probe,
    has_spectrum: bool,
) -> Output {
    let (reading, estimate, scales) = sum.probe(index, point);
    let (estimate, dimension) = (
        sum.outline()
            .added_to(sum.unresolved.raised_at_probe(estimate)),
        sum.discrete.domain.mesh.space_dimension(),
    );
    let (is_real, name) = (
        sum.terms.iter().all(|term| term.is_real),
        format!("probe {}", index + 1),
    );
    let [of_value, of_gradient] = scales.map(|scale| estimate.total * scale);
    let value = Quantity::of_field("value", reading.0, is_real)
        .within(of_value)
        .labelled("u =");
    let size = Quantity::real(
        if P::RADIATES { "slope" } else { "E_magnitude" },
        strength(reading),
    );
    let size = size.within(of_gradient).labelled("|∇u| =").derived();
    let (shown, title) = if has_spectrum && !P::RADIATES {
        ([value, size.drawn(name.clone())], "|E|")
    } else {
        ([value.drawn(name.clone()), size], "u")
    };
    let slope = |axis: usize| {
        Quantity::of_field("gradient", reading.1[axis], is_real)
            .at(&[axis])
            .within(of_gradient)
    };
    let side = side.map(|region| sum.problem.regions[region].name.to_string());
    let quantities = shown.into_iter().chain((0..dimension).map(slope));
    common::probe(index, quantities, estimate, &point[..dimension], side)
        .charted(Chart::linear(title, 0))
}
