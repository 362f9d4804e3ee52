//! The normal part of εE on a facet, whose jump is a charge that the exact field does not have.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_layers::Medium;
use signfem_mesh::vector::{difference, norm};
use signfem_mesh::{Facet, Point};
use signfem_space::Quadrature;

use super::order::Order;

/// The step of the differences that give a tangent or a divergence, in barycentric coordinates.
pub const STEP: f64 = 1e-5;

/// A rule for ∫ r ds on a facet between two cells.
pub struct FacetRule<'a> {
    order: Order<'a>,
    shares: Vec<f64>,
    pub places: Vec<Point>,
    /// The unit normal, times the root of each point's weight.
    normals: Vec<[f64; 2]>,
}

impl<'a> FacetRule<'a> {
    pub fn new(order: Order<'a>, facet: Facet) -> Self {
        let (meridian, rule) = (
            order.meridian,
            Quadrature::simplex(1, 2 * order.elements.degree + 3),
        );
        let map = meridian.mesh.cell_map(facet.cell as usize);
        let at = |share: f64| map.point(meridian.along(facet, share));
        let shares: Vec<f64> = rule.points().iter().map(|point| point[1]).collect();
        let normal = |(&share, weight): (&f64, &f64)| {
            let tangent = difference(at(share + STEP), at(share - STEP));
            let root = (weight * at(share)[0] / (2.0 * STEP * norm(tangent))).sqrt();
            [root * tangent[1], -root * tangent[0]]
        };
        Self {
            order,
            places: shares.iter().map(|&share| at(share)).collect(),
            normals: shares.iter().zip(rule.weights()).map(normal).collect(),
            shares,
        }
    }

    /// E as one of the two cells has it, for its `coefficients`.
    pub fn fields(
        &self,
        side: Facet,
        coefficients: ArrayView2<'_, Complex64>,
    ) -> Array2<Complex64> {
        let points: Vec<_> = self
            .shares
            .iter()
            .map(|&share| self.order.meridian.along(side, share))
            .collect();
        self.order
            .at(side.cell as usize, &points)
            .fields(3, coefficients)
    }

    /// The weighted normal parts of so many `columns` of vectors, which are laid out as fields are.
    pub fn flux(&self, vectors: &Array2<Complex64>, columns: usize) -> Array2<Complex64> {
        Array2::from_shape_fn((self.normals.len(), columns), |(i, j)| {
            vectors[[i, j]] * self.normals[i][0]
                + vectors[[i, 2 * columns + j]] * self.normals[i][1]
        })
    }
}

/// Where ε changes sign, the square of a `field`'s jump in εE·n over that of εE. A mesh's own resonance has about a tenth.
pub fn spurious_charge(
    order: Order<'_>,
    media: &[Medium],
    field: ArrayView2<'_, Complex64>,
) -> f64 {
    let (meridian, mut jump, mut whole) = (order.meridian, 0.0, f64::MIN_POSITIVE);
    for facets in meridian
        .inner_facets()
        .filter(|facets| !meridian.absorbs(facets[0].cell as usize))
    {
        let epsilons = meridian
            .sides(facets)
            .map(|material| media[material].epsilon);
        if epsilons[0].re * epsilons[1].re < 0.0 {
            let (rule, length) = (
                FacetRule::new(order, facets[0]),
                meridian.mesh.diameter(facets[0].cell as usize),
            );
            let sides = [0, 1].map(|i| {
                rule.fields(
                    facets[i],
                    order.elements.gather(facets[i].cell as usize, field).view(),
                ) * epsilons[i]
            });
            jump += length
                * rule
                    .flux(&(&sides[0] - &sides[1]), 1)
                    .iter()
                    .map(Complex64::norm_sqr)
                    .sum::<f64>();
            for ((point, _), value) in sides.iter().flat_map(Array2::indexed_iter) {
                whole += length
                    * value.norm_sqr()
                    * (rule.normals[point][0].powi(2) + rule.normals[point][1].powi(2));
            }
        }
    }
    jump / whole
}
