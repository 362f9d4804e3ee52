//! The answers: at one wavelength with its fields, or at many.

use ndarray::Axis;
use num_complex::Complex64;
use signfem_layers::Fields;
use signfem_mesh::{Mesh, Point};

use crate::discrete::{Discretisation, known_fields};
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

    /// The mesh of the meridian, absorber included. Its x is the radius and its y the height. Its first region is the
    /// background; then come the body's, and the ball around an emitter.
    pub fn mesh(&self) -> &Mesh {
        &self.discrete.meridian.mesh
    }

    /// The whole E and H at a point. They have no estimate, as a probe has.
    ///
    /// `None` in the absorber and beyond it; [`Maxwell::covering`](crate::Maxwell::covering) moves that out.
    pub fn fields(&self, point: Point) -> Option<Fields> {
        let (discrete, setting) = (&self.discrete, &self.setting);
        let (place, azimuth) = setting.axes.cylindrical(point);
        let (cell, local) = discrete.meridian.locate(place)?;
        let mut sum = known_fields(
            setting,
            &discrete.meridian,
            cell,
            setting.axes.coordinates(point),
        );
        let impedance =
            setting.wavenumber * setting.media[discrete.meridian.zones[cell].material].mu;
        for solved in &self.orders {
            let columns = solved
                .field
                .iter()
                .flat_map(|field| field.axis_chunks_iter(Axis(1), 1));
            for (column, &family) in columns.zip(&solved.families) {
                discrete.order(solved.order).add_fields(
                    &mut sum,
                    column,
                    family,
                    ((cell, local), azimuth),
                    impedance,
                );
            }
        }
        Some(setting.axes.fields(sum))
    }

    /// The f for which the scattered E, or an emitter's whole E, tends to f exp(i k r)/r in a `direction`.
    ///
    /// `None` if that is no direction, or its half-space is not transparent.
    pub fn far_field(&self, direction: Point) -> Option<[Complex64; 3]> {
        FarField {
            discrete: &self.discrete,
            setting: &self.setting,
            currents: &self.currents,
        }
        .amplitude(unit(direction)?)
    }
}
