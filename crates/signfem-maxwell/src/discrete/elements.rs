//! The unknowns that all orders share: an edge element U and a nodal one u, of one degree.

use std::collections::BTreeMap;

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_mesh::{Barycentric, Orientation};
use signfem_space::hierarchic::{H1, HCurl};
use signfem_space::{CellUnknowns, Quadrature, SpaceError, Unknowns};

use crate::geometry::Meridian;

/// A cell's functions at some points, in the reference coordinates: one table for U and one for u. Each has
/// a column for each function, and three rows for each point: U₁, U₂, rot U, or u, ∂₁u, ∂₂u.
pub type Tables = [Array2<f64>; 2];

#[derive(Debug)]
pub struct Elements {
    pub degree: usize,
    pub unknowns: Unknowns,
    /// The number of those of U, which come first.
    pub edges: usize,
    /// For each unknown, the lowest degree that has it.
    pub degrees: Vec<u8>,
    /// Whether it gives E a tangential part on the wall.
    pub is_on_wall: Vec<bool>,
    /// Whether all its cells are the absorber's.
    pub is_absorbed: Vec<bool>,
    pub rule: Quadrature,
    /// At the rule's points.
    pub tables: BTreeMap<Orientation, Tables>,
}

impl Elements {
    pub fn new(meridian: &Meridian, degree: usize) -> Result<Self, SpaceError> {
        let mesh = &meridian.mesh;
        let (edge, nodal) = (HCurl::new(mesh, degree)?, H1::new(mesh, degree)?);
        let unknowns = Unknowns::product(&edge, &nodal);
        let mut is_on_wall = vec![false; unknowns.unknown_count()];
        for facet in meridian.wall() {
            let shifted = nodal
                .facet_unknowns(facet)
                .into_iter()
                .map(|unknown| unknown + edge.unknown_count() as u32);
            shifted
                .chain(edge.facet_unknowns(facet))
                .for_each(|unknown| is_on_wall[unknown as usize] = true);
        }
        let mut is_absorbed = vec![true; unknowns.unknown_count()];
        for cell in (0..mesh.cell_count()).filter(|&cell| !meridian.absorbs(cell)) {
            unknowns
                .cell_unknowns(cell)
                .iter()
                .for_each(|&unknown| is_absorbed[unknown as usize] = false);
        }
        // E has one degree more than U, and the weight is r.
        let (rule, mut tables) = (Quadrature::simplex(2, 2 * degree + 3), BTreeMap::new());
        for orientation in (0..mesh.cell_count()).map(|cell| mesh.orientation(cell)) {
            tables
                .entry(orientation)
                .or_insert_with(|| tabulate(degree, orientation, rule.points()));
        }
        Ok(Self {
            degree,
            edges: edge.unknown_count(),
            degrees: [edge.degrees(), nodal.degrees()].concat(),
            unknowns,
            is_on_wall,
            is_absorbed,
            rule,
            tables,
        })
    }

    pub fn count(&self) -> usize {
        self.unknowns.unknown_count()
    }

    /// A cell's rows of a block that has one for each unknown.
    pub fn gather(&self, cell: usize, block: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
        let unknowns = self.unknowns.cell_unknowns(cell);
        Array2::from_shape_fn((unknowns.len(), block.ncols()), |(i, j)| {
            block[[unknowns[i] as usize, j]]
        })
    }

    /// Adds a cell's rows to such a block.
    pub fn spread(&self, cell: usize, local: &Array2<Complex64>, block: &mut Array2<Complex64>) {
        for (&unknown, row) in self.unknowns.cell_unknowns(cell).iter().zip(local.rows()) {
            block
                .row_mut(unknown as usize)
                .zip_mut_with(&row, |sum, part| *sum += part);
        }
    }
}

/// The functions of U in a cell, and those of u.
pub fn widths(degree: usize) -> [usize; 2] {
    [degree * (degree + 2), (degree + 1) * (degree + 2) / 2]
}

pub fn tabulate(degree: usize, orientation: Orientation, points: &[Barycentric]) -> Tables {
    let mut tables = widths(degree).map(|width| Array2::zeros((3 * points.len(), width)));
    for (index, &point) in points.iter().enumerate() {
        let mut set = |table: usize, function: usize, parts: [f64; 3]| {
            (0..3).for_each(|part| tables[table][[3 * index + part, function]] = parts[part]);
        };
        for (function, (value, curl)) in HCurl::shapes(degree, orientation, point)
            .into_iter()
            .enumerate()
        {
            set(0, function, [value[0], value[1], curl[2]]);
        }
        for (function, (value, gradient)) in H1::shapes(degree, orientation, point)
            .into_iter()
            .enumerate()
        {
            set(1, function, [value, gradient[0], gradient[1]]);
        }
    }
    tables
}
