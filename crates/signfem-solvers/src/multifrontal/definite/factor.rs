//! The factor of the whole tree: its plan, and the solves with it.

use ndarray::Array2;
use rayon::prelude::*;
use sprs::CsMat;

use super::panel::Columns;
use super::rounded::Rounded;
use crate::condensation::{Begun, Condensation, Condensed};
use crate::error::{SolverError, check_shape};
use crate::factorisation::{Factorisation, Plan};
use crate::multifrontal::buffer::{Buffer, Spares};
use crate::multifrontal::front::{Front, Permuted};
use crate::ordering::{Dissection, inverse};
use crate::sparse::Rows;

struct Multifrontal {
    /// The unknown at each position of the elimination; the kept ones stay in place.
    ordering: Vec<u32>,
    position: Vec<u32>,
    root: Front,
    factor: Buffer,
}

pub(crate) fn plan_multifrontal<'a>(
    matrix: &'a CsMat<f64>,
    points: &[[f64; 3]],
) -> Result<Plan<'a, Condensed>, SolverError> {
    let (eliminated, size) = (points.len(), matrix.rows());
    check_shape(matrix, size.max(eliminated))?;
    let last = u32::try_from(size).map_err(|_| SolverError::OutOfMemory)?;
    let Dissection { mut ordering, tree } = Dissection::by_planes(Rows::of(matrix), points);
    ordering.extend(eliminated as u32..last);
    let position = inverse(&ordering);
    let permuted = Permuted::new(Rows::of(matrix), matrix.data(), &ordering, &position);
    let root = Front::analyse(&permuted, &tree, |pivots, size| pivots * size);
    let entries = root.storage + root.workspace() + (size - eliminated).pow(2);
    Ok(Plan::observed(8 * entries, move |context| {
        let mut factor = Buffer::zeros(root.storage)?;
        let permuted = Permuted::new(Rows::of(matrix), matrix.data(), &ordering, &position);
        let update = root.factorise(&permuted, &mut factor, &Spares::default(), context)?;
        let complement = root.complement(&permuted, &update);
        Ok((
            Box::new(Multifrontal {
                ordering,
                position,
                root,
                factor,
            }) as Box<dyn Condensation>,
            complement,
        ))
    }))
}

/// Chosen rows as the elimination meets them.
struct Selection {
    /// Rising.
    positions: Vec<u32>,
    /// Where each stands in the caller's block.
    places: Vec<u32>,
    /// How many are eliminated unknowns; the kept ones follow.
    interior: usize,
}

impl Multifrontal {
    fn select(&self, rows: Option<&[usize]>) -> Selection {
        let (positions, places): (Vec<u32>, _) = match rows {
            None => (
                (0..self.ordering.len() as u32).collect(),
                self.ordering.clone(),
            ),
            Some(rows) => {
                let mut pairs: Vec<_> = rows
                    .iter()
                    .map(|&row| self.position[row])
                    .zip(0..)
                    .collect();
                pairs.sort_unstable();
                pairs.into_iter().unzip()
            }
        };
        Selection {
            interior: positions.partition_point(|&position| (position as usize) < self.root.end),
            positions,
            places,
        }
    }

    /// The forward sweep fills every front on its way, and the backward one needs all of that. Returns
    /// the selection of those fronts' rows, the `load` on it, and where the narrow one's rows stand in it.
    fn widened(
        &self,
        narrow: &Selection,
        load: &Array2<f64>,
    ) -> (Selection, Array2<f64>, Option<Vec<u32>>) {
        let (interior, kept) = narrow.positions.split_at(narrow.interior);
        let mut positions = Vec::new();
        self.root.reach(interior, &mut positions);
        let interior = positions.len();
        positions.extend_from_slice(kept);
        let (mut spread, mut chosen) = (
            Array2::zeros((positions.len(), load.ncols())),
            vec![0; load.nrows()],
        );
        for (position, &place) in narrow.positions.iter().zip(&narrow.places) {
            let row = positions.partition_point(|other| other < position);
            spread.row_mut(row).assign(&load.row(place as usize));
            chosen[place as usize] = row as u32;
        }
        let places = (0..positions.len() as u32).collect();
        (
            Selection {
                interior,
                positions,
                places,
            },
            spread,
            Some(chosen),
        )
    }

