//! The unknowns of a hierarchic space, entity by entity.

use std::marker::PhantomData;

use signfem_mesh::{Facet, Mesh};

use crate::element::MAX_DEGREE;
use crate::space::SpaceError;
use crate::unknowns::{CellUnknowns, Unknowns};

/// A kind of hierarchic element.
pub trait Family {
    /// How many functions of exactly this `degree` belong to a vertex, an edge and a face.
    fn added(degree: usize) -> [usize; 3];
}

/// A hierarchic space on triangles, straight or curved. A function is a slice with a coefficient for each unknown.
#[derive(Debug, Clone)]
pub struct Hierarchic<'m, F> {
    mesh: &'m Mesh,
    degree: usize,
    unknowns: Unknowns,
    degrees: Vec<u8>,
    /// The functions on a vertex, an edge and a face.
    counts: [usize; 3],
    family: PhantomData<F>,
}

impl<'m, F: Family> Hierarchic<'m, F> {
    /// The space of this `degree` on a `mesh`.
    ///
    /// # Errors
    /// If the degree is not from 1 to [`MAX_DEGREE`], the cells are not triangles, or they are too many.
    pub fn new(mesh: &'m Mesh, degree: usize) -> Result<Self, SpaceError> {
        if !(1..=MAX_DEGREE).contains(&degree) {
            return Err(SpaceError::Degree(degree));
        }
        if mesh.dimension() != 2 {
            return Err(SpaceError::NotTriangles);
        }
        let of_entity = [0, 1, 2].map(|kind| {
            let added = |degree| std::iter::repeat_n(degree as u8, F::added(degree)[kind]);
            (1..=degree).flat_map(added).collect::<Vec<u8>>()
        });
        let (counts, cells) = (of_entity.each_ref().map(Vec::len), mesh.cell_count());
        let width = 3 * (counts[0] + counts[1]) + counts[2];
        // Half of the numbers are left for a product of spaces.
        if cells.saturating_mul(width) >= u32::MAX as usize / 2 {
            return Err(SpaceError::TooLarge { cells, degree });
        }
        let (edges, mut degrees) = (mesh.numbered_edges(), Vec::new());
        let entities = [mesh.vertex_count(), edges.ends().len(), cells];
        let starts = [0, 1, 2].map(|kind| {
            let start = degrees.len();
            degrees.extend(of_entity[kind].repeat(entities[kind]));
            start
        });
        let mut table = Vec::with_capacity(cells * width);
        for cell in 0..cells {
            for (kind, entities) in [mesh.cell(cell), edges.of_cell(cell), &[cell as u32]]
                .into_iter()
                .enumerate()
            {
                for &entity in entities {
                    let first = starts[kind] + entity as usize * counts[kind];
                    table.extend(first as u32..(first + counts[kind]) as u32);
                }
            }
        }
        let unknowns = Unknowns {
            count: degrees.len(),
            width,
            table,
        };
        Ok(Self {
            mesh,
            degree,
            unknowns,
            degrees,
            counts,
            family: PhantomData,
        })
    }
}

impl<'m, F> Hierarchic<'m, F> {
    /// The mesh.
    pub fn mesh(&self) -> &'m Mesh {
        self.mesh
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degree
    }

    /// For each unknown, the lowest degree whose space has its function.
    pub fn degrees(&self) -> &[u8] {
        &self.degrees
    }

    /// The unknowns whose functions have a trace on a facet: a tangential one, for edge elements.
    pub fn facet_unknowns(&self, facet: Facet) -> Vec<u32> {
        let (cell, opposite) = (facet.cell as usize, usize::from(facet.local));
        let vertices = (0..3).map(|corner| (self.counts[0], corner != opposite));
        let edges = (self.mesh.orientation(cell).edges())
            .map(|ends| (self.counts[1], !ends.contains(&opposite)));
        let is_on_facet =
            (vertices.chain(edges)).flat_map(|(count, is_on)| std::iter::repeat_n(is_on, count));
        (self.cell_unknowns(cell).iter().zip(is_on_facet))
            .filter_map(|(&unknown, is_on)| is_on.then_some(unknown))
            .collect()
    }
}

impl<F> CellUnknowns for Hierarchic<'_, F> {
    fn unknown_count(&self) -> usize {
        self.unknowns.count
    }

    fn cell_count(&self) -> usize {
        self.mesh.cell_count()
    }

    fn cell_unknowns(&self, cell: usize) -> &[u32] {
        self.unknowns.cell_unknowns(cell)
    }
}
