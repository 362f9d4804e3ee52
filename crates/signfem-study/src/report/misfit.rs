//! How well a causal fit follows its table.

use serde::Serialize;
use signfem_problem::Problem;

/// |Δε| over |ε|, or over 1 where that is more. It is no part of any estimate.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Misfit {
    /// The table's path, or the material's name.
    pub name: String,
    /// The largest at the rows beside the wavelength; in a sweep, beside any of them.
    pub near: f64,
    /// The root of the mean square over all rows.
    pub overall: f64,
}

impl Misfit {
    /// One for each material with `interpolation = "causal"`.
    pub(crate) fn all<'a>(problems: impl IntoIterator<Item = &'a Problem>) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for misfit in problems.into_iter().flat_map(Problem::misfits) {
            match all.iter_mut().find(|known| known.name == misfit.name) {
                Some(known) => known.near = known.near.max(misfit.near),
                None => all.push(Self {
                    name: misfit.name,
                    near: misfit.near,
                    overall: misfit.overall,
                }),
            }
        }
        all
    }
}
