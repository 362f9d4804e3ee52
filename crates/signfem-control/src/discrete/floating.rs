//! Pieces of the domain that no boundary condition holds in place.
//!
//! Their solution is known up to a constant. One node is pinned for the solve, which changes no
//! equation once the data balance, and the mean is taken off afterwards.

use ndarray::Array1;
use signfem_assembly::{Assembler, Integration};
use signfem_mesh::{Facet, Mesh};
use signfem_space::{Numbering, Scalar, Space};

use crate::error::ControlError;
use crate::problem::{Medium, Side};
use crate::warning::Warning;

/// Quadrature and faceted boundaries leave imbalances below this; a mistake in the data leaves more.
const TOLERATED: f64 = 1e-2;
const UNREMARKABLE: f64 = 1e-4;
/// The pin's `|ε|` is at least this part of the largest, since rounding grows with their ratio.
const FIRM: f64 = 1e-4;

pub(crate) struct Floating<T> {
    /// Rising.
    cells: Vec<u32>,
    pin: usize,
    measure: f64,
    /// `∫f + ∫g`.
    excess: T,
    /// The same over `∫|f| + ∫|g|`.
    imbalance: f64,
}

impl<T: Scalar> Floating<T> {
    /// From each piece's cells and the `load` on all nodes. Refuses data that do not balance on one.
    pub(crate) fn find(
        space: &Space<'_>,
        components: Vec<Vec<u32>>,
        mut load: Array1<T>,
        media: &[Medium<T>],
        is_free: impl Fn(u32) -> bool,
    ) -> Result<Vec<Self>, ControlError> {
        (components.into_iter())
            .map(|cells| {
                let nodes = cells
                    .iter()
                    .flat_map(|&cell| space.cell_nodes(cell as usize));
                let size = |cell: u32| media[space.mesh().region(cell as usize)].magnitude;
                let largest = cells.iter().map(|&cell| size(cell)).fold(0.0, f64::max);
                let pin = (cells.iter().filter(|&&cell| size(cell) >= FIRM * largest))
                    .flat_map(|&cell| space.cell_nodes(cell as usize))
                    .chain(nodes.clone())
                    .copied()
                    .find(|&node| is_free(node))
                    .ok_or(ControlError::Singular)? as usize;
                // Taking each entry counts a shared node once.
                let entries = nodes.map(|&node| std::mem::take(&mut load[node as usize]));
                let (excess, size) = entries.fold((T::zero(), 0.0), |(sum, size), entry| {
                    (sum + entry, size + entry.abs())
                });
                let imbalance = if size > 0.0 { excess.abs() / size } else { 0.0 };
                if imbalance > TOLERATED {
                    return Err(ControlError::Incompatible(imbalance));
                }
                let measure = cells
                    .iter()
                    .map(|&cell| space.mesh().cell_measure(cell as usize))
                    .sum();
                Ok(Self {
                    pin,
                    cells,
                    measure,
                    excess,
                    imbalance,
                })
            })
            .collect()
    }

    pub(crate) fn pin(&self) -> usize {
        self.pin
    }

    pub(crate) fn measure(&self) -> f64 {
        self.measure
    }

    pub(crate) fn holds(&self, cell: usize) -> bool {
        self.cells.binary_search(&(cell as u32)).is_ok()
    }

    /// What each of the `numbering`'s unknowns adds to the mean over the piece, from its cells.
    pub(crate) fn mean_weights(&self, numbering: &Numbering<'_>) -> Vec<T> {
        let mut weights = vec![T::zero(); numbering.count()];
        self.add_uniform(&mut weights, numbering, T::one());
        weights
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        (self.imbalance > UNREMARKABLE).then_some(Warning::NearlyIncompatible(self.imbalance))
    }

    /// Takes the excess off a load, as a uniform source.
    pub(crate) fn balance(&self, load: &mut [T], numbering: &Numbering<'_>) {
        self.add_uniform(load, numbering, -self.excess);
    }

    /// Adds the load of a uniform source with this `total`.
    fn add_uniform(&self, load: &mut [T], numbering: &Numbering<'_>, total: T) {
        let space = numbering.space();
        let cells: Vec<u32> = numbering
            .cells()
            .iter()
            .copied()
            .filter(|cell| self.cells.binary_search(cell).is_ok())
            .collect();
        Assembler::over_cells(numbering, &cells).add_to_vector(
            load,
            &Integration::new(space, space.degree()),
            |sample, local| {
                sample.add_load(|_| total / self.measure, local);
            },
        );
    }

    /// Shifts both sides' values so that the mean over the piece is zero. `beyond` has what the integral over
    /// a corner element exceeds that of its nodes' function by, with one of its cells.
    pub(crate) fn remove_mean(
        &self,
        space: &Space<'_>,
        sides: &[Side],
        beyond: &[(u32, T)],
        values: &mut [Vec<T>; 2],
    ) {
        let integrals =
            Integration::new(space, space.degree()).fold(&self.cells, T::zero, |sum, sample| {
                let values = &values[sides[sample.region()] as usize];
                *sum += (0..sample.count())
                    .map(|q| sample.value_of(q, values) * sample.weight(q))
                    .sum::<T>();
            });
        let within = beyond
            .iter()
            .filter(|(cell, _)| self.cells.binary_search(cell).is_ok());
        let mean = integrals
            .into_iter()
            .chain(within.map(|pair| pair.1))
            .sum::<T>()
            / self.measure;
        let mut shifted = vec![false; space.node_count()];
        for node in self
            .cells
            .iter()
            .flat_map(|&cell| space.cell_nodes(cell as usize))
            .map(|&node| node as usize)
        {
            if !std::mem::replace(&mut shifted[node], true) {
                values.iter_mut().for_each(|values| values[node] -= mean);
            }
        }
    }
}

/// The cells of each connected piece of the chosen regions that has no tied facet.
pub(crate) fn loose_components(
    mesh: &Mesh,
    tied: &[Facet],
    has_region: impl Fn(usize) -> bool,
) -> Vec<Vec<u32>> {
    fn root(parents: &mut [u32], mut vertex: u32) -> u32 {
        while parents[vertex as usize] != vertex {
            parents[vertex as usize] = parents[parents[vertex as usize] as usize];
            vertex = parents[vertex as usize];
        }
        vertex
    }
    // One more vertex stands for the ground.
    let ground = mesh.vertex_count() as u32;
    let mut parents: Vec<u32> = (0..=ground).collect();
    let cells = || (0..mesh.cell_count()).filter(|&cell| has_region(mesh.region(cell)));
    let links = cells().flat_map(|cell| mesh.cell(cell).windows(2).map(|pair| (pair[0], pair[1])));
    let tied = tied
        .iter()
        .map(|facet| facet.cell as usize)
        .filter(|&cell| has_region(mesh.region(cell)));
    let seams = (mesh.periodic_facets().into_iter()).map(|pair| pair.vertices()[0].into());
    for (a, b) in links
        .chain(seams)
        .chain(tied.map(|cell| (mesh.cell(cell)[0], ground)))
    {
        let (a, b) = (root(&mut parents, a), root(&mut parents, b));
        parents[a.min(b) as usize] = a.max(b);
    }
    let mut loose: Vec<(u32, u32)> = cells()
        .map(|cell| (root(&mut parents, mesh.cell(cell)[0]), cell as u32))
        .filter(|pair| pair.0 != ground)
        .collect();
    loose.sort_unstable();
    loose
        .chunk_by(|a, b| a.0 == b.0)
        .map(|piece| piece.iter().map(|pair| pair.1).collect())
        .collect()
}
