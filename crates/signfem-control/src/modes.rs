//! The resonances of a geometry: contrasts at which a field needs no source.

use ndarray::{Array2, Axis};
use signfem_solvers::dense::pencil_eigenvectors;
use signfem_space::Scalar;

use crate::cost::dense_bytes;
use crate::discrete::Discrete;
use crate::error::ControlError;
use crate::interface::Interface;
use crate::medium::side_magnitudes;
use crate::options::Options;
use crate::problem::{Side, Transmission};
use crate::reduction::Skeleton;
use crate::spectrum::{RESOLVED, roughness};

/// A resonance.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mode {
    /// The ratio `κ` of the negative side's mean `ε` to the positive side's.
    pub contrast: f64,
    /// The field at each node of the space, scaled so that its largest value is one.
    pub values: Vec<f64>,
}

/// Modes whose roughness is measured at once.
const BATCH: usize = 64;

impl<T: Scalar> Transmission<'_, T> {
    /// Up to `count` resonances, the farthest from `κ = −1` first.
    ///
    /// Each side keeps the shape of its `|ε|`, and the sources and boundary data are left out. So are
    /// `κ = 0`, `κ = ∞`, and every mode that the mesh does not resolve, which takes in all spurious
    /// ones: a finer mesh or a higher degree may show more.
    pub fn modes(&self, count: usize, options: &Options) -> Result<Vec<Mode>, ControlError> {
        let lossless = self.lossless()?;
        let (discrete, sides) = (Discrete::new(&lossless)?, lossless.sides());
        let interface = Interface::new(&discrete, &sides);
        if interface.nodes.is_empty() {
            return Err(ControlError::Unsupported(
                "resonances need an interface between regions of positive and of negative epsilon",
            ));
        }
        if !discrete.has_phases()
            || (0..sides.len()).any(|region| {
                sides[region] == Side::Negative && discrete.has_own_robin_term(region)
            })
        {
            return Err(ControlError::Unsupported(
                "resonances can be found with a Robin condition only on the positive side, and with a positive alpha",
            ));
        }
        let layers = sides.iter().map(|&side| side as usize).collect();
        let skeleton = Skeleton::new(
            &discrete,
            layers,
            options,
            dense_bytes::<f64>(interface.nodes.len(), 6),
        )?;
        // With both sides at a mean |ε| of one, ν is the negative side's share of a mode's energy, and κ = 1 − 1/ν.
        let scales = side_magnitudes(
            lossless
                .media
                .iter()
                .map(|medium| (medium.side, medium.magnitude, medium.measure)),
        )
        .map(f64::recip);
        let (shares, vectors) = pencil_eigenvectors(
            skeleton.combine(&[0.0, scales[1]]).view(),
            skeleton.combine(&scales),
        )?;
        let mut candidates: Vec<usize> = (0..shares.len())
            .filter(|&index| shares[index].min(1.0 - shares[index]) > 1e-8)
            .collect();
        candidates.sort_by(|&a, &b| (shares[b] - 0.5).abs().total_cmp(&(shares[a] - 0.5).abs()));

        let near = skeleton.neighbourhood(&interface, &Side::BOTH);
        let resolved = candidates.chunks(BATCH).flat_map(|batch| {
            // The error of ν is about ρ², so a mode stands out from the crowd at ½ only if it is farther.
            let is_true = |&(&index, rough): &(&usize, f64)| {
                if std::env::var("DBG").is_ok() { eprint!("({:.4} d{:.4} r{rough:.4}) ", 1.0 - shares[index].recip(), (shares[index] - 0.5).abs()); } // DBG
                rough < RESOLVED && rough.max(1e-9) < (shares[index] - 0.5).abs()
            };
            batch
                .iter()
                .zip(roughness(&near, &vectors.select(Axis(1), batch), &scales))
                .filter(is_true)
                .map(|pair| *pair.0)
                .collect::<Vec<_>>()
        });
        let mode = |index: usize| {
            let trace: Array2<f64> = vectors.select(Axis(1), &[index]);
            let mut values = vec![0.0; self.space.node_count()];
            skeleton.parts.iter().for_each(|part| {
                part.numbering
                    .scatter(&part.condensation.extend(trace.view(), None), &mut values)
            });
            let peak = values.iter().fold(0.0, |peak: f64, &value| {
                if value.abs() > peak.abs() {
                    value
                } else {
                    peak
                }
            });
            Mode {
                contrast: 1.0 - shares[index].recip(),
                values: values.iter().map(|value| value / peak).collect(),
            }
        };
        Ok(resolved.take(count).map(mode).collect())
    }
}
