//! The energies and the loss of a field in a wave.

use ndarray::Array2;
use signfem_assembly::Integration;
use signfem_mesh::Point;
use signfem_space::{Complex64, Scalar};

use super::estimator::SMALL;
use crate::discrete::Radiation;
use crate::problem::{Problem, Side};
use crate::solution::Solution;

/// For each region, `∫ |ε||∇u|² + |c||u|²` of the total field, the scattered and the incident, and the loss.
pub(crate) struct WaveIntegrals(pub(crate) Vec<[f64; 4]>);

impl WaveIntegrals {
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        solution: &Solution<'_, T>,
        radiation: &Radiation,
    ) -> Self {
        let (mesh, values) = (problem.mesh(), solution.by_region());
        let start = || vec![[0.0; 4]; problem.media.len()];
        let add = |sums: &mut [f64; 4],
                   region: usize,
                   point: Point,
                   (value, gradient): (T, [T; 3]),
                   weight: f64| {
            let (epsilon, reaction) = (
                problem.coefficients[region].at(point),
                problem.reactions[region].at(point),
            );
            let (flux, (incident, slope)) = (epsilon.apply(gradient), radiation.incident(point));
            let sizes = [epsilon.mean(2), reaction].map(|value| value.square().sqrt());
            let energy = |value: T, [x, y]: [T; 2]| {
                sizes[0] * (x.square() + y.square()) + sizes[1] * value.square()
            };
            let terms = [
                energy(value, [gradient[0], gradient[1]]),
                energy(
                    value - T::from_complex(incident),
                    [0, 1].map(|axis| gradient[axis] - T::from_complex(slope[axis])),
                ),
                sizes[0] * radiation.wavenumber.powi(2) + sizes[1],
                (gradient[0].conj() * flux[0] + gradient[1].conj() * flux[1]).im()
                    + reaction.im() * value.square(),
            ];
            (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += weight * term);
        };
        let cells = solution.ordinary(0..mesh.cell_count() as u32);
        let mut runs = Integration::new(problem.space, 2 * problem.space.degree()).fold(
            &cells,
            start,
            |sums, sample| {
                let (region, values) = (sample.region(), values[sample.region()]);
                for q in 0..sample.count() {
                    let reading = (sample.value_of(q, values), sample.gradient_of(q, values));
                    add(
                        &mut sums[region],
                        region,
                        sample.point(q),
                        reading,
                        sample.weight(q),
                    );
                }
            },
        );
        // The coefficient is `−1/ε`.
        let is_metal = |region: usize| problem.side(region) == Side::Positive;
        for field in &solution.corners.0 {
            let mut sums = start();
            let deep = field.integrate_with_loss(is_metal, |station, weight| {
                let (region, mut terms) = (field.element.sectors[station.edge].region, [0.0; 4]);
                add(&mut terms, region, station.point, station.reading(), weight);
                (if station.is_core { 3 } else { 0 }..4)
                    .for_each(|term| sums[region][term] += terms[term]);
            });
            (deep.into_iter()).for_each(|(region, loss)| sums[region][3] += loss);
            runs.push(sums);
        }
        let of_region = |region: usize| {
            [0, 1, 2, 3].map(|term| runs.iter().map(|sums| sums[region][term]).sum::<f64>())
        };
        Self((0..problem.media.len()).map(of_region).collect())
    }

    /// In each region that of the scattered field or of the total one, whichever is less.
    pub(crate) fn energy(&self) -> f64 {
        let least: f64 = self.0.iter().map(|sums| sums[0].min(sums[1])).sum();
        let incident: f64 = self.0.iter().map(|sums| sums[2]).sum();
        least.max(SMALL.powi(4) * incident)
    }

    pub(crate) fn losses(&self) -> Vec<f64> {
        self.0.iter().map(|sums| sums[3]).collect()
    }
}

/// About how much the loss `ū·L u` changes with the `errors`, which are node values by columns: the sum of each one's
/// `2 |ū·L e|`. The loss is not stationary, and a resonance that holds little of the field can have most of it.
pub(crate) fn loss_changes<T: Scalar>(
    problem: &Problem<'_, T>,
    solution: &Solution<'_, T>,
    errors: &Array2<T>,
) -> f64 {
    let (mesh, values) = (problem.mesh(), solution.by_region());
    let errors = Vec::from_iter(errors.columns().into_iter().map(|column| column.to_vec()));
    let is_lossy = |&cell: &u32| problem.is_lossy(mesh.region(cell as usize));
    let cells = solution.ordinary((0..mesh.cell_count() as u32).filter(is_lossy));
    let runs = Integration::new(problem.space, 2 * problem.space.degree()).fold(
        &cells,
        || vec![T::zero(); errors.len()],
        |sums, sample| {
            let (region, values) = (sample.region(), values[sample.region()]);
            for q in 0..sample.count() {
                let (point, weight) = (sample.point(q), sample.weight(q));
                let flux = (problem.coefficients[region].at(point))
                    .map(|entry| T::real(entry.im()))
                    .apply(sample.gradient_of(q, values).map(|part| part.conj()));
                let source =
                    sample.value_of(q, values).conj() * problem.reactions[region].at(point).im();
                for (sum, error) in sums.iter_mut().zip(&errors) {
                    let [x, y, _] = sample.gradient_of(q, error);
                    *sum +=
                        (flux[0] * x + flux[1] * y + source * sample.value_of(q, error)) * weight;
                }
            }
        },
    );
    let conjugate = |values: &[T]| Vec::from_iter(values.iter().map(|value| value.conj()));
    let change = |(column, error): (usize, &Vec<T>)| {
        let mut sum: T = runs.iter().map(|sums| sums[column]).sum();
        if !solution.corners.is_empty() {
            let (field, turned) = (conjugate(values[0]), conjugate(error));
            for element in solution.corners.0.iter().map(|corner| &corner.element) {
                // 2i L = K − K̄
                let twice = element.form(&field, error) - element.form(values[0], &turned).conj();
                sum += twice * T::from_complex(Complex64::new(0.0, -0.5));
            }
        }
        2.0 * sum.abs()
    };
    errors.iter().enumerate().map(change).sum()
}
