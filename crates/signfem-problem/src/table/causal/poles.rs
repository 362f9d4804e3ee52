//! Vector fitting, in its relaxed form: σε and σ are fitted with the old poles, and the zeros of σ are the new.

use super::least_squares::Triangle;
use super::rational::{Sample, basis, on_axis};
use signfem_expression::Complex64;

/// Poles stay this far from the axis of real frequencies, relative to their size.
const LEAST_DAMPING: f64 = 1e-9;

/// The first guess: pairs that are spread as the rows are.
pub(super) fn spread(pairs: usize, samples: &[Sample]) -> Vec<Complex64> {
    (0..pairs)
        .map(|pair| samples[(2 * pair + 1) * samples.len() / (2 * pairs)].frequency)
        .map(|frequency| Complex64::new(-0.1, 1.0) * frequency)
        .collect()
}

pub(super) fn relocated(poles: &[Complex64], samples: &[Sample]) -> Option<Vec<Complex64>> {
    let count = basis(poles, Complex64::ONE).len();
    // The mean of Re σ is 1, which rules out σ = 0.
    let mut mean = vec![0.0; 2 * count];
    let mut rows = Vec::new();
    for sample in samples {
        let mut terms = basis(poles, on_axis(sample.frequency));
        for place in 0..count {
            mean[count + place] += terms[place].re / samples.len() as f64;
            terms.push(-sample.epsilon * terms[place]);
        }
        terms.push(Complex64::ZERO);
        rows.extend(sample.equations(&terms));
    }
    mean.push(1.0);
    rows.push(mean);
    let sigma = Triangle::new(&rows).solution().split_off(count);
    let zeros = zeros(poles, &sigma);
    let is_real = |zero: &Complex64| zero.im.abs() <= 1e-7 * zero.norm();
    let kept = zeros.iter().filter(|zero| is_real(zero) || zero.im > 0.0);
    let damped = kept.map(|zero| match is_real(zero) {
        true => Complex64::from(-zero.re.abs().max(LEAST_DAMPING * samples[0].frequency)),
        false => Complex64::new(-zero.re.abs().max(least_width(zero.im, samples)), zero.im),
    });
    (zeros.iter().all(|zero| zero.is_finite())).then(|| damped.collect())
}

/// A pole that is nearer to the rows than they are to each other would put a resonance between two of them.
fn least_width(frequency: f64, samples: &[Sample]) -> f64 {
    let above = samples.partition_point(|sample| sample.frequency < frequency);
    let above = above.clamp(1, samples.len() - 1);
    let (low, high) = (samples[above - 1].frequency, samples[above].frequency);
    let outside = frequency - frequency.clamp(low, high);
    let square = (high - low).powi(2) - outside * outside;
    square.max(0.0).sqrt().max(LEAST_DAMPING * frequency)
}

/// Those of the function with these coefficients, all at once, by Aberth's iteration.
fn zeros(poles: &[Complex64], coefficients: &[f64]) -> Vec<Complex64> {
    let (mut fractions, mut rest) = (Vec::new(), coefficients);
    for &pole in poles {
        if pole.im == 0.0 {
            fractions.push((pole, Complex64::from(rest[0])));
            rest = &rest[1..];
        } else {
            let residue = Complex64::new(rest[0], rest[1]);
            fractions.extend([(pole, residue), (pole.conj(), residue.conj())]);
            rest = &rest[2..];
        }
    }
    // Turned a little, since a symmetric start could never part a pair into two real zeros.
    let turn = Complex64::new(1.01, 0.02);
    let mut zeros: Vec<_> = fractions.iter().map(|(pole, _)| pole * turn).collect();
    for _ in 0..200 {
        let mut is_settled = true;
        for place in 0..zeros.len() {
            let s = zeros[place];
            let (mut value, mut slope) = (Complex64::from(rest[0]), Complex64::ZERO);
            let mut pull = Complex64::ZERO;
            for (other, (pole, residue)) in fractions.iter().enumerate() {
                let inverse = (s - pole).inv();
                value += residue * inverse;
                slope -= residue * inverse * inverse;
                pull += inverse;
                if other != place {
                    pull -= (s - zeros[other]).inv();
                }
            }
            let step = value / (slope + value * pull);
            // It is not finite where the zero has met a pole that had settled.
            if step.is_finite() {
                zeros[place] -= step;
                is_settled &= step.norm() <= 1e-11 * s.norm();
            }
        }
        if is_settled {
            break;
        }
    }
    zeros
}
