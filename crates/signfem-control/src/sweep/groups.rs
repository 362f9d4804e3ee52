//! The points that can share a basis: one `D` must measure the errors of all of them.

use num_complex::Complex64;

/// The most that the ratio of two parts' `|ε|` varies within a group.
const SPREAD: f64 = 1e3;

pub(super) struct Group {
    pub(super) points: Vec<usize>,
    /// The least and the greatest logarithm of each part's size over the first part's.
    ranges: Vec<[f64; 2]>,
}

impl Group {
    /// Each part's size in the middle of the group, the first being one.
    pub(super) fn sizes(&self) -> Vec<f64> {
        self.ranges
            .iter()
            .map(|[low, high]| (0.5 * (low + high)).exp())
            .collect()
    }
}

/// From each point's scales.
pub(super) fn groups(points: &[Vec<Complex64>]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (point, scales) in points.iter().enumerate() {
        let own: Vec<f64> = scales
            .iter()
            .map(|scale| (scale.norm() / scales[0].norm()).ln())
            .collect();
        let widened = |group: &Group| -> Vec<[f64; 2]> {
            (group.ranges.iter().zip(&own))
                .map(|([low, high], &own)| [low.min(own), high.max(own)])
                .collect()
        };
        let fits = |group: &&mut Group| {
            widened(group)
                .iter()
                .all(|[low, high]| high - low <= SPREAD.ln())
        };
        match groups.iter_mut().find(fits) {
            Some(group) => {
                group.ranges = widened(group);
                group.points.push(point);
            }
            None => groups.push(Group {
                points: vec![point],
                ranges: own.iter().map(|&own| [own; 2]).collect(),
            }),
        }
    }
    groups
}
