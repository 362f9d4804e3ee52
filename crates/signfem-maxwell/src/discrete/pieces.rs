//! The parts of the body that carry a current, each with a grid on which plane waves are interpolated.
//!
//! So every load is a sum of fixed vectors, and the far field needs only a field's moments against the
//! grid's polynomials. Neither visits the cells again for a new wavelength or direction.

use std::collections::BTreeMap;

use ndarray::{Array1, Array2, Axis};
use signfem_mesh::Point;
use signfem_mesh::vector::bounding_box;
use signfem_solvers::dense::product;
use signfem_space::{Frame, Quadrature};

use super::grid::Grid;
use crate::geometry::{Band, Meridian, RING_SHARE, Zone};

/// A cell, with its rule's points and their weights r dr dz.
#[derive(Debug)]
pub struct PieceCell {
    pub cell: usize,
    pub points: Vec<Point>,
    pub weights: Vec<f64>,
}

/// The cells of one region in one slab, or of an emitter's ball.
#[derive(Debug)]
pub struct Piece {
    pub zone: Zone,
    pub cells: Vec<PieceCell>,
    pub grid: Grid,
    /// The integrals of the products of the grid's polynomials.
    pub gram: Array2<f64>,
}

impl Piece {
    /// `None` if the background's waves change too often across one.
    pub fn all(
        meridian: &Meridian,
        rule: &Quadrature,
        band: &Band,
        accuracy: f64,
    ) -> Option<Vec<Piece>> {
        let mut zones: BTreeMap<Zone, Vec<PieceCell>> = BTreeMap::new();
        for (cell, &zone) in meridian.zones.iter().enumerate() {
            if zone.material < meridian.regions || zone.is_emitter {
                let map = meridian.mesh.cell_map(cell);
                let weight = |(&point, weight): (_, &f64)| {
                    weight / 2.0 * Frame::new(&map, point).determinant() * map.point(point)[0]
                };
                zones.entry(zone).or_default().push(PieceCell {
                    cell,
                    points: rule
                        .points()
                        .iter()
                        .map(|&point| map.point(point))
                        .collect(),
                    weights: rule
                        .points()
                        .iter()
                        .zip(rule.weights())
                        .map(weight)
                        .collect(),
                });
            }
        }
        let piece = |(zone, cells): (Zone, Vec<PieceCell>)| {
            let bounds = bounding_box(cells.iter().flat_map(|cell| cell.points.iter().copied()));
            let waves = [band.transverse, band.slabs()[zone.slab].normal];
            // A field's series about a ring's centre falls by half of its share in each degree.
            let least = match meridian
                .ball
                .filter(|ball| ball.is_ring() && zone.is_emitter)
            {
                Some(_) => [accuracy.log(RING_SHARE / 2.0).round() as usize + 1; 2],
                None => band.nodes,
            };
            let grid = Grid::new(
                bounds,
                [0, 1].map(|axis| waves[axis].max(band.source[axis])),
                least,
                accuracy,
            )?;
            Some(Piece {
                zone,
                gram: gram(&grid, &cells),
                cells,
                grid,
            })
        };
        zones.into_iter().map(piece).collect()
    }

    /// The grid's polynomials at a cell's points, times their weights.
    pub fn table(&self, cell: &PieceCell) -> Array2<f64> {
        self.grid.table(&cell.points, |point| cell.weights[point])
    }
}

/// By a rule on the doubled grid, which has far fewer points than the cells.
fn gram(grid: &Grid, cells: &[PieceCell]) -> Array2<f64> {
    let doubled = grid.doubled();
    let mut weights = Array1::zeros(doubled.count());
    for cell in cells {
        weights += &doubled
            .table(&cell.points, |point| cell.weights[point])
            .sum_axis(Axis(0));
    }
    let nodes = doubled.nodes();
    product(
        grid.table(&nodes, |_| 1.0).t(),
        grid.table(&nodes, |node| weights[node]).view(),
    )
}
