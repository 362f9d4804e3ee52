//! A plane mesh swept about its axis, as tetrahedra in space.

use std::f64::consts::TAU;
use std::io::{self, Write};

use rayon::prelude::*;
use signfem_space::Space;
use vtkio::IOBuffer;
use vtkio::model::CellType;

use crate::Value;
use crate::document::{Array, Document};
use crate::points::Points;

/// A point of the meridian, and 0 or 1 for the start or the end of a sector.
type Corner = (u32, u32);

/// A radius below this part of a triangle's largest is 0 but for rounding.
const ON_AXIS: f64 = 1e-10;

/// The solid that a 2D space sweeps out: its x becomes the radius, and its y the axis z.
///
/// The nodes of each cell are joined into small triangles, and each of those gives three tetrahedra in each
/// sector, or fewer on the axis.
/// Fields may jump between regions. It starts with the cell field `region`.
#[must_use = "a grid does nothing until it is written"]
pub struct RevolvedGrid<'a> {
    space: &'a Space<'a>,
    sectors: usize,
    /// Where its origin and its three unit vectors lie.
    frame: Option<([f64; 3], [[f64; 3]; 3])>,
    points: Points,
    /// For each cell, its tetrahedra in one sector.
    tetrahedra: Vec<Vec<[Corner; 4]>>,
    point_fields: Vec<Array>,
    cell_fields: Vec<Array>,
}

impl<'a> RevolvedGrid<'a> {
    /// With so many sectors in a full turn, and three at least.
    pub fn new(space: &'a Space<'a>, sectors: usize) -> Self {
        let nodes = space.element().nodes();
        let node = |[i, j]: [u8; 2]| nodes.iter().position(|node| node[1..3] == [i, j]);
        let pair = |&[_, i, j, _]: &[u8; 4]| {
            [
                [[i, j], [i + 1, j], [i, j + 1]],
                [[i + 1, j], [i + 1, j + 1], [i, j + 1]],
            ]
        };
        let triangles = nodes
            .iter()
            .flat_map(pair)
            .filter_map(|[a, b, c]| Some([node(a)?, node(b)?, node(c)?]));
        let triangles: Vec<[usize; 3]> = triangles.collect();
        let (points, places) = (
            Points::new(space, |cell| space.mesh().region(cell)),
            space.node_points(),
        );
        let place = |point: u32| places[points.sources[point as usize].1 as usize];
        let of_cell = |cell: &[u32]| {
            let triangles = triangles
                .iter()
                .map(|triangle| triangle.map(|local| cell[local]));
            triangles
                .flat_map(|triangle| swept(triangle, place))
                .collect()
        };
        let tetrahedra = points.of_cells.chunks(nodes.len()).map(of_cell).collect();
        let grid = Self {
            space,
            sectors: sectors.max(3),
            frame: None,
            points,
            tetrahedra,
            point_fields: Vec::new(),
            cell_fields: Vec::new(),
        };
        grid.cell_field("region", |cell| space.mesh().region(cell) as i32)
    }

    /// Moves it to an `origin`, with its x, y and z along three right-handed `units`. Fields are not turned.
    pub fn placed(mut self, origin: [f64; 3], units: [[f64; 3]; 3]) -> Self {
        self.frame = Some((origin, units));
        self
    }

    /// The number of its sectors. The first starts at φ = 0.
    pub fn sectors(&self) -> usize {
        self.sectors
    }

    /// For each point of the meridian, a cell that has it and its place among that cell's nodes.
    pub fn homes(&self) -> Vec<(usize, usize)> {
        let (mut homes, width) = (
            vec![(0, 0); self.points.sources.len()],
            self.space.element().nodes().len(),
        );
        (self.points.of_cells.iter().enumerate())
            .for_each(|(entry, &point)| homes[point as usize] = (entry / width, entry % width));
        homes
    }

    /// Adds the field `value(point, [cos φ, sin φ])`, where `point` counts the [homes](Self::homes).
    pub fn point_field<V: Value>(
        mut self,
        name: &str,
        value: impl Fn(usize, [f64; 2]) -> V + Sync,
    ) -> Self {
        Array::new(name, self.at_points(value)).add_to(&mut self.point_fields);
        self
    }

