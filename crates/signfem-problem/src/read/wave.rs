//! `[wave]`, `reaction` and `mu`, and what cannot go with them.

use super::Result;
use super::field::without_sources;
use super::material::material;
use super::value::Table;
use crate::{Located, Method, Permittivity, Polarization, Problem, Wave};
use std::path::PathBuf;

/// The wave and its host.
type Given = (Option<Located<Wave>>, Option<Located<Permittivity>>);

/// Adds the paths of its tables to `tables`.
pub(super) fn read(root: &Table, tables: &mut Vec<PathBuf>) -> Result<Given> {
    let Some(wave) = root.get("wave") else {
        return Ok((None, None));
    };
    for (key, table, reason) in [
        ("field", "[field]", "which is its limit for small particles"),
        (
            "substrate",
            "[substrate]",
            "since its open boundary is exact in one host only",
        ),
        (
            "periodic",
            "[periodic]",
            "since its open boundary is exact for a single wire only",
        ),
        ("boundary", "[[boundary]]", "since its domain is open"),
        (
            "hole",
            "[[hole]]",
            "since it has no walls: for a cavity, use a region with its own epsilon",
        ),
    ] {
        if root.get(key).is_some() {
            return Err(wave.error(format!("[wave] cannot be used with {table}, {reason}")));
        }
    }
    let table = wave.table(&["direction", "polarization", "host"])?;
    let given = table.required("direction")?;
    let direction = match given.point()?[..] {
        [x, y] | [x, y, 0.0] if x != 0.0 || y != 0.0 => [x / x.hypot(y), y / x.hypot(y)],
        _ => return Err(given.must_be("a direction in the plane, such as [1, 0]")),
    };
    let given = table.required("polarization")?;
    let polarization = match given.text()? {
        "in-plane" => Polarization::InPlane,
        "axial" => Polarization::Axial,
        _ => return Err(given.must_be("\"in-plane\" or \"axial\", for where E points")),
    };
    let host = table.optional("host", |host| material(host, tables))?;
    Ok((
        Some(wave.origin.holds(Wave {
            direction,
            polarization,
        })),
        host,
    ))
}

pub(super) fn check(problem: &Problem) -> Result<()> {
    let mut reactions = problem
        .regions
        .iter()
        .filter_map(|region| region.reaction.as_ref());
    if let Some(reaction) = reactions.next() {
        let with = [
            (
                problem.wave.is_some(),
                "[wave], which sets that term itself",
            ),
            (problem.is_open(), "[field]"),
            (problem.periodic.is_some(), "[periodic]"),
            (
                problem.solver.method == Method::Tikhonov,
                "the method `tikhonov`",
            ),
        ];
        if let Some((_, name)) = with.into_iter().find(|pair| pair.0) {
            return Err(reaction
                .origin
                .error(format!("`reaction` cannot be used with {name}")));
        }
    }
    let Some(wave) = &problem.wave else {
        let mu = problem.regions.iter().find_map(|region| region.mu.as_ref());
        return mu.map_or(Ok(()), |mu| {
            Err(mu
                .origin
                .error("`mu` needs a [wave]: a static field does not feel it"))
        });
    };
    if problem.has_solids() || problem.regions.iter().any(|region| region.z.is_some()) {
        return Err(wave.origin.error("a [wave] falls on a wire, which is a 2D shape; for a 3D shape that is small beside the wavelength, use [field]"));
    }
    if problem.wavelength.is_none() {
        return Err(wave.origin.error(
            "a [wave] needs `unit` at the top of the file, and a `wavelength` under [parameters]",
        ));
    }
    if problem.solver.method == Method::Tikhonov {
        return Err(wave.origin.error(
            "[wave] cannot be used with the method `tikhonov`, which takes real problems only",
        ));
    }
    (problem.regions.iter()).try_for_each(|region| without_sources(region, "[wave]"))
}
