//! A solve with its outputs, each with the estimate of its error.

use std::cell::LazyCell;
use std::mem::take;
use std::time::{Duration, Instant};

use signfem_mesh::Point;
use signfem_space::Scalar;

use super::induced::induced;
use super::lattice::lattice_forms;
use super::sampling::Sampling;
use crate::estimate::{CellResiduals, Estimate, Estimates, Forms, Marking};
use crate::outputs::{Emission, Integrals, Measurements, Outputs, Response, Scattering, evaluate};
use crate::problem::{Problem, Surroundings};
use crate::solution::{Probe, Solution};

/// A solution with what is read from it. `Examination` is another name for it.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Estimated<'s, T> {
    /// The solution.
    pub solution: Solution<'s, T>,
    /// The value and gradient at each probe.
    pub probes: Vec<(T, [T; 3])>,
    /// If a field is applied.
    pub response: Option<Response<T>>,
    /// If there is an emitter.
    pub emission: Option<Emission>,
    /// Of a [lattice](crate::Transmission::lattice). The estimates of the gradient are then the largest of all axes.
    pub effective: Option<[[T; 3]; 3]>,
    /// In a wave.
    pub scattering: Option<Scattering>,
    /// The relative error of each of those.
    pub estimates: Estimates,
    /// The gradient's estimate, cell by cell.
    pub estimate: Estimate,
    /// For each corner element, the part of that estimate which only a smaller patch lowers: from curved
    /// arms, sources, boundary data, a varying `ε` and the weight of a solid of revolution.
    pub neglected: Vec<f64>,
    /// The time taken by all but the solve.
    pub estimating: Duration,
    /// Each probe's point, with the error of its gradient that a unit of `estimate` in its own cell stands for.
    reaches: Vec<(Point, f64)>,
    pub(crate) outputs: Outputs<T>,
}

impl<'s, T: Scalar> Estimated<'s, T> {
    /// A lattice has `others`, for its further axes. `unbiased` is as in [`Measurements`].
    pub(crate) fn new(
        problem: &Problem<'s, T>,
        probes: &[Probe],
        mut first: Sampling<'s, T>,
        others: Vec<Sampling<'s, T>>,
        unbiased: Option<&Outputs<T>>,
    ) -> Self {
        let start = Instant::now();
        let outputs = measure(problem, probes, &mut first, &others, unbiased);
        let (norms, field) = (
            first.residuals.norms(),
            first.residuals.relative(problem, first.host.as_ref()),
        );
        let reach = |(probe, scales): (&Probe, &[f64; 2])| {
            let residual =
                norms.residual / problem.media[problem.mesh().region(probe.cell)].magnitude;
            (
                target(&first.solution, probe),
                residual.sqrt() / (field * scales[1]),
            )
        };
        let reaches = probes
            .iter()
            .zip(&outputs.estimates.scales)
            .map(reach)
            .collect();
        let (estimate, neglected) = share_out(first.residuals, field);
        let mut estimated = Self {
            solution: first.solution,
            probes: outputs.probes.clone(),
            response: outputs.response,
            emission: outputs.emission,
            effective: outputs.effective,
            scattering: outputs.scattering.clone(),
            estimates: outputs.estimates.clone(),
            estimate,
            neglected,
            estimating: first.elapsed,
            reaches,
            outputs,
        };
        if !others.is_empty() {
            estimated.take_in_axes(problem, others);
        }
        estimated.estimating += start.elapsed();
        estimated
    }

    /// Each cell and each corner gets its largest part among a lattice's axes.
    fn take_in_axes(&mut self, problem: &Problem<'_, T>, others: Vec<Sampling<'_, T>>) {
        for other in others {
            let field = other.residuals.relative(problem, None);
            let (estimate, neglected) = share_out(other.residuals, field);
            let parts = self.estimate.cells.iter_mut().chain(&mut self.neglected);
            (parts.zip(estimate.cells.iter().chain(&neglected)))
                .for_each(|(part, &other)| *part = part.max(other));
            self.estimating += other.elapsed;
            self.solution.statistics.converged &= other.solution.statistics.converged;
            self.solution.statistics.iterations += other.solution.statistics.iterations;
        }
        let (cells, field) = (&mut self.estimate.cells, self.estimates.field);
        let total = cells.iter().map(|cell| cell * cell).sum::<f64>().sqrt();
        (cells.iter_mut()).for_each(|cell| *cell *= field / total.max(f64::MIN_POSITIVE));
        self.estimate.relative = field;
    }

