//! The choice of a quadrature rule for each cell and facet.

use std::sync::OnceLock;

use signfem_mesh::{Barycentric, Facet};
use signfem_space::{Quadrature, Space, Table};

/// Points of the reference cell, with their weights and the basis there.
#[derive(Debug, Clone)]
pub(crate) struct Rule {
    pub(crate) points: Vec<Barycentric>,
    pub(crate) weights: Vec<f64>,
    pub(crate) table: Table,
}

impl Rule {
    pub(crate) fn new(space: &Space<'_>, points: Vec<Barycentric>, weights: Vec<f64>) -> Self {
        Self {
            table: space.element().tabulate(&points),
            points,
            weights,
        }
    }

    pub(crate) fn exact_to(space: &Space<'_>, degree: usize) -> Self {
        Self::of(
            space,
            &Quadrature::simplex(space.mesh().dimension(), degree),
        )
    }

    fn of(space: &Space<'_>, quadrature: &Quadrature) -> Self {
        Self::new(
            space,
            quadrature.points().to_vec(),
            quadrature.weights().to_vec(),
        )
    }
}

/// Degrees added where the integrand is no polynomial: on curved cells, and under varying coefficients.
const EXTRA_DEGREES: usize = 4;
/// A graded rule reaches at most so many powers of ten below its cell's size.
const DECADES: usize = 24;

/// The rules of a space's cells and facets. All but the plain one are made on first use.
#[derive(Debug)]
pub(crate) struct Rules<'s> {
    space: &'s Space<'s>,
    degree: usize,
    plain: Rule,
    raised: OnceLock<Rule>,
    raised_regions: Vec<bool>,
    /// Rising.
    singular_vertices: Vec<u32>,
    /// By depth and corner.
    graded: Vec<OnceLock<Rule>>,
    /// By the cell's corners that span the facet, in the order of their vertices.
    facets: Vec<OnceLock<Rule>>,
}

impl<'s> Rules<'s> {
    pub(crate) fn new(space: &'s Space<'s>, degree: usize) -> Self {
        // A solid of revolution brings the weight r, and u/r beside the gradient.
        let degree = degree + if space.mesh().is_revolved() { 3 } else { 0 };
        Self {
            space,
            degree,
            plain: Rule::exact_to(space, degree),
            raised: OnceLock::new(),
            raised_regions: Vec::new(),
            singular_vertices: Vec::new(),
            graded: vec![OnceLock::new(); 4 * (DECADES + 1)],
            facets: vec![OnceLock::new(); 64],
        }
    }

    pub(crate) fn raise_in(&mut self, regions: Vec<bool>) {
        self.raised_regions = regions;
    }

    pub(crate) fn grade_at(&mut self, mut vertices: Vec<u32>) {
        vertices.sort_unstable();
        vertices.dedup();
        self.singular_vertices = vertices;
    }

    pub(crate) fn plain(&self) -> &Rule {
        &self.plain
    }

    #[inline]
    pub(crate) fn space(&self) -> &'s Space<'s> {
        self.space
    }

    #[inline]
    pub(crate) fn cell_rule(&self, cell: usize) -> &Rule {
        let mesh = self.space.mesh();
        if !self.singular_vertices.is_empty()
            && let Some(corner) = mesh
                .cell(cell)
                .iter()
                .position(|vertex| self.singular_vertices.binary_search(vertex).is_ok())
        {
            return self.graded_rule(cell, corner);
        }
        if mesh.is_curved(cell) || self.raised_regions.get(mesh.region(cell)) == Some(&true) {
            let raised = || Rule::exact_to(self.space, self.degree + EXTRA_DEGREES);
            return self.raised.get_or_init(raised);
        }
        &self.plain
    }

    fn graded_rule(&self, cell: usize, corner: usize) -> &Rule {
        let mesh = self.space.mesh();
        let point = |corner: usize| mesh.vertices()[mesh.cell(cell)[corner] as usize];
        let (tip, other) = (point(corner), point(usize::from(corner == 0)));
        let size = (0..3)
            .map(|axis| (tip[axis] - other[axis]).abs())
            .fold(0.0, f64::max);
        // Nearer than this, a point would round to the singular vertex itself.
        let resolution = 1e-12
            * tip
                .iter()
                .map(|coordinate| coordinate.abs())
                .fold(0.0, f64::max);
        let decades = ((size / resolution).log10() as usize).min(DECADES);
        self.graded[decades * 4 + corner].get_or_init(|| {
            let depth = 0.1_f64.powi(decades as i32);
            Rule::of(
                self.space,
                &Quadrature::graded(mesh.dimension(), self.degree, corner, depth),
            )
        })
    }

    /// Both cells of a facet get the same points in the same order.
    #[inline]
    pub(crate) fn facet_rule(&self, facet: Facet) -> &Rule {
        let (mesh, local) = (self.space.mesh(), usize::from(facet.local));
        let (vertices, dimension) = (mesh.cell(facet.cell as usize), mesh.dimension());
        let mut corners = [0, 1, 2].map(|index| index + usize::from(index >= local));
        for (a, b) in [(0, 1), (1, 2), (0, 1)] {
            let rank = |index: usize| self.space.vertex_rank(facet, vertices[corners[index]]);
            if b < dimension && rank(a) > rank(b) {
                corners.swap(a, b);
            }
        }
        self.facets[corners[0] + 4 * corners[1] + 16 * corners[2]].get_or_init(|| {
            let quadrature = Quadrature::simplex(dimension - 1, self.degree);
            let lift = |on_facet: &Barycentric| {
                let mut point = [0.0; 4];
                (0..dimension).for_each(|index| point[corners[index]] = on_facet[index]);
                point
            };
            Rule::new(
                self.space,
                quadrature.points().iter().map(lift).collect(),
                quadrature.weights().to_vec(),
            )
        })
    }
}
