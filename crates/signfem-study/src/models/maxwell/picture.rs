//! |E|, |H| and the surface charge on a plane through the axis.

use super::light::emitter;
use super::meridian::Inner;
use super::plane::Plane;
use crate::models::scalar::field::{Section, band};
use rayon::prelude::*;
use signfem_maxwell::{Field, Fields};
use signfem_mesh::vector::{bounding_box, distance, scaled};
use signfem_mesh::{Barycentric, Mesh, MeshError, Point};
use signfem_plot::FieldPicture;
use signfem_problem::Problem;
use signfem_space::{Complex64, Element, Space};

/// The picture's width over that of the regions.
const ROOM: f64 = 1.6;

#[derive(Clone, Copy)]
pub(super) enum Part {
    Electric,
    Magnetic,
}

impl Part {
    pub(super) fn of(self, fields: &Fields) -> [Complex64; 3] {
        match self {
            Self::Electric => fields.electric,
            Self::Magnetic => fields.magnetic,
        }
    }
}

pub(super) fn length(vector: [Complex64; 3]) -> f64 {
    vector.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}

/// The plane, around the regions and the emitter.
pub(super) struct Cut {
    inner: Inner,
    section: Section<'static>,
    plane: Plane,
}

impl Cut {
    pub(super) fn new(problem: &Problem, mesh: &Mesh, plane: Plane) -> Result<Self, MeshError> {
        let inner = Inner::of(problem, mesh)?;
        let in_regions =
            (0..mesh.cell_count()).filter(|&cell| mesh.region(cell) < problem.regions.len());
        let corners = in_regions
            .flat_map(|cell| mesh.cell(cell))
            .map(|&vertex| mesh.vertices()[vertex as usize]);
        let window = (!problem.regions.is_empty()).then(|| {
            let [low, high] =
                bounding_box(corners.chain(emitter(problem).map(|point| plane.place(point))));
            (
                [0.0, low[1].midpoint(high[1])],
                ROOM * high[0].max((high[1] - low[1]) / 2.0),
            )
        });
        Ok(Self {
            section: Section::of_meridian(problem, &inner.mesh, plane.names(), window)?,
            inner,
            plane,
        })
    }
}

/// A field at each cell's nodes, on both sides of the axis. The library is slow to read it pixel by pixel.
pub(super) struct Sampled<'a> {
    cut: &'a Cut,
    field: Field<'a>,
    element: Element,
    /// `None` beside an emitter on the axis, where no polynomial fits.
    cells: Vec<Option<Vec<Fields>>>,
}

impl<'a> Sampled<'a> {
    pub(super) fn new(
        cut: &'a Cut,
        field: Field<'a>,
        degree: usize,
        emitter: Option<Point>,
    ) -> Self {
        let (Inner { mesh, cells }, outward) = (&cut.inner, cut.plane.units[0]);
        let space = Space::lagrange(mesh, degree).expect("the field has this degree");
        let (element, sides) = (space.element().clone(), [outward, scaled(-1.0, outward)]);
        let nodes = element.node_points();
        let of_cell = |(cell, &whole): (usize, &usize)| {
            let is_far =
                |point| distance(cut.plane.place(point), mesh.centroid(cell)) > mesh.diameter(cell);
            emitter
                .filter(|&point| cut.plane.place(point)[0] < 1e-9 * mesh.diameter(cell))
                .is_none_or(is_far)
                .then(|| field.on_rings(whole, &nodes, &sides))
        };
        Self {
            cells: cells.par_iter().enumerate().map(of_cell).collect(),
            cut,
            field,
            element,
        }
    }

    fn at(&self, part: Part, cell: usize, place: Barycentric, side: f64) -> [Complex64; 3] {
        let Some(values) = &self.cells[cell] else {
            let outward = scaled(side, self.cut.plane.units[0]);
            return part.of(&self
                .field
                .on_rings(self.cut.inner.cells[cell], &[place], &[outward])[0]);
        };
        let mut sum = [Complex64::ZERO; 3];
        for ((weight, _), sides) in self.element.basis(place).zip(values.chunks(2)) {
            let value = part.of(&sides[usize::from(side < 0.0)]);
            (0..3).for_each(|axis| sum[axis] += weight * value[axis]);
        }
        sum
    }

    /// That on the regions' surfaces, over its largest.
    pub(super) fn charge(&self) -> FieldPicture<'_> {
        let Cut {
            inner,
            section,
            plane,
        } = self.cut;
        let [near, far] = [1.0, -1.0].map(|side| {
            self.field
                .surface_charge(scaled(side, plane.units[0]))
                .concat()
        });
        let samples = (near.iter().zip(far)).map(|(near, far)| {
            (
                [near.place[0], near.place[1], 0.0],
                [near.density, far.density],
            )
        });
        band(&inner.mesh, section, &Vec::from_iter(samples))
    }

    pub(super) fn picture(&self, part: Part) -> FieldPicture<'_> {
        (self.cut.section)
            .picture(move |cell, place, side| length(self.at(part, cell, place, side)))
    }
}
