//! What is measured of a solution while its factors still stand: the residuals, and the errors at its probes.

use std::time::{Duration, Instant};

use ndarray::Array2;
use rayon::prelude::*;
use signfem_space::Scalar;

use crate::corner::CornerField;
use crate::discrete::Host;
use crate::estimate::{CellResiduals, Forms, Sampled, loss_changes};
use crate::method::Resolvent;
use crate::outputs::Emitter;
use crate::problem::{Problem, Side};
use crate::solution::{Probe, Solution, sizes};

pub(crate) struct Sampling<'s, T> {
    pub(super) solution: Solution<'s, T>,
    pub(super) residuals: CellResiduals,
    pub(super) host: Option<Host<T>>,
    /// With what each of its surfaces reads.
    pub(super) emitter: Option<(Emitter, Vec<Sampled<T>>)>,
    pub(super) at_probes: Vec<Sampled<T>>,
    /// The terms of `ρ²` that the pollution was sampled from.
    pub(super) within: f64,
    /// In a wave, what that pollution does to the loss.
    pub(super) loss_pollution: f64,
    pub(super) elapsed: Duration,
}

impl<'s, T: Scalar> Sampling<'s, T> {
    pub(crate) fn new(
        problem: &Problem<'s, T>,
        solution: Solution<'s, T>,
        resolvent: Option<Resolvent<'_>>,
        probes: &[Probe],
    ) -> Self {
        let (start, mesh, is_patched) = (Instant::now(), problem.mesh(), solution.patched_cells());
        let forms = Forms::of(problem, &solution, &is_patched);
        let residuals = CellResiduals::new(problem, &solution, &forms);
        let applied = solution.applied.as_ref();
        let host = applied.and_then(|applied| Host::of(problem, applied));
        let emitter = applied.and_then(|applied| Emitter::of(problem, applied));
        let absorbs = solution.radiation.is_some()
            && (0..problem.media.len()).any(|region| problem.is_lossy(region));
        let is_needed = !probes.is_empty() || emitter.is_some() || absorbs;
        let (errors, within) = match resolvent.filter(|_| is_needed) {
            Some(resolvent) => sample_errors(
                problem,
                &forms,
                &resolvent,
                residuals.relative(problem, host.as_ref()),
            ),
            None => (Array2::zeros((0, 0)), residuals.norms().residual),
        };
        let pollution = |probe: &Probe| {
            // An emitter's surfaces stand in no cell.
            let corner = (solution.corners.holding(probe.cell)).filter(|_| probe.place != [0.0; 4]);
            let samples = (0..errors.ncols()).map(|column| {
                let error = |node: u32| errors[[node as usize, column]];
                let inside = corner.and_then(|field| {
                    CornerField::new(&field.element, error).at(mesh, probe.cell, probe.place)
                });
                sizes(inside.map_or_else(|| probe.read(error), |station| station.reading()))
            });
            samples.fold([0.0; 2], |sum, size| [sum[0] + size[0], sum[1] + size[1]])
        };
        let at_surface = |(surface, values): (&Probe, &[T])| Sampled {
            reading: surface.read(|node| values[node as usize]),
            squares: Vec::new(),
            pollution: pollution(surface),
            basis: [0.0; 2],
        };
        let emitter = emitter.map(|emitter| {
            let surfaces = emitter.surfaces.iter().zip(solution.by_region());
            let at_surfaces = surfaces.map(at_surface).collect();
            (emitter, at_surfaces)
        });
        let at_probe = |probe: &Probe| {
            let inside = (solution.corners.holding(probe.cell))
                .and_then(|field| field.residual_at(mesh, probe.cell, probe.place));
            let square = |cell: usize| {
                inside.map_or(
                    residuals.squares[cell] * f64::from(forms.is_ordinary(cell)),
                    |density| density * mesh.cell_measure(cell),
                )
            };
            Sampled {
                reading: solution.evaluate_in(probe.cell, probe.place),
                squares: probe.patch(mesh).map(square).collect(),
                pollution: pollution(probe),
                basis: [0.0; 2],
            }
        };
        Self {
            at_probes: probes.iter().map(at_probe).collect(),
            loss_pollution: if absorbs {
                loss_changes(problem, &solution, &errors)
            } else {
                0.0
            },
            elapsed: start.elapsed(),
            solution,
            residuals,
            host,
            emitter,
            within,
        }
    }
}

/// Solves `K e = GᵀG u` for two random halves of each side's terms. The residuals stand for what the
/// space misses, so `e` is like the error that this causes elsewhere, resonances and all.
///
/// Returns the node values by columns, and the sum of those terms.
fn sample_errors<T: Scalar>(
    problem: &Problem<'_, T>,
    forms: &Forms<'_, T>,
    resolvent: &Resolvent<'_>,
    field: f64,
) -> (Array2<T>, f64) {
    let count = problem.space.node_count();
    let (loads, sums): (Vec<Vec<T>>, Vec<f64>) = (0..4)
        .into_par_iter()
        .map(|class| {
            let mut load = bytemuck::zeroed_vec(count);
            let form = forms.half_form(
                |region| problem.side(region) == Side::BOTH[class / 2],
                class % 2,
                &mut load,
            );
            (load, form.plain_sums()[0])
        })
        .unzip();
    let loads = Array2::from_shape_fn((count, loads.len()), |(node, class)| loads[class][node]);
    // The smooth part of a load, which a resonance amplifies, is smaller than the rest by the field's error.
    (
        resolvent.solve(&loads, (0.3 * field).clamp(1e-8, 0.05)),
        sums.iter().sum(),
    )
}
