//! The command `check`.

use super::Context;
use crate::advice::posedness::Assessor;
use crate::advice::{gain, open_domain, retardation};
use crate::error::StudyError;
use crate::report::{Check, Corner, MeshSize, Report, Timings, timed};
use crate::setup::blame::blame;
use crate::setup::domain::Domain;
use crate::setup::equation::Equation;
use crate::setup::harmonic::Harmonic;
use crate::setup::options::options;
use signfem_control::{Method, Solver, Warning};
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar};
use std::time::Instant;

/// Looking for a resonance takes a solve, which with more nodes than these, in 2D and in 3D, is slow.
const MOST_NODES: [usize; 2] = [500_000, 60_000];

pub(crate) fn check(context: &Context, problem: &Problem) -> Result<Report<Check>, StudyError> {
    let (start, mut timings) = (Instant::now(), Timings::default());
    let domain = timed(&mut timings.mesh, || Domain::of(problem, context.observer))?.renumbered();
    let output = context.open(&problem.name, &problem.inputs, &["-check.json"])?;
    context.observer.stage("finding the corners");
    let assessment = timed(&mut timings.analysis, || {
        Assessor::new(problem, &domain).assess(problem)
    })?;
    let size = MeshSize::of(&domain.mesh);
    let mut check = Check {
        well_posed: assessment.well_posed(),
        verdict: assessment.verdict(),
        remedy: assessment.remedy(),
        notes: assessment.notes(),
        critical_intervals: assessment.critical_intervals().to_vec(),
        exponent: assessment.exponent(),
        corners: assessment
            .corners()
            .iter()
            .map(|corner| Corner::of(corner, &size))
            .collect(),
        mesh: size,
        resonance_distance: None,
        timings,
    };
    let mut warnings = [
        domain.warnings.clone(),
        gain::warnings(problem, &domain.mesh),
    ]
    .concat();
    let search = if problem.is_real() {
        try_solving::<f64>
    } else {
        try_solving::<Complex64>
    };
    for harmonic in Harmonic::all(problem, &domain.mesh)? {
        let mut found = timed(&mut timings.solve, || {
            search(context, problem, (&domain, &harmonic), &mut check)
        })?;
        found.retain(|warning| !warnings.contains(warning));
        warnings.extend(found);
    }
    timings.total = start.elapsed().as_secs_f64();
    check.timings = timings;
    let mut report = Report::new(check, warnings);
    output.write_report(&mut report)?;
    Ok(report)
}

/// Refuses what `solve` would, and adds a nearby resonance to the verdict. Returns the warnings.
fn try_solving<T: Scalar>(
    context: &Context,
    problem: &Problem,
    (domain, harmonic): (&Domain, &Harmonic),
    check: &mut Check,
) -> Result<Vec<String>, StudyError> {
    let mesh = &domain.mesh;
    let space = harmonic.space(problem, mesh)?;
    let Equation { transmission, open } = Equation::<T>::new(problem, domain, harmonic, &space)?;
    let mut warnings = open_domain::warnings(open.as_ref(), problem);
    warnings.extend(open.and_then(|open| retardation::warning(problem, mesh, &open, 0.0)));
    if check.well_posed == Some(false) || check.resonance_distance.is_some() {
        return Ok(warnings);
    }
    if space.node_count() > MOST_NODES[mesh.dimension() - 2] {
        check.notes.push(
            "Resonances were not looked for on so large a mesh; `solve` warns of them.".to_owned(),
        );
        return Ok(warnings);
    }
    let mut options = options(&problem.solver, mesh)?;
    (options.method, options.solver) = (Method::Residual, Solver::Auto);
    match transmission
        .solve(&options, context.observer)
        .map_err(blame(problem, mesh))
    {
        Ok(solution) => {
            for warning in solution.warnings() {
                if let Warning::NearResonance(distance) = *warning {
                    check.resonance_distance = Some(distance);
                    check.verdict += " But a resonance lies close by, and at that contrast the problem is ill-posed.";
                    check.remedy.get_or_insert_with(|| "Find the resonance with `signfem modes` and keep away from it, or add loss.".to_owned());
                }
                warnings.push(warning.to_string());
            }
        }
        Err(StudyError::Solver(error)) => check
            .notes
            .push(format!("Resonances were not looked for: {error}.")),
        Err(error) => return Err(error),
    }
    Ok(warnings)
}
