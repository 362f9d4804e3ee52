//! A measured spectrum beside a sweep's.

use serde::Serialize;

/// How a measured spectrum compares with a sweep's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Measured {
    /// Its file.
    pub name: String,
    /// The factor on the sweep's spectrum that brings it nearest to the measured one, by least squares.
    pub scale: f64,
    /// The norm of what that leaves, over the measured spectrum's.
    pub misfit: f64,
    /// Its points within the sweep.
    #[serde(skip)]
    pub(crate) points: Vec<[f64; 2]>,
}

impl Measured {
    /// The sweep's `samples` start with a value and a height, and rise. `None` if fewer than two of the `points`
    /// lie among them.
    pub(crate) fn new(name: String, points: Vec<[f64; 2]>, samples: &[[f64; 3]]) -> Option<Self> {
        let computed = |point: [f64; 2]| {
            let above = samples
                .partition_point(|sample| sample[0] < point[0])
                .max(1);
            let (high, low) = (samples.get(above)?, samples[above - 1]);
            let share = (point[0] - low[0]) / (high[0] - low[0]);
            (share >= 0.0).then_some((point, low[1] + share * (high[1] - low[1])))
        };
        let (points, heights): (Vec<_>, Vec<f64>) = points.into_iter().filter_map(computed).unzip();
        let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
            (points
                .iter()
                .zip(&heights)
                .map(|(point, &height)| term(point[1], height)))
            .sum()
        };
        let scale = sum(&|measured, height| measured * height) / sum(&|_, height| height * height);
        let left = sum(&|measured, height| (measured - scale * height).powi(2));
        let misfit = (left / sum(&|measured, _| measured * measured)).sqrt();
        (points.len() > 1 && scale.is_normal()).then_some(Self {
            name,
            scale,
            misfit,
            points,
        })
    }
}
