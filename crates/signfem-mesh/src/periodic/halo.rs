//! A lattice's cell with the first cells of its neighbours.

use std::collections::HashMap;

use crate::topology::local_edges;
use crate::vector::{add_scaled, difference};
use crate::{Mesh, MeshError};

impl Mesh {
    /// This periodic mesh with the cells that touch its high faces from beyond, as a mesh that is not
    /// periodic, and the cell that each of its cells is a copy of. The first are this mesh's own.
    ///
    /// Each vertex on no low face has all its cells there, as it has in the lattice.
    ///
    /// # Errors
    /// If there would be more than [`MAX_CELLS`](crate::MAX_CELLS) cells.
    pub fn with_halo(&self) -> Result<(Mesh, Vec<u32>), MeshError> {
        let [low, high] = self.bounding_box();
        let places = &self.images.places;
        let (mut vertices, mut cells, mut bends) = (
            self.vertices.clone(),
            self.cells.clone(),
            self.curves.edges.clone(),
        );
        let (mut origins, mut cusps) = (
            Vec::from_iter(0..self.cell_count() as u32),
            self.cusps.clone(),
        );
        let name = |vertex: u32, shift: u8| {
            let place = places[vertex as usize];
            (
                place.image,
                [0, 1, 2].map(|axis| (place.high >> axis & 1) + (shift >> axis & 1)),
            )
        };
        let mut numbers: HashMap<_, u32> = (0..places.len() as u32)
            .map(|vertex| (name(vertex, 0), vertex))
            .collect();
        for shift in (1..1_u8 << self.dimension).filter(|_| self.is_periodic()) {
            let step =
                [0, 1, 2].map(|axis| difference(high, low)[axis] * f64::from(shift >> axis & 1));
            let touches = |&cell: &usize| {
                self.cell(cell)
                    .iter()
                    .any(|&vertex| places[vertex as usize].low & shift == shift)
            };
            for cell in (0..self.cell_count()).filter(touches) {
                let (corners, first) = (self.cell(cell), cells.len());
                cells.extend(corners.iter().map(|&vertex| {
                    *numbers.entry(name(vertex, shift)).or_insert_with(|| {
                        vertices.push(add_scaled(self.vertices[vertex as usize], 1.0, step));
                        vertices.len() as u32 - 1
                    })
                }));
                bends.extend(local_edges(self.dimension).iter().filter_map(|&[i, j]| {
                    Some((
                        [cells[first + i], cells[first + j]],
                        self.curves.get(corners[i], corners[j])?,
                    ))
                }));
                origins.push(cell as u32);
            }
            (cusps.iter_mut()).for_each(|cusps| {
                cusps.extend(self.cusps().iter().map(|&cusp| add_scaled(cusp, 1.0, step)))
            });
        }
        let regions = origins
            .iter()
            .map(|&cell| self.cell_regions[cell as usize])
            .collect();
        let mut mesh = Mesh::new(self.dimension, vertices, cells)?
            .with_regions(self.region_names.clone(), regions)?;
        mesh.cusps = cusps;
        mesh.set_curves(bends);
        Ok((mesh, origins))
    }
}
