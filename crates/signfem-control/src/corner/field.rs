//! A function inside corner elements, at points and under integrals.

use std::sync::Arc;

use ndarray::{Array1, ArrayView1};
use num_complex::Complex64;
use signfem_assembly::Tensor;
use signfem_mesh::vector::{add_scaled, norm};
use signfem_mesh::{Barycentric, Mesh, Point};
use signfem_space::Scalar;

use super::edge::{Ray, gauss};
use super::element::CornerElement;

/// Integrals go down to `ξ = e^−DEEPEST`, unless the corner's coordinates have run out of digits before.
const DEEPEST: f64 = 60.0;
/// A term that has fallen by `e` to this power no longer counts in an integral.
const FADED: f64 = 16.0;
/// The phase that the terms may gain on each other across one panel. Six Gauss points then leave 10⁻⁷.
const PHASE: f64 = 5.0;
/// No panel is narrower than this times `1 − ln ξ`, which bounds their number at about 400. The balance of
/// energy shows what is then missed.
const NARROWEST: f64 = 0.01;
/// The core of a patch lies deeper than this over `|λ|`. For a real `λ` it has 2% of the energy, and inside
/// a critical interval all but a finite part.
pub(super) const CORE: f64 = 2.0;
/// The `ξ` at which the gradient is read that stands for a corner's own.
const BESIDE: f64 = 0.1;

/// A solution inside its corner elements. There its nodes' values only interpolate it.
#[derive(Debug, Clone, Default)]
pub struct CornerFields(pub(crate) Vec<CornerField>);

impl CornerFields {
    /// The value and gradient at a place in a cell, less the [background](crate::Background); `None`
    /// outside the elements. At a corner itself the gradient is infinite, and one from close by stands for it.
    pub fn at<T: Scalar>(
        &self,
        mesh: &Mesh,
        cell: usize,
        place: Barycentric,
    ) -> Option<(T, [T; 3])> {
        Some(self.holding(cell)?.at(mesh, cell, place)?.reading())
    }

    /// Whether there is no element.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn holding(&self, cell: usize) -> Option<&CornerField> {
        self.0
            .iter()
            .find(|field| field.element.anchor(cell).is_some())
    }
}

#[derive(Debug, Clone)]
pub(crate) struct CornerField {
    pub(crate) element: Arc<CornerElement>,
    amplitudes: Vec<Complex64>,
    /// For each edge, what is added to the modes.
    levels: Vec<Complex64>,
    is_real: bool,
    /// The `ξ` below which the core lies.
    core: f64,
}

/// `u`, `Du` and `D²u` on the rays of a fan's nodes, at one `ξ`.
pub(super) type Profile = [[Complex64; 3]];

/// Gauss's points across the rays behind an edge: each one's `t`, its weight, and the basis there. Then their rays,
/// edge by edge.
pub(super) struct Across(Vec<(f64, f64, Vec<[f64; 3]>)>, Vec<Ray>);

impl Across {
    /// Exact for the square of a polynomial of the edges' degree, times one of this `further` degree.
    pub(super) fn new(element: &CornerElement, further: usize) -> Self {
        let edge = &element.fan.edges[0];
        let point = |(t, weight)| (t, weight, edge.basis(t).collect());
        let rule = gauss(2 * (edge.nodes.len() - 1) + further);
        let rays =
            (element.fan.edges.iter()).flat_map(|edge| rule.iter().map(|&(t, _)| edge.ray(t)));
        Self(rule.iter().copied().map(point).collect(), rays.collect())
    }

    pub(super) fn points(&self) -> &[(f64, f64, Vec<[f64; 3]>)] {
        &self.0
    }
}

/// The function at one point.
pub(crate) struct Station {
    pub(crate) edge: usize,
    pub(crate) point: Point,
    /// The point of the outline on its ray.
    pub(crate) beyond: Point,
    /// As the element has it.
    pub(crate) epsilon: Tensor<Complex64>,
    pub(crate) value: Complex64,
    pub(crate) gradient: [Complex64; 3],
    /// The density of the error's energy that the polynomials across the rays leave.
    pub(crate) residual: f64,
    pub(crate) is_core: bool,
}

