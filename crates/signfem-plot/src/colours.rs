//! Palettes and colour maps.

use plotters::style::RGBColor;
use plotters::style::colors::colormaps::{ColorMap, DerivedColorMap, ViridisRGB};

/// Okabe and Ito's colours, which stay apart under colour blindness.
pub(crate) fn line_colour(index: usize) -> RGBColor {
    const COLOURS: [RGBColor; 7] = [
        RGBColor(0, 114, 178),
        RGBColor(213, 94, 0),
        RGBColor(0, 158, 115),
        RGBColor(204, 121, 167),
        RGBColor(230, 159, 0),
        RGBColor(86, 180, 233),
        RGBColor(0, 0, 0),
    ];
    COLOURS[index % COLOURS.len()]
}

/// A pale tint of the line colour.
pub(crate) fn region_colour(index: usize) -> RGBColor {
    let RGBColor(red, green, blue) = line_colour(index);
    let [red, green, blue] = [red, green, blue].map(|value| 255 - (255 - value) / 4);
    RGBColor(red, green, blue)
}

/// A table of colours from the lowest value to the highest.
pub(crate) struct Shades(Vec<[u8; 3]>);

impl Shades {
    /// Viridis, for values of one sign.
    pub fn sequential() -> Self {
        Self::sampled(&ViridisRGB)
    }

    /// Blue through white to red, for values around zero.
    pub fn diverging() -> Self {
        Self::sampled(&DerivedColorMap::new(&[
            RGBColor(16, 62, 126),
            RGBColor(56, 130, 189),
            RGBColor(158, 202, 225),
            RGBColor(246, 246, 244),
            RGBColor(246, 178, 148),
            RGBColor(210, 84, 68),
            RGBColor(130, 12, 36),
        ]))
    }

    fn sampled(map: &impl ColorMap<RGBColor, f64>) -> Self {
        let shade = |step| {
            let RGBColor(red, green, blue) = map.get_color(f64::from(step) / 510.0);
            [red, green, blue]
        };
        Self((0..=510).map(shade).collect())
    }

    /// The colour at a share of the range, or white where there is no value.
    #[inline]
    pub fn at(&self, share: f64) -> [u8; 3] {
        if share.is_nan() {
            return [u8::MAX; 3];
        }
        self.0[(share.clamp(0.0, 1.0) * (self.0.len() - 1) as f64 + 0.5) as usize]
    }
}
