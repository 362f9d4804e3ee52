//! The fields of a whole sweep inside one patch, on a coarse quadrature that serves their estimates.
//!
//! Each is a blend of the samples' fields for its trace. A few of them, the *skeleton*, are found so, and the others
//! are combinations of those.

use std::sync::Arc;

use ndarray::{Array1, Array3, ArrayView1, Axis, concatenate, s};
use num_complex::Complex64;

use super::edge::gauss;
use super::element::CornerElement;
use super::fan::Matrix;
use super::field::{Across, CORE, CornerField, Station};
use super::interpolant::Blend;

/// In `−ln ξ`. Deeper down, the samples' powers have drifted too far apart to be blended.
const DEEPEST: f64 = 16.0;
/// Each panel is so many times as deep as the one before.
const GRADING: f64 = 2.5;

/// The quadrature.
pub(crate) struct Rings<'a> {
    element: &'a Arc<CornerElement>,
    /// Each ring's `ξ`, then those of some further places.
    scales: Vec<f64>,
    /// Each ring's share of the depth: where it starts, and its width.
    bands: Vec<[f64; 2]>,
    across: Across,
}

/// One field on it.
pub(crate) struct Table<'a> {
    rings: &'a Rings<'a>,
    frame: CornerField,
    /// Scale by scale.
    profiles: Vec<[Complex64; 3]>,
    /// The values at the element's inner nodes.
    pub(crate) inner: Vec<Complex64>,
}

impl<'a> Rings<'a> {
    /// They reach the core of the `slowest` element. If the field `is_weighed` in that too, they go deeper, and
    /// are dense enough for four digits. The tables also hold the `further` scales.
    pub(crate) fn new(
        element: &'a Arc<CornerElement>,
        slowest: f64,
        is_weighed: bool,
        further: &[f64],
    ) -> Self {
        let depth = if is_weighed {
            DEEPEST
        } else {
            DEEPEST.min(CORE / slowest)
        };
        let (mut rule, mut scales, mut bands) = (
            gauss(if is_weighed { 11 } else { 3 }),
            Vec::new(),
            Vec::new(),
        );
        let (mut from, mut to) = (0.0, 4.0 / element.fan.stiffness.nrows() as f64);
        rule.sort_by(|a, b| a.0.total_cmp(&b.0));
        while from < depth {
            let mut start = from;
            for &(place, share) in &rule {
                scales.push((-(from + place * (to - from))).exp());
                bands.push([start, share * (to - from)]);
                start += share * (to - from);
            }
            (from, to) = (to, (GRADING * to).min(depth));
        }
        scales.extend(further);
        Self {
            across: Across::new(element, 0),
            element,
            scales,
            bands,
        }
    }

    /// The fields of these `traces`, each with its blend of the `samples`, to about this relative `accuracy`. Each is
    /// a column of the first matrix times one of the second, plus its entry of the third part.
    pub(crate) fn fields(
        &self,
        samples: &[&CornerElement],
        blends: &[&Blend],
        traces: &Matrix,
        accuracy: f64,
    ) -> (Matrix, Matrix, Array1<Complex64>) {
        let levels =
            traces.sum_axis(Axis(0)) * (f64::from(self.element.floats()) / traces.nrows() as f64);
        let traces = traces - &levels;
        let (chosen, mixing) = skeleton(blends, &traces, accuracy);
        let mut profiles = Array3::zeros((3 * self.scales.len(), traces.nrows(), chosen.len()));
        let mut inner = Matrix::zeros((self.element.inner.len(), chosen.len()));
        for (index, sample) in samples.iter().enumerate() {
            let weights = Array1::from_iter(
                chosen
                    .iter()
                    .map(|&item| blends[item].weights.fields[index]),
            );
            if weights.iter().any(|&weight| weight != Complex64::ZERO) {
                let weighed = traces.select(Axis(1), &chosen) * weights;
                sample.add_profiles(&mut profiles, &self.scales, &weighed);
                inner += &sample.inner_values(&weighed);
            }
        }
        let height = 3 * self.scales.len() * traces.nrows();
        let profiles = profiles
            .into_shape_with_order((height, chosen.len()))
            .expect("standard layout");
        (concatenate![Axis(0), profiles, inner], mixing, levels)
    }

