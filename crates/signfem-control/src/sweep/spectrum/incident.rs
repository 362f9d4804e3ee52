//! The energy of the scattered field in each region, from a sample of the quadrature points.
//!
//! It is only the unit of the field's estimate, and the incident wave is no sum of a few fixed functions.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_assembly::Integration;
use signfem_mesh::Point;
use signfem_solvers::blocks::transposed_product;
use signfem_space::Scalar;

use crate::discrete::Radiation;
use crate::discrete::blocks::Block;
use crate::problem::Problem;

/// For each region. They give its energy to a fifth or so, and the estimate to a tenth.
const STATIONS: usize = 64;

/// A point, with its share of `∫ |ε|` and of `∫ |c|`.
struct Station {
    region: usize,
    point: Point,
    weights: [f64; 2],
}

pub(super) struct Stations {
    stations: Vec<Station>,
    /// For each vector of the basis, its value and two slopes at each of those.
    readings: Array2<f64>,
}

impl Stations {
    /// Half are drawn by the area, and half by the cell: small cells lie where the field is strong.
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        is_patched: &[bool],
        vectors: &Array2<f64>,
    ) -> Self {
        let (mesh, regions) = (problem.mesh(), problem.media.len());
        let cells = (0..mesh.cell_count()).filter(|&cell| is_patched.get(cell) != Some(&true));
        let areas = Vec::from_iter(cells.map(|cell| (cell, mesh.diameter(cell).powi(2))));
        let mut totals = vec![[0.0; 2]; regions];
        for &(cell, area) in &areas {
            let total = &mut totals[mesh.region(cell)];
            *total = [total[0] + 1.0, total[1] + area];
        }
        let integration = Integration::new(problem.space, 2 * problem.space.degree());
        let (mut sample, mut due) = (integration.sample(), vec![0.5; regions]);
        let (mut stations, mut readings) = (Vec::new(), Array2::zeros((0, vectors.ncols())));
        for &(cell, area) in &areas {
            let region = mesh.region(cell);
            let expected =
                0.5 * STATIONS as f64 * (totals[region][0].recip() + area / totals[region][1]);
            due[region] += expected;
            while due[region] >= 1.0 {
                due[region] -= 1.0;
                let sample = sample.move_to_cell(cell);
                let q = stations.len() % sample.count();
                let (point, weight) = (
                    sample.point(q),
                    sample.weight(q) * sample.count() as f64 / expected,
                );
                let sizes = [
                    problem.coefficients[region].at(point).mean(2),
                    problem.reactions[region].at(point),
                ];
                let mut rows = Array2::zeros((3, vectors.ncols()));
                for ((&node, &value), [x, y, _]) in sample
                    .nodes()
                    .iter()
                    .zip(sample.values(q))
                    .zip(sample.gradients(q))
                {
                    for (mut row, part) in rows.outer_iter_mut().zip([value, x, y]) {
                        row.scaled_add(part, &vectors.row(node as usize));
                    }
                }
                readings
                    .append(ndarray::Axis(0), rows.view())
                    .expect("the same width");
                stations.push(Station {
                    region,
                    point,
                    weights: sizes.map(|size| weight * size.abs()),
                });
            }
        }
        Self {
            stations,
            readings: readings.t().as_standard_layout().into_owned(),
        }
    }

    /// For each region, the energy of the scattered field and of the incident one, with these `factors` on its media.
    pub(super) fn energies<T: Scalar>(
        &self,
        radiation: &Radiation,
        factors: &[Vec<T>; 2],
        coordinates: &Block,
    ) -> Vec<[f64; 2]> {
        let readings = transposed_product(self.readings.view(), coordinates);
        let readings = readings
            .as_slice()
            .expect("standard layout")
            .as_chunks::<3>()
            .0;
        let sizes = factors
            .each_ref()
            .map(|factors| Vec::from_iter(factors.iter().map(|factor| factor.abs())));
        let mut sums = vec![[0.0; 2]; factors[0].len()];
        for (station, &[value, x, y]) in self.stations.iter().zip(readings) {
            let (incident, slope) = radiation.incident(station.point);
            let [a, c] = [0, 1].map(|which| station.weights[which] * sizes[which][station.region]);
            let [value, x, y] = [value - incident, x - slope[0], y - slope[1]]
                .map(|part: Complex64| part.norm_sqr());
            sums[station.region][0] += a * (x + y) + c * value;
            sums[station.region][1] += a * radiation.wavenumber.powi(2) + c;
        }
        sums
    }
}
