//! A solution in the [infinite elements](super::exterior).

use std::sync::OnceLock;

use num_complex::Complex64;
use signfem_mesh::vector::{difference, dot, scaled};
use signfem_mesh::{Crossing, Horizon, Point};
use signfem_space::{Scalar, Space};

use super::applied::Applied;
use super::exterior::{Exterior, radial_functions};
use crate::problem::Side;
use crate::warning::Warning;

#[derive(Debug)]
pub(crate) struct InfiniteField {
    center: Point,
    degree: usize,
    /// The boundary's nodes, rising.
    nodes: Vec<u32>,
    /// On each side: for each of those, the scattered potential's coefficient of each `ψ`.
    coefficients: [Vec<Complex64>; 2],
    /// Of each region.
    sides: Vec<Side>,
    horizon: OnceLock<Horizon>,
}

impl InfiniteField {
    /// From each side's `values`, which go on with the further nodes. `None` if the rays cross each other.
    pub(crate) fn new<T: Scalar>(
        exterior: &Exterior<'_>,
        sides: &[Side],
        values: &[Vec<T>; 2],
    ) -> Option<Self> {
        let of_side = |values: &Vec<T>| {
            let of_node = |&node: &u32| {
                let first =
                    values[node as usize] - T::real(exterior.applied.potential[node as usize]);
                std::iter::once(first).chain(
                    exterior
                        .further(node)
                        .map(|further| values[further as usize]),
                )
            };
            exterior
                .nodes
                .iter()
                .flat_map(of_node)
                .map(Into::into)
                .collect()
        };
        (exterior.warning() != Some(Warning::NotStarShaped)).then(|| Self {
            center: exterior.rays.center,
            degree: exterior.rays.degree,
            nodes: exterior.nodes.clone(),
            coefficients: values.each_ref().map(of_side),
            sides: sides.to_vec(),
            horizon: OnceLock::new(),
        })
    }

    /// The total potential and its gradient; `None` within the open boundary.
    pub(crate) fn at(
        &self,
        applied: &Applied,
        space: &Space<'_>,
        point: Point,
    ) -> Option<(Complex64, [Complex64; 3])> {
        let mesh = space.mesh();
        let horizon = self
            .horizon
            .get_or_init(|| Horizon::new(mesh, &applied.facets, self.center));
        let Crossing {
            facet,
            map,
            place,
            share: t,
            ..
        } = horizon.crossing(mesh, point)?;
        if t > 1.0 {
            return None;
        }
        let (cell, local) = (facet.cell as usize, facet.local as usize);
        let region = mesh.region(cell);
        let coefficients = &self.coefficients[self.sides[region] as usize];
        let mut radial = Vec::with_capacity(self.degree);
        radial.extend(radial_functions(t).take(self.degree));
        // The sums over −t ψ′ and over ψ, and the latter's gradient in the reference coordinates.
        let (mut along, mut value, mut slopes) =
            (Complex64::ZERO, Complex64::ZERO, [Complex64::ZERO; 3]);
        let element = space.element();
        let (indices, nodes) = (element.nodes(), space.cell_nodes(cell));
        for (index, (basis, gradient)) in element.basis(place).by_ref().enumerate() {
            if indices[index][local] != 0 {
                continue;
            }
            let on_ray =
                &coefficients[self.nodes.binary_search(&nodes[index]).ok()? * self.degree..];
            let (mut a, mut b) = (Complex64::ZERO, Complex64::ZERO);
            for (size, [slope, function]) in on_ray.iter().zip(&radial) {
                (a, b) = (a + size * slope, b + size * function);
            }
            along += a * basis;
            value += b * basis;
            slopes = [0, 1, 2].map(|axis| slopes[axis] + b * gradient[axis]);
        }
        let frame = space.frame(map, place);
        // A multiple of the normal: the gradient of the coordinate that vanishes on the facet.
        let reference = |axis: usize| match local {
            0 => f64::from(axis < mesh.dimension()),
            _ => f64::from(axis + 1 == local),
        };
        let normal = frame.gradient([0, 1, 2].map(reference));
        let (ray, slopes) = (
            scaled(t, difference(point, self.center)),
            frame.whole_gradient(value, slopes),
        );
        let outwards = (along
            - (0..3)
                .map(|axis| slopes[axis] * ray[axis])
                .sum::<Complex64>())
            / dot(ray, normal);
        let (known, slope): (Complex64, _) = applied.background.at(region, point);
        let field = applied.field_in(region);
        Some((
            value + known + dot(field, difference(applied.origin(), point)),
            [0, 1, 2].map(|axis| {
                t * (slopes[axis] + outwards * normal[axis]) + slope[axis] - field[axis]
            }),
        ))
    }
}
