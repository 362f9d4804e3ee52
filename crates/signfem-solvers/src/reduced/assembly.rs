//! A system's whole matrix at any parameter, always with one pattern.

use ndarray::Array2;
use num_complex::Complex64;
use sprs::CsMat;

use super::system::System;
use crate::dense::product;
use crate::sparse::from_rows;

/// Where the entries of a [`System`]'s terms lie in its matrix. One symbolic analysis serves all its matrices.
#[derive(Debug, Clone)]
pub struct Assembly {
    pattern: CsMat<()>,
    /// For each sparse term, and then for the block of those of low rank: the place of each entry.
    places: Vec<Vec<usize>>,
}

impl Assembly {
    /// For this `system`, and no other.
    pub fn new(system: &impl System) -> Self {
        let (count, sparse) = (system.unknowns(), system.matrices());
        let dense = (system.low_rank()).map_or(&[][..], |terms| &terms.functionals.support);
        let supports = sparse.iter().map(|term| &term.support[..]).chain([dense]);
        // The terms that have each unknown, with its row there.
        let mut holders: Vec<(usize, usize, usize)> = (supports.enumerate())
            .flat_map(|(term, support)| {
                (support.iter().enumerate()).map(move |(row, &unknown)| (unknown, term, row))
            })
            .collect();
        holders.sort_by_key(|holder| holder.0);
        let holders_of = |unknown: usize| {
            let first = holders.partition_point(|holder| holder.0 < unknown);
            (holders[first..].iter()).take_while(move |holder| holder.0 == unknown)
        };
        // A row of a term: each entry's index in the term, and its unknown.
        let all = Vec::from_iter(0..dense.len());
        let row_of = |term: usize, row: usize| {
            let (support, first, columns) = match sparse.get(term) {
                Some(term) => {
                    let range = term.values.indptr().outer_inds_sz(row);
                    (
                        &term.support[..],
                        range.start,
                        &term.values.indices()[range],
                    )
                }
                None => (dense, row * dense.len(), &all[..]),
            };
            (first..).zip(columns.iter().map(|&column| support[column]))
        };
        let pattern = from_rows(
            (count, count),
            || vec![usize::MAX; count],
            |seen, unknown, entries| {
                let first = entries.len();
                for &(_, term, row) in holders_of(unknown) {
                    for (_, column) in row_of(term, row) {
                        if std::mem::replace(&mut seen[column], unknown) != unknown {
                            entries.push((column, ()));
                        }
                    }
                }
                entries[first..].sort_unstable();
            },
        );
        let lengths = sparse.iter().map(|term| term.values.nnz());
        let mut places: Vec<_> = (lengths.chain([dense.len().pow(2)]))
            .map(|length| vec![0; length])
            .collect();
        let mut place_of = vec![0; count];
        for holders in holders.chunk_by(|a, b| a.0 == b.0) {
            for place in pattern.indptr().outer_inds_sz(holders[0].0) {
                place_of[pattern.indices()[place]] = place;
            }
            for &(_, term, row) in holders {
                row_of(term, row)
                    .for_each(|(entry, column)| places[term][entry] = place_of[column]);
            }
        }
        Self { pattern, places }
    }

    /// Zeros in its pattern.
    pub(super) fn zero(&self) -> CsMat<Complex64> {
        self.pattern.map(|()| Complex64::ZERO)
    }

    /// `Σ aₖ(p) Aₖ`, by rows.
    pub fn matrix<S: System>(&self, system: &S, parameter: &S::Parameter) -> CsMat<Complex64> {
        let (mut matrix, sparse) = (self.zero(), system.matrices());
        let sums = matrix.data_mut();
        for (index, (term, places)) in sparse.iter().zip(&self.places).enumerate() {
            let coefficient = system.matrix_coefficient(index, parameter);
            (places.iter().zip(term.values.data()))
                .for_each(|(&place, entry)| sums[place] += coefficient * entry);
        }
        if let Some(terms) = system.low_rank() {
            let coefficients = Array2::from_shape_fn((terms.diagonals.ncols(), 1), |(term, _)| {
                system.matrix_coefficient(sparse.len() + term, parameter)
            });
            let diagonal = product(terms.diagonals.view(), coefficients.view());
            let functionals = &terms.functionals.values;
            let scaled = Array2::from_shape_fn(functionals.t().dim(), |(rank, row)| {
                diagonal[[rank, 0]] * functionals[[row, rank]]
            });
            let block = product(functionals.view(), scaled.view());
            (self.places[sparse.len()].iter().zip(&block))
                .for_each(|(&place, entry)| sums[place] += entry);
        }
        matrix
    }
}
