//! Problems with known solutions.

use signfem_assembly::{ErrorNorms, Exact, Field};
use signfem_control::{Condition, Material, Method, Options, Solution, Solver, Transmission};
use signfem_mesh::{Circle, Layout, Mesh, Point, Rectangle};
use signfem_space::{Scalar, Space};

pub const METHODS: [Method; 3] = [
    Method::Residual,
    Method::Tikhonov { lambda: 1e-13 },
    Method::Galerkin,
];

pub fn options(method: Method, solver: Solver) -> Options {
    let mut options = Options::default();
    (options.method, options.solver) = (method, solver);
    options
}

/// Materials and the exact solution, region by region.
pub struct Case<T> {
    pub materials: Vec<Material<T>>,
    pub exact: Vec<Exact<T>>,
}

impl<T: Scalar> Case<T> {
    /// With the exact solution on the boundary.
    pub fn problem<'s>(&self, space: &'s Space<'s>) -> Transmission<'s, T> {
        let mut problem = Transmission::new(space, self.materials.clone()).unwrap();
        for (region, exact) in self.exact.iter().cloned().enumerate() {
            let mut facets = space.mesh().boundary_facets();
            facets.retain(|facet| space.mesh().region(facet.cell as usize) == region);
            problem = problem.boundary(
                facets,
                Condition::dirichlet(Field::function(move |point| exact.at(point).0)),
            );
        }
        problem
    }

    pub fn errors(&self, mesh: &Mesh, degree: usize, method: Method) -> ErrorNorms {
        let space = Space::lagrange(mesh, degree).unwrap();
        self.problem(&space)
            .solve(&options(method, Solver::Auto), &())
            .unwrap()
            .errors(&self.exact)
            .unwrap()
    }
}

/// An exact solution whose gradient is found by differences of fourth order.
pub fn exact<T: Scalar>(function: impl Fn(Point) -> T + Copy + Send + Sync + 'static) -> Exact<T> {
    Exact::new(Field::function(function), move |point| {
        [0, 1, 2].map(|axis| {
            let at = |step: f64| {
                function([0, 1, 2].map(|i| point[i] + step * 1e-3 * f64::from(i == axis)))
            };
            ((at(1.0) - at(-1.0)) * 8.0 - (at(2.0) - at(-2.0))) / 12e-3
        })
    })
}

/// (−1, 0.8) × (0, 1), split at x = 0.
pub fn cavity(size: f64) -> Mesh {
    let layout = Layout::new().region("left", Rectangle::new([-1.0, 0.0], [0.0, 1.0]));
    layout
        .region("right", Rectangle::new([0.0, 0.0], [0.8, 1.0]))
        .mesh(size)
        .unwrap()
}

/// (−1, 1) × (0, 1)², split at x = 0.
pub fn slab(divisions: usize) -> Mesh {
    let mesh = Mesh::cuboid(
        [-1.0, 0.0, 0.0],
        [1.0; 3],
        [2 * divisions, divisions, divisions],
    )
    .unwrap();
    mesh.with_regions_by(&["left", "right"], |p| usize::from(p[0] > 0.0))
        .unwrap()
}

/// A wave across x = 0, with ε = 1 on the left and κ on the right. It does not grow near κ = −1.
pub fn wave<T: Scalar>(kappa: T, dimension: usize) -> Case<T> {
    let depth = (dimension - 2) as f64;
    let along = move |p: Point| (3.0 * p[1] + depth * p[2] + 0.4).cos();
    let sides = [T::one(), kappa].map(|epsilon| {
        let source = move |p: Point| {
            (epsilon * (13.0 + depth) * (2.0 * p[0]).cos() + T::real((10.0 + depth) * p[0].sin()))
                * along(p)
        };
        let material = Material::new(epsilon).source(Field::function(source));
        (
            material,
            exact(move |p| (T::real((2.0 * p[0]).cos()) + epsilon.recip() * p[0].sin()) * along(p)),
        )
    });
    let (materials, exact) = sides.into_iter().unzip();
    Case { materials, exact }
}

/// Circles about the origin, the largest first.
pub fn circles(radii: &[f64], size: f64) -> Mesh {
    let add = |layout: Layout, &radius: &f64| {
        layout.region(format!("r{radius}"), Circle::new([0.0; 2], radius))
    };
    radii.iter().fold(Layout::new(), add).mesh(size).unwrap()
}

/// `u = x (a + b/r²)` in each layer of [`circles`], with `u = x` in the core: the pairs `(a, b)`.
pub fn layers<T: Scalar>(radii: &[f64], epsilons: &[T]) -> Vec<(T, T)> {
    let mut pairs = vec![(T::one(), T::zero())];
    for layer in (1..radii.len()).rev() {
        let ((a, b), square) = (pairs[0], radii[layer] * radii[layer]);
        let (value, slope) = (
            a + b / square,
            (a - b / square) * epsilons[layer] / epsilons[layer - 1],
        );
        pairs.insert(0, ((value + slope) * 0.5, (value - slope) * 0.5 * square));
    }
    pairs
}

/// The dipole field of [`layers`], plus one.
pub fn coated(radii: &[f64], epsilons: &[f64]) -> Case<f64> {
    let field = |(a, b): (f64, f64)| {
        exact(move |[x, y, _]| 1.0 + x * if b == 0.0 { a } else { a + b / (x * x + y * y) })
    };
    Case {
        materials: epsilons
            .iter()
            .map(|&epsilon| Material::new(epsilon))
            .collect(),
        exact: layers(radii, epsilons).into_iter().map(field).collect(),
    }
}

/// The largest difference between two solutions at the nodes, over the largest value.
pub fn distance<T: Scalar>(
    mesh: &Mesh,
    degree: usize,
    left: &Solution<'_, T>,
    right: &Solution<'_, T>,
) -> f64 {
    let (space, mut difference, mut size) =
        (Space::lagrange(mesh, degree).unwrap(), 0.0_f64, 0.0_f64);
    for cell in 0..mesh.cell_count() {
        let [a, b] =
            [left, right].map(|solution| solution.values(solution.side(mesh.region(cell))));
        for &node in space.cell_nodes(cell) {
            (difference, size) = (
                difference.max((a[node as usize] - b[node as usize]).abs()),
                size.max(a[node as usize].abs()),
            );
        }
    }
    difference / size
}

/// Checks that halving the cells gives the rates k in H¹ and k + 1 in L², or nearly.
#[track_caller]
pub fn assert_rates([coarse, fine]: [ErrorNorms; 2], degree: usize, context: impl std::fmt::Debug) {
    let rates = [(coarse.h1 / fine.h1).log2(), (coarse.l2 / fine.l2).log2()];
    assert!(
        rates[0] > degree as f64 - 0.2 && rates[1] > degree as f64 + 0.6,
        "P{degree}, {context:?}: {rates:?}"
    );
    assert!(
        fine.h1 < 0.35_f64.powi(degree as i32),
        "P{degree}, {context:?}: {fine:?}"
    );
}
