//! The T-matrix at each wavelength.

use super::blame::blame;
use super::media::{Media, optics};
use super::outputs::doubts;
use super::posedness::assess;
use super::statement::{solver, wavelength};
use crate::error::StudyError;
use crate::models::TMatrices;
use crate::report::{self, Report, TMatrixPoint, Timings};
use crate::setup::domain::Domain;
use crate::setup::memory;
use crate::warning::{Stop, Warning};
use signfem_maxwell::{Observer, TMatrix};
use signfem_mesh::vector::norm;
use signfem_problem::{Origin, Problem};
use std::f64::consts::TAU;
use std::sync::Arc;

const HIGHEST_DEGREE: usize = 30;
/// An element, its error, and the copies of both in the file.
const BYTES_PER_ELEMENT: usize = 72;
/// A highest degree with more of the matrix than this was too low.
const LARGE_TAIL: f64 = 1e-2;

/// The `problems` differ only in their wavelength.
pub(super) fn solve(
    problems: &[Problem],
    domain: Domain,
    degree: Option<usize>,
    observer: &dyn Observer,
) -> Result<TMatrices, StudyError> {
    let (first, host) = (&problems[0], problems[0].regions.len());
    let axis = optics(first).axis;
    if axis.foot != [0.0; 3] || axis.direction[2] != 1.0 {
        let message = "for a T-matrix the solids lie on the z axis: the program that reads it can turn and move it";
        return Err(first.origin.error(message).into());
    }
    let (mut points, mut all, mut losses) = (Vec::new(), Vec::new(), Vec::new());
    for problem in problems {
        let mut media = Media::of(problem)?;
        losses.push(2.0 * media.clear(host));
        points.push((wavelength(problem)?, media.materials(problem)?));
        all.push(media);
    }
    let degree = degree.unwrap_or_else(|| {
        let mesh = &domain.mesh;
        let corners = (0..mesh.cell_count())
            .filter(|&cell| mesh.region(cell) < host)
            .flat_map(|cell| mesh.cell(cell));
        let radius = corners.fold(0.0, |most, &vertex| {
            norm(mesh.vertices()[vertex as usize]).max(most)
        });
        let wavenumbers = (points.iter().zip(&all))
            .map(|(point, media)| TAU / point.0 * media.0[host].index().re);
        // Wiscombe's rule for the ball about the origin that holds the solids.
        let phase = radius * wavenumbers.fold(0.0, f64::max);
        ((phase + 4.0 * phase.cbrt() + 1.0) as usize).clamp(2, HIGHEST_DEGREE)
    });
    if !(1..=HIGHEST_DEGREE).contains(&degree) {
        return Err(Origin::named("--degree")
            .error(format!("it must be from 1 to {HIGHEST_DEGREE}"))
            .into());
    }
    let bytes = BYTES_PER_ELEMENT * (2 * degree * (degree + 2)).pow(2) * points.len();
    if memory::limit(&first.solver).is_some_and(|limit| bytes > limit) {
        let message = format!(
            "{} matrices of degree {degree} take {:.1} GB, which is more than the memory: take fewer wavelengths, or a lower degree",
            points.len(),
            bytes as f64 / 1e9
        );
        return Err(first.origin.error(message).into());
    }
    let matrices = (solver(first, observer)?.t_matrices(degree, &points)).map_err(blame(first))?;

    let (mut listed, mut warnings) = (Vec::new(), Vec::new());
    for (index, matrix) in matrices.iter().enumerate() {
        let (problem, estimate, truncation) = (
            &problems[index],
            matrix.estimate + losses[index],
            tail(matrix, degree),
        );
        let assessment = Arc::new(assess(problem, &all[index], &domain.mesh));
        let mut own = Vec::from_iter(Warning::of_posedness(&assessment, estimate));
        own.extend(doubts(&matrix.warnings, !own.is_empty()));
        own.extend(
            [
                domain.warnings.clone(),
                Warning::of_tables(problem),
                all[index].gains(problem),
            ]
            .concat(),
        );
        let missed = problem
            .solver
            .tolerance
            .filter(|&tolerance| estimate > tolerance);
        own.extend(missed.map(|tolerance| Warning::Stopped {
            stop: Stop::Spent,
            estimate,
            tolerance,
        }));
        own.extend((truncation > LARGE_TAIL).then_some(Warning::Truncated(truncation)));
        warnings.push((points[index].0, own));
        listed.push(TMatrixPoint {
            wavelength: points[index].0,
            estimate,
            truncation,
        });
    }
    let body = report::TMatrix {
        degree,
        unit: first.unit.map(|unit| unit.to_string()),
        points: listed,
        timings: Timings::default(),
    };
    Ok(TMatrices {
        report: Report::new(body, Vec::new()),
        matrices,
        media: all.into_iter().map(|media| media.0).collect(),
        mesh: domain.mesh,
        doubts: warnings,
    })
}

/// The norm of the rows and columns of the highest `degree`, over that of all.
fn tail(matrix: &TMatrix, degree: usize) -> f64 {
    let (mut last, mut whole) = (0.0, f64::MIN_POSITIVE);
    for ((row, column), element) in matrix.elements.indexed_iter() {
        let is_last = [row, column]
            .iter()
            .any(|&wave| matrix.multipoles[wave].degree == degree);
        last += f64::from(is_last) * element.norm_sqr();
        whole += element.norm_sqr();
    }
    (last / whole).sqrt()
}
