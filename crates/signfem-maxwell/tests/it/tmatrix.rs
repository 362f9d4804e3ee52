use signfem_maxwell::{Body, Complex64, Materials, Maxwell, MaxwellError, Medium, Stack};

use crate::mie::series::Sphere;
use crate::support::*;

#[test]
fn a_magnetic_sphere_has_mies_coefficients_on_the_diagonal() {
    let (inside, host) = (
        medium(6.0, 0.5).with_mu(1.5),
        Medium::new(1.77).with_mu(1.1),
    );
    let (sphere, materials) = (
        Sphere {
            shells: vec![(70.0, inside)],
            host,
        },
        Materials::new(Stack::uniform(host).unwrap(), [inside]),
    );
    let points = [600.0, 660.0, 720.0].map(|wavelength| (wavelength, materials.clone()));
    // On a factor, and on a reduced basis.
    for points in [&points[..1], &points[..]] {
        let matrix = ball(0.0, 70.0).t_matrices(4, points).unwrap().remove(0);
        assert!(matrix.multipoles.len() == 48 && matrix.estimate < 1e-3);
        for ((row, column), &element) in matrix.elements.indexed_iter() {
            let wave = matrix.multipoles[row];
            let exact =
                -sphere.coefficients(wave.degree, 600.0.into())[usize::from(!wave.is_electric)];
            assert!(
                (element - exact * f64::from(row == column)).norm() <= matrix.errors[[row, column]],
                "{wave:?}, {column}"
            );
            if row == column {
                assert_close(element, exact, 1e-3);
            }
        }
    }
}

#[test]
fn an_unequal_pair_has_the_elements_of_a_multipole_code() {
    let body = Body::new()
        .sphere("large", -30.0, 40.0)
        .sphere("small", 50.0, 25.0);
    let materials = Materials::new(uniform(1.77), [gold(), Medium::new(9.0)]);
    let matrix = Maxwell::new(body)
        .t_matrices(3, &[(550.0, materials)])
        .unwrap()
        .remove(0);
    let index = |(degree, order, is_electric): (usize, isize, bool)| {
        (matrix.multipoles.iter())
            .position(|wave| {
                (wave.degree, wave.order, wave.is_electric) == (degree, order, is_electric)
            })
            .unwrap()
    };
    // From treams 0.4.7, with the degree 12 on each sphere.
    for (outgoing, regular, [re, im]) in [
        ((1, 0, true), (1, 0, true), [-4.23860e-01, 1.03536e-01]),
        ((1, 1, false), (1, 1, false), [-2.24329e-02, 4.91177e-03]),
        ((2, 0, true), (1, 0, true), [7.12166e-02, -1.06844e-02]),
        ((1, 1, true), (1, 1, false), [2.26493e-02, 8.62249e-02]),
        ((1, -1, false), (1, -1, true), [2.26493e-02, 8.62249e-02]),
        ((2, 1, false), (1, 1, true), [3.94302e-03, 9.46080e-03]),
        ((3, -1, true), (2, -1, false), [2.13332e-04, 2.09450e-04]),
        ((2, -2, true), (3, -2, true), [3.41328e-04, -8.47336e-04]),
    ] {
        let at = [index(outgoing), index(regular)];
        assert_close(matrix.elements[at], Complex64::new(re, im), 1e-3);
    }
}

#[test]
fn layers_and_wild_degrees_are_refused() {
    let refusal = |degree, stack| {
        ball(50.0, 40.0)
            .t_matrices(degree, &[(600.0, Materials::new(stack, [gold()]))])
            .unwrap_err()
    };
    assert_eq!(refusal(3, over(gold(), &[])), MaxwellError::TMatrixHost);
    assert!(matches!(
        refusal(0, uniform(1.0)),
        MaxwellError::Value { .. }
    ));
}
