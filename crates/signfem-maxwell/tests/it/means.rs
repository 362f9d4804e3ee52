use signfem_maxwell::{Body, Conditions, Light, Materials, Maxwell, Medium, Polarization, Side};

use crate::support::*;

#[test]
fn unpolarized_light_is_the_mean_of_any_two_polarizations() {
    let ray = [0.5, 0.3, -0.6];
    let upright = Maxwell::new(Body::new().spheroid("rod", 0.0, [20.0, 50.0]));
    let tilted =
        Maxwell::new(Body::about([0.0; 3], [1.0, -1.0, 0.4]).spheroid("rod", 0.0, [20.0, 50.0]));
    for maxwell in [upright, tilted.probe([40.0, 0.0, 30.0])] {
        let maxwell = maxwell.tolerance(2e-2).aperture(Side::Above, 0.8);
        let [mean, s, p] = [
            Light::Unpolarized { direction: ray },
            Light::wave(ray, Polarization::S),
            p_wave(ray),
        ]
        .map(|light| solve(&maxwell, 600.0, uniform(1.77), &[gold()], light));
        let [found, s_part, p_part] = [&mean, &s, &p].map(sections);
        assert_close(
            found.absorption,
            s_part.absorption.midpoint(p_part.absorption),
            1e-3,
        );
        assert_close(
            found.collected.unwrap(),
            s_part
                .collected
                .unwrap()
                .midpoint(p_part.collected.unwrap()),
            1e-3,
        );
        for (index, probe) in mean.outputs().probes.iter().enumerate() {
            let [s, p] =
                [&s, &p].map(|solution| length(solution.outputs().probes[index].field).powi(2));
            assert_close(length(probe.field).powi(2), s.midpoint(p), 5e-3);
        }
    }
}

#[test]
fn the_mean_over_orientations_is_the_t_matrixs_trace_and_norm() {
    let maxwell = Maxwell::new(
        Body::new()
            .sphere("pair", 0.0, 50.0)
            .sphere("pair", 100.0, 35.0),
    )
    .tolerance(5e-3);
    let points = [520.0, 560.0, 600.0]
        .map(|wavelength| (wavelength, Materials::new(uniform(1.77), [gold()])));
    let conditions = points
        .clone()
        .map(|(wavelength, materials)| Conditions::new(wavelength, materials, Light::Average));
    let (sweep, matrices) = (
        maxwell.sweep(&conditions).unwrap(),
        maxwell.t_matrices(5, &points).unwrap(),
    );
    for (((wavelength, _), outputs), matrix) in points.iter().zip(&sweep.points).zip(matrices) {
        let (found, area) = (
            outputs.cross_sections.as_ref().unwrap(),
            wavelength * wavelength / (1.77 * std::f64::consts::TAU),
        );
        assert_close(
            found.extinction,
            -area * matrix.elements.diag().sum().re,
            found.estimate.min(5e-4),
        );
        assert_close(
            found.scattering,
            area * matrix.elements.mapv(|element| element.norm_sqr()).sum(),
            found.estimate.min(5e-4),
        );
        assert!(found.scattering_up == found.scattering_down && outputs.warnings.is_empty());
    }
}

#[test]
fn a_random_emitter_has_the_mean_of_sommerfelds_rates() {
    let stack = over(Medium::new(2.25), &[]);
    let exact = stack.emitter(std::f64::consts::TAU / 600.0, 30.0).unwrap();
    let solution = solve(
        &Maxwell::new(Body::new()),
        600.0,
        stack,
        &[],
        Light::RandomEmitter {
            position: [0.0, 0.0, 30.0],
        },
    );
    let decay = solution.outputs().decay.as_ref().unwrap();
    assert_close(
        decay.total,
        (exact.upright.total + 2.0 * exact.flat.total) / 3.0,
        decay.estimate,
    );
    assert_close(
        decay.radiative_down,
        (exact.upright.down + 2.0 * exact.flat.down) / 3.0,
        decay.estimate,
    );
}
