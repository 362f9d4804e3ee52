//! A system's terms on a small basis.

use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use num_complex::Complex64;
use rayon::prelude::*;

use super::orthonormal::Orthonormal;
use super::packed::Packed;
use super::projected::{self, Projected};
use super::system::{System, Term, load_columns};
use crate::blocks::{Block, add_rows, take_rows, transposed_product};
use crate::context::Context;
use crate::dense::product;
use crate::entry::Entry;
use crate::error::SolverError;
use crate::products::sparse_product;

/// Beyond so many vectors for each load, a point is cheaper by itself.
const WIDEST: usize = 480;
/// The vectors that must fit in memory, for the basis and for all work beside it.
const LEAST_WIDTH: usize = 32;
const WORKING_WIDTH: usize = 96;

/// The memory that a [`ReducedBasis`] on so many unknowns needs to start, beside its system.
pub fn least_bytes(unknowns: usize) -> usize {
    (LEAST_WIDTH + WORKING_WIDTH) * vector_bytes(unknowns)
}

fn vector_bytes(unknowns: usize) -> usize {
    size_of::<f64>() * unknowns.max(1)
}

/// Real vectors `V` with `VᵀDV = I`, and a [`System`] projected on them.
///
/// A function `V y` is given by its *coordinates* `y`. Where a method takes `rows`, they choose among
/// the unknowns, and `None` is all of them.
pub struct ReducedBasis<S> {
    system: S,
    vectors: Orthonormal,
    capacity: usize,
    /// `VᵀAₖV`, with the terms of low rank.
    matrices: Vec<Array2<f64>>,
    /// The same for a factorisation without pivots, while the basis is narrow enough.
    packed: Option<Packed>,
    /// `VᵀFᵀ` for the terms of low rank.
    low_rank: Array2<f64>,
    /// `Vᵀfₖ`, and the same for the functionals.
    loads: Vec<Block>,
    functionals: Vec<Block>,
}

impl<S: System> ReducedBasis<S> {
    /// An empty basis, unless the `context` has no room for its [`least_bytes`].
    pub fn new(system: S, context: Context<'_>) -> Result<Self, SolverError> {
        let unknowns = system.unknowns();
        let spare = context.check_memory(least_bytes(unknowns))?;
        let (ranks, dense) = (system.low_rank()).map_or((0, 0), |terms| terms.diagonals.dim());
        let empty = |term: &Term<Block>| Block::zeros((0, term.values.ncols()));
        Ok(Self {
            matrices: vec![Array2::zeros((0, 0)); system.matrices().len() + dense],
            packed: Some(Packed::new(0, &[])),
            low_rank: Array2::zeros((0, ranks)),
            loads: system.loads().iter().map(empty).collect(),
            functionals: system.functionals().iter().map(empty).collect(),
            vectors: Orthonormal::new(unknowns),
            capacity: LEAST_WIDTH + spare / vector_bytes(unknowns),
            system,
        })
    }

    /// The system that it projects.
    pub fn system(&self) -> &S {
        &self.system
    }

    /// The number of vectors.
    pub fn width(&self) -> usize {
        self.vectors.width()
    }

    /// The most vectors that the memory budget allows. Whoever extends the basis has to heed it.
    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Whether it has filled its memory, or is so wide that a point is cheaper by itself.
    pub fn is_full(&self) -> bool {
        self.width() >= self.capacity.min(WIDEST * load_columns(&self.system))
    }

    /// Takes in what the columns of `block` add, and returns the number of new vectors.
    ///
    /// Columns that are not finite give [`SolverError::Singular`].
    pub fn extend(&mut self, block: Array2<f64>) -> Result<usize, SolverError> {
        let columns = block.ncols();
        self.extend_by_groups(block, columns)
    }

    /// The same, where each `group` of so many columns counts alike, however little of it is new.
    pub(super) fn extend_by_groups(
        &mut self,
        block: Array2<f64>,
        group: usize,
    ) -> Result<usize, SolverError> {
        let (old, system) = (self.width(), &self.system);
        let added = (self.vectors).extend(block, group, &|block| system.energy(block))?;
        let (vectors, width) = (&self.vectors, self.vectors.width());
        let widen = |matrix: &mut Array2<f64>, columns: Array2<f64>| {
            let mut wider = Array2::zeros((width, width));
            wider.slice_mut(s![..old, ..old]).assign(matrix);
            wider.slice_mut(s![.., old..]).assign(&columns);
            wider.slice_mut(s![old.., ..]).assign(&columns.t());
            *matrix = wider;
        };
        let (sparse, dense) = self.matrices.split_at_mut(system.matrices().len());
        (sparse.par_iter_mut().zip(system.matrices())).for_each(|(matrix, term)| {
            let image = sparse_product(&term.values, take_rows(&added, &term.support).view());
            widen(matrix, vectors.project(Some(&term.support), &image));
        });
        if let Some(terms) = system.low_rank() {
            let further = append(&mut self.low_rank, &added, &terms.functionals);
            for (matrix, diagonal) in dense.iter_mut().zip(terms.diagonals.columns()) {
                let scaled = (&further * &diagonal).reversed_axes();
                widen(matrix, product(self.low_rank.view(), scaled.view()));
            }
        }
        let blocks = self.loads.iter_mut().chain(&mut self.functionals);
        for (block, term) in blocks.zip(system.loads().iter().chain(system.functionals())) {
            append(block, &added, term);
        }
        self.packed = (width <= projected::WIDEST).then(|| Packed::new(width, &self.matrices));
        Ok(width - old)
    }

