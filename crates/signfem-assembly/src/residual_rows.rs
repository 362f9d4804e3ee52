//! The terms of `ρ²` as squares of rows, each an affine function of the node values.

use signfem_mesh::{Facet, Point};
use signfem_space::Scalar;

use crate::coefficient::Tensor;
use crate::residual::{CELL_WEIGHT, FACET_WEIGHT, Residuals, SHRINK};
use crate::sample::{Sample, dot};

/// Residuals as affine functions of a cell's node values: `entries · u + offsets`.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ResidualRows<T> {
    /// By rows, with a column for each node of the cell.
    pub entries: Vec<T>,
    /// Further entries in the same layout, if the [reactions are parted](Residuals::parting_reactions) and there is one.
    pub reactions: Vec<T>,
    /// One for each row.
    pub offsets: Vec<T>,
    /// On a facet between two regions: each row's point, and the outward normal times the row's
    /// weight. A further flux adds its product with that to the row.
    pub normals: Vec<[Point; 2]>,
}

impl<T> ResidualRows<T> {
    fn clear(&mut self) {
        self.entries.clear();
        self.reactions.clear();
        self.offsets.clear();
        self.normals.clear();
    }
}

impl<T: Scalar> Residuals<'_, T> {
    /// Rows whose squares sum to the cell's term of `ρ²` times `|ε_T|`; none if it does not depend on `u`.
    pub fn cell_rows(&self, cell: usize) -> ResidualRows<T> {
        let mut rows = ResidualRows::default();
        if self.feels(cell) {
            self.fill_cell(&mut self.integration.sample(), cell, &mut rows);
        }
        rows
    }

    /// Rows for the two cells of a facet. Added, their squares sum to its term of `ρ²` times `max|ε|`.
    pub fn facet_rows(&self, facets: [Facet; 2]) -> [ResidualRows<T>; 2] {
        let mut sample = self.integration.sample();
        let sizes = facets.map(|facet| self.size_of(&mut sample, facet.cell as usize));
        facets.map(|facet| {
            let mut rows = ResidualRows::default();
            let sample = sample.move_to_facet(facet);
            self.fill_facet(
                sample,
                0.5 * (sizes[0] + sizes[1]),
                |_| (T::zero(), T::zero()),
                &mut rows,
            );
            rows
        })
    }

    /// Shows `visit` the terms of `cells`, each as the rows of its one or two cells: the cell's own,
    /// those of the inner facets that `takes` accepts from this side, and those of the boundary.
    ///
    /// `robin(sample, q)` is `α` and `g` of `ε∂ₙu + αu = g`, or `None` where the facet has no term.
    pub fn visit_terms(
        &self,
        cells: impl IntoIterator<Item = usize>,
        takes: impl Fn(Facet, Facet) -> bool,
        robin: impl Fn(&Sample<'_>, usize) -> Option<(T, T)>,
        mut visit: impl FnMut(&[(usize, &ResidualRows<T>)]),
    ) {
        let mesh = self.space.mesh();
        let (mut within, mut beside) = (self.integration.sample(), self.integration.sample());
        let (mut inner, mut outer) = (ResidualRows::default(), ResidualRows::default());
        let none = |_| (T::zero(), T::zero());
        for cell in cells.into_iter().filter(|&cell| self.counts(cell)) {
            let has_source = self.sources[mesh.region(cell)].as_constant() != Some(T::zero());
            if has_source || self.feels(cell) {
                self.fill_cell(&mut within, cell, &mut inner);
                visit(&[(cell, &inner)]);
            }
            let size = self.size_of(&mut within, cell);
            for facet in mesh.cell_facets(cell) {
                match self.space.across(facet) {
                    Some(other) if takes(facet, other) && self.counts(other.cell as usize) => {
                        let size = 0.5 * (size + self.size_of(&mut beside, other.cell as usize));
                        self.fill_facet(within.move_to_facet(facet), size, none, &mut inner);
                        self.fill_facet(beside.move_to_facet(other), size, none, &mut outer);
                        visit(&[(cell, &inner), (other.cell as usize, &outer)]);
                    }
                    Some(_) => {}
                    None => {
                        let sample = within.move_to_facet(facet);
                        if robin(sample, 0).is_some() {
                            let terms = |q| robin(sample, q).unwrap_or_default();
                            self.fill_facet(sample, size, terms, &mut inner);
                            visit(&[(cell, &inner)]);
                        }
                    }
                }
            }
        }
    }

    fn size_of<'s>(&'s self, sample: &mut Sample<'s>, cell: usize) -> f64 {
        self.size(sample.move_to(cell, None, &self.cell_rule))
    }

    fn fill_cell<'s>(&'s self, sample: &mut Sample<'s>, cell: usize, rows: &mut ResidualRows<T>) {
        let (region, width) = (self.space.mesh().region(cell), self.flux_rule.points.len());
        // Each basis function's flux, node by node.
        let mut fluxes = Vec::new();
        let coefficient = &self.coefficients[region];
        let is_void = coefficient.is_constant()
            && matches!(coefficient.at([0.0; 3]), Tensor::Isotropic(value) if value.is_zero());
        if !self.has_constant_flux(cell) && !is_void {
            let sample = sample.move_to(cell, None, &self.flux_rule);
            for node in 0..width {
                let tensor = self.coefficients[region].at(sample.point(node));
                fluxes.extend(
                    sample
                        .gradients(node)
                        .map(|slope| tensor.apply(slope.map(T::real))),
                );
            }
        }
        let sample = sample.move_to(cell, None, &self.cell_rule);
        let size = self.size(sample);
        rows.clear();
        rows.entries.resize(sample.count() * width, T::zero());
        for (q, row) in rows.entries.chunks_exact_mut(width).enumerate() {
            let (scale, frame) = (
                size * (CELL_WEIGHT * sample.weight(q)).sqrt(),
                sample.frame(q),
            );
            for (fluxes, &basis) in fluxes
                .chunks_exact(width)
                .zip(self.interpolant.gradients(q))
            {
                let slope = frame.gradient(basis).map(|part| part * scale / SHRINK);
                (row.iter_mut().zip(fluxes)).for_each(|(entry, &flux)| *entry += dot(flux, slope));
            }
            if let Some(factors) = self.revolution(sample, q) {
                (row.iter_mut().zip(sample.gradients(q)))
                    .for_each(|(entry, slope)| *entry += dot(factors, slope) * scale);
            }
            if let Some(reaction) = self.reaction(region) {
                let factor = reaction.at(sample.point(q)) * scale;
                let terms = sample.values(q).iter().map(|&basis| -factor * basis);
                if self.parts_reactions {
                    rows.reactions.extend(terms);
                } else {
                    (row.iter_mut().zip(terms)).for_each(|(entry, term)| *entry += term);
                }
            }
            rows.offsets
                .push(self.sources[region].at(sample.point(q)) * scale);
        }
    }

    /// `ε∂ₙu + αu − g` on a sampled facet, with `robin(q)` for `α` and `g`.
    fn fill_facet(
        &self,
        sample: &Sample<'_>,
        size: f64,
        robin: impl Fn(usize) -> (T, T),
        rows: &mut ResidualRows<T>,
    ) {
        let (coefficient, mesh) = (&self.coefficients[sample.region()], self.space.mesh());
        let is_between = (sample.facet().and_then(|facet| mesh.neighbour(facet)))
            .is_some_and(|other| mesh.region(other.cell as usize) != sample.region());
        rows.clear();
        for q in 0..sample.count() {
            let (scale, (alpha, value)) =
                ((FACET_WEIGHT * size * sample.weight(q)).sqrt(), robin(q));
            let point = if coefficient.is_constant() {
                [0.0; 3]
            } else {
                sample.point(q)
            };
            let conormal = coefficient.at(point).apply(sample.normal(q).map(T::real));
            let basis = sample.gradients(q).zip(sample.values(q));
            rows.entries.extend(
                basis.map(|(slope, &basis)| (dot(conormal, slope) + alpha * basis) * scale),
            );
            rows.offsets.push(-value * scale);
            if is_between {
                rows.normals
                    .push([sample.point(q), sample.normal(q).map(|part| part * scale)]);
            }
        }
    }
}