impl Station {
    pub(crate) fn reading<T: Scalar>(&self) -> (T, [T; 3]) {
        (
            T::from_complex(self.value),
            self.gradient.map(T::from_complex),
        )
    }
}

impl CornerField {
    /// Of the function with these node values.
    pub(crate) fn new<T: Scalar>(element: &Arc<CornerElement>, value: impl Fn(u32) -> T) -> Self {
        let differences = element.differences(&value);
        Self {
            is_real: !T::IS_COMPLEX,
            ..Self::of_differences(element, differences.view(), |anchor| value(anchor).into())
        }
    }

    /// Of a complex function, from its `differences` on the outline to what the corner's nodes are `given`.
    pub(crate) fn of_differences(
        element: &Arc<CornerElement>,
        differences: ArrayView1<'_, Complex64>,
        given: impl Fn(u32) -> Complex64,
    ) -> Self {
        let (fan, trace) = (&element.fan, element.projection.dot(&differences));
        let level = fan.pivot.map_or(Complex64::ZERO, |pivot| trace[pivot]);
        Self {
            element: element.clone(),
            amplitudes: fan.analysis.dot(&trace).to_vec(),
            levels: (element.sectors.iter())
                .map(|sector| level + given(sector.anchor))
                .collect(),
            is_real: false,
            core: (-CORE / element.slowest()).exp(),
        }
    }

    /// One with no modes and no core, which adds these `levels` to profiles that are found otherwise.
    pub(super) fn frame(
        element: &Arc<CornerElement>,
        levels: Vec<Complex64>,
        is_real: bool,
    ) -> Self {
        Self {
            element: element.clone(),
            amplitudes: Vec::new(),
            levels,
            is_real,
            core: 0.0,
        }
    }

    pub(crate) fn at(&self, mesh: &Mesh, cell: usize, place: Barycentric) -> Option<Station> {
        let (edge, scale, t) = self.element.locate(mesh, cell, place)?;
        if scale > 1e-12 {
            return Some(self.station(edge, scale, t));
        }
        let gradient = self.station(edge, BESIDE, 0.5).gradient;
        Some(Station {
            gradient,
            ..self.station(edge, 0.0, t)
        })
    }

    /// The largest density of the error along the edge of a place, at its scale.
    pub(crate) fn residual_at(&self, mesh: &Mesh, cell: usize, place: Barycentric) -> Option<f64> {
        let (edge, scale, _) = self.element.locate(mesh, cell, place)?;
        let nodes = Vec::from_iter(0..self.element.fan.stiffness.nrows());
        Some(self.largest_residual(
            edge,
            scale,
            &self.element.fan.profile(&self.amplitudes, &nodes, scale),
        ))
    }

    /// The same from the `profile` at that scale.
    pub(super) fn largest_residual(&self, edge: usize, scale: f64, profile: &Profile) -> f64 {
        let side = &self.element.fan.edges[edge];
        let residual = |t: f64| {
            let terms = side
                .nodes
                .iter()
                .map(|&node| profile[node])
                .zip(side.basis(t));
            self.combine(edge, (scale, &side.ray(t)), terms).residual
        };
        [0.1, 0.3, 0.5, 0.7, 0.9]
            .map(residual)
            .into_iter()
            .fold(0.0, f64::max)
    }

    fn station(&self, edge: usize, scale: f64, t: f64) -> Station {
        let side = &self.element.fan.edges[edge];
        let profile = self
            .element
            .fan
            .profile(&self.amplitudes, &side.nodes, scale);
        self.combine(
            edge,
            (scale, &side.ray(t)),
            profile.into_iter().zip(side.basis(t)),
        )
    }

