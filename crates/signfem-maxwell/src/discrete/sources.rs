//! What drives each order: the background's field in the regions, or an emitter's polarization.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_layers::{Fields, Wave};
use signfem_mesh::Point;

use super::electron::{self, Potential};
use super::emitter;
use super::harmonics::{Harmonics, angular_weight};
use super::pieces::Piece;
use crate::geometry::{Meridian, Zone};
use crate::problem::{Family, Setting, Source, coefficients};

/// A setting's source on each piece's grid. Its arrays have a row for each node, and a column for each part of
/// F = (E, curl E/k₀).
pub struct Incident<'a> {
    pub setting: &'a Setting,
    meridian: &'a Meridian,
    pieces: &'a [Piece],
    parts: usize,
    /// Of each piece, for a wave.
    harmonics: Vec<Harmonics>,
    /// And for an electron.
    potentials: Vec<Potential>,
}

impl<'a> Incident<'a> {
    pub fn new(
        setting: &'a Setting,
        meridian: &'a Meridian,
        pieces: &'a [Piece],
        parts: usize,
        highest: usize,
    ) -> Self {
        let harmonics = match setting.source {
            Source::Wave {
                from, transverse, ..
            } => {
                let waves = Family::BOTH.map(|family| {
                    setting
                        .stack
                        .wave(setting.wavenumber, from, family.polarization(), transverse)
                });
                let on_piece = |piece| {
                    Harmonics::new(
                        piece,
                        &setting.stack,
                        &waves,
                        setting.radial_wavenumber(),
                        highest,
                    )
                };
                pieces.iter().map(on_piece).collect()
            }
            _ => Vec::new(),
        };
        let potentials = match setting.source {
            Source::Electron(beam) => (pieces.iter())
                .map(|piece| Potential::new(beam, &piece.grid.radii.nodes, highest))
                .collect(),
            _ => Vec::new(),
        };
        Self {
            potentials,
            setting,
            meridian,
            pieces,
            parts,
            harmonics,
        }
    }

    /// c − c_b in a piece, for each part.
    pub fn contrast(&self, piece: usize) -> [Complex64; 6] {
        let Zone { material, slab, .. } = self.pieces[piece].zone;
        let [own, background] = [
            self.setting.media[material],
            self.setting.stack.media()[slab],
        ]
        .map(coefficients);
        std::array::from_fn(|part| own[part / 3] - background[part / 3])
    }

    /// The background's F, which is zero for an emitter, and the polarization that is the load.
    pub fn on_grid(&self, piece: usize, order: usize, family: Family) -> [Array2<Complex64>; 2] {
        let (setting, grid) = (self.setting, &self.pieces[piece].grid);
        let background = match setting.source {
            Source::Wave { amplitudes, .. } => {
                self.harmonics[piece].values(order, family, self.parts)
                    * amplitudes[family as usize]
            }
            Source::Electron(_) => self.potentials[piece].values(
                grid,
                setting.stack.media()[0],
                setting.wavenumber,
                order,
                self.parts,
            ),
            Source::Emitter { moment, .. } => {
                let (shape, spread) = (
                    (grid.count(), self.parts),
                    self.spread(piece, order, family, moment),
                );
                let polarization = Array2::from_shape_fn(shape, |(node, part)| {
                    spread
                        .get(node)
                        .filter(|_| part < 3)
                        .map_or(Complex64::ZERO, |parts| parts[part])
                });
                return [Array2::zeros(shape), polarization];
            }
        };
        let polarization = self.polarization(piece, &background);
        [background, polarization]
    }

    /// (c − c_b) F of a `background` on a piece's grid.
    pub fn polarization(&self, piece: usize, background: &Array2<Complex64>) -> Array2<Complex64> {
        let contrast = self.contrast(piece);
        Array2::from_shape_fn(background.dim(), |(node, part)| {
            contrast[part] * background[[node, part]]
        })
    }

    /// An emitter's polarization at each node of a piece; none outside its ball.
    fn spread(
        &self,
        piece: usize,
        order: usize,
        family: Family,
        [x, y, z]: [Complex64; 3],
    ) -> Vec<[Complex64; 3]> {
        let (piece, zero) = (&self.pieces[piece], Complex64::ZERO);
        let Some(ball) = self.meridian.ball.filter(|_| piece.zone.is_emitter) else {
            return Vec::new();
        };
        if ball.is_ring() {
            let moment = if family == Family::Even {
                [x, zero, z]
            } else {
                [zero, -y, zero]
            };
            let kernel = piece.grid.kernel(ball.center, ball.radius);
            // The weight r is smooth there, so its value at the centre undoes it.
            let scale = (ball.center[0] * angular_weight(order)).recip();
            return kernel
                .iter()
                .map(|value| moment.map(|part| part * scale * value))
                .collect();
        }
        let moment = match (order, family) {
            (0, Family::Even) => [zero, zero, z],
            (1, Family::Even) => [x, -x, zero],
            (1, Family::Odd) => [y, -y, zero],
            _ => [zero; 3],
        };
        let k = self.setting.wavenumber * self.setting.media[ball.material].index().re;
        vec![moment.map(|part| part * emitter::density(ball.radius, k)); piece.grid.count()]
    }
}

/// What the unknowns leave out of the whole field.
pub struct Known<'a> {
    setting: &'a Setting,
    meridian: &'a Meridian,
    /// Of each family, with its amplitude, for a wave.
    waves: Vec<(Complex64, Wave)>,
}

impl<'a> Known<'a> {
    pub fn new(setting: &'a Setting, meridian: &'a Meridian) -> Self {
        let waves = match setting.source {
            Source::Wave {
                from,
                transverse,
                amplitudes,
            } => {
                let wave = |family: Family| {
                    setting
                        .stack
                        .wave(setting.wavenumber, from, family.polarization(), transverse)
                };
                amplitudes.into_iter().zip(Family::BOTH.map(wave)).collect()
            }
            _ => Vec::new(),
        };
        Self {
            setting,
            meridian,
            waves,
        }
    }

    /// At a `point` of a cell, in the setting's frame.
    pub fn at(&self, cell: usize, point: Point) -> Fields {
        let (setting, zone) = (self.setting, self.meridian.zones[cell]);
        let (medium, background) = (
            setting.media[zone.material],
            setting.stack.media()[zone.slab],
        );
        // It is the curls that add up.
        match (setting.source, self.meridian.ball) {
            (Source::Wave { .. }, _) => {
                let (phase, mut sum) = (
                    Complex64::cis(setting.radial_wavenumber() * point[0]),
                    Fields::default(),
                );
                for (amplitude, wave) in &self.waves {
                    let fields = wave.in_slab(zone.slab, point[2]);
                    for i in 0..3 {
                        sum.electric[i] += amplitude * phase * fields.electric[i];
                        sum.magnetic[i] +=
                            amplitude * phase * fields.magnetic[i] * background.mu / medium.mu;
                    }
                }
                sum
            }
            (Source::Electron(beam), _) => {
                let fields = electron::fields(beam, background, setting.wavenumber, point);
                Fields {
                    magnetic: fields.magnetic.map(|part| part / medium.mu),
                    ..fields
                }
            }
            (Source::Emitter { place, moment }, Some(ball))
                if zone.is_emitter && !ball.is_ring() =>
            {
                emitter::correction(
                    ball.radius,
                    medium,
                    setting.wavenumber,
                    moment,
                    [point[0], point[1], point[2] - place[1]],
                )
            }
            _ => Fields::default(),
        }
    }
}
