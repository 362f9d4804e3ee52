//! The fields that the unknowns stand for at an azimuthal order m.
//!
//! For m ≥ 1, E_φ = u and (E_r, E_z) = (r U − ∇(r u))/m. Then curl E = (−U_z, −(U_z + r rot U)/m, U_r), which has
//! no 1/r and no u: the axis needs no condition, and no frequency is too low. For m = 0, (E_r, E_z) = U and E_φ = r u.

use ndarray::{Array2, ArrayView2, Axis, concatenate, s};
use num_complex::Complex64;
use signfem_mesh::Barycentric;
use signfem_solvers::dense::product;
use signfem_space::Frame;

use super::elements::{Elements, Tables, tabulate};
use crate::geometry::Meridian;
use crate::problem::Family;

/// The r, φ and z parts of E and of curl E at a point, each as a sum over the six rows of the [`Tables`].
pub struct Map {
    pub rows: [[Complex64; 6]; 6],
    /// r dr dz over the reference area, all stretched.
    pub measure: Complex64,
}

#[derive(Clone, Copy)]
pub struct Order<'a> {
    pub meridian: &'a Meridian,
    pub elements: &'a Elements,
    pub number: usize,
}

/// A cell's functions at some of its points.
pub struct Samples<'a> {
    pub tables: std::borrow::Cow<'a, Tables>,
    pub maps: Vec<Map>,
}

impl<'a> Order<'a> {
    /// At the rule's points, whose weights the measures then hold.
    pub fn on_rule(&self, cell: usize) -> Samples<'a> {
        let (rule, orientation) = (&self.elements.rule, self.meridian.mesh.orientation(cell));
        let mut maps = self.maps(cell, rule.points());
        maps.iter_mut()
            .zip(rule.weights())
            .for_each(|(map, weight)| map.measure *= weight / 2.0);
        Samples {
            tables: std::borrow::Cow::Borrowed(&self.elements.tables[&orientation]),
            maps,
        }
    }

    pub fn at(&self, cell: usize, points: &[Barycentric]) -> Samples<'a> {
        let tables = tabulate(
            self.elements.degree,
            self.meridian.mesh.orientation(cell),
            points,
        );
        Samples {
            tables: std::borrow::Cow::Owned(tables),
            maps: self.maps(cell, points),
        }
    }

    fn maps(&self, cell: usize, points: &[Barycentric]) -> Vec<Map> {
        let (domain, cell_map) = (&self.meridian.domain, self.meridian.mesh.cell_map(cell));
        let stretches = domain.stretches(self.meridian.centroid(cell));
        let (shrinks, zero) = (stretches.map(|stretch| stretch.inv()), Complex64::ZERO);
        let map = |&point: &Barycentric| {
            let (frame, r) = (
                Frame::new(&cell_map, point),
                domain.radius(cell_map.point(point)[0]),
            );
            let area = frame.determinant() * stretches[0] * stretches[1];
            let slopes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|unit| frame.gradient(unit));
            let [dr, dz] = [0, 1].map(|axis| slopes.map(|slope| slope[axis] * shrinks[axis]));
            // A row from its factors of U_r, U_z, rot U, u, ∂ᵣu and ∂_z u.
            let row = |f: [Complex64; 6]| {
                let [edge, nodal] =
                    [0, 4].map(|at| [0, 1].map(|j| f[at] * dr[j] + f[at + 1] * dz[j]));
                [edge[0], edge[1], f[2] / area, f[3], nodal[0], nodal[1]]
            };
            let factors = if self.number == 0 {
                // A length gives U and u the sizes that they have at the other orders.
                let length = Complex64::from(domain.margin);
                let (q, twice) = (r / length, 2.0 / length);
                [
                    [length, zero, zero, zero, zero, zero],
                    [zero, zero, zero, q, zero, zero],
                    [zero, length, zero, zero, zero, zero],
                    [zero, zero, zero, zero, zero, -q],
                    [zero, zero, -length, zero, zero, zero],
                    [zero, zero, zero, twice, q, zero],
                ]
            } else {
                let (one, inverse) = (Complex64::ONE, Complex64::from(1.0 / self.number as f64));
                let q = r * inverse;
                [
                    [q, zero, zero, -inverse, -q, zero],
                    [zero, zero, zero, one, zero, zero],
                    [zero, q, zero, zero, zero, -q],
                    [zero, -one, zero, zero, zero, zero],
                    [zero, -inverse, -q, zero, zero, zero],
                    [one, zero, zero, zero, zero, zero],
                ]
            };
            Map {
                rows: factors.map(row),
                measure: r * area,
            }
        };
        points.iter().map(map).collect()
    }
}

