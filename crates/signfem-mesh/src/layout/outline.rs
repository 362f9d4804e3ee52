//! The pieces of outline that the mesh must fit.

use super::LayoutError;
use super::curve::Curve;
use super::period::Period;
use crate::Point;
use crate::limits::LEAST_ANGLE;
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

/// What a piece on the cell's edge knows of the opposite edge.
#[derive(Debug, Clone, Copy)]
pub struct Seam {
    pub twin: usize,
    /// The columns inside the low edge and inside the high one, which meet in the lattice.
    pub labels: [u32; 2],
    /// Whether the piece stands for an outline of the lattice. Of two twins, at most one does.
    pub is_outline: bool,
}

/// A sharp corner, about which all pieces are cut at one distance.
#[derive(Debug, Clone, Copy)]
pub struct Collar {
    pub corner: Point,
    /// The smallest angle between two of its pieces.
    pub angle: f64,
    /// Whether two outlines are tangent there.
    pub is_cusp: bool,
}

impl Collar {
    /// Whether the outline itself forces an angle under the least.
    pub fn is_sharp(&self) -> bool {
        self.angle < LEAST_ANGLE + 1e-6
    }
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
