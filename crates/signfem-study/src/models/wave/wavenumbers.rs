//! How fast the waves of some problems change in each region.

use signfem_mesh::Mesh;
use signfem_problem::Problem;
use std::f64::consts::TAU;

/// A wave that decays by more than this in each radian stays near its region's border.
const DECAY: f64 = 0.3;

/// About where a compact metal resonates in an ordinary host.
const PLASMONS: std::ops::Range<f64> = -6.0..-0.3;

/// The largest in a region.
#[derive(Clone, Copy, Default)]
pub(super) struct Wavenumbers {
    /// Of the waves that cross it.
    pub(super) crossing: f64,
    /// The size of any, as in a metal's skin.
    pub(super) at_border: f64,
    /// Whether some `εμ` is among the [`PLASMONS`].
    pub(super) has_plasmons: bool,
}

/// For each region, from the middle of one cell.
pub(super) fn wavenumbers(problems: &[&Problem], mesh: &Mesh) -> Vec<Wavenumbers> {
    let of_region = |region: usize| {
        let cell = (0..mesh.cell_count()).find(|&cell| mesh.region(cell) == region)?;
        let (point, mut largest) = (mesh.centroid(cell), Wavenumbers::default());
        for problem in problems {
            let region = &problem.regions[region];
            let square = region.epsilon.mean().evaluate_complex(point)
                * region.permeability().evaluate_complex(point);
            let wavenumber = TAU * square.sqrt() / problem.wavelength?;
            largest.has_plasmons |= PLASMONS.contains(&square.re);
            if wavenumber.is_finite() {
                largest.at_border = largest.at_border.max(wavenumber.norm());
                if wavenumber.im.abs() < DECAY * wavenumber.re {
                    largest.crossing = largest.crossing.max(wavenumber.re);
                }
            }
        }
        Some(largest)
    };
    (0..problems[0].regions.len())
        .map(|region| of_region(region).unwrap_or_default())
        .collect()
}

/// The phase across each cell: its diameter times the wavenumber that it must follow.
pub(super) fn phases(wavenumbers: &[Wavenumbers], mesh: &Mesh) -> Vec<f64> {
    let (mut regions, mut is_between) = (
        vec![None; mesh.vertex_count()],
        vec![false; mesh.vertex_count()],
    );
    for cell in 0..mesh.cell_count() {
        for vertex in mesh.cell(cell).iter().map(|&vertex| vertex as usize) {
            is_between[vertex] |=
                *regions[vertex].get_or_insert(mesh.region(cell)) != mesh.region(cell);
        }
    }
    let phase = |cell: usize| {
        let Wavenumbers {
            crossing,
            at_border,
            ..
        } = wavenumbers[mesh.region(cell)];
        let borders = mesh
            .cell(cell)
            .iter()
            .any(|&vertex| is_between[vertex as usize]);
        mesh.diameter(cell) * if borders { at_border } else { crossing }
    };
    (0..mesh.cell_count()).map(phase).collect()
}
