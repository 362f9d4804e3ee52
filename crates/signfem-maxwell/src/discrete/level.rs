//! The two spaces whose answers are compared.
//!
//! The lower one has a lower degree and an electric wall; the higher one a magnetic wall, which asks for nothing.
//! The walls reflect with opposite signs, so the difference holds the absorber's error as well as the mesh's.

use ndarray::{Array2, ArrayView2, Axis};
use num_complex::Complex64;

use signfem_solvers::{Analysis, SolverError};
use signfem_space::{CellUnknowns, Unknowns};

use super::elements::Elements;
use super::rows::Rows;
use crate::geometry::Meridian;
use crate::problem::Family;

/// Which unknowns a level keeps.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    pub degree: usize,
    /// At most that.
    pub absorber_degree: usize,
    pub has_electric_wall: bool,
    /// At the order 0 the even family has U alone, and the odd one u.
    pub only: Option<Family>,
}

impl Kind {
    /// Whether it has an unknown's function, but for the absorber and its wall.
    pub fn has(&self, elements: &Elements, unknown: usize) -> bool {
        usize::from(elements.degrees[unknown]) <= self.degree
            && self
                .only
                .is_none_or(|family| (family == Family::Even) == (unknown < elements.edges))
    }
}

#[derive(Debug)]
pub struct Level {
    /// Its unknowns among all, rising.
    pub kept: Vec<usize>,
    pub unknowns: Unknowns,
    pub kind: Kind,
    pub rows: Rows,
    pub analysis: Analysis,
    all: usize,
}

impl Level {
    pub fn new(meridian: &Meridian, elements: &Elements, kind: Kind) -> Result<Self, SolverError> {
        let is_kept = |&unknown: &usize| {
            kind.has(elements, unknown)
                && !(elements.is_absorbed[unknown]
                    && usize::from(elements.degrees[unknown]) > kind.absorber_degree)
                && !(kind.has_electric_wall && elements.is_on_wall[unknown])
        };
        let kept: Vec<usize> = (0..elements.count()).filter(is_kept).collect();
        let unknowns = Unknowns::restricted(&elements.unknowns, &kept);
        let rows = Rows::new(&unknowns);
        let mut places = vec![[0.0; 3]; kept.len()];
        for cell in 0..unknowns.cell_count() {
            let centroid = meridian.centroid(cell);
            for &unknown in unknowns
                .cell_unknowns(cell)
                .iter()
                .filter(|&&unknown| unknown != Unknowns::NONE)
            {
                places[unknown as usize] = centroid;
            }
        }
        let analysis = Analysis::with_points(&rows.pattern, &places)?;
        Ok(Self {
            kept,
            unknowns,
            kind,
            rows,
            analysis,
            all: elements.count(),
        })
    }

    pub fn cell_unknowns(&self, cell: usize) -> &[u32] {
        self.unknowns.cell_unknowns(cell)
    }

    /// Its rows of a block on all unknowns.
    pub fn restrict(&self, block: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
        Array2::from_shape_fn((self.kept.len(), block.ncols()), |(i, j)| {
            block[[self.kept[i], j]]
        })
    }

    /// A block of its own, with zeros for the other unknowns.
    pub fn extend(&self, block: ArrayView2<'_, Complex64>) -> Array2<Complex64> {
        let mut whole = Array2::zeros((self.all, block.ncols()));
        (self.kept.iter().zip(block.axis_iter(Axis(0))))
            .for_each(|(&unknown, row)| whole.row_mut(unknown).assign(&row));
        whole
    }
}
