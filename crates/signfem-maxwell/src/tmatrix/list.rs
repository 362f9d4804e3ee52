//! Plans the mesh, and puts the orders' blocks together.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::Context;

use super::blocks::{Blocks, Spherical};
use super::matrix::{Multipole, TMatrix};
use crate::error::{MaxwellError, require};
use crate::geometry::Plan;
use crate::problem::{Body, Conditions, Light, Materials, Options, Setting};
use crate::solving::{driven, most_cells, refine};
use crate::warning::Warning;

const HIGHEST_DEGREE: usize = 30;

pub fn t_matrices(
    body: &Body,
    degree: usize,
    points: &[(f64, Materials)],
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<TMatrix>, MaxwellError> {
    require(!points.is_empty(), "the number of points", "at least one")?;
    require(
        (1..=HIGHEST_DEGREE).contains(&degree),
        "the T-matrix's degree",
        "from 1 to 30",
    )?;
    let axes = body.axes([0.0; 3])?;
    require(
        axes.units[2][2] == 1.0 && axes.origin == [0.0; 3],
        "the axis of a T-matrix's solids",
        "the z axis",
    )?;
    let light = Light::Wave {
        direction: [1.0, 0.0, -1.0],
        polarization: [1.0, 1.0, 1.0].map(Complex64::from),
    };
    let setting = |(wavelength, materials): &(f64, Materials)| match materials.stack.media() {
        [host] if host.is_lossless_dielectric() => Setting::new(
            body,
            &Conditions::new(*wavelength, materials.clone(), light),
            light,
        ),
        _ => Err(MaxwellError::TMatrixHost),
    };
    let settings: Vec<Setting> = points.iter().map(setting).collect::<Result<_, _>>()?;
    let options = &Options {
        probes: Vec::new(),
        surface: None,
        apertures: [None; 2],
        ..options.clone()
    };
    let mut band = driven::band(&settings);
    // A wave of the degree l starts as a polynomial of that degree.
    band.nodes = [degree + 3; 2];
    let plan = Plan::new(body, band, options, None, most_cells(options, context)?)?;
    let refined = refine(
        &Spherical {
            settings: &settings,
            degree,
        },
        plan,
        options,
        context,
    )?;
    Ok(refined
        .answer
        .into_iter()
        .map(|blocks| whole(blocks, degree, options))
        .collect())
}

fn whole(
    Blocks {
        orders,
        doubt,
        estimate,
        mut warnings,
    }: Blocks,
    degree: usize,
    options: &Options,
) -> TMatrix {
    let multipoles = Multipole::all(degree);
    let entry = |level: usize, (row, column): (usize, usize)| {
        let [outgoing, regular] = [multipoles[row], multipoles[column]];
        if outgoing.order != regular.order {
            return Complex64::ZERO;
        }
        let order = regular.order.unsigned_abs();
        let place = [outgoing, regular]
            .map(|wave| 2 * (wave.degree - order.max(1)) + usize::from(!wave.is_electric));
        // A mirror through the axis turns m into −m, and the two kinds of wave with opposite signs.
        let is_mirrored = regular.order < 0 && outgoing.is_electric != regular.is_electric;
        orders[order][level][place] * if is_mirrored { -1.0 } else { 1.0 }
    };
    let shape = (multipoles.len(), multipoles.len());
    let elements = Array2::from_shape_fn(shape, |at| entry(0, at));
    // One difference may be small by chance, so each also has a part of its row's and its column's.
    let differences = Array2::from_shape_fn(shape, |at| (elements[at] - entry(1, at)).norm());
    let errors = Array2::from_shape_fn(shape, |at @ (row, column)| {
        let beside = (differences[[row, row]] * differences[[column, column]]).sqrt()
            * f64::from(multipoles[row].order == multipoles[column].order);
        doubt * differences[at].max(beside) + 2.0 * options.grid_error() * elements[at].norm()
    });
    warnings.extend((estimate > options.tolerance).then_some(Warning::Tolerance { estimate }));
    TMatrix {
        multipoles,
        elements,
        errors,
        estimate,
        warnings,
    }
}
