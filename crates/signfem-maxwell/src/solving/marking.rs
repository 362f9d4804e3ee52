//! Which cells the outputs' errors come from.
//!
//! An output changes between the levels by a(e, z), where e is the difference of their fields and z that of their
//! adjoints. Each cell's part of that, relative to the output, is its indicator.

use ndarray::{Array2, Axis, concatenate, s};
use num_complex::Complex64;
use signfem_layers::Side;

use super::direct::System;
use super::loads::{Loads, families};
use super::task::Task;
use crate::discrete::{CellMatrices, angular_weight, complex_product};
use crate::error::MaxwellError;
use crate::outputs::{Current, Evaluation, FarField, SolvedOrder};
use crate::problem::{Family, Setting, coefficients};

/// The adjoints that are loaded on the grids: for the absorption, the radiation and an emitter's or an electron's work.
const ON_GRIDS: usize = 3;
const WORK: usize = 2;

impl Task<'_> {
    /// Each cell's, at a point with this `evaluation`.
    pub fn indicators(
        &self,
        setting: &Setting,
        orders: &[usize],
        evaluation: &Evaluation,
    ) -> Result<Vec<f64>, MaxwellError> {
        let mut orders = orders.to_vec();
        orders.retain(|&order| !families(&[setting], order).is_empty());
        let each = self.each_order(&orders, |task, order| {
            task.of_order(setting, order, evaluation)
        })?;
        let cells = 0..self.discrete.meridian.zones.len();
        let mut sums: Vec<f64> = cells
            .map(|cell| each.iter().map(|order| order[cell]).sum())
            .collect();
        // A field on the surface has its error from the two cells there.
        for (strip, indicator) in self.discrete.strips.iter().zip(&evaluation.strips) {
            [strip.inner, strip.facet.cell as usize]
                .into_iter()
                .for_each(|cell| sums[cell] += indicator / 2.0);
        }
        Ok(sums)
    }

    fn of_order(
        &self,
        setting: &Setting,
        order: usize,
        evaluation: &Evaluation,
    ) -> Result<Vec<f64>, MaxwellError> {
        let loads = Loads::of_sources(self.discrete, &[setting], order);
        let (discrete, system) = (self.discrete, System::new(*self, setting, order, &loads));
        let factors = system.factorise()?;
        let fields = factors.solve(system.load.view())?;
        let solved = SolvedOrder {
            order,
            families: families(&[setting], order),
            levels: system.responses(&fields),
            field: None,
        };
        let currents = Current::all(discrete, setting, &[solved], 0);
        let mut indicators = vec![0.0; discrete.meridian.zones.len()];
        for (column, current) in currents.iter().enumerate() {
            let field = fields[0]
                .slice(s![.., column..=column])
                .mapv(|value| value.conj());
            let [answer, companion] = factors.solve(
                self.adjoint_loads(setting, &system, current, &field, evaluation)
                    .view(),
            )?;
            let (error, adjoints) = (
                &fields[0].slice(s![.., column..=column])
                    - &fields[1].slice(s![.., column..=column]),
                answer - companion,
            );
            for (cell, indicator) in indicators.iter_mut().enumerate() {
                let weights = CellMatrices::weights(
                    setting.media[discrete.meridian.zones[cell].material],
                    setting.wavenumber.into(),
                );
                let residual = system.cells.apply(
                    cell,
                    weights,
                    &discrete.elements.gather(cell, error.view()),
                );
                let changes = complex_product(
                    residual.t(),
                    discrete.elements.gather(cell, adjoints.view()).view(),
                );
                // Near an emitter the work has a large real part, which is of no concern.
                *indicator += changes
                    .iter()
                    .enumerate()
                    .map(|(kind, change)| {
                        if kind == WORK && setting.emitter().is_some() {
                            change.im.abs()
                        } else {
                            change.norm()
                        }
                    })
                    .sum::<f64>();
            }
        }
        Ok(indicators)
    }

    /// The derivatives of the outputs over their scales, where the field's conjugate is `conjugate`.
    fn adjoint_loads(
        &self,
        setting: &Setting,
        system: &System<'_>,
        current: &Current,
        conjugate: &Array2<Complex64>,
        evaluation: &Evaluation,
    ) -> Array2<Complex64> {
        let (discrete, scales, order, family) = (
            self.discrete,
            &evaluation.scales,
            current.order,
            current.family,
        );
        let over = |scale: f64| {
            if scale == 0.0 {
                0.0
            } else {
                scale.abs().recip()
            }
        };
        let power = setting.wavenumber * angular_weight(order) / setting.reference_power();
        let losses = |material: usize| {
            coefficients(setting.media[material])
                .map(|coefficient| 2.0 * power * over(scales.absorption) * coefficient.im)
        };
        let (incident, radiated) = (
            discrete.incident(setting, order),
            self.radiation_adjoint(setting, current, evaluation),
        );
        let mut loads = discrete.load(order, ON_GRIDS, |piece| {
            let ([background, polarization], contrast) = (
                incident.on_grid(piece, order, family),
                incident.contrast(piece),
            );
            let (shape, losses) = (
                background.dim(),
                losses(discrete.pieces[piece].zone.material),
            );
            let columns = [
                Array2::from_shape_fn(shape, |at| losses[at.1 / 3] * background[at].conj()),
                Array2::from_shape_fn(shape, |at| contrast[at.1] * radiated[piece][at]),
                Array2::from_shape_fn(shape, |at| {
                    let driving = if setting.emitter().is_some() {
                        polarization[at].conj()
                    } else {
                        contrast[at.1] * background[at].conj()
                    };
                    driving * power * scales.work.map_or(0.0, over)
                }),
            ];
            discrete.side_by_side(&columns, setting.wavenumber)
        });
        let mut absorbed = Array2::zeros(conjugate.dim());
        for (piece, cell) in discrete
            .pieces
            .iter()
            .flat_map(|piece| piece.cells.iter().map(move |cell| (piece, cell.cell)))
        {
            let [electric, magnetic] = losses(piece.zone.material);
            let weights = [electric, magnetic / setting.wavenumber.powi(2)].map(Complex64::from);
            discrete.elements.spread(
                cell,
                &system.cells.apply(
                    cell,
                    weights,
                    &discrete.elements.gather(cell, conjugate.view()),
                ),
                &mut absorbed,
            );
        }
        loads
            .column_mut(0)
            .zip_mut_with(&absorbed.column(0), |sum, part| *sum += part);
        if discrete.probes.is_empty() {
            return loads;
        }
        // All probes share three columns. Scattered phases keep them from cancelling.
        let mut probes = Array2::zeros((loads.nrows(), 3));
        for (index, &(_, cell, point)) in discrete.probes.iter().enumerate() {
            let weight = Complex64::cis((index * index) as f64) * over(scales.probes[index]);
            let units =
                Array2::from_shape_fn((1, 9), |(_, entry)| weight * f64::from(entry % 4 == 0));
            discrete.elements.spread(
                cell,
                &discrete.order(order).at(cell, &[point]).load(3, &units),
                &mut probes,
            );
        }
        concatenate![Axis(1), loads, probes]
    }

    /// On each grid, the waves that come back from all directions with the current's conjugate amplitudes.
    fn radiation_adjoint(
        &self,
        setting: &Setting,
        current: &Current,
        evaluation: &Evaluation,
    ) -> Vec<Array2<Complex64>> {
        let (discrete, order) = (self.discrete, current.order);
        let far = FarField {
            discrete,
            setting,
            currents: std::slice::from_ref(current),
        };
        let mut sums: Vec<_> = discrete
            .pieces
            .iter()
            .map(|piece| Array2::zeros((piece.grid.count(), discrete.parts)))
            .collect();
        for (side, [whole, collected]) in [Side::Above, Side::Below]
            .into_iter()
            .zip(evaluation.scales.radiation)
        {
            let factor = 2.0
                * far.power_scale(side)
                * angular_weight(order)
                * far.amplitude_scale(side, order);
            for node in far
                .rule(side, self.options)
                .into_iter()
                .filter(|_| whole > 0.0)
                .flat_map(|rule| rule.nodes)
            {
                let scale = if self
                    .options
                    .aperture(side)
                    .is_some_and(|aperture| node.at <= aperture)
                {
                    collected
                } else {
                    whole
                };
                for (sum, harmonics) in sums.iter_mut().zip(far.harmonics(side, node.at)) {
                    for (wave, amplitude) in Family::BOTH.into_iter().zip(node.sample[0][0]) {
                        sum.scaled_add(
                            factor * node.weight / scale * amplitude.conj(),
                            &harmonics.values(order, wave, discrete.parts),
                        );
                    }
                }
            }
        }
        sums
    }
}
