//! The T-matrix in the format `tmat.h5`, version 1 (Asadova and others, arXiv:2408.10727).

use crate::models::TMatrices;
use crate::report::TMatrixPoint;
use hdf5_pure::{AttrValue, CompoundTypeBuilder, DatasetBuilder, FileBuilder, GroupBuilder};
use signfem_formats::write_msh;
use signfem_problem::Problem;
use signfem_space::Complex64;
use std::io::{self, Write};

/// h5py gives only a text of variable length as a `str`.
fn text(value: impl Into<String>) -> AttrValue {
    AttrValue::VarLenString(value.into())
}

/// With the names of the parts that h5py takes for a complex number's.
fn complex(
    dataset: &mut DatasetBuilder,
    values: impl Iterator<Item = Complex64>,
) -> &mut DatasetBuilder {
    let pair = CompoundTypeBuilder::new()
        .f64_field("r")
        .f64_field("i")
        .build();
    let bytes = Vec::from_iter(
        values
            .flat_map(|value| [value.re, value.im])
            .flat_map(f64::to_le_bytes),
    );
    let count = (bytes.len() / size_of::<Complex64>()) as u64;
    dataset.with_compound_data(pair.expect("two numbers make a compound"), bytes, count)
}

/// Adds the ε and μ of a region, or of the host after them.
fn material(mut group: GroupBuilder, solved: &TMatrices, part: usize) -> GroupBuilder {
    let media = || solved.media.iter().map(|media| media[part]);
    complex(
        group.create_dataset("relative_permittivity"),
        media().map(|medium| medium.epsilon),
    );
    complex(
        group.create_dataset("relative_permeability"),
        media().map(|medium| medium.mu),
    );
    group
}

pub(crate) fn write(problem: &Problem, solved: &TMatrices, out: &mut dyn Write) -> io::Result<()> {
    let (mut file, report, waves) = (
        FileBuilder::new(),
        &solved.report,
        &solved.matrices[0].multipoles,
    );
    let unit = || text(report.unit.clone().unwrap_or_default());
    file.set_attr("storage_format_version", text("v1"));
    file.set_attr("name", text(&problem.name));
    file.set_attr(
        "description",
        text("Solids of revolution about the z axis, in a uniform host"),
    );
    file.set_attr("keywords", text("czinfinity, reciprocal"));
    let shape = [solved.matrices.len(), waves.len(), waves.len()].map(|count| count as u64);
    let elements = solved.matrices.iter().flat_map(|matrix| &matrix.elements);
    complex(file.create_dataset("tmatrix"), elements.copied()).with_shape(&shape);
    let each = |part: fn(&TMatrixPoint) -> f64| Vec::from_iter(report.points.iter().map(part));
    (file
        .create_dataset("vacuum_wavelength")
        .with_f64_data(&each(|point| point.wavelength)))
    .set_attr("unit", unit());

    let mut modes = file.create_group("modes");
    let kinds = waves.iter().map(|wave| {
        if wave.is_electric {
            "electric"
        } else {
            "magnetic"
        }
    });
    (modes.create_dataset("l"))
        .with_i64_data(&Vec::from_iter(waves.iter().map(|wave| wave.degree as i64)));
    (modes.create_dataset("m"))
        .with_i64_data(&Vec::from_iter(waves.iter().map(|wave| wave.order as i64)));
    (modes.create_dataset("polarization")).with_vlen_strings(&Vec::from_iter(kinds));
    file.add_group(modes.finish());

    let regions = &problem.regions;
    let embedding = material(file.create_group("embedding"), solved, regions.len());
    file.add_group(embedding.finish());
    for (index, region) in regions.iter().enumerate() {
        let suffix = if regions.len() > 1 {
            format!("_{index}")
        } else {
            String::new()
        };
        let mut scatterer = file.create_group(&format!("scatterer{suffix}"));
        scatterer.set_attr("name", text(region.name.to_string()));
        let filling = material(scatterer.create_group("material"), solved, index);
        scatterer.add_group(filling.finish());
        let mut geometry = scatterer.create_group("geometry");
        geometry.set_attr(
            "description",
            text("What the region of this name in the mesh sweeps out"),
        );
        geometry.set_attr("unit", unit());
        scatterer.add_group(geometry.finish());
        file.add_group(scatterer.finish());
    }

    let (mut computation, mut mesh) = (file.create_group("computation"), Vec::new());
    computation.set_attr("method", text("FEM, Finite Element Method"));
    computation.set_attr(
        "software",
        text(concat!("signfem=", env!("CARGO_PKG_VERSION"))),
    );
    write_msh(&solved.mesh, &mut mesh)?;
    (computation.create_dataset("mesh.msh"))
        .with_vlen_strings(&[str::from_utf8(&mesh).map_err(io::Error::other)?])
        .with_shape(&[])
        .set_attr(
            "description",
            text("The meridian before refinement: x is the radius, and y is z"),
        )
        .set_attr("unit", unit());
    let errors = Vec::from_iter(
        solved
            .matrices
            .iter()
            .flat_map(|matrix| &matrix.errors)
            .copied(),
    );
    let mut accuracy = computation.create_group("accuracy");
    accuracy
        .create_dataset("errors")
        .with_f64_data(&errors)
        .with_shape(&shape);
    accuracy
        .create_dataset("estimate")
        .with_f64_data(&each(|point| point.estimate));
    accuracy
        .create_dataset("truncation")
        .with_f64_data(&each(|point| point.truncation));
    computation.add_group(accuracy.finish());
    file.add_group(computation.finish());
    file.finish_to(out).map_err(io::Error::other)
}