    /// Of one of those fields. `given` has its values at the corner's nodes, less its `level`.
    pub(crate) fn table(
        &self,
        field: ArrayView1<'_, Complex64>,
        level: Complex64,
        given: impl Fn(u32) -> Complex64,
        is_real: bool,
    ) -> Table<'_> {
        let (element, count) = (self.element, self.element.fan.stiffness.nrows());
        let profile = |index: usize| {
            [0, 1, 2]
                .map(|derivative| field[(3 * (index / count) + derivative) * count + index % count])
        };
        let levels = element
            .sectors
            .iter()
            .map(|sector| level + given(sector.anchor));
        let inner = field
            .slice_move(s![3 * self.scales.len() * count..])
            .into_iter()
            .zip(element.inner_anchored());
        Table {
            rings: self,
            frame: CornerField::frame(element, levels.collect(), is_real),
            profiles: (0..self.scales.len() * count).map(profile).collect(),
            inner: inner
                .map(|(value, [_, anchor])| value + level + given(anchor))
                .collect(),
        }
    }
}

impl Table<'_> {
    fn profile(&self, scale: usize) -> &[[Complex64; 3]] {
        let count = self.profiles.len() / self.rings.scales.len();
        &self.profiles[scale * count..][..count]
    }

    /// Shows `visit` the points with their weights: those above the core for this `slowest` exponent, or else all.
    /// The stations have the `ε` of the rings' element.
    pub(crate) fn integrate(&self, slowest: Option<f64>, mut visit: impl FnMut(&Station, f64)) {
        let depth = slowest.map_or(DEEPEST, |slowest| CORE / slowest);
        for (ring, &[start, width]) in self
            .rings
            .bands
            .iter()
            .enumerate()
            .filter(|pair| pair.1[0] < depth)
        {
            let place = (self.rings.scales[ring], width.min(depth - start));
            (self.frame).ring(place, self.profile(ring), &self.rings.across, &mut visit);
        }
    }

    /// The largest density of the error along an `edge`, at one of the further scales.
    pub(crate) fn residual_at(&self, edge: usize, further: usize) -> f64 {
        let scale = self.rings.bands.len() + further;
        (self.frame).largest_residual(edge, self.rings.scales[scale], self.profile(scale))
    }
}

/// Some of the items, and each item as their combination, by columns. An item stands for the product of its
/// signature and its trace, so this is Cholesky's method with pivoting on the products' Gram matrix.
fn skeleton(blends: &[&Blend], traces: &Matrix, accuracy: f64) -> (Vec<usize>, Matrix) {
    let signatures =
        Matrix::from_shape_fn((blends.len(), blends[0].signature.len()), |(item, row)| {
            blends[item].signature[row]
        });
    let traces = traces.t().as_standard_layout().into_owned();
    let squares = |rows: &Matrix| rows.mapv(|entry| entry.norm_sqr()).sum_axis(Axis(1));
    let sizes = (squares(&signatures) * squares(&traces)).to_vec();
    let (mut rests, mut chosen, mut rows) =
        (sizes.clone(), Vec::new(), Vec::<Array1<Complex64>>::new());
    loop {
        let parts =
            (rests.iter().zip(&sizes)).map(|(rest, size)| rest / size.max(f64::MIN_POSITIVE));
        let worst = parts.enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((pivot, _)) =
            worst.filter(|worst| worst.1 > (accuracy * accuracy).max(64.0 * f64::EPSILON))
        else {
            break;
        };
        let overlaps = |all: &Matrix| all.dot(&all.row(pivot).mapv(|entry| entry.conj()));
        let mut row = overlaps(&signatures) * overlaps(&traces);
        rows.iter()
            .for_each(|earlier| row.scaled_add(-earlier[pivot].conj(), earlier));
        row /= Complex64::from(rests[pivot].sqrt());
        (rests.iter_mut().zip(&row)).for_each(|(rest, entry)| *rest -= entry.norm_sqr());
        rests[pivot] = 0.0;
        chosen.push(pivot);
        rows.push(row);
    }
    // The rows are the items' coordinates, and triangular on the chosen ones.
    let mut mixing = Matrix::zeros((chosen.len(), blends.len()));
    for (index, row) in rows.iter().enumerate().rev() {
        let mut rest = row.clone();
        (index + 1..chosen.len())
            .for_each(|later| rest.scaled_add(-row[chosen[later]], &mixing.row(later)));
        mixing.row_mut(index).assign(&(rest / row[chosen[index]]));
    }
    (chosen, mixing)
}
