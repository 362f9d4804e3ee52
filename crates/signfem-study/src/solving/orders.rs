//! All azimuthal orders on one mesh, for one problem or for a family.

use crate::answer::Answer;
use crate::error::StudyError;
use crate::models::{Each, Family, Refinable, Solution};
use crate::report::{Timings, timed};
use crate::setup::domain::Domain;
use crate::warning::Warning;
use rayon::prelude::*;
use signfem_problem::Problem;
use signfem_solvers::Observer;

/// The solution's mesh is the given one, renumbered.
pub(crate) fn solve<M: Refinable>(
    model: &M,
    problem: &Problem,
    domain: Domain,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<Solution<M>, StudyError> {
    observer.stage("assembling");
    let domain = timed(&mut timings.solve, || domain.renumbered());
    let mut sums = over_orders(
        model,
        problem,
        &[problem],
        &domain,
        timings,
        |discrete, order, timings| {
            Ok(vec![Ok(
                model.solve(problem, discrete, order, observer, timings)?
            )])
        },
    )?;
    let (answer, terms) = sums.remove(0)?;
    Ok(Solution {
        answer,
        terms,
        domain,
    })
}

pub(crate) fn sweep<M: Refinable>(
    model: &M,
    family: &Family,
    domain: &Domain,
    observer: &dyn Observer,
    timings: &mut Timings,
) -> Result<Each<Answer>, StudyError> {
    let sums = over_orders(
        model,
        family.reference,
        &family.problems,
        domain,
        timings,
        |discrete, order, timings| {
            timed(&mut timings.solve, || {
                model.sweep(family, discrete, order, observer)
            })
        },
    )?;
    Ok(sums.into_iter().map(|sum| Ok(sum?.0)).collect())
}

/// An answer with the terms that it is the sum of.
type Summed<M> = (Answer, Vec<<M as Refinable>::Term>);

fn over_orders<M: Refinable>(
    model: &M,
    reference: &Problem,
    problems: &[&Problem],
    domain: &Domain,
    timings: &mut Timings,
    solve: impl Fn(&M::Discrete<'_>, usize, &mut Timings) -> Result<Each<M::Term>, StudyError>,
) -> Result<Each<Summed<M>>, StudyError> {
    let discrete = timed(&mut timings.solve, || model.discretise(reference, domain))?;
    let mut by_problem: Vec<Each<M::Term>> = problems.iter().map(|_| Vec::new()).collect();
    for order in 0..model.order_count() {
        let terms = solve(&discrete, order, timings)?;
        (by_problem.iter_mut().zip(terms)).for_each(|(orders, term)| orders.push(term));
    }
    let sum = |(terms, problem): (Each<M::Term>, &&Problem)| {
        let terms = terms.into_iter().collect::<Result<Vec<_>, _>>()?;
        let mut answer = model.sum(problem, &discrete, &terms)?;
        if !answer.outputs.is_finite() {
            let message = "the solution is too large to compute with: give the data in units that bring them nearer to 1";
            return Err(problem.origin.error(message).into());
        }
        answer.warn((domain.warnings.iter().cloned()).chain(Warning::of_tables(problem)));
        answer.warn_of_estimates();
        Ok((answer, terms))
    };
    Ok(timed(&mut timings.analysis, || {
        by_problem.into_par_iter().zip(problems).map(sum).collect()
    }))
}
