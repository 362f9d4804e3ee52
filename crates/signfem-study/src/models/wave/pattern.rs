//! The far field of a wire, as a table and as a polar plot.

use crate::models::Shown;
use crate::report::{FarField, Solve};
use signfem_mesh::MeshError;
use signfem_plot::{Figure, PolarChart};
use std::io::{self, Write};

pub(crate) struct Pattern {
    rays: Vec<FarField>,
    unit: String,
}

impl Pattern {
    pub(crate) fn of(solve: &Solve) -> Option<Self> {
        Some(Self {
            rays: solve.scattered.as_ref()?.far_field.clone(),
            unit: solve.unit.clone().unwrap_or_default(),
        })
    }
}

impl Shown for Pattern {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "angle,re,im,intensity")?;
        self.rays.iter().try_for_each(
            |FarField {
                 angle,
                 re,
                 im,
                 intensity,
             }| writeln!(file, "{angle:?},{re:?},{im:?},{intensity:?}"),
        )
    }

    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        let points = (self.rays.iter()).map(|ray| [ray.angle.to_radians(), ray.intensity]);
        let title = format!("scattering cross section in each radian ({})", self.unit);
        take(PolarChart::new(points).title(title).into());
        Ok(())
    }
}
