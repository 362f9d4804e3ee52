//! The problems that are timed.

use std::path::PathBuf;

use crate::workspace::root;

/// A file in `xtask/problems`. `peers/galerkin.py` knows them by the same names.
#[derive(Clone, Copy, PartialEq)]
pub enum Problem {
    Disc,
    Cube,
    Flat,
    Wire,
    Spheroid,
}

impl Problem {
    pub fn name(self) -> &'static str {
        match self {
            Self::Disc => "disc",
            Self::Cube => "cube",
            Self::Flat => "flat",
            Self::Wire => "wire",
            Self::Spheroid => "spheroid",
        }
    }

    pub fn file(self) -> PathBuf {
        root().join(format!("xtask/problems/{}.toml", self.name()))
    }

    /// The problem whose mesh it uses.
    pub fn geometry(self) -> Self {
        if self == Self::Wire { Self::Disc } else { self }
    }

    pub fn parameter(self) -> &'static str {
        if matches!(self, Self::Wire | Self::Spheroid) {
            "wavelength"
        } else {
            "kappa"
        }
    }
}

#[derive(Clone, Copy)]
pub struct Case {
    pub problem: Problem,
    pub order: u8,
    /// Roughly: the table shows the true number.
    pub unknowns: f64,
    /// Of the problem's [parameter](Problem::parameter).
    pub value: f64,
    /// Whether signfem makes the mesh, whatever else could.
    pub has_own_mesh: bool,
}

impl Case {
    pub fn new(problem: Problem, order: u8, unknowns: f64, value: f64) -> Self {
        Self {
            problem,
            order,
            unknowns,
            value,
            has_own_mesh: false,
        }
    }

    pub fn on_own_mesh(self) -> Self {
        Self {
            has_own_mesh: true,
            ..self
        }
    }

    pub fn describe(&self, unknowns: f64) -> String {
        let Self {
            problem,
            order,
            value,
            ..
        } = self;
        let (name, parameter) = (problem.name(), problem.parameter());
        format!("{name}, P{order}, {parameter} = {value}, {unknowns} unknowns")
    }
}
