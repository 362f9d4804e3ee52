//! Plans a mesh for the wavelengths that are searched, and lists what is found by multiplicity.

use std::f64::consts::TAU;
use std::sync::Arc;

use signfem_solvers::Context;

use super::mode::{Mode, Shape};
use super::pencil::Dispersion;
use super::search::{MOST_DOUBT, REACH, Search};
use crate::error::MaxwellError;
use crate::geometry::{Band, Plan};
use crate::outputs::doubts;
use crate::problem::{Body, Family, Options};
use crate::solving::{most_cells, refine};
use crate::warning::Warning;

pub fn modes(
    body: &Body,
    near: f64,
    count: usize,
    dispersion: Dispersion<'_>,
    options: &Options,
    context: Context<'_>,
) -> Result<Vec<Mode>, MaxwellError> {
    let (axes, mut samples) = (body.axes([0.0; 3])?, Vec::new());
    for wavelength in [1.0, 1.0 - REACH / 1.5, 1.0 + REACH].map(|share| share * near) {
        let materials = dispersion(wavelength.into())?;
        materials.check(body.names.len(), &axes)?;
        samples.push((TAU / wavelength, materials.media(), materials.stack));
    }
    if samples
        .iter()
        .any(|sample| sample.2.interfaces() != samples[0].2.interfaces())
    {
        return Err(MaxwellError::UnlikePoints);
    }
    let band = Band::new(
        &samples
            .iter()
            .map(|(wavenumber, media, stack)| (*wavenumber, stack, &media[..]))
            .collect::<Vec<_>>(),
    );
    let radius = body.radius();
    let fitting = 2.max(
        (radius
            * band
                .materials
                .iter()
                .fold(0.0, |most, range| range.travelling.max(most))) as usize,
    );
    let plan = Plan::new(body, band, options, None, most_cells(options, context)?)?;
    let corners = plan.corners.clone();
    let refined = refine(
        &Search {
            dispersion,
            near,
            count,
            fitting,
        },
        plan,
        options,
        context,
    )?;
    let (discrete, mut modes) = (Arc::new(refined.discrete), Vec::new());
    let cells = discrete.pieces.iter().flat_map(|piece| &piece.cells);
    let size = cells.flat_map(|cell| &cell.weights).sum::<f64>().sqrt();
    for found in refined.answer.found {
        let (wavelength, estimate) = (found.answer.wavelength, MOST_DOUBT * found.difference());
        let materials = dispersion(wavelength)?;
        let (_, mut warnings) = doubts(
            &corners,
            &materials.media(),
            &dispersion(wavelength.re.into())?.stack,
            TAU / wavelength.re,
            discrete.meridian.domain.slope,
        );
        warnings.extend(
            refined
                .answer
                .unresolved
                .is_any
                .then_some(Warning::Multipoles),
        );
        warnings.extend((estimate > options.tolerance).then_some(Warning::Tolerance { estimate }));
        let shape = Arc::new(Shape {
            discrete: Arc::clone(&discrete),
            axes,
            media: materials.media(),
            field: found.answer.field * size,
        });
        let twins: &[&[Family]] = if found.order == 0 {
            &[&Family::BOTH]
        } else {
            &[&[Family::Even], &[Family::Odd]]
        };
        modes.extend(twins.iter().map(|&families| Mode {
            wavelength,
            quality: wavelength.re / (2.0 * wavelength.im),
            order: found.order,
            estimate,
            quality_estimate: estimate * (1.0 + wavelength.norm() / wavelength.im.abs()),
            warnings: warnings.clone(),
            shape: Arc::clone(&shape),
            families,
        }));
    }
    modes.truncate(count);
    Ok(modes)
}
