//! Multigrid for `D` on a space's unknowns.
//!
//! The lower degrees are the first coarse levels. The infinite elements couple too
//! strongly along their rays for a smoother, so they are solved exactly, with the boundary's nodes,
//! before and after the cycle. That block is a surface's, and its factor is small.

use std::borrow::Cow;

use ndarray::{Array2, s};
use signfem_solvers::{Condensation, Hierarchy, sparse_product};
use signfem_space::{Numbering, Role, Scalar, Space};
use sprs::CsMat;

use crate::discrete::blocks::{add_rows, row_of, summed_rows, take_rows};
use crate::error::ControlError;
use crate::options::Backend;

pub(super) struct Cycle {
    /// On the unknowns of the mesh, which come first.
    multigrid: Hierarchy,
    inner: usize,
    exterior: Option<ExteriorBlock>,
}

struct ExteriorBlock {
    /// Rising.
    unknowns: Vec<usize>,
    /// Their rows of `D`, and the transpose.
    rows: CsMat<f64>,
    columns: CsMat<f64>,
    factor: Box<dyn Condensation>,
}

impl Cycle {
    pub(super) fn new(
        matrix: &CsMat<f64>,
        numbering: &Numbering<'_>,
        backend: Backend,
    ) -> Result<Self, ControlError> {
        let space = numbering.space();
        let inner =
            (numbering.nodes()).partition_point(|&node| (node as usize) < space.node_count());
        let on_mesh = (inner < matrix.rows()).then(|| {
            summed_rows((inner, inner), |row, entries| {
                entries.extend(row_of(matrix, row).filter(|entry| entry.0 < inner))
            })
        });
        let (multigrid, exterior) = rayon::join(
            || Hierarchy::new(on_mesh.as_ref().unwrap_or(matrix), lower_degrees(numbering)),
            || {
                on_mesh
                    .is_some()
                    .then(|| ExteriorBlock::new(matrix, numbering, inner, backend))
            },
        );
        Ok(Self {
            multigrid: multigrid?,
            exterior: exterior.transpose()?,
            inner,
        })
    }

    pub(super) fn apply<U: Scalar>(&self, load: &Array2<U>) -> Array2<U> {
        let Some(exterior) = &self.exterior else {
            return self.multigrid.cycle(load.view());
        };
        let (outer, inner) = (take_rows(load, &exterior.unknowns), s![..self.inner, ..]);
        let first = exterior.factor.eliminate(outer.view());
        let mut solution = sparse_product(&exterior.columns, first.view());
        solution.zip_mut_with(load, |rest, &load| *rest = load - *rest);
        let inside = self.multigrid.cycle(solution.slice(inner));
        solution.fill(U::zero());
        solution.slice_mut(inner).assign(&inside);
        // The second solve makes up for the first, as both are exact.
        let rest = outer - sparse_product(&exterior.rows, solution.view());
        add_rows(
            &mut solution,
            &exterior.unknowns,
            &exterior.factor.eliminate(rest.view()),
        );
        solution
    }
}

impl ExteriorBlock {
    fn new(
        matrix: &CsMat<f64>,
        numbering: &Numbering<'_>,
        inner: usize,
        backend: Backend,
    ) -> Result<Self, ControlError> {
        let reaches_out = |&row: &usize| {
            row_of(matrix, row)
                .last()
                .is_some_and(|entry| entry.0 >= inner)
        };
        let unknowns: Vec<usize> = (0..matrix.rows()).filter(reaches_out).collect();
        let (size, points) = (unknowns.len(), numbering.points());
        let rows = summed_rows((size, matrix.cols()), |row, entries| {
            entries.extend(row_of(matrix, unknowns[row]))
        });
        let block = summed_rows((size, size), |row, entries| {
            entries.extend(row_of(&rows, row).filter_map(|(column, entry)| {
                Some((unknowns.binary_search(&column).ok()?, entry))
            }));
        });
        let points: Vec<_> = unknowns.iter().map(|&unknown| points[unknown]).collect();
        let factor = backend.library()?.condensation(&block, &points)?.run()?.0;
        Ok(Self {
            columns: rows.transpose_view().to_csr(),
            unknowns,
            rows,
            factor,
        })
    }
}

/// The prolongations from each lower degree to the one above it, the highest first.
fn lower_degrees(numbering: &Numbering<'_>) -> Vec<CsMat<f64>> {
    let (mesh, top) = (numbering.space().mesh(), numbering.space().degree());
    let spaces: Vec<Space<'_>> = (1..top)
        .rev()
        .filter_map(|degree| Space::lagrange(mesh, degree).ok())
        .collect();
    let mut fine = Cow::Borrowed(numbering);
    let descend = |space| {
        let (prolongation, coarse) = interpolation(&fine, space);
        fine = Cow::Owned(coarse);
        prolongation
    };
    spaces.iter().map(descend).collect()
}

/// The values at the `fine` unknowns of those functions of `space` that vanish at all fixed nodes, and their numbering.
fn interpolation<'s>(fine: &Numbering<'_>, space: &'s Space<'s>) -> (CsMat<f64>, Numbering<'s>) {
    const ROUNDING: f64 = 1e-10;
    let table = space
        .element()
        .tabulate(&fine.space().element().node_points());
    let mut homes = vec![(0, 0); fine.space().node_count()];
    for cell in 0..space.mesh().cell_count() {
        (fine.space().cell_nodes(cell).iter().enumerate())
            .for_each(|(local, &node)| homes[node as usize] = (cell, local));
    }
    let weights = |node: usize| {
        let (cell, local) = homes[node];
        (space
            .cell_nodes(cell)
            .iter()
            .copied()
            .zip(table.values(local).iter().copied()))
        .filter(|pair| pair.1.abs() > ROUNDING)
    };
    let mut roles = vec![Role::Free; space.node_count()];
    for fixed in (0..homes.len()).filter(|&node| fine.unknown(node as u32).is_none()) {
        weights(fixed).for_each(|(node, _)| roles[node as usize] = Role::Fixed);
    }
    let images = space.periodic_nodes();
    for &[image, original] in &images {
        if std::mem::replace(&mut roles[image as usize], Role::Fixed) == Role::Fixed {
            roles[original as usize] = Role::Fixed;
        }
    }
    let coarse = Numbering::new(space, |_| true, |node| roles[node]).joined(&images);
    let count = fine
        .nodes()
        .partition_point(|&node| (node as usize) < homes.len());
    let matrix = summed_rows((count, coarse.count()), |row, entries| {
        let terms = weights(fine.nodes()[row] as usize);
        entries.extend(terms.filter_map(|(node, weight)| Some((coarse.unknown(node)?, weight))));
    });
    (matrix, coarse)
}
