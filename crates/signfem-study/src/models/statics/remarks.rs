//! What must be said beside an output, lest it be misread.

use crate::digits::place;
use crate::models::scalar::sum::Sum;
use crate::outputs::Output;

pub(super) fn add(output: &mut Output, sum: &Sum) {
    if output.path.0 == ["cross_section".into()] && sum.problem.substrate.is_some() {
        output.remark =
            Some("the scattering is that of the same dipole without the substrate".into());
    }
    if let Some(corner) = sum
        .singular
        .filter(|_| output.path.0 == ["enhancement".into()])
    {
        let corner =
            &sum.harmonics[0].in_space(corner)[..sum.discrete.domain.mesh.space_dimension()];
        output.quantities[0].label = None;
        output.remark =
            Some(format!("infinite at the sharp corner {}: round it", place(corner)).into());
        output.notes.push(("finite".into(), false.into()));
    }
}
