//! What a form sees of one cell or facet.

use signfem_mesh::{Barycentric, CellMap, Facet, Point};
use signfem_space::{Frame, Scalar};

use crate::coefficient::Tensor;
use crate::rules::{Rule, Rules};

/// A cell, or one of its facets, at its quadrature points, which are numbered `0..count()`.
///
/// Basis functions come in the order of the cell's nodes. A local matrix has a row for each test
/// function and is stored by rows.
pub struct Sample<'a> {
    rules: &'a Rules<'a>,
    rule: &'a Rule,
    cell: usize,
    /// The facet's place in the cell, if it is a facet that is sampled.
    facet: Option<u8>,
    map: CellMap,
    /// The frame of a straight cell, which is the same at every point.
    straight: Frame,
    /// The frame at each point, where they differ.
    curved: Vec<Frame>,
    /// In a solid of revolution, the length of each point's circle.
    girths: Vec<f64>,
    /// The reference cell's measure, or the reference facet's.
    reference_measure: f64,
}

const CORNER: Barycentric = [1.0, 0.0, 0.0, 0.0];

impl<'a> Sample<'a> {
    pub(crate) fn new(rules: &'a Rules<'a>) -> Self {
        let rule = rules.plain();
        let map = rules.space().mesh().cell_map(0);
        let mut sample = Self {
            rules,
            rule,
            cell: 0,
            facet: None,
            straight: Frame::new(&map, CORNER),
            map,
            curved: Vec::new(),
            girths: Vec::new(),
            reference_measure: 0.0,
        };
        sample.move_to(0, None, rule);
        sample
    }

    /// Samples `cell`.
    #[inline]
    pub fn move_to_cell(&mut self, cell: usize) -> &Self {
        self.move_to(cell, None, self.rules.cell_rule(cell))
    }

    /// Samples `facet`, with the basis of its cell.
    #[inline]
    pub fn move_to_facet(&mut self, facet: Facet) -> &Self {
        self.move_to(
            facet.cell as usize,
            Some(facet.local),
            self.rules.facet_rule(facet),
        )
    }

    #[inline]
    pub(crate) fn move_to(&mut self, cell: usize, facet: Option<u8>, rule: &'a Rule) -> &Self {
        let (space, mesh) = (self.rules.space(), self.rules.space().mesh());
        if cell != self.cell {
            (self.cell, self.map) = (cell, mesh.cell_map(cell));
            self.straight = Frame::new(&self.map, CORNER);
        }
        self.curved.clear();
        if mesh.is_revolved() {
            self.girths.clear();
            self.girths.extend(
                rule.points
                    .iter()
                    .map(|&point| mesh.girth(self.map.point(point))),
            );
        }
        if !self.map.is_affine() || space.azimuthal_order() > 0 {
            self.curved.extend(
                rule.points
                    .iter()
                    .map(|&point| space.frame(&self.map, point)),
            );
        }
        self.reference_measure =
            [1.0, 1.0, 0.5, 1.0 / 6.0][mesh.dimension() - usize::from(facet.is_some())];
        (self.facet, self.rule) = (facet, rule);
        self
    }

    /// The cell's index in the mesh.
    #[inline]
    pub fn cell(&self) -> usize {
        self.cell
    }

    /// The facet, if it is one that is sampled.
    #[inline]
    pub fn facet(&self) -> Option<Facet> {
        self.facet.map(|local| Facet {
            cell: self.cell as u32,
            local,
        })
    }

    /// The cell's region.
    #[inline]
    pub fn region(&self) -> usize {
        self.rules.space().mesh().region(self.cell)
    }

