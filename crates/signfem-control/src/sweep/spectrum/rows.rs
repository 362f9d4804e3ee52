//! The terms of a wave's `ρ²`, as real rows on the nodes of their cells.

use std::collections::BTreeMap;

use rayon::prelude::*;
use signfem_assembly::{Field, ResidualRows, Residuals};
use signfem_space::Scalar;

use super::layers::Layer;
use crate::discrete::noise;
use crate::problem::Problem;

/// The cells that one task takes.
const RUN: usize = 64;

/// Terms whose rows are multiplied by the same coefficients.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Class {
    pub(super) regions: [usize; 2],
    /// One of two random halves of the cells, if there are probes.
    pub(super) half: usize,
    /// Whether they are the cells' own. Those of facets feel no reaction.
    pub(super) is_inner: bool,
}

/// One term: the sum of its pieces' rows, each times its layer's coefficient in its cell's region.
pub(super) struct Rows {
    pub(super) cells: [usize; 2],
    pub(super) count: usize,
    pub(super) pieces: Vec<Piece>,
}

pub(super) struct Piece {
    pub(super) cell: usize,
    pub(super) layer: usize,
    /// By rows, with a column for each node of the cell.
    pub(super) entries: Vec<f64>,
}

/// All terms outside the corner elements, each divided by the root of its largest `|ε|`.
pub(super) fn rows<T: Scalar>(
    problem: &Problem<'_, T>,
    layers: &[Layer],
    is_patched: &[bool],
    has_halves: bool,
) -> Vec<(Class, Vec<Rows>)> {
    let (space, mesh, whole) = (problem.space, problem.mesh(), problem.residuals());
    let sources = vec![Field::from(0.0); problem.media.len()];
    let residuals = Vec::from_iter(layers.iter().map(|layer| {
        Residuals::new(space, &layer.coefficients, &sources)
            .with_reactions(&layer.reactions)
            .without(is_patched)
    }));
    let of_run = |run: usize| {
        let cells = RUN * run..mesh.cell_count().min(RUN * (run + 1));
        let mut terms: BTreeMap<[usize; 2], Rows> = BTreeMap::new();
        for (layer, residuals) in residuals.iter().enumerate() {
            let visit = |term: &[(usize, &ResidualRows<f64>)]| {
                let mut cells = [term[0].0, term[term.len() - 1].0];
                cells.sort_by_key(|&cell| mesh.region(cell));
                let weight = (whole.magnitude(cells[0]).max(whole.magnitude(cells[1])))
                    .sqrt()
                    .recip();
                let rows = terms.entry(cells).or_insert_with(|| Rows {
                    cells,
                    count: term[0].1.offsets.len(),
                    pieces: Vec::new(),
                });
                rows.pieces
                    .extend(term.iter().map(|&(cell, of_cell)| Piece {
                        cell,
                        layer,
                        entries: of_cell.entries.iter().map(|entry| entry * weight).collect(),
                    }));
            };
            let takes = |facet, other| !layers[layer].is_reaction && facet < other;
            residuals.visit_terms(cells.clone(), takes, |_, _| None, visit);
        }
        terms.into_values()
    };
    let runs = (0..mesh.cell_count().div_ceil(RUN)).into_par_iter();
    let mut classes: BTreeMap<Class, Vec<Rows>> = BTreeMap::new();
    for rows in runs.flat_map_iter(of_run).collect::<Vec<_>>() {
        let regions = rows.cells.map(|cell| mesh.region(cell));
        let is_halved = has_halves && regions[0] == regions[1];
        let class = Class {
            regions,
            half: usize::from(is_halved && noise(rows.cells[0] as u32, 0) > 0.0),
            is_inner: rows.cells[0] == rows.cells[1],
        };
        classes.entry(class).or_default().push(rows);
    }
    classes.into_iter().collect()
}
