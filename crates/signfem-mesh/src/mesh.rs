//! The mesh, and the checks that keep it valid.

use rayon::prelude::*;

use crate::curves::Curves;
use crate::periodic::Images;
use crate::topology::neighbour_table;
use crate::vector::{determinant, difference, dot};
use crate::{FacetGroup, MAX_CELLS, MeshError, Point};

/// A conforming mesh of triangles or tetrahedra, divided into named regions.
///
/// It is always valid: its cells are positively oriented and none is flat, each facet has one cell
/// or two on opposite sides, and each vertex belongs to a cell.
#[derive(Debug, Clone, PartialEq)]
pub struct Mesh {
    pub(crate) dimension: usize,
    pub(crate) vertices: Vec<Point>,
    pub(crate) cells: Vec<u32>,
    /// For each facet of each cell, the packed facet across it.
    pub(crate) neighbours: Vec<u32>,
    pub(crate) region_names: Vec<String>,
    pub(crate) cell_regions: Vec<u32>,
    pub(crate) facet_groups: Vec<FacetGroup>,
    pub(crate) curves: Curves,
    /// The outline's cusps if the mesh was made from shapes; `None` if its origin is unknown.
    pub(crate) cusps: Option<Vec<Point>>,
    /// What bisection remembers about each cell; empty before the first.
    pub(crate) bisection_marks: Vec<u16>,
    pub(crate) is_revolved: bool,
    pub(crate) images: Images,
}

impl Mesh {
    /// A mesh with one region, `domain`. `cells` lists `dimension + 1` vertices for each cell.
    ///
    /// Vertices and cells keep their order. A negatively oriented cell has its last two vertices
    /// exchanged.
    ///
    /// # Errors
    /// If a vertex is unused, missing or not finite, or cells are flat, repeated or folded over.
    pub fn new(
        dimension: usize,
        vertices: Vec<Point>,
        mut cells: Vec<u32>,
    ) -> Result<Mesh, MeshError> {
        check_counts(dimension, cells.len())?;
        check_vertices(dimension, &vertices, &cells)?;
        let flat = cells
            .par_chunks_exact_mut(dimension + 1)
            .with_min_len(4096)
            .position_first(|cell| !orient(&vertices, cell));
        if let Some(cell) = flat {
            return Err(MeshError::FlatCell { cell });
        }
        Ok(Mesh {
            dimension,
            neighbours: neighbour_table(dimension, vertices.len(), &cells)?,
            region_names: vec!["domain".to_owned()],
            cell_regions: vec![0; cells.len() / (dimension + 1)],
            vertices,
            cells,
            facet_groups: Vec::new(),
            curves: Curves::default(),
            cusps: None,
            bisection_marks: Vec::new(),
            is_revolved: false,
            images: Images::default(),
        })
    }

    /// Puts cell `c` in the region `names[cell_regions[c]]`. A region may have no cells.
    ///
    /// # Errors
    /// If there is not one region for each cell, or a region has no name.
    pub fn with_regions(
        mut self,
        names: Vec<String>,
        cell_regions: Vec<u32>,
    ) -> Result<Mesh, MeshError> {
        if cell_regions.len() != self.cell_count() {
            return Err(MeshError::RegionCount {
                regions: cell_regions.len(),
                cells: self.cell_count(),
            });
        }
        if let Some(cell) = cell_regions
            .iter()
            .position(|&region| region as usize >= names.len())
        {
            return Err(MeshError::MissingRegion {
                cell,
                region: cell_regions[cell] as usize,
            });
        }
        self.region_names = names;
        self.cell_regions = cell_regions;
        Ok(self)
    }

    /// 2 or 3.
    #[inline]
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The number of vertices.
    #[inline]
    pub fn vertex_count(&self) -> usize {
        self.vertices.len()
    }

    /// The number of cells.
    #[inline]
    pub fn cell_count(&self) -> usize {
        self.cell_regions.len()
    }

    /// Where the vertices are.
    #[inline]
    pub fn vertices(&self) -> &[Point] {
        &self.vertices
    }

