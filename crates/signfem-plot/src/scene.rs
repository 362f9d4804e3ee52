//! A figure as a list of shapes, which both formats are drawn from. Lengths are SVG pixels; y runs down.

use plotters::style::RGBColor;

pub(crate) type Spot = [f64; 2];

/// Pixels of a PNG for each unit of the scene.
pub(crate) const DENSITY: f64 = 2.0;

pub(crate) const INK: RGBColor = RGBColor(25, 25, 25);
pub(crate) const SMALL_TEXT: f64 = 12.0;
pub(crate) const LARGE_TEXT: f64 = 14.0;

#[derive(Clone, Copy)]
pub(crate) struct Area {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Area {
    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Spot {
        [
            (self.left + self.right) / 2.0,
            (self.top + self.bottom) / 2.0,
        ]
    }

    pub fn corners(self) -> Vec<Spot> {
        let Self {
            left,
            top,
            right,
            bottom,
        } = self;
        vec![[left, top], [right, top], [right, bottom], [left, bottom]]
    }

    /// The size in pixels of a PNG.
    pub fn pixels(self) -> [usize; 2] {
        [self.width(), self.height()].map(|length| ((length * DENSITY).round() as usize).max(1))
    }

    /// The part of a polygon, or of a segment, that is inside (Sutherland–Hodgman).
    pub fn clip(self, mut polygon: Vec<Spot>) -> Vec<Spot> {
        for (axis, bound, sign) in [
            (0, self.left, 1.0),
            (0, self.right, -1.0),
            (1, self.top, 1.0),
            (1, self.bottom, -1.0),
        ] {
            // The slack keeps an outline that lies on the frame.
            let depth = |spot: &Spot| sign * (spot[axis] - bound) + 1e-6;
            if polygon.iter().all(|spot| depth(spot) >= 0.0) {
                continue;
            }
            let mut kept = Vec::new();
            for (a, b) in polygon.iter().zip(polygon.iter().cycle().skip(1)) {
                kept.extend((depth(a) >= 0.0).then_some(a));
                if (depth(a) >= 0.0) != (depth(b) >= 0.0) {
                    kept.push(between(*a, *b, depth(a) / (depth(a) - depth(b))));
                }
            }
            polygon = kept;
        }
        polygon
    }
}

pub(crate) fn between(a: Spot, b: Spot, share: f64) -> Spot {
    [0, 1].map(|axis| a[axis] + share * (b[axis] - a[axis]))
}

/// Which point of a text lies at its spot. It is always halfway up the capitals.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Anchor {
    Left,
    Centre,
    Right,
    /// The centre of a text that reads upwards.
    Upright,
}

pub(crate) struct Text {
    pub text: String,
    pub spot: Spot,
    pub size: f64,
    pub anchor: Anchor,
}

pub(crate) enum Shape {
    Line {
        spots: Vec<Spot>,
        width: f64,
        colour: RGBColor,
    },
    Polygon {
        spots: Vec<Spot>,
        colour: RGBColor,
    },
    Text(Text),
}

/// Rows of red, green and blue bytes from the top, of the size [`Area::pixels`].
pub(crate) struct Image {
    pub area: Area,
    pub bytes: Vec<u8>,
}

#[derive(Default)]
pub(crate) struct Scene {
    pub size: [f64; 2],
    /// These lie under all the shapes.
    pub images: Vec<Image>,
    pub shapes: Vec<Shape>,
}

impl Scene {
    pub fn line(&mut self, spots: impl Into<Vec<Spot>>, width: f64, colour: RGBColor) {
        let spots = spots.into();
        if spots.len() > 1 {
            self.shapes.push(Shape::Line {
                spots,
                width,
                colour,
            });
        }
    }

    pub fn dashed_line(&mut self, spots: &[Spot], width: f64, colour: RGBColor) {
        const DASH: f64 = 4.5;
        let (mut dash, mut travelled) = (Vec::new(), 0.0);
        let mut ends = 1;
        dash.extend(spots.first());
        for pair in spots.windows(2) {
            let length = (pair[1][0] - pair[0][0]).hypot(pair[1][1] - pair[0][1]);
            // Odd ends close a dash and even ones open the next.
            while f64::from(ends) * DASH < travelled + length {
                dash.push(between(
                    pair[0],
                    pair[1],
                    (f64::from(ends) * DASH - travelled) / length,
                ));
                if ends % 2 == 1 {
                    self.line(std::mem::take(&mut dash), width, colour);
                }
                ends += 1;
            }
            dash.extend((ends % 2 == 1).then_some(pair[1]));
            travelled += length;
        }
        self.line(dash, width, colour);
    }

    pub fn outline(&mut self, mut spots: Vec<Spot>, width: f64, colour: RGBColor) {
        spots.extend(spots.first().copied());
        self.line(spots, width, colour);
    }

    pub fn polygon(&mut self, spots: Vec<Spot>, colour: RGBColor) {
        if spots.len() > 2 {
            self.shapes.push(Shape::Polygon { spots, colour });
        }
    }

    pub fn text(&mut self, text: &str, spot: Spot, size: f64, anchor: Anchor) {
        // XML has no way to write most control characters.
        let text = text.replace(char::is_control, " ");
        if !text.is_empty() {
            self.shapes.push(Shape::Text(Text {
                text,
                spot,
                size,
                anchor,
            }));
        }
    }
}
