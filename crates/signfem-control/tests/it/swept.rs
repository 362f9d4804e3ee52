//! Sweeps on a reduced basis, held against single solves.

use std::fmt::Debug;
use std::mem::discriminant;

use signfem_control::{Estimated, Options, Outputs, SweepPoint, Transmission, Warning};
use signfem_mesh::Point;
use signfem_space::{Complex64, Scalar};

use crate::estimates::Draws;

pub const ONE: Complex64 = Complex64::ONE;

/// Metals with a loss of 2% to 30%, in no order.
pub fn metals(seed: u64, count: usize) -> Vec<Complex64> {
    let mut draws = Draws(seed);
    let draw = |_| Complex64::new(-1.0, draws.across(0.02, 0.3)) * draws.across(0.15, 12.0);
    (0..count).map(draw).collect()
}

/// Each region's `ε` and a factor of one on its reaction.
pub fn without_reactions<T: Scalar>(epsilons: &[T]) -> Vec<[T; 2]> {
    epsilons
        .iter()
        .map(|&epsilon| [epsilon, T::one()])
        .collect()
}

/// Sweeps over these `points`, each with two numbers for each region that make its `problem`. All must be on
/// the basis, and every `stride`-th must have the outputs, the estimates and the warnings of a solve.
#[track_caller]
pub fn compared<'s, T: Scalar>(
    problem: impl Fn(&[[T; 2]]) -> Transmission<'s, T>,
    points: &[Vec<[T; 2]>],
    probes: &[Point],
    stride: usize,
) -> Vec<SweepPoint<T>> {
    let ratios = |point: &Vec<[T; 2]>| {
        Vec::from_iter((point.iter().zip(&points[0])).map(|(a, b)| [a[0] / b[0], a[1] / b[1]]))
    };
    let mut options = Options::default();
    options.economical = true;
    let swept = problem(&points[0])
        .sweep_with_reactions(
            &Vec::from_iter(points.iter().map(ratios)),
            probes,
            &options,
            &(),
        )
        .unwrap();
    let swept = Vec::from_iter(swept.into_iter().map(Result::unwrap));
    for (point, swept) in points.iter().zip(&swept) {
        assert!(swept.converged && swept.factorised_once, "{point:?}");
    }
    for (point, swept) in points.iter().zip(&swept).step_by(stride) {
        let single =
            (problem(point).solve_with_estimates(probes, &Options::default(), &())).unwrap();
        assert_agrees(swept, &single, point);
    }
    swept
}

/// One `point` of a sweep has the outputs, the estimates and the warnings of its `single` solve.
#[track_caller]
pub fn assert_agrees<T: Scalar>(
    swept: &SweepPoint<T>,
    single: &Estimated<'_, T>,
    point: &impl Debug,
) {
    let outputs = [swept.outputs(), single.outputs()].map(Outputs::to_complex);
    for (name, gap, [own, other]) in gaps(&outputs) {
        let range = match name {
            // The error from afar has a rough load. A narrow basis spreads its solution to the probe, where a mesh keeps it near Σ.
            "probe" => 0.5..4.0,
            // The basis may add 0.4 of the mesh's error, and the corner elements' interpolation half.
            "scattering" => 0.7..1.9,
            _ => 0.7..1.7,
        };
        assert!(
            gap <= 0.6 * own && range.contains(&(own / other)),
            "{name} at {point:?}: {gap:e} apart, with the estimates {own:e} and {other:e}"
        );
    }
    let kinds = |warnings: &[Warning]| Vec::from_iter(warnings.iter().map(discriminant));
    let warnings = [&swept.warnings[..], single.solution.warnings()];
    assert!(
        kinds(warnings[0]) == kinds(warnings[1]),
        "{point:?}: {warnings:?}"
    );
}

/// Each output's name, the relative distance between its two values, and their estimates.
fn gaps(both: &[Outputs<Complex64>; 2]) -> Vec<(&'static str, f64, [f64; 2])> {
    let ([a, b], estimates) = (both, both.each_ref().map(|outputs| &outputs.estimates));
    let mut gaps = vec![("field", 0.0, estimates.map(|of| of.field))];
    for (index, (a, b)) in a.probes.iter().zip(&b.probes).enumerate() {
        let scales = estimates[0].scales[index];
        let slope = (0..3)
            .map(|axis| (a.1[axis] - b.1[axis]).norm())
            .fold(0.0, f64::max);
        let gap = ((a.0 - b.0).norm() / scales[0]).max(slope / scales[1]);
        gaps.push(("probe", gap, estimates.map(|of| of.probes[index])));
    }
    if let Some(tensor) = b.effective {
        let entries = (0..3).flat_map(|i| (0..3).map(move |j| (i, j)));
        let gap = |(i, j): (usize, usize)| {
            (a.effective.unwrap()[i][j] - tensor[i][j]).norm()
                / (tensor[i][i] * tensor[j][j]).norm().sqrt()
        };
        gaps.push((
            "effective",
            entries.map(gap).fold(0.0, f64::max),
            estimates.map(|of| of.effective.unwrap()),
        ));
    }
    if let Some(response) = b.response {
        let (own, size) = (a.response.unwrap(), response.polarizability.norm());
        let losses = a
            .losses
            .iter()
            .zip(&b.losses)
            .map(|(a, b)| (a - b).abs() / 4.0);
        let gap = losses.fold(
            (own.polarizability - response.polarizability).norm(),
            f64::max,
        );
        gaps.push((
            "polarizability",
            gap / size,
            estimates.map(|of| of.polarizability.unwrap()),
        ));
        // At a corner it is infinite, and the number is that of the nearest nodes.
        let ratio = own.enhancement / response.enhancement;
        assert!((0.7..1.4).contains(&ratio), "enhancement: {ratio}");
    }
    if let Some((own, other)) = a.scattering.as_ref().zip(b.scattering.as_ref()) {
        let losses =
            (a.losses.iter().zip(&b.losses)).map(|(a, b)| (a - b).abs() / other.absorption);
        let gap = losses.fold((own.scattering / other.scattering - 1.0).abs(), f64::max);
        gaps.push((
            "scattering",
            gap,
            estimates.map(|of| of.scattering.unwrap()),
        ));
    }
    if let Some(emission) = b.emission {
        let own = a.emission.unwrap();
        let ratios = [
            own.radiative / emission.radiative,
            own.dissipation / emission.dissipation,
        ];
        let gap = ratios
            .iter()
            .map(|ratio| (ratio - 1.0).abs())
            .fold(0.0, f64::max);
        gaps.push(("probe", gap, estimates.map(|of| of.emission.unwrap())));
    }
    gaps
}
