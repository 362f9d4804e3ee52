//! The damping that a small particle's surface adds to its free electrons.

use signfem_expression::Complex64;

/// hc, in eV nm.
const ENERGY_TIMES_WAVELENGTH: f64 = 1_239.841_984_332;
/// ħ, in eV s.
const HBAR: f64 = 6.582_119_569e-16;

/// A metal's free electrons.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Drude {
    /// In eV, as is the damping.
    pub(crate) plasma: f64,
    pub(crate) damping: f64,
    /// Fermi's, in m/s.
    pub(crate) velocity: f64,
}

impl Drude {
    /// Of a built-in metal. The last four have the velocity of a free gas with their plasma energy.
    pub(crate) fn of(material: &str) -> Option<Self> {
        let (plasma, damping, velocity) = match material.split('-').next()? {
            "gold" => (9.06, 0.071, 1.40e6),
            "silver" => (9.17, 0.021, 1.39e6),
            "copper" => (8.84, 0.095, 1.57e6),
            "aluminium" => (10.83, 0.047, 2.03e6),
            "chromium" => (4.41, 0.047, 0.86e6),
            "titanium" => (2.80, 0.082, 0.64e6),
            "palladium" => (5.58, 0.008, 1.01e6),
            "platinum" => (5.53, 0.080, 1.01e6),
            _ => return None,
        };
        Some(Self {
            plasma,
            damping,
            velocity,
        })
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SurfaceDamping {
    pub(crate) electrons: Drude,
    /// In the problem's unit.
    pub(crate) length: f64,
}

impl SurfaceDamping {
    /// What it adds to ε. The problem's unit has this many `nanometres`.
    pub(crate) fn change(&self, wavelength: Complex64, nanometres: f64) -> Complex64 {
        let Drude {
            plasma,
            damping,
            velocity,
        } = self.electrons;
        let energy = ENERGY_TIMES_WAVELENGTH / (wavelength * nanometres);
        let term = |damping: f64| -plasma * plasma / (energy * (energy + Complex64::I * damping));
        term(damping + HBAR * velocity / (self.length * nanometres * 1e-9)) - term(damping)
    }
}
