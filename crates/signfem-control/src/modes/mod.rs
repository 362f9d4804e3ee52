//! The resonances of a geometry: contrasts at which a field needs no source.

mod davidson;
mod pencil;
mod subspace;

use signfem_assembly::Residuals;
use signfem_solvers::Context;
use signfem_space::Scalar;

use crate::budget::{DenseStage, dense_bytes, modes_are_dense};
use crate::discrete::{Discrete, Interface};
use crate::error::ControlError;
use crate::options::Options;
use crate::problem::{Problem, Reaction, Side, side_magnitudes};
use crate::reduction::{Affine, Projection, Skeleton};
use pencil::{Candidate, Pencil};
use subspace::{Subspace, Traces};

/// A resonance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mode {
    /// The ratio `κ` of the negative side's mean `ε` to the positive side's; in an open domain, to the host's.
    pub contrast: f64,
    /// The field at each node of the space, scaled so that its largest value is one.
    pub values: Vec<f64>,
    /// The relative error of the contrast.
    pub estimate: f64,
    /// How many modes have this contrast, as far as the mesh can tell.
    pub multiplicity: usize,
    /// Each cell's part in the estimate; their squares sum to it.
    pub indicators: Vec<f64>,
}

/// What a search for resonances found.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Resonances {
    /// Those that the mesh resolves, the farthest from `κ = −1` first.
    pub modes: Vec<Mode>,
    /// Fields that look like further ones that belong among them, but that the mesh does not resolve.
    pub unresolved: Vec<Mode>,
    /// The unknowns on the interface.
    pub interface_unknowns: usize,
}

/// A mesh's own mode lies within this many times its `ρ²` of a contrast where true ones crowd, in `ln κ`.
const SPURIOUS_REACH: f64 = 4.0;
/// The most unresolved modes that are reported.
const MOST_UNRESOLVED: usize = 8;

/// `critical` are intervals of contrasts in which no mesh resolves a mode.
pub(crate) fn resonances<T: Scalar>(
    problem: &Problem<'_, T>,
    count: usize,
    critical: &[[f64; 2]],
    options: &Options,
    context: Context<'_>,
) -> Result<Resonances, ControlError> {
    let lossless = problem.lossless()?;
    let (discrete, sides) = (Discrete::new(&lossless)?, lossless.sides());
    let interface = Interface::new(&discrete);
    if interface.nodes.is_empty() {
        return Err(ControlError::Unsupported(
            "resonances need an interface between regions of positive and of negative epsilon",
        ));
    }
    if problem.mesh().is_periodic() || problem.reaction != Reaction::None {
        return Err(ControlError::Unsupported(
            "modes cannot be found on a periodic mesh, in a wave or with a reaction",
        ));
    }
    if !discrete.has_phases()
        || (0..sides.len())
            .any(|region| sides[region] == Side::Negative && discrete.has_own_robin_term(region))
    {
        return Err(ControlError::Unsupported(
            "resonances can be found with a Robin condition only on the positive side, and with a positive alpha",
        ));
    }
    let is_mirror =
        |region: usize| sides[region] == Side::Negative && discrete.is_substrate(region);
    if (0..sides.len()).any(is_mirror) {
        return Err(ControlError::Unsupported(
            "modes cannot be found over a metal substrate, whose epsilon would have to stay as it is: sweep the wavelength instead",
        ));
    }
    let layers = sides.iter().map(|&side| side as usize).collect();
    let (media, mesh) = (&lossless.media, lossless.mesh());
    let mut units = side_magnitudes(media);
    let host = discrete
        .applied()
        .map(|applied| &media[mesh.region(applied.host)]);
    if let Some(host) = host {
        units[host.side as usize] = host.magnitude;
    }
    let (scales, size) = (units.map(f64::recip), interface.nodes.len());
    let (skeleton, traces, affine, mut projection);
    let (subspace, doubts): (&dyn Subspace, _) = if modes_are_dense(size, count, options) {
        skeleton = Skeleton::new(
            &discrete,
            layers,
            options.backend,
            context.holding(dense_bytes::<f64>(size, DenseStage::Modes)),
        )?;
        traces = Traces::new(&skeleton, &interface);
        (&traces, Vec::new())
    } else {
        affine = Affine::new(&discrete, layers, &interface.facets)?;
        projection = Projection::new(&affine, scales.to_vec(), options, context)?;
        let doubts = davidson::grow(&mut projection, &interface, count, context)?;
        (&projection, doubts)
    };
    let pencil = Pencil::new(subspace, scales)?;
    let resolved = pencil.resolved()?;
    let listed = &resolved[..count.min(resolved.len())];

    let across = discrete
        .neighbours()
        .into_iter()
        .filter(|&[a, b]| sides[a] != sides[b]);
    // Each pair of media has its resonances crowd where their own contrast is −1.
    let crowds: Vec<f64> = across
        .map(|pair| {
            pair.iter()
                .map(|&region| {
                    sides[region].sign()
                        * (media[region].magnitude / units[sides[region] as usize]).ln()
                })
                .sum()
        })
        .collect();
    let bar = listed
        .last()
        .filter(|_| listed.len() == count)
        .map_or(0.0, Candidate::distance);
    let may_be_missing = |candidate: &Candidate| {
        let (contrast, reach) = (candidate.contrast(), SPURIOUS_REACH * candidate.roughness);
        let is_critical =
            |&[low, high]: &[f64; 2]| (low * reach.exp()..=high / reach.exp()).contains(&contrast);
        candidate.distance() + 0.5 * candidate.roughness > bar
            && crowds
                .iter()
                .all(|crowd| ((-contrast).ln() - crowd).abs() > reach)
            && !critical.iter().any(is_critical)
    };
    let unresolved = pencil
        .unresolved(&resolved)
        .into_iter()
        .filter(may_be_missing)
        .filter(|candidate| subspace.is_harmonic(&pencil.vector(candidate)));

    let mode = |candidate: &Candidate, doubt: f64| {
        let values = pencil.field(candidate);
        let factors = sides
            .iter()
            .map(|&side| pencil.factors(candidate.share)[side as usize]);
        let at_resonance = lossless.scaled(&factors.collect::<Vec<_>>())?;
        let residuals = Residuals::new(
            lossless.space,
            &at_resonance.coefficients,
            &at_resonance.sources,
        );
        let indicators = residuals.indicators(&vec![&values[..]; media.len()], |sample, q| {
            let (alpha, _) = discrete.boundary.robin_terms(sample, q)?;
            Some(-alpha * pencil.factors(candidate.share)[0] * sample.value_of(q, &values))
        });
        // Each side holds half of the energy, and the error of either half moves the contrast.
        let scale = 2.0 / indicators.energy;
        let estimate = scale * indicators.squares.iter().sum::<f64>() + doubt;
        Ok(Mode {
            contrast: candidate.contrast(),
            estimate,
            multiplicity: resolved
                .iter()
                .filter(|other| candidate.coincides_with(other, estimate))
                .count()
                .max(1),
            indicators: indicators
                .squares
                .iter()
                .map(|square| (scale * square).sqrt())
                .collect(),
            values,
        })
    };
    Ok(Resonances {
        modes: listed
            .iter()
            .enumerate()
            .map(|(index, candidate)| mode(candidate, doubts.get(index).copied().unwrap_or(0.0)))
            .collect::<Result<_, ControlError>>()?,
        unresolved: unresolved
            .take(MOST_UNRESOLVED.min(count))
            .map(|candidate| mode(&candidate, 0.0))
            .collect::<Result<_, ControlError>>()?,
        interface_unknowns: interface.nodes.len(),
    })
}
