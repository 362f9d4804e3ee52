//! The scale of colours of a picture, and its bar.

use crate::Axis;
use crate::axis::Scale;
use crate::colours::Shades;
use crate::frame::{FRAME_WIDTH, upright_ticks};
use crate::scene::{Anchor, Area, INK, Image, SMALL_TEXT, Scene};

/// The room beside the plot for the colour bar and its labels.
pub(crate) const BAR_ROOM: f64 = 84.0;
/// A picture is blank if this part of it lies in the lowest tenth of the bar.
const BLANK: f64 = 0.95;
/// The most that a logarithmic bar spans.
const DECADES: f64 = 4.0;

pub(crate) struct ColourBar {
    pub scale: Scale,
    /// Whether zero is its middle.
    pub is_diverging: bool,
}

impl ColourBar {
    /// For the `values`, of which the part `saturated` may lie above it; unless its `range` is fixed.
    pub fn new(values: &[f64], range: Option<[f64; 2]>, saturated: f64) -> Self {
        let mut lower = Vec::from_iter(values.iter().copied().filter(|value| value.is_finite()));
        let kept = lower.len() - (saturated * lower.len() as f64) as usize;
        if kept < lower.len() {
            lower.select_nth_unstable_by(kept, f64::total_cmp);
        }
        let shown = range.as_ref().map_or(&lower[..kept], |range| range);
        let mut scale = Scale::covering(Axis::linear(""), shown.iter().copied(), 0.0);
        let dark = shown
            .iter()
            .filter(|&&value| scale.share(value) < 0.1)
            .count();
        if range.is_none()
            && scale.low >= 0.0
            && scale.low < 0.1 * scale.high
            && dark as f64 > BLANK * kept as f64
        {
            // The few values beside a zero of the field should not take colours.
            let low = lower
                .select_nth_unstable_by(kept / 100, f64::total_cmp)
                .1
                .log10();
            let high = scale.high.log10();
            scale = Scale::covering(Axis::log(""), [low.max(high - DECADES), high], 0.0);
        }
        // A slight undershoot of a positive field should not cost half the colours.
        let largest = scale.high.max(-scale.low);
        let signed = !scale.axis.logarithmic && scale.high.min(-scale.low) > 0.05 * largest;
        if signed && range.is_none() {
            (scale.low, scale.high) = (-largest, largest);
        }
        Self {
            is_diverging: signed && scale.low == -scale.high,
            scale,
        }
    }

    /// The values at its ends.
    pub fn range(&self) -> [f64; 2] {
        [self.scale.low, self.scale.high].map(|end| match self.scale.axis.logarithmic {
            true => 10f64.powf(end),
            false => end,
        })
    }

    /// Fills the `plot` with the colours of its pixels' values, and draws the bar beside it.
    pub fn draw(&self, scene: &mut Scene, plot: Area, values: &[f64]) {
        let scale = &self.scale;
        let shades = if self.is_diverging {
            Shades::diverging()
        } else {
            Shades::sequential()
        };
        let colour = |&value: &f64| shades.at(scale.share(scale.axis.coordinate(value)));
        scene.images.push(Image {
            area: plot,
            bytes: values.iter().flat_map(colour).collect(),
        });
        let (middle, half) = (plot.centre()[1], (plot.height() / 2.0).max(60.0));
        let area = Area {
            left: plot.right + 14.0,
            top: middle - half,
            right: plot.right + 28.0,
            bottom: middle + half,
        };
        let [width, height] = area.pixels();
        let row = |row: usize| {
            shades
                .at(1.0 - (row as f64 + 0.5) / height as f64)
                .repeat(width)
        };
        scene.images.push(Image {
            area,
            bytes: (0..height).flat_map(row).collect(),
        });
        scene.outline(area.corners(), FRAME_WIDTH, INK);
        for (value, label) in upright_ticks(scale, area.height()).0 {
            let (x, y) = (area.right, area.bottom - scale.share(value) * area.height());
            scene.line([[x, y], [x + 4.0, y]], FRAME_WIDTH, INK);
            scene.text(
                &label.unwrap_or_default(),
                [x + 7.0, y],
                SMALL_TEXT,
                Anchor::Left,
            );
        }
    }
}
