//! One mesh, with all that its orders and the points of a sweep share.

use ndarray::{Array2, s};
use num_complex::Complex64;
use signfem_mesh::{Barycentric, Point};
use signfem_solvers::dense::product;

use super::elements::{Elements, widths};
use super::level::{Kind, Level};
use super::order::Order;
use super::pieces::Piece;
use super::sources::Incident;
use super::surface::{Strip, strips};
use crate::error::MaxwellError;
use crate::geometry::{Meridian, Plan};
use crate::problem::{Options, Setting};

/// A probe lies on an interface within this part of the body's radius: rounding, or where a side is named, typed digits.
const ON_INTERFACE: [f64; 2] = [1e-10, 1e-6];
/// For each entry of a cell's matrix, while an order is solved: the two cell matrices, the patterns, the
/// assembled matrix and its factor.
const BYTES_PER_ENTRY: usize = 128;

#[derive(Debug)]
pub struct Discretisation {
    pub meridian: Meridian,
    pub elements: Elements,
    /// The answer's, and its companion's.
    pub levels: [Level; 2],
    pub pieces: Vec<Piece>,
    /// Of F = (E, curl E/k₀): 3, or 6 if μ varies.
    pub parts: usize,
    pub grid_error: f64,
    /// The body's.
    pub radius: f64,
    /// Each probe, with its cell.
    pub probes: Vec<(Point, usize, Barycentric)>,
    /// The surface that is averaged over, if there is one.
    pub strips: Vec<Strip>,
}

impl Discretisation {
    pub fn new(plan: &Plan<'_>, options: &Options) -> Result<Self, MaxwellError> {
        let (meridian, [degree, companion]) = (plan.mesh()?, options.degrees());
        let elements = Elements::new(&meridian, degree.max(companion))?;
        let is_near =
            meridian.ball.is_some() || !options.probes.is_empty() || options.surface.is_some();
        let level = |degree| {
            Level::new(
                &meridian,
                &elements,
                Kind {
                    degree,
                    // The absorber's fields are so smooth that one degree over the companion's tells its error
                    // in a power. An emitter's total rate and a near field feel more of it.
                    absorber_degree: if options.degree.is_none() && !is_near {
                        degree.min(companion + 1)
                    } else {
                        degree
                    },
                    has_electric_wall: degree < elements.degree,
                    only: None,
                },
            )
        };
        let levels = rayon::join(|| level(degree), || level(companion));
        let grid_error = options.grid_error();
        let pieces = Piece::all(&meridian, &elements.rule, &plan.band, grid_error)
            .ok_or(MaxwellError::Background)?;
        let side = (options.side.as_ref())
            .map(|name| {
                name.as_deref()
                    .map(|name| plan.body.region(name))
                    .transpose()
            })
            .transpose()?;
        let rank = |&(cell, _): &(usize, Barycentric)| {
            (
                side == Some(meridian.region(cell)),
                plan.band.materials[meridian.zones[cell].material].epsilon,
            )
        };
        let locate = |&point: &Point| {
            let near = meridian.locate_around(
                plan.axes.cylindrical(point).0,
                ON_INTERFACE[usize::from(side.is_some())] * plan.body.radius(),
            );
            let (cell, local) = near.reduce(|best, next| {
                if rank(&next) >= rank(&best) {
                    next
                } else {
                    best
                }
            })?;
            Some((point, cell, local))
        };
        let probes = options.probes.iter().map(locate).collect::<Option<_>>();
        let strips = match &options.surface {
            Some(name) => Some(strips(&meridian, plan.body.region(name)?, elements.degree))
                .filter(|strips| !strips.is_empty())
                .ok_or_else(|| MaxwellError::NoSurface(name.clone()))?,
            None => Vec::new(),
        };
        Ok(Self {
            strips,
            probes: probes.ok_or(MaxwellError::Value {
                name: "a probe",
                expected: "in a cell of the mesh",
            })?,
            levels: [levels.0?, levels.1?],
            pieces,
            parts: if plan.band.is_magnetic { 6 } else { 3 },
            grid_error,
            radius: plan.body.radius(),
            elements,
            meridian,
        })
    }

    /// About the memory that each cell takes while one order is solved.
    pub fn bytes_per_cell(options: &Options) -> usize {
        let [degree, companion] = options.degrees();
        BYTES_PER_ENTRY * widths(degree.max(companion)).iter().sum::<usize>().pow(2)
    }

    pub fn order(&self, number: usize) -> Order<'_> {
        Order {
            meridian: &self.meridian,
            elements: &self.elements,
            number,
        }
    }

    pub fn incident<'a>(&'a self, setting: &'a Setting, highest: usize) -> Incident<'a> {
        Incident::new(setting, &self.meridian, &self.pieces, self.parts, highest)
    }

    /// The loads ∫ P·(E′, curl E′) of polarizations on the pieces' grids. `on_grid` gives a piece's, with a row for each
    /// node, which holds all columns of the first part, then of the second, and so on.
    pub fn load(
        &self,
        order: usize,
        columns: usize,
        on_grid: impl Fn(usize) -> Array2<Complex64>,
    ) -> Array2<Complex64> {
        let mut load = Array2::zeros((self.elements.count(), columns));
        for (index, piece) in self.pieces.iter().enumerate() {
            let polarization = on_grid(index);
            for cell in &piece.cells {
                let values = product(piece.table(cell).view(), polarization.view());
                self.elements.spread(
                    cell.cell,
                    &self
                        .order(order)
                        .on_rule(cell.cell)
                        .load(self.parts, &values),
                    &mut load,
                );
            }
        }
        load
    }

    /// Arrays on one grid as the columns of one for [`Self::load`], whose curls lack the 1/k₀ of F.
    pub fn side_by_side(
        &self,
        columns: &[Array2<Complex64>],
        wavenumber: f64,
    ) -> Array2<Complex64> {
        let count = columns.len();
        let mut whole =
            Array2::from_shape_fn((columns[0].nrows(), self.parts * count), |(node, j)| {
                columns[j % count][[node, j / count]]
            });
        whole
            .slice_mut(s![.., 3 * count..])
            .mapv_inplace(|value| value / wavenumber);
        whole
    }
}
