//! Whether a scalar problem is well-posed.

use super::blame::blame;
use super::discrete::Discrete;
use super::harmonic::Harmonic;
use super::physics::Physics;
use super::posedness::Posedness;
use crate::error::StudyError;
use crate::report::{Check, Timings, timed};
use crate::setup::clear::cleared;
use crate::setup::domain::Domain;
use crate::setup::gain;
use crate::warning::Warning;
use signfem_control::{Method, Solver};
use signfem_problem::Problem;
use signfem_solvers::Observer;
use signfem_space::{Complex64, Scalar};

/// Looking for a resonance takes a solve, which with more nodes than these, in 2D and in 3D, is slow.
const MOST_NODES: [usize; 2] = [500_000, 60_000];

pub(super) fn check<P: Physics>(
    problem: &Problem,
    domain: &Domain,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<(Check, Vec<Warning>), StudyError> {
    observer.stage("finding the corners");
    let assessment = timed(&mut timings.analysis, || {
        Posedness::new(problem, domain).assess::<P>(problem)
    })?;
    let mut check = Check::of(&assessment, &domain.mesh);
    let search = if problem.is_real() {
        try_solving::<P, f64>
    } else {
        try_solving::<P, Complex64>
    };
    let doubts = timed(&mut timings.solve, || {
        search(problem, domain, observer, &mut check)
    })?;
    Ok((
        check,
        [
            Warning::of_tables(problem),
            gain::warnings(problem, &domain.mesh),
            doubts,
        ]
        .concat(),
    ))
}

/// Refuses what `solve` would, and adds a nearby resonance to the verdict. Returns the warnings.
fn try_solving<P: Physics, T: Scalar>(
    problem: &Problem,
    domain: &Domain,
    observer: &dyn Observer,
    check: &mut Check,
) -> Result<Vec<Warning>, StudyError> {
    let (mesh, harmonics) = (&domain.mesh, Harmonic::all(problem, &domain.mesh)?);
    let mut discrete = Discrete::new(problem, domain, &harmonics)?;
    (discrete.options.method, discrete.options.solver) = (Method::Residual, Solver::Auto);
    let mut warnings = Vec::new();
    for (harmonic, space) in harmonics.iter().zip(&discrete.spaces) {
        let equation = P::equation::<T>(
            &cleared(problem, &discrete.clear),
            &discrete,
            harmonic,
            space,
        )?;
        if check.well_posed == Some(false) || check.resonance_distance.is_some() {
            break;
        }
        if space.node_count() > MOST_NODES[mesh.dimension() - 2] {
            let note = "Resonances were not looked for on so large a mesh; `solve` warns of them.";
            check.notes.push(note.to_owned());
            break;
        }
        match (equation.solve(&discrete.options, observer)).map_err(blame(problem, mesh)) {
            Ok(solution) => {
                for &warning in solution.warnings() {
                    if let signfem_control::Warning::NearResonance(distance) = warning {
                        check.resonance_distance = Some(distance);
                        check.verdict += " But a resonance lies close by, and at that contrast the problem is ill-posed.";
                        check.remedy.get_or_insert_with(|| "Find the resonance with `signfem modes` and keep away from it, or add loss.".to_owned());
                    }
                    warnings.extend((!warnings.contains(&warning)).then_some(warning));
                }
            }
            Err(StudyError::Solver(error)) => {
                (check.notes).push(format!("Resonances were not looked for: {error}."))
            }
            Err(error) => return Err(error),
        }
    }
    let doubts = P::doubts(problem, &discrete, None).into_iter();
    Ok(doubts
        .chain(warnings.into_iter().map(Warning::Solver))
        .collect())
}
