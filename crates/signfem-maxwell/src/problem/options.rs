//! What is wanted of a solve, and how it is discretised.

use signfem_layers::Side;
use signfem_mesh::Point;
use signfem_space::{MAX_DEGREE, SpaceError};

use crate::error::{MaxwellError, require, require_positive};

/// Two degrees apart, the higher one's error is a small part of the difference even beside a corner.
const DEGREE_STEP: usize = 2;

/// The part of the tolerance that an interpolation of the waves may take.
const GRID_SHARE: f64 = 1e-3;

#[derive(Debug, Clone)]
pub struct Options {
    pub tolerance: f64,
    pub degree: Option<usize>,
    pub size: Option<f64>,
    /// How often all sizes are halved.
    pub halvings: u8,
    pub rounds: usize,
    /// Of each order, on a refined mesh.
    pub most_unknowns: usize,
    pub probes: Vec<Point>,
    /// The region that a probe on an interface reads, or the background.
    pub side: Option<Option<String>>,
    /// The region over whose surface the field is averaged.
    pub surface: Option<String>,
    /// Further points that the absorber keeps clear of.
    pub covered: Vec<Point>,
    /// Above and below.
    pub apertures: [Option<f64>; 2],
}

impl Default for Options {
    fn default() -> Self {
        Self {
            tolerance: 1e-3,
            degree: None,
            size: None,
            halvings: 0,
            rounds: 12,
            most_unknowns: usize::MAX,
            probes: Vec::new(),
            side: None,
            surface: None,
            covered: Vec::new(),
            apertures: [None; 2],
        }
    }
}

impl Options {
    pub fn check(&self) -> Result<(), MaxwellError> {
        require(
            (1e-10..1.0).contains(&self.tolerance),
            "the tolerance",
            "at least 1e-10, and under 1",
        )?;
        self.size
            .map_or(Ok(()), |size| require_positive(size, "the mesh size"))?;
        (self.apertures.iter().flatten())
            .try_for_each(|&aperture| require_positive(aperture, "an aperture"))?;
        let mut places = self.probes.iter().chain(&self.covered).flatten();
        require(places.all(|x| x.is_finite()), "a probe's place", "finite")?;
        match self.degree {
            Some(degree) if !(1..=MAX_DEGREE).contains(&degree) => {
                Err(SpaceError::Degree(degree).into())
            }
            _ => Ok(()),
        }
    }

    /// The degree of the answer, and that of the companion which it is compared with.
    pub fn degrees(&self) -> [usize; 2] {
        match self.degree {
            Some(degree) if degree + DEGREE_STEP <= MAX_DEGREE => [degree, degree + DEGREE_STEP],
            Some(degree) => [degree, degree - DEGREE_STEP],
            // On the first mesh of a smooth body, a degree gains about a digit.
            None => {
                let degree = ((2.9 - self.tolerance.log10()).ceil() as usize).clamp(5, MAX_DEGREE);
                [degree, degree - DEGREE_STEP]
            }
        }
    }

    /// What the levels' difference is multiplied by. A companion of the higher degree leaves its own error out of that.
    pub fn doubt(&self) -> f64 {
        let [degree, companion] = self.degrees();
        if degree < companion { 1.5 } else { 1.0 }
    }

    pub fn grid_error(&self) -> f64 {
        GRID_SHARE * self.tolerance
    }

    pub fn aperture(&self, side: Side) -> Option<f64> {
        self.apertures[usize::from(side == Side::Below)]
    }
}
