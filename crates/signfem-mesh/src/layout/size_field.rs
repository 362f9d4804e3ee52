//! The edge length that is wanted at each point.

use crate::Point;
use crate::vector::{bounding_box, distance};

/// How fast edges may grow with the distance from shorter ones.
pub const GRADING: f64 = 0.3;

/// h(x) = min (hᵢ + `GRADING` · |x − xᵢ|) over sources (xᵢ, hᵢ), held in a k-d tree.
pub enum SizeField {
    Leaf(Vec<(Point, f64)>),
    Fork(Box<[Branch; 2]>),
}

pub struct Branch {
    bounds: [Point; 2],
    least: f64,
    field: SizeField,
}

impl SizeField {
    pub fn new(sources: &mut [(Point, f64)]) -> SizeField {
        if sources.len() <= 8 {
            return SizeField::Leaf(sources.to_vec());
        }
        let bounds = |sources: &[(Point, f64)]| bounding_box(sources.iter().map(|source| source.0));
        let [low, high] = bounds(sources);
        let (axis, middle) = (
            usize::from(high[1] - low[1] > high[0] - low[0]),
            sources.len() / 2,
        );
        sources.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
        let halves: [&mut [_]; 2] = sources.split_at_mut(middle).into();
        SizeField::Fork(Box::new(halves.map(|half| {
            Branch {
                bounds: bounds(half),
                least: half
                    .iter()
                    .fold(f64::INFINITY, |least, source| least.min(source.1)),
                field: SizeField::new(half),
            }
        })))
    }

    /// The lesser of h(`point`) and `limit`.
    pub fn at(&self, point: Point, limit: f64) -> f64 {
        match self {
            SizeField::Leaf(sources) => sources.iter().fold(limit, |size, &(source, at_source)| {
                size.min(at_source + GRADING * distance(point, source))
            }),
            SizeField::Fork(branches) => {
                let floors = branches.each_ref().map(
                    |Branch {
                         bounds: [low, high],
                         least,
                         ..
                     }| {
                        least
                            + GRADING
                                * distance(
                                    point,
                                    [0, 1, 2].map(|i| point[i].clamp(low[i], high[i])),
                                )
                    },
                );
                let first = usize::from(floors[1] < floors[0]);
                let visit = |size, i: usize| {
                    if floors[i] < size {
                        branches[i].field.at(point, size)
                    } else {
                        size
                    }
                };
                [first, 1 - first].into_iter().fold(limit, visit)
            }
        }
    }
}
