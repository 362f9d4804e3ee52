//! A passive rational fit to a table, which can be continued to complex wavelengths.
//!
//! Vector fitting places the poles, for one pair more at a time. The residues then come from least squares under
//! the constraint Im ε ≥ 0.

mod least_squares;
mod passive;
mod poles;
mod rational;

use poles::relocated;
use rational::{Rational, Sample};
use signfem_expression::Complex64;

/// Enough for a metal from the far infrared to its X-ray edges.
const MOST_PAIRS: usize = 16;
/// Each pair of poles brings modes of its own, so it must cut the misfit to this part.
const GAIN: f64 = 0.9;
/// The search ends after this many pairs that did not.
const PATIENCE: usize = 6;
/// On noisy rows the poles wander rather than settle, so the best of this many steps is kept.
const STEPS: usize = 10;
/// No table has more digits than this.
const EXACT: f64 = 1e-6;
/// Of a longer table, evenly spread rows are fitted. The misfit is that of all.
const MOST_ROWS: usize = 250;

#[derive(Clone, Debug)]
pub(super) struct Fit {
    rational: Rational,
    /// The wavelength whose frequency is 1.
    reference: f64,
    /// Then only the real part is kept, so that the material stays without loss.
    is_transparent: bool,
    /// Each row's wavelength, and the misfit there.
    misfits: Vec<[f64; 2]>,
}

impl Fit {
    /// To ε at ascending wavelengths, of which there is at least one.
    pub(super) fn new(rows: &[(f64, Complex64)]) -> Self {
        let reference = rows[0].0.sqrt() * rows[rows.len() - 1].0.sqrt();
        let count = rows.len().min(MOST_ROWS);
        let samples: Vec<_> = (0..count)
            .rev()
            .map(|place| rows[place * (rows.len() - 1) / (count - 1).max(1)])
            .map(|(wavelength, epsilon)| Sample::new(reference / wavelength, epsilon))
            .collect();
        let mut fit = Self {
            rational: best(&samples),
            reference,
            is_transparent: rows.iter().all(|row| row.1.im == 0.0),
            misfits: Vec::new(),
        };
        let misfit = |&(wavelength, epsilon): &(f64, Complex64)| {
            let difference = fit.permittivity(wavelength.into()) - epsilon;
            [wavelength, difference.norm() / epsilon.norm().max(1.0)]
        };
        fit.misfits = rows.iter().map(misfit).collect();
        fit
    }

    pub(super) fn permittivity(&self, wavelength: Complex64) -> Complex64 {
        let s = -Complex64::I * self.reference / wavelength;
        match self.is_transparent {
            true => (self.rational.at(s) + self.rational.at(-s)) / 2.0,
            false => self.rational.at(s),
        }
    }

    /// The largest at the two rows on each side.
    pub(super) fn misfit_near(&self, wavelength: f64) -> f64 {
        let above = self.misfits.partition_point(|row| row[0] < wavelength);
        let near = self.misfits.iter().take(above + 2);
        (near.skip(above.saturating_sub(2))).fold(0.0, |worst, row| row[1].max(worst))
    }

    /// The root of the mean square over the rows.
    pub(super) fn misfit(&self) -> f64 {
        let squares: f64 = self.misfits.iter().map(|row| row[1] * row[1]).sum();
        (squares / self.misfits.len() as f64).sqrt()
    }
}

/// For samples at ascending frequencies.
fn best(samples: &[Sample]) -> Rational {
    let mut best = Rational::fitted(Vec::new(), samples);
    let (mut score, mut chosen) = (best.misfit(samples), 0);
    // A pair has four real unknowns, and a row gives two equations: at least half of those are left over.
    for pairs in 1..=MOST_PAIRS.min(samples.len().div_ceil(4)) {
        if samples.len() < 3 || pairs > chosen + PATIENCE || best.misfit(samples) < EXACT {
            break;
        }
        let mut poles = poles::spread(pairs, samples);
        let mut steps = Vec::new();
        for _ in 0..STEPS {
            let Some(next) = relocated(&poles, samples) else {
                break;
            };
            poles = next;
            let free = Rational::fitted(poles.clone(), samples);
            steps.push((free.misfit(samples), free));
        }
        steps.sort_by(|a, b| a.0.total_cmp(&b.0));
        let price = GAIN.powi(-(pairs as i32));
        for (misfit, free) in steps {
            // The constraint can only add to the misfit.
            if misfit * price < score * 0.99
                && let Some(passive) = passive::fitted(free.poles, samples)
                && passive.misfit(samples) * price < score
            {
                (score, chosen) = (passive.misfit(samples) * price, pairs);
                best = passive;
            }
        }
    }
    best
}
