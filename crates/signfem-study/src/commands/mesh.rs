//! The command `mesh`.

use super::Context;
use crate::error::StudyError;
use crate::files::{self, Job};
use crate::report::{Description, MeshSize, Report, Timings, timed};
use crate::setup::domain::{Domain, refined};
use crate::solving::model_of;
use crate::warning::Warning;
use signfem_formats::{MeshFile, write_msh};
use signfem_mesh::Mesh;
use signfem_problem::{Origin, Problem};
use std::path::Path;
use std::time::Instant;

const FILES: [&str; 2] = [".msh", ".vtu"];

pub(crate) fn mesh(
    context: &Context,
    problem: &Problem,
) -> Result<(Report<Description>, Mesh), StudyError> {
    let start = Instant::now();
    let Domain { mesh, warnings, .. } = model_of(problem).domain(problem, context.observer)?;
    let destination = context.open_beside_inputs(&problem.name, &problem.inputs, &FILES)?;
    let mut report = Report::warning_of(describe(&mesh, start), &warnings);
    let jobs: [Job; 2] = [&|file| write_msh(&mesh, file), &|file| {
        files::mesh::vtu(&mesh, file)
    }];
    let staged = timed(&mut report.body.timings.output, || destination.stage(&jobs));
    report.body.timings.total = start.elapsed().as_secs_f64();
    destination.commit(staged, &mut report)?;
    Ok((report, mesh))
}

pub(crate) fn mesh_file(
    context: &Context,
    path: &Path,
    refine: usize,
) -> Result<Report<Description>, StudyError> {
    let start = Instant::now();
    context.observer.stage("reading the mesh");
    let source = signfem_formats::read(path)?;
    Ok(mesh_in_memory(context, &source, refine, start)?.0)
}

/// With the finer mesh, if it is refined.
pub(crate) fn mesh_in_memory(
    context: &Context,
    source: &MeshFile,
    refine: usize,
    start: Instant,
) -> Result<(Report<Description>, Option<Mesh>), StudyError> {
    let path = source.path();
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let destination = context.open_beside_inputs(&name, &[path.into()], &FILES)?;
    let finer =
        (refine > 0).then(|| refined(source.mesh().clone(), refine, &Origin::named("--refine")));
    let finer = finer.transpose()?;
    let mesh = finer.as_ref().unwrap_or(source.mesh());
    let repairs = Vec::from_iter(source.repairs().iter().cloned().map(Warning::Repaired));
    let mut report = Report::warning_of(describe(mesh, start), &repairs);
    let jobs: [Job; 2] = [
        &|file| {
            if refine > 0 {
                write_msh(mesh, file)
            } else {
                source.write_msh(file)
            }
        },
        &|file| files::mesh::vtu(mesh, file),
    ];
    let staged = timed(&mut report.body.timings.output, || destination.stage(&jobs));
    report.body.timings.total = start.elapsed().as_secs_f64();
    destination.commit(staged, &mut report)?;
    Ok((report, finer))
}

fn describe(mesh: &Mesh, start: Instant) -> Description {
    Description {
        timings: Timings {
            mesh: start.elapsed().as_secs_f64(),
            ..Timings::default()
        },
        mesh: MeshSize::of(mesh),
        min_angle: mesh.min_angle(),
        curved: files::mesh::is_curved(mesh),
        facet_groups: mesh
            .facet_groups()
            .iter()
            .map(|group| group.name().into())
            .collect(),
    }
}
