//! A quantity over two parameters, in colour.

use crate::Axis;
use crate::axis::Scale;
use crate::colour_bar::{BAR_ROOM, ColourBar};
use crate::frame::Frame;
use crate::scene::{Area, Scene};

/// Values on a grid, with a colour bar. Each place has the colour of the nearest point.
#[derive(Clone, Debug)]
#[must_use]
pub struct Map {
    pub(crate) labels: [String; 2],
    pub(crate) title: String,
    /// Along each axis, those of the points' cells, ascending.
    pub(crate) edges: [Vec<f64>; 2],
    /// From the bottom, and from the left.
    pub(crate) rows: Vec<Vec<f64>>,
}

impl Map {
    /// Each point is x, y and the value. Where the grid of their coordinates has no point, the map is white.
    pub fn new(x: impl Into<String>, y: impl Into<String>, points: &[[f64; 3]]) -> Self {
        let points = (points.iter()).filter(|point| point[0].is_finite() && point[1].is_finite());
        let places = [0, 1].map(|axis| {
            let mut places = Vec::from_iter(points.clone().map(|point| point[axis]));
            places.sort_by(f64::total_cmp);
            places.dedup();
            places
        });
        let mut rows = vec![vec![f64::NAN; places[0].len()]; places[1].len()];
        for point in points {
            let index = |axis: usize| places[axis].partition_point(|&place| place < point[axis]);
            rows[index(1)][index(0)] = point[2];
        }
        Self {
            labels: [x.into(), y.into()],
            title: String::new(),
            edges: places.map(|places| edges(&places)),
            rows,
        }
    }

    /// Puts a title above it.
    pub fn title(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    pub(crate) fn bar(&self) -> ColourBar {
        ColourBar::new(&self.rows.concat(), None, 0.0)
    }

    pub(crate) fn draw(&self, scene: &mut Scene, panel: Area) {
        let [x, y] = [0, 1].map(|axis| {
            Scale::covering(
                Axis::linear(&self.labels[axis]),
                self.edges[axis].iter().copied(),
                0.0,
            )
        });
        let right = panel.right - BAR_ROOM;
        let mut frame = Frame::within(Area { right, ..panel }, x, y);
        // A whole number, so that the image lies on the pixels.
        frame.area.left = frame.area.left.round();
        let size = frame.area.pixels();
        let [columns, rows] = [(0, &frame.x), (1, &frame.y)].map(|(axis, scale)| {
            let cell = |pixel: usize| {
                let place =
                    scale.low + (scale.high - scale.low) * (pixel as f64 + 0.5) / size[axis] as f64;
                self.edges[axis]
                    .partition_point(|&edge| edge < place)
                    .checked_sub(1)
            };
            Vec::from_iter((0..size[axis]).map(cell))
        });
        let value =
            |row: Option<usize>, column: Option<usize>| self.rows.get(row?)?.get(column?).copied();
        let values = (rows.iter().rev()).flat_map(|&row| {
            columns
                .iter()
                .map(move |&column| value(row, column).unwrap_or(f64::NAN))
        });
        self.bar().draw(scene, frame.area, &Vec::from_iter(values));
        frame.draw(scene, &self.title, panel);
    }
}

/// Midway between the `places`, and as far beyond the outer ones.
fn edges(places: &[f64]) -> Vec<f64> {
    let mut edges = Vec::from_iter(places.windows(2).map(|pair| 0.5 * (pair[0] + pair[1])));
    match places {
        [] => {}
        &[only] => edges.extend(
            [-0.5, 0.5].map(|side| only + side * if only == 0.0 { 1.0 } else { 0.1 * only.abs() }),
        ),
        [first, .., last] => {
            edges.push(2.0 * last - edges[edges.len() - 1]);
            edges.insert(0, 2.0 * first - edges[0]);
        }
    }
    edges
}
