//! PNG. plotters' own wide lines and glyphs snap to whole pixels, so their coverage is worked out here.

use plotters::prelude::{BitMapBackend, Color, DrawingBackend, RGBColor};

use super::font::{CAPITAL_HEIGHT, outlines, text_width};
use crate::PlotError;
use crate::scene::{Anchor, DENSITY, INK, Scene, Shape, Spot, Text, between};

pub(crate) fn png(scene: &Scene) -> Result<Vec<u8>, PlotError> {
    let [width, height] = scene.size.map(|length| (length * DENSITY).round() as usize);
    let mut bytes = vec![u8::MAX; 3 * width * height];
    let mut bitmap = BitMapBackend::with_buffer(&mut bytes, (width as u32, height as u32));
    for image in &scene.images {
        let corner = pixel([image.area.left, image.area.top]);
        let [width, height] = image.area.pixels().map(|length| length as u32);
        bitmap
            .blit_bitmap(corner, (width, height), &image.bytes)
            .map_err(PlotError::drawing)?;
    }
    for shape in &scene.shapes {
        match shape {
            Shape::Line {
                spots,
                width,
                colour,
            } => {
                for pair in spots.windows(2) {
                    let ends = [pair[0], pair[1]].map(|spot| spot.map(|x| x * DENSITY));
                    segment(&mut bitmap, ends, width * DENSITY, *colour);
                }
            }
            Shape::Polygon { spots, colour } => {
                // Pixel n has its centre at n + ½.
                let corners = spots
                    .iter()
                    .map(|spot| pixel(spot.map(|x| x - 0.5 / DENSITY)));
                bitmap
                    .fill_polygon(corners, colour)
                    .map_err(PlotError::drawing)?;
            }
            Shape::Text(label) => text(&mut bitmap, label),
        }
    }
    drop(bitmap);
    encode(&bytes, [width, height])
}

pub(super) fn encode(bytes: &[u8], [width, height]: [usize; 2]) -> Result<Vec<u8>, PlotError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header().map_err(PlotError::drawing)?;
    writer
        .write_image_data(bytes)
        .and_then(|()| writer.finish())
        .map_err(PlotError::drawing)?;
    Ok(file)
}

fn pixel(spot: Spot) -> (i32, i32) {
    spot.map(|x| (x * DENSITY).round() as i32).into()
}

fn blend(bitmap: &mut BitMapBackend, pixel: (i32, i32), colour: RGBColor, coverage: f64) {
    if coverage > 0.0 {
        // Drawing in memory cannot fail, and pixels outside the picture are ignored.
        let _ = bitmap.draw_pixel(pixel, colour.mix(coverage.min(1.0)).to_backend_color());
    }
}

/// A segment with round ends, in pixels. It is walked along the axis on which it is longer.
fn segment(bitmap: &mut BitMapBackend, [a, b]: [Spot; 2], width: f64, colour: RGBColor) {
    let run = [b[0] - a[0], b[1] - a[1]];
    let along = usize::from(run[1].abs() > run[0].abs());
    let squared_length = (run[0] * run[0] + run[1] * run[1]).max(f64::MIN_POSITIVE);
    let reach = width / 2.0 + 0.5;
    let pixels = |low: f64, high: f64| low.floor() as i32..=high.floor() as i32;
    for i in pixels(
        a[along].min(b[along]) - reach,
        a[along].max(b[along]) + reach,
    ) {
        let share = (f64::from(i) + 0.5 - a[along]) * run[along]
            / (run[along] * run[along]).max(f64::MIN_POSITIVE);
        let middle = between(a, b, share.clamp(0.0, 1.0))[1 - along];
        for j in pixels(middle - 1.5 * reach, middle + 1.5 * reach) {
            let pixel = if along == 0 { [i, j] } else { [j, i] };
            let [x, y] = pixel.map(|index| f64::from(index) + 0.5);
            let share = ((x - a[0]) * run[0] + (y - a[1]) * run[1]) / squared_length;
            let nearest = between(a, b, share.clamp(0.0, 1.0));
            let distance = ((x - nearest[0]).powi(2) + (y - nearest[1]).powi(2)).sqrt();
            blend(bitmap, pixel.into(), colour, (reach - distance).min(width));
        }
    }
}

fn text(bitmap: &mut BitMapBackend, label: &Text) {
    let size = label.size * DENSITY;
    let before = match label.anchor {
        Anchor::Left => 0.0,
        Anchor::Centre | Anchor::Upright => 0.5,
        Anchor::Right => 1.0,
    };
    let origin = [
        -before * text_width(&label.text, size),
        CAPITAL_HEIGHT * size / 2.0,
    ]
    .map(|x| x.round() as i32);
    let (x, y) = pixel(label.spot);
    for glyph in outlines(&label.text, size) {
        let corner = glyph.px_bounds().min;
        glyph.draw(|column, row, coverage| {
            let along = origin[0] + corner.x as i32 + column as i32;
            let down = origin[1] + corner.y as i32 + row as i32;
            let upright = label.anchor == Anchor::Upright;
            let pixel = if upright {
                (x + down, y - along)
            } else {
                (x + along, y + down)
            };
            blend(bitmap, pixel, INK, coverage.into());
        });
    }
}
