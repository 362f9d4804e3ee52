//! A growing set of real vectors on the unknowns, orthonormal in `D`.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef, Par};
use ndarray::{Array1, Array2, ArrayView2, Axis, s};
use rayon::prelude::*;

use super::narrow::{self, PANEL, Panel};
use crate::dense::{column_products, pencil_eigenvectors, product};
use crate::entry::{Entry, as_real, from_real, view, view_mut};
use crate::error::SolverError;

/// The rows that one task takes.
const ROWS: usize = 1024;
/// From so many columns on, a product is bound by arithmetic, and rows are gathered for a dense kernel:
const WIDE: usize = 4;
/// so many at a time, which stay in the cache.
const GATHERED: usize = 128;
/// A direction with less than this part of the energy of those that come with it is left out.
const FAINT: f64 = 1e-3;
/// So is one of which only this part lies outside the basis.
const SPANNED: f64 = 1e-20;

pub(super) struct Orthonormal {
    panels: Vec<Panel>,
    width: usize,
    /// Every row.
    all: Vec<usize>,
}

impl Orthonormal {
    pub(super) fn new(rows: usize) -> Self {
        Self {
            panels: Vec::new(),
            width: 0,
            all: (0..rows).collect(),
        }
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    pub(super) fn to_array(&self) -> Array2<f64> {
        let mut vectors = Array2::zeros((self.all.len(), self.width));
        self.gather(&self.all, self.width, |first, band| {
            (view_mut(&mut vectors).subrows_mut(first, band.nrows())).copy_from(band);
        });
        vectors
    }

    /// The chosen rows of `V · coordinates`, where the last vectors may have none.
    pub(super) fn expand<T: Entry>(
        &self,
        rows: Option<&[usize]>,
        coordinates: &Array2<T>,
    ) -> Array2<T> {
        assert!(
            coordinates.nrows() <= self.width,
            "more coordinates than vectors"
        );
        from_real(self.expand_real(rows.unwrap_or(&self.all), &as_real(coordinates.view())))
    }

    /// Shows `visit` the chosen rows of the first `width` vectors, a few at a time, with the place of the first.
    fn gather(&self, rows: &[usize], width: usize, mut visit: impl FnMut(usize, MatRef<'_, f64>)) {
        let panels = &self.panels[..width.div_ceil(PANEL)];
        let mut band = Vec::with_capacity(GATHERED * panels.len());
        for (index, rows) in rows.chunks(GATHERED).enumerate() {
            band.clear();
            (rows.iter()).for_each(|&row| band.extend(panels.iter().map(|panel| panel[row])));
            let (entries, length) = (band.as_flattened(), PANEL * panels.len());
            let band = MatRef::from_row_major_slice(entries, rows.len(), length);
            visit(index * GATHERED, band.subcols(0, width));
        }
    }

    fn expand_real(&self, rows: &[usize], coordinates: &Array2<f64>) -> Array2<f64> {
        let width = coordinates.ncols();
        let mut values = vec![0.0; rows.len() * width];
        let band = |(values, rows): (&mut [f64], &[usize])| {
            if width >= WIDE {
                let mut values = MatMut::from_row_major_slice_mut(values, rows.len(), width);
                return self.gather(rows, coordinates.nrows(), |first, band| {
                    let target = values.as_mut().subrows_mut(first, band.nrows());
                    let weights = view(coordinates.view());
                    matmul(target, Accum::Replace, band, weights, 1.0, Par::Seq);
                });
            }
            narrow::expand(&self.panels, rows, coordinates, values);
        };
        (values
            .par_chunks_mut(ROWS * width.max(1))
            .zip(rows.par_chunks(ROWS)))
        .for_each(band);
        Array2::from_shape_vec((rows.len(), width), values).expect("whole rows")
    }

    /// `Vᵀ · block`, for a block that stands on the chosen rows.
    pub(super) fn project<T: Entry>(&self, rows: Option<&[usize]>, block: &Array2<T>) -> Array2<T> {
        from_real(self.project_real(rows.unwrap_or(&self.all), &as_real(block.view())))
    }

    fn project_real(&self, rows: &[usize], block: &Array2<f64>) -> Array2<f64> {
        assert_eq!(block.nrows(), rows.len(), "the block does not fit the rows");
        let (width, entries) = (block.ncols(), block.as_slice().expect("standard layout"));
        let band = |(entries, rows): (&[f64], &[usize])| {
            let mut sums = Array2::zeros((PANEL * self.panels.len(), width));
            if width >= WIDE {
                let entries = MatRef::from_row_major_slice(entries, rows.len(), width);
                self.gather(rows, self.width, |first, band| {
                    let target = view_mut(&mut sums).subrows_mut(0, self.width);
                    let entries = entries.subrows(first, band.nrows());
                    matmul(target, Accum::Add, band.transpose(), entries, 1.0, Par::Seq);
                });
                return sums;
            }
            narrow::project(&self.panels, rows, entries, &mut sums);
            sums
        };
        let bands: Vec<_> = (entries
            .par_chunks(ROWS * width.max(1))
            .zip(rows.par_chunks(ROWS)))
        .map(band)
        .collect();
        let mut sums = Array2::<f64>::zeros((self.width, width));
        bands
            .iter()
            .for_each(|band| sums += &band.slice(s![..self.width, ..]));
        sums
    }

    /// Takes in what the columns of `block` add, and returns those new vectors. `energy` multiplies by `D`.
    /// What is new in each `group` of so many columns is first brought to one size.
    pub(super) fn extend(
        &mut self,
        mut block: Array2<f64>,
        group: usize,
        energy: &dyn Fn(&Array2<f64>) -> Array2<f64>,
    ) -> Result<Array2<f64>, SolverError> {
        let mut image = energy(&block);
        let largest = |sizes: &[f64]| sizes.iter().copied().fold(0.0, f64::max);
        let of_groups =
            |sizes: Vec<f64>| -> Vec<f64> { sizes.chunks(group.max(1)).map(largest).collect() };
        let before = of_groups(column_products(&block, &image));
        let mut components = self.project(None, &image);
        // Gram and Schmidt's method, again if the first pass cancels much.
        for _ in 0..2 {
            let removed = of_groups(column_products(&components, &components));
            let exceeds = |part: f64| (removed.iter().zip(&before)).any(|(a, b)| *a > part * b);
            if !exceeds(f64::EPSILON) {
                break;
            }
            block -= &self.expand(None, &components);
            image = energy(&block);
            if !exceeds(0.5) {
                break;
            }
            components = self.project(None, &image);
        }
        let gram = product(block.t(), image.view());
        if !gram.iter().all(|entry| entry.is_finite()) {
            return Err(SolverError::Singular);
        }
        let after = of_groups(gram.diag().to_vec());
        let scales = Array1::from_shape_fn(gram.nrows(), |column| {
            let [before, after] = [&before, &after].map(|sizes| sizes[column / group]);
            if after > SPANNED * before {
                after.sqrt().recip()
            } else {
                0.0
            }
        });
        let by_rows = scales.view().insert_axis(Axis(1));
        let gram = gram * &scales * by_rows;
        let (sizes, directions) = pencil_eigenvectors(gram.view(), Array2::eye(block.ncols()))?;
        // Against one group's size, however many groups share the strongest direction.
        let bar = FAINT * largest(&sizes.to_vec()).min(group as f64);
        let first = sizes.iter().take_while(|&&size| size <= bar).count();
        let mixing = &directions.slice(s![.., first..]) / &sizes.slice(s![first..]).mapv(f64::sqrt);
        let mixing = mixing * by_rows;
        let vectors = product(block.view(), mixing.view());
        self.push(vectors.view());
        Ok(vectors)
    }

    fn push(&mut self, vectors: ArrayView2<'_, f64>) {
        for vector in vectors.columns() {
            if self.width.is_multiple_of(PANEL) {
                self.panels.push(vec![[0.0; PANEL]; self.all.len()]);
            }
            let panel = &mut self.panels[self.width / PANEL];
            (panel.iter_mut().zip(vector))
                .for_each(|(row, &value)| row[self.width % PANEL] = value);
            self.width += 1;
        }
    }
}