    /// All that is read from the solution. The fields of the same names are copies of it.
    pub fn outputs(&self) -> &Outputs<T> {
        &self.outputs
    }

    /// What it takes to choose where to refine, without the solution.
    pub fn marking(&self) -> Marking {
        Marking {
            estimates: self.estimates.clone(),
            cells: self.estimate.cells.clone(),
            reaches: self.reaches.clone(),
            degree: self.solution.space.degree(),
        }
    }

    /// Each cell's part in the estimates that exceed `tolerance`, for choosing where to refine.
    ///
    /// The root of their squares' sum is to `tolerance` as the present residuals are to those that would meet it.
    pub fn indicators(&self, tolerance: f64) -> Vec<f64> {
        (self.marking()).indicators(self.solution.space.mesh(), tolerance)
    }
}

/// Takes the samples out of `first`, and adds the integrals that need no factors.
fn measure<T: Scalar>(
    problem: &Problem<'_, T>,
    probes: &[Probe],
    first: &mut Sampling<'_, T>,
    others: &[Sampling<'_, T>],
    unbiased: Option<&Outputs<T>>,
) -> Outputs<T> {
    let solution = &first.solution;
    let (integrals, losses) = if let Some(host) = &first.host {
        let (induced, losses) = induced(host, problem, solution);
        (Integrals::Field(host, induced), losses)
    } else if let Some((emitter, at_surfaces)) = &mut first.emitter {
        let integrals = Integrals::Emitter {
            emitter,
            at_surfaces: take(at_surfaces),
            reaction: solution.reaction,
            absorbs: (solution.corners.0.iter()).any(|field| field.element.absorbs()),
        };
        (integrals, Vec::new())
    } else if let Some((radiation, wave)) = solution
        .radiation
        .as_ref()
        .zip(first.residuals.wave.as_ref())
    {
        let terms = radiation.scattered(solution.values(solution.side(radiation.circle.host)));
        let integrals = Integrals::Wave {
            radiation,
            terms,
            pollution: first.loss_pollution,
        };
        (integrals, wave.losses())
    } else if let Surroundings::Lattice { .. } = problem.surroundings {
        let all: Vec<_> = std::iter::once(solution)
            .chain(others.iter().map(|other| &other.solution))
            .collect();
        let integrals = Integrals::Lattice {
            forms: lattice_forms(problem, &all),
            others: others.iter().map(|other| other.residuals.norms()).collect(),
        };
        (integrals, Vec::new())
    } else {
        (Integrals::Closed, Vec::new())
    };
    let energies =
        LazyCell::new(|| Forms::of(problem, solution, &solution.patched_cells()).energies());
    evaluate(&Measurements {
        problem,
        factors: &vec![T::one(); problem.media.len()],
        norms: first.residuals.norms(),
        within: first.within,
        energy_in: &|region| energies[region][[0, 0]].re,
        probes,
        at_probes: take(&mut first.at_probes),
        integrals,
        losses,
        unbiased,
    })
}

/// The estimate `field` cell by cell, and the part of it that each corner element neglects.
fn share_out(residuals: CellResiduals, field: f64) -> (Estimate, Vec<f64>) {
    let total = residuals.norms().residual.max(f64::MIN_POSITIVE);
    let neglected = (residuals.neglected.iter())
        .map(|square| field * (square / total).sqrt())
        .collect();
    (residuals.into_estimate(field), neglected)
}

/// Where finer cells help a probe: in a corner element, on its outline.
fn target<T: Scalar>(solution: &Solution<'_, T>, probe: &Probe) -> Point {
    let mesh = solution.space.mesh();
    let inside = (solution.corners.holding(probe.cell))
        .and_then(|field| field.at(mesh, probe.cell, probe.place));
    inside.map_or_else(
        || mesh.cell_map(probe.cell).point(probe.place),
        |station| station.beyond,
    )
}
