//! Cutting the shapes' outlines into pieces that meet only at their ends.

use std::collections::HashMap;

use super::curve::Curve;
use super::period::Period;
use super::shape::NO_AREA;
use super::{Layout, LayoutError};
use crate::Point;
use crate::vector::{bounding_box, distance, dot, norm};

/// Points closer than this fraction of the layout's diagonal are one point.
const TOLERANCE: f64 = 1e-8;

/// A stretch of outline between two nodes.
pub struct Stretch {
    pub curve: Curve,
    pub nodes: [usize; 2],
    /// The figures whose outline it is, and whether each lies on its left.
    pub owners: Vec<(usize, bool)>,
}

/// All outlines, in multiples of `unit`.
pub struct Arrangement {
    /// A power of two near the layout's extent, so that scaling loses nothing.
    pub unit: f64,
    pub tolerance: f64,
    pub nodes: Vec<Point>,
    pub stretches: Vec<Stretch>,
    pub period: Option<Period>,
    figures: Vec<Figure>,
}

/// A closed outline: a part's or a periodic copy of it, or else the cell's, which comes first.
struct Figure {
    part: Option<usize>,
    bounds: [Point; 2],
    curves: Vec<Curve>,
}

impl Arrangement {
    pub fn new(layout: &Layout) -> Result<Arrangement, LayoutError> {
        let bounds = |curves: &[Curve]| bounding_box(curves.iter().flat_map(Curve::bounds));
        let [low, high] = bounding_box(
            layout
                .parts
                .iter()
                .flat_map(|part| bounds(&part.shape.curves(1.0))),
        );
        let extent = distance(low, high).max(1e-40);
        let unit = extent.log2().floor().exp2();
        let tolerance = (TOLERANCE * extent + 1e-14 * norm(low)) / unit;
        let period = Period::of(layout, unit);
        let figure = |part, curves: Vec<Curve>| Figure {
            part,
            bounds: bounds(&curves),
            curves,
        };
        let mut figures = Vec::from_iter(period.map(|period| figure(None, period.edges())));
        for (index, part) in layout.parts.iter().enumerate() {
            let mut curves = part.shape.curves(unit);
            curves.retain(|curve| norm(curve.velocity(0.0)) > tolerance);
            let [low, high] = bounds(&curves);
            if curves.len() == 2 || (high[0] - low[0]).min(high[1] - low[1]) < 10.0 * tolerance {
                return Err(layout.fault(index, NO_AREA));
            }
            let copies = match period {
                Some(period) => period.copies(layout, index, &curves, tolerance)?,
                None => vec![curves],
            };
            figures.extend(copies.into_iter().map(|copy| figure(Some(index), copy)));
        }
        let mut arrangement = Arrangement {
            unit,
            tolerance,
            nodes: Vec::new(),
            stretches: Vec::new(),
            period,
            figures,
        };
        arrangement.cut(layout)?;
        Ok(arrangement)
    }

    /// The parts whose outline a stretch is.
    pub fn owners(&self, stretch: &Stretch) -> impl Iterator<Item = usize> {
        (stretch.owners.iter()).filter_map(|owner| self.figures[owner.0].part)
    }

    /// The parts that lie on the left of a stretch, and those on its right, from the lowest up.
    pub fn sides(&self, stretch: &Stretch) -> [Vec<usize>; 2] {
        let point = stretch.curve.point(0.5);
        let mut sides = [Vec::new(), Vec::new()];
        for (
            index,
            Figure {
                part,
                bounds: [low, high],
                curves,
            },
        ) in self.figures.iter().enumerate()
        {
            if let Some(&(_, is_left)) = stretch.owners.iter().find(|owner| owner.0 == index) {
                sides[usize::from(!is_left)].push(*part);
            } else if (0..2).all(|i| low[i] < point[i] && point[i] < high[i])
                && curves.iter().map(|curve| curve.winding(point)).sum::<f64>() > 3.0
            {
                sides.iter_mut().for_each(|side| side.push(*part));
            }
        }
        sides.map(|side| {
            let is_outside_cell = self.period.is_some() && side.first() != Some(&None);
            let parts = side.into_iter().flatten();
            parts.filter(|_| !is_outside_cell).collect()
        })
    }

