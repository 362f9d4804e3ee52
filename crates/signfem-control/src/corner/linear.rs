//! What is linear in the field inside an element, as matrices on its *traces*: the values at the fan's nodes, less
//! those that the corner's nodes are given.

use ndarray::{Array2, Array3, Axis, s};
use num_complex::Complex64;

use super::element::{Anchored, CornerElement};
use super::fan::{Fan, Matrix};
use super::field::Across;
use super::product::product;

/// A mode that has fallen by this factor leaves nothing, however ill-conditioned its amplitude is.
const VANISHED: f64 = 1e-17;

impl Fan {
    /// Adds a linear form in `ξ` of `u`, `Du` and `D²u` to `sums`, by derivative, node and column of the `amplitudes`.
    /// `factors` are what it makes of each mode's [powers](Self::powers). The pivot's value is left out.
    fn add_radial(
        &self,
        sums: &mut ndarray::ArrayViewMut3<'_, Complex64>,
        slopes: &Matrix,
        amplitudes: &Matrix,
        factors: &[[Complex64; 2]],
    ) {
        let live = factors
            .iter()
            .rposition(|pair| pair[0].l1_norm() > VANISHED)
            .map_or(0, |last| last + 1);
        let mut scaled = amplitudes.slice(s![..live, ..]).to_owned();
        (scaled.outer_iter_mut().zip(factors)).for_each(|(mut row, pair)| row *= pair[0]);
        for (derivative, mut sums) in sums.outer_iter_mut().enumerate() {
            if derivative == 2 {
                (scaled.outer_iter_mut().zip(&self.exponents))
                    .for_each(|(mut row, &exponent)| row *= exponent);
            }
            let modes = if derivative == 0 {
                &self.shapes
            } else {
                slopes
            };
            sums += &product(&modes.slice(s![..live, ..]).t(), &scaled);
        }
        let drifts = ndarray::Array1::from_iter(
            self.drifts
                .iter()
                .zip(factors)
                .map(|(drift, pair)| drift * pair[1]),
        );
        let mut values = sums.index_axis_mut(Axis(0), 0);
        values += &drifts.dot(amplitudes);
    }

    /// Each mode's `Dφ`, as a row.
    fn slopes(&self) -> Matrix {
        Matrix::from_shape_fn(self.shapes.dim(), |(mode, node)| {
            self.shapes[[mode, node]] * self.exponents[mode] + self.drifts[mode]
        })
    }
}

impl CornerElement {
    /// From columns of differences on the outline.
    pub(crate) fn traces(&self, differences: &Matrix) -> Matrix {
        self.projection.dot(differences)
    }

    /// Whether a constant is a solution. Otherwise the values along an arm are given.
    pub(super) fn floats(&self) -> bool {
        self.fan.pivot.is_some()
    }

    /// `∫ ∇ū·ε∇u` for each column of `traces`.
    pub(crate) fn inflows(&self, traces: &Matrix) -> ndarray::Array1<Complex64> {
        (product(&self.fan.stiffness, traces) * traces.mapv(|entry| entry.conj())).sum_axis(Axis(0))
            * self.girth()
    }

    /// Adds `u`, `Du` and `D²u` of the `traces` to `sums`, which has those three for each of the `scales`.
    pub(super) fn add_profiles(
        &self,
        sums: &mut Array3<Complex64>,
        scales: &[f64],
        traces: &Matrix,
    ) {
        let (fan, slopes, amplitudes) = (
            &self.fan,
            self.fan.slopes(),
            product(&self.fan.analysis, traces),
        );
        for (mut sums, &scale) in sums.axis_chunks_iter_mut(Axis(0), 3).zip(scales) {
            fan.add_radial(
                &mut sums,
                &slopes,
                &amplitudes,
                &Vec::from_iter(fan.powers(scale)),
            );
            let mut values = sums.index_axis_mut(Axis(0), 0);
            fan.pivot
                .iter()
                .for_each(|&pivot| values += &traces.row(pivot));
        }
    }

