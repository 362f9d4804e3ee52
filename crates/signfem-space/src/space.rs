//! The continuous functions that are polynomials on each cell.

use std::sync::OnceLock;

use signfem_mesh::{Barycentric, CellMap, Facet, FacetPair, Mesh, Point};

use crate::element::{Element, MAX_DEGREE, Table};
use crate::frame::Frame;
use crate::nodes::number_nodes;
use crate::scalar::Scalar;

/// Why a space could not be built.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpaceError {
    /// The degree is zero or above [`MAX_DEGREE`].
    #[error("the degree must be between 1 and {MAX_DEGREE}, not {0}")]
    Degree(usize),
    /// Hierarchic elements were asked for on tetrahedra.
    #[error("hierarchic elements need a mesh of triangles")]
    NotTriangles,
    /// The nodes cannot be numbered in 32 bits.
    #[error(
        "{cells} cells of degree {degree} have too many nodes: use a coarser mesh or a lower degree"
    )]
    TooLarge {
        /// The mesh's cells.
        cells: usize,
        /// The degree asked for.
        degree: usize,
    },
}

/// Continuous Lagrange elements on a mesh. At degree one, the nodes are the mesh's vertices in their order.
#[derive(Debug, Clone)]
pub struct Space<'m> {
    mesh: &'m Mesh,
    degree: usize,
    azimuthal_order: usize,
    element: Element,
    /// Empty at degree one.
    cell_nodes: Vec<u32>,
    node_count: usize,
    node_points: OnceLock<Vec<Point>>,
    local_points: Vec<Barycentric>,
    at_nodes: Table,
    /// The facets on the faces of a periodic mesh, rising.
    pub(crate) seams: Vec<(Facet, FacetPair)>,
}

