//! Weighted sums of the residuals of solutions on a basis.

use num_complex::Complex64;

use super::basis::ReducedBasis;
use super::system::{System, load_columns};
use crate::blocks::{Block, add_rows};
use crate::dense::product;

/// One parameter's share in a sum of residuals.
pub(super) struct Share<'a, P> {
    pub(super) parameter: &'a P,
    /// Perhaps from when the basis was narrower.
    pub(super) coordinates: &'a Block,
    pub(super) weight: Complex64,
}

/// The `sums` side by side, each with a column for each load.
pub(super) fn residuals<S: System>(
    basis: &ReducedBasis<S>,
    sums: &[Vec<Share<'_, S::Parameter>>],
) -> Block {
    let (system, loads) = (basis.system(), load_columns(basis.system()));
    let columns = loads * sums.len();
    let coordinates = |term: usize| {
        let (mut block, mut is_present) = (Block::zeros((basis.width(), columns)), false);
        for (sum, shares) in sums.iter().enumerate() {
            for share in shares {
                let coefficient = system.matrix_coefficient(term, share.parameter);
                is_present |= coefficient != Complex64::ZERO;
                let (factor, sums) = (
                    -share.weight * coefficient,
                    block.as_slice_mut().expect("standard layout"),
                );
                let values = share.coordinates.as_slice().expect("standard layout");
                for (sums, values) in sums
                    .chunks_exact_mut(columns)
                    .zip(values.chunks_exact(loads))
                {
                    (sums[loads * sum..].iter_mut().zip(values))
                        .for_each(|(sum, value)| *sum += factor * value);
                }
            }
        }
        is_present.then_some(block)
    };
    let mut residuals = basis.image(columns, coordinates);
    if let Some(terms) = system.low_rank() {
        let mut readings = Block::zeros((terms.diagonals.nrows(), columns));
        for (index, diagonal) in terms
            .diagonals
            .axis_chunks_iter(ndarray::Axis(1), 1)
            .enumerate()
        {
            if let Some(coordinates) = coordinates(system.matrices().len() + index) {
                readings += &(product(basis.low_rank().t(), coordinates.view()) * diagonal);
            }
        }
        let image = product(terms.functionals.values.view(), readings.view());
        add_rows(&mut residuals, &terms.functionals.support, &image);
    }
    for (index, term) in system.loads().iter().enumerate() {
        let weight =
            |share: &Share<'_, _>| share.weight * system.load_coefficient(index, share.parameter);
        let weights: Vec<Complex64> = (sums.iter())
            .map(|shares| shares.iter().map(weight).sum())
            .collect();
        let block = Block::from_shape_fn((term.support.len(), columns), |(row, column)| {
            weights[column / loads] * term.values[[row, column % loads]]
        });
        add_rows(&mut residuals, &term.support, &block);
    }
    residuals
}
