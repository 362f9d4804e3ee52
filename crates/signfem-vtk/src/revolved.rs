//! A plane mesh swept about its axis, as wedges in space.

use std::f64::consts::TAU;
use std::io::{self, Write};

use rayon::prelude::*;
use signfem_space::Space;
use vtkio::IOBuffer;
use vtkio::model::CellType;

use crate::Value;
use crate::document::{Array, Document};
use crate::points::Points;

/// The solid that a 2D space sweeps out: its x becomes the radius, and its y the axis z.
///
/// The nodes of each cell are joined into small triangles, and each of those gives a wedge in each sector.
/// Fields may jump between regions. It starts with the cell field `region`.
#[must_use = "a grid does nothing until it is written"]
pub struct RevolvedGrid<'a> {
    space: &'a Space<'a>,
    sectors: usize,
    points: Points,
    /// The triangles of a cell, by its nodes.
    triangles: Vec<[usize; 3]>,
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
        let grid = Self {
            space,
            sectors: sectors.max(3),
            points: Points::new(space, |cell| space.mesh().region(cell)),
            triangles: triangles.collect(),
            point_fields: Vec::new(),
            cell_fields: Vec::new(),
        };
        grid.cell_field("region", |cell| space.mesh().region(cell) as i32)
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
        let wedges = |cell| std::iter::repeat_n(value(cell), self.triangles.len() * self.sectors);
        Array::new(
            name,
            (0..self.space.mesh().cell_count())
                .flat_map(wedges)
                .collect(),
        )
        .add_to(&mut self.cell_fields);
        self
    }

    /// Writes the grid as a `.vtu` file.
    pub fn write(self, mut writer: impl Write) -> io::Result<()> {
        let (sectors, places) = (self.sectors, self.space.node_points());
        let count = self.space.mesh().cell_count() * self.triangles.len() * sectors;
        let entries = i32::try_from(6 * count)
            .map_err(|_| io::Error::other("the cells have more than 2³¹ nodes in all"))?;
        let mut wedges = Vec::with_capacity(6 * count);
        for cell in self
            .points
            .of_cells
            .chunks(self.space.element().nodes().len())
        {
            for (triangle, sector) in self
                .triangles
                .iter()
                .flat_map(|triangle| (0..sectors).map(move |sector| (triangle, sector)))
            {
                // An anticlockwise triangle in (r, z) faces away from growing φ, as the base of VTK's wedge does.
                let face = |sector: usize| {
                    triangle.map(|local| (cell[local] as usize * sectors + sector % sectors) as i32)
                };
                wedges.extend(face(sector).into_iter().chain(face(sector + 1)));
            }
        }
        let place = |point: usize, [cos, sin]: [f64; 2]| {
            let [radius, height, _] = places[self.points.sources[point].1 as usize];
            [radius * cos, radius * sin, height]
        };
        let document = Document {
            point_count: self.points.sources.len() * sectors,
            cell_count: count,
            points: Array::new("Points", self.at_points(place)),
            cells: vec![
                Array::new("connectivity", wedges),
                Array::new("offsets", (6..=entries).step_by(6).collect()),
                Array::from_buffer("types", 1, IOBuffer::U8(vec![CellType::Wedge as u8; count])),
            ],
            point_fields: self.point_fields,
            cell_fields: self.cell_fields,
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
