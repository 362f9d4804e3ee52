//! The charge's residual G u + g: div εE in a cell, and the jump of εE·n between two.

use ndarray::{Array2, Axis, concatenate};
use num_complex::Complex64;
use signfem_layers::Medium;
use signfem_mesh::{Barycentric, Facet};
use signfem_solvers::dense::product;
use signfem_space::{CellUnknowns, Frame};

use super::algebra::complex_product;
use super::discretisation::Discretisation;
use super::flux::{FacetRule, STEP};
use super::order::Order;

/// The scalar method's, for the cells and for the facets.
const WEIGHTS: [f64; 2] = [1.0 / 16.0, 1.5 / 16.0];

/// The residual in one cell, or between two.
pub struct Block {
    pub cells: Vec<usize>,
    /// GᵀG and Gᵀg.
    pub matrix: Array2<Complex64>,
    pub load: Array2<Complex64>,
}

pub struct Residuals<'a> {
    pub discrete: &'a Discretisation,
    pub order: Order<'a>,
    pub media: &'a [Medium],
    pub polarizations: &'a [Array2<Complex64>],
}

impl Residuals<'_> {
    fn epsilon(&self, cell: usize) -> Complex64 {
        self.media[self.discrete.meridian.zones[cell].material].epsilon
    }

    /// The length that a cell resolves; a thin one's is set by its height.
    fn length(&self, cell: usize) -> f64 {
        let mesh = &self.discrete.meridian.mesh;
        let twice_area =
            Frame::new(&mesh.cell_map(cell), [1.0 / 3.0, 1.0 / 3.0, 1.0 / 3.0, 0.0]).determinant();
        0.75 * twice_area / mesh.diameter(cell) / self.discrete.elements.degree as f64
    }

    fn width(&self) -> usize {
        self.discrete.elements.unknowns.cell_unknowns(0).len()
    }

    fn columns(&self) -> usize {
        self.polarizations[0].ncols() / self.discrete.parts
    }

    /// εE of each function, laid out as fields are.
    fn displacements(&self, cell: usize, points: &[Barycentric]) -> Array2<Complex64> {
        self.order
            .at(cell, points)
            .fields(3, Array2::eye(self.width()).view())
            * self.epsilon(cell)
    }

    pub fn within(&self, cell: usize) -> Block {
        let (rule, width) = (&self.discrete.elements.rule, self.width());
        let moved = |corner: usize, step: f64| {
            let shift = |point: &Barycentric| {
                std::array::from_fn(|i| {
                    point[i] + step * (f64::from(i == corner) - f64::from(i == 0))
                })
            };
            self.displacements(cell, &rule.points().iter().map(shift).collect::<Vec<_>>())
        };
        let (values, slopes) = (
            moved(0, 0.0),
            [1, 2].map(|corner| (moved(corner, STEP) - moved(corner, -STEP)) / (2.0 * STEP)),
        );
        let (map, mut rows) = (
            self.discrete.meridian.mesh.cell_map(cell),
            Array2::zeros((rule.points().len(), width)),
        );
        let scale = WEIGHTS[0] * self.length(cell).powi(2) / self.epsilon(cell).norm();
        for (index, (&point, weight)) in rule.points().iter().zip(rule.weights()).enumerate() {
            let (frame, r) = (Frame::new(&map, point), map.point(point)[0]);
            for function in 0..width {
                let [radial, around, axial] =
                    [0, 1, 2].map(|part| [index, part * width + function]);
                let gradient =
                    |part| frame.gradient([slopes[0][part], slopes[1][part], Complex64::ZERO]);
                let divergence = gradient(radial)[0]
                    + gradient(axial)[1]
                    + (values[radial] + values[around] * self.order.number as f64) / r;
                rows[[index, function]] =
                    divergence * (scale * weight / 2.0 * frame.determinant() * r).sqrt();
            }
        }
        let known = Array2::zeros((rows.nrows(), self.columns()));
        Block::new(vec![cell], &rows, &known)
    }

    pub fn across(&self, facets: [Facet; 2]) -> Block {
        let (rule, cells) = (
            FacetRule::new(self.order, facets[0]),
            facets.map(|facet| facet.cell as usize),
        );
        let scale = WEIGHTS[1] * self.length(cells[0]).min(self.length(cells[1]))
            / self
                .epsilon(cells[0])
                .norm()
                .max(self.epsilon(cells[1]).norm());
        let [inner, outer] = facets.map(|facet| {
            rule.flux(
                &rule.fields(facet, Array2::eye(self.width()).view()),
                self.width(),
            ) * self.epsilon(facet.cell as usize)
        });
        // The background's own ε_b E_b has no jump, which leaves the load's polarization.
        let Discretisation {
            pieces, meridian, ..
        } = self.discrete;
        let [known_inner, known_outer] = cells.map(|cell| {
            match pieces
                .iter()
                .position(|piece| piece.zone == meridian.zones[cell])
            {
                Some(piece) => rule.flux(
                    &product(
                        pieces[piece].grid.table(&rule.places, |_| 1.0).view(),
                        self.polarizations[piece].view(),
                    ),
                    self.columns(),
                ),
                None => Array2::zeros((rule.places.len(), self.columns())),
            }
        });
        Block::new(
            cells.into(),
            &(concatenate![Axis(1), inner, -outer] * scale.sqrt()),
            &((known_inner - known_outer) * scale.sqrt()),
        )
    }
}

impl Block {
    fn new(cells: Vec<usize>, rows: &Array2<Complex64>, known: &Array2<Complex64>) -> Self {
        Self {
            cells,
            matrix: complex_product(rows.t(), rows.view()),
            load: complex_product(rows.t(), known.view()),
        }
    }
}
