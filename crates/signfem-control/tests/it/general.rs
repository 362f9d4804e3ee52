//! Tensors, boundary conditions, many particles and holes, against closed forms.

use signfem_assembly::{Coefficient, Exact, Field};
use signfem_control::{Condition, Material, Method, Options, Side, Solver, Transmission};
use signfem_mesh::{Circle, Layout, Mesh, Point, Rectangle};
use signfem_space::Space;

use crate::cases::*;

/// Puts `ε∂ₙu + αu` of the exact solution on each wall of a box but those where `is_dirichlet(axis)`.
fn with_robin<'s>(
    mut problem: Transmission<'s, f64>,
    mesh: &Mesh,
    exact: &[Exact<f64>],
    epsilons: &[Coefficient<f64>],
    alpha: impl Fn(usize) -> f64,
    is_dirichlet: impl Fn(usize) -> bool,
) -> Transmission<'s, f64> {
    for facet in mesh.boundary_facets() {
        let corners: Vec<Point> = mesh
            .facet_vertices(facet)
            .map(|vertex| mesh.vertices()[vertex as usize])
            .collect();
        let axis = (0..mesh.dimension())
            .find(|&axis| {
                corners
                    .iter()
                    .all(|corner| (corner[axis] - corners[0][axis]).abs() < 1e-12)
            })
            .unwrap();
        let (region, sign) = (
            mesh.region(facet.cell as usize),
            (corners[0][axis] - 0.3).signum(),
        );
        let (exact, epsilon, alpha) = (
            exact[region].clone(),
            epsilons[region].clone(),
            alpha(region),
        );
        let value = Field::function(move |p| {
            sign * epsilon.at(p).apply(exact.at(p).1)[axis] + alpha * exact.at(p).0
        });
        if !is_dirichlet(axis) {
            problem = problem.boundary(vec![facet], Condition::robin(alpha, value));
        }
    }
    problem
}

fn meshes() -> [[Mesh; 2]; 2] {
    [
        [cavity(0.2), cavity(0.2).refine().unwrap()],
        [slab(2), slab(4)],
    ]
}

#[test]
fn varying_tensors_converge_with_mixed_conditions() {
    // ε = c (2 + y) [2 ½; ½ 1] and u = sin(x + 2y)·x/c, whose flux does not know c.
    let scales = [1.0, -8.0];
    let epsilons = scales.map(|c| {
        Coefficient::tensor_function(move |p| {
            [[2.0, 0.5, 0.0], [0.5, 1.0, 0.0], [0.0, 0.0, 1.0]]
                .map(|row| row.map(|e| c * (2.0 + p[1]) * e))
        })
    });
    let source = |[x, y, _]: Point| {
        let (s, c) = (x + 2.0 * y).sin_cos();
        -((2.0 + y) * (6.0 * c - 8.0 * x * s) + 0.5 * s + 2.5 * x * c)
    };
    let materials = epsilons
        .iter()
        .map(|epsilon| Material::new(epsilon.clone()).source(Field::function(source)))
        .collect();
    let case = Case {
        materials,
        exact: scales
            .map(|c| exact(move |[x, y, _]| (x + 2.0 * y).sin() * x / c))
            .into(),
    };
    for (meshes, method) in meshes()
        .iter()
        .flat_map(|meshes| METHODS.map(|method| (meshes, method)))
    {
        let errors = meshes.each_ref().map(|mesh| {
            let space = Space::lagrange(mesh, 2).unwrap();
            let problem = with_robin(
                case.problem(&space),
                mesh,
                &case.exact,
                &epsilons,
                |region| [0.0, -3.0][region],
                |axis| axis == 1,
            );
            let solution = problem.solve(&options(method, Solver::Auto), &()).unwrap();
            let errors = solution.errors(&case.exact).unwrap();
            assert!((0.3..3.0).contains(&(problem.estimate(&solution).relative / errors.h1)));
            errors
        });
        assert_rates(errors, 2, method);
    }
}

