//! Identities of the basis, exactness of the rules, and reproduction of polynomials.

mod hierarchic;

use signfem_mesh::Mesh;
use signfem_space::*;

/// Two cells that share a facet, which they list in different orders.
fn pair(dimension: usize) -> Mesh {
    let vertices = vec![
        [0.1, 0.0, 0.0],
        [1.0, 0.2, 0.0],
        [0.0, 1.1, 0.0],
        [1.2, 1.0, 0.0],
    ];
    if dimension == 2 {
        return Mesh::new(2, vertices, vec![0, 1, 2, 2, 1, 3]).unwrap();
    }
    Mesh::new(
        3,
        [vertices, vec![[0.4, 0.5, 0.9]]].concat(),
        vec![0, 1, 2, 4, 4, 3, 1, 2],
    )
    .unwrap()
}

fn factorial(n: usize) -> f64 {
    (1..=n).map(|factor| factor as f64).product()
}

#[test]
fn each_basis_function_is_one_at_its_node_and_zero_at_the_others() {
    for (dimension, degree) in [2, 3]
        .into_iter()
        .flat_map(|d| (1..=MAX_DEGREE).map(move |k| (d, k)))
    {
        let mesh = pair(dimension);
        let space = Space::lagrange(&mesh, degree).unwrap();
        for (node, point) in space.element().node_points().into_iter().enumerate() {
            for (other, (value, _)) in space.element().basis(point).enumerate() {
                assert!((value - f64::from(node == other)).abs() < 1e-12);
            }
        }
        let simplex =
            |d: usize| (factorial(degree + d) / factorial(degree) / factorial(d)) as usize;
        assert_eq!(
            space.node_count(),
            2 * simplex(dimension) - simplex(dimension - 1)
        );
    }
}

#[test]
fn polynomials_of_the_degree_are_reproduced_in_every_cell() {
    for (dimension, degree) in [2, 3]
        .into_iter()
        .flat_map(|d| (1..=6).map(move |k| (d, k)))
    {
        let mesh = pair(dimension);
        let space = Space::lagrange(&mesh, degree).unwrap();
        let slope = [0.7, -0.4, if dimension == 3 { 0.5 } else { 0.0 }];
        let linear = |p: [f64; 3]| 0.3 + slope[0] * p[0] + slope[1] * p[1] + slope[2] * p[2];
        let values = space.interpolate(|p| linear(p).powi(degree as i32));
        for cell in 0..2 {
            for &point in Quadrature::simplex(dimension, 4).points() {
                let base = linear(mesh.cell_map(cell).point(point));
                let (value, gradient) = space.evaluate(&values, cell, point);
                assert!((value - base.powi(degree as i32)).abs() < 1e-12);
                for axis in 0..3 {
                    assert!(
                        (gradient[axis]
                            - degree as f64 * base.powi(degree as i32 - 1) * slope[axis])
                            .abs()
                            < 1e-11
                    );
                }
            }
        }
    }
}

#[test]
fn rules_integrate_monomials_exactly() {
    for (dimension, degree) in (1..=3).flat_map(|d| (0..=24).map(move |degree| (d, degree))) {
        let rule = Quadrature::simplex(dimension, degree);
        assert!(rule.weights().iter().all(|&weight| weight > 0.0));
        let (a, b) = (degree / 3, degree - degree / 3);
        let sum: f64 = rule
            .points()
            .iter()
            .zip(rule.weights())
            .map(|(p, w)| w * p[0].powi(a as i32) * p[dimension].powi(b as i32))
            .sum();
        let exact =
            factorial(dimension) * factorial(a) * factorial(b) / factorial(dimension + degree);
        assert!(
            (sum / exact - 1.0).abs() < 1e-10,
            "dimension {dimension}, degree {degree}"
        );
    }
}

#[test]
fn the_graded_rule_integrates_a_strong_singularity() {
    for dimension in [2, 3] {
        let rule = Quadrature::graded(dimension, 2, 1, 1e-30);
        let power = 0.28 - dimension as f64;
        let sum: f64 = rule
            .points()
            .iter()
            .zip(rule.weights())
            .map(|(p, w)| w * (p[0] + p[2] + p[3]).powf(power))
            .sum();
        assert!((sum * 0.28 / dimension as f64 - 1.0).abs() < 1e-4);
    }
}

#[test]
fn a_numbering_holds_its_regions_with_the_interface_last() {
    let mesh = pair(2)
        .with_regions(vec!["a".into(), "b".into()], vec![0, 1])
        .unwrap();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let role = |node| [Role::Free, Role::Last, Role::Fixed, Role::Free][node];
    let numbering = Numbering::new(&space, |region| region == 1, role);
    assert_eq!(
        (
            numbering.nodes(),
            numbering.free_count(),
            numbering.unknown(0)
        ),
        (&[3, 1][..], 1, None)
    );
    assert_eq!(
        Space::lagrange(&mesh, MAX_DEGREE + 1).err(),
        Some(SpaceError::Degree(MAX_DEGREE + 1))
    );
}
