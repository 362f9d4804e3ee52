//! Panels in a grid, and their files.

use crate::scene::{Area, Scene};
use crate::{Chart, FieldPicture, Map, MeshPicture, PlotError, PolarChart, render};

/// One part of a [`Figure`]. Make it with `into()`.
#[non_exhaustive]
pub enum Panel<'a> {
    /// A line chart.
    Chart(Chart),
    /// A mesh.
    Mesh(MeshPicture<'a>),
    /// A field.
    Field(FieldPicture<'a>),
    /// A curve over the angle.
    Polar(PolarChart),
    /// A quantity over two parameters.
    Map(Map),
}

impl From<Map> for Panel<'_> {
    fn from(map: Map) -> Self {
        Self::Map(map)
    }
}

impl From<PolarChart> for Panel<'_> {
    fn from(chart: PolarChart) -> Self {
        Self::Polar(chart)
    }
}

impl From<Chart> for Panel<'_> {
    fn from(chart: Chart) -> Self {
        Self::Chart(chart)
    }
}

impl<'a> From<MeshPicture<'a>> for Panel<'a> {
    fn from(picture: MeshPicture<'a>) -> Self {
        Self::Mesh(picture)
    }
}

impl<'a> From<FieldPicture<'a>> for Panel<'a> {
    fn from(picture: FieldPicture<'a>) -> Self {
        Self::Field(picture)
    }
}

/// Panels in rows. `Figure::from` makes a figure of a single chart or picture.
#[must_use]
pub struct Figure<'a> {
    pub(crate) columns: usize,
    pub(crate) panels: Vec<Panel<'a>>,
}

impl<'a, P: Into<Panel<'a>>> From<P> for Figure<'a> {
    fn from(panel: P) -> Self {
        Self::new(1).panel(panel)
    }
}

impl<'a> Figure<'a> {
    /// A figure whose rows will have this many panels.
    pub fn new(columns: usize) -> Self {
        Self {
            columns,
            panels: Vec::new(),
        }
    }

    /// Adds a panel to the right of the last, or in a new row.
    pub fn panel(mut self, panel: impl Into<Panel<'a>>) -> Self {
        self.panels.push(panel.into());
        self
    }

    /// The text of an SVG file. Fields are embedded in it as PNG images.
    pub fn svg(&self) -> Result<String, PlotError> {
        render::svg(&self.scene()?)
    }

    /// The bytes of a PNG file, with two pixels for each of the SVG's.
    pub fn png(&self) -> Result<Vec<u8>, PlotError> {
        render::png(&self.scene()?)
    }

    fn scene(&self) -> Result<Scene, PlotError> {
        let count = self.panels.len().max(1);
        let columns = self.columns.clamp(1, count);
        let [width, height] = match &self.panels[..] {
            [Panel::Chart(_) | Panel::Map(_)] => [600.0, 440.0],
            [Panel::Mesh(MeshPicture { view, .. }) | Panel::Field(FieldPicture { view, .. })] => [
                680.0,
                (110.0 + 540.0 * view.aspect()).round().clamp(240.0, 580.0),
            ],
            _ => [460.0, 440.0],
        };
        let mut scene = Scene {
            size: [
                width * columns as f64,
                height * count.div_ceil(columns) as f64,
            ],
            ..Scene::default()
        };
        for (index, panel) in self.panels.iter().enumerate() {
            let (left, top) = (
                (index % columns) as f64 * width,
                (index / columns) as f64 * height,
            );
            let area = Area {
                left,
                top,
                right: left + width,
                bottom: top + height,
            };
            match panel {
                Panel::Chart(chart) => chart.draw(&mut scene, area),
                Panel::Polar(chart) => chart.draw(&mut scene, area),
                Panel::Map(map) => map.draw(&mut scene, area),
                Panel::Mesh(picture) => picture.draw(&mut scene, area)?,
                Panel::Field(picture) => picture.draw(&mut scene, area)?,
            }
        }
        Ok(scene)
    }
}
