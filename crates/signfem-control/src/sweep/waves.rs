//! The spectrum of a wire in a wave, on the basis of a few solves.
//!
//! The system is each region's stiffness and mass times numbers, and the circle's terms. It is projected
//! on the real and imaginary parts of the solutions at some points, which are added where the last ones
//! changed most. That change is part of each estimate. Those solutions are damped, so the basis has none
//! of the mesh's own modes, and the projected system needs no damping.

use ndarray::{Array1, Array2, Axis, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Assembler, stiffness};
use signfem_mesh::Point;
use signfem_solvers::Pivoted;
use signfem_solvers::dense::{column_products, product};
use signfem_solvers::{Context, Observer};
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::point::SweepPoint;
use super::wave_forms::WaveForms;
use crate::budget::each;
use crate::conductor::solve_with_estimates;
use crate::discrete::blocks::{Block, act, complex, quadratic_form};
use crate::discrete::{Discrete, Radiation};
use crate::error::{ControlError, check_region_count};
use crate::estimate::{Norms, WaveIntegrals, floor};
use crate::method::{Resolvent, Statistics, Strength};
use crate::options::Options;
use crate::outputs::{Integrals, Measurements, evaluate};
use crate::problem::{Light, Problem, Surroundings, Wave};
use crate::single::{Estimated, Sampling};
use crate::solution::{Probe, Solution};

/// The basis is complete when it changes no point by more than this part of the least `ρ²`, and no loss by
/// more than this part of the field's least estimate.
const SETTLED: f64 = 0.5;
/// With less loss across Σ than this, a point is solved alone, with its damping and its search for resonances.
const LEAST_LOSS: f64 = 1e-3;
/// The solves that are added at a time.
const BATCH: usize = 2;
const MOST_SOLVES: usize = 120;

