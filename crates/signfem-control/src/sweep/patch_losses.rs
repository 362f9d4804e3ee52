//! What a corner's patch absorbs at a point of a sweep. The whole comes from its block, and only the regions'
//! shares from a quadrature.

use num_complex::Complex64;
use signfem_space::Scalar;

use crate::corner::{Blend, CornerElement, Table, loss_shares};
use crate::problem::{ROUNDING, Side};

/// Without loss, what flows into a corner is the interpolation's error unless it is so many times its estimate.
const SIGNIFICANT: f64 = 10.0;

/// A point's factors on each region's `ε` and `c`, and whether the problem is a wave.
type Media<'a, T> = (&'a [[T; 2]], bool);

/// A sector's coefficient, with the sign of `ε` and its own loss. A wave's is `−1/ε`.
fn medium<T: Scalar>(
    element: &CornerElement,
    (factors, is_wave): Media<'_, T>,
    sector: usize,
) -> Complex64 {
    let own = element.epsilon(sector).mean(2) * factors[element.sectors[sector].region][0].into();
    if is_wave { -own.conj() } else { own }
}

/// Whether several of an element's regions share its loss at a point.
pub(super) fn shares_loss<T: Scalar>(element: &CornerElement, media: Media<'_, T>) -> bool {
    let epsilon = |index: usize| medium(element, media, index);
    let takes = |&index: &usize| {
        epsilon(index).re < 0.0 || epsilon(index).im.abs() > ROUNDING * epsilon(index).re
    };
    let mut regions = (0..element.sectors.len())
        .filter(takes)
        .map(|index| element.sectors[index].region);
    regions
        .next()
        .is_some_and(|first| regions.any(|region| region != first))
}

/// The sectors' parts of the whole `loss`, from the `squares` of their gradients, or those in the whole `table`.
pub(super) fn sector_losses<T: Scalar>(
    element: &CornerElement,
    media: Media<'_, T>,
    (table, mut squares): (Option<&Table<'_>>, Vec<f64>),
    (loss, absorbs): (f64, bool),
) -> Vec<f64> {
    let (sectors, epsilon) = (&element.sectors, |index| medium(element, media, index));
    if !absorbs
        && (0..sectors.len())
            .all(|index| epsilon(index).im.abs() <= ROUNDING * epsilon(index).re.abs())
    {
        return vec![0.0; sectors.len()];
    }
    if let Some(table) = table {
        squares.fill(0.0);
        table.integrate(None, |station, weight| {
            squares[station.edge] +=
                weight * (station.gradient[0].norm_sqr() + station.gradient[1].norm_sqr());
        });
    }
    let above = |index: usize| epsilon(index).im * squares[index];
    let deep = loss - (0..sectors.len()).map(above).sum::<f64>();
    let shares = loss_shares(&squares, |index| {
        (epsilon(index), Side::of(epsilon(index)) == Side::Negative)
    });
    (0..sectors.len())
        .map(|index| above(index) + deep * shares[index])
        .collect()
}

/// A patch's loss from each sample's `∫ ∇ū·ε∇u`, and whether its corner would absorb without any in the materials.
pub(super) fn inflow(
    samples: &[&CornerElement],
    blend: &Blend,
    inflows: impl Iterator<Item = Complex64> + Clone,
) -> (f64, bool) {
    let [loss, rival] = [&blend.weights, &blend.rival].map(|weights| {
        inflows
            .clone()
            .zip(&weights.blocks)
            .map(|(inflow, weight)| inflow * weight)
            .sum::<Complex64>()
    });
    let is_significant =
        loss.im.abs() > SIGNIFICANT * (loss - rival).norm() + ROUNDING.sqrt() * loss.norm();
    (loss.im, samples[blend.nearest].absorbs() || is_significant)
}