#[test]
fn a_pure_neumann_problem_gets_the_solution_of_zero_mean() {
    for (meshes, method) in meshes()
        .iter()
        .flat_map(|meshes| METHODS.map(|method| (meshes, method)))
    {
        let kappa = if method == Method::Residual {
            -1.3
        } else {
            -6.0
        };
        let case = wave(kappa, meshes[0].dimension());
        let errors = meshes.each_ref().map(|mesh| {
            let space = Space::lagrange(mesh, 3).unwrap();
            let problem = with_robin(
                case.problem(&space),
                mesh,
                &case.exact,
                &[1.0.into(), kappa.into()],
                |_| 0.0,
                |_| false,
            );
            let solution = problem.solve(&options(method, Solver::Auto), &()).unwrap();
            let cells: Vec<u32> = (0..mesh.cell_count() as u32).collect();
            let integral = signfem_assembly::Integration::new(&space, 3).fold(
                &cells,
                || 0.0,
                |sum, cell| {
                    *sum += (0..cell.count())
                        .map(|q| {
                            cell.weight(q)
                                * cell.value_of(q, solution.values(solution.side(cell.region())))
                        })
                        .sum::<f64>();
                },
            );
            assert!(integral.iter().sum::<f64>().abs() < 1e-12);
            solution.errors(&case.exact).unwrap().h1
        });
        assert!(
            errors[0] / errors[1] > 6.5 && errors[1] < 1e-2,
            "{method:?}: {errors:?}"
        );
    }
}

#[test]
fn a_robin_term_that_makes_a_side_indefinite_is_solved() {
    for (method, kappa) in [(Method::Residual, -1.3), (Method::Galerkin, -4.0)] {
        let case = wave(kappa, 2);
        let errors = meshes()[0].each_ref().map(|mesh| {
            let space = Space::lagrange(mesh, 2).unwrap();
            let problem = with_robin(
                case.problem(&space),
                mesh,
                &case.exact,
                &[1.0.into(), kappa.into()],
                |region| [-4.5, 0.0][region],
                |axis| axis == 1,
            );
            assert!(
                problem
                    .solve(&options(METHODS[1], Solver::Auto), &())
                    .unwrap_err()
                    .to_string()
                    .contains("Robin")
            );
            problem
                .solve(&options(method, Solver::Auto), &())
                .unwrap()
                .errors(&case.exact)
                .unwrap()
        });
        assert_rates(errors, 2, method);
    }
}

#[test]
fn one_sign_everywhere_is_an_ordinary_problem() {
    for method in METHODS {
        assert_rates(
            meshes()[0]
                .each_ref()
                .map(|mesh| wave(5.0, 2).errors(mesh, 2, method)),
            2,
            method,
        );
    }
}

#[test]
fn many_inclusions_and_a_hole_converge() {
    // u = w/ε is continuous, with its flux, if w vanishes on each circle.
    const CENTERS: [[f64; 2]; 3] = [[-0.5, -0.4], [0.5, -0.4], [0.0, 0.5]];
    let w = |p: Point| {
        CENTERS
            .iter()
            .map(|c| (p[0] - c[0]).powi(2) + (p[1] - c[1]).powi(2) - 0.09)
            .product::<f64>()
    };
    let source = move |p: Point| {
        let at = |axis: usize, step: f64| {
            w([0, 1, 2].map(|i| p[i] + step * 1e-2 * f64::from(i == axis)))
        };
        -(0..2)
            .map(|a| {
                (16.0 * (at(a, 1.0) + at(a, -1.0)) - at(a, 2.0) - at(a, -2.0) - 30.0 * w(p)) / 12e-4
            })
            .sum::<f64>()
    };
    let epsilons = [1.0, -4.0, -9.0, 3.0];
    let case = Case {
        materials: epsilons
            .map(|e| Material::new(e).source(Field::function(source)))
            .into(),
        exact: epsilons.map(|e| exact(move |p| w(p) / e)).into(),
    };
    let layout = Layout::new().region("host", Rectangle::new([-1.0; 2], [1.0; 2]));
    let layout = CENTERS
        .iter()
        .zip(["a", "b", "c"])
        .fold(layout, |layout, (&center, name)| {
            layout.region(name, Circle::new(center, 0.3))
        });
    let mesh = layout
        .hole("bore", Circle::new([0.65, 0.6], 0.15))
        .mesh(0.15)
        .unwrap();
    let meshes = [mesh.clone(), mesh.refine().unwrap()];
    for method in METHODS {
        assert_rates(
            meshes.each_ref().map(|mesh| case.errors(mesh, 2, method)),
            2,
            method,
        );
    }
    let space = Space::lagrange(&mesh, 1).unwrap();
    assert_eq!(
        case.problem(&space)
            .solve(&Options::default(), &())
            .unwrap()
            .statistics()
            .control_side,
        Some(Side::Positive)
    );
}
