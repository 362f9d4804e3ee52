//! The parts that a problem's space is made of: its regions and, with `optics`, the host, any substrate, and the layers.

use crate::{Located, Origin, Permittivity, Problem, ProblemError};
use signfem_expression::{Complex64, Expression};

impl Problem {
    /// Those of the regions. With `optics` there follow `host`, any `substrate`, and `layer 1` and on; each of these
    /// has `outer` before it while a region has its name.
    pub fn region_names(&self) -> Vec<String> {
        let mut names = Vec::from_iter(self.regions.iter().map(|region| region.name.to_string()));
        let Some(optics) = &self.optics else {
            return names;
        };
        let around = (["host".to_owned()].into_iter())
            .chain(self.substrate.iter().map(|_| "substrate".to_owned()))
            .chain((1..=optics.layers.len()).map(|number| format!("layer {number}")));
        for mut name in around {
            while names.contains(&name) {
                name.insert_str(0, "outer ");
            }
            names.push(name);
        }
        names
    }

    /// With `optics`, the ε and μ of each of those.
    pub fn media(&self) -> Result<Vec<[Complex64; 2]>, ProblemError> {
        let values = |(epsilon, mu): Given| {
            let scalar = match &epsilon.value {
                Permittivity::Scalar(scalar) => scalar.constant(),
                Permittivity::Tensor(_) => None,
            };
            let constant = |value: Option<Complex64>, origin: &Origin, name: &str| {
                value.filter(|value| value.norm_sqr().is_normal()).ok_or_else(|| {
                    origin.error(format!(
                        "with a [wave] in 3D, {name} must be a scalar that does not vary in space, and neither zero nor beyond 1e150"
                    ))
                })
            };
            Ok([
                constant(scalar, &epsilon.origin, "epsilon")?,
                (mu.as_ref()).map_or(Ok(Complex64::ONE), |mu| {
                    constant(mu.constant(), &mu.origin, "mu")
                })?,
            ])
        };
        self.given().into_iter().map(values).collect()
    }

    /// The same at a complex wavelength, whose imaginary part is positive if the field decays. A formula in
    /// `wavelength` must be analytic, and measured values need `interpolation = "causal"`.
    ///
    /// A value that a program has changed stays as it is.
    pub fn continued(&self, wavelength: Complex64) -> Result<Vec<[Complex64; 2]>, ProblemError> {
        let (mut media, light) = (self.media()?, self.dispersions.light);
        let described = self.dispersions.parts.iter().flatten();
        for (value, dispersion) in media.as_flattened_mut().iter_mut().zip(described) {
            if let Some(dispersion) = dispersion
                && light.permittivity(dispersion)?.mean().constant() == Some(*value)
            {
                *value = light
                    .continued(dispersion, wavelength)?
                    .mean()
                    .evaluate_complex([0.0; 3]);
            }
        }
        Ok(media)
    }

    fn given(&self) -> Vec<Given<'_>> {
        let mut all = Vec::from_iter(
            self.regions
                .iter()
                .map(|region| (&region.epsilon, &region.mu)),
        );
        if let Some(optics) = &self.optics {
            all.extend(self.host.iter().map(|host| (host, &optics.host_mu)));
            all.extend(
                (self.substrate.iter()).map(|substrate| (&substrate.epsilon, &substrate.mu)),
            );
            all.extend((optics.layers.iter()).map(|layer| (&layer.epsilon, &layer.mu)));
        }
        all
    }
}

type Given<'a> = (&'a Located<Permittivity>, &'a Option<Located<Expression>>);
