//! A plane wave, and what a stack makes of it.

use num_complex::Complex64;

use crate::medium::{Medium, Polarization};
use crate::stack::{Side, Stack};
use crate::transfer::{Passage, State, passages};

/// E, and H times the impedance of vacuum.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Fields {
    /// E.
    pub electric: [Complex64; 3],
    /// H = curl E/(i k₀ μ).
    pub magnetic: [Complex64; 3],
}

/// The field of a plane wave in a [`Stack`]. It goes as exp(i k_x x), and does not depend on y.
///
/// The incident E has amplitude 1, and phase 0 at the origin, as if no layer were there.
#[derive(Debug, Clone)]
pub struct Wave {
    stack: Stack,
    from: Side,
    polarization: Polarization,
    transverse: Complex64,
    passages: Vec<Passage>,
    /// Of each slab's state, where the wave enters it, for an incident u of 1 at the first face.
    amplitudes: Vec<Complex64>,
    reflection: Complex64,
    /// The incident u at the first face.
    incident: Complex64,
}

impl Stack {
    /// The wave that comes `from` one side, with k₀ = `wavenumber` and k_x = k₀ `transverse`.
    ///
    /// For an angle θ to the normal, `transverse` is n sin θ. It may exceed n, and both numbers may be
    /// complex. At a guided mode of the stack the fields are not finite.
    pub fn wave(
        &self,
        wavenumber: impl Into<Complex64>,
        from: Side,
        polarization: Polarization,
        transverse: impl Into<Complex64>,
    ) -> Wave {
        let (transverse, first) = (transverse.into(), self.outermost(from));
        let passages = passages(
            self,
            wavenumber.into(),
            from.opposite(),
            polarization,
            transverse,
        );
        let (entry, [u, v]) = (passages[first], passages[first].state);
        let forward = entry.admittance() * u;
        // A wave that grazes one medium throughout is not reflected.
        let reflection = if forward == v {
            Complex64::ZERO
        } else {
            (forward - v) / (forward + v)
        };
        let mut amplitude = if forward == v {
            u.inv()
        } else {
            2.0 * entry.admittance() / (forward + v)
        };
        let mut amplitudes = vec![Complex64::ZERO; passages.len()];
        for slab in (0..passages.len()).map(|step| first.abs_diff(step)) {
            amplitudes[slab] = amplitude;
            amplitude *= passages[slab].phase(passages[slab].thickness) / passages[slab].size;
        }
        let face = self.face(first, from.opposite()).unwrap_or(0.0);
        Wave {
            incident: entry.phase(-from.sign() * face)
                * unit_wave(self.half_space(from), polarization),
            stack: self.clone(),
            from,
            polarization,
            transverse,
            passages,
            amplitudes,
            reflection,
        }
    }
}

/// The u of a wave whose E is 1.
fn unit_wave(medium: Medium, polarization: Polarization) -> Complex64 {
    match polarization {
        Polarization::S => Complex64::ONE,
        Polarization::P => -medium.index() / medium.mu,
    }
}

impl Wave {
    /// The reflected E over the incident one, both at the first interface, and each along its own s or p.
    pub fn reflection(&self) -> Complex64 {
        self.reflection
    }

    /// The transmitted E at the last interface over the incident one at the first, each along its own s or p.
    pub fn transmission(&self) -> Complex64 {
        let unit = |side| unit_wave(self.stack.half_space(side), self.polarization);
        self.leaving()[0] * unit(self.from) / unit(self.from.opposite())
    }

    /// The part of the power that is reflected.
    pub fn reflectance(&self) -> f64 {
        self.reflection.norm_sqr()
    }

    /// The part of the power that crosses the last interface. It is zero if the incident wave brings none.
    pub fn transmittance(&self) -> f64 {
        let [u, v] = self.leaving();
        let incident = self.passages[self.stack.outermost(self.from)]
            .admittance()
            .re;
        if incident == 0.0 {
            0.0
        } else {
            (u.conj() * v).re / incident
        }
    }

    /// The fields at a point.
    pub fn at(&self, [x, _, z]: [f64; 3]) -> Fields {
        let phase = (Complex64::I * self.passages[0].wavenumber * self.transverse * x).exp();
        let fields = self.in_slab(self.stack.slab(z), z);
        Fields {
            electric: fields.electric.map(|part| part * phase),
            magnetic: fields.magnetic.map(|part| part * phase),
        }
    }

    /// The fields at x = 0, as one slab has them: that chooses the side of an interface.
    ///
    /// # Panics
    /// If there is no such slab.
    pub fn in_slab(&self, slab: usize, z: f64) -> Fields {
        let [u, v] = self.state(slab, z).map(|part| part * self.incident);
        let (zero, along) = (Complex64::ZERO, self.from.sign() * v);
        let across = self.transverse * u / self.passages[slab].weight;
        match self.polarization {
            Polarization::S => Fields {
                electric: [zero, u, zero],
                magnetic: [along, zero, across],
            },
            Polarization::P => Fields {
                electric: [-along, zero, -across],
                magnetic: [zero, u, zero],
            },
        }
    }

    fn leaving(&self) -> State {
        let last = self.stack.outermost(self.from.opposite());
        self.passages[last]
            .state
            .map(|part| part * self.amplitudes[last])
    }

    fn state(&self, slab: usize, z: f64) -> State {
        let (passage, exit) = (&self.passages[slab], self.from.opposite());
        let past = |side| {
            self.stack
                .face(slab, side)
                .map(|face| exit.sign() * (z - face))
        };
        match (past(self.from), past(exit)) {
            (Some(entered), Some(left)) => {
                let amplitude = self.amplitudes[slab] * passage.phase(entered);
                passage.back(-left).map(|part| part * amplitude)
            }
            (None, Some(left)) => {
                let (forward, backward) =
                    (passage.phase(left), self.reflection * passage.phase(-left));
                [
                    forward + backward,
                    passage.admittance() * (forward - backward),
                ]
            }
            (entered, None) => {
                let phase = passage.phase(entered.unwrap_or(exit.sign() * z));
                self.leaving().map(|part| part * phase)
            }
        }
    }
}
