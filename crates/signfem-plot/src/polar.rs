//! A closed curve over the angle.

use std::f64::consts::TAU;

use crate::colours::line_colour;
use crate::frame::{FRAME_WIDTH, GRID};
use crate::render::shortened;
use crate::scene::{Anchor, Area, INK, LARGE_TEXT, SMALL_TEXT, Scene};

/// A size that is not negative, against the angle around a whole turn.
#[derive(Clone, Debug, serde::Serialize)]
#[must_use]
pub struct PolarChart {
    points: Vec<[f64; 2]>,
    title: String,
}

impl PolarChart {
    /// Each point is an angle in radians, anticlockwise from the right, and a size. Those that are not finite are left out.
    pub fn new(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        Self {
            points: points
                .into_iter()
                .filter(|point| (point[0] + point[1]).is_finite())
                .collect(),
            title: String::new(),
        }
    }

    /// Puts a line above it.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    pub(crate) fn draw(&self, scene: &mut Scene, panel: Area) {
        let largest =
            (self.points.iter()).fold(1e-300, |largest: f64, point| largest.max(point[1]));
        let exponent = (largest / 4.0).log10().floor() as i32;
        let digit = [1, 2, 5]
            .into_iter()
            .find(|&digit| 4.0 * f64::from(digit) * 10.0_f64.powi(exponent) >= largest)
            .unwrap_or(10);
        let rings = (largest / (f64::from(digit) * 10.0_f64.powi(exponent))).ceil() as i32;
        // By way of its digits, so that the label has no others.
        let size = |ring: i32| {
            format!("{}e{exponent}", digit * ring)
                .parse()
                .unwrap_or(largest)
        };
        let ([x, y], radius) = (
            panel.centre(),
            panel.width().min(panel.height()) / 2.0 - 48.0,
        );
        let spot = |angle: f64, share: f64| {
            [
                x + radius * share * angle.cos(),
                y + 14.0 - radius * share * angle.sin(),
            ]
        };
        for degrees in (0..360).step_by(30) {
            let angle = f64::from(degrees).to_radians();
            scene.line([spot(angle, 0.0), spot(angle, 1.0)], 0.7, GRID);
            scene.text(
                &format!("{degrees}°"),
                spot(angle, 1.0 + 20.0 / radius),
                SMALL_TEXT,
                Anchor::Centre,
            );
        }
        for ring in 1..=rings {
            let share = f64::from(ring) / f64::from(rings);
            let circle = (0..120)
                .map(|step| spot(TAU * f64::from(step) / 120.0, share))
                .collect();
            let (width, colour) = if ring == rings {
                (FRAME_WIDTH, INK)
            } else {
                (0.7, GRID)
            };
            scene.outline(circle, width, colour);
            let label = if (-3..5).contains(&exponent) {
                size(ring).to_string()
            } else {
                format!("{:e}", size(ring))
            };
            scene.text(
                &label,
                spot(TAU * 0.29, share - 9.0 / radius),
                SMALL_TEXT,
                Anchor::Centre,
            );
        }
        let curve = self
            .points
            .iter()
            .map(|&[angle, radius]| spot(angle, radius.max(0.0) / size(rings)));
        scene.outline(curve.collect(), 1.8, line_colour(0));
        scene.text(
            &shortened(&self.title, LARGE_TEXT, panel.width()),
            [x, panel.top + 17.0],
            LARGE_TEXT,
            Anchor::Centre,
        );
    }
}
