//! The integrals over a particle that its response is made of.

use rayon::prelude::*;
use signfem_space::Scalar;

use crate::discrete::Host;
use crate::outputs::{Induced, Response, Spot, along, response_integration};
use crate::problem::{Problem, Side};
use crate::solution::Solution;

/// The response alone, without the cost of an estimate.
pub(crate) fn response<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> Option<Response<T>> {
    let host = Host::of(problem, solution.applied.as_ref()?)?;
    let (induced, losses) = induced(&host, problem, solution);
    let unit = host.density(T::one());
    let absorption = losses.iter().map(|loss| loss / unit).sum();
    Some(Response::new(
        problem.space,
        &host,
        T::one(),
        &induced,
        absorption,
    ))
}

/// With each region's `∫ Ē·Im(ε)E` in the particle.
pub(super) fn induced<T: Scalar>(
    host: &Host<T>,
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
) -> (Induced<T>, Vec<f64>) {
    let (values, regions) = (solution.by_region(), problem.media.len());
    let add = |(sums, losses): &mut ([T; 3], Vec<f64>),
               region: usize,
               point,
               gradient: [T; 3],
               weight: f64| {
        let flux = problem.coefficients[region].at(point).apply(gradient);
        for (sum, &direction) in sums.iter_mut().zip(&host.directions) {
            *sum -=
                (along(flux, direction) - along(host.tensor.apply(gradient), direction)) * weight;
        }
        losses[region] += (0..3)
            .map(|axis| (gradient[axis].conj() * flux[axis]).im())
            .sum::<f64>()
            * weight;
    };
    let (cells, start) = (solution.ordinary(host.particle.iter().copied()), || {
        ([T::zero(); 3], vec![0.0; regions])
    });
    let mut runs = response_integration(problem).fold(&cells, start, |sums, sample| {
        for q in 0..sample.count() {
            let gradient = sample.gradient_of(q, values[sample.region()]);
            add(
                sums,
                sample.region(),
                sample.point(q),
                gradient,
                sample.weight(q),
            );
        }
    });
    runs.par_extend(solution.corners.0.par_iter().map(|field| {
        let mut sums = start();
        let is_metal = |region: usize| problem.side(region) == Side::Negative;
        let deep = field.integrate_with_loss(is_metal, |station, weight| {
            let sector = field.element.sectors[station.edge];
            if host.particle.binary_search(&sector.facet.cell).is_ok() {
                add(
                    &mut sums,
                    sector.region,
                    station.point,
                    station.reading().1,
                    weight,
                );
            }
        });
        (deep.into_iter()).for_each(|(region, loss)| sums.1[region] += loss);
        sums
    }));
    let induced = Induced {
        sums: [0, 1, 2].map(|index| runs.iter().map(|run| run.0[index]).sum()),
        reaction: solution.reaction,
        spot: hot_spot(problem, solution),
    };
    let loss = |region: usize| runs.iter().map(|run| run.1[region]).sum();
    (induced, (0..regions).map(loss).collect())
}

/// Outside a substrate.
fn hot_spot<T: Scalar>(problem: &Problem<'_, T>, solution: &Solution<'_, T>) -> Spot {
    let (mesh, values, background) = (problem.mesh(), solution.by_region(), solution.background());
    let strongest = |gradients: &mut Vec<[T; 3]>, cell: usize| {
        problem
            .space
            .nodal_gradients(values[mesh.region(cell)], cell, gradients);
        (gradients.iter().zip(problem.space.cell_nodes(cell)))
            .map(|(gradient, &node)| Spot::new(problem.space, gradient.map(T::square), node))
            .fold(Spot::default(), Spot::larger)
    };
    let buffer = || vec![[T::zero(); 3]; problem.space.element().nodes().len()];
    (0..mesh.cell_count())
        .into_par_iter()
        .filter(|&cell| !background.is_substrate(mesh.region(cell)))
        .map_init(buffer, strongest)
        .reduce(Spot::default, Spot::larger)
}

#[cfg(test)]
mod tests {
    use signfem_mesh::{Circle, Layout, Rectangle};
    use signfem_space::{Complex64, Space};

    use super::*;
    use crate::problem::{Excitation, Surroundings};
    use crate::solution::solve;
    use crate::{Material, Options, Patch};

    #[test]
    fn a_lossless_corner_absorbs_in_its_metal() {
        let mesh = Layout::new()
            .region("host", Circle::new([0.0; 2], 4.0))
            .region("metal", Rectangle::new([-1.0; 2], [1.0; 2]))
            .mesh(0.4)
            .unwrap();
        let space = Space::lagrange(&mesh, 2).unwrap();
        let materials = [1.0, -2.0].map(|epsilon| Material::new(Complex64::from(epsilon)));
        let corners = [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]];
        let mut facets = mesh.boundary_facets();
        facets.sort_unstable();
        let excitation = Excitation::Uniform {
            field: [1.0, 0.0, 0.0],
            center: [0.0; 3],
        };
        let problem = Problem {
            patches: corners
                .map(|[x, y]| Patch::around(&mesh, [x, y, 0.0]).unwrap())
                .into(),
            surroundings: Surroundings::Open { facets, excitation },
            ..Problem::new(&space, materials.into()).unwrap()
        };
        let solution = solve(&problem, &Options::default(), Default::default()).unwrap();
        let host = Host::of(&problem, solution.applied.as_ref().unwrap()).unwrap();
        let (_, losses) = induced(&host, &problem, &solution);
        let extinction = response(&problem, &solution).unwrap().polarizability.im;
        assert_eq!(losses[0], 0.0);
        assert!(
            (losses[1] / extinction - 1.0).abs() < 0.05,
            "{losses:?}, {extinction}"
        );
    }
}
