//! The choice of cells to refine.

use rayon::prelude::*;

/// The share of the squared error that a step refines.
const BULK: f64 = 0.5;
/// The least share of the cells that a step refines, or a singularity would take a solve for each
/// halving of the few cells around it.
const LEAST: f64 = 0.1;
/// As many as [`Mesh::bisect`](signfem_mesh::Mesh::bisect) makes at once.
const MOST_GENERATIONS: f64 = 6.0;

/// The cells to pass to [`Mesh::bisect`](signfem_mesh::Mesh::bisect), the worst first, for elements
/// of this `order` whose energy error is to fall below `tolerance`.
///
/// The squares of the `indicators` sum to the squared error. The cells that hold half of that sum
/// are marked (Dörfler's bulk criterion), and at least a tenth of all. A cell far worse than the
/// last of these is listed several times. None is refined beyond its even share of the tolerance.
///
/// ```
/// use signfem_analysis::mark;
///
/// assert_eq!(mark(&[1.0, 3.0, 2.0, 2.5], 2, 1, 0.1), [1, 3]);
/// assert!(mark(&[1.0, 3.0, 2.0, 2.5], 2, 1, 7.0).is_empty());
/// ```
pub fn mark(indicators: &[f64], dimension: usize, order: usize, tolerance: f64) -> Vec<usize> {
    let share = tolerance / (indicators.len() as f64).sqrt();
    let mut cells: Vec<usize> = (0..indicators.len())
        .filter(|&cell| indicators[cell] > share)
        .collect();
    cells.par_sort_by(|&a, &b| indicators[b].total_cmp(&indicators[a]));
    let mut wanted = BULK
        * indicators
            .iter()
            .map(|indicator| indicator * indicator)
            .sum::<f64>();
    let bulk = cells.iter().take_while(|&&cell| {
        let is_needed = wanted > 0.0;
        wanted -= indicators[cell].powi(2);
        is_needed
    });
    let count = bulk.count().max((LEAST * indicators.len() as f64) as usize);
    cells.truncate(count);
    let threshold = cells.last().map_or(share, |&cell| indicators[cell]);
    // Where the solution is smooth, a bisection lowers a cell's indicator by this many binary digits.
    let gain = order as f64 / dimension as f64 + 0.5;
    let generations =
        |cell: usize| (1.0 + (indicators[cell] / threshold).log2() / gain).min(MOST_GENERATIONS);
    cells
        .into_iter()
        .flat_map(|cell| std::iter::repeat_n(cell, generations(cell) as usize))
        .collect()
}
