//! The means of |E|² and |E|⁴ over a surface, and the largest field on it.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::current::Current;
use crate::discrete::{Discretisation, Known, Strip};
use crate::problem::Setting;

/// The search for the largest field halves its steps so often, from those between the samples.
const HALVINGS: usize = 8;

/// A value, a bound on its difference from the companion's, and one on the highest order's part.
pub type Measured = [f64; 3];

pub struct Means {
    /// Of |E|² and of |E|⁴.
    pub powers: [Measured; 2],
    /// Of |E|, with its place in the setting's frame.
    pub largest: (Measured, [f64; 3]),
    /// Each strip's part in the difference of the levels, relative to the means or to the largest field.
    pub indicators: Vec<f64>,
}

struct Sampler<'a> {
    discrete: &'a Discretisation,
    currents: &'a [Current],
    known: Known<'a>,
    radial: f64,
}

/// The field on a circle round the axis.
struct Circle {
    place: [f64; 3],
    /// The background's at x = 0.
    known: [Complex64; 3],
    /// Each current's r, φ and z parts, on both levels.
    parts: Vec<[[Complex64; 3]; 2]>,
}

/// The cosine and the sine of an azimuth, and each current's pattern there.
type Azimuth = ([f64; 2], Vec<[f64; 2]>);

impl Sampler<'_> {
    /// Where the points of a strip, which are numbered from `first`, have these `weights`.
    fn circle(
        &self,
        strip: &Strip,
        first: usize,
        place: [f64; 3],
        weights: &[(usize, f64)],
    ) -> Circle {
        let parts = |current: &Current| {
            current.levels.each_ref().map(|level| {
                [0, 1, 2].map(|part| {
                    weights
                        .iter()
                        .map(|(point, weight)| level.surface[3 * (first + point) + part] * weight)
                        .sum()
                })
            })
        };
        let known = self
            .known
            .at(strip.facet.cell as usize, [0.0, 0.0, place[1]])
            .electric;
        Circle {
            place,
            known,
            parts: self.currents.iter().map(parts).collect(),
        }
    }

    /// Between a strip's points, by Lagrange's polynomials.
    fn between(&self, strip: &Strip, first: usize, share: f64) -> Circle {
        let weight = |(point, own): (usize, &f64)| {
            let others = strip.shares.iter().filter(|&other| other != own);
            (
                point,
                others
                    .map(|other| (share - other) / (own - other))
                    .product(),
            )
        };
        let meridian = &self.discrete.meridian;
        let place = meridian
            .mesh
            .cell_map(strip.facet.cell as usize)
            .point(meridian.along(strip.facet, share));
        self.circle(
            strip,
            first,
            place,
            &Vec::from_iter(strip.shares.iter().enumerate().map(weight)),
        )
    }

    fn azimuth(&self, angle: f64) -> Azimuth {
        let patterns = self
            .currents
            .iter()
            .map(|current| current.family.pattern(current.order, angle));
        ([angle.cos(), angle.sin()], patterns.collect())
    }

    /// |E|², and its changes without the answer's degree and without its highest order.
    fn intensity(&self, circle: &Circle, ([cos, sin], patterns): &Azimuth) -> Measured {
        let [x, y, z] = circle
            .known
            .map(|part| part * Complex64::cis(self.radial * circle.place[0] * cos));
        let mut fields = [[x * cos + y * sin, y * cos - x * sin, z]; 3];
        let highest = self
            .currents
            .last()
            .filter(|_| self.radial > 0.0)
            .map(|last| last.order);
        for ((current, parts), &[within, across]) in
            self.currents.iter().zip(&circle.parts).zip(patterns)
        {
            for (part, factor) in [within, across, within].into_iter().enumerate() {
                fields[0][part] += parts[0][part] * factor;
                fields[1][part] += parts[1][part] * factor;
                fields[2][part] +=
                    parts[0][part] * (factor * f64::from(Some(current.order) != highest));
            }
        }
        let [whole, rough, cut] =
            fields.map(|field| field.iter().map(Complex64::norm_sqr).sum::<f64>());
        [whole, (whole - rough).abs(), (whole - cut).abs()]
    }

    /// The largest intensity near a share and an angle, with its place.
    fn climb(
        &self,
        strip: &Strip,
        first: usize,
        mut at: [f64; 2],
        mut steps: [f64; 2],
    ) -> (f64, [f64; 3]) {
        let height = |[share, angle]: [f64; 2]| {
            self.intensity(&self.between(strip, first, share), &self.azimuth(angle))[0]
        };
        let mut best = height(at);
        for _ in 0..HALVINGS {
            for [along, around] in [[1.0, 0.0], [-1.0, 0.0], [0.0, 1.0], [0.0, -1.0]] {
                let next = [
                    (at[0] + along * steps[0]).clamp(0.0, 1.0),
                    at[1] + around * steps[1],
                ];
                let value = height(next);
                if value > best {
                    (at, best) = (next, value);
                }
            }
            steps = steps.map(|step| step / 2.0);
        }
        let [r, z, _] = self.between(strip, first, at[0]).place;
        (best, [r * at[1].cos(), r * at[1].sin(), z])
    }
}

