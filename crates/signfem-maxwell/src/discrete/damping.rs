//! A loss that only a mesh's spurious resonances feel, where ε changes sign with next to no loss of its own.
//!
//! The system becomes (A − i s GᵀG) u = f + i s Gᵀg, where G u + g is the residual of the charge beside Σ: div εE in
//! the cells, and the jump of εE·n between them. The exact field has none, so there is no bias.

use ndarray::{Array2, Axis, concatenate};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::Scatter;
use signfem_layers::Medium;
use signfem_mesh::{Barycentric, Facet};
use signfem_solvers::dense::product;
use signfem_space::{CellUnknowns, Frame, Unknowns};
use sprs::CsMat;

use super::algebra::complex_product;
use super::discretisation::Discretisation;
use super::flux::{FacetRule, STEP};
use super::level::Level;
use super::order::Order;
use crate::geometry::Meridian;

/// The scalar method's s, away from ε = −1, with its weights for the cells and the facets.
const STRENGTH: f64 = 0.3;
const WEIGHTS: [f64; 2] = [1.0 / 16.0, 1.5 / 16.0];
/// With this sum of the two media's Im ε/|ε|, their own loss damps as well.
const ENOUGH_LOSS: f64 = 0.01;
/// Spurious resonances lie within this factor of a contrast of −1.
const WIDEST_CONTRAST: f64 = 5.0;

/// The residual in one cell, or between two.
struct Block {
    cells: Vec<usize>,
    /// GᵀG and Gᵀg.
    matrix: Array2<Complex64>,
    load: Array2<Complex64>,
}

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

struct Residuals<'a> {
    discrete: &'a Discretisation,
    order: Order<'a>,
    media: &'a [Medium],
    polarizations: &'a [Array2<Complex64>],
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

    fn within(&self, cell: usize) -> Block {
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

    fn across(&self, facets: [Facet; 2]) -> Block {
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
