//! A figure as plain data, for another program to draw.

use serde::Serialize;

use crate::frame::Frame;
use crate::scene::Area;
use crate::{Chart, FieldPicture, Figure, Panel, PlotError, PolarChart};

/// The room in which a field is sampled.
const ROOM: Area = Area {
    left: 0.0,
    top: 0.0,
    right: 440.0,
    bottom: 440.0,
};

/// The panels of a figure.
#[derive(Clone, Debug, Serialize)]
pub struct Sketch {
    columns: usize,
    panels: Vec<Data>,
}

impl Sketch {
    /// With the panels of another after its own.
    #[must_use]
    pub fn followed_by(mut self, later: Self) -> Self {
        self.panels.extend(later.panels);
        self
    }
}

#[derive(Clone, Debug, Serialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
enum Data {
    Chart(Chart),
    Polar(PolarChart),
    Field {
        title: String,
        axes: [String; 2],
        /// Left, right, bottom, top.
        extent: [f64; 4],
        /// The pixels, from the top.
        rows: Vec<Vec<f64>>,
        /// The ends of the colour bar.
        range: [f64; 2],
        is_diverging: bool,
        /// Points along each facet of the boundary and of the interface.
        borders: Vec<Vec<[f64; 2]>>,
    },
}

impl Figure<'_> {
    /// The charts and the fields. Its layout is the Python package's business, and no promise to others.
    #[doc(hidden)]
    pub fn sketch(&self) -> Result<Sketch, PlotError> {
        let panel = |panel: &Panel| match panel {
            Panel::Chart(chart) => Some(Ok(Data::Chart(chart.clone()))),
            Panel::Polar(chart) => Some(Ok(Data::Polar(chart.clone()))),
            Panel::Field(picture) => Some(field(picture)),
            Panel::Mesh(_) => None,
        };
        Ok(Sketch {
            columns: self.columns,
            panels: self
                .panels
                .iter()
                .filter_map(panel)
                .collect::<Result<_, _>>()?,
        })
    }
}

fn field(picture: &FieldPicture) -> Result<Data, PlotError> {
    let (view, borders) = (&picture.view, picture.view.borders()?);
    let frame = view.frame(ROOM, &borders[0])?;
    let (values, scale, is_diverging) = picture.sampled(&frame);
    let Frame { area, x, y } = frame;
    Ok(Data::Field {
        title: view.title.clone(),
        axes: view.axes.clone(),
        extent: [x.low, x.high, y.low, y.high],
        rows: values
            .chunks(area.pixels()[0])
            .map(<[f64]>::to_vec)
            .collect(),
        range: [scale.low, scale.high],
        is_diverging,
        borders: borders
            .iter()
            .flatten()
            .map(|&facet| view.edge(facet).collect())
            .collect(),
    })
}
