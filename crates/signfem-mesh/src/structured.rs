//! Regular meshes of boxes.

use crate::{MAX_CELLS, Mesh, MeshError, Point};

/// The names of a box's sides, two for each axis.
const SIDES: [&str; 6] = ["xmin", "xmax", "ymin", "ymax", "zmin", "zmax"];

impl Mesh {
    /// A grid of `divisions` rectangles, each cut in two along its rising diagonal, with the facet
    /// groups `xmin`, `xmax`, `ymin` and `ymax`.
    ///
    /// # Errors
    /// If the rectangle is flat, or there would be no cells or too many.
    pub fn rectangle(
        from: [f64; 2],
        to: [f64; 2],
        divisions: [usize; 2],
    ) -> Result<Mesh, MeshError> {
        grid(&from, &to, &divisions, &[&[0, 1], &[1, 0]])
    }

    /// A grid of `divisions` boxes, each cut in six around its rising diagonal, with the facet
    /// groups `xmin` to `zmax`.
    ///
    /// # Errors
    /// If the box is flat, or there would be no cells or too many.
    pub fn cuboid(from: Point, to: Point, divisions: [usize; 3]) -> Result<Mesh, MeshError> {
        let paths: [&[usize]; 6] = [
            &[0, 1, 2],
            &[0, 2, 1],
            &[1, 0, 2],
            &[1, 2, 0],
            &[2, 0, 1],
            &[2, 1, 0],
        ];
        grid(&from, &to, &divisions, &paths)
    }

    /// Puts each cell in the region `names[region(centroid)]`.
    ///
    /// # Errors
    /// If a region has no name.
    pub fn with_regions_by(
        self,
        names: &[&str],
        region: impl Fn(Point) -> usize,
    ) -> Result<Mesh, MeshError> {
        let regions = (0..self.cell_count()).map(|cell| region(self.centroid(cell)));
        let regions = regions
            .map(|region| u32::try_from(region).unwrap_or(u32::MAX))
            .collect();
        self.with_regions(names.iter().map(|&name| name.to_owned()).collect(), regions)
    }

    /// The point of a cell whose barycentric coordinates are all equal.
    pub fn centroid(&self, cell: usize) -> Point {
        let mut lambda = [0.0; 4];
        lambda[..=self.dimension].fill(1.0 / (self.dimension + 1) as f64);
        self.cell_map(cell).point(lambda)
    }
}

/// Each cell follows one of the `paths` along the axes, from a box's lowest corner to its highest.
fn grid(
    from: &[f64],
    to: &[f64],
    divisions: &[usize],
    paths: &[&[usize]],
) -> Result<Mesh, MeshError> {
    let dimension = divisions.len();
    match divisions
        .iter()
        .fold(paths.len(), |cells, &count| cells.saturating_mul(count))
    {
        0 => return Err(MeshError::Empty),
        cells if cells > MAX_CELLS => return Err(MeshError::TooManyCells { cells }),
        _ => {}
    }
    let strides: Vec<usize> = (0..=dimension)
        .map(|axis| divisions[..axis].iter().map(|n| n + 1).product())
        .collect();
    let step = |vertex: usize, axis: usize| vertex % strides[axis + 1] / strides[axis];
    let (mut vertices, mut cells) = (Vec::new(), Vec::new());
    for vertex in 0..strides[dimension] {
        let mut point = [0.0; 3];
        for axis in 0..dimension {
            let t = step(vertex, axis) as f64 / divisions[axis] as f64;
            point[axis] = (1.0 - t) * from[axis] + t * to[axis];
        }
        vertices.push(point);
        if (0..dimension).all(|axis| step(vertex, axis) < divisions[axis]) {
            for path in paths {
                let corner = |steps: usize| {
                    vertex
                        + path[..steps]
                            .iter()
                            .map(|&axis| strides[axis])
                            .sum::<usize>()
                };
                cells.extend((0..=dimension).map(|steps| corner(steps) as u32));
            }
        }
    }
    let mut mesh = Mesh::new(dimension, vertices, cells)?;
    let boundary = mesh.boundary_facets();
    for (side, name) in SIDES[..2 * dimension].iter().enumerate() {
        let axis = side / 2;
        let end = if (side % 2 == 1) == (from[axis] < to[axis]) {
            divisions[axis]
        } else {
            0
        };
        let is_on_side = |facet| {
            mesh.facet_vertices(facet)
                .all(|vertex| step(vertex as usize, axis) == end)
        };
        let facets = boundary
            .iter()
            .copied()
            .filter(|&facet| is_on_side(facet))
            .collect();
        mesh.extend_group((*name).to_owned(), facets);
    }
    Ok(mesh)
}
