//! The points that can share a basis: one `D` must measure the errors of all of them.

use num_complex::Complex64;

/// The most that the ratio of two terms' coefficients varies within a group.
const SPREAD: f64 = 1e3;

/// Points that can share a basis.
#[derive(Debug, Clone)]
pub struct Group {
    /// Their indices, rising.
    pub points: Vec<usize>,
    /// The least and the greatest logarithm of each coefficient's size over the first one's.
    ranges: Vec<[f64; 2]>,
}

impl Group {
    /// Each coefficient's size in the middle of the group, the first being one: those of its `D`.
    pub fn sizes(&self) -> Vec<f64> {
        self.ranges
            .iter()
            .map(|[low, high]| (0.5 * (low + high)).exp())
            .collect()
    }
}

/// Splits the points so that no coefficient's size, over the first one's, varies more than a thousandfold
/// within a group. Each point gives the coefficients of its energy's terms, none of them zero.
pub fn groups(points: &[Vec<Complex64>]) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (point, coefficients) in points.iter().enumerate() {
        let logarithms: Vec<f64> = coefficients
            .iter()
            .map(|coefficient| (coefficient.norm() / coefficients[0].norm()).ln())
            .collect();
        let widened = |group: &Group| -> Vec<[f64; 2]> {
            (group.ranges.iter().zip(&logarithms))
                .map(|([low, high], &size)| [low.min(size), high.max(size)])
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
                ranges: logarithms.iter().map(|&size| [size; 2]).collect(),
            }),
        }
    }
    groups
}
