//! The answers: at one wavelength with its fields, or at many.

use ndarray::Axis;
use num_complex::Complex64;
use signfem_layers::{Fields, Side};
use signfem_mesh::Point;

use crate::discrete::{Discretisation, Field};
use crate::outputs::{Current, FarField, Outputs, SolvedOrder};
use crate::problem::{Setting, unit};
use crate::solving::{Refined, Series};

/// What an answer took.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// How many meshes were solved on.
    pub meshes: usize,
    /// The last one's cells.
    pub cells: usize,
    /// The elements' degree.
    pub degree: usize,
    /// The unknowns of each order.
    pub unknowns: usize,
    /// The azimuthal orders.
    pub orders: Vec<usize>,
}

/// The outputs and the fields at one wavelength.
#[derive(Debug)]
pub struct Solution {
    outputs: Outputs,
    effort: Effort,
    discrete: Discretisation,
    setting: Setting,
    orders: Vec<SolvedOrder>,
    currents: Vec<Current>,
}

/// The outputs at many points, from one mesh.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// In the order of their conditions.
    pub points: Vec<Outputs>,
    /// What they took.
    pub effort: Effort,
}

impl Effort {
    pub(crate) fn of(refined: &Refined<Series>, degree: usize) -> Self {
        let discrete = &refined.discrete;
        Self {
            meshes: refined.meshes,
            cells: discrete.meridian.zones.len(),
            degree,
            unknowns: discrete.levels[0].kept.len(),
            orders: refined.answer.numbers.clone(),
        }
    }
}

impl Solution {
    pub(crate) fn new(
        refined: Refined<Series>,
        outputs: Outputs,
        setting: Setting,
        degree: usize,
    ) -> Self {
        let effort = Effort::of(&refined, degree);
        let (discrete, orders) = (refined.discrete, refined.answer.orders);
        let currents = Current::all(&discrete, &setting, &orders, 0);
        Self {
            outputs,
            effort,
            discrete,
            setting,
            orders,
            currents,
        }
    }

    /// The outputs, with their estimates.
    pub fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    /// What they took.
    pub fn effort(&self) -> &Effort {
        &self.effort
    }

    /// Its E and H.
    pub fn field(&self) -> Field<'_> {
        let columns = self.orders.iter().flat_map(|solved| {
            let columns =
                (solved.field.iter()).flat_map(|field| field.axis_chunks_iter(Axis(1), 1));
            (columns.zip(&solved.families)).map(|(column, &family)| (solved.order, family, column))
        });
        Field {
            discrete: &self.discrete,
            axes: self.setting.axes,
            media: &self.setting.media,
            wavenumber: self.setting.wavenumber.into(),
            columns: columns.collect(),
            setting: Some(&self.setting),
        }
    }

    /// Those at one point; `None` in the absorber and beyond it.
    pub fn fields(&self, point: Point) -> Option<Fields> {
        self.field().at(point)
    }

    /// What turns the |f|² of a [far field](Self::far_field) into power in each steradian, as the outputs count it.
    pub fn intensity_scale(&self, side: Side) -> f64 {
        self.far().power_scale(side)
    }

    /// The f for which the scattered E, or an emitter's whole E, tends to f exp(i k r)/r in a `direction`.
    ///
    /// `None` if that is no direction, or its half-space is not transparent.
    pub fn far_field(&self, direction: Point) -> Option<[Complex64; 3]> {
        self.far().amplitude(unit(direction)?)
    }

    fn far(&self) -> FarField<'_> {
        FarField {
            discrete: &self.discrete,
            setting: &self.setting,
            currents: &self.currents,
        }
    }
}
