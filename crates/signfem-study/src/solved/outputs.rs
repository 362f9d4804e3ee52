//! From what was read of a solution to the report's outputs and warnings, alike for solves and sweeps.

use super::findings::Findings;
use crate::advice::accuracy::Outline;
use crate::advice::{gain, open_domain, retardation};
use crate::report::{CrossSection, Decay, Effective, Enhancement, Probe, Response, Scattered};
use crate::setup::domain::Domain;
use crate::setup::open_domain::OpenDomain;
use signfem_control::Estimates;
use signfem_mesh::Point;
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar};
use std::f64::consts::PI;

pub(crate) struct Outputs {
    pub(crate) probes: Vec<Probe>,
    pub(crate) response: Option<Response>,
    pub(crate) decay: Option<Decay>,
    pub(crate) effective: Option<Effective>,
    /// Without its far field.
    pub(crate) scattered: Option<Scattered>,
    /// Of the field.
    pub(crate) estimate: f64,
    /// The largest estimate, as far as refinement can lower it.
    pub(crate) worst: f64,
    pub(crate) warnings: Vec<String>,
}

impl Outputs {
    pub(crate) fn new<T: Scalar>(
        problem: &Problem,
        domain: &Domain,
        (open, outline): (Option<&OpenDomain>, Outline),
        points: &[Point],
        found: &Findings<T>,
    ) -> Self {
        let (mesh, estimates) = (&domain.mesh, outline.added_to(&found.estimates));
        let (dimension, wavenumber) = (
            mesh.space_dimension(),
            open.and_then(|open| open.wavenumber(problem)),
        );
        let is_mirror = (problem.substrate.as_ref())
            .is_some_and(|substrate| !substrate.epsilon.mean().is_real());
        let section = |estimates: &Estimates| {
            Some(cross_section(
                found.response.as_ref()?,
                estimates,
                wavenumber?,
                dimension,
                is_mirror,
            ))
        };
        let response = found
            .response
            .zip(estimates.polarizability)
            .map(|(response, estimate)| Response {
                polarizability: Into::<Complex64>::into(response.polarizability).into(),
                estimate,
                absorption: response.absorption,
                enhancement: Enhancement {
                    value: response.enhancement,
                    point: response.place[..dimension].to_vec(),
                },
                cross_section: section(&estimates),
            });
        let decay = (found.emission.zip(estimates.emission).zip(wavenumber)).map(
            |((emission, estimate), wavenumber)| Decay {
                radiative: emission.radiative,
                nonradiative: 6.0 * PI * emission.dissipation / wavenumber.powi(3),
                estimate,
            },
        );
        let effective = found
            .effective
            .zip(estimates.effective)
            .map(|(tensor, estimate)| {
                let part = |take: fn(T) -> f64| {
                    Vec::from_iter(
                        (0..dimension).map(|row| tensor[row].map(take)[..dimension].to_vec()),
                    )
                };
                let [low, high] = mesh.bounding_box();
                Effective {
                    re: part(T::re),
                    im: part(T::im),
                    estimate,
                    period: (0..dimension).map(|axis| high[axis] - low[axis]).collect(),
                }
            });
        let scattered =
            (found.scattering.as_ref().zip(estimates.scattering)).map(|(own, estimate)| {
                Scattered {
                    cross_section: CrossSection {
                        absorption: own.absorption,
                        scattering: own.scattering,
                        extinction: own.absorption + own.scattering,
                        estimate,
                    },
                    far_field: Vec::new(),
                }
            });
        let moment = found
            .response
            .as_ref()
            .map_or(0.0, |response| square(response).sqrt());
        let warnings = [
            domain.warnings.clone(),
            open_domain::warnings(open, problem),
            gain::warnings(problem, mesh),
            found.warnings.iter().map(ToString::to_string).collect(),
            outline.warnings(
                &found.estimates,
                section(&estimates).map(|section| section.estimate),
                problem.solver.tolerance,
            ),
            Vec::from_iter(open.and_then(|open| retardation::warning(problem, mesh, open, moment))),
        ];
        Self {
            probes: Probe::all(points, &found.probes, &estimates, dimension),
            response,
            decay,
            effective,
            scattered,
            estimate: estimates.field,
            worst: section(&found.estimates)
                .map_or(0.0, |section| section.estimate)
                .max(found.estimates.worst()),
            warnings: warnings.concat(),
        }
    }
}

fn square<T: Scalar>(response: &signfem_control::Response<T>) -> f64 {
    response.moment.iter().map(|part| part.square()).sum()
}

/// The loss in the particle keeps its digits however small it is. But over a mirror only `Im α` has what the
/// particle's near field loses there too.
fn cross_section<T: Scalar>(
    response: &signfem_control::Response<T>,
    estimates: &Estimates,
    wavenumber: f64,
    dimension: usize,
    is_mirror: bool,
) -> CrossSection {
    let (alpha, estimate, square) = (
        response.polarizability,
        estimates.polarizability.unwrap_or(0.0),
        square(response),
    );
    let (loss, doubt) = if is_mirror {
        (
            alpha.im(),
            (estimate * alpha.abs() / alpha.im().abs().max(f64::MIN_POSITIVE)).min(1e3),
        )
    } else {
        (response.absorption, 0.0)
    };
    let radiation = if dimension == 3 {
        wavenumber.powi(4) / (6.0 * PI)
    } else {
        wavenumber.powi(3) / 8.0
    };
    let (absorption, scattering) = (wavenumber * loss, radiation * square);
    // The moment across the field is not stationary.
    let across = (1.0 - alpha.square() / square).max(0.0) * estimates.field;
    CrossSection {
        absorption,
        scattering,
        extinction: absorption + scattering,
        estimate: doubt.max(2.0 * estimate + across),
    }
}
