//! The rules on seeded draws.

use super::rule::Nodes;

/// Two resonances on a rising background, with noise as meshes leave it.
#[test]
fn a_mean_that_is_accepted_is_seldom_beyond_its_estimate_and_never_far() {
    let mut state = 1_u64;
    let mut random = move || {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (state >> 11) as f64 / (1_u64 << 53) as f64
    };
    let density = |score: f64| (-0.5 * score * score).exp();
    let nodes = Nodes::new([-6.0, 6.0], density, 39);
    let mut covered = 0;
    for _ in 0..200 {
        let peaks = [(); 2].map(|()| [10.0 * random() - 5.0, 0.15 + 2.0 * random(), random()]);
        let noise = 1e-4 * random();
        let outputs = |score: f64| {
            let sum = |power: i32| {
                let peak = |&[place, width, height]: &[f64; 3]| {
                    height / ((score - place).powi(2) + width * width)
                };
                peaks.iter().map(peak).sum::<f64>() * (0.1 * score).exp().powi(power)
            };
            [sum(1), sum(2)]
        };
        let grid = (-2000..=2000).map(|step| f64::from(step) * 3e-3);
        let mass: f64 = grid.clone().map(density).sum();
        let series = [0, 1].map(|part| {
            let exact = grid
                .clone()
                .map(|at| density(at) * outputs(at)[part])
                .sum::<f64>()
                / mass;
            let value =
                |&at: &f64| outputs(at)[part] / exact * (1.0 + noise * (2.0 * random() - 1.0));
            Vec::from_iter(nodes.places.iter().map(value))
        });
        let accepted = [9, 11, 13, 16, 20, 25, 31, 39]
            .into_iter()
            .find_map(|count| {
                let known = series.each_ref().map(|values| values[..count].to_vec());
                let errors = Vec::from_iter(
                    (0..count).map(|node| noise * known[0][node].max(known[1][node])),
                );
                let rule = nodes.rule(&known, &errors);
                let passed_on: f64 = rule.0[0]
                    .iter()
                    .zip(&errors)
                    .map(|(weight, error)| weight.abs() * error)
                    .sum();
                let [first, second] = known.each_ref().map(|values| rule.mean(values));
                let estimate = first[1].max(second[1]) + passed_on;
                (estimate < 1e-3).then(|| {
                    [
                        (first[0] - 1.0).abs().max((second[0] - 1.0).abs()),
                        estimate,
                    ]
                })
            });
        let Some([error, estimate]) = accepted else {
            continue;
        };
        assert!(error < 2e-3, "{error} for {peaks:?}");
        covered += usize::from(error <= estimate);
    }
    assert!(covered >= 185, "{covered}");
}