    /// The `dimension + 1` vertices of a cell.
    #[inline]
    pub fn cell(&self, cell: usize) -> &[u32] {
        let width = self.dimension + 1;
        &self.cells[cell * width..][..width]
    }

    /// A cell's region, as an index into [`Mesh::region_names`].
    #[inline]
    pub fn region(&self, cell: usize) -> usize {
        self.cell_regions[cell] as usize
    }

    /// The regions' names.
    pub fn region_names(&self) -> &[String] {
        &self.region_names
    }

    /// Whether the mesh was made from shapes, so that each kink in its outlines is a real corner.
    /// In any other mesh, a slight kink may stand for a smooth curve.
    pub fn has_exact_outline(&self) -> bool {
        self.cusps.is_some()
    }

    /// The points of the plane where the outlines of two shapes are tangent. No cell can have an
    /// angle of zero, so the mesh has a very sharp corner there instead.
    pub fn cusps(&self) -> &[Point] {
        self.cusps.as_deref().unwrap_or_default()
    }

    /// After vertices have moved, no cell may be flat or turned over.
    pub(crate) fn check_orientations(&self) -> Result<(), MeshError> {
        let is_spoiled = |&cell: &usize| {
            let mut oriented = self.cell(cell).to_vec();
            !orient(&self.vertices, &mut oriented) || oriented != self.cell(cell)
        };
        (0..self.cell_count())
            .find(is_spoiled)
            .map_or(Ok(()), |cell| Err(MeshError::FlatCell { cell }))
    }
}

fn check_counts(dimension: usize, entries: usize) -> Result<(), MeshError> {
    if !(2..=3).contains(&dimension) {
        return Err(MeshError::Dimension(dimension));
    }
    match entries / (dimension + 1) {
        _ if !entries.is_multiple_of(dimension + 1) => Err(MeshError::IncompleteCell),
        0 => Err(MeshError::Empty),
        cells if cells > MAX_CELLS => Err(MeshError::TooManyCells { cells }),
        _ => Ok(()),
    }
}

fn check_vertices(dimension: usize, vertices: &[Point], cells: &[u32]) -> Result<(), MeshError> {
    for (vertex, point) in vertices.iter().enumerate() {
        if !point.iter().all(|x| x.is_finite()) {
            return Err(MeshError::NotFinite { vertex });
        }
        if dimension == 2 && point[2] != 0.0 {
            return Err(MeshError::OutOfPlane { vertex });
        }
    }
    let mut used = vec![false; vertices.len()];
    for (entry, &vertex) in cells.iter().enumerate() {
        let vertex = vertex as usize;
        match used.get_mut(vertex) {
            Some(used) => *used = true,
            None => {
                return Err(MeshError::MissingVertex {
                    cell: entry / (dimension + 1),
                    vertex,
                });
            }
        }
    }
    match used.iter().position(|used| !used) {
        Some(vertex) => Err(MeshError::UnusedVertex { vertex }),
        None => Ok(()),
    }
}

/// Makes the cell's orientation positive; false if it is too flat to have one.
fn orient(vertices: &[Point], cell: &mut [u32]) -> bool {
    let dimension = cell.len() - 1;
    let origin = vertices[cell[0] as usize];
    let mut edges = [[0.0, 0.0, 1.0]; 3];
    let mut squared_length: f64 = 0.0;
    for (edge, &vertex) in edges.iter_mut().zip(&cell[1..]) {
        *edge = difference(vertices[vertex as usize], origin);
        squared_length = squared_length.max(dot(*edge, *edge));
    }
    let volume = determinant(edges);
    if volume < 0.0 {
        cell.swap(dimension - 1, dimension);
    }
    // The height must stand out from the rounding of the edges, and of the coordinates.
    let length = squared_length.sqrt();
    let magnitude = origin[0].abs().max(origin[1].abs()).max(origin[2].abs());
    let least_height = 1e-13 * length + 2.0 * f64::EPSILON * magnitude;
    let base = if dimension == 2 {
        length
    } else {
        squared_length
    };
    volume.is_finite() && volume.abs() > least_height * base
}
