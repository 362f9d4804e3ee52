//! Laying out text in the embedded font.

use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, GlyphId, OutlinedGlyph, point};

/// The height of a capital over the font's size.
pub(super) const CAPITAL_HEIGHT: f64 = 0.73;

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the embedded font is valid")
});

/// Each letter with the start and the end of its advance, for a font of size 1.
fn layout(text: &str) -> impl Iterator<Item = (GlyphId, f32, f32)> {
    let em = FONT.units_per_em().unwrap_or(1.0);
    text.chars()
        .scan((None, 0.0), move |(previous, end), letter| {
            let glyph = FONT.glyph_id(letter);
            let kerning = previous
                .replace(glyph)
                .map_or(0.0, |previous| FONT.kern_unscaled(previous, glyph));
            let start = *end + kerning / em;
            *end = start + FONT.h_advance_unscaled(glyph) / em;
            Some((glyph, start, *end))
        })
}

pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    layout(text)
        .last()
        .map_or(0.0, |(_, _, end)| f64::from(end) * size)
}

/// The text, cut off with an ellipsis if it is wider than `width`.
pub(crate) fn shortened(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.to_owned();
    }
    let fitting = layout(text).take_while(|&(_, _, end)| f64::from(end + 1.0) * size <= width);
    text.chars().take(fitting.count()).chain(['…']).collect()
}

/// The outlines of a text whose baseline starts at the origin. `size` is in pixels.
pub(super) fn outlines(text: &str, size: f64) -> impl Iterator<Item = OutlinedGlyph> {
    let size = size as f32;
    let scale = size * FONT.height_unscaled() / FONT.units_per_em().unwrap_or(1.0);
    layout(text).filter_map(move |(glyph, start, _)| {
        FONT.outline_glyph(glyph.with_scale_and_position(scale, point(start * size, 0.0)))
    })
}
