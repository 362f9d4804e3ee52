//! The box that holds the true field, and the absorber around it.
//!
//! Beyond the box, r and z are each stretched by a complex constant, so layers run on through the absorber.
//! It is near and gentle, and deep: its cells grow fast, so depth costs few of them. Where a film carries a
//! backward wave, the stretch of r is so much gentler that the wave's own loss outweighs it.

use num_complex::Complex64;
use signfem_layers::Side;
use signfem_mesh::Point;

use super::band::{Band, Range};

/// With a steeper stretch the near field oscillates in the absorber.
const STRETCH: Complex64 = Complex64::new(1.0, 1.0);
/// The box's margin in radians: at least enough that the static field, whose error would turn complex,
/// has faded. A large body needs no more than the second.
const MARGIN: [f64; 2] = [1.0, 2.0];
/// Lines at these many skin depths under a metal's faces give it long, flat cells.
const SKINS: [f64; 2] = [1.5, 5.0];

/// One of the three ways out of the box.
#[derive(Debug, Clone, Copy)]
pub struct Exit {
    /// Where the stretch begins. In an opaque metal that is at the wall.
    pub start: f64,
    pub wall: f64,
}

#[derive(Debug, Clone)]
pub struct Domain {
    pub radial: Exit,
    pub below: Exit,
    pub above: Exit,
    pub margin: f64,
    /// Im over Re of the stretch of r.
    pub slope: f64,
}

impl Domain {
    /// Around these `bounds`. A wave that goes to the wall and back is left with exp(−`attenuation`).
    pub fn new([low, high]: [Point; 2], band: &Band, attenuation: f64) -> Self {
        let extent = high[0].max((high[1] - low[1]) / 2.0);
        let margin = extent.clamp(MARGIN[0] / band.fastest(), MARGIN[1] / band.fastest());
        let depth = |slab: &Range| {
            // A medium near ε = 0 has no wavelength to speak of.
            let rate = (slab.real[0] + slab.imaginary[0]).max(0.2 * band.vacuum[0]);
            // A wave that grazes the side of a large box decays with the square of the depth.
            let straight = attenuation / (2.0 * rate);
            straight.max((straight * extent).sqrt())
        };
        let vertical = |side: Side, edge: f64| {
            let (mut z, mut slab, mut left) = (edge, band.slab(edge), attenuation);
            loop {
                let (range, next) = (
                    band.slabs()[slab],
                    slab.wrapping_add_signed(side.sign() as isize),
                );
                let face = band
                    .interfaces
                    .get(slab.min(next))
                    .filter(|_| next < band.slabs().len());
                let (rate, thickness) = (
                    2.0 * range.imaginary[0],
                    face.map_or(f64::INFINITY, |face| (face - z).abs()),
                );
                if range.is_opaque() && rate * thickness > left {
                    // A skin too thin to mesh ends in a wall soon enough.
                    let wall = z + side.sign() * (left / rate).max(1e-4 * margin).min(thickness);
                    return Exit { start: wall, wall };
                }
                let Some(&face) = face else {
                    let start = z + side.sign() * (margin - (z - edge).abs()).max(margin / 2.0);
                    return Exit {
                        start,
                        wall: start + side.sign() * depth(&range),
                    };
                };
                (z, slab, left) = (face, next, (left - rate * thickness).max(1.0));
            }
        };
        let start = high[0] + margin;
        Self {
            radial: Exit {
                start,
                wall: start + band.slabs().iter().map(depth).fold(margin, f64::max) / band.slope,
            },
            below: vertical(Side::Below, low[1]),
            above: vertical(Side::Above, high[1]),
            margin,
            slope: band.slope,
        }
    }

    /// How far a point lies in the absorber, along r and along z.
    pub fn depths(&self, [r, z, _]: Point) -> [f64; 2] {
        [
            r - self.radial.start,
            (z - self.above.start).max(self.below.start - z),
        ]
        .map(|depth| depth.max(0.0))
    }

    /// The stretch of r and of z.
    pub fn stretches(&self, point: Point) -> [Complex64; 2] {
        let (depths, stretches) = (
            self.depths(point),
            [Complex64::new(1.0, self.slope), STRETCH],
        );
        [0, 1].map(|axis| {
            if depths[axis] > 0.0 {
                stretches[axis]
            } else {
                Complex64::ONE
            }
        })
    }

    /// The stretched radius.
    pub fn radius(&self, r: f64) -> Complex64 {
        Complex64::new(r, self.slope * (r - self.radial.start).max(0.0))
    }

    /// The heights that the mesh must fit, between the walls.
    pub fn lines(&self, band: &Band) -> Vec<f64> {
        let mut lines = [&band.interfaces[..], &[self.below.start, self.above.start]].concat();
        for (index, &face) in band.interfaces.iter().enumerate() {
            for (slab, sign) in [(index, -1.0), (index + 1, 1.0)] {
                let range = band.slabs()[slab];
                for depth in SKINS.map(|skins| (skins / range.imaginary[1]).max(1e-5 * self.margin))
                {
                    let z = face + sign * depth;
                    let walls = [self.below.wall, self.above.wall];
                    let is_apart = lines
                        .iter()
                        .chain(&walls)
                        .all(|line| (line - z).abs() > 0.4 * depth);
                    if range.is_ever_metal && depth.is_finite() && band.slab(z) == slab && is_apart
                    {
                        lines.push(z);
                    }
                }
            }
        }
        lines.retain(|&z| self.below.wall < z && z < self.above.wall);
        lines
    }
}
