//! A solution that no longer borrows its space, and is of one type whether real or complex.

use crate::models::Reading;
use crate::models::scalar::harmonic::Harmonic;
use crate::setup::sides::Sides;
use signfem_control::{Background, CornerFields, Remainder, Side, Solution};
use signfem_mesh::{Barycentric, CellMap, Mesh, Point};
use signfem_problem::Problem;
use signfem_space::{Complex64, Scalar, Space};
use std::borrow::Cow;
use std::sync::OnceLock;

/// The suffix of a part's name in a file, and how it is taken.
pub(crate) type Part = (&'static str, fn(Complex64) -> f64);
const PARTS: [Part; 2] = [("", |value| value.re), ("_im", |value| value.im)];

/// The real or the imaginary part of a solution.
pub(crate) struct Component {
    /// The node values on the positive side and on the negative side.
    pub(crate) layers: [Vec<f64>; 2],
    pub(crate) control: Option<Vec<f64>>,
}

/// That of one harmonic.
pub(crate) struct Potential {
    pub(crate) harmonic: Harmonic,
    /// The real part and, for a complex problem, the imaginary part.
    pub(crate) parts: Vec<Component>,
    pub(crate) background: Background,
    pub(crate) corners: CornerFields,
    remainder: Remainder,
    region_layers: Vec<usize>,
}

impl Potential {
    pub(crate) fn of<T: Scalar>(harmonic: Harmonic, solution: &Solution<T>, mesh: &Mesh) -> Self {
        let part = |take: fn(T) -> f64| {
            let taken = |values: &[T]| values.iter().map(|&value| take(value)).collect();
            Component {
                layers: [Side::Positive, Side::Negative].map(|side| taken(solution.values(side))),
                control: solution.control().map(taken),
            }
        };
        let layer = |region| usize::from(solution.side(region) == Side::Negative);
        Self {
            harmonic,
            parts: [Some(part(T::re)), T::IS_COMPLEX.then(|| part(T::im))]
                .into_iter()
                .flatten()
                .collect(),
            background: solution.background(),
            corners: solution.corner_fields().clone(),
            remainder: solution.remainder(),
            region_layers: (0..mesh.region_names().len()).map(layer).collect(),
        }
    }

    /// 0 for a cell of the positive side, 1 for one of the negative side.
    pub(crate) fn layer(&self, mesh: &Mesh, cell: usize) -> usize {
        self.region_layers[mesh.region(cell)]
    }

    /// The nodes' values in each layer, and the layer of each region.
    pub(crate) fn layers(&self) -> (Vec<Vec<Complex64>>, Vec<usize>) {
        let nodes = 0..self.parts[0].layers[0].len() as u32;
        let layers = [0, 1].map(|layer| nodes.clone().map(self.values(layer)).collect());
        (layers.into(), self.region_layers.clone())
    }

    fn values(&self, layer: usize) -> impl Fn(u32) -> Complex64 {
        let real = &self.parts[0].layers[layer];
        let imaginary = self.parts.get(1).map(|part| &part.layers[layer]);
        move |node| {
            Complex64::new(
                real[node as usize],
                imaginary.map_or(0.0, |values| values[node as usize]),
            )
        }
    }
}

type Spaces<'m> = OnceLock<Vec<Space<'m>>>;

self_cell::self_cell!(
    /// A mesh, with the harmonics' spaces from their first use on.
    struct Meshed {
        owner: Mesh,
        #[not_covariant]
        dependent: Spaces,
    }
);

/// The potentials of all harmonics.
pub(crate) struct Potentials {
    pub(crate) problem: Problem,
    pub(crate) orders: Vec<Potential>,
    /// The corners of a lattice's cell.
    pub(super) cell: Option<[Point; 2]>,
    pub(super) sides: Sides,
    meshed: Meshed,
}

impl Potentials {
    pub(crate) fn new(problem: &Problem, mesh: Mesh, orders: Vec<Potential>) -> Self {
        Self {
            problem: problem.clone(),
            orders,
            cell: mesh.is_periodic().then(|| mesh.bounding_box()),
            sides: Sides::default(),
            meshed: Meshed::new(mesh, |_| OnceLock::new()),
        }
    }

    pub(crate) fn mesh(&self) -> &Mesh {
        self.meshed.borrow_owner()
    }

    pub(crate) fn spaces(&self) -> &[Space<'_>] {
        self.meshed.with_dependent(|mesh, spaces| {
            // Building one takes the pool's threads, so none of them may wait for it here.
            if spaces.get().is_none() {
                let space = |order: &Potential| {
                    (order.harmonic.space(&self.problem.solver.order, mesh))
                        .expect("it was solved on this space")
                };
                drop(spaces.set(self.orders.iter().map(space).collect()));
            }
            &spaces.get().expect("they are set")[..]
        })
    }

    /// The real part and, unless the solution is real, the imaginary one.
    pub(crate) fn parts(&self) -> &'static [Part] {
        let count = self.orders.iter().map(|order| order.parts.len()).max();
        &PARTS[..count.unwrap_or(1)]
    }

    /// Each harmonic's reading at a place in a cell.
    pub(crate) fn read(&self, cell: usize, place: Barycentric) -> impl Iterator<Item = Reading> {
        self.read_with(cell, place, Cow::Owned(self.mesh().cell_map(cell)))
    }

    /// The same, where the cell's map is at hand.
    pub(crate) fn read_with(
        &self,
        cell: usize,
        place: Barycentric,
        map: Cow<'_, CellMap>,
    ) -> impl Iterator<Item = Reading> {
        let mesh = self.mesh();
        self.orders
            .iter()
            .zip(self.spaces())
            .map(move |(potential, space)| {
                let of_node = potential.values(potential.layer(mesh, cell));
                potential
                    .remainder
                    .within(space, (cell, &map, place), of_node)
            })
    }

    /// The sum in space at a point beyond the open boundary, given in the mesh's coordinates.
    pub(crate) fn beyond(&self, point: Point, direction: [f64; 2]) -> Option<Reading> {
        (self.orders.iter().zip(self.spaces())).try_fold(
            Reading::default(),
            |sum, (potential, space)| {
                let reading = potential.remainder.beyond(space, point)?;
                Some(plus(sum, potential.harmonic.lifted(direction, reading)))
            },
        )
    }

    /// The sum in space of the harmonics' `readings`; for a solid, on the meridian in this `direction`.
    pub(crate) fn sum(
        &self,
        readings: impl IntoIterator<Item = Reading>,
        direction: [f64; 2],
    ) -> Reading {
        let lifted = (self.orders.iter().zip(readings))
            .map(|(potential, reading)| potential.harmonic.lifted(direction, reading));
        lifted.fold(Reading::default(), plus)
    }
}

pub(crate) fn plus(a: Reading, b: Reading) -> Reading {
    (a.0 + b.0, [0, 1, 2].map(|axis| a.1[axis] + b.1[axis]))
}

/// |∇u|
pub(crate) fn strength((_, gradient): Reading) -> f64 {
    gradient.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}