    /// Returns the selected rows after the forward sweep, and the load left on the kept unknowns.
    fn forward(&self, selection: &Selection, load: &Array2<f64>) -> (Vec<f64>, Array2<f64>) {
        assert_eq!(
            load.nrows(),
            selection.places.len(),
            "the load does not fit the rows"
        );
        let (width, eliminated) = (load.ncols(), self.root.end);
        let mut values = gather(load, &selection.places);
        let (interior, kept) = values.split_at_mut(selection.interior * width);
        let work = self.root.forward(
            &Columns(&self.factor),
            &selection.positions[..selection.interior],
            interior,
            width,
        );
        let mut condensed = Array2::zeros((self.ordering.len() - eliminated, width));
        for (&position, row) in selection.positions[selection.interior..]
            .iter()
            .zip(kept.chunks(width.max(1)))
        {
            condensed
                .row_mut(position as usize - eliminated)
                .assign(&ndarray::aview1(row));
        }
        for (column, work) in work.chunks(self.root.size().max(1)).enumerate() {
            for (&position, value) in self.root.boundary.iter().zip(&work[self.root.pivots..]) {
                condensed[[position as usize - eliminated, column]] += value;
            }
        }
        (values, condensed)
    }

    /// Runs the backward sweep from `kept`, and returns the selected rows in the caller's sequence, with
    /// those of kept unknowns taken from `trailing`.
    fn backward(
        &self,
        selection: &Selection,
        mut values: Vec<f64>,
        kept: &Array2<f64>,
        trailing: &Array2<f64>,
    ) -> Array2<f64> {
        let (width, eliminated) = (kept.ncols(), self.root.end);
        let known = |row: usize, column: usize| {
            kept[[self.root.boundary[row] as usize - eliminated, column]]
        };
        let (interior, rest) = values.split_at_mut(selection.interior * width);
        let work = self.root.work(width, known);
        self.root.backward(
            &Columns(&self.factor),
            &selection.positions[..selection.interior],
            interior,
            work,
        );
        for (&position, row) in selection.positions[selection.interior..]
            .iter()
            .zip(rest.chunks_mut(width.max(1)))
        {
            ndarray::aview_mut1(row).assign(&trailing.row(position as usize - eliminated));
        }
        let inverse = inverse(&selection.places);
        let block = |values| {
            Array2::from_shape_vec((inverse.len(), width), values)
                .expect("rows times width entries")
        };
        block(gather(&block(values), &inverse))
    }
}

/// The given rows of `block`, one after the other.
fn gather(block: &Array2<f64>, rows: &[u32]) -> Vec<f64> {
    let width = block.ncols();
    let block = block.as_standard_layout();
    let entries = block.as_slice().expect("standard layout");
    let mut gathered = vec![0.0; rows.len() * width];
    gathered
        .par_chunks_mut(width.max(1))
        .zip(rows)
        .with_min_len(4096)
        .for_each(|(target, &row)| {
            target
                .iter_mut()
                .zip(&entries[row as usize * width..])
                .for_each(|(target, &value)| *target = value);
        });
    gathered
}

impl Condensation for Multifrontal {
    fn eliminate_real(&self, load: Array2<f64>) -> Array2<f64> {
        let selection = self.select(None);
        let (values, condensed) = self.forward(&selection, &load);
        self.backward(
            &selection,
            values,
            &Array2::zeros(condensed.dim()),
            &condensed,
        )
    }

    fn extend_real(&self, kept: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64> {
        assert_eq!(
            kept.nrows(),
            self.ordering.len() - self.root.end,
            "the block does not fit the kept unknowns"
        );
        let selection = self.select(rows);
        self.backward(
            &selection,
            vec![0.0; selection.places.len() * kept.ncols()],
            &kept,
            &kept,
        )
    }

    fn condense_real(&self, load: Array2<f64>, rows: Option<&[usize]>) -> Array2<f64> {
        self.forward(&self.select(rows), &load).1
    }

    fn begin_real<'a>(&'a self, load: Array2<f64>, rows: Option<&'a [usize]>) -> Begun<'a, f64> {
        let (selection, load, chosen) = match rows {
            Some(_) => self.widened(&self.select(rows), &load),
            None => (self.select(None), load, None),
        };
        let (values, condensed) = self.forward(&selection, &load);
        let finish = move |kept: Array2<f64>| {
            let solution = self.backward(&selection, values, &kept, &kept);
            match chosen {
                Some(chosen) => {
                    Array2::from_shape_vec((chosen.len(), kept.ncols()), gather(&solution, &chosen))
                        .expect("rows times width entries")
                }
                None => solution,
            }
        };
        (condensed, Box::new(finish))
    }

    fn rounded(&self) -> Option<Box<dyn Factorisation + '_>> {
        Some(Box::new(Rounded::of(
            &self.root,
            &self.ordering,
            &self.factor,
        )?))
    }
}
