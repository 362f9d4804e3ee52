//! The choice of cells to refine.

use rayon::prelude::*;

/// The fewest cells whose squared `indicators` make up `fraction` of the sum of all (Dörfler's bulk
/// criterion), the largest first. Indicators that are zero or not a number are never marked.
///
/// ```
/// assert_eq!(signfem_analysis::mark(&[1.0, 3.0, 2.0, 2.5], 0.5), [1, 3]);
/// ```
pub fn mark(indicators: &[f64], fraction: f64) -> Vec<usize> {
    let mut cells: Vec<usize> = (0..indicators.len())
        .filter(|&cell| indicators[cell] > 0.0)
        .collect();
    cells.par_sort_by(|&a, &b| indicators[b].total_cmp(&indicators[a]));
    let square = |&cell: &usize| indicators[cell].powi(2);
    let mut wanted = fraction * cells.iter().map(square).sum::<f64>();
    let is_needed = |cell: &usize| {
        let needed = wanted > 0.0;
        wanted -= square(cell);
        needed
    };
    cells.into_iter().take_while(is_needed).collect()
}