    /// A copy of `V`.
    pub fn vectors(&self) -> Array2<f64> {
        self.vectors.to_array()
    }

    /// The chosen rows of `V · coordinates`. Coordinates from when the basis was narrower will do.
    pub fn expand<T: Entry>(&self, rows: Option<&[usize]>, coordinates: &Array2<T>) -> Array2<T> {
        self.vectors.expand(rows, coordinates)
    }

    /// `Vᵀ · block`, for a block that stands on the chosen rows.
    pub fn project<T: Entry>(&self, rows: Option<&[usize]>, block: &Array2<T>) -> Array2<T> {
        self.vectors.project(rows, block)
    }

    /// `VᵀAₖV`.
    pub fn term(&self, term: usize) -> ArrayView2<'_, f64> {
        self.matrices[term].view()
    }

    /// `Vᵀ` times one of the system's [functionals](System::functionals).
    pub fn functional(&self, index: usize) -> ArrayView2<'_, Complex64> {
        self.functionals[index].view()
    }

    /// `VᵀFᵀ`, for the functionals of the system's [terms of low rank](System::low_rank).
    pub fn low_rank(&self) -> ArrayView2<'_, f64> {
        self.low_rank.view()
    }

    /// `yᴴAy`, `yᴴAz` and `zᴴAz` for one term `A`, summed over the loads. `pairs` is as [`Approximation::pairs`](super::Approximation::pairs) gives it.
    pub fn forms(&self, term: usize, pairs: &Block) -> [Complex64; 3] {
        let images = transposed_product(self.matrices[term].view(), pairs);
        let [pairs, images] =
            [pairs, &images].map(|block| block.as_slice().expect("standard layout").as_chunks().0);
        let mut sums = [Complex64::ZERO; 3];
        for ([y, z], [of_y, of_z]) in pairs.iter().zip(images) {
            sums = [
                sums[0] + y.conj() * of_y,
                sums[1] + y.conj() * of_z,
                sums[2] + z.conj() * of_z,
            ];
        }
        sums
    }

    /// `Σ cₖ VᵀAₖV`, over as many terms as there are `coefficients`.
    pub fn sum<T: Entry>(&self, coefficients: impl IntoIterator<Item = T>) -> Array2<T> {
        let mut sum = Array2::zeros((self.width(), self.width()));
        let terms = self.matrices.iter().zip(coefficients);
        for (matrix, coefficient) in terms.filter(|pair| !pair.1.is_zero()) {
            sum.zip_mut_with(matrix, |sum: &mut T, &entry| *sum += coefficient * entry);
        }
        sum
    }

    /// `Σ Aₖ V yₖ` on all unknowns, over the sparse terms that have `coordinates(k)`, each of so many `columns`.
    pub fn image<T: Entry>(
        &self,
        columns: usize,
        coordinates: impl Fn(usize) -> Option<Array2<T>> + Sync,
    ) -> Array2<T> {
        let terms = self.system.matrices();
        let images: Vec<Option<Array2<T>>> = (terms.par_iter().enumerate())
            .map(|(index, term)| {
                let values = self.expand(Some(&term.support), &coordinates(index)?);
                Some(sparse_product(&term.values, values.view()))
            })
            .collect();
        let mut sum = Array2::zeros((self.system.unknowns(), columns));
        for (term, image) in terms.iter().zip(&images) {
            if let Some(image) = image {
                add_rows(&mut sum, &term.support, image);
            }
        }
        sum
    }

    /// The factors of the projected matrix.
    pub fn factorise(&self, parameter: &S::Parameter) -> Projected {
        let coefficient = |term| self.system.matrix_coefficient(term, parameter);
        let coefficients = Vec::from_iter((0..self.matrices.len()).map(coefficient));
        (self.packed.as_ref())
            .and_then(|terms| Projected::symmetric(terms, &coefficients))
            .unwrap_or_else(|| Projected::pivoted(self.sum(coefficients)))
    }

    /// The projected loads.
    pub fn load(&self, parameter: &S::Parameter) -> Array2<Complex64> {
        let mut sum = Block::zeros((self.width(), load_columns(&self.system)));
        for (term, load) in self.loads.iter().enumerate() {
            sum.scaled_add(self.system.load_coefficient(term, parameter), load);
        }
        sum
    }

    /// The coordinates of the solutions: huge or not finite if the projected matrix is singular.
    pub fn solve(&self, parameter: &S::Parameter) -> Array2<Complex64> {
        (self.factorise(parameter)).solve_block(self.load(parameter).view())
    }

    /// `VᵀD(p)V`.
    pub fn energy(&self, parameter: &S::Parameter) -> Array2<f64> {
        let terms = 0..self.system.matrices().len();
        self.sum(terms.map(|term| self.system.energy_coefficient(term, parameter)))
    }
}

/// Appends the rows of the `added` vectors to a `term`'s projection, and returns them.
fn append<T: Entry>(
    projection: &mut Array2<T>,
    added: &Array2<f64>,
    term: &Term<Array2<T>>,
) -> Array2<T> {
    let further = product(take_rows(added, &term.support).t(), term.values.view());
    let whole = concatenate![Axis(0), projection.view(), further];
    *projection = whole.as_standard_layout().into_owned();
    further
}
