//! A scene's media at the complex wavelength of a mode.

use super::whole::Scene;
use crate::{Located, Permittivity, ProblemError};
use signfem_expression::Complex64;

impl Scene {
    /// ε at a complex wavelength, whose imaginary part is positive if the field decays: that of each region in
    /// the file, then those of the surroundings, with the host's last. μ is not continued.
    ///
    /// A formula in `wavelength` must be analytic, and measured values need `interpolation = "causal"`.
    pub fn continued(
        &self,
        wavelength: Complex64,
    ) -> Result<Vec<Located<Permittivity>>, ProblemError> {
        (self
            .media()
            .map(|medium| self.light.continued(medium, wavelength)))
        .collect()
    }
}