impl Samples<'_> {
    /// The first `parts` of (E, curl E) for each column of a cell's `coefficients`. The result has a row for each
    /// point, which holds all columns of the first part, then of the second, and so on.
    pub fn fields(
        &self,
        parts: usize,
        coefficients: ArrayView2<'_, Complex64>,
    ) -> Array2<Complex64> {
        let (split, columns) = (self.tables[0].ncols(), coefficients.ncols());
        let raw = [
            product(self.tables[0].view(), coefficients.slice(s![..split, ..])),
            product(self.tables[1].view(), coefficients.slice(s![split.., ..])),
        ];
        let raw = raw
            .each_ref()
            .map(|raw| raw.as_slice().expect("standard layout"));
        let mut fields = vec![Complex64::ZERO; self.maps.len() * parts * columns];
        self.for_each_factor(parts, |field, (table, row), factor| {
            let (from, to) = (
                &raw[table][row * columns..],
                &mut fields[field * columns..][..columns],
            );
            to.iter_mut()
                .zip(from)
                .for_each(|(sum, value)| *sum += factor * value);
        });
        Array2::from_shape_vec((self.maps.len(), parts * columns), fields)
            .expect("a row for each point")
    }

    /// The transpose of [`Self::fields`]: the sum of `values` times each function's fields.
    pub fn load(&self, parts: usize, values: &Array2<Complex64>) -> Array2<Complex64> {
        let (columns, values) = (values.ncols() / parts, values.as_standard_layout());
        let values = values.as_slice().expect("standard layout");
        let mut raw = [0, 1].map(|_| vec![Complex64::ZERO; 3 * self.maps.len() * columns]);
        self.for_each_factor(parts, |field, (table, row), factor| {
            let (from, to) = (
                &values[field * columns..],
                &mut raw[table][row * columns..][..columns],
            );
            to.iter_mut()
                .zip(from)
                .for_each(|(sum, value)| *sum += factor * value);
        });
        let [edge, nodal] = [0, 1].map(|table| {
            let raw = ArrayView2::from_shape((3 * self.maps.len(), columns), &raw[table])
                .expect("three rows a point");
            product(self.tables[table].t(), raw)
        });
        concatenate![Axis(0), edge, nodal]
    }

    fn for_each_factor(
        &self,
        parts: usize,
        mut visit: impl FnMut(usize, (usize, usize), Complex64),
    ) {
        for (point, map) in self.maps.iter().enumerate() {
            for (part, row) in map.rows[..parts].iter().enumerate() {
                for (raw, &factor) in row
                    .iter()
                    .enumerate()
                    .filter(|(_, factor)| **factor != Complex64::ZERO)
                {
                    visit(point * parts + part, (raw / 3, 3 * point + raw % 3), factor);
                }
            }
        }
    }
}

/// The x, y and z parts of E, or with `is_curl` of its curl, from an order's r, φ and z parts.
pub fn cartesian(
    order: usize,
    family: Family,
    azimuth: f64,
    is_curl: bool,
    [r, around, z]: [Complex64; 3],
) -> [Complex64; 3] {
    let (pattern, (sin, cos)) = (family.pattern(order, azimuth), azimuth.sin_cos());
    let (within, across) = (
        pattern[usize::from(is_curl)],
        pattern[usize::from(!is_curl)],
    );
    let (r, around) = (r * within, around * across);
    [r * cos - around * sin, r * sin + around * cos, z * within]
}
