//! Probes and polarizability from the traces alone: both are linear, so no point needs the whole field.

use ndarray::{Array2, Axis};
use rayon::prelude::*;
use signfem_assembly::Assembler;
use signfem_mesh::Barycentric;
use signfem_space::Scalar;

use super::point::{SweepPoint, Traces};
use crate::answer::{Host, host, response_integration};
use crate::error::ControlError;
use crate::reduction::Skeleton;

/// `places` are the probes' cells and their points there; `factors` has an entry for each part.
pub(super) fn measure<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[Vec<T>],
    traces: &[Traces<T>],
    places: &[(usize, Barycentric)],
) -> Result<Vec<SweepPoint<T>>, ControlError> {
    // Each part's kept unknowns, with a column for each point.
    let kept: Vec<Array2<T>> = (skeleton.slots.iter().enumerate())
        .map(|(part, slots)| {
            Array2::from_shape_fn((slots.len(), traces.len()), |(row, point)| {
                traces[point].by_part[part][[slots[row], 0]]
            })
        })
        .collect();
    if !kept.iter().flatten().all(|value| value.is_finite()) {
        return Err(ControlError::Singular);
    }
    let mut values = skeleton.discrete.given.clone();
    let probes: Vec<_> = places
        .iter()
        .map(|&place| probe(skeleton, factors, &kept, place, &mut values))
        .collect();
    let polarizabilities = host(skeleton.discrete.problem)
        .map(|host| polarizabilities(skeleton, factors, &kept, &host));
    let point = |(index, traces): (usize, &Traces<T>)| SweepPoint {
        probes: probes.iter().map(|probe| probe[index]).collect(),
        polarizability: polarizabilities.as_ref().map(|values| values[index]),
        converged: traces.converged,
        factorised_once: true,
        warnings: traces.warning.into_iter().collect(),
    };
    Ok(traces.iter().enumerate().map(point).collect())
}

/// The value and gradient at one place, for each point. `values` is scratch that holds the Dirichlet data.
fn probe<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[Vec<T>],
    kept: &[Array2<T>],
    (cell, place): (usize, Barycentric),
    values: &mut [T],
) -> Vec<(T, [T; 3])> {
    let space = skeleton.discrete.problem.space;
    let index = skeleton.part_of_region[space.mesh().region(cell)];
    let part = &skeleton.parts[index];
    let rows = part.rows(space.cell_nodes(cell));
    let extended = part.condensation.extend(kept[index].view(), Some(&rows));
    let at_point = |(factors, extended): (&Vec<T>, ndarray::ArrayView1<'_, T>)| {
        for (&row, &harmonic) in rows.iter().zip(extended) {
            let [falling, staying] = part.base(row);
            values[part.numbering.nodes()[row] as usize] =
                harmonic + falling / factors[index] + staying;
        }
        space.evaluate(values, cell, place)
    };
    factors
        .iter()
        .zip(extended.axis_iter(Axis(1)))
        .map(at_point)
        .collect()
}

fn polarizabilities<T: Scalar>(
    skeleton: &Skeleton<'_, T>,
    factors: &[Vec<T>],
    kept: &[Array2<T>],
    host: &Host<T>,
) -> Vec<T> {
    let problem = skeleton.discrete.problem;
    let (integration, host_part) = (
        response_integration(problem),
        skeleton.part_of_region[host.region],
    );
    let of_part = |index: usize| -> Option<Vec<T>> {
        let part = &skeleton.parts[index];
        let cells: Vec<u32> = host
            .particle
            .iter()
            .copied()
            .filter(|&cell| skeleton.part_of_region[problem.mesh().region(cell as usize)] == index)
            .collect();
        let assembler =
            (!cells.is_empty()).then(|| Assembler::over_cells(&part.numbering, &cells))?;
        // The functionals ∫ ε∇u·E₀ and ∫ ∇u·E₀.
        let functionals = [true, false].map(|weighted| {
            let mut vector = vec![T::zero(); part.numbering.count()];
            assembler.add_to_vector(&mut vector, &integration, |sample, local| {
                for q in 0..sample.count() {
                    let epsilon = problem.coefficients[sample.region()].at(sample.point(q));
                    for (entry, gradient) in local
                        .iter_mut()
                        .zip(sample.gradients(q).map(|gradient| gradient.map(T::real)))
                    {
                        *entry += host.along(if weighted {
                            epsilon.apply(gradient)
                        } else {
                            gradient
                        }) * sample.weight(q);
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
        let condensed = part.condensation.condense(
            Array2::from_shape_fn((part.numbering.count(), 2), |(row, which)| {
                functionals[which][row]
            })
            .view(),
            None,
        );
        let at_point = |(factors, kept): (&Vec<T>, ndarray::ArrayView1<'_, T>)| {
            let [flux, gradient] = [0, 1].map(|which| {
                condensed
                    .column(which)
                    .iter()
                    .zip(kept)
                    .map(|(&weight, &value)| weight * value)
                    .sum::<T>()
                    + bases[which][0] / factors[index]
                    + bases[which][1]
            });
            gradient - flux * factors[index] / (factors[host_part] * host.epsilon)
        };
        Some(
            factors
                .iter()
                .zip(kept[index].axis_iter(Axis(1)))
                .map(at_point)
                .collect(),
        )
    };
    let by_part: Vec<Vec<T>> = (0..skeleton.parts.len())
        .into_par_iter()
        .filter_map(of_part)
        .collect();
    (0..factors.len())
        .map(|point| by_part.iter().map(|values| values[point]).sum())
        .collect()
}
