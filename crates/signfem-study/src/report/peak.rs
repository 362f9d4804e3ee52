//! The peaks of a spectrum, found between its points.

use serde::Serialize;

/// A peak rises above the lowest points on its way to a higher one by at least this part of its height,
const PROMINENT: f64 = 0.02;
/// and has at least this part of the highest.
const VISIBLE: f64 = 0.01;
/// Two values count as one within this part of the steps beside them.
const COINCIDENT: f64 = 1e-4;

/// A maximum of a sweep's spectrum.
#[derive(Clone, Copy, Debug, Serialize)]
#[non_exhaustive]
pub struct Peak {
    /// The parameter's value there.
    pub value: f64,
    /// The spectrum's.
    pub height: f64,
    /// The full width at half the height. Where only one flank falls so far, twice that flank's width.
    pub width: Option<f64>,
    /// Whether at least three points lie above half the height. If not, the figures rest on a Lorentzian shape.
    pub resolved: bool,
    /// In a sweep over two parameters, the second's value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second_value: Option<f64>,
}

impl Peak {
    /// The `samples` by rising value, without those that all but coincide with the one before: the slope
    /// between the two would be all noise.
    pub(crate) fn apart(mut samples: Vec<[f64; 3]>) -> Vec<[f64; 3]> {
        samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let step =
            |index: usize| Some(samples.get(index)?[0] - samples.get(index.checked_sub(1)?)?[0]);
        let is_apart = |&index: &usize| {
            let around = (index.saturating_sub(2)..=index + 2).filter_map(step);
            step(index).is_none_or(|step| step > COINCIDENT * around.fold(0.0, f64::max))
        };
        (0..samples.len())
            .filter(is_apart)
            .map(|index| samples[index])
            .collect()
    }

    /// Those of the `samples`, each a value, a height and its relative error; by rising value.
    pub(crate) fn all(mut samples: Vec<[f64; 3]>) -> Vec<Self> {
        samples.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let highest = samples
            .iter()
            .fold(0.0, |highest, sample| sample[1].max(highest));
        let peak = |index: usize| {
            let ([_, height, estimate], (before, after)) =
                (samples[index], (&samples[..index], &samples[index + 1..]));
            let flanks: [Vec<[f64; 3]>; 2] = [
                before
                    .iter()
                    .rev()
                    .take_while(|sample| sample[1] < height)
                    .copied()
                    .collect(),
                after
                    .iter()
                    .take_while(|sample| sample[1] <= height)
                    .copied()
                    .collect(),
            ];
            let falls = |flank: &Vec<[f64; 3]>| {
                flank
                    .iter()
                    .any(|sample| sample[1] < height * (1.0 - PROMINENT.max(estimate).min(0.5)))
            };
            (height > VISIBLE * highest && flanks.iter().all(falls))
                .then(|| Self::fitted(samples[index], &flanks))
        };
        let is_maximum = |&index: &usize| {
            samples[index - 1][1] < samples[index][1] && samples[index + 1][1] <= samples[index][1]
        };
        (1..samples.len().saturating_sub(1))
            .filter(is_maximum)
            .filter_map(peak)
            .collect()
    }

    /// The reciprocal of a Lorentzian is a parabola, which is laid through the top and its two neighbours.
    fn fitted([middle, top, _]: [f64; 3], flanks: &[Vec<[f64; 3]>; 2]) -> Self {
        let [(a, left), (b, right)] = flanks.each_ref().map(|flank| {
            let [value, height, _] = flank[0];
            (value - middle, (top / height - 1.0) / (value - middle))
        });
        let curvature = (right - left) / (b - a);
        let shift = 0.5 * (a - left / curvature);
        let least = 1.0 - curvature * shift * shift;
        if !(least > 0.0 && curvature > 0.0) {
            return Self {
                value: middle,
                height: top,
                width: None,
                resolved: false,
                second_value: None,
            };
        }
        let (value, height) = (middle + shift, top / least);
        let above = |flank: &Vec<[f64; 3]>| {
            flank
                .iter()
                .take_while(|sample| sample[1] > 0.5 * height)
                .count()
        };
        // That reciprocal, less one, has a root that is linear in the distance.
        let level = |sample: f64| (height / sample - 1.0).max(0.0).sqrt();
        let reach = |flank: &Vec<[f64; 3]>| {
            let [outer, low, _] = *flank.get(above(flank))?;
            let [inner, high, _] = above(flank)
                .checked_sub(1)
                .map_or([value, height, 0.0], |last| flank[last]);
            Some(
                (inner + (outer - inner) * (1.0 - level(high)) / (level(low) - level(high))
                    - value)
                    .abs(),
            )
        };
        let width = match flanks.each_ref().map(reach) {
            [Some(left), Some(right)] => Some(left + right),
            [left, right] => left.or(right).map(|half| 2.0 * half),
        };
        Self {
            value,
            height,
            width: width.filter(|width| width.is_finite()),
            resolved: above(&flanks[0]) + above(&flanks[1]) >= 2,
            second_value: None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Peak;

    #[test]
    fn a_lorentzian_is_found_exactly_however_coarse_the_points() {
        for (step, is_resolved) in [(1.0, true), (7.0, true), (45.0, false)] {
            let sample = |index: u32| {
                let value = 700.0 - step * f64::from(index);
                [value, 3.0 / (1.0 + ((value - 531.7) / 15.0).powi(2)), 1e-6]
            };
            let peaks = Peak::all((0..(300.0 / step) as u32).map(sample).collect());
            let [peak] = peaks[..] else {
                panic!("{peaks:?}")
            };
            let misses = [
                peak.value - 531.7,
                peak.height - 3.0,
                peak.width.unwrap() - 30.0,
            ];
            assert!(
                misses.iter().all(|miss| miss.abs() < 1e-6) && peak.resolved == is_resolved,
                "{peak:?}"
            );
        }
    }

    #[test]
    fn two_values_a_rounding_step_apart_count_as_one() {
        let mut values = Vec::from_iter((0..41).map(|step| 430.0 + 5.0 * f64::from(step)));
        values.push(530.0_f64.next_up());
        let sample = |value: f64| [value, 3.0 / (1.0 + ((value - 531.7) / 15.0).powi(2)), 1e-6];
        let peaks = Peak::all(Peak::apart(values.into_iter().map(sample).collect()));
        assert!(
            matches!(peaks[..], [peak] if (peak.value - 531.7).abs() < 1e-6),
            "{peaks:?}"
        );
    }

    #[test]
    fn ends_ripples_and_nothing_are_no_peaks() {
        let peaks = |heights: &[f64]| {
            Peak::all(
                (0..)
                    .zip(heights)
                    .map(|(index, &height)| [f64::from(index), height, 0.0])
                    .collect(),
            )
            .len()
        };
        assert_eq!(
            [
                &[][..],
                &[0.0; 4],
                &[1.0, 2.0, 3.0],
                &[5.0, 4.0, 4.01, 3.0],
                &[1.0, 3.0, 1.0, 2.0, 2.0, 1.0]
            ]
            .map(peaks),
            [0, 0, 0, 0, 2]
        );
    }
}