    /// The nodes that it gives their values, in the order of [`Self::inner_values`].
    pub(crate) fn inner_anchored(&self) -> impl Iterator<Item = Anchored> {
        self.inner.iter().map(|inner| inner.0)
    }

    /// A row for each of those, less what its corner's node is given.
    pub(crate) fn inner_values(&self, traces: &Matrix) -> Matrix {
        let mut modes = Matrix::zeros((self.inner.len(), self.fan.exponents.len()));
        for (mut row, &(_, (edge, scale, t))) in modes.outer_iter_mut().zip(&self.inner) {
            (row.iter_mut().zip(self.fan.mode_values(edge, scale, t)))
                .for_each(|(entry, value)| *entry = value);
        }
        let mut values = product(&modes, &product(&self.fan.analysis, traces));
        self.fan
            .pivot
            .iter()
            .for_each(|&pivot| values += &traces.row(pivot));
        values
    }

    /// For each sector, four rows on the traces: `∫ u`, and `∫ ∇u`. The integrals along the rays are in closed form.
    pub(crate) fn integrals(&self) -> Array3<Complex64> {
        let (fan, count, slopes) = (&self.fan, self.fan.stiffness.nrows(), self.fan.slopes());
        // `∫ ξᵐ u dξ/ξ`, and the same of `Du`, for m from one. Only a solid's weight needs the third.
        let moment = |power: f64| {
            let factors = |exponent: &Complex64| {
                [(exponent + power).inv(), -(exponent + power).inv() / power]
            };
            let mut sums = Array3::zeros((2, count, count));
            fan.add_radial(
                &mut sums.view_mut(),
                &slopes,
                &fan.analysis,
                &Vec::from_iter(fan.exponents.iter().map(factors)),
            );
            fan.pivot.iter().for_each(|&pivot| {
                sums.slice_mut(s![0, .., pivot])
                    .mapv_inplace(|sum| sum + power.recip())
            });
            sums
        };
        let terms = 1 + usize::from(self.revolution.is_some());
        let moments = Vec::from_iter((0..=terms).map(|index| moment(index as f64 + 1.0)));
        let (mut rows, across) = (
            Array3::zeros((fan.edges.len(), 4, count)),
            Across::new(self, 0),
        );
        for ((edge, sector), mut rows) in fan
            .edges
            .iter()
            .zip(&self.sectors)
            .zip(rows.outer_iter_mut())
        {
            // What multiplies each moment of `u` and `Du` on each node's ray, in each row.
            let mut weights =
                vec![Array2::<[f64; 4]>::default((2, edge.nodes.len())); moments.len()];
            for (t, weight, basis) in across.points() {
                let ([b0, b1], area) =
                    (edge.directions(*t), weight * edge.jacobian() * self.girth());
                let girths = [area, area * edge.point(*t)[0] / sector.corner[0]];
                for (local, &[value, slope, _]) in basis.iter().enumerate() {
                    for (term, girth) in girths.iter().enumerate().take(terms) {
                        weights[term + 1][[0, local]][0] += girth * value;
                        for axis in 0..2 {
                            weights[term][[0, local]][1 + axis] += girth * b1[axis] * slope;
                            weights[term][[1, local]][1 + axis] += girth * b0[axis] * value;
                        }
                    }
                    if let Some((_, order)) = self.revolution {
                        weights[1][[0, local]][3] += area * value * order as f64 / sector.corner[0];
                    }
                }
            }
            for (weights, moment) in weights.iter().zip(&moments) {
                for ((derivative, local), weights) in weights.indexed_iter() {
                    let moment = moment.slice(s![derivative, edge.nodes[local], ..]);
                    (rows.outer_iter_mut().zip(weights))
                        .for_each(|(mut row, &weight)| row.scaled_add(weight.into(), &moment));
                }
            }
        }
        rows
    }
}
