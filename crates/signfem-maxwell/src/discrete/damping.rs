//! A loss that only a mesh's spurious resonances feel, where ε changes sign with next to no loss of its own.
//!
//! The system becomes (A − i s GᵀG) u = f + i s Gᵀg, where G u + g is the residual of the charge beside Σ: div εE in
//! the cells, and the jump of εE·n between them. The exact field has none, so there is no bias.

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::Scatter;
use signfem_layers::Medium;
use signfem_mesh::Facet;
use signfem_space::{CellUnknowns, Unknowns};
use sprs::CsMat;

use super::charge::{Block, Residuals};
use super::discretisation::Discretisation;
use super::level::Level;
use crate::geometry::Meridian;

/// The scalar method's s, away from ε = −1.
const STRENGTH: f64 = 0.3;
/// With this sum of the two media's Im ε/|ε|, their own loss damps as well.
const ENOUGH_LOSS: f64 = 0.01;
/// Spurious resonances lie within this factor of a contrast of −1.
const WIDEST_CONTRAST: f64 = 5.0;

pub struct Damping(Vec<Block>);

impl Damping {
    /// The cells with a vertex on an interface that needs it.
    pub fn cells(meridian: &Meridian, media: &[Medium]) -> Vec<usize> {
        let needs = |[a, b]: [Complex64; 2]| {
            let loss = (a.im / a.norm()).abs() + (b.im / b.norm()).abs();
            a.re * b.re < 0.0
                && loss < ENOUGH_LOSS
                && (a.norm() / b.norm()).ln().abs() < WIDEST_CONTRAST.ln()
        };
        let mut is_on_interface = vec![false; meridian.mesh.vertex_count()];
        for facets in meridian.inner_facets() {
            if needs(
                meridian
                    .sides(facets)
                    .map(|material| media[material].epsilon),
            ) {
                meridian
                    .ends(facets[0])
                    .into_iter()
                    .for_each(|vertex| is_on_interface[vertex as usize] = true);
            }
        }
        let touches = |cell: usize| {
            meridian
                .mesh
                .cell(cell)
                .iter()
                .any(|&vertex| is_on_interface[vertex as usize])
        };
        (0..meridian.zones.len())
            .filter(|&cell| touches(cell) && !meridian.absorbs(cell))
            .collect()
    }

    /// `None` if no interface needs it. `polarizations` has each piece's columns, as for a load.
    pub fn new(
        discrete: &Discretisation,
        order: usize,
        media: &[Medium],
        polarizations: &[Array2<Complex64>],
    ) -> Option<Self> {
        let cells = Self::cells(&discrete.meridian, media);
        let residuals = Residuals {
            discrete,
            order: discrete.order(order),
            media,
            polarizations,
        };
        let is_damped = |facet: &Facet| cells.binary_search(&(facet.cell as usize)).is_ok();
        let facets: Vec<_> = discrete
            .meridian
            .inner_facets()
            .filter(|facets| facets.iter().all(is_damped))
            .collect();
        let within = cells.par_iter().map(|&cell| residuals.within(cell));
        let blocks: Vec<Block> = within
            .chain(
                facets
                    .into_par_iter()
                    .map(|facets| residuals.across(facets)),
            )
            .collect();
        (!blocks.is_empty()).then_some(Self(blocks))
    }

    /// −i s GᵀG.
    pub fn matrix(&self, level: &Level) -> CsMat<Complex64> {
        let padded = |block: &Block| {
            let mut unknowns: Vec<u32> = block
                .cells
                .iter()
                .flat_map(|&cell| level.cell_unknowns(cell))
                .copied()
                .collect();
            unknowns.resize(2 * level.cell_unknowns(0).len(), Unknowns::NONE);
            unknowns
        };
        let pairs = Pairs {
            count: level.kept.len(),
            unknowns: self.0.iter().map(padded).collect(),
        };
        let scatter = Scatter::new(&pairs, 0..self.0.len());
        let mut matrix = scatter.zeros();
        for (block, unknowns) in self.0.iter().zip(&pairs.unknowns) {
            scatter.add(&mut matrix, unknowns, |i, j| {
                block.matrix[[i.min(j), i.max(j)]] * Complex64::new(0.0, -STRENGTH)
            });
        }
        matrix
    }

    /// Adds i s Gᵀg to the first columns of a `load` on all unknowns.
    pub fn add_load(&self, discrete: &Discretisation, load: &mut Array2<Complex64>) {
        for block in &self.0 {
            let unknowns = block
                .cells
                .iter()
                .flat_map(|&cell| discrete.elements.unknowns.cell_unknowns(cell));
            for (&unknown, row) in unknowns.zip(block.load.rows()) {
                (load.row_mut(unknown as usize).iter_mut().zip(row))
                    .for_each(|(sum, part)| *sum += Complex64::new(0.0, STRENGTH) * part);
            }
        }
    }
}

struct Pairs {
    count: usize,
    unknowns: Vec<Vec<u32>>,
}

impl CellUnknowns for Pairs {
    fn unknown_count(&self) -> usize {
        self.count
    }

    fn cell_count(&self) -> usize {
        self.unknowns.len()
    }

    fn cell_unknowns(&self, cell: usize) -> &[u32] {
        &self.unknowns[cell]
    }
}
