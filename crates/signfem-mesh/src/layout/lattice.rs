//! Filling the inside with equilateral triangles, wherever the wanted size is constant.

use std::collections::BTreeMap;
use std::ops::Range;

use super::outline::Outline;
use super::sampling::Segment;
use super::size_field::GRADING;
use crate::Point;
use crate::vector::{add_scaled, bounding_box, difference, dot, scaled};

/// The lattice is tilted and shifted so that it shares no symmetry with the shapes.
const TILT: f64 = 0.2;
const SHIFT: f64 = 0.382;
/// The distance between rows, in edge lengths.
const ROW: f64 = 0.866_025_403_784_438_6;
/// How near to a vertex of the outline the lattice comes, in edge lengths.
const CLEARANCE: f64 = 0.72;
/// The lattice stops where the wanted size falls under this fraction of its own.
const UNIFORM: f64 = 0.85;

enum Event {
    /// The row crosses the outline into this column.
    Enter(u32),
    /// The row comes too near the outline (1), or leaves it again (−1).
    Block(i32),
}

/// The lattices of all columns.
#[derive(Default)]
pub struct Lattice {
    pub points: Vec<Point>,
    /// The column of each point.
    pub labels: Vec<u32>,
    /// The equilateral triangles, anticlockwise.
    pub triangles: Vec<[u32; 3]>,
}

/// Neighbouring points of a row: their places, and the index of the first.
type Run = (Range<i64>, usize);

/// `sources` are the ends of segments and their sizes.
pub fn fill(outline: &Outline, segments: &[Segment], sources: &[(Point, f64)]) -> Lattice {
    let mut lattice = Lattice::default();
    let mut rows: BTreeMap<(u32, i64), Vec<Run>> = BTreeMap::new();
    let mut sizes: Vec<f64> = outline
        .sizes
        .iter()
        .copied()
        .filter(|size| size.is_finite())
        .collect();
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    for size in sizes {
        let frame = Frame::new(outline.nodes[0], size);
        let is_filled = |label: u32| outline.sizes[label as usize] == size;
        let mut events = frame.events(outline, segments, sources, is_filled);
        events.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        for events in events.chunk_by(|a, b| a.0 == b.0) {
            let (mut inside, mut blocks) = (None, 0);
            for pair in events.windows(2) {
                let (row, from, ref event) = pair[0];
                match *event {
                    Event::Enter(label) => inside = is_filled(label).then_some(label),
                    Event::Block(change) => blocks += change,
                }
                if let (Some(label), 0) = (inside, blocks) {
                    let stagger = (row & 1) as f64 / 2.0;
                    let places =
                        (from - stagger).ceil() as i64..(pair[1].1 - stagger).ceil() as i64;
                    let run = (places.clone(), lattice.points.len());
                    rows.entry((label, row)).or_default().push(run);
                    let point = |place| frame.point(place as f64 + stagger, row as f64);
                    lattice.points.extend(places.map(point));
                    lattice.labels.resize(lattice.points.len(), label);
                }
            }
        }
    }
    lattice.triangles = triangles(&rows);
    lattice
}

/// Each two neighbours in a row make a triangle with the point above them, and with the one below.
fn triangles(rows: &BTreeMap<(u32, i64), Vec<Run>>) -> Vec<[u32; 3]> {
    let find = |runs: &[Run], place: i64| {
        let (places, first) = runs.get(runs.partition_point(|run| run.0.end <= place))?;
        (places.start <= place).then(|| (first + (place - places.start) as usize) as u32)
    };
    let mut triangles = Vec::new();
    for (&(label, row), runs) in rows {
        let [above, below] =
            [row + 1, row - 1].map(|row| rows.get(&(label, row)).map_or(&[][..], Vec::as_slice));
        for (places, first) in runs {
            for (place, left) in places.clone().zip(*first as u32..) {
                if let Some(right) = find(runs, place + 1) {
                    let between = place + (row & 1);
                    triangles.extend(find(above, between).map(|apex| [left, right, apex]));
                    triangles.extend(find(below, between).map(|apex| [right, left, apex]));
                }
            }
        }
    }
    triangles
}

/// Coordinates in which the lattice's rows, and the points along each, are one apart.
struct Frame {
    origin: Point,
    axes: [Point; 2],
    size: f64,
}

impl Frame {
    fn new(anchor: Point, size: f64) -> Frame {
        let (sin, cos) = TILT.sin_cos();
        let axes = [
            scaled(size, [cos, sin, 0.0]),
            scaled(size * ROW, [-sin, cos, 0.0]),
        ];
        Frame {
            origin: add_scaled(anchor, SHIFT, axes[1]),
            axes,
            size,
        }
    }

    fn point(&self, place: f64, row: f64) -> Point {
        add_scaled(
            add_scaled(self.origin, place, self.axes[0]),
            row,
            self.axes[1],
        )
    }

    fn coordinates(&self, point: Point) -> [f64; 2] {
        self.axes
            .map(|axis| dot(difference(point, self.origin), axis) / dot(axis, axis))
    }

    /// What happens along each row, as (row, place, event).
    fn events(
        &self,
        outline: &Outline,
        segments: &[Segment],
        sources: &[(Point, f64)],
        is_filled: impl Fn(u32) -> bool,
    ) -> Vec<(i64, f64, Event)> {
        let (mut events, mut border) = (Vec::new(), Vec::new());
        for segment in segments {
            let [left, right] = outline.pieces[segment.piece].labels;
            if is_filled(left) || is_filled(right) {
                let ends = segment.ends(outline);
                border.push(ends[0]);
                border.push(ends[1]);
                let [[x0, y0], [x1, y1]] = ends.map(|end| self.coordinates(end));
                for row in y0.min(y1).ceil() as i64..y0.max(y1).ceil() as i64 {
                    let place = x0 + (x1 - x0) * (row as f64 - y0) / (y1 - y0);
                    events.push((row, place, Event::Enter(if y1 > y0 { right } else { left })));
                }
            }
        }
        let [low, high] = bounding_box(border);
        for &(source, size) in sources {
            let radius = ((UNIFORM - size / self.size) / GRADING).max(CLEARANCE);
            if (0..2).all(|i| (source[i] - high[i]).max(low[i] - source[i]) < radius * self.size) {
                let [x, y] = self.coordinates(source);
                for row in (y - radius / ROW).ceil() as i64..(y + radius / ROW).ceil() as i64 {
                    let half = (radius * radius - (ROW * (row as f64 - y)).powi(2))
                        .max(0.0)
                        .sqrt();
                    events.extend([
                        (row, x - half, Event::Block(1)),
                        (row, x + half, Event::Block(-1)),
                    ]);
                }
            }
        }
        events
    }
}
