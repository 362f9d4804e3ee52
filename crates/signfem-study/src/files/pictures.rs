//! Pictures as files.

use crate::models::Shown;
use signfem_mesh::MeshError;
use signfem_plot::Figure;
use std::io::{self, Write};

pub(crate) fn png(figure: Figure, file: &mut dyn Write) -> io::Result<()> {
    file.write_all(&figure.png().map_err(io::Error::other)?)
}

pub(crate) fn svg(figure: Figure, file: &mut dyn Write) -> io::Result<()> {
    file.write_all(figure.svg().map_err(io::Error::other)?.as_bytes())
}

/// What `render` makes of a field's picture.
pub(crate) fn rendered<R>(
    field: &dyn Shown,
    render: impl FnOnce(Figure) -> R,
) -> Result<R, MeshError> {
    let (mut render, mut result) = (Some(render), None);
    field.draw(&mut |figure| result = render.take().map(|render| render(figure)))?;
    Ok(result.expect("a field has one picture"))
}

pub(crate) fn field_png(field: &dyn Shown, file: &mut dyn Write) -> io::Result<()> {
    rendered(field, |figure| png(figure, file)).map_err(io::Error::other)?
}

pub(crate) fn field_svg(field: &dyn Shown, file: &mut dyn Write) -> io::Result<()> {
    rendered(field, |figure| svg(figure, file)).map_err(io::Error::other)?
}
