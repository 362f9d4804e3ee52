//! The box around a plot, with its ticks and labels.

use plotters::style::RGBColor;

use crate::axis::{Scale, Tick};
use crate::render::{shortened, text_width};
use crate::scene::{Anchor, Area, INK, LARGE_TEXT, SMALL_TEXT, Scene, Spot};

pub(crate) const FRAME_WIDTH: f64 = 0.8;
pub(crate) const GRID: RGBColor = RGBColor(228, 228, 228);

pub(crate) struct Frame {
    pub area: Area,
    pub x: Scale,
    pub y: Scale,
}

/// The ticks of an axis that runs up the page, and the width of their widest label.
pub(crate) fn upright_ticks(scale: &Scale, height: f64) -> (Vec<Tick>, f64) {
    let ticks = scale.ticks(height / 42.0);
    let width = widest(&ticks);
    (ticks, width)
}

fn widest(ticks: &[Tick]) -> f64 {
    let labels = ticks.iter().filter_map(|tick| tick.1.as_deref());
    labels
        .map(|label| text_width(label, SMALL_TEXT))
        .fold(0.0, f64::max)
}

impl Frame {
    /// Fills a panel, but for room for the title, the ticks and the labels.
    pub fn within(panel: Area, x: Scale, y: Scale) -> Self {
        let mut area = Area {
            top: panel.top + 34.0,
            right: panel.right - 22.0,
            bottom: panel.bottom - 50.0,
            ..panel
        };
        area.left += 40.0 + upright_ticks(&y, area.height()).1.max(28.0);
        Self { area, x, y }
    }

    /// Shrinks the box until a unit is equally long on both axes.
    pub fn with_equal_units(mut self) -> Self {
        let spans = [&self.x, &self.y].map(|scale| scale.high - scale.low);
        let unit = (self.area.width() / spans[0]).min(self.area.height() / spans[1]);
        let [x, y] = self.area.centre();
        // Whole numbers, so that an image in the box lies on the pixels.
        let [across, up] = spans.map(|span| (span * unit / 2.0).round().max(1.0));
        let [x, y] = [x.round(), y.round()];
        self.area = Area {
            left: x - across,
            top: y - up,
            right: x + across,
            bottom: y + up,
        };
        self
    }

    #[inline]
    pub fn spot(&self, [x, y]: [f64; 2]) -> Spot {
        let area = self.area;
        [
            area.left + self.x.share(x) * area.width(),
            area.bottom - self.y.share(y) * area.height(),
        ]
    }

    fn x_ticks(&self) -> Vec<Tick> {
        let room = widest(&self.x.ticks(self.area.width() / 55.0)) + 18.0;
        self.x.ticks(self.area.width() / room.max(55.0))
    }

    pub fn draw_grid(&self, scene: &mut Scene) {
        let major = |ticks: Vec<Tick>| {
            ticks
                .into_iter()
                .filter_map(|(at, label)| label.map(|_| at))
        };
        for x in major(self.x_ticks()) {
            scene.line(
                [self.y.low, self.y.high].map(|y| self.spot([x, y])),
                0.7,
                GRID,
            );
        }
        for y in major(upright_ticks(&self.y, self.area.height()).0) {
            scene.line(
                [self.x.low, self.x.high].map(|x| self.spot([x, y])),
                0.7,
                GRID,
            );
        }
    }

    pub fn draw(&self, scene: &mut Scene, title: &str, panel: Area) {
        let area = self.area;
        let [centre, middle] = area.centre();
        let length = |label: &Option<String>| if label.is_some() { 4.5 } else { 2.5 };
        scene.outline(area.corners(), FRAME_WIDTH, INK);
        for (at, label) in self.x_ticks() {
            let [x, y] = self.spot([at, self.y.low]);
            scene.line([[x, y], [x, y + length(&label)]], FRAME_WIDTH, INK);
            scene.text(
                &label.unwrap_or_default(),
                [x, y + 15.0],
                SMALL_TEXT,
                Anchor::Centre,
            );
        }
        let (ticks, width) = upright_ticks(&self.y, area.height());
        for (at, label) in ticks {
            let [x, y] = self.spot([self.x.low, at]);
            scene.line([[x, y], [x - length(&label), y]], FRAME_WIDTH, INK);
            scene.text(
                &label.unwrap_or_default(),
                [x - 8.0, y],
                SMALL_TEXT,
                Anchor::Right,
            );
        }
        let across = 2.0 * (panel.right - centre).min(centre - panel.left);
        for (text, spot, anchor, room) in [
            (title, [centre, area.top - 15.0], Anchor::Centre, across),
            (
                &self.x.axis.label,
                [centre, area.bottom + 35.0],
                Anchor::Centre,
                across,
            ),
            (
                &self.y.axis.label,
                [area.left - width - 23.0, middle],
                Anchor::Upright,
                panel.height() - 20.0,
            ),
        ] {
            scene.text(&shortened(text, LARGE_TEXT, room), spot, LARGE_TEXT, anchor);
        }
    }
}
