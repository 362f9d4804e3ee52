//! The pieces of outline that the mesh must fit.

use super::arrangement::Arrangement;
use super::collars::{self, Collar};
use super::columns::Columns;
use super::curve::Curve;
use super::period::Period;
use super::seams::{self, Seam};
use super::{Layout, LayoutError};
use crate::Point;
use crate::vector::{norm, scaled};

/// A curve between two nodes that separates different columns.
#[derive(Debug, Clone, Copy)]
pub struct Piece {
    pub curve: Curve,
    pub nodes: [usize; 2],
    /// The columns on its left and on its right.
    pub labels: [u32; 2],
    /// The edge length that it asks for.
    pub size: f64,
    /// The collar that it belongs to.
    pub collar: Option<u32>,
    pub seam: Option<Seam>,
}

/// A plane graph of pieces, in multiples of `unit`.
pub struct Outline {
    pub unit: f64,
    /// The distance below which points are one.
    pub tolerance: f64,
    pub nodes: Vec<Point>,
    pub pieces: Vec<Piece>,
    pub collars: Vec<Collar>,
    /// The edge length in each column; infinite in an empty one.
    pub sizes: Vec<f64>,
    pub period: Option<Period>,
}

impl Outline {
    pub fn new(layout: &Layout, columns: &mut Columns) -> Result<Outline, LayoutError> {
        let arrangement = Arrangement::new(layout)?;
        let unit = arrangement.unit;
        // The layout's diagonal is under two units, so no size need be greater.
        let reduced = |size: f64| {
            if size.is_finite() {
                (size / unit).min(2.0)
            } else {
                size
            }
        };
        let mut pieces = Vec::new();
        for stretch in &arrangement.stretches {
            let labels = arrangement
                .sides(stretch)
                .map(|parts| columns.label(&parts));
            let is_cell_edge =
                arrangement.period.is_some() && stretch.owners.iter().any(|owner| owner.0 == 0);
            if is_cell_edge || columns.are_unlike(labels) {
                let sides =
                    labels.map(|label| columns.column_size(&columns.stacks[label as usize]));
                let size = columns
                    .wall(labels)
                    .map(|fills| columns.contact_size(fills))
                    .fold(sides[0].min(sides[1]), f64::min);
                pieces.push(Piece {
                    curve: stretch.curve,
                    nodes: stretch.nodes,
                    labels,
                    size: reduced(size),
                    collar: None,
                    seam: None,
                });
            }
        }
        let sizes = columns
            .stacks
            .iter()
            .map(|stack| reduced(columns.column_size(stack)))
            .collect();
        let Arrangement {
            tolerance,
            nodes,
            period,
            ..
        } = arrangement;
        let mut outline = Outline {
            unit,
            tolerance,
            nodes,
            pieces,
            collars: Vec::new(),
            sizes,
            period,
        };
        seams::join(&mut outline, columns)?;
        collars::add(&mut outline);
        seams::link(&mut outline)?;
        Ok(outline)
    }

    /// About how many triangles the sizes call for.
    pub fn estimate_cells(&self) -> f64 {
        let density = |label: u32| 4.0 / 3.0_f64.sqrt() / self.sizes[label as usize].powi(2);
        let cells = |piece: &Piece| {
            let inside = piece.curve.swept_area(self.nodes[0])
                * (density(piece.labels[0]) - density(piece.labels[1]));
            // Cells finer than a side's own take several rows to grow to it.
            let rows: f64 = piece
                .labels
                .iter()
                .map(|&label| self.sizes[label as usize])
                .filter(|size| size.is_finite())
                .map(|size| 8.0 * (1.0 - piece.size / size))
                .sum();
            inside + (1.0 + rows) * norm(piece.curve.velocity(0.5)) / piece.size
        };
        let cells: f64 = self.pieces.iter().map(cells).sum();
        if cells.is_nan() { f64::INFINITY } else { cells }
    }

    /// The lattice's cell in the layout's own lengths.
    pub fn cell(&self) -> Option<[Point; 2]> {
        (self.period).map(|period| period.0.map(|corner| scaled(self.unit, corner)))
    }

    pub fn narrow_gap(&self, point: Point) -> LayoutError {
        LayoutError::NarrowGap {
            point: [point[0] * self.unit, point[1] * self.unit],
        }
    }
}
