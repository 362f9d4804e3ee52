//! A grid, and the fields on it.

use std::io::{self, Write};

use rayon::prelude::*;
use signfem_space::Space;
use vtkio::IOBuffer;
use vtkio::model::CellType;

use crate::Value;
use crate::document::{Array, Document};
use crate::node_order::multi_indices;
use crate::points::Points;

/// Why a field does not fit a grid.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum VtkError {
    /// There is not one value for each node.
    #[error("the field \"{name}\" has {values} values for {nodes} nodes")]
    Length {
        /// The field.
        name: String,
        /// How many values it has.
        values: usize,
        /// How many nodes the space has.
        nodes: usize,
    },
}

/// The cells of a space with named fields, ready to be written.
///
/// It starts with one cell field, `region`. A field replaces an earlier one of the same name and
/// kind. The first scalar field on the points is the one that ParaView shows on opening.
#[must_use = "a grid does nothing until it is written"]
pub struct Grid<'a> {
    space: &'a Space<'a>,
    points: Points,
    point_fields: Vec<Array>,
    cell_fields: Vec<Array>,
}

impl<'a> Grid<'a> {
    /// A grid for continuous fields, whose points are the space's nodes.
    pub fn new(space: &'a Space<'a>) -> Self {
        Self::layered(space, |_| 0)
    }

    /// A grid for fields that may jump between layers of cells. `layer` gives each cell's.
    ///
    /// A node where layers meet becomes one point for each.
    pub fn layered(space: &'a Space<'a>, layer: impl Fn(usize) -> usize) -> Self {
        let grid = Self {
            space,
            points: Points::new(space, layer),
            point_fields: Vec::new(),
            cell_fields: Vec::new(),
        };
        grid.cell_field("region", |cell| space.mesh().region(cell) as i32)
    }

    /// Adds a field with one value for each node.
    pub fn field<V: Value>(self, name: &str, values: &[V]) -> Result<Self, VtkError> {
        if values.len() != self.space.node_count() {
            return Err(VtkError::Length {
                name: name.to_owned(),
                values: values.len(),
                nodes: self.space.node_count(),
            });
        }
        Ok(self.point_field(name, |_, node| values[node]))
    }

    /// Adds the field `value(layer, node)`. It is asked only for nodes of that layer's cells.
    pub fn point_field<V: Value>(
        mut self,
        name: &str,
        value: impl Fn(usize, usize) -> V + Sync,
    ) -> Self {
        let array = Array::new(name, self.at_points(value));
        array.add_to(&mut self.point_fields);
        self
    }

    /// Adds a field that each cell sees differently, such as a gradient, as its mean at each point.
    ///
    /// `values(cell, out)` fills in the value at each of the cell's nodes, in the order of
    /// [`Space::cell_nodes`]. Means are taken within a layer.
    pub fn averaged_field<V: Value>(
        mut self,
        name: &str,
        values: impl Fn(usize, &mut [V]) + Sync,
    ) -> Self {
        const BATCH: usize = 1 << 14;
        let width = self.space.element().nodes().len();
        let mut means = vec![V::default(); self.points.sources.len()];
        let mut counts = vec![0; means.len()];
        let mut seen = Vec::new();
        // Evaluated in parallel and summed in order, so that the thread count does not change a digit.
        for (batch, points) in self.points.of_cells.chunks(BATCH * width).enumerate() {
            seen.resize(points.len(), V::default());
            let cells = seen.par_chunks_mut(width).with_min_len(256).enumerate();
            cells.for_each(|(cell, out)| values(batch * BATCH + cell, out));
            for (&point, &value) in points.iter().zip(&seen) {
                let point = point as usize;
                counts[point] += 1;
                means[point] = means[point].mean_with(value, counts[point]);
            }
        }
        Array::new(name, means).add_to(&mut self.point_fields);
        self
    }

    /// Adds a field with one value for each cell.
    pub fn cell_field<V: Value>(mut self, name: &str, value: impl Fn(usize) -> V + Sync) -> Self {
        let cells = (0..self.space.mesh().cell_count()).into_par_iter();
        let values = cells.with_min_len(4096).map(&value).collect();
        Array::new(name, values).add_to(&mut self.cell_fields);
        self
    }

    /// Writes the grid as a `.vtu` file.
    pub fn write(self, mut writer: impl Write) -> io::Result<()> {
        let places = self.space.node_points();
        let document = Document {
            is_compressed: false,
            point_count: self.points.sources.len(),
            cell_count: self.space.mesh().cell_count(),
            points: Array::new("Points", self.at_points(|_, node| places[node])),
            cells: cell_arrays(self.space, self.points.of_cells)?,
            point_fields: self.point_fields,
            cell_fields: self.cell_fields,
        };
        document.write(&mut writer)
    }

    fn at_points<V: Value>(&self, value: impl Fn(usize, usize) -> V + Sync) -> Vec<V> {
        let sources = self.points.sources.par_iter().with_min_len(4096);
        sources
            .map(|&(layer, node)| value(layer as usize, node as usize))
            .collect()
    }
}

/// The connectivity, offsets and types. meshio takes only signed integers for the first two.
fn cell_arrays(space: &Space, mut points: Vec<u32>) -> io::Result<Vec<Array>> {
    let entries = i32::try_from(points.len())
        .map_err(|_| io::Error::other("the cells have more than 2³¹ nodes in all"))?;
    let (dimension, nodes) = (space.mesh().dimension(), space.element().nodes());
    let local = |index: &[u8; 4]| nodes.iter().position(|node| node == index);
    let order: Vec<usize> = multi_indices(dimension, space.degree())
        .iter()
        .filter_map(local)
        .collect();
    if !order.is_sorted() {
        points
            .par_chunks_mut(order.len())
            .for_each_init(Vec::new, |copy, cell| {
                cell.clone_into(copy);
                cell.iter_mut()
                    .zip(&order)
                    .for_each(|(point, &local)| *point = copy[local]);
            });
    }
    let cell_type = match (dimension, space.degree()) {
        (2, 1) => CellType::Triangle,
        (_, 1) => CellType::Tetra,
        (2, _) => CellType::LagrangeTriangle,
        (_, _) => CellType::LagrangeTetrahedron,
    };
    let offsets = (order.len() as i32..=entries).step_by(order.len());
    let types = IOBuffer::U8(vec![cell_type as u8; space.mesh().cell_count()]);
    Ok(vec![
        Array::new(
            "connectivity",
            points.into_iter().map(u32::cast_signed).collect(),
        ),
        Array::new("offsets", offsets.collect()),
        Array::from_buffer("types", 1, types),
    ])
}
