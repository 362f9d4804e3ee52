//! Probes and polarizability from the traces alone: both are linear, so no point needs the whole field.

use ndarray::{Array2, ArrayView1, s};
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_space::Scalar;

use super::point::Traced;
use crate::answer::{Host, Probe, Reading, response_integration};
use crate::discrete::blocks::{add_rows, take_rows};
use crate::reduction::Skeleton;

pub(super) fn part_of<T: Scalar>(skeleton: &Skeleton<'_, T>, probe: &Probe) -> usize {
    skeleton.part_of_region[skeleton.discrete.problem.mesh().region(probe.cell)]
}

/// Each probe's value and the `d` parts of its gradient, as columns that act on a trace.
pub(super) fn functionals<T: Scalar>(skeleton: &Skeleton<'_, T>, probes: &[Probe]) -> Array2<f64> {
    let width = skeleton.discrete.problem.mesh().dimension() + 1;
    let mut functionals = Array2::zeros((skeleton.nodes.len(), width * probes.len()));
    for (index, probe) in probes.iter().enumerate() {
        let (part, slots) = (
            &skeleton.parts[part_of(skeleton, probe)],
            &skeleton.slots[part_of(skeleton, probe)],
        );
        let (rows, weights): (Vec<usize>, Vec<[f64; 4]>) = (probe.weights.iter())
            .filter_map(|&(node, weights)| Some((part.numbering.unknown(node)?, weights)))
            .unzip();
        let load = Array2::from_shape_fn((rows.len(), width), |(row, which)| weights[row][which]);
        let mut own = Array2::zeros((skeleton.nodes.len(), width));
        add_rows(
            &mut own,
            slots,
            &part.condensation.condense(load.view(), Some(&rows)),
        );
        functionals
            .slice_mut(s![.., index * width..(index + 1) * width])
            .assign(&own);
    }
    functionals
}

/// For each point, the value and gradient at each probe.
pub(super) fn readings<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    points: &[&Traced<T>],
    traces: &Array2<T>,
    probes: &[Probe],
) -> Vec<Vec<Reading<T>>> {
    let (discrete, mut readings) = (
        skeleton.discrete,
        vec![vec![Reading::default(); probes.len()]; points.len()],
    );
    for (index, part) in skeleton.parts.iter().enumerate() {
        let own = || {
            probes
                .iter()
                .enumerate()
                .filter(|(_, probe)| part_of(skeleton, probe) == index)
        };
        let mut rows: Vec<usize> = own()
            .flat_map(|(_, probe)| part.rows(discrete.problem.space.cell_nodes(probe.cell)))
            .collect();
        rows.sort_unstable();
        rows.dedup();
        let values = values_at(skeleton, index, points, traces, &rows);
        for (point, readings) in readings.iter_mut().enumerate() {
            let value = |node: u32| match part.numbering.unknown(node) {
                Some(unknown) => values[[rows.partition_point(|&row| row < unknown), point]],
                None => discrete.given[node as usize],
            };
            for (slot, probe) in own() {
                let held = probe.read(value);
                readings[slot] = discrete.applied().map_or(held, |applied| {
                    applied.complete(discrete.problem.space, (probe.cell, probe.place), held)
                });
            }
        }
    }
    readings
}

/// Each point's solution at the rising `rows` of one part.
fn values_at<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    index: usize,
    points: &[&Traced<T>],
    traces: &Array2<T>,
    rows: &[usize],
) -> Array2<T> {
    if rows.is_empty() {
        return Array2::zeros((0, points.len()));
    }
    let (part, kept) = (
        &skeleton.parts[index],
        take_rows(traces, &skeleton.slots[index]),
    );
    let mut values = part.condensation.extend(kept.view(), Some(rows));
    for ((row, point), value) in values.indexed_iter_mut() {
        let [falling, staying] = part.base(rows[row]);
        *value += falling / points[point].factors[index] + staying;
    }
    // Damping also moves the interior, by a load along Σ.
    let defect = |point: usize| part.interior_of(&points[point].outcome.leftover.defect);
    let damped: Vec<usize> = (0..points.len())
        .filter(|&point| defect(point).next().is_some())
        .collect();
    if damped.is_empty() {
        return values;
    }
    let mut loaded: Vec<usize> = damped
        .iter()
        .flat_map(|&point| defect(point).map(|entry| entry.0))
        .chain(rows.iter().copied())
        .collect();
    loaded.par_sort_unstable();
    loaded.dedup();
    let place = |unknown: usize| loaded.partition_point(|&row| row < unknown);
    let mut load = Array2::zeros((loaded.len(), damped.len()));
    for (column, &point) in damped.iter().enumerate() {
        let scale = (part.phase * points[point].factors[index]).recip();
        defect(point).for_each(|(unknown, entry)| load[[place(unknown), column]] = -entry * scale);
    }
    let moved = part.condensation.begin(load.view(), Some(&loaded)).1(Array2::zeros((
        kept.nrows(),
        damped.len(),
    )));
    for (row, &unknown) in rows.iter().enumerate() {
        (damped.iter().zip(moved.row(place(unknown))))
            .for_each(|(&point, &shift)| values[[row, point]] += shift);
    }
    values
}

