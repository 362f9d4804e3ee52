//! A patch of a mesh as one element, on the nodes of its outline.
//!
//! Its arms are taken as straight and its materials as they are at the corner. Loads inside it reach the
//! outline through its modes. What that neglects shrinks with the patch, and is part of the estimate.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2};
use num_complex::Complex64;
use signfem_assembly::Tensor;
use signfem_mesh::vector::{add_scaled, angle, difference};
use signfem_mesh::{Barycentric, Facet, Mesh, Point};
use signfem_space::Scalar;

use super::edge::Edge;
use super::fan::{Fan, is_imaginary};
use super::hamiltonian::paired_eigenvectors;
use super::outline::Outline;
use crate::error::ControlError;
use crate::problem::{Patch, Problem, polar};

const MISFIT: ControlError = ControlError::Unsupported(
    "a corner's patch does not fit the mesh: make it on this mesh, or on one that this refines",
);
/// A material is read at this part of the way from the corner, where a formula may have no value.
const NUDGE: f64 = 1e-4;

/// A node, and the corner's node in its piece of the patch. The element sees the difference of their values.
pub(crate) type Anchored = [u32; 2];

#[derive(Debug)]
pub(crate) struct CornerElement {
    /// Rising, each with the corner's node.
    pub(crate) cells: Vec<(u32, u32)>,
    pub(crate) outline: Vec<Anchored>,
    /// The facets that run from the corner, between regions or on the boundary.
    pub(crate) arms: Vec<Facet>,
    /// For each edge of the fan.
    pub(crate) sectors: Vec<Sector>,
    /// The nodes that it gives their values, with their edge, `ξ` and `t`.
    pub(super) inner: Vec<(Anchored, (usize, f64, f64))>,
    pub(super) fan: Fan,
    /// From the outline's nodes to the fan's.
    pub(super) projection: Array2<Complex64>,
    /// The fan's nodes on whose rays the solution is given.
    held: Vec<usize>,
    /// On the outline's nodes.
    pub(crate) stiffness: Array2<Complex64>,
    /// The length of the corner's circle about the axis of a solid, and the azimuthal order.
    pub(super) revolution: Option<(f64, usize)>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Sector {
    /// The first on that edge, from inside.
    pub(crate) facet: Facet,
    pub(crate) region: usize,
    pub(crate) corner: Point,
    pub(crate) anchor: u32,
}

impl CornerElement {
    /// `is_given` tells the nodes with a Dirichlet condition; `original` is the node that stands for a node's periodic images.
    pub(crate) fn new<T: Scalar>(
        problem: &Problem<'_, T>,
        patch: &Patch,
        is_given: &(dyn Fn(u32) -> bool + Sync),
        original: &(dyn Fn(u32) -> u32 + Sync),
    ) -> Result<Self, ControlError> {
        let (space, mesh, degree) = (problem.space, problem.mesh(), problem.space.degree());
        let members = patch.cells(mesh);
        let mut anchors = BTreeMap::new();
        for &(cell, vertex) in &members {
            let local = mesh
                .cell(cell as usize)
                .iter()
                .position(|&other| other == vertex);
            anchors.extend(local.map(|local| (vertex, space.cell_nodes(cell as usize)[local])));
        }
        let is_member = |facet: Facet| {
            members
                .binary_search_by_key(&facet.cell, |member| member.0)
                .is_ok()
        };
        let (mut outline, mut indices) = (Vec::new(), BTreeMap::new());
        let (mut edges, mut sectors, mut arms) = (Vec::new(), Vec::<Sector>::new(), Vec::new());
        for &(cell, vertex) in &members {
            let (cell, corner, anchor) = (
                cell as usize,
                mesh.vertices()[vertex as usize],
                anchors[&vertex],
            );
            let region = mesh.region(cell);
            for facet in mesh.cell_facets(cell) {
                let beyond = space.across(facet);
                if beyond.is_none_or(is_member) {
                    arms.extend(
                        beyond
                            .is_none_or(|other| mesh.region(other.cell as usize) != region)
                            .then_some(facet),
                    );
                    continue;
                }
                let [opposite, from, to] =
                    [0, 1, 2].map(|step| (usize::from(facet.local) + step) % 3);
                let mut nodes = vec![0; degree + 1];
                for (index, &node) in space.element().nodes().iter().zip(space.cell_nodes(cell)) {
                    if index[opposite] == 0 {
                        nodes[usize::from(index[to])] =
                            *indices.entry(original(node)).or_insert_with(|| {
                                outline.push([node, anchor]);
                                outline.len() - 1
                            });
                    }
                }
                let ends = [from, to].map(|local| {
                    difference(mesh.vertices()[mesh.cell(cell)[local] as usize], corner)
                });
                let near = add_scaled(corner, 0.5 * NUDGE, add_scaled(ends[0], 1.0, ends[1]));
                edges.push(Edge {
                    ends,
                    nodes,
                    epsilon: problem.coefficients[region].at(near).map(Into::into),
                });
                sectors.push(Sector {
                    facet,
                    region,
                    corner,
                    anchor,
                });
            }
        }
        let girth = mesh.girth(patch.corner());
        if edges.is_empty() || girth == 0.0 || edges.iter().any(|edge| edge.jacobian() <= 0.0) {
            return Err(MISFIT);
        }
        let mut uses = vec![0; outline.len()];
        (edges
            .iter()
            .flat_map(|edge| [edge.nodes[0], edge.nodes[degree]]))
        .for_each(|end| uses[end] += 1);
        let alike = |a: usize, b: usize| {
            (sectors[a].region, sectors[a].anchor) == (sectors[b].region, sectors[b].anchor)
        };
        let Outline {
            edges,
            firsts,
            projection,
        } = Outline::new(edges, outline.len(), alike)?;
        let edge_ends = edges
            .iter()
            .flat_map(|edge| [edge.nodes[0], edge.nodes[edge.nodes.len() - 1]]);
        let is_held = |index: usize| uses[index] == 1 && outline[index].into_iter().all(is_given);
        let held: Vec<usize> = edge_ends
            .filter(|&end| {
                (0..outline.len()).any(|index| projection[[end, index]] == 1.0 && is_held(index))
            })
            .collect();
        let (fan, projection) = (
            Fan::new(edges, projection.nrows(), &held)?,
            projection.mapv(Complex64::from),
        );
        let mut element = Self {
            cells: members
                .iter()
                .map(|&(cell, vertex)| (cell, anchors[&vertex]))
                .collect(),
            stiffness: projection.t().dot(&fan.stiffness).dot(&projection) * girth,
            revolution: mesh
                .is_revolved()
                .then_some((girth, space.azimuthal_order())),
            inner: Vec::new(),
            outline,
            arms,
            sectors: firsts.into_iter().map(|first| sectors[first]).collect(),
            fan,
            projection,
            held,
        };
        let mut inner = BTreeMap::new();
        for &(cell, anchor) in &element.cells {
            for &node in space.cell_nodes(cell as usize) {
                if !is_given(node)
                    && !indices.contains_key(&original(node))
                    && !inner.contains_key(&[node, anchor])
                {
                    let point = space.node_points()[node as usize];
                    let place = (node == anchor)
                        .then_some((0, 0.0, 0.5))
                        .or_else(|| element.place(anchor, mesh.region(cell as usize), point));
                    inner.insert([node, anchor], place.ok_or(MISFIT)?);
                }
            }
        }
        element.inner = inner.into_iter().collect();
        if !T::IS_COMPLEX && element.absorbs() {
            return Err(ControlError::Absorbing);
        }
        Ok(element)
    }

