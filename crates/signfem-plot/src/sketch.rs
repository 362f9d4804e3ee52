//! A figure as plain data, for another program to draw.

use serde::Serialize;

use crate::colour_bar::ColourBar;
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
        #[serde(flatten)]
        bar: Bar,
        /// Points along each facet of the boundary and of the interface.
        borders: Vec<Vec<[f64; 2]>>,
    },
    Map {
        title: String,
        axes: [String; 2],
        edges: [Vec<f64>; 2],
        /// From the bottom.
        rows: Vec<Vec<f64>>,
        #[serde(flatten)]
        bar: Bar,
    },
}

#[derive(Clone, Debug, Serialize)]
struct Bar {
    range: [f64; 2],
    is_diverging: bool,
    is_logarithmic: bool,
}

impl From<ColourBar> for Bar {
    fn from(bar: ColourBar) -> Self {
        Self {
            range: bar.range(),
            is_diverging: bar.is_diverging,
            is_logarithmic: bar.scale.axis.logarithmic,
        }
    }
}

impl Figure<'_> {
    /// The charts and the fields. Its layout is the Python package's business, and no promise to others.
    #[doc(hidden)]
    pub fn sketch(&self) -> Result<Sketch, PlotError> {
        let panel = |panel: &Panel| match panel {
            Panel::Chart(chart) => Some(Ok(Data::Chart(chart.clone()))),
            Panel::Polar(chart) => Some(Ok(Data::Polar(chart.clone()))),
            Panel::Field(picture) => Some(field(picture)),
            Panel::Map(map) => Some(Ok(Data::Map {
                title: map.title.clone(),
                axes: map.labels.clone(),
                edges: map.edges.clone(),
                rows: map.rows.clone(),
                bar: map.bar().into(),
            })),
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
    let (values, bar) = picture.sampled(&frame);
    let Frame { area, x, y } = frame;
    Ok(Data::Field {
        title: view.title.clone(),
        axes: view.axes.clone(),
        extent: [x.low, x.high, y.low, y.high],
        rows: values
            .chunks(area.pixels()[0])
            .map(<[f64]>::to_vec)
            .collect(),
        bar: bar.into(),
        borders: borders
            .iter()
            .flatten()
            .map(|&facet| view.edge(facet).collect())
            .collect(),
    })
}
