//! Wires in the field (1, 0), with their closed forms. The host's ε is one.

use std::f64::consts::PI;

use ndarray::{Array1, Array2};
use signfem_control::{Condition, Material, Transmission};
use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Point, Shape};
use signfem_solvers::Pivoted;
use signfem_space::{Complex64, Scalar, Space};

use crate::cases::layers;

#[derive(Debug, Clone, Copy)]
pub enum Particle {
    /// With the semi-axes 1 and this.
    Ellipse(f64),
    /// A unit disc around a core of this radius and ε.
    Coated(f64, f64),
    /// Two unit discs, with their centres this far from the origin.
    Dimer(f64),
}

/// The polarizability, and the potential.
pub type ClosedForm = (Complex64, Box<dyn Fn(Point) -> Complex64>);

pub fn in_field<'s, T: Scalar>(
    space: &'s Space<'s>,
    materials: Vec<Material<T>>,
    field: Point,
) -> Transmission<'s, T> {
    let open = Condition::applied_field(field, [0.0; 3]);
    Transmission::new(space, materials)
        .unwrap()
        .boundary(space.mesh().boundary_facets(), open)
}

impl Particle {
    /// `sizes` are those of the cells on the particle and far from it.
    pub fn mesh(self, host: impl Into<Shape>, [near, far]: [f64; 2]) -> Mesh {
        let (layout, disc) = (Layout::new().region("host", host), |x, radius| {
            Circle::new([x, 0.0], radius)
        });
        let (layout, names) = match self {
            Self::Ellipse(height) => (
                layout.region("metal", Ellipse::new([0.0; 2], [1.0, height])),
                &["host", "metal"][..],
            ),
            Self::Coated(radius, _) => (
                layout
                    .region("metal", disc(0.0, 1.0))
                    .region("core", disc(0.0, radius)),
                &["host", "metal", "core"][..],
            ),
            Self::Dimer(x) => (
                layout
                    .region("metal", disc(-x, 1.0))
                    .region("metal", disc(x, 1.0)),
                &["host", "metal"][..],
            ),
        };
        layout.interface_size(names, names, near).mesh(far).unwrap()
    }

    pub fn problem<'s, T: Scalar>(self, space: &'s Space<'s>, metal: T) -> Transmission<'s, T> {
        let mut epsilons = vec![T::one(), metal];
        if let Self::Coated(_, core) = self {
            epsilons.push(T::real(core));
        }
        in_field(
            space,
            epsilons.into_iter().map(Material::new).collect(),
            [1.0, 0.0, 0.0],
        )
    }

    /// About the distance from `point` to the nearest surface.
    pub fn clearance(self, [x, y, _]: Point) -> f64 {
        match self {
            Self::Ellipse(height) => (x.hypot(y / height) - 1.0).abs() * height,
            Self::Coated(radius, _) => (x.hypot(y) - 1.0).abs().min((x.hypot(y) - radius).abs()),
            Self::Dimer(center) => ((x.abs() - center).hypot(y) - 1.0).abs(),
        }
    }

    pub fn closed_form(self, metal: Complex64) -> ClosedForm {
        match self {
            Self::Ellipse(height) => ellipse(height, metal),
            Self::Coated(radius, core) => {
                let pairs = layers(
                    &[f64::INFINITY, 1.0, radius],
                    &[1.0.into(), metal, core.into()],
                );
                let (far, dipole) = pairs[0];
                let potential = move |[x, y, _]: Point| {
                    let square = x * x + y * y;
                    let (a, b) =
                        pairs[usize::from(square < 1.0) + usize::from(square < radius * radius)];
                    -(a + b / square) * x / far
                };
                (-2.0 * PI * dipole / far, Box::new(potential))
            }
            Self::Dimer(center) => dimer(center, metal),
        }
    }
}

/// Outside, the scattered potential is a dipole's in the plane of Joukowski's map.
fn ellipse(height: f64, metal: Complex64) -> ClosedForm {
    let inside = (1.0 + height / (1.0 + height) * (metal - 1.0)).inv();
    let polarizability = PI * height * (metal - 1.0) * inside;
    let potential = move |[x, y, _]: Point| {
        let z = Complex64::new(x, y);
        let mapped = z + z * (1.0 - (1.0 - height * height) / (z * z)).sqrt();
        if x.hypot(y / height) < 1.0 {
            -inside * x
        } else {
            polarizability / PI * mapped.inv().re - x
        }
    };
    (polarizability, Box::new(potential))
}

/// Each disc answers the other's multipoles, which mirror its own.
fn dimer(center: f64, metal: Complex64) -> ClosedForm {
    const ORDERS: usize = 120;
    // Row j: the term in (z − center)ʲ of the left disc's multipole of the order m.
    let mut shift = Array2::<f64>::zeros((ORDERS + 1, ORDERS));
    for m in 1..=ORDERS {
        shift[[0, m - 1]] = -(-0.5 / center).powi(m as i32);
        for j in 1..=ORDERS {
            shift[[j, m - 1]] =
                shift[[j - 1, m - 1]] * (-0.5 / center) * (m + j - 1) as f64 / j as f64;
        }
    }
    let reflection = (1.0 - metal) / (1.0 + metal);
    let matrix = Array2::from_shape_fn((ORDERS, ORDERS), |(j, m)| {
        f64::from(j == m) - reflection * shift[[j + 1, m]]
    });
    let load = Array1::from_shape_fn(ORDERS, |j| -reflection * f64::from(j == 0));
    let moments = Pivoted::dense(matrix).unwrap().solve(&load);
    let constant = (moments.iter().zip(shift.row(0)))
        .map(|(moment, entry)| moment * entry)
        .sum::<Complex64>()
        - center;
    let polarizability = 4.0 * PI * moments[0];
    let potential = move |[x, y, _]: Point| {
        let z = Complex64::new(x.abs(), y);
        let series = |base: Complex64| {
            (1..)
                .zip(&moments)
                .map(|(order, moment)| moment * base.powi(order).re)
                .sum::<Complex64>()
        };
        x.signum()
            * if (z - center).norm() < 1.0 {
                constant + series(z - center) * (1.0 + reflection.inv())
            } else {
                series((z - center).inv()) - series((-z - center).inv()) - z.re
            }
    };
    (polarizability, Box::new(potential))
}