    /// Adds a field with one value for each cell of the meridian.
    pub fn cell_field<V: Value>(mut self, name: &str, value: impl Fn(usize) -> V) -> Self {
        let repeated =
            |cell| std::iter::repeat_n(value(cell), self.tetrahedra[cell].len() * self.sectors);
        Array::new(
            name,
            (0..self.space.mesh().cell_count())
                .flat_map(repeated)
                .collect(),
        )
        .add_to(&mut self.cell_fields);
        self
    }

    /// Writes the grid as a `.vtu` file.
    pub fn write(self, mut writer: impl Write) -> io::Result<()> {
        let (sectors, places) = (self.sectors, self.space.node_points());
        let count = self.tetrahedra.iter().map(Vec::len).sum::<usize>() * sectors;
        let entries = i32::try_from(4 * count)
            .map_err(|_| io::Error::other("the cells have more than 2³¹ nodes in all"))?;
        let mut connectivity = Vec::with_capacity(4 * count);
        for tetrahedron in self.tetrahedra.iter().flatten() {
            for sector in 0..sectors {
                connectivity.extend(tetrahedron.map(|(point, end)| {
                    (point as usize * sectors + (sector + end as usize) % sectors) as i32
                }));
            }
        }
        let place = |point: usize, [cos, sin]: [f64; 2]| {
            let [radius, height, _] = places[self.points.sources[point].1 as usize];
            let own = [radius * cos, radius * sin, height];
            self.frame.map_or(own, |(origin, units)| {
                [0, 1, 2]
                    .map(|axis| (0..3).fold(origin[axis], |sum, i| sum + own[i] * units[i][axis]))
            })
        };
        let document = Document {
            point_count: self.points.sources.len() * sectors,
            cell_count: count,
            points: Array::new("Points", self.at_points(place)),
            cells: vec![
                Array::new("connectivity", connectivity),
                Array::new("offsets", (4..=entries).step_by(4).collect()),
                Array::from_buffer("types", 1, IOBuffer::U8(vec![CellType::Tetra as u8; count])),
            ],
            point_fields: self.point_fields,
            cell_fields: self.cell_fields,
            is_compressed: true,
        };
        document.write(&mut writer)
    }

    fn at_points<V: Value>(&self, value: impl Fn(usize, [f64; 2]) -> V + Sync) -> Vec<V> {
        let direction = |sector: usize| {
            let (sin, cos) = (TAU * sector as f64 / self.sectors as f64).sin_cos();
            [cos, sin]
        };
        let directions: Vec<[f64; 2]> = (0..self.sectors).map(direction).collect();
        (0..self.points.sources.len() * self.sectors)
            .into_par_iter()
            .with_min_len(4096)
            .map(|index| value(index / self.sectors, directions[index % self.sectors]))
            .collect()
    }
}

/// The tetrahedra that a triangle sweeps out in a sector, with positive volumes.
///
/// Wedges would be fewer, but VTK's releases disagree on which way round their corners go.
fn swept(
    mut triangle: [u32; 3],
    place: impl Fn(u32) -> [f64; 3],
) -> impl Iterator<Item = [Corner; 4]> {
    // In this order, neighbours cut the face between them along the same diagonal.
    triangle.sort_unstable();
    let ([a, b, c], [p, q, r]) = (triangle, triangle.map(place));
    let area = (q[0] - p[0]) * (r[1] - p[1]) - (q[1] - p[1]) * (r[0] - p[0]);
    let least = ON_AXIS * p[0].abs().max(q[0].abs()).max(r[0].abs());
    // Each has the path of one corner for an edge, and a volume in proportion to that corner's radius.
    let tetrahedra = [
        (r[0], [(a, 0), (b, 0), (c, 0), (c, 1)]),
        (q[0], [(a, 0), (b, 0), (c, 1), (b, 1)]),
        (p[0], [(a, 0), (b, 1), (c, 1), (a, 1)]),
    ];
    let solid = tetrahedra
        .into_iter()
        .filter(move |(radius, _)| radius.abs() > least);
    solid.map(move |(radius, mut corners)| {
        // An anticlockwise triangle in (r, z) faces away from growing φ.
        if (area > 0.0) == (radius > 0.0) {
            corners.swap(0, 1);
        }
        corners
    })
}
