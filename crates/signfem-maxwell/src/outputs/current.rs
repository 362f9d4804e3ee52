//! What one order and family induces in the regions.

use ndarray::{Array1, Array2, ArrayView1};
use num_complex::Complex64;
use signfem_solvers::dense::product;

use super::functionals::{Functionals, SolvedOrder};
use crate::discrete::{Discretisation, Incident, angular_weight};
use crate::problem::{Family, Setting, coefficients};

/// One level's. Powers are over the setting's reference.
#[derive(Debug, Clone)]
pub struct Induced {
    /// In each piece, the moments of J = (c − c_b) F, with an emitter's own polarization.
    pub moments: Vec<Array2<Complex64>>,
    /// In each region.
    pub absorption: Vec<f64>,
    /// What the background's field or the emitter does.
    pub work: f64,
    /// The r, φ and z parts of its E at each probe,
    pub probes: Array1<Complex64>,
    /// and at each point of the surface's strips.
    pub surface: Array1<Complex64>,
}

#[derive(Debug, Clone)]
pub struct Current {
    pub order: usize,
    pub family: Family,
    /// The answer, and its companion.
    pub levels: [Induced; 2],
}

/// A piece's source on its grid, and the moments of that: the background's field, and the polarization.
type Known = ([Array2<Complex64>; 2], [Array2<Complex64>; 2]);

impl Current {
    /// Of each order and family that the `setting` of this `point` drives.
    pub fn all(
        discrete: &Discretisation,
        setting: &Setting,
        orders: &[SolvedOrder],
        point: usize,
    ) -> Vec<Current> {
        let incident = discrete.incident(setting, orders.last().map_or(0, |solved| solved.order));
        orders
            .iter()
            .flat_map(|solved| Self::of_order(discrete, &incident, solved, point))
            .collect()
    }

    fn of_order(
        discrete: &Discretisation,
        incident: &Incident<'_>,
        solved: &SolvedOrder,
        point: usize,
    ) -> Vec<Current> {
        let order = solved.order;
        let of_family = |(column, &family): (usize, &Family)| {
            let known: Vec<Known> = (discrete.pieces.iter().enumerate())
                .map(|(index, piece)| {
                    let values = incident.on_grid(index, order, family);
                    let moments = values
                        .each_ref()
                        .map(|values| product(piece.gram.view(), values.view()));
                    (values, moments)
                })
                .collect();
            let levels = solved.levels.each_ref().map(|level| {
                induced(
                    discrete,
                    incident,
                    order,
                    &known,
                    &level.functionals,
                    level.coefficients[point].column(column),
                )
            });
            Current {
                order,
                family,
                levels,
            }
        };
        let families = solved.families.iter().enumerate();
        families
            .filter(|(_, family)| incident.setting.drives(order, **family))
            .map(of_family)
            .collect()
    }
}

fn induced(
    discrete: &Discretisation,
    incident: &Incident<'_>,
    order: usize,
    known: &[Known],
    functionals: &Functionals,
    combination: ArrayView1<'_, Complex64>,
) -> Induced {
    let (setting, parts, combination) = (incident.setting, discrete.parts, combination.to_vec());
    let scale = setting.wavenumber * angular_weight(order) / setting.reference_power();
    let units = [1.0, setting.wavenumber.recip()];
    let mut induced = Induced {
        moments: Vec::new(),
        absorption: vec![0.0; discrete.meridian.regions],
        work: 0.0,
        probes: functionals.probes.apply(&combination),
        surface: functionals.surface.apply(&combination),
    };
    for (index, (piece, ([background, polarization], [of_background, of_polarization]))) in
        discrete.pieces.iter().zip(known).enumerate()
    {
        let mut moments = functionals.moments[index]
            .apply(&combination)
            .into_shape_with_order(background.dim())
            .expect("standard layout");
        let (contrast, mut squares) = (incident.contrast(index), [0.0; 2]);
        for (kind, gram) in functionals.grams[index].iter().enumerate() {
            let square: Complex64 = (gram.apply(&combination).iter().zip(&combination))
                .map(|(a, b)| a * b.conj())
                .sum();
            squares[kind] = square.re * units[kind].powi(2);
        }
        for (entry, moment) in moments.iter_mut().enumerate() {
            let (at, kind) = ([entry / parts, entry % parts], entry % parts / 3);
            let scattered = *moment * units[kind];
            squares[kind] += (background[at].conj() * (2.0 * scattered + of_background[at])).re;
            *moment = contrast[at[1]] * scattered + of_polarization[at];
            let work = match setting.emitter() {
                Some(_) => polarization[at].conj() * scattered,
                None => background[at].conj() * *moment,
            };
            induced.work += scale * work.im;
        }
        if let Some(absorption) = induced.absorption.get_mut(piece.zone.material) {
            let losses =
                coefficients(setting.media[piece.zone.material]).map(|coefficient| coefficient.im);
            *absorption += scale * (losses[0] * squares[0] + losses[1] * squares[1]);
        }
        induced.moments.push(moments);
    }
    induced
}
