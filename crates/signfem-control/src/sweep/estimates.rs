//! Each point's estimates and response, from one pass over the mesh for all points.
//!
//! The residual and the energy are quadratic in the weights of a [`Family`], and the error's
//! equation is linear in them.

use ndarray::{Array1, Array2, ArrayView2, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::dense::{column_products, product};
use signfem_space::Scalar;

use super::family::Family;
use super::hot_spot::hot_spots;
use super::outputs::part_of;
use super::point::Traced;
use crate::answer::{
    Estimates, Evidence, Host, Inspector, Probe, Reading, ResidualForm, Response, Surroundings,
    quadratic, sizes,
};
use crate::discrete::blocks::{Block, add_rows, complex, take_rows, unknown_rows};
use crate::reduction::{Skeleton, Subdomain};

/// The energy that a family may leave out, as a part of a point's `ρ²`.
const NEGLIGIBLE: f64 = 0.05;

pub(super) struct Judge<'a, T> {
    pub(super) skeleton: &'a Skeleton<'a, T>,
    pub(super) host: Option<&'a Host<T>>,
    pub(super) probes: &'a [Probe],
    /// The vectors in which the points' adjoints are given, unless they are on the nodes.
    pub(super) coordinates: Option<&'a Array2<f64>>,
}

/// The load `GᵀG u` of half a part's terms, for each function of a family, with the interior eliminated.
struct ErrorLoad {
    part: usize,
    condensed: Block,
    /// For each probe in the part, the interior solution's value and gradient by rows.
    at_probes: Vec<Option<Block>>,
}

