//! What sets a wave apart.

use super::{disc, resolution};
use crate::error::StudyError;
use crate::models::Family;
use crate::models::model::ModeSearch;
use crate::models::scalar::blame::blame;
use crate::models::scalar::coefficients::{coefficient, field};
use crate::models::scalar::discrete::Discrete;
use crate::models::scalar::field::{Potentials, Section};
use crate::models::scalar::harmonic::Harmonic;
use crate::models::scalar::physics::{NOT_STATIC, Physics, Swept};
use crate::models::scalar::sum::Sum;
use crate::models::scalar::unresolved::relative;
use crate::outputs::{Output, common};
use crate::setup::domain::Domain;
use crate::warning::Warning;
use signfem_assembly::Coefficient;
use signfem_control::{Light, Polarization, Transmission};
use signfem_mesh::{Mesh, Point};
use signfem_plot::Figure;
use signfem_problem::{self as given, Problem, ProblemError, Region};
use signfem_solvers::Observer;
use signfem_space::{Complex64, Scalar, Space};
use std::f64::consts::TAU;

const NEEDS_WAVELENGTH: &str = "a [wave] needs a wavelength";

pub(crate) struct Wave;

impl Physics for Wave {
    const RADIATES: bool = true;

    fn fit(problem: &Problem, domain: Domain) -> Result<Domain, ProblemError> {
        Ok(match disc::within_circle(problem, &domain.mesh)? {
            Some(mesh) => Domain { mesh, ..domain },
            None => domain,
        })
    }

    fn resolve(problems: &[&Problem], domain: Domain) -> Result<Domain, ProblemError> {
        resolution::resolved(problems, domain)
    }

    /// An axial wave's corners feel μ as those of a static field feel ε.
    fn corner_coefficient(
        problem: &Problem,
        region: &Region,
        mesh: &Mesh,
    ) -> Result<Coefficient<Complex64>, ProblemError> {
        if is_axial(problem) {
            Ok(Coefficient::scalar(field(&region.permeability())))
        } else {
            coefficient(&region.epsilon, mesh)
        }
    }

    fn equation<'s, T: Scalar>(
        problem: &Problem,
        discrete: &Discrete,
        _: &Harmonic,
        space: &'s Space<'s>,
    ) -> Result<Transmission<'s, T>, StudyError> {
        let (wave, open) = (incident(problem).zip(discrete.open.as_ref()))
            .ok_or_else(|| problem.origin.error(NEEDS_WAVELENGTH))?;
        open.check_host(problem)?;
        check_host(problem, open.hosts[0])?;
        let mesh = &discrete.domain.mesh;
        let medium = |region: &Region| {
            Ok((
                coefficient(&region.epsilon, mesh)?,
                field(&region.permeability()),
            ))
        };
        let media = (problem.regions.iter().map(medium)).collect::<Result<_, ProblemError>>()?;
        let transmission =
            Transmission::in_wave(space, media, wave).map_err(blame(problem, mesh))?;
        Ok(transmission.corner_elements(discrete.domain.patches.clone()))
    }

    fn sweep<T: Scalar>(
        equation: &Transmission<T>,
        family: &Family,
        discrete: &Discrete,
        probes: &[Point],
        observer: &dyn Observer,
    ) -> Swept<T> {
        let light = |(problem, factors): (&&Problem, &Vec<[Complex64; 2]>)| {
            let factors = factors.iter().map(|pair| pair.map(T::from_complex));
            Light::new(
                incident(problem).expect(NEEDS_WAVELENGTH).wavenumber,
                factors.collect(),
            )
        };
        let lights: Vec<_> = (family.problems.iter().zip(&family.factors))
            .map(light)
            .collect();
        equation.spectrum(&lights, probes, &discrete.options, observer)
    }

    fn outputs(sum: &Sum) -> Result<Vec<Output>, StudyError> {
        let outputs = &sum.terms[0].outputs;
        let section = (outputs
            .scattering
            .as_ref()
            .zip(outputs.estimates.scattering))
        .map(|(wire, estimate)| {
            // The form's error, as a cross section.
            let scale = (wire.scattering / wire.wavenumber).sqrt();
            let of_form = scale * sum.field().powi(2) * outputs.estimates.sensitivity;
            let at_corners = relative(sum.unresolved.imaginary * of_form, wire.absorption);
            let estimate = sum.unresolved.raised(estimate).max(at_corners);
            common::cross_section(
                wire.absorption,
                wire.scattering,
                sum.outline().added_to(estimate),
                2,
            )
        });
        Ok(Vec::from_iter(section))
    }

    fn doubts(_: &Problem, _: &Discrete, _: Option<&Sum>) -> Vec<Warning> {
        Vec::new()
    }

    /// The total field along the wire.
    fn figure<'a>(potentials: &'a Potentials, section: &'a Section) -> Figure<'a> {
        let name = if is_axial(&potentials.problem) {
            "E"
        } else {
            "H"
        };
        let read = |cell, place| potentials.sum(potentials.read(cell, place), [0.0; 2]).0;
        let real = section.picture(move |cell, place, _| read(cell, place).re);
        let size = section.picture(move |cell, place, _| read(cell, place).norm());
        Figure::new(2)
            .panel(real.title(format!("Re {name} / {name}₀")))
            .panel(size.title(format!("|{name}| / {name}₀")))
    }

    fn modes(problem: &Problem) -> Result<ModeSearch, ProblemError> {
        let origin = (problem.wave.as_ref()).map_or(&problem.origin, |wave| &wave.origin);
        Err(origin.error(NOT_STATIC))
    }
}

fn is_axial(problem: &Problem) -> bool {
    (problem.wave.as_ref()).is_some_and(|wave| wave.polarization == given::Polarization::Axial)
}

fn incident(problem: &Problem) -> Option<signfem_control::Wave> {
    let wave = problem.wave.as_ref()?;
    let polarization = match wave.polarization {
        given::Polarization::InPlane => Polarization::InPlane,
        given::Polarization::Axial => Polarization::Axial,
    };
    Some(signfem_control::Wave::new(
        wave.direction[1].atan2(wave.direction[0]),
        TAU / problem.wavelength?,
        polarization,
    ))
}

/// Refuses a host in which no wave arrives from afar.
fn check_host(problem: &Problem, host: usize) -> Result<(), ProblemError> {
    let region = &problem.regions[host];
    let is_transparent =
        |value: Option<Complex64>| value.is_some_and(|value| value.re > 0.0 && value.im == 0.0);
    let is_plain = region.epsilon.entries().len() == 1;
    if is_plain
        && is_transparent(region.epsilon.mean().constant())
        && is_transparent(region.permeability().constant())
    {
        return Ok(());
    }
    Err(region.epsilon.origin.error(
        "the host of a [wave] must have one real, positive epsilon and mu: in a lossy host no wave arrives from afar, and cross sections have no meaning",
    ))
}
