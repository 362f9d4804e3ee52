//! The default method where Galerkin's fails, and the rates of all three.

use signfem_assembly::{Assembler, Coefficient, Exact, Integration, error_norms, stiffness};
use signfem_control::{Method, Options, Solver, Warning};
use signfem_mesh::Mesh;
use signfem_solvers::dense::pencil_eigenvectors;
use signfem_solvers::{Backend, Cholesky, Faer};
use signfem_space::{Numbering, Role, Space};

use crate::cases::*;

/// The contrasts at which Galerkin's matrix on a cavity is singular, from the two Schur complements.
fn mesh_resonances(space: &Space<'_>) -> Vec<f64> {
    let mut roles: Vec<Role> = space
        .node_points()
        .iter()
        .map(|p| {
            if p[0].abs() < 1e-12 {
                Role::Last
            } else {
                Role::Free
            }
        })
        .collect();
    space
        .mesh()
        .boundary_facets()
        .into_iter()
        .flat_map(|facet| space.facet_nodes(facet))
        .for_each(|node| roles[node as usize] = Role::Fixed);
    let [left, right] = [0, 1].map(|side| {
        let numbering = Numbering::new(space, |region| region == side, |node| roles[node]);
        let matrix = stiffness(
            &Assembler::new(&numbering),
            &[Coefficient::scalar(1.0), Coefficient::scalar(1.0)],
        );
        Faer.condensation(&matrix, &numbering.points()[..numbering.free_count()])
            .unwrap()
            .run()
            .unwrap()
            .1
    });
    pencil_eigenvectors(left.view(), right)
        .unwrap()
        .0
        .iter()
        .map(|ratio| -ratio)
        .collect()
}

/// The H¹ error of the best continuous approximation.
fn best_error(space: &Space<'_>, exact: &[Exact<f64>]) -> f64 {
    let numbering = Numbering::new(
        space,
        |_| true,
        |node| if node == 0 { Role::Fixed } else { Role::Free },
    );
    let assembler = Assembler::new(&numbering);
    let mut load = vec![0.0; numbering.count()];
    assembler.add_to_vector(
        &mut load,
        &Integration::new(space, 2 * space.degree() + 2),
        |cell, local| {
            for q in 0..cell.count() {
                let target = exact[cell.region()].at(cell.point(q)).1;
                local
                    .iter_mut()
                    .zip(cell.gradients(q))
                    .for_each(|(entry, g)| {
                        *entry += cell.weight(q) * (g[0] * target[0] + g[1] * target[1])
                    });
            }
        },
    );
    let matrix = stiffness(
        &assembler,
        &[Coefficient::scalar(1.0), Coefficient::scalar(1.0)],
    );
    let mut values = vec![0.0; space.node_count()];
    numbering.scatter(
        &Cholesky::new(&matrix).unwrap().solve(&load.into()),
        &mut values,
    );
    error_norms(space, &[&values, &values], exact).unwrap().h1
}

#[test]
fn the_default_is_near_the_best_approximation_at_spurious_resonances() {
    let mesh = cavity(0.11);
    for degree in 1..=3 {
        let space = Space::lagrange(&mesh, degree).unwrap();
        // The cavity's true resonances lie within 1% of −1.
        let spurious: Vec<f64> = mesh_resonances(&space)
            .into_iter()
            .filter(|kappa| (kappa + 1.0).abs() > 0.035)
            .collect();
        assert!(!spurious.is_empty(), "P{degree}");
        for kappa in spurious {
            let case = wave(kappa * (1.0 + 1e-9), 2);
            let (problem, best) = (case.problem(&space), best_error(&space, &case.exact));
            let solution = problem.solve(&Options::default(), &()).unwrap();
            let error = solution.errors(&case.exact).unwrap().h1;
            assert!(
                error < 1.5 * best,
                "P{degree}, κ = {kappa}: {error} against {best}"
            );
            // A coarse mesh places the true resonances only to within a few percent.
            let may_warn = (kappa + 1.0).abs() < 0.05;
            let effectivity = problem.estimate(&solution).relative / error;
            assert!(
                (0.5..2.0).contains(&effectivity) && (may_warn || solution.warnings().is_empty()),
                "P{degree}, κ = {kappa}: {effectivity}, {:?}",
                solution.warnings()
            );
            let galerkin = problem
                .solve(&options(Method::Galerkin, Solver::Auto), &())
                .unwrap();
            assert!(galerkin.errors(&case.exact).unwrap().h1 > 100.0 * best);
            assert!(
                matches!(galerkin.warnings(), [Warning::UnstableMesh(_)]),
                "P{degree}, κ = {kappa}: {:?}",
                galerkin.warnings()
            );
        }
    }
}

fn with_refinement(mesh: Mesh) -> [Mesh; 2] {
    let fine = mesh.refine().unwrap();
    [mesh, fine]
}

#[test]
fn every_method_and_degree_has_its_rates_on_a_flat_interface() {
    let meshes = with_refinement(cavity(0.2));
    for (degree, method) in (1..=4).flat_map(|degree| METHODS.map(|method| (degree, method))) {
        assert_rates(
            meshes
                .each_ref()
                .map(|mesh| wave(-3.0, 2).errors(mesh, degree, method)),
            degree,
            method,
        );
    }
    let meshes = with_refinement(cavity(0.1));
    for degree in 1..=4 {
        assert_rates(
            meshes
                .each_ref()
                .map(|mesh| wave(-1.1, 2).errors(mesh, degree, Method::Residual)),
            degree,
            "penalised",
        );
    }
}

#[test]
fn every_method_has_its_rates_in_three_dimensions() {
    let meshes = [slab(3), slab(6)];
    for (degree, method) in (1..=3).flat_map(|degree| METHODS.map(|method| (degree, method))) {
        let kappa = if method == Method::Residual {
            -1.3
        } else {
            -6.0
        };
        assert_rates(
            meshes
                .each_ref()
                .map(|mesh| wave(kappa, 3).errors(mesh, degree, method)),
            degree,
            method,
        );
    }
}

#[test]
fn a_coated_particle_keeps_the_rates_on_curved_cells() {
    let radii = [2.0, 1.0, 0.6];
    let meshes = with_refinement(circles(&radii, 0.2));
    for (degree, method) in (1..=4).flat_map(|degree| METHODS.map(|method| (degree, method))) {
        let case = coated(
            &radii,
            &[
                1.0,
                if method == Method::Residual {
                    -1.4
                } else {
                    -10.0
                },
                1.0,
            ],
        );
        assert_rates(
            meshes
                .each_ref()
                .map(|mesh| case.errors(mesh, degree, method)),
            degree,
            method,
        );
    }
}
