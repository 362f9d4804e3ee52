//! What a particle does in an applied field.

use super::Complex;
use serde::ser::SerializeStruct;
use serde::{Serialize, Serializer};
use signfem_space::{Complex64, Scalar};

/// What a particle does in a uniform field E₀, with ε_h the host's ε.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Response {
    /// ∫ (ε − ε_h)/ε_h E·E₀ / |E₀|²
    pub polarizability: Complex,
    /// Its relative error; in JSON, `polarizability.estimate`.
    pub estimate: f64,
    /// ∫ Im ε |E|² / (ε_h |E₀|²)
    pub absorption: f64,
    /// The largest |E| / |E₀|.
    pub enhancement: Enhancement,
}

/// The hot spot.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Enhancement {
    /// |E| / |E₀| there.
    pub value: f64,
    /// Its place.
    pub point: Vec<f64>,
}

impl Response {
    pub(crate) fn new<T: Scalar>(
        response: Option<signfem_control::Response<T>>,
        estimate: Option<f64>,
        dimension: usize,
    ) -> Option<Self> {
        response.zip(estimate).map(|(response, estimate)| Self {
            polarizability: Into::<Complex64>::into(response.polarizability).into(),
            estimate,
            absorption: response.absorption,
            enhancement: Enhancement {
                value: response.enhancement,
                point: response.place[..dimension].to_vec(),
            },
        })
    }

    /// The size of the polarizability's error.
    pub fn uncertainty(&self) -> f64 {
        self.estimate * self.polarizability.re.hypot(self.polarizability.im)
    }
}

impl Serialize for Response {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Estimated {
            #[serde(flatten)]
            value: Complex,
            estimate: f64,
        }
        let mut keys = serializer.serialize_struct("Response", 3)?;
        keys.serialize_field(
            "polarizability",
            &Estimated {
                value: self.polarizability,
                estimate: self.estimate,
            },
        )?;
        keys.serialize_field("absorption", &self.absorption)?;
        keys.serialize_field("enhancement", &self.enhancement)?;
        keys.end()
    }
}
