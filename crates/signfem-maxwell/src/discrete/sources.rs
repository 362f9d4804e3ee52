//! What drives each order: the background's field in the regions, or an emitter's polarization.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_layers::Fields;
use signfem_mesh::Point;

use super::emitter;
use super::harmonics::Harmonics;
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
    /// Empty for an emitter.
    harmonics: Vec<Harmonics>,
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
            Source::Emitter { .. } => Vec::new(),
        };
        Self {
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
        match self.setting.source {
            Source::Wave { amplitudes, .. } => {
                let background = self.harmonics[piece].values(order, family, self.parts)
                    * amplitudes[family as usize];
                let contrast = self.contrast(piece);
                let polarization = Array2::from_shape_fn(background.dim(), |(node, part)| {
                    contrast[part] * background[[node, part]]
                });
                [background, polarization]
            }
            Source::Emitter { moment, .. } => {
                let (piece, mut uniform) = (&self.pieces[piece], [Complex64::ZERO; 6]);
                if let Some(ball) = self.meridian.ball.filter(|_| piece.zone.is_emitter) {
                    let k = self.setting.wavenumber * self.setting.media[ball.material].index().re;
                    let moment = moment.map(|part| part * emitter::density(ball.radius, k));
                    match (order, family) {
                        (0, Family::Even) => uniform[2] = moment[2],
                        (1, _) => {
                            (uniform[0], uniform[1]) =
                                (moment[family as usize], -moment[family as usize])
                        }
                        _ => {}
                    }
                }
                let shape = (piece.grid.count(), self.parts);
                [
                    Array2::zeros(shape),
                    Array2::from_shape_fn(shape, |(_, part)| uniform[part]),
                ]
            }
        }
    }
}

/// What the unknowns leave out of the whole field at a `point` of a cell, in the setting's frame.
pub fn known_fields(setting: &Setting, meridian: &Meridian, cell: usize, point: Point) -> Fields {
    let zone = meridian.zones[cell];
    let medium = setting.media[zone.material];
    match (setting.source, meridian.ball) {
        (
            Source::Wave {
                from,
                transverse,
                amplitudes,
            },
            _,
        ) => {
            let [p, s] = Family::BOTH.map(|family| {
                setting
                    .stack
                    .wave(setting.wavenumber, from, family.polarization(), transverse)
                    .in_slab(zone.slab, point[2])
            });
            let [a, b] = amplitudes.map(|amplitude| {
                amplitude * Complex64::cis(setting.radial_wavenumber() * point[0])
            });
            // It is the curls that add up.
            let ratio = setting.stack.media()[zone.slab].mu / medium.mu;
            Fields {
                electric: [0, 1, 2].map(|i| a * p.electric[i] + b * s.electric[i]),
                magnetic: [0, 1, 2].map(|i| ratio * (a * p.magnetic[i] + b * s.magnetic[i])),
            }
        }
        (Source::Emitter { height, moment }, Some(ball)) if zone.is_emitter => emitter::correction(
            ball.radius,
            medium,
            setting.wavenumber,
            moment,
            [point[0], point[1], point[2] - height],
        ),
        _ => Fields::default(),
    }
}