/// Each point, or why it has no answer.
pub(crate) fn spectrum<T: Scalar>(
    problem: &Problem<'_, T>,
    lights: &[Light<T>],
    points: &[Point],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Result<SweepPoint<T>, ControlError>>, ControlError> {
    let Surroundings::Wave(wave) = problem.surroundings else {
        return Err(ControlError::Unsupported("a spectrum needs a wave"));
    };
    (lights.iter())
        .try_for_each(|light| check_region_count(problem.mesh(), light.factors.len()))?;
    let problems: Vec<_> = lights
        .par_iter()
        .map(|light| problem.in_light(wave, light))
        .collect();
    let alone = |point: usize| {
        solve_with_estimates(
            problems[point].as_ref().map_err(Clone::clone)?,
            points,
            options,
            context.muted(),
        )
    };
    let mut found: Vec<Option<Result<SweepPoint<T>, ControlError>>> = vec![None; lights.len()];
    // The circle must have the terms of the shortest wave.
    let usable =
        (0..lights.len()).filter_map(|point| Some((point, problems[point].as_ref().ok()?)));
    let shortest = usable
        .clone()
        .max_by(|a, b| lights[a.0].wavenumber.total_cmp(&lights[b.0].wavenumber));
    let reference = shortest
        .filter(|_| problem.patches.is_empty())
        .and_then(|(_, problem)| Discrete::new(problem).ok());
    if let Some(Discrete {
        radiation: Some(radiation),
        ..
    }) = &reference
    {
        context.stage("building the reduced basis");
        let discrete = Discrete::new(problem)?;
        let neighbours = discrete.neighbours();
        let members = usable.filter_map(|(point, problem)| {
            let factors = wave.factors(&lights[point]);
            let wave = Wave {
                wavenumber: lights[point].wavenumber,
                ..wave
            };
            let radiation = Radiation::new(problem, wave, radiation.circle.clone()).ok()?;
            (Strength::new(&discrete, &neighbours, &factors[0]).floor > LEAST_LOSS).then_some(
                Member {
                    point,
                    problem,
                    factors,
                    radiation,
                },
            )
        });
        let members: Vec<_> = members.collect();
        let (terms, probes) = (Terms::new(&discrete), Probe::locate(problem.space, points)?);
        if let Some((basis, solutions)) = terms.grow(&members, &alone, context) {
            context.stage("estimating the errors");
            let forms = probes
                .is_empty()
                .then(|| WaveForms::new(problem, &basis.vectors));
            let answers: Vec<_> = (members.par_iter().zip(solutions))
                .map(|(member, solution)| {
                    solution.change.is_finite().then(|| match &forms {
                        Some(forms) => terms.answer(member, (&basis, forms), solution),
                        None => basis.answer(member, solution, &probes),
                    })
                })
                .collect();
            (members.iter().zip(answers))
                .for_each(|(member, answer)| found[member.point] = answer.map(Ok));
        }
    }
    let complete = |(point, found): (usize, Option<_>)| {
        found.unwrap_or_else(|| alone(point).map(SweepPoint::of))
    };
    Ok(each(
        problem.space,
        found.into_iter().enumerate().collect(),
        complete,
    ))
}

/// A point that the basis serves.
struct Member<'a, 's, T> {
    point: usize,
    problem: &'a Problem<'s, T>,
    /// On each region's stiffness, and on its mass.
    factors: [Vec<T>; 2],
    radiation: Radiation,
}

/// Each region's stiffness and then its mass, with the same for their sizes. Every node is an unknown.
struct Terms<T> {
    matrices: Vec<CsMat<T>>,
    /// What makes each of those about real and positive.
    turns: Vec<Complex64>,
}

/// The terms on a basis.
struct Basis {
    vectors: Array2<f64>,
    matrices: Vec<Block>,
    energies: Vec<Array2<f64>>,
    fourier: Array2<f64>,
}

/// A point's solution on the basis.
#[derive(Clone)]
struct Reduced {
    coefficients: Block,
    /// The energy of their last change.
    change: f64,
    loss: f64,
    loss_change: f64,
}

impl<T: Scalar> Terms<T> {
    fn new(discrete: &Discrete<'_, T>) -> Self {
        let (problem, regions) = (discrete.problem, 0..discrete.problem.media.len());
        let of_region = |region: usize| {
            let numbering = Numbering::all(problem.space)
                .on_cells(|cell| problem.mesh().region(cell) == region);
            let assembler = Assembler::new(&numbering);
            let diffusion = stiffness(&assembler, &problem.coefficients);
            let mut mass = diffusion.map(|_| T::zero());
            discrete.add_reaction(&mut mass, &assembler, |reaction| reaction);
            (diffusion, mass)
        };
        let (mut matrices, masses): (Vec<_>, Vec<_>) =
            regions.into_par_iter().map(of_region).unzip();
        matrices.extend(masses);
        let turn = |matrix: &CsMat<T>| {
            Complex64::cis(-matrix.diag_iter().flatten().copied().sum::<T>().arg())
        };
        Self {
            turns: matrices.iter().map(turn).collect(),
            matrices,
        }
    }

    /// `None` if a basis would take nearly as many solves as there are points.
    fn grow<'s>(
        &self,
        members: &[Member<'_, 's, T>],
        solve: &(dyn Fn(usize) -> Result<Estimated<'s, T>, ControlError> + Sync),
        context: Context<'_>,
    ) -> Option<(Basis, Vec<Reduced>)> {
        let (mut next, mut vectors) = (vec![0, members.len().checked_sub(1)?], Vec::new());
        let unsolved = Reduced {
            coefficients: Block::zeros((0, 1)),
            change: f64::INFINITY,
            loss: 0.0,
            loss_change: 0.0,
        };
        let (mut solutions, mut least_field) = (vec![unsolved; members.len()], f64::INFINITY);
        let (mut is_solved, mut least) = (vec![false; members.len()], f64::INFINITY);
        for done in (0..MOST_SOLVES.min(members.len() / 2)).step_by(BATCH) {
            context.progress(done, None);
            let solved: Vec<_> = next
                .par_iter()
                .map(|&member| solve(members[member].point).ok())
                .collect();
            for (found, &member) in solved.into_iter().zip(&next) {
                let found = found?;
                (is_solved[member], least) = (true, least.min(found.stationary_error));
                least_field = least_field.min(found.estimates.field);
                for part in [T::re, T::im] {
                    orthogonalise(
                        &mut vectors,
                        found.solution.values[0]
                            .iter()
                            .map(|&value| part(value))
                            .collect(),
                    );
                }
            }
            let basis = self.project(&vectors, &members[0].radiation);
            (solutions.par_iter_mut().zip(members))
                .for_each(|(solution, member)| *solution = basis.improve(member, solution));
            let is_unsettled = |solution: &Reduced| {
                solution.change > SETTLED * least
                    || solution.loss_change > SETTLED * least_field * solution.loss.abs()
            };
            let mut open: Vec<usize> = (0..members.len())
                .filter(|&member| !is_solved[member] && is_unsettled(&solutions[member]))
                .collect();
            if open.is_empty() {
                // The basis holds a solved point exactly, however far the last round moved it.
                for (solution, _) in (solutions.iter_mut().zip(is_solved))
                    .filter(|(solution, is_solved)| *is_solved && solution.change.is_finite())
                {
                    (solution.change, solution.loss_change) = (0.0, 0.0);
                }
                return Some((basis, solutions));
            }
            open.sort_by(|&a, &b| solutions[b].change.total_cmp(&solutions[a].change));
            // One from each gap between the points that are solved, and not from its very ends.
            let gap = |member: usize| {
                let before = (0..member).rfind(|&other| is_solved[other]).unwrap_or(0);
                [
                    before,
                    (member..members.len())
                        .find(|&other| is_solved[other])
                        .unwrap_or(member),
                ]
            };
            let first = gap(open[0]);
            let inside = |member: usize, [from, to]: [usize; 2]| {
                member.clamp(from + (to - from).div_ceil(4), to - (to - from).div_ceil(4))
            };
            next = match open.iter().find(|&&member| gap(member) != first) {
                Some(&second) => vec![inside(open[0], first), inside(second, gap(second))],
                None => [1, 2]
                    .map(|third| first[0] + (third * (first[1] - first[0]) + 1) / 3)
                    .into(),
            };
        }
        None
    }

    /// Without probes, from the forms alone.
    fn answer(
        &self,
        member: &Member<'_, '_, T>,
        (basis, forms): (&Basis, &WaveForms),
        Reduced {
            coefficients,
            change,
            loss_change,
            ..
        }: Reduced,
    ) -> SweepPoint<T> {
        let factors: Vec<Complex64> = member
            .factors
            .iter()
            .flatten()
            .map(|&factor| factor.into())
            .collect();
        let (values, points) = (
            basis.values::<T>(&coefficients),
            member.problem.space.node_points(),
        );
        let mut fields = Block::zeros((values.len(), 2));
        for (mut row, (&value, &point)) in fields.outer_iter_mut().zip(values.iter().zip(points)) {
            row[1] = member.radiation.incident(point).0;
            row[0] = Into::<Complex64>::into(value) - row[1];
        }
        let mut regions = vec![[0.0; 4]; member.factors[0].len()];
        for (term, factor) in factors.iter().enumerate() {
            let energies = column_products(
                &fields,
                &(act(&self.matrices[term], &fields) * self.turns[term]),
            );
            let total = quadratic_form(basis.energies[term].view(), &coefficients);
            let losses = basis.matrices[term].mapv(|entry| (entry * factor).im);
            let loss =
                column_products(&coefficients, &product(losses.view(), coefficients.view()))[0];
            let integrals = [
                total * factor.norm(),
                energies[0] * factor.norm(),
                energies[1] * factor.norm(),
                loss,
            ];
            (regions[term % member.factors[0].len()]
                .iter_mut()
                .zip(integrals))
            .for_each(|(sum, integral)| *sum += integral);
        }
        let (regions, radiation) = (WaveIntegrals(regions), &member.radiation);
        let [within, between] = forms.residual(&factors, &coefficients);
        // The loss ū·L u changes by 2 ū·L e, so its adjoint solution is 2 K⁻¹ L ū.
        let load = basis
            .loss_matrix(member)
            .dot(&coefficients.mapv(|entry| entry.conj()));
        let pollution = basis.system(member).map_or(f64::INFINITY, |(system, _)| {
            2.0 * forms.pollution(&factors, [&system.solve_block(load.view()), &coefficients])
        });
        let outputs = evaluate(&Measurements {
            problem: member.problem,
            factors: &vec![T::one(); regions.0.len()],
            norms: Norms {
                residual: within + between,
                basis: change,
                energy: regions.energy(),
                floor: floor(member.problem, regions.energy(), 0.0),
                ..Norms::default()
            },
            within,
            // Only probes ask for these.
            energy_in: &|_| 0.0,
            probes: &[],
            at_probes: Vec::new(),
            integrals: Integrals::Wave {
                radiation,
                terms: radiation.scattered(&values),
                pollution,
                basis: loss_change,
            },
            losses: regions.losses(),
            unbiased: None,
        });
        SweepPoint::new(outputs, values.len())
    }

    fn project(&self, vectors: &[Array1<f64>], radiation: &Radiation) -> Basis {
        let vectors = Array2::from_shape_fn((vectors[0].len(), vectors.len()), |(row, column)| {
            vectors[column][row]
        });
        let lifted = complex(&vectors);
        let matrices: Vec<Block> = (self.matrices.par_iter())
            .map(|matrix| product(vectors.t(), act(matrix, &lifted).view()))
            .collect();
        let rows: Vec<usize> = radiation
            .circle
            .nodes
            .iter()
            .map(|&node| node as usize)
            .collect();
        Basis {
            energies: (matrices.iter().zip(&self.turns))
                .map(|(matrix, turn)| matrix.mapv(|entry| (entry * turn).re))
                .collect(),
            fourier: product(
                radiation.circle.fourier.view(),
                vectors.select(Axis(0), &rows).view(),
            ),
            vectors,
            matrices,
        }
    }
}

/// Adds what `vector` has beyond the orthonormal `vectors`.
fn orthogonalise(vectors: &mut Vec<Array1<f64>>, mut vector: Array1<f64>) {
    let before = vector.dot(&vector);
    for other in vectors.iter().chain(vectors.iter()) {
        vector.scaled_add(-vector.dot(other), other);
    }
    let after = vector.dot(&vector);
    vectors.extend((after > 1e-24 * before).then(|| vector / after.sqrt()));
}

impl Basis {
    fn system<T: Scalar>(&self, member: &Member<'_, '_, T>) -> Option<(Pivoted<Complex64>, Block)> {
        let mut matrix = member.radiation.matrix(&self.fourier);
        let load = member.radiation.load(&self.fourier);
        (self.matrices.iter().zip(member.factors.iter().flatten()))
            .for_each(|(term, &factor)| matrix.scaled_add(factor.into(), term));
        Some((Pivoted::dense(matrix).ok()?, load.insert_axis(Axis(1))))
    }

    /// The `L` of the loss `ū·L u`.
    fn loss_matrix<T: Scalar>(&self, member: &Member<'_, '_, T>) -> Block {
        let mut sum = Block::zeros(self.matrices[0].dim());
        for (term, &factor) in self.matrices.iter().zip(member.factors.iter().flatten()) {
            let factor: Complex64 = factor.into();
            sum.zip_mut_with(term, |sum, entry| *sum += (entry * factor).im);
        }
        sum
    }

    fn improve<T: Scalar>(&self, member: &Member<'_, '_, T>, before: &Reduced) -> Reduced {
        let solution = self
            .system(member)
            .map(|(factors, load)| factors.solve_block(load.view()));
        let Some(solution) =
            solution.filter(|solution| solution.iter().all(|entry| entry.is_finite()))
        else {
            return Reduced {
                change: f64::INFINITY,
                ..before.clone()
            };
        };
        let mut change = solution.clone();
        change
            .slice_mut(s![..before.coefficients.nrows(), ..])
            .zip_mut_with(&before.coefficients, |new, old| *new -= old);
        let terms = self.energies.iter().zip(member.factors.iter().flatten());
        let energy = terms
            .map(|(term, factor)| factor.abs() * quadratic_form(term.view(), &change))
            .sum();
        let loss = column_products(&solution, &self.loss_matrix(member).dot(&solution))[0];
        Reduced {
            coefficients: solution,
            change: energy,
            loss,
            loss_change: (loss - before.loss).abs(),
        }
    }

    fn values<T: Scalar>(&self, coefficients: &Block) -> Vec<T> {
        (product(self.vectors.view(), coefficients.view()).iter())
            .map(|&value| T::from_complex(value))
            .collect()
    }

    /// With probes, whose estimates need the residuals cell by cell.
    fn answer<T: Scalar>(
        &self,
        member: &Member<'_, '_, T>,
        Reduced {
            coefficients,
            change,
            loss_change,
            ..
        }: Reduced,
        probes: &[Probe],
    ) -> SweepPoint<T> {
        let values = self.values(&coefficients);
        let solution = Solution {
            statistics: Statistics {
                unknowns: values.len(),
                converged: true,
                ..Statistics::default()
            },
            discarded: change,
            radiation: Some(member.radiation.clone()),
            ..Solution::continuous(member.problem, values)
        };
        // What a resonance amplifies of an error lies in the basis.
        let respond = |loads: Block, _| match self.system(member) {
            Some((factors, _)) => product(
                self.vectors.view(),
                factors
                    .solve_block(product(self.vectors.t(), loads.view()).view())
                    .view(),
            ),
            None => loads,
        };
        let mut sampling = Sampling::new(
            member.problem,
            solution,
            Some(Resolvent::complex(&respond)),
            probes,
        );
        sampling.loss_change = loss_change;
        let found = Estimated::new(member.problem, probes, sampling, Vec::new(), None);
        SweepPoint {
            factorised_once: true,
            ..SweepPoint::of(found)
        }
    }
}