    /// From each node's radial derivatives and angular ones.
    fn combine(
        &self,
        index: usize,
        (scale, ray): (f64, &Ray),
        terms: impl Iterator<Item = ([Complex64; 3], [f64; 3])>,
    ) -> Station {
        let (edge, corner) = (
            &self.element.fan.edges[index],
            self.element.sectors[index].corner,
        );
        let mut sums = [Complex64::ZERO; 6];
        for ([u, du, ddu], [n, dn, ddn]) in terms {
            let terms = [
                u * n,
                du * n,
                u * dn,
                (ddu - du) * n,
                (du - u) * dn,
                u * ddn,
            ];
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, term)| *sum += term);
        }
        if self.is_real {
            sums.iter_mut().for_each(|sum| sum.im = 0.0);
        }
        let ([value, radial, angular, second @ ..], [b0, b1]) = (sums, ray.directions);
        let (value, point) = (
            value + self.levels[index],
            add_scaled(corner, scale, ray.end),
        );
        let inverse = if scale > 0.0 { scale.recip() } else { 0.0 };
        let slope = |axis: usize| (radial * b0[axis] + angular * b1[axis]) * inverse;
        let around = (self.element.revolution).map_or(Complex64::ZERO, |(_, order)| {
            value * (order as f64 / point[0])
        });
        let [e00, e01, e11] = ray.coefficients;
        let residual = (e00 * second[0] + 2.0 * e01 * second[1] + e11 * second[2]) * inverse;
        Station {
            edge: index,
            point,
            beyond: add_scaled(corner, 1.0, ray.end),
            epsilon: edge.epsilon,
            value: if self.is_real { value.re.into() } else { value },
            gradient: [slope(0), slope(1), around],
            residual: ray.of_residual * residual.norm_sqr(),
            is_core: scale < self.core,
        }
    }

    /// How far integrals go, in `−ln ξ`.
    fn depth(&self) -> f64 {
        let (fan, corner) = (&self.element.fan, self.element.sectors[0].corner);
        let digits = (norm(fan.edges[0].ends[0]) / (1e-13 * norm(corner)))
            .ln()
            .max(1.0);
        let decayed = (fan.exponents.first()).map_or(DEEPEST, |first| {
            12.0 / first.re.clamp(f64::MIN_POSITIVE, 1.0)
        });
        DEEPEST.min(digits).min(decayed)
    }

    /// The widest panel, in `−ln ξ`, that follows the waves which are left at this `depth`. An integrand is a
    /// mode times another, or times a smooth function, which counts as the exponent one.
    fn widest_panel(&self, depth: f64) -> f64 {
        let exponents = &self.element.fan.exponents;
        let partner = |mode: usize| {
            let slowest_other = exponents.get(usize::from(mode == 0));
            slowest_other.map_or(1.0, |other| other.re.min(1.0))
        };
        let [low, high] = (exponents.iter().enumerate())
            .filter(|&(mode, exponent)| (exponent.re + partner(mode)) * depth < FADED)
            .fold([0.0_f64; 2], |[low, high], (_, exponent)| {
                [low.min(exponent.im), high.max(exponent.im)]
            });
        (PHASE / (high - low).abs()).max(NARROWEST * (1.0 + depth))
    }

    /// Shows `visit` the points of a quadrature that is graded to the corner, with their weights.
    pub(crate) fn integrate(&self, mut visit: impl FnMut(&Station, f64)) {
        let (fan, depth) = (&self.element.fan, self.depth());
        let (radial, across) = (gauss(11), Across::new(&self.element, 3));
        let nodes: Vec<usize> = (0..self.element.fan.stiffness.nrows()).collect();
        let mut from = 0.0;
        while from < depth {
            let to = if from == 0.0 {
                4.0 / nodes.len() as f64
            } else {
                (2.5 * from).min(from + 15.0)
            }
            .min(from + self.widest_panel(from))
            .min(depth);
            for &(place, share) in &radial {
                let scale = (-(from + place * (to - from))).exp();
                let profile = fan.profile(&self.amplitudes, &nodes, scale);
                self.ring((scale, share * (to - from)), &profile, &across, &mut visit);
            }
            from = to;
        }
    }

    /// Shows `visit` the points at one scale, which has this `width` in `ln ξ`.
    pub(super) fn ring(
        &self,
        (scale, width): (f64, f64),
        profile: &Profile,
        across: &Across,
        mut visit: impl FnMut(&Station, f64),
    ) {
        for (index, edge) in self.element.fan.edges.iter().enumerate() {
            let (corner, area) = (
                self.element.sectors[index].corner,
                width * scale * scale * edge.jacobian(),
            );
            for ((_, weight, basis), ray) in
                across.0.iter().zip(&across.1[index * across.0.len()..])
            {
                let terms =
                    (edge.nodes.iter().map(|&node| profile[node])).zip(basis.iter().copied());
                let station = self.combine(index, (scale, ray), terms);
                let girth = (self.element.revolution)
                    .map_or(1.0, |(girth, _)| girth * station.point[0] / corner[0]);
                visit(&station, weight * area * girth);
            }
        }
    }

    /// As [`Self::integrate`], and returns the loss that lies deeper, as a region and its part for each sector.
    pub(crate) fn integrate_with_loss(
        &self,
        is_metal: impl Fn(usize) -> bool,
        mut visit: impl FnMut(&Station, f64),
    ) -> Vec<(usize, f64)> {
        let sectors = &self.element.sectors;
        let mut squares = vec![0.0; sectors.len()];
        self.integrate(|station, weight| {
            let [x, y, _] = station.gradient;
            squares[station.edge] += weight * (x.norm_sqr() + y.norm_sqr());
            visit(station, weight);
        });
        let medium = |edge: usize| {
            (
                self.element.epsilon(edge).mean(2),
                is_metal(sectors[edge].region),
            )
        };
        let (loss, shares) = (self.deep_loss(), loss_shares(&squares, medium));
        (sectors.iter().zip(shares))
            .map(|(sector, share)| (sector.region, loss * share))
            .collect()
    }

    /// `∫ Ē·Im(ε)E` deeper than [`Self::integrate`] goes: all that a lossless corner absorbs.
    fn deep_loss(&self) -> f64 {
        let nodes: Vec<usize> = (0..self.element.fan.stiffness.nrows()).collect();
        let profile = self
            .element
            .fan
            .profile(&self.amplitudes, &nodes, (-self.depth()).exp());
        let level = self
            .element
            .fan
            .pivot
            .map_or(Complex64::ZERO, |pivot| profile[pivot][0]);
        let trace: Array1<Complex64> = profile
            .iter()
            .map(|derivatives| derivatives[0] - level)
            .collect();
        let inflow = trace
            .mapv(|value| value.conj())
            .dot(&self.element.fan.stiffness.dot(&trace));
        inflow.im * f64::from(!self.is_real) * self.element.girth()
    }
}

/// How the sectors share the loss that lies deeper than an integral goes, from their `∫ |∇u|²` above it. `medium`
/// gives a sector's `ε`, and whether it is metal.
///
/// They share it as they do the loss above it. Without any, it is the limit of a vanishing loss in the metal,
/// whose sectors share it by their energies.
pub(crate) fn loss_shares(
    squares: &[f64],
    medium: impl Fn(usize) -> (Complex64, bool),
) -> Vec<f64> {
    let weights = |(edge, square): (usize, &f64)| {
        let (epsilon, is_metal) = medium(edge);
        // With neither loss nor metal there is only rounding to share.
        [
            epsilon.im.abs() * square,
            f64::from(is_metal) * epsilon.norm() * square,
            1.0,
        ]
    };
    let weights = Vec::from_iter(squares.iter().enumerate().map(weights));
    let total = |rule: usize| weights.iter().map(|weights| weights[rule]).sum::<f64>();
    let rule = (0..2).find(|&rule| total(rule).is_normal()).unwrap_or(2);
    let total = total(rule);
    weights
        .iter()
        .map(|weights| weights[rule] / total)
        .collect()
}
