//! Linear forms of a point's solution, as rows on its coordinates. Inside corner elements they depend on the point.

use std::sync::Arc;

use ndarray::{Array1, Array2, ArrayView1, Axis, concatenate, s};
use num_complex::Complex64;
use signfem_space::Scalar;

use crate::corner::CornerElement;
use crate::discrete::blocks::{Block, add_rows, complex};
use crate::reduction::Projection;

/// The samples of the corner elements, with the basis on their outlines.
pub(super) struct Outlines<'a> {
    /// For each sample, its elements.
    pub(super) samples: &'a [Vec<Arc<CornerElement>>],
    /// For each corner, the differences on its outline: a column for each vector, and then for each lifting.
    pub(super) differences: Vec<Block>,
    /// And their traces.
    pub(super) traces: Vec<Block>,
}

impl<'a> Outlines<'a> {
    pub(super) fn new<T: Scalar>(
        projection: &Projection<'_, T>,
        samples: &'a [Vec<Arc<CornerElement>>],
    ) -> Self {
        let (affine, corners) = (projection.affine, &projection.affine.discrete.corners);
        let of_corner = |element: &Arc<CornerElement>| {
            let unknowns = element
                .outline
                .iter()
                .map(|&[node, _]| affine.numbering.unknown(node));
            let (rows, unknowns): (Vec<usize>, Vec<usize>) = (unknowns.enumerate())
                .filter_map(|(row, unknown)| Some((row, unknown?)))
                .unzip();
            let values = projection
                .basis
                .expand(Some(&unknowns), &Array2::<f64>::eye(projection.width()));
            let mut all = Array2::zeros((element.outline.len(), projection.width()));
            add_rows(&mut all, &rows, &values);
            concatenate![Axis(1), complex(&all), affine.lifted(element)]
        };
        Self::of_differences(corners, samples, corners.iter().map(of_corner).collect())
    }

    pub(super) fn of_differences(
        corners: &[Arc<CornerElement>],
        samples: &'a [Vec<Arc<CornerElement>>],
        differences: Vec<Block>,
    ) -> Self {
        let traces =
            (corners.iter().zip(&differences)).map(|(element, block)| element.traces(block));
        Self {
            samples,
            traces: traces.collect(),
            differences,
        }
    }
}

/// Rows with a column for each vector of the basis, and a last one for the first lifting.
pub(super) struct Linear {
    pub(super) fixed: Block,
    /// What each sample adds, times its weight; empty if none does.
    sampled: Vec<Block>,
}

impl Linear {
    pub(super) fn zeros(count: usize, width: usize) -> Self {
        Self {
            fixed: Block::zeros((count, width + 1)),
            sampled: Vec::new(),
        }
    }

    /// Adds to the rows from `first` on what `rows` makes of each sample's element at one `corner`. It may have
    /// columns for further liftings.
    pub(super) fn add_inside(
        &mut self,
        outlines: &Outlines<'_>,
        (first, corner): (usize, usize),
        rows: impl Fn(&Arc<CornerElement>) -> Block,
    ) {
        self.sampled
            .resize(outlines.samples.len(), Block::zeros(self.fixed.dim()));
        for (sums, elements) in self.sampled.iter_mut().zip(outlines.samples) {
            let rows = rows(&elements[corner]);
            let mut sums = sums.slice_mut(s![first..first + rows.nrows(), ..]);
            sums += &rows.slice(s![.., ..self.fixed.ncols()]);
        }
    }

    /// With these weights for the samples.
    pub(super) fn at(&self, weights: &[Complex64]) -> Rows {
        let mut rows = self.fixed.clone();
        (self.sampled.iter().zip(weights))
            .for_each(|(sampled, &weight)| rows.scaled_add(weight, sampled));
        Rows(rows)
    }
}

/// Those at one point.
pub(super) struct Rows(Block);

impl Rows {
    /// Of the function with these coordinates, and no data.
    pub(super) fn read(&self, coordinates: ArrayView1<'_, Complex64>) -> Array1<Complex64> {
        self.0.slice(s![.., ..coordinates.len()]).dot(&coordinates)
    }

    /// Of the solution for the first load.
    pub(super) fn read_solution(&self, solution: &Block) -> Array1<Complex64> {
        self.read(solution.column(0)) + self.0.column(solution.nrows())
    }
}
