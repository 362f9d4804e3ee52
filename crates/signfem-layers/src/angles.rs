//! Integrals over the directions of a half-space.

use std::f64::consts::FRAC_PI_2;

use crate::quadrature::{Rule, adapt, sorted};
use crate::stack::{Side, Stack};

/// A film may leak a guided wave into a narrow cone, which shows only by its faint tails.
const WITH_FILMS: f64 = 1e-7;

impl Stack {
    /// A rule for ∫ f sin θ dθ over the angles to the normal in a transparent half-space, to a relative `tolerance`.
    ///
    /// `sample` takes n sin θ, which is also where a node is said to be. It returns f, and anything that is to be
    /// kept. The rule is parted at the critical angle and at the numerical `aperture`, so the nodes under that
    /// are a rule for its cone.
    pub fn angles<T>(
        &self,
        side: Side,
        aperture: Option<f64>,
        tolerance: f64,
        mut sample: impl FnMut(f64) -> (f64, T),
    ) -> Rule<T> {
        let [index, other] = [side, side.opposite()].map(|side| self.half_space(side).index());
        let critical = (other.im < other.re).then_some((other.re, true));
        let inner = (critical
            .into_iter()
            .chain(aperture.map(|aperture| (aperture, false))))
        .filter(|&(transverse, _)| transverse > 0.0 && transverse < index.re)
        .map(|(transverse, is_root)| ((transverse / index.re).asin(), is_root));
        let breaks = sorted(inner.chain([(0.0, false), (FRAC_PI_2, false)]).collect());
        let tolerance = if self.interfaces().len() > 1 {
            tolerance.min(WITH_FILMS)
        } else {
            tolerance
        };
        let mut rule = adapt(
            &breaks,
            |integral| tolerance * integral.norm(),
            |angle| {
                let (value, kept) = sample(index.re * angle.sin());
                ((value * angle.sin()).into(), kept)
            },
        );
        for node in &mut rule.nodes {
            node.weight *= node.at.sin();
            node.at = index.re * node.at.sin();
        }
        rule
    }
}