impl<T: Scalar> Judge<'_, T> {
    pub(super) fn judge(
        &self,
        points: &[&Traced<T>],
        traces: &Array2<T>,
        readings: &[Vec<Reading<T>>],
        polarizabilities: Option<&[T]>,
    ) -> Vec<(Estimates, Option<Response<T>>)> {
        let (skeleton, problem) = (self.skeleton, self.skeleton.discrete.problem);
        // Each part's energy of each trace's extension, before its factor.
        let harmonic: Vec<Vec<f64>> = (skeleton.slots.iter().enumerate())
            .map(|(part, slots)| {
                column_products(&take_rows(traces, slots), &skeleton.flux(part, traces))
            })
            .collect();
        // The error that a smooth trace would have on so many nodes is the first guess at `ρ`.
        let rate = problem.space.degree() as f64 / (problem.mesh().dimension() - 1) as f64;
        let guess = (0.1 * (traces.nrows().max(1) as f64).powf(-rate)).powi(2);
        let energy = |point: usize| {
            (points[point].factors.iter().zip(&harmonic))
                .map(|(factor, own)| factor.abs() * own[point].abs())
                .sum::<f64>()
        };
        let mut allowed: Vec<f64> = (0..points.len())
            .map(|point| guess * energy(point))
            .collect();
        loop {
            let family = Family::new(skeleton, points, traces, &allowed);
            let columns = skeleton
                .part_of_region
                .iter()
                .map(|&part| &family.values[part][..])
                .collect();
            let inspector = Inspector::new(problem, skeleton.discrete.applied(), columns);
            let (form, loads) = self.residuals(&inspector, family.width);
            let weights = |point: usize| -> Vec<Vec<Complex64>> {
                points[point]
                    .factors
                    .iter()
                    .map(|&factor| family.weights(point, factor))
                    .collect()
            };
            let sums = |form: &ResidualForm, point: usize, weights: &[Vec<Complex64>]| {
                let by_region: Vec<&[Complex64]> = skeleton
                    .part_of_region
                    .iter()
                    .map(|&part| &weights[part][..])
                    .collect();
                form.sums(
                    &problem.media,
                    &skeleton.by_region(&points[point].factors),
                    &by_region,
                )
            };
            let residuals: Vec<[f64; 2]> = (0..points.len())
                .into_par_iter()
                .map(|point| sums(&form, point, &weights(point)))
                .collect();
            let limits: Vec<f64> = residuals
                .iter()
                .map(|[within, between]| NEGLIGIBLE * (within + between))
                .collect();
            if family
                .misses
                .iter()
                .zip(&limits)
                .any(|(miss, limit)| miss > limit)
            {
                (allowed.iter_mut().zip(limits))
                    .for_each(|(allowed, limit)| *allowed = allowed.min(1e-2 * limit));
                continue;
            }

            let energies = inspector.energies();
            let patch = |probe: &Probe| {
                probe
                    .patch(problem.mesh())
                    .map(|cell| inspector.cell_form(cell))
                    .collect()
            };
            let patches: Vec<Vec<ResidualForm>> = self.probes.par_iter().map(patch).collect();
            let spots = self.host.map(|_| hot_spots(skeleton, &family, points));
            let verdict = |point: usize| {
                let (traced, weights, [within, between]) =
                    (points[point], weights(point), residuals[point]);
                let factors = skeleton.by_region(&traced.factors);
                // A region's ∫|ε||∇u|², less the applied field if `scattered` is one.
                let energy = |region: usize, scattered: f64| {
                    let last = Into::<Complex64>::into(factors[region]) * scattered;
                    quadratic(
                        &energies[region],
                        &[&weights[skeleton.part_of_region[region]][..], &[last]].concat(),
                    ) / factors[region].abs()
                };
                let evidence = Evidence {
                    problem,
                    host: self.host,
                    factors: &factors,
                    residual: within + between + traced.outcome.leftover.discarded,
                    energy: (0..factors.len())
                        .map(|region| energy(region, 1.0).min(energy(region, 0.0)))
                        .sum(),
                };
                let pollution = self.pollution(&loads, traced, &weights);
                let probe = |(index, probe): (usize, &Probe)| {
                    let squares: Vec<f64> = patches[index]
                        .iter()
                        .map(|form| sums(form, point, &weights).iter().sum())
                        .collect();
                    let around = Surroundings {
                        squares: &squares,
                        pollution: pollution[index],
                        within,
                    };
                    evidence.probe(probe, readings[point][index], &around, |region| {
                        energy(region, 0.0)
                    })
                };
                let (probes, scales) = self.probes.iter().enumerate().map(probe).unzip();
                let polarizability = polarizabilities.map(|values| values[point]);
                let estimates = Estimates {
                    field: evidence.field(),
                    sensitivity: evidence.sensitivity(polarizability),
                    polarizability: polarizability.and_then(|value| evidence.polarizability(value)),
                    probes,
                    scales,
                };
                let response = self.host.zip(polarizability).zip(spots.as_ref()).map(
                    |((host, polarizability), spots)| Response {
                        polarizability,
                        absorption: self.absorption(
                            host,
                            traced,
                            |part| harmonic[part][point],
                            |region| energy(region, 0.0),
                        ),
                        enhancement: (spots[point].0 / host.strength()).sqrt(),
                        place: problem.space.node_points()[spots[point].1 as usize],
                    },
                );
                (estimates, response)
            };
            return (0..points.len()).into_par_iter().map(verdict).collect();
        }
    }

    /// `ρ²`, and if there are probes the loads of the error's equation.
    fn residuals(
        &self,
        inspector: &Inspector<'_, T>,
        width: usize,
    ) -> (ResidualForm, Vec<ErrorLoad>) {
        let (skeleton, count) = (self.skeleton, self.skeleton.discrete.given.len());
        let of_class = |class: usize| {
            let mut load = bytemuck::zeroed_vec(if self.probes.is_empty() {
                0
            } else {
                count * width
            });
            let form = inspector.half_form(
                |region| skeleton.part_of_region[region] == class / 2,
                class % 2,
                &mut load,
            );
            (
                form,
                Array2::from_shape_vec((count, width), load)
                    .ok()
                    .map(|load| self.eliminate(class / 2, &load)),
            )
        };
        let classes: Vec<_> = (0..2 * skeleton.parts.len())
            .into_par_iter()
            .map(of_class)
            .collect();
        let (mut sum, mut loads) = (ResidualForm::default(), Vec::new());
        for (form, load) in classes {
            sum.add(form);
            loads.extend(load);
        }
        (sum, loads)
    }

    fn eliminate(&self, index: usize, nodal: &Array2<T>) -> ErrorLoad {
        let (skeleton, part) = (self.skeleton, &self.skeleton.parts[index]);
        let (load, free) = (
            unknown_rows(&part.numbering, nodal),
            part.numbering.free_count(),
        );
        let is_inside = |probe: &Probe| part_of(skeleton, probe) == index;
        let (own, interior) = if self.probes.iter().any(is_inside) {
            let eliminated = part.condensation.eliminate(load.view());
            (eliminated.slice(s![free.., ..]).to_owned(), eliminated)
        } else {
            (part.condensation.condense(load.view(), None), load)
        };
        let mut condensed = Block::zeros((skeleton.nodes.len(), nodal.ncols()));
        add_rows(&mut condensed, &skeleton.slots[index], &complex(&own));
        let at_probe = |probe: &Probe| {
            let mut rows = Block::zeros((4, nodal.ncols()));
            for (column, mut rows) in rows.columns_mut().into_iter().enumerate() {
                let value = |node| {
                    part.numbering
                        .unknown(node)
                        .filter(|&row| row < free)
                        .map_or(T::zero(), |row| interior[[row, column]])
                };
                let (value, [x, y, z]) = probe.read(value);
                rows.assign(&ndarray::arr1(&[value, x, y, z]).mapv(Into::into));
            }
            rows
        };
        ErrorLoad {
            part: index,
            condensed: match self.coordinates {
                Some(vectors) => product(vectors.t(), condensed.view()),
                None => condensed,
            },
            at_probes: self
                .probes
                .iter()
                .map(|probe| is_inside(probe).then(|| at_probe(probe)))
                .collect(),
        }
    }

    /// For each probe, the sum of the sizes there of the solutions for `loads`.
    fn pollution(
        &self,
        loads: &[ErrorLoad],
        point: &Traced<T>,
        weights: &[Vec<Complex64>],
    ) -> Vec<[f64; 2]> {
        let (mut sums, width) = (
            vec![[0.0; 2]; self.probes.len()],
            self.skeleton.discrete.problem.mesh().dimension() + 1,
        );
        let times = |matrix: ArrayView2<'_, Complex64>, vector: &[Complex64]| -> Vec<Complex64> {
            matrix.dot(&Array1::from(vector.to_vec())).to_vec()
        };
        for load in loads {
            // Both terms lack the phase of the part's factor.
            let through = times(
                point.adjoints.t(),
                &times(load.condensed.view(), &weights[load.part]),
            );
            let scale: Complex64 = (self.skeleton.parts[load.part].phase
                * point.factors[load.part])
                .recip()
                .into();
            for ((sum, through), inside) in sums
                .iter_mut()
                .zip(through.chunks(width))
                .zip(&load.at_probes)
            {
                let mut parts = inside.as_ref().map_or(vec![Complex64::ZERO; 4], |rows| {
                    times(rows.view(), &weights[load.part])
                });
                parts.iter_mut().for_each(|part| *part *= scale);
                parts
                    .iter_mut()
                    .zip(through)
                    .for_each(|(part, through)| *part += through);
                let [value, gradient] = sizes((parts[0], [parts[1], parts[2], parts[3]]));
                *sum = [sum[0] + value, sum[1] + gradient];
            }
        }
        sums
    }

    /// From each region's `energy`; but a part with no load has its own exactly, as the `harmonic` one.
    fn absorption(
        &self,
        host: &Host<T>,
        point: &Traced<T>,
        harmonic: impl Fn(usize) -> f64,
        energy: impl Fn(usize) -> f64,
    ) -> f64 {
        let (skeleton, host_part) = (self.skeleton, self.skeleton.part_of_region[host.region]);
        let loss = |(index, part): (usize, &Subdomain<'_, T>)| {
            let factor = point.factors[index];
            let regions = (0..skeleton.part_of_region.len()).filter(|&region| {
                skeleton.part_of_region[region] == index && region != host.region
            });
            let energy = if part.is_passive {
                harmonic(index)
            } else {
                regions.map(&energy).sum::<f64>() / factor.abs()
            };
            (part.phase * factor).im() * energy
        };
        skeleton.parts.iter().enumerate().map(loss).sum::<f64>()
            / ((host.epsilon * point.factors[host_part]).abs() * host.strength())
    }
}
