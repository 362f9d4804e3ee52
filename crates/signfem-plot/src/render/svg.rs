//! SVG. plotters takes whole coordinates, so the scene is drawn enlarged and the root element scales it back.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use plotters::prelude::{Color, DrawingBackend, FontTransform, IntoFont, SVGBackend};
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::bitmap::encode;
use crate::PlotError;
use crate::scene::{Anchor, Area, INK, Scene, Shape, Spot};

const ZOOM: f64 = 20.0;
/// plotters divides the size of a font by this.
const FONT_FACTOR: f64 = 1.24;

pub(crate) fn svg(scene: &Scene) -> Result<String, PlotError> {
    let [width, height] = scene.size;
    let [box_width, box_height] = scene.size.map(|length| length * ZOOM);
    let mut file = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
         width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {box_width} {box_height}\" \
         stroke-linecap=\"round\" stroke-linejoin=\"round\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n"
    );
    for image in &scene.images {
        let data = BASE64_STANDARD.encode(encode(&image.bytes, image.area.pixels())?);
        let area: Area = image.area;
        let [x, y, width, height] =
            [area.left, area.top, area.width(), area.height()].map(|x| (x * ZOOM).round());
        file += &format!(
            "<image x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" preserveAspectRatio=\"none\" \
             xlink:href=\"data:image/png;base64,{data}\"/>\n"
        );
    }
    let drawn = shapes(scene, (box_width as u32, box_height as u32))?;
    Ok(file + drawn.split_once('\n').map_or("", |(_root, rest)| rest))
}

fn shapes(scene: &Scene, size: (u32, u32)) -> Result<String, PlotError> {
    let mut drawn = String::new();
    let mut backend = SVGBackend::with_string(&mut drawn, size);
    let whole = |spot: &Spot| spot.map(|x| (x * ZOOM).round() as i32).into();
    for shape in &scene.shapes {
        let result = match shape {
            Shape::Line {
                spots,
                width,
                colour,
            } => {
                let style = colour.stroke_width((width * ZOOM).round() as u32);
                backend.draw_path(spots.iter().map(whole), &style)
            }
            Shape::Polygon { spots, colour } => {
                backend.fill_polygon(spots.iter().map(whole), colour)
            }
            Shape::Text(label) => {
                let (side, turn) = match label.anchor {
                    Anchor::Left => (HPos::Left, FontTransform::None),
                    Anchor::Centre => (HPos::Center, FontTransform::None),
                    Anchor::Right => (HPos::Right, FontTransform::None),
                    Anchor::Upright => (HPos::Center, FontTransform::Rotate270),
                };
                let font = (
                    "DejaVu Sans, Verdana, sans-serif",
                    label.size * ZOOM * FONT_FACTOR,
                )
                    .into_font();
                let style = font
                    .transform(turn)
                    .color(&INK)
                    .pos(Pos::new(side, VPos::Center));
                backend.draw_text(&label.text, &style, whole(&label.spot))
            }
        };
        result.map_err(PlotError::drawing)?;
    }
    backend.present().map_err(PlotError::drawing)?;
    drop(backend);
    Ok(drawn)
}
