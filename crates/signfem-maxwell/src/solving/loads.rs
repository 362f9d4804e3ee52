//! One order's loads at all points, as a few fixed vectors times coefficients. Both levels share them.

use ndarray::{Array1, Array2, Axis, stack};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::reduced::Interpolation;

use crate::discrete::Discretisation;
use crate::problem::{Family, Setting};

pub struct Loads {
    /// On each piece's grid, as [`Discretisation::load`] takes them.
    pub polarizations: Vec<Array2<Complex64>>,
    /// On all unknowns.
    pub vectors: Array2<Complex64>,
    /// Of each vector: the column that it belongs to, and its coefficient at each point.
    pub uses: Vec<(usize, Vec<Complex64>)>,
    /// The loads of one point.
    pub columns: usize,
}

/// The families that some `settings` drive at an order.
pub fn families(settings: &[&Setting], order: usize) -> Vec<Family> {
    let is_driven = |&family: &Family| settings.iter().any(|setting| setting.drives(order, family));
    Family::BOTH.into_iter().filter(is_driven).collect()
}

impl Loads {
    /// Of the `settings`' own sources, with a column for each of their [`families`].
    pub fn of_sources(discrete: &Discretisation, settings: &[&Setting], order: usize) -> Self {
        let families = families(settings, order);
        Self::new(discrete, settings, order, |setting| {
            let incident = discrete.incident(setting, order);
            let of_family = |&family: &Family| {
                let on_piece = |piece| {
                    let [_, polarization] = incident.on_grid(piece, order, family);
                    polarization
                };
                (0..discrete.pieces.len()).map(on_piece).collect()
            };
            families.iter().map(of_family).collect()
        })
    }

    /// `polarizations` gives those of each column, on each piece's grid.
    pub fn new(
        discrete: &Discretisation,
        settings: &[&Setting],
        order: usize,
        polarizations: impl Fn(&Setting) -> Vec<Vec<Array2<Complex64>>> + Sync,
    ) -> Self {
        let flat = |setting: &&Setting| {
            let joined = |pieces: Vec<_>| {
                Array1::from_iter(
                    pieces
                        .into_iter()
                        .flat_map(|piece| discrete.side_by_side(&[piece], setting.wavenumber)),
                )
            };
            polarizations(setting).into_iter().map(joined).collect()
        };
        let samples: Vec<Vec<Array1<Complex64>>> = settings.par_iter().map(flat).collect();
        let (columns, mut on_grids, mut uses) = (samples[0].len(), Vec::new(), Vec::new());
        for column in 0..columns {
            if let [only] = &samples[..] {
                on_grids.push(only[column].clone());
                uses.push((column, vec![Complex64::ONE]));
                continue;
            }
            let rows = Vec::from_iter(samples.iter().map(|point| point[column].view()));
            let sum = Interpolation::of_samples(
                stack(Axis(0), &rows).expect("equally long").t(),
                discrete.grid_error,
            );
            on_grids.extend(
                sum.vectors
                    .columns()
                    .into_iter()
                    .map(|vector| vector.mapv(Complex64::from)),
            );
            uses.extend(
                sum.coefficients
                    .rows()
                    .into_iter()
                    .map(|row| (column, row.to_vec())),
            );
        }
        if uses.is_empty() {
            // No region differs from its background.
            on_grids.push(samples[0][0].clone());
            uses.push((0, vec![Complex64::ZERO; settings.len()]));
        }
        let (count, parts, mut start, mut polarizations) =
            (uses.len(), discrete.parts, 0, Vec::new());
        for piece in &discrete.pieces {
            let entry =
                |(node, j): (usize, usize)| on_grids[j % count][start + node * parts + j / count];
            polarizations.push(Array2::from_shape_fn(
                (piece.grid.count(), parts * count),
                entry,
            ));
            start += piece.grid.count() * parts;
        }
        let vectors = discrete.load(order, count, |piece| polarizations[piece].clone());
        Self {
            polarizations,
            vectors,
            uses,
            columns,
        }
    }

    /// A point's loads as sums of the vectors: a row for each of those, and a column for each load.
    pub fn coefficients(&self, point: usize) -> Array2<Complex64> {
        Array2::from_shape_fn((self.uses.len(), self.columns), |(vector, column)| {
            self.uses[vector].1[point] * f64::from(self.uses[vector].0 == column)
        })
    }

    pub fn are_zero(&self) -> bool {
        self.vectors.iter().all(|entry| *entry == Complex64::ZERO)
    }
}