    /// The same patch with each region's `ε` multiplied by its factor, to about ten digits.
    pub(crate) fn scaled(&self, factors: &[Complex64]) -> Result<Self, ControlError> {
        let scale = |(edge, sector): (&Edge, &Sector)| Edge {
            epsilon: edge.epsilon.map(|entry| entry * factors[sector.region]),
            ..edge.clone()
        };
        let edges = self
            .fan
            .edges
            .iter()
            .zip(&self.sectors)
            .map(scale)
            .collect();
        let fan = Fan::by(
            paired_eigenvectors,
            edges,
            self.projection.nrows(),
            &self.held,
        )?;
        Ok(Self {
            cells: self.cells.clone(),
            outline: self.outline.clone(),
            arms: self.arms.clone(),
            sectors: self.sectors.clone(),
            inner: self.inner.clone(),
            stiffness: self
                .projection
                .t()
                .dot(&fan.stiffness)
                .dot(&self.projection)
                * self.girth(),
            fan,
            projection: self.projection.clone(),
            held: self.held.clone(),
            revolution: self.revolution,
        })
    }

    /// The weight of its integrals at the corner.
    pub(super) fn girth(&self) -> f64 {
        self.revolution.map_or(1.0, |revolution| revolution.0)
    }

    /// A sector's `ε`, as the element has it.
    pub(crate) fn epsilon(&self, sector: usize) -> Tensor<Complex64> {
        self.fan.edges[sector].epsilon
    }

    /// The least `|λ|`.
    pub(crate) fn slowest(&self) -> f64 {
        let exponents = self.fan.exponents.iter().take(4);
        exponents
            .fold(1.0, |least: f64, exponent| least.min(exponent.norm_sqr()))
            .sqrt()
    }

    /// Whether a wave runs into the corner. One too short for the edges is the outline's own.
    pub(crate) fn absorbs(&self) -> bool {
        let degree = (self.fan.edges[0].nodes.len() - 1) as f64;
        let widest = (self.fan.edges.iter()).fold(0.0, |widest: f64, edge| {
            widest.max(angle(edge.ends[0], edge.ends[1]))
        });
        (self.fan.exponents.iter())
            .any(|&exponent| is_imaginary(exponent) && exponent.norm() * widest < degree)
    }

