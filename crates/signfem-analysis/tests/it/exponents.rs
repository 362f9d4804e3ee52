use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use signfem_analysis::Wall::{Dirichlet, Neumann};
use signfem_analysis::{Complex64, Wall, Wedges};

use crate::support::assert_close;

#[test]
fn a_right_angle_has_its_closed_form_for_any_contrast() {
    let contrasts = [
        (-5.0, 0.0),
        (-3.1, 0.0),
        (-3.0001, 0.0),
        (-0.2, 0.0),
        (-1e4, 0.0),
        (-2.0, 0.0),
        (-1.001, 0.0),
        (-2.0, 0.1),
        (-0.7, 1e-4),
        (-9.0, 3.0),
    ];
    for contrast in contrasts.map(|(re, im)| Complex64::new(re, im)) {
        // cos(λπ/2) = ±(κ − 1)/(2κ + 2)
        let cosine = (contrast - 1.0) / (2.0 * contrast + 2.0);
        let expected = (cosine * cosine.re.signum()).acos() / FRAC_PI_2;
        for angle in [FRAC_PI_2, 3.0 * FRAC_PI_2] {
            let found = Wedges::interior(angle).exponent(contrast).unwrap();
            assert!(
                (found.re - expected.re).abs() + (found.im.abs() - expected.im.abs()).abs() < 1e-9,
                "{contrast}: {found}, not {expected}"
            );
        }
    }
    assert_eq!(Wedges::interior(FRAC_PI_2).exponent((-1.0).into()), None);
    assert!(
        Wedges::interior(FRAC_PI_2)
            .exponent((-3.0).into())
            .unwrap()
            .norm()
            < 1e-3
    );
}

#[test]
fn the_half_disc_has_the_exponents_of_the_paper() {
    let wedges = Wedges::on_boundary((FRAC_PI_4, Dirichlet), (3.0 * FRAC_PI_4, Dirichlet));
    assert_close(&wedges.critical_interval(), &[-3.0, -1.0], 1e-15);
    let exponents = [-5.0, -3.1].map(|contrast: f64| wedges.exponent(contrast.into()).unwrap().re);
    assert_close(&exponents, &[0.460_106_912_3, 0.139_198_949_3], 1e-9);
}

/// The flux that the two wedges' solutions with the value 1 on Σ fail to balance, times their values.
fn mismatch(sides: [(f64, Wall); 2], contrast: Complex64, exponent: Complex64) -> Complex64 {
    let [(u, du), (v, dv)] = sides.map(|(angle, wall)| match (wall, exponent * angle) {
        (Dirichlet, phase) => (phase.sin() / exponent, phase.cos()),
        (_, phase) => (phase.cos(), -phase.sin() * exponent),
    });
    let trivial = if sides.iter().all(|side| side.1 == Neumann) {
        exponent * exponent
    } else {
        Complex64::ONE
    };
    (du * v + contrast * dv * u) / trivial
}

/// The number of zeros with |Re λ| < `width` and |Im λ| < 30, by the argument principle.
fn zeros(function: impl Fn(Complex64) -> Complex64, width: f64) -> i32 {
    let corners = [
        (width, -30.0),
        (width, 30.0),
        (-width, 30.0),
        (-width, -30.0),
        (width, -30.0),
    ]
    .map(|(re, im)| Complex64::new(re, im));
    let path = corners
        .windows(2)
        .flat_map(|ends| (0..=4000).map(|n| ends[0] + (ends[1] - ends[0]) * f64::from(n) / 4000.0));
    let phases: Vec<f64> = path.map(|point| function(point).arg()).collect();
    let winding: f64 = phases
        .windows(2)
        .map(|pair| (pair[1] - pair[0] + PI).rem_euclid(2.0 * PI) - PI)
        .sum();
    (winding / (2.0 * PI)).round() as i32
}

#[test]
fn at_any_walls_the_exponent_is_the_first_root_and_imaginary_just_in_the_interval() {
    let contrasts = [
        (-40.0, 0.0),
        (-2.2, 0.0),
        (-1.05, 0.0),
        (-0.9, 0.0),
        (-0.3, 0.0),
        (-0.02, 0.0),
        (-1.5, 0.8),
        (-0.6, 0.3),
    ];
    for walls in [
        [Dirichlet; 2],
        [Neumann; 2],
        [Dirichlet, Neumann],
        [Neumann, Dirichlet],
    ] {
        for angles in [[0.4, 2.7], [1.7, 1.4], [4.0, 0.9], [1.0, 1.0]] {
            let sides = [(angles[0], walls[0]), (angles[1], walls[1])];
            let wedges = Wedges::on_boundary(sides[0], sides[1]);
            let [low, high] = wedges.critical_interval();
            for contrast in contrasts.map(|(re, im)| Complex64::new(re, im)) {
                let (exponent, function) = (wedges.exponent(contrast).unwrap(), |z| {
                    mismatch(sides, contrast, z)
                });
                let case = format!("{sides:?} at {contrast}: {exponent}");
                assert!(
                    function(exponent).norm() < 1e-5 * function(exponent + 0.01).norm(),
                    "{case}"
                );
                assert_eq!(
                    exponent.re == 0.0,
                    contrast.im == 0.0 && (low..high).contains(&contrast.re),
                    "{case}"
                );
                assert!(
                    exponent.re == 0.0 || zeros(function, 0.9 * exponent.re) == 0,
                    "{case}"
                );
            }
        }
    }
}