pub(super) fn polarizabilities<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    points: &[&Traced<T>],
    traces: &Array2<T>,
    host: &Host<T>,
) -> Vec<T> {
    let problem = skeleton.discrete.problem;
    let (integration, host_part) = (
        response_integration(problem),
        skeleton.part_of_region[host.region],
    );
    // Each point's ∫ (ε − ε_h) E·E₀ / |E₀|² over one part.
    let of_part = |index: usize| -> Option<Vec<T>> {
        let part = &skeleton.parts[index];
        let mut cells = host.particle.clone();
        cells
            .retain(|&cell| skeleton.part_of_region[problem.mesh().region(cell as usize)] == index);
        let assembler =
            (!cells.is_empty()).then(|| Assembler::over_cells(&part.numbering, &cells))?;
        // The functionals ∫ ε∇u·E₀ and ∫ ε_h∇u·E₀.
        let functionals = [true, false].map(|is_own| {
            let mut vector = vec![T::zero(); part.numbering.count()];
            assembler.add_to_vector(&mut vector, &integration, |sample, local| {
                for q in 0..sample.count() {
                    let tensor = if is_own {
                        problem.coefficients[sample.region()].at(sample.point(q))
                    } else {
                        host.tensor
                    };
                    for (entry, gradient) in local.iter_mut().zip(sample.gradients(q)) {
                        *entry +=
                            host.along(tensor.apply(gradient.map(T::real))) * sample.weight(q);
                    }
                }
            });
            vector
        });
        let bases = functionals.each_ref().map(|functional| {
            [0, 1].map(|term| {
                functional
                    .iter()
                    .enumerate()
                    .map(|(row, &entry)| entry * part.base(row)[term])
                    .sum::<T>()
            })
        });
        let load = Array2::from_shape_fn((part.numbering.count(), 2), |(row, which)| {
            functionals[which][row]
        });
        let eliminated = part.condensation.eliminate(load.view());
        let at_point = |(point, trace): (&&Traced<T>, ArrayView1<'_, T>)| {
            let factor = point.factors[index];
            let [own, around] = [0, 1].map(|which| {
                let condensed = eliminated.slice(s![part.numbering.free_count().., which]);
                let harmonic: T = (condensed.iter().zip(&skeleton.slots[index]))
                    .map(|(&weight, &slot)| weight * trace[slot])
                    .sum();
                let moved: T = (part.interior_of(&point.outcome.leftover.defect))
                    .map(|(row, entry)| eliminated[[row, which]] * entry)
                    .sum();
                harmonic + (bases[which][0] - moved / part.phase) / factor + bases[which][1]
            });
            around * point.factors[host_part] - own * factor
        };
        Some(points.iter().zip(traces.columns()).map(at_point).collect())
    };
    let by_part: Vec<Vec<T>> = (0..skeleton.parts.len())
        .into_par_iter()
        .filter_map(of_part)
        .collect();
    let total = |(index, point): (usize, &&Traced<T>)| {
        let moment = by_part.iter().map(|values| values[index]).sum::<T>()
            + point.outcome.leftover.reaction / host.strength();
        host.beyond_rounding(moment / (point.factors[host_part] * host.epsilon))
    };
    points.iter().enumerate().map(total).collect()
}
