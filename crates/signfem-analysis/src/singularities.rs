//! The least exponent of the field at any corner between regions, whatever their signs.
//!
//! For `u = r^λ φ(θ)`, a wedge of the angle `θ` takes `(φ, εφ′)` by the matrix
//! `[cos λθ, sin λθ/(λε); −λε sin λθ, cos λθ]`. Around an inner corner the product has the trace 2; on the
//! boundary it takes one wall's condition to the other's.

use num_complex::Complex64;
use signfem_mesh::{Facet, Mesh, Point};

use crate::interface::Interface;
use crate::junction::Star;
use crate::wedges::Wall;

/// The `λ²` from which roots are sought: real exponents below one, and the waves of a critical corner.
const STARTS: [f64; 8] = [0.0, 0.1, 0.3, 0.6, -0.5, -3.0, -20.0, -150.0];
/// The secant's steps. A double root gains only a fifth of a digit in each.
const MOST_STEPS: usize = 40;

/// The corners between a mesh's regions; in 3D, the middle of each edge.
#[derive(Debug, Clone, Default)]
pub struct Singularities(Vec<Star>);

/// How the field can go at one of those.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Singularity {
    /// The `λ` of `r^λ`.
    pub exponent: Complex64,
    /// Whether `ε` changes sign there.
    pub changes_sign: bool,
}

impl Singularities {
    /// `wall` is asked about boundary facets. A tip on the axis of a solid counts as the wedge of its section.
    pub fn new(mesh: &Mesh, wall: impl Fn(Facet) -> Wall) -> Self {
        let (regions, mut stars) = (mesh.region_names().len(), Vec::<Star>::new());
        // Any two regions differ in some bit of their numbers.
        for bit in (0..usize::BITS).take_while(|&bit| (1 << bit) < regions) {
            let interface = Interface::new(mesh, |region| (region >> bit) & 1 == 1, &wall);
            for junction in interface.features.iter().filter_map(|edge| edge.first()) {
                let mut star = junction.star();
                if junction.is_tip {
                    star.walls = Some([Wall::Neumann; 2]);
                }
                stars.push(star);
            }
        }
        let key = |star: &Star| star.point.map(f64::to_bits);
        stars.sort_by_key(key);
        stars.dedup_by_key(|star| key(star));
        Self(stars)
    }

    /// One for each corner that has an exponent with a real part below one, leaving out the corners at
    /// the points `except`. `epsilon` gives a region's at a point; for a tensor, its mean is a rough stand-in.
    pub fn singular(
        &self,
        epsilon: impl Fn(usize, Point) -> Complex64,
        except: &[Point],
    ) -> Vec<Singularity> {
        let singularity = |star: &Star| {
            let wedges = star.wedges.iter();
            let wedges = wedges.map(|&(region, angle)| (angle, epsilon(region, star.point)));
            let wedges = Vec::from_iter(wedges);
            let has = |negative: bool| wedges.iter().any(|wedge| (wedge.1.re < 0.0) == negative);
            Some(Singularity {
                exponent: least_exponent(&wedges, star.walls)?,
                changes_sign: has(true) && has(false),
            })
        };
        (self.0.iter().filter(|star| !except.contains(&star.point)))
            .filter_map(singularity)
            .collect()
    }
}

fn least_exponent(wedges: &[(f64, Complex64)], walls: Option<[Wall; 2]>) -> Option<Complex64> {
    let root = |start: f64| {
        // Off the real line, so that a real problem's complex roots are found too.
        let mut points = [1e-3, 2e-3].map(|step| {
            let square = start + Complex64::new(step, step);
            (square, mismatch(wedges, walls, square.sqrt()))
        });
        for _ in 0..MOST_STEPS {
            let [(before, earlier), (last, miss)] = points;
            let step = miss * (last - before) / (miss - earlier);
            if step.norm() <= 1e-7 * last.norm() {
                return Some((last - step).sqrt());
            }
            let next = last - step;
            points = [points[1], (next, mismatch(wedges, walls, next.sqrt()))];
        }
        None
    };
    (STARTS.into_iter().filter_map(root))
        .filter(|exponent| exponent.re < 1.0)
        .min_by(|a, b| a.re.total_cmp(&b.re))
}

/// Zero at an exponent, but not for the constant's `λ = 0`.
fn mismatch(
    wedges: &[(f64, Complex64)],
    walls: Option<[Wall; 2]>,
    exponent: Complex64,
) -> Complex64 {
    let mut columns = [
        [Complex64::ONE, Complex64::ZERO],
        [Complex64::ZERO, Complex64::ONE],
    ];
    for &(angle, epsilon) in wedges {
        let (cos, sin) = ((exponent * angle).cos(), (exponent * angle).sin());
        let admittance = exponent * epsilon;
        columns = columns.map(|[value, flux]| {
            [
                cos * value + sin / admittance * flux,
                cos * flux - sin * admittance * value,
            ]
        });
    }
    let square = exponent * exponent;
    match walls.map(|walls| walls.map(|wall| wall == Wall::Dirichlet)) {
        None => (columns[0][0] + columns[1][1] - 2.0) / square,
        Some([false, false]) => columns[0][1] / square,
        Some([first, last]) => columns[usize::from(first)][usize::from(!last)],
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, PI};

    use super::*;

    #[test]
    fn exponents_meet_their_closed_forms() {
        let assert_found = |wedges: &[(f64, Complex64)], walls, exact: Complex64| {
            let found = least_exponent(wedges, walls).unwrap();
            assert!(
                (found - exact).norm() < 1e-5 * exact.norm(),
                "{found} for {exact}"
            );
        };
        for contrast in [2.0_f64, 40.0, 1e6] {
            let board = [1.0, contrast, 1.0, contrast].map(|epsilon| (FRAC_PI_2, epsilon.into()));
            assert_found(
                &board,
                None,
                (4.0 / PI * contrast.sqrt().recip().atan()).into(),
            );
        }
        for real in [-10.0, -3.01, -2.0, -1.2] {
            let kappa = Complex64::new(real, 0.01);
            let exact = ((kappa - 1.0) / (2.0 + 2.0 * kappa)).acos() / FRAC_PI_2;
            assert_found(
                &[(FRAC_PI_2, kappa), (3.0 * FRAC_PI_2, Complex64::ONE)],
                None,
                exact,
            );
        }
        let walls = Some([Wall::Dirichlet, Wall::Neumann]);
        assert_found(&[(PI, Complex64::ONE)], walls, 0.5.into());
    }
}