    /// The corner's node in the piece that has this cell; `None` if the cell lies outside.
    pub(crate) fn anchor(&self, cell: usize) -> Option<u32> {
        let index = (self.cells).binary_search_by_key(&(cell as u32), |member| member.0);
        Some(self.cells[index.ok()?].1)
    }

    /// The edge, `ξ` and `t` of a place in a cell.
    pub(crate) fn locate(
        &self,
        mesh: &Mesh,
        cell: usize,
        place: Barycentric,
    ) -> Option<(usize, f64, f64)> {
        self.place(
            self.anchor(cell)?,
            mesh.region(cell),
            mesh.cell_map(cell).point(place),
        )
    }

    /// The same of a point of a region.
    fn place(&self, anchor: u32, region: usize, point: Point) -> Option<(usize, f64, f64)> {
        let in_region = (0..self.sectors.len()).filter(|&edge| {
            (self.sectors[edge].anchor, self.sectors[edge].region) == (anchor, region)
        });
        let corner = self.sectors[in_region.clone().next()?].corner;
        let edges = in_region.map(|edge| (edge, self.fan.edges[edge].ends));
        // Beyond the outline, the high modes would grow without bound.
        polar(edges, difference(point, corner)).map(|(edge, scale, t)| (edge, scale.min(1.0), t))
    }

    pub(crate) fn inner_nodes(&self) -> impl Iterator<Item = u32> {
        self.inner.iter().map(|inner| inner.0[0])
    }

    /// An entry of its matrix, between two nodes of the outline.
    pub(crate) fn entry<T: Scalar>(&self, row: usize, column: usize) -> T {
        T::from_complex(self.stiffness[[row, column]])
    }

    /// `∫ ∇u·ε∇v` for two functions' node values.
    pub(crate) fn form<T: Scalar>(&self, u: &[T], v: &[T]) -> T {
        let [u, v] = [u, v].map(|values| self.trace(|node| values[node as usize]));
        T::from_complex(u.dot(&self.fan.stiffness.dot(&v)))
    }

    /// The values on the outline, against the corner's.
    pub(crate) fn differences<T: Scalar>(&self, value: impl Fn(u32) -> T) -> Array1<Complex64> {
        self.outline
            .iter()
            .map(|&[node, anchor]| (value(node) - value(anchor)).into())
            .collect()
    }

    /// What the fan sees of the function with these node values.
    pub(super) fn trace<T: Scalar>(&self, value: impl Fn(u32) -> T) -> Array1<Complex64> {
        self.projection.dot(&self.differences(value))
    }

    /// Moves a load on its inner nodes to the outline, and takes off what the `given` values put there.
    pub(crate) fn condense<T: Scalar>(&self, load: &mut [T], given: &[T]) {
        let (mut modal, mut total) = (
            Array1::<Complex64>::zeros(self.fan.exponents.len()),
            Complex64::ZERO,
        );
        for &([node, _], (edge, scale, t)) in &self.inner {
            let inside: Complex64 = std::mem::take(&mut load[node as usize]).into();
            if inside != Complex64::ZERO {
                total += inside;
                (modal.iter_mut().zip(self.fan.mode_values(edge, scale, t)))
                    .for_each(|(sum, value)| *sum += value * inside);
            }
        }
        let mut moved = modal.dot(&self.fan.analysis);
        self.fan
            .pivot
            .iter()
            .for_each(|&pivot| moved[pivot] += total);
        let loads = moved.dot(&self.projection)
            - self
                .stiffness
                .dot(&self.differences(|node| given[node as usize]));
        (self.outline.iter().zip(loads))
            .for_each(|(&[node, _], moved)| load[node as usize] += T::from_complex(moved));
    }

    /// Gives its inner nodes their values, from those on the outline.
    pub(crate) fn fill<T: Scalar>(&self, values: &mut [T]) {
        let trace = self.trace(|node| values[node as usize]);
        let (amplitudes, level) = (
            self.fan.analysis.dot(&trace),
            self.fan.pivot.map_or(Complex64::ZERO, |pivot| trace[pivot]),
        );
        let value = |&([_, anchor], (edge, scale, t)): &(Anchored, (usize, f64, f64))| {
            let terms = self.fan.mode_values(edge, scale, t).zip(&amplitudes);
            values[anchor as usize]
                + T::from_complex(
                    level
                        + terms
                            .map(|(mode, amplitude)| mode * amplitude)
                            .sum::<Complex64>(),
                )
        };
        let found: Vec<T> = self.inner.iter().map(value).collect();
        (self.inner_nodes().zip(found)).for_each(|(node, value)| values[node as usize] = value);
    }
}

/// Whether each cell lies in one of the `elements`; empty if there are none.
pub(crate) fn patched_cells<'e>(
    mesh: &Mesh,
    elements: impl Iterator<Item = &'e CornerElement>,
) -> Vec<bool> {
    let mut is_patched = Vec::new();
    for &(cell, _) in elements.flat_map(|element| &element.cells) {
        is_patched.resize(mesh.cell_count(), false);
        is_patched[cell as usize] = true;
    }
    is_patched
}
