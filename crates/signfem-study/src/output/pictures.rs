//! What the pictures show.

use crate::report::{Mode, Response, Sweep, SweepPoint, rounded};
use crate::setup::open_domain::OpenDomain;
use crate::solved::potential::Potential;
use signfem_mesh::Mesh;
use signfem_plot::{Axis, Chart, FieldPicture, Figure, Series};
use signfem_problem::Problem;
use signfem_space::Space;
use std::io::{self, Write};

/// The most modes, or probes, that one picture shows.
const MOST_SHOWN: usize = 12;

pub(crate) fn png(figure: Figure, file: &mut dyn Write) -> io::Result<()> {
    file.write_all(&figure.png().map_err(io::Error::other)?)
}

pub(crate) fn svg(figure: Figure, file: &mut dyn Write) -> io::Result<()> {
    file.write_all(figure.svg().map_err(io::Error::other)?.as_bytes())
}

/// Of an open domain, only the particle's surroundings.
fn framed<'a>(picture: FieldPicture<'a>, problem: &Problem, mesh: &Mesh) -> FieldPicture<'a> {
    let open = problem.field.as_ref().map(|_| OpenDomain::of(mesh));
    let Some(OpenDomain {
        center: [x, y, _],
        reach,
        ..
    }) = open.filter(|open| open.reach > 0.0)
    else {
        return picture;
    };
    let half = 1.4 * reach;
    picture.window([x - half, y - half], [x + half, y + half])
}

/// |E| in an applied field, and otherwise the real part of u.
pub(crate) fn solution<'a>(
    problem: &Problem,
    potential: &'a Potential,
    space: &'a Space,
) -> Figure<'a> {
    let mesh = space.mesh();
    let picture = if let Some(field) = &problem.field {
        let applied = field
            .iter()
            .map(|component| component * component)
            .sum::<f64>()
            .sqrt();
        FieldPicture::new(mesh, move |cell, point| {
            potential.field_strength(space, cell, point) / applied
        })
        .title("|E| / |E₀|")
    } else {
        let layers = &potential.parts[0].layers;
        FieldPicture::new(mesh, move |cell, point| {
            space
                .evaluate(&layers[potential.layer(mesh, cell)], cell, point)
                .0
        })
        .title(if potential.parts.len() == 1 {
            "u"
        } else {
            "Re u"
        })
    };
    framed(picture, problem, mesh).into()
}

pub(crate) fn modes<'a>(
    problem: &Problem,
    modes: &[Mode],
    fields: &'a [Vec<f64>],
    space: &'a Space,
) -> Figure<'a> {
    let mesh = space.mesh();
    let mut figure = Figure::new(modes.len().clamp(1, 3));
    for (mode, values) in modes.iter().zip(fields).take(MOST_SHOWN) {
        let picture = FieldPicture::new(mesh, move |cell, point| {
            space.evaluate(values, cell, point).0
        });
        figure = figure.panel(framed(
            picture.title(format!("κ = {}", rounded(mode.contrast))),
            problem,
            mesh,
        ));
    }
    figure
}

pub(crate) fn contrasts(modes: &[Mode]) -> Figure<'static> {
    let points = (1..)
        .zip(modes)
        .map(|(number, mode)| [f64::from(number), mode.contrast]);
    Chart::new(Axis::linear("mode"), Axis::linear("contrast κ"))
        .series(Series::new("κ", points))
        .into()
}

/// In an applied field, the polarizability and |E| at the probes; otherwise u at the probes, and
/// the errors where they are known. A band around each line shows its estimate.
pub(crate) fn sweep(sweep: &Sweep) -> Figure<'static> {
    let series = |name: &str, value: &dyn Fn(&SweepPoint) -> Option<f64>| {
        let points = sweep
            .points
            .iter()
            .map(|point| Some([point.value, value(point)?]));
        let series = Series::new(name, points.collect::<Option<Vec<_>>>()?);
        Some(if sweep.points.len() > 30 {
            series.without_markers()
        } else {
            series
        })
    };
    let banded = |series: Option<Series>, reach: &dyn Fn(&SweepPoint) -> f64| {
        series.map(|series| series.band(sweep.points.iter().map(reach)))
    };
    let in_field = sweep.points[0].polarizability.is_some();
    let mut at_probes = Vec::new();
    for index in 0..sweep.points[0].probes.len().min(MOST_SHOWN) {
        let name = format!("probe {}", index + 1);
        if in_field {
            let strength = |point: &SweepPoint| point.probes[index].field_strength();
            at_probes.push(banded(
                series(&name, &|point| Some(strength(point))),
                &|point| point.probes[index].uncertainties()[1],
            ));
        } else {
            let reach = |point: &SweepPoint| point.probes[index].uncertainties()[0];
            at_probes.push(banded(
                series(&name, &|point| Some(point.probes[index].value)),
                &reach,
            ));
            let imaginary = series(&format!("{name}, imaginary"), &|point| {
                point.probes[index].value_im
            });
            at_probes.push(banded(imaginary.map(Series::dashed), &reach));
        }
    }
    let reach = |point: &SweepPoint| point.response.as_ref().map_or(0.0, Response::uncertainty);
    let polarizability = vec![
        banded(
            series("real", &|point| Some(point.polarizability?.re)),
            &reach,
        ),
        banded(
            series("imaginary", &|point| Some(point.polarizability?.im)),
            &reach,
        ),
    ];
    let errors = vec![
        series("estimate", &|point| point.estimate.filter(|_| !in_field)),
        series("H¹", &|point| Some(point.error?.h1)),
        series("L²", &|point| Some(point.error?.l2)),
    ];
    let panels = [
        (Axis::linear("polarizability"), polarizability),
        (Axis::linear(if in_field { "|E|" } else { "u" }), at_probes),
        (Axis::log("relative error"), errors),
    ];
    let charts: Vec<_> = (panels.into_iter())
        .filter(|(_, series)| series.iter().any(Option::is_some))
        .map(|(axis, series)| {
            series.into_iter().flatten().fold(
                Chart::new(Axis::linear(&sweep.parameter), axis),
                Chart::series,
            )
        })
        .collect();
    let figure = Figure::new(charts.len());
    charts.into_iter().fold(figure, Figure::panel)
}
