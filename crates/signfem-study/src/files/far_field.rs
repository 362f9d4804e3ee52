//! The far field of a wire, as a table and as a polar plot.

use crate::report::{FarField, Solve};
use signfem_plot::PolarChart;
use std::io::{self, Write};

fn pattern(solve: &Solve) -> impl Iterator<Item = &FarField> {
    solve
        .scattered
        .iter()
        .flat_map(|scattered| &scattered.far_field)
}

pub(crate) fn csv(solve: &Solve, file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "angle,re,im,intensity")?;
    pattern(solve).try_for_each(
        |FarField {
             angle,
             re,
             im,
             intensity,
         }| writeln!(file, "{angle:?},{re:?},{im:?},{intensity:?}"),
    )
}

pub(crate) fn chart(solve: &Solve) -> PolarChart {
    let unit = solve.unit.as_deref().unwrap_or_default();
    PolarChart::new(pattern(solve).map(|ray| [ray.angle.to_radians(), ray.intensity]))
        .title(format!("scattering cross section in each radian ({unit})"))
}
