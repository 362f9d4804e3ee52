//! What the interpolation of the corner elements may change in a point's outputs: as much as its rival fit does.

use num_complex::Complex64;
use signfem_solvers::blocks::transposed_product;
use signfem_solvers::reduced::{Approximation, Projected};
use signfem_space::Scalar;

use super::basis_error::{Basis, Goal, read, relative};
use crate::discrete::blocks::{Block, conjugate};
use crate::solution::sizes;

/// The largest relative change; zero without corner elements. `factors` are the member's on the basis.
pub(super) fn blur<T: Scalar>(
    basis: &Basis<'_, T>,
    member: usize,
    (found, factors): (&Approximation, &Projected),
    goal: &Goal,
) -> f64 {
    let (system, coordinates) = (basis.system(), &found.coordinates);
    let Some(blend) = &system.members[member].blend else {
        return 0.0;
    };
    let mut defect = Block::zeros(coordinates.dim());
    let [own, rival] = [false, true].map(|is_rival| system.corner_terms(member, is_rival));
    for ((term, own), (_, rival)) in own.zip(rival) {
        defect.scaled_add(
            own - rival,
            &transposed_product(basis.term(term), coordinates),
        );
    }
    let mut moved = found.clone();
    moved.change = factors.solve_block(defect.view());
    let changes = goal.changes(basis, member, &moved.pairs());
    // The form, the loss and a probe in a patch feel the weights themselves, too.
    let [form, loss]: [Complex64; 2] =
        [coordinates, &conjugate(coordinates)].map(|test| (test * &defect).sum());
    let at_probe = |(probe, scales): (usize, &[f64; 2])| {
        let [a, b] = [&blend.weights, &blend.rival]
            .map(|weights| read::<T>(basis, (probe, &weights.fields), coordinates, 0));
        let [value, slope] = sizes((a.0 - b.0, [0, 1, 2].map(|axis| a.1[axis] - b.1[axis])));
        relative(value, scales[0]).max(relative(slope, scales[1]))
    };
    let loss = (system.lossy_corner_terms(member).next()).map_or(0.0, |_| loss.norm());
    let of_integrals = relative(form.norm(), changes.form_scale).max(relative(loss, changes.loss));
    let direct = goal.scales.iter().enumerate().map(at_probe);
    changes.largest + direct.fold(of_integrals, f64::max) + blend.slack
}