    /// The cell's nodes.
    #[inline]
    pub fn nodes(&self) -> &'a [u32] {
        self.rules.space().cell_nodes(self.cell)
    }

    /// The number of quadrature points.
    #[inline]
    pub fn count(&self) -> usize {
        self.rule.points.len()
    }

    /// Where point `q` lies.
    #[inline]
    pub fn point(&self, q: usize) -> Point {
        self.map.point(self.rule.points[q])
    }

    /// The weight of point `q`. The weights sum to the measure of the cell or facet.
    #[inline]
    pub fn weight(&self, q: usize) -> f64 {
        self.flat_weight(q) * self.girths.get(q).unwrap_or(&1.0)
    }

    /// The same before the mesh is revolved.
    #[inline]
    fn flat_weight(&self, q: usize) -> f64 {
        let stretch = if self.facet.is_some() {
            length(self.conormal(q))
        } else {
            1.0
        };
        self.rule.weights[q] * self.reference_measure * self.frame(q).determinant() * stretch
    }

    /// The measure before the mesh is revolved.
    #[inline]
    pub(crate) fn measure(&self) -> f64 {
        if self.facet.is_none() && self.map.is_affine() {
            return self.reference_measure * self.straight.determinant();
        }
        (0..self.count()).map(|q| self.flat_weight(q)).sum()
    }

    /// The facet's outward unit normal at point `q`; zero on a cell.
    #[inline]
    pub fn normal(&self, q: usize) -> [f64; 3] {
        let conormal = self.conormal(q);
        let scale = if self.facet.is_some() {
            length(conormal).recip()
        } else {
            0.0
        };
        conormal.map(|component| component * scale)
    }

    /// Each basis function's value at point `q`.
    #[inline]
    pub fn values(&self, q: usize) -> &[f64] {
        self.rule.table.values(q)
    }

    /// Each basis function's gradient at point `q`.
    #[inline]
    pub fn gradients(&self, q: usize) -> impl Iterator<Item = [f64; 3]> + Clone {
        let frame = self.frame(q);
        (self.values(q).iter().zip(self.rule.table.gradients(q)))
            .map(move |(&value, &reference)| frame.whole_gradient(value, reference))
    }

    /// The value at point `q` of the function with these node `values`.
    #[inline]
    pub fn value_of<T: Scalar>(&self, q: usize, values: &[T]) -> T {
        self.rule.table.value_of(q, values, self.nodes())
    }

    /// The gradient at point `q` of the function with these node `values`.
    #[inline]
    pub fn gradient_of<T: Scalar>(&self, q: usize, values: &[T]) -> [T; 3] {
        let value = if self.turns() {
            self.value_of(q, values)
        } else {
            T::zero()
        };
        self.frame(q)
            .whole_gradient(value, self.rule.table.gradient_of(q, values, self.nodes()))
    }

    /// Adds `∫ ε∇φⱼ·∇φᵢ` to a local matrix.
    #[inline]
    pub fn add_diffusion<T: Scalar>(
        &self,
        coefficient: impl Fn(Point) -> Tensor<T>,
        local: &mut [T],
    ) {
        for q in 0..self.count() {
            let (tensor, weight, frame) =
                (coefficient(self.point(q)), self.weight(q), self.frame(q));
            let references = self.rule.table.gradients(q);
            for (row, gradient) in local
                .chunks_exact_mut(references.len())
                .zip(self.gradients(q))
            {
                // Pulled back, the flux meets the reference gradients as they are.
                let flux = frame
                    .pull_back(tensor.apply(gradient.map(|component| T::real(component * weight))));
                row.iter_mut()
                    .zip(references)
                    .for_each(|(entry, &reference)| *entry += dot(flux, reference));
                if self.turns() {
                    (row.iter_mut().zip(self.gradients(q)))
                        .for_each(|(entry, trial)| *entry += flux[2] * trial[2]);
                }
            }
        }
    }

    /// Adds `∫ c φⱼφᵢ` to a local matrix, with `c` given at each quadrature point.
    pub fn add_mass<T: Scalar>(&self, density: impl Fn(usize) -> T, local: &mut [T]) {
        for q in 0..self.count() {
            let (weight, values) = (density(q) * self.weight(q), self.values(q));
            for (row, &test) in local.chunks_exact_mut(values.len()).zip(values) {
                row.iter_mut()
                    .zip(values)
                    .for_each(|(entry, &trial)| *entry += weight * (test * trial));
            }
        }
    }

    /// Adds `∫ f φᵢ` to a local vector, with `f` given at each quadrature point.
    #[inline]
    pub fn add_load<T: Scalar>(&self, density: impl Fn(usize) -> T, local: &mut [T]) {
        for q in 0..self.count() {
            let weight = density(q) * self.weight(q);
            local
                .iter_mut()
                .zip(self.values(q))
                .for_each(|(entry, &test)| *entry += weight * test);
        }
    }

    /// Whether gradients have a component around the axis.
    #[inline]
    fn turns(&self) -> bool {
        self.rules.space().azimuthal_order() > 0
    }

    #[inline]
    pub(crate) fn frame(&self, q: usize) -> &Frame {
        self.curved.get(q).unwrap_or(&self.straight)
    }

    /// `−∇λ` for the barycentric coordinate that vanishes on the facet.
    #[inline]
    fn conormal(&self, q: usize) -> [f64; 3] {
        let solid = f64::from(self.rules.space().mesh().dimension() == 3);
        self.frame(q).gradient(match self.facet {
            None => [0.0; 3],
            Some(0) => [1.0, 1.0, solid],
            Some(1) => [-1.0, 0.0, 0.0],
            Some(2) => [0.0, -1.0, 0.0],
            Some(_) => [0.0, 0.0, -1.0],
        })
    }
}

#[inline]
pub(crate) fn dot<T: Scalar>(left: [T; 3], right: [f64; 3]) -> T {
    left[0] * right[0] + left[1] * right[1] + left[2] * right[2]
}

#[inline]
fn length(vector: [f64; 3]) -> f64 {
    dot(vector, vector).sqrt()
}
