//! The blocks of one azimuthal order each, about the body's own axis. Regular waves are the loads.
//!
//! From Green's function, an outgoing wave's amplitude is i k k₀² μ ∫ J·conj(F), where F is the regular wave of its kind.

use std::f64::consts::TAU;

use ndarray::{Array2, Axis, stack};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::dense::product;

use crate::discrete::{Discretisation, adjoint_product, regular_wave};
use crate::error::MaxwellError;
use crate::outputs::{SolvedOrder, doubts};
use crate::problem::Setting;
use crate::solving::{Goal, Loads, Task};
use crate::warning::Warning;

/// One point's blocks for m = 0, 1, …, on both levels. Each has the electric and the magnetic wave of l = max(m, 1), and so on.
pub struct Blocks {
    pub orders: Vec<[Array2<Complex64>; 2]>,
    /// What the levels' differences are multiplied by.
    pub doubt: f64,
    pub estimate: f64,
    pub warnings: Vec<Warning>,
}

/// The `settings` have oblique waves, which only guide the refinement.
pub struct Spherical<'a> {
    pub settings: &'a [Setting],
    pub degree: usize,
}

impl Spherical<'_> {
    /// Each wave of an order, on each piece's grid.
    fn waves(
        &self,
        discrete: &Discretisation,
        setting: &Setting,
        order: usize,
    ) -> Vec<Vec<Array2<Complex64>>> {
        let host = (setting.stack.media()[0], setting.wavenumber);
        let wave = |degree, is_electric| {
            let pieces = discrete.pieces.iter();
            pieces
                .map(|piece| {
                    regular_wave(
                        &piece.grid,
                        host,
                        [degree, order],
                        is_electric,
                        discrete.parts,
                    )
                })
                .collect()
        };
        (order.max(1)..=self.degree)
            .flat_map(|degree| [wave(degree, true), wave(degree, false)])
            .collect()
    }

    fn block(
        &self,
        discrete: &Discretisation,
        setting: &Setting,
        solved: &SolvedOrder,
        point: usize,
    ) -> [Array2<Complex64>; 2] {
        let (waves, incident, parts) = (
            self.waves(discrete, setting, solved.order),
            discrete.incident(setting, 0),
            discrete.parts,
        );
        let mut blocks = [0, 1].map(|_| Array2::zeros((waves.len(), waves.len())));
        for (index, piece) in discrete.pieces.iter().enumerate() {
            let (contrast, shape) = (
                incident.contrast(index),
                (piece.grid.count() * parts, waves.len()),
            );
            let all = stack(
                Axis(2),
                &Vec::from_iter(waves.iter().map(|wave| wave[index].view())),
            )
            .expect("one shape");
            let by_nodes = all
                .to_shape((piece.grid.count(), parts * waves.len()))
                .expect("the same entries");
            let known = product(piece.gram.view(), by_nodes.view())
                .into_shape_with_order(shape)
                .expect("standard layout");
            for (block, level) in blocks.iter_mut().zip(&solved.levels) {
                let coefficients = &level.coefficients[point];
                let mut moments = Array2::<Complex64>::zeros(shape);
                for (mut column, combination) in moments
                    .columns_mut()
                    .into_iter()
                    .zip(coefficients.columns())
                {
                    column.assign(&level.functionals.moments[index].apply(&combination.to_vec()));
                }
                for ((row, column), moment) in moments.indexed_iter_mut() {
                    let unit = if row % parts < 3 {
                        1.0
                    } else {
                        setting.wavenumber.recip()
                    };
                    *moment = contrast[row % parts] * (*moment * unit + known[[row, column]]);
                }
                *block += &adjoint_product(
                    all.to_shape(shape).expect("the same entries").view(),
                    moments.view(),
                );
            }
        }
        let host = setting.stack.media()[0];
        blocks.map(|block| {
            block * (Complex64::I * TAU * setting.wavenumber.powi(3) * host.index() * host.mu)
        })
    }

    fn of_group(
        &self,
        task: Task<'_>,
        settings: &[&Setting],
    ) -> Result<Option<Vec<Blocks>>, MaxwellError> {
        let (discrete, orders) = (task.discrete, Vec::from_iter(0..=self.degree));
        let size = |order: usize| {
            let waves = [settings[0], settings[settings.len() - 1]]
                .map(|setting| self.waves(discrete, setting, order));
            waves
                .iter()
                .flatten()
                .flatten()
                .flatten()
                .fold(0.0, |most, value| value.norm().max(most))
        };
        let each = task.each_order(&orders, |task, order| {
            let loads = Loads::new(discrete, settings, order, |setting| {
                let incident = discrete.incident(setting, 0);
                let polarized = |wave: Vec<_>| {
                    wave.iter()
                        .enumerate()
                        .map(|(piece, wave)| incident.polarization(piece, wave))
                        .collect()
                };
                self.waves(discrete, setting, order)
                    .into_iter()
                    .map(polarized)
                    .collect()
            });
            let solved =
                task.order(settings, order, &loads, (size(order) / size(1)).min(1.0), 0)?;
            Ok(solved.map(|solved| {
                let points = settings.par_iter().enumerate();
                points
                    .map(|(point, setting)| self.block(discrete, setting, &solved, point))
                    .collect::<Vec<_>>()
            }))
        })?;
        let Some(each) = each.into_iter().collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let at_point = |(point, setting): (usize, &&Setting)| {
            let orders: Vec<_> = each.iter().map(|blocks| blocks[point].clone()).collect();
            let (doubt, warnings) = doubts(
                task.corners,
                &setting.media,
                &setting.stack,
                setting.wavenumber,
                1.0,
            );
            let norm = |of: &dyn Fn(&[Array2<Complex64>; 2]) -> Array2<Complex64>| {
                let square = |(order, levels)| {
                    of(levels).iter().map(Complex64::norm_sqr).sum::<f64>()
                        * if order == 0 { 1.0 } else { 2.0 }
                };
                orders.iter().enumerate().map(square).sum::<f64>().sqrt()
            };
            let doubt = doubt * task.options.doubt();
            let difference = norm(&|[answer, companion]| answer - companion)
                / norm(&|[answer, _]| answer.clone()).max(f64::MIN_POSITIVE);
            Blocks {
                estimate: doubt * difference + 2.0 * discrete.grid_error,
                doubt,
                warnings,
                orders,
            }
        };
        Ok(Some(settings.iter().enumerate().map(at_point).collect()))
    }
}

impl Goal for Spherical<'_> {
    type Answer = Vec<Blocks>;

    fn solve(&self, task: Task<'_>) -> Result<(Vec<Blocks>, f64), MaxwellError> {
        let points = task.in_groups(self.settings, |task, group| self.of_group(task, group))?;
        let largest = points
            .iter()
            .fold(0.0, |most, blocks| blocks.estimate.max(most));
        Ok((points, largest))
    }

    /// A plane wave holds all regular waves alike.
    fn indicators(&self, task: Task<'_>, points: &Vec<Blocks>) -> Result<Vec<f64>, MaxwellError> {
        let worst = (0..points.len())
            .max_by(|&a, &b| points[a].estimate.total_cmp(&points[b].estimate))
            .unwrap_or(0);
        let series = task.series(&self.settings[worst..=worst])?;
        task.indicators(
            &self.settings[worst],
            &series.numbers,
            &series.evaluations[0],
        )
    }
}
