//! The `[wave]` table that would replace a problem's `[field]`.

use crate::digits::rounded;
use signfem_mesh::vector::{cross, norm, scaled};
use signfem_problem::{Located, Permittivity, Problem};

/// In sentences. `host` is the region that surrounds the others.
pub(super) fn remedy(problem: &Problem, dimension: usize, host: usize) -> String {
    let Some(light) = light(problem, dimension) else {
        return "[wave] solves that for solids of revolution, and for a wire in one host: check this with another \
                solver of Maxwell's equations"
            .to_owned();
    };
    let (drawn, host) = match &problem.host {
        Some(host) => (String::new(), format!("\nhost = {}", written(host))),
        None if dimension == 2 => Default::default(),
        None => {
            let region = &problem.regions[host];
            (
                format!(" and of the region `{}`", region.name.value),
                format!("\nhost = {}", written(&region.epsilon)),
            )
        }
    };
    format!(
        "To solve Maxwell's equations, in place of [field]{drawn}, write\n[wave]\n{light}{host}"
    )
}

fn written(epsilon: &Located<Permittivity>) -> String {
    let value = epsilon.mean().evaluate_complex([0.0; 3]);
    let is_inline = |text: &&str| !text.starts_with('[') && !text.contains('\n');
    (epsilon.origin.written().filter(is_inline)).map_or(rounded(value.re), String::from)
}

fn list(vector: &[f64]) -> String {
    let parts = Vec::from_iter(vector.iter().map(|part| (part + 0.0).to_string()));
    format!("[{}]", parts.join(", "))
}

/// The keys for a wave with the field's direction, or for the emitter; `None` where there is no such wave.
fn light(problem: &Problem, dimension: usize) -> Option<String> {
    let wave = |direction: &[f64], polarization: &str| {
        let direction = Vec::from_iter(direction.iter().map(|part| (1e4 * part).round() / 1e4));
        format!(
            "direction = {}\npolarization = {polarization}",
            list(&direction)
        )
    };
    if dimension == 2 {
        let field = problem
            .field
            .as_ref()
            .filter(|_| problem.substrate.is_none() && !problem.is_averaged)?;
        let length = field[0].hypot(field[1]);
        return Some(wave(
            &[field[1] / length, -field[0] / length],
            "\"in-plane\"",
        ));
    }
    if !problem.is_revolved() {
        return None;
    }
    if let Some(emitter) = &problem.emitter {
        let [position, mut moment] = [emitter.position, emitter.moment].map(|vector| list(&vector));
        if problem.is_averaged {
            moment = "\"average\"".to_owned();
        }
        if emitter.quantum_yield < 1.0 {
            moment += &format!(", quantum_yield = {}", emitter.quantum_yield);
        }
        return Some(format!(
            "dipole = {{ position = {position}, moment = {moment} }}"
        ));
    }
    if problem.is_averaged {
        return Some("direction = \"average\"".to_owned());
    }
    let given = problem.field.as_ref()?;
    let field = [0, 1, 2].map(|axis| given.get(axis).copied().unwrap_or(0.0));
    let unit = scaled(norm(field).recip(), field);
    // As steeply down as the field allows.
    let ray = cross(unit, cross(unit, [0.0, 0.0, 1.0]));
    Some(match norm(ray) {
        // No wave on a substrate has E along z alone; this is the usual dark-field angle.
        ..0.1 if problem.substrate.is_some() => wave(&[0.82, 0.0, -0.57], "\"p\""),
        ..1e-9 => wave(&[1.0, 0.0, 0.0], &list(&field)),
        length => wave(&scaled(length.recip(), ray), &list(&field)),
    })
}
