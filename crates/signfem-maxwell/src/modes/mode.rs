//! One mode, with its field.

use std::f64::consts::TAU;
use std::sync::Arc;

use ndarray::Array2;
use num_complex::Complex64;
use signfem_layers::{Fields, Medium};
use signfem_mesh::Point;

use crate::discrete::{Discretisation, Field};
use crate::problem::{Axes, Family};
use crate::warning::Warning;

/// A quasi-normal mode. One of an order m ≥ 1 has a twin, which is turned by 90°/m about the axis.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Mode {
    /// In vacuum. A mode that decays has a positive imaginary part.
    pub wavelength: Complex64,
    /// Re λ over 2 Im λ.
    pub quality: f64,
    /// Its azimuthal order m.
    pub order: usize,
    /// The wavelength's relative error.
    pub estimate: f64,
    /// The quality's relative error, which the tolerance does not bind.
    pub quality_estimate: f64,
    /// Why it may be worse than was asked, or than its estimate says.
    pub warnings: Vec<Warning>,
    pub(super) shape: Arc<Shape>,
    /// Both, for the order 0, where the field has the unknowns of only one.
    pub(super) families: &'static [Family],
}

#[derive(Debug)]
pub(super) struct Shape {
    pub discrete: Arc<Discretisation>,
    pub axes: Axes,
    pub media: Vec<Medium>,
    pub field: Array2<Complex64>,
}

impl Mode {
    /// Its E and H, scaled so that E is of about the size one in the regions.
    pub fn field(&self) -> Field<'_> {
        let shape = &*self.shape;
        let column = |&family| (self.order, family, shape.field.view());
        Field {
            discrete: &shape.discrete,
            axes: shape.axes,
            media: &shape.media,
            wavenumber: TAU / self.wavelength,
            columns: self.families.iter().map(column).collect(),
            setting: None,
        }
    }

    /// Those at one point; `None` in the absorber and beyond it.
    pub fn fields(&self, point: Point) -> Option<Fields> {
        self.field().at(point)
    }
}
