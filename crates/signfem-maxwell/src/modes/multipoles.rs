//! The surface modes that a mesh is too coarse to hold.
//!
//! A surface wave with the wavenumber q resonates where the contrast is −exp(s). On a surface with the radius R, |s| is
//! about 1/(q R), and beside a gap or a shell of the thickness t it is ln coth(q t/2). So a facet holds the modes
//! down to some |s|, and those under it are missed if their wavelengths lie among the wanted ones.

use std::collections::BTreeMap;

use num_complex::Complex64;
use signfem_mesh::Facet;
use signfem_mesh::vector::{angle, difference, distance};

use super::pencil::Dispersion;
use crate::geometry::Meridian;

/// The mesh is refined down to this |s|, which is a sphere's twelfth multipole.
const FINEST: f64 = 0.08;
/// The |s| that are tried grow by this factor, so many times.
const LADDER: (f64, i32) = (1.15, 36);

/// The wanted wavelengths, and what lies there.
pub struct Disc<'a> {
    pub dispersion: Dispersion<'a>,
    pub near: f64,
    pub reach: f64,
}

#[derive(Default)]
pub struct Unresolved {
    /// Whether any mode may be missed.
    pub is_any: bool,
    /// The cells to be halved.
    pub cells: Vec<usize>,
}

impl Disc<'_> {
    /// On a mesh whose lower level has this `degree`, around a body of this `radius`.
    pub fn unresolved(&self, meridian: &Meridian, degree: usize, radius: f64) -> Unresolved {
        let mut is_on_interface = vec![false; meridian.mesh.vertex_count()];
        for vertex in meridian
            .interfaces()
            .flat_map(|[facet, _]| meridian.ends(facet))
        {
            is_on_interface[vertex as usize] = true;
        }
        let (mut least, mut unresolved) = (BTreeMap::new(), Unresolved::default());
        for facets in meridian.interfaces() {
            let mut sides = meridian.sides(facets);
            sides.sort_unstable();
            if sides[0] >= meridian.regions {
                continue;
            }
            let wanted = *least.entry(sides).or_insert_with(|| self.least(sides));
            let held =
                facets.map(|facet| held(meridian, facet, &is_on_interface, degree as f64, radius));
            let held = held[0].max(held[1]);
            unresolved.is_any |= held > wanted;
            if held > wanted.max(FINEST) {
                unresolved
                    .cells
                    .extend(facets.map(|facet| facet.cell as usize));
            }
        }
        unresolved
    }

    /// The least |s| of two materials in the disc, or a little less.
    fn least(&self, materials: [usize; 2]) -> f64 {
        let sizes: Vec<f64> = [0.0]
            .into_iter()
            .chain((0..LADDER.1).map(|step| FINEST / 4.0 * LADDER.0.powi(step)))
            .collect();
        let first_within = |sign: f64| {
            let offset =
                |size: &f64| Some(self.resonance(materials, sign * size)? / self.near - 1.0);
            let offsets: Vec<_> = sizes.iter().map(offset).collect();
            let crosses = |ends: &[Option<Complex64>]| {
                let (from, to) = (ends[0].or(ends[1])?, ends[1].or(ends[0])?);
                let share = if from == to {
                    0.0
                } else {
                    (from / (from - to)).re.clamp(0.0, 1.0)
                };
                Some((from + share * (to - from)).norm() < self.reach)
            };
            (offsets
                .windows(2)
                .position(|ends| crosses(ends) == Some(true)))
            .map_or(f64::INFINITY, |step| sizes[step])
        };
        first_within(1.0).min(first_within(-1.0))
    }

    /// The wavelength at which their contrast is −exp(s), by the secant method from the disc's centre.
    fn resonance(&self, [one, other]: [usize; 2], s: f64) -> Option<Complex64> {
        let at = |wavelength: Complex64| {
            let media = (self.dispersion)(wavelength).ok()?.media();
            Some((
                wavelength,
                media.get(one)?.epsilon + s.exp() * media.get(other)?.epsilon,
            ))
        };
        let (mut before, mut last) = (at((1.001 * self.near).into())?, at(self.near.into())?);
        for _ in 0..30 {
            let step = last.1 * (last.0 - before.0) / (last.1 - before.1);
            if step.norm() < 1e-6 * self.near {
                return Some(last.0);
            }
            let step = Some(step * (0.1 * self.near / step.norm()).min(1.0))
                .filter(|step| step.is_finite())?;
            (before, last) = (last, at(last.0 - step)?);
        }
        None
    }
}

/// The least |s| that a facet's cell holds, with a radian for each degree.
fn held(
    meridian: &Meridian,
    facet: Facet,
    is_on_interface: &[bool],
    degree: f64,
    radius: f64,
) -> f64 {
    let (mesh, cell) = (&meridian.mesh, facet.cell as usize);
    let map = mesh.cell_map(cell);
    let [from, middle, to] = [0.0, 0.5, 1.0].map(|share| map.point(meridian.along(facet, share)));
    let (length, turn) = (
        distance(from, to),
        2.0 * angle(difference(middle, from), difference(to, middle)),
    );
    let opposite = mesh.cell(cell)[usize::from(facet.local)] as usize;
    let tip = difference(mesh.vertices()[opposite], middle);
    let thickness = (tip[0] * (to[1] - from[1]) - tip[1] * (to[0] - from[0])).abs() / length;
    // A cell that reaches another interface spans a gap or a shell.
    let coupling =
        -(degree * thickness / length / 2.0).tanh().ln() * f64::from(is_on_interface[opposite]);
    coupling.max(turn.max(length / radius) / degree)
}
