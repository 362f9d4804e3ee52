//! A sparse matrix in few bytes, since a cycle is bound by reading it: entries in single precision, and short indices.
//!
//! A row of a triangle has only a few entries, and a loop over each would end in a mispredicted branch. So rows
//! are padded to whole groups, and one loop runs over the groups of many rows.

use std::array::from_fn;

use sprs::CsMat;

use crate::chunks::for_chunks;
use crate::sparse::Rows;

/// The rows that one task takes.
pub(super) const BAND: usize = 512;
const GROUP: usize = 4;

/// Entries of one row, whose columns are near each other.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    entries: [f32; GROUP],
    first_column: u32,
    /// From that to each of the others.
    offsets: [u16; GROUP - 1],
    /// Within its band.
    row: u16,
}

impl Group {
    /// Takes as many as it can from the front of a `row`'s terms, whose columns rise.
    fn take(row: usize, terms: &mut &[(u32, f32)]) -> Option<Self> {
        let first_column = terms.first()?.0;
        let is_near = |term: &&(u32, f32)| term.0 - first_column <= u16::MAX.into();
        let own = terms.split_off(..terms.iter().take(GROUP).take_while(is_near).count())?;
        Some(Self {
            entries: from_fn(|place| own.get(place).map_or(0.0, |term| term.1)),
            offsets: from_fn(|place| {
                own.get(place + 1)
                    .map_or(0, |term| (term.0 - first_column) as u16)
            }),
            row: (row % BAND) as u16,
            first_column,
        })
    }

    #[inline(always)]
    pub(super) fn row(&self) -> usize {
        self.row.into()
    }

    /// Its product with `values`, which start at the column `first`, in its matrix's unit.
    #[inline(always)]
    pub(super) fn times<const W: usize>(&self, values: &[[f64; W]], first: usize) -> [f64; W] {
        let (start, [b, c, d]) = (self.first_column as usize - first, self.offsets);
        let term = |place: usize, offset: u16| {
            let entry = f64::from(self.entries[place]);
            values[start + usize::from(offset)].map(|value| entry * value)
        };
        let [a, b, c, d] = [term(0, 0), term(1, b), term(2, c), term(3, d)];
        from_fn(|index| (a[index] + b[index]) + (c[index] + d[index]))
    }
}

/// What is kept of an `entry`.
pub(super) fn rounded(entry: f64, unit: f64) -> f64 {
    f64::from((entry / unit) as f32) * unit
}

#[derive(Debug)]
pub(super) struct Packed {
    rows: usize,
    /// Of the entries: single precision has a short range.
    pub(super) unit: f64,
    /// The groups of each band of rows.
    bands: Vec<Vec<Group>>,
}

impl Packed {
    /// With what `entry(row, column, entry)` makes of each, unless that is zero.
    pub(super) fn new(
        matrix: &CsMat<f64>,
        unit: f64,
        entry: impl Fn(usize, usize, f64) -> f64 + Sync,
    ) -> Self {
        let (rows, mut bands) = (
            Rows::of(matrix),
            vec![Vec::new(); matrix.rows().div_ceil(BAND)],
        );
        for_chunks(&mut bands, 8, |first, bands| {
            let (mut kept, mut groups) = (Vec::new(), Vec::new());
            for (band, target) in (first..).zip(bands) {
                for row in band * BAND..rows.count().min((band + 1) * BAND) {
                    let terms = rows
                        .columns(row)
                        .iter()
                        .zip(&matrix.data()[rows.range(row)]);
                    let entries =
                        terms.map(|(&column, &value)| (column as u32, entry(row, column, value)));
                    kept.extend(
                        entries
                            .filter(|term| term.1 != 0.0)
                            .map(|(column, entry)| (column, (entry / unit) as f32)),
                    );
                    let mut rest = &kept[..];
                    groups.extend(std::iter::from_fn(|| Group::take(row, &mut rest)));
                    kept.clear();
                }
                *target = groups.as_slice().into();
                groups.clear();
            }
        });
        Self {
            rows: matrix.rows(),
            unit,
            bands,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    /// The groups of the band that begins at the row `first`.
    #[inline(always)]
    pub(super) fn band(&self, first: usize) -> &[Group] {
        &self.bands[first / BAND]
    }

    /// `sums += scale · self · values`, where the sums are those of the band that begins at the row `first`.
    #[inline(always)]
    pub(super) fn add_to_band<const W: usize>(
        &self,
        values: &[[f64; W]],
        scale: f64,
        first: usize,
        sums: &mut [[f64; W]],
    ) {
        let scale = scale * self.unit;
        for group in self.band(first) {
            let (term, sums) = (group.times(values, 0), &mut sums[group.row()]);
            *sums = from_fn(|index| sums[index] + scale * term[index]);
        }
    }
}

/// `sums += scale · (the sum of the terms) · values`, in parallel.
pub(super) fn add_products<const W: usize>(
    terms: &[&Packed],
    values: &[[f64; W]],
    scale: f64,
    sums: &mut [[f64; W]],
) {
    for_chunks(
        sums,
        BAND,
        #[inline(always)]
        |first, sums| {
            for term in terms {
                term.add_to_band(values, scale, first, sums);
            }
        },
    );
}