/// `None` if no surface was asked for.
pub fn means(discrete: &Discretisation, setting: &Setting, currents: &[Current]) -> Option<Means> {
    let width = discrete.strips.first()?.shares.len();
    let sampler = Sampler {
        discrete,
        currents,
        known: Known::new(setting, &discrete.meridian),
        radial: setting.radial_wavenumber(),
    };
    // |E|⁴ has four times the field's orders.
    let count = 4 * (currents.last().map_or(0, |last| last.order) + 1);
    let azimuths: Vec<Azimuth> = (0..count)
        .map(|step| sampler.azimuth(TAU * step as f64 / count as f64))
        .collect();
    let area: f64 = discrete.strips.iter().flat_map(|strip| &strip.areas).sum();
    let (mut powers, mut strips) = ([[0.0; 3]; 2], Vec::new());
    for (index, strip) in discrete.strips.iter().enumerate() {
        let (mut own, mut most, mut at) = ([[0.0; 3]; 2], [0.0_f64; 3], [0.0; 2]);
        for (point, &share) in strip.shares.iter().enumerate() {
            let circle = sampler.circle(strip, index * width, strip.places[point], &[(point, 1.0)]);
            let weight = strip.areas[point] / (area * count as f64);
            for (step, azimuth) in azimuths.iter().enumerate() {
                let found = sampler.intensity(&circle, azimuth);
                if found[0] > most[0] {
                    at = [share, TAU * step as f64 / count as f64];
                }
                for (i, factor) in [
                    found[0],
                    2.0 * found[0] + found[1],
                    2.0 * found[0] + found[2],
                ]
                .into_iter()
                .enumerate()
                {
                    own[0][i] += weight * found[i];
                    own[1][i] += weight * found[i] * factor;
                    most[i] = most[i].max(found[i]);
                }
            }
        }
        powers = [0, 1].map(|power| [0, 1, 2].map(|i| powers[power][i] + own[power][i]));
        strips.push((own, most, at));
    }
    // Between its samples a strip's field rises by far less than a fifth.
    let sampled = strips.iter().fold(0.0, |most, strip| strip.1[0].max(most));
    let may_hold = |most: &Measured| most[0] + most[1] >= 0.7 * sampled;
    let (mut largest, mut place) = ([0.0_f64; 3], [0.0; 3]);
    for (index, (_, most, at)) in strips
        .iter()
        .enumerate()
        .filter(|(_, strip)| may_hold(&strip.1))
    {
        let (value, found) = sampler.climb(
            &discrete.strips[index],
            index * width,
            *at,
            [1.0 / width as f64, TAU / (2 * count) as f64],
        );
        if value > largest[0] {
            place = found;
        }
        largest = [
            largest[0].max(value),
            largest[1].max(most[1]),
            largest[2].max(most[2]),
        ];
    }
    let indicator = |(own, most, _): &([Measured; 2], Measured, _)| {
        own[0][1] / powers[0][0]
            + own[1][1] / powers[1][0]
            + f64::from(may_hold(most)) * most[1] / (2.0 * largest[0])
    };
    let (indicators, root) = (strips.iter().map(indicator).collect(), largest[0].sqrt());
    Some(Means {
        powers,
        largest: (
            [root, largest[1] / (2.0 * root), largest[2] / (2.0 * root)],
            place,
        ),
        indicators,
    })
}
