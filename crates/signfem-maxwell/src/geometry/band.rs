//! The range of wavenumbers that one mesh must serve.

use rayon::prelude::*;
use signfem_layers::{Medium, Side, Stack};

use crate::problem::Beam;

/// A material's wavenumbers k = k₀ n over all points.
#[derive(Debug, Clone, Copy)]
pub struct Range {
    /// The least and the greatest Re k.
    pub real: [f64; 2],
    /// The least and the greatest Im k.
    pub imaginary: [f64; 2],
    /// The greatest Re k at a point where the wave travels for a few radians.
    pub travelling: f64,
    /// The greatest |k_z| of a wave from either half-space.
    pub normal: f64,
    pub is_ever_metal: bool,
    /// Re ε at the first point.
    pub epsilon: f64,
}

impl Range {
    /// Whether a wave always decays faster than it turns.
    pub fn is_opaque(&self) -> bool {
        self.imaginary[0] > self.real[1]
    }
}

#[derive(Debug, Clone)]
pub struct Band {
    /// The regions, and then the slabs.
    pub materials: Vec<Range>,
    pub regions: usize,
    pub interfaces: Vec<f64>,
    /// The least and the greatest k₀.
    pub vacuum: [f64; 2],
    /// The greatest k_x of a wave from either half-space.
    pub transverse: f64,
    pub is_magnetic: bool,
    /// Im over Re of the stretch of r.
    pub slope: f64,
    /// The least number of a region's grid nodes along r and along z.
    pub nodes: [usize; 2],
    /// The wavenumbers along r and z of a source that is finer than the stack's waves.
    pub source: [f64; 2],
}

/// The absorber's length goes as the inverse of its slope. This one takes some hundreds of cells.
const GENTLEST: f64 = 1.0 / 32.0;

/// A slope at which all of a stack's guided waves decay, the backward ones too. `None` if that is too gentle.
fn slope(stack: &Stack, wavenumber: f64) -> Option<f64> {
    let is_clear = |slope: f64| stack.backward_waves(wavenumber, slope) == 0;
    let halved = std::iter::successors(Some(0.25), |slope| Some(slope / 2.0));
    let mut gentle = halved.take_while(|&slope| slope >= GENTLEST);
    (is_clear(1.0).then_some(1.0)).or_else(|| gentle.find(|slope| is_clear(2.0 * slope)))
}

const EMPTY: [f64; 2] = [f64::INFINITY, 0.0];

fn widen(range: &mut [f64; 2], value: f64) {
    *range = [range[0].min(value), range[1].max(value)];
}

impl Band {
    /// Of one or more points, each with its k₀, its stack and the media of all materials.
    pub fn new(points: &[(f64, &Stack, &[Medium])]) -> Self {
        let (_, stack, media) = points[0];
        let range = |medium: &Medium| Range {
            epsilon: medium.epsilon.re,
            real: EMPTY,
            imaginary: EMPTY,
            travelling: 0.0,
            normal: 0.0,
            is_ever_metal: false,
        };
        let mut band = Band {
            materials: media.iter().map(range).collect(),
            regions: media.len() - stack.media().len(),
            interfaces: stack.interfaces().to_vec(),
            vacuum: EMPTY,
            transverse: 0.0,
            is_magnetic: false,
            slope: points
                .par_iter()
                .filter_map(|&(wavenumber, stack, _)| slope(stack, wavenumber))
                .reduce(|| 1.0, f64::min),
            // A small body's multipoles come from the wave's slopes.
            nodes: [4; 2],
            source: [0.0; 2],
        };
        for &(wavenumber, stack, media) in points {
            let outer = [Side::Above, Side::Below].map(|side| stack.half_space(side));
            let transverse = (outer.iter().filter(|medium| medium.is_transparent()))
                .fold(0.0, |most, medium| medium.index().re.max(most));
            widen(&mut band.vacuum, wavenumber);

            band.transverse = band.transverse.max(wavenumber * transverse);
            band.is_magnetic |= media
                .iter()
                .any(|medium| medium.mu != media[0].mu || medium.mu.im != 0.0);
            for (range, medium) in band.materials.iter_mut().zip(media) {
                let k = wavenumber * medium.index();
                widen(&mut range.real, k.re.abs());
                widen(&mut range.imaginary, k.im.max(0.0));
                if k.im < 0.5 * k.re.abs() {
                    range.travelling = range.travelling.max(k.re.abs());
                }
                range.normal = (range.normal.max(k.norm()))
                    .max(wavenumber * medium.normal_index(transverse.into()).norm());
                range.is_ever_metal |= medium.epsilon.re < 0.0 || medium.mu.re < 0.0;
            }
        }
        band
    }

    /// Widens it for an electron's field, to an `accuracy`, in a body of this `radius`.
    pub fn admit(&mut self, beam: Beam, radius: f64, accuracy: f64) {
        let digits = -accuracy.ln();
        if beam.passes(radius) {
            // Chebyshev's series converges up to the ellipse through the path.
            let rate = (2.0 * beam.distance / radius - 1.0).acosh();
            self.nodes[0] = self.nodes[0].max(((digits / rate) as usize).saturating_add(3));
        } else {
            self.source[0] = self.source[0].max((2.0 * digits).sqrt() / beam.width);
        }
        self.source = [
            self.source[0].max(beam.decay),
            self.source[1].max(beam.along.abs()),
        ];
        for region in &mut self.materials[..self.regions] {
            region.travelling = region.travelling.max(beam.along.abs());
        }
    }

    pub fn slabs(&self) -> &[Range] {
        &self.materials[self.regions..]
    }

    pub fn slab(&self, z: f64) -> usize {
        self.interfaces.partition_point(|&height| height <= z)
    }

    /// The greatest wavenumber that travels in the stack, or in vacuum.
    pub fn fastest(&self) -> f64 {
        (self.slabs().iter()).fold(self.vacuum[1], |most, slab| slab.travelling.max(most))
    }
}
