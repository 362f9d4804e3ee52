//! The materials of a `[field]` problem at the complex wavelength of a mode.

use crate::Problem;
use signfem_expression::Complex64;

impl Problem {
    /// The ε of each region in the file, and of the substrate, over that of the `host` of `[field]`. `None` without
    /// that key, beyond the range of a table, and unless each is a constant scalar that can be continued.
    #[doc(hidden)]
    pub fn contrasts(&self, wavelength: Complex64) -> Option<Vec<Complex64>> {
        let light = self.dispersions.light;
        let epsilon = |medium| match light.continued(medium, wavelength).ok()?.entries()[..] {
            [scalar] => scalar.constant(),
            _ => None,
        };
        let (host, others) = self.dispersions.in_field.split_first()?;
        let is_known = self
            .measured
            .iter()
            .all(|measured| measured.reaches(wavelength.re));
        let host = epsilon(host).filter(|_| is_known)?;
        others
            .iter()
            .map(|medium| Some(epsilon(medium)? / host))
            .collect()
    }
}