impl<'m> Space<'m> {
    /// The space of the given `degree` on `mesh`.
    pub fn lagrange(mesh: &'m Mesh, degree: usize) -> Result<Self, SpaceError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(SpaceError::Degree(degree));
        }
        let element = Element::new(mesh.dimension(), degree);
        if mesh.cell_count().saturating_mul(element.nodes().len()) >= u32::MAX as usize {
            return Err(SpaceError::TooLarge {
                cells: mesh.cell_count(),
                degree,
            });
        }
        let (cell_nodes, node_count) = if degree == 1 {
            (Vec::new(), mesh.vertex_count())
        } else {
            number_nodes(mesh, &element)
        };
        let local_points = element.node_points();
        let at_nodes = element.tabulate(&local_points);
        let pairs = mesh.periodic_facets().into_iter();
        let mut seams: Vec<_> = pairs
            .flat_map(|pair| [(pair.low, pair), (pair.high, pair)])
            .collect();
        seams.sort_unstable_by_key(|seam| seam.0);
        Ok(Self {
            seams,
            mesh,
            degree,
            azimuthal_order: 0,
            element,
            cell_nodes,
            node_count,
            node_points: OnceLock::new(),
            local_points,
            at_nodes,
        })
    }

    /// On a [revolved](Mesh::revolved) mesh, the functions u(r, z) √2 cos mφ of the `order` m > 0, in
    /// place of those that do not depend on φ. Any other mesh has no such functions, and ignores it.
    ///
    /// Values are those of u, and gradients are (∂ᵣu, ∂_z u, m u/r): their squares are the means over φ.
    #[must_use]
    pub fn with_azimuthal_order(self, order: usize) -> Self {
        Self {
            azimuthal_order: if self.mesh.is_revolved() { order } else { 0 },
            ..self
        }
    }

    /// See [`Self::with_azimuthal_order`].
    #[inline]
    pub fn azimuthal_order(&self) -> usize {
        self.azimuthal_order
    }

    /// The frame at a point of the cell with this `map`.
    #[inline]
    pub fn frame(&self, map: &CellMap, point: Barycentric) -> Frame {
        let frame = Frame::new(map, point);
        if self.azimuthal_order == 0 {
            frame
        } else {
            frame.revolved(map.point(point)[0], self.azimuthal_order)
        }
    }

    /// The mesh.
    #[inline]
    pub fn mesh(&self) -> &'m Mesh {
        self.mesh
    }

    /// The polynomials' degree.
    #[inline]
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// The element of every cell.
    #[inline]
    pub fn element(&self) -> &Element {
        &self.element
    }

    /// The number of nodes, which is the length of a function's values.
    #[inline]
    pub fn node_count(&self) -> usize {
        self.node_count
    }

    /// The nodes of `cell`, in the order of [`Element::nodes`].
    #[inline]
    pub fn cell_nodes(&self, cell: usize) -> &[u32] {
        let count = self.local_points.len();
        if self.degree == 1 {
            self.mesh.cell(cell)
        } else {
            &self.cell_nodes[cell * count..][..count]
        }
    }

    /// The nodes on `facet`, which carry a function's trace there.
    pub fn facet_nodes(&self, facet: Facet) -> impl Iterator<Item = u32> {
        let nodes = self
            .element
            .nodes()
            .iter()
            .zip(self.cell_nodes(facet.cell as usize));
        nodes
            .filter(move |(index, _)| index[usize::from(facet.local)] == 0)
            .map(|(_, &node)| node)
    }

    /// The place of each node.
    pub fn node_points(&self) -> &[Point] {
        if self.degree == 1 {
            return self.mesh.vertices();
        }
        self.node_points.get_or_init(|| {
            let mut points = vec![[f64::NAN; 3]; self.node_count];
            for cell in 0..self.mesh.cell_count() {
                let map = self.mesh.cell_map(cell);
                for (&node, &local) in self.cell_nodes(cell).iter().zip(&self.local_points) {
                    if points[node as usize][0].is_nan() {
                        points[node as usize] = map.point(local);
                    }
                }
            }
            points
        })
    }

    /// The values of `function` at the nodes.
    pub fn interpolate<T: Scalar>(&self, function: impl Fn(Point) -> T) -> Vec<T> {
        self.node_points()
            .iter()
            .map(|&point| function(point))
            .collect()
    }

    /// The value and gradient of the function with these node `values`, at `point` of `cell`.
    pub fn evaluate<T: Scalar>(
        &self,
        values: &[T],
        cell: usize,
        point: Barycentric,
    ) -> (T, [T; 3]) {
        self.evaluate_with(
            |node| values[node as usize],
            (cell, &self.mesh.cell_map(cell)),
            point,
        )
    }

    /// The same, where `of_node` gives each node's value and the cell's map is at hand.
    pub fn evaluate_with<T: Scalar>(
        &self,
        of_node: impl Fn(u32) -> T,
        (cell, map): (usize, &CellMap),
        point: Barycentric,
    ) -> (T, [T; 3]) {
        let (mut value, mut gradient) = (T::zero(), [T::zero(); 3]);
        let nodes = self.cell_nodes(cell);
        for (index, (basis, slopes)) in self.element.basis(point).by_ref().enumerate() {
            let at_node = of_node(nodes[index]);
            value += at_node * basis;
            gradient
                .iter_mut()
                .zip(slopes)
                .for_each(|(sum, slope)| *sum += at_node * slope);
        }
        (
            value,
            self.frame(map, point).whole_gradient(value, gradient),
        )
    }

    /// The value and gradient at a point in space; `None` outside the mesh.
    pub fn evaluate_at<T: Scalar>(&self, values: &[T], point: Point) -> Option<(T, [T; 3])> {
        self.mesh
            .locate(point)
            .map(|(cell, point)| self.evaluate(values, cell, point))
    }

    /// Writes the gradient at each node of `cell`, as that cell sees it.
    pub fn nodal_gradients<T: Scalar>(&self, values: &[T], cell: usize, gradients: &mut [[T; 3]]) {
        let (map, nodes) = (self.mesh.cell_map(cell), self.cell_nodes(cell));
        let affine = (map.is_affine() && self.azimuthal_order == 0)
            .then(|| Frame::new(&map, self.local_points[0]));
        for (index, (gradient, &point)) in gradients.iter_mut().zip(&self.local_points).enumerate()
        {
            let frame = affine.unwrap_or_else(|| self.frame(&map, point));
            *gradient = frame.whole_gradient(
                values[nodes[index] as usize],
                self.at_nodes.gradient_of(index, values, nodes),
            );
        }
    }
}