    fn cut(&mut self, layout: &Layout) -> Result<(), LayoutError> {
        let curves: Vec<(usize, Curve)> = (self.figures.iter().enumerate())
            .flat_map(|(index, figure)| figure.curves.iter().map(move |&curve| (index, curve)))
            .collect();
        let mut nodes = Nodes {
            tolerance: 2.0 * self.tolerance,
            period: self.period,
            points: Vec::new(),
            grid: HashMap::new(),
        };
        // Corners come first, so that what lies near them moves onto them.
        let mut cuts: Vec<Vec<(f64, usize)>> = (curves.iter())
            .map(|(_, curve)| {
                if curve.is_closed() {
                    Vec::new()
                } else {
                    [0.0, 1.0].map(|t| (t, nodes.at(curve.point(t)))).into()
                }
            })
            .collect();
        for [a, b] in overlapping_pairs(&curves, self.tolerance) {
            let figure = curves[a].0;
            for point in curves[a].1.meetings(&curves[b].1, self.tolerance) {
                let node = nodes.at(point);
                if let Some(part) = self.figures[figure].part.filter(|_| figure == curves[b].0) {
                    let joins = |a: usize, b: usize, gap| {
                        b.abs_diff(a) == gap && cuts[a][1].1 == node && cuts[b][0].1 == node
                    };
                    let count = self.figures[figure].curves.len();
                    if !(joins(a, b, 1) || joins(b, a, count - 1)) {
                        let (name, point) = (
                            layout.parts[part].name.clone(),
                            [point[0] * self.unit, point[1] * self.unit],
                        );
                        return Err(LayoutError::SelfCrossing { part, name, point });
                    }
                }
                for index in [a, b] {
                    if cuts[index].iter().all(|cut| cut.1 != node) {
                        cuts[index].extend(
                            curves[index]
                                .1
                                .parameter(point, 2.0 * self.tolerance)
                                .map(|t| (t, node)),
                        );
                    }
                }
            }
        }
        if self.period.is_some() {
            cut_edges_alike(&curves, &mut cuts, &mut nodes);
        }
        let mut known = HashMap::new();
        for (&(figure, curve), mut cuts) in curves.iter().zip(cuts) {
            while cuts.len() < 2 {
                let t = cuts.first().map_or(0.0, |cut| (cut.0 + 0.5) % 1.0);
                cuts.push((t, nodes.at(curve.point(t))));
            }
            cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
            if curve.is_closed() {
                cuts.push((cuts[0].0 + 1.0, cuts[0].1));
            }
            for pair in cuts.windows(2).filter(|pair| pair[0].1 != pair[1].1) {
                let ends = [pair[0].1, pair[1].1];
                self.add(
                    figure,
                    curve.between([pair[0].0, pair[1].0], ends.map(|node| nodes.points[node])),
                    ends,
                    &mut known,
                );
            }
        }
        self.nodes = nodes.points;
        Ok(())
    }

    /// Adds a stretch, or another owner to the same one.
    fn add(
        &mut self,
        figure: usize,
        curve: Curve,
        nodes: [usize; 2],
        known: &mut HashMap<[usize; 2], Vec<usize>>,
    ) {
        let candidates = known
            .entry([nodes[0].min(nodes[1]), nodes[0].max(nodes[1])])
            .or_default();
        let lies_on = |other: &Curve| {
            [0.3, 0.5].iter().all(|&t| {
                other
                    .parameter(curve.point(t), 4.0 * self.tolerance)
                    .is_some()
            })
        };
        match candidates
            .iter()
            .find(|&&index| lies_on(&self.stretches[index].curve))
        {
            Some(&index) => {
                let stretch = &mut self.stretches[index];
                stretch.owners.push((
                    figure,
                    dot(stretch.curve.velocity(0.5), curve.velocity(0.5)) > 0.0,
                ));
            }
            None => {
                candidates.push(self.stretches.len());
                self.stretches.push(Stretch {
                    curve,
                    nodes,
                    owners: vec![(figure, true)],
                });
            }
        }
    }
}

/// Cuts each edge of the cell, the first four curves, exactly opposite the cuts of the facing one.
fn cut_edges_alike(curves: &[(usize, Curve)], cuts: &mut [Vec<(f64, usize)>], nodes: &mut Nodes) {
    for edge in 0..4 {
        let (opposite, along) = ((edge + 2) % 4, edge % 2);
        for (_, node) in cuts[edge].clone() {
            let mut point = curves[opposite].1.point(0.0);
            point[along] = nodes.points[node][along];
            let twin = nodes.at(point);
            nodes.points[twin] = point;
            // Shapes that lie along the edge are cut with it.
            for ((_, curve), cuts) in curves.iter().zip(&mut *cuts) {
                if cuts.iter().all(|cut| cut.1 != twin) {
                    cuts.extend(curve.parameter(point, nodes.tolerance).map(|t| (t, twin)));
                }
            }
        }
    }
}

/// The pairs of curves, in ascending order, whose bounding boxes meet.
fn overlapping_pairs(curves: &[(usize, Curve)], tolerance: f64) -> Vec<[usize; 2]> {
    let mut boxes: Vec<([Point; 2], usize)> = curves
        .iter()
        .map(|(_, curve)| curve.bounds())
        .zip(0..)
        .collect();
    boxes.sort_by(|a, b| a.0[0][0].total_cmp(&b.0[0][0]));
    let mut pairs = Vec::new();
    for (place, &([low, high], a)) in boxes.iter().enumerate() {
        let later = boxes[place + 1..]
            .iter()
            .take_while(|([start, _], _)| start[0] <= high[0] + tolerance);
        let near = later.filter(|([start, end], _)| {
            start[1] <= high[1] + tolerance && low[1] <= end[1] + tolerance
        });
        pairs.extend(near.map(|&(_, b)| [a.min(b), a.max(b)]));
    }
    pairs.sort_unstable();
    pairs
}

/// Points, of which those within the tolerance of an earlier one are that one.
struct Nodes {
    tolerance: f64,
    period: Option<Period>,
    points: Vec<Point>,
    grid: HashMap<[i64; 2], Vec<usize>>,
}

impl Nodes {
    fn at(&mut self, point: Point) -> usize {
        let point = (self.period).map_or(point, |period| period.snap(point, self.tolerance));
        let [x, y] = [0, 1].map(|i| (point[i] / self.tolerance).floor() as i64);
        let around = (0..9)
            .filter_map(|i| self.grid.get(&[x + i % 3 - 1, y + i / 3 - 1]))
            .flatten();
        let near = around
            .copied()
            .filter(|&node| distance(self.points[node], point) <= self.tolerance)
            .min();
        near.unwrap_or_else(|| {
            self.grid.entry([x, y]).or_default().push(self.points.len());
            self.points.push(point);
            self.points.len() - 1
        })
    }
}
