//! What cannot go together.

use crate::origin::Result;
use crate::solver::unknown;
use crate::{
    Backend, ControlSide, Located, MeshSource, Method, Optics, Origin, Permittivity, Problem,
    Region, Shape, Solver,
};

pub(super) fn check(problem: &Problem) -> Result<()> {
    wave(problem)?;
    (problem.optics.iter()).try_for_each(|given| optics(problem, given))?;
    periodic(problem)?;
    field(problem)
}

/// The mean over a static field's directions.
pub(super) fn average(problem: &Problem, average: Option<&Origin>) -> Result<()> {
    let others = [
        (
            problem.substrate.is_some(),
            "a [substrate], on which a particle cannot turn",
        ),
        (
            !problem.probes.is_empty(),
            "`probes`, which read the field of one direction",
        ),
        (
            problem.surface.is_some(),
            "`surface`, which reads the field of one direction",
        ),
    ];
    match average.zip(others.into_iter().find(|pair| pair.0)) {
        Some((average, (_, other))) => {
            Err(average.error(format!("\"average\" cannot be used with {other}")))
        }
        None => Ok(()),
    }
}

/// Refuses a side or a surface that is none of the regions, the host that was drawn among them.
pub(super) fn names(problem: &Problem) -> Result<()> {
    if let Some(surface) = problem
        .surface
        .as_ref()
        .filter(|_| problem.optics.is_none() && problem.field.is_none())
    {
        return Err(surface
            .origin
            .error("`surface` needs a `uniform` field or a [wave] in 3D"));
    }
    let names = problem.region_names();
    let names = Vec::from_iter(names.iter().map(String::as_str));
    for (given, known) in [
        (&problem.side, &names[..]),
        (&problem.surface, &names[..problem.regions.len()]),
    ] {
        if let Some(name) = given
            .as_ref()
            .filter(|name| !known.contains(&&*name.to_string()))
        {
            return Err(name
                .origin
                .error(unknown("region", &name.to_string(), known)));
        }
    }
    Ok(())
}

fn wave(problem: &Problem) -> Result<()> {
    let mut reactions = problem
        .regions
        .iter()
        .filter_map(|region| region.reaction.as_ref());
    if let Some(reaction) = reactions.next() {
        let with = [
            (problem.is_wave(), "[wave], which sets that term itself"),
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
    let wire = problem.wave.as_ref().map(|wave| &wave.origin);
    let Some(wave) = wire.or(problem.optics.as_ref().map(|optics| &optics.origin)) else {
        let mu = problem.regions.iter().find_map(|region| region.mu.as_ref());
        return mu.map_or(Ok(()), |mu| {
            Err(mu
                .origin
                .error("`mu` needs a [wave]: a static field does not feel it"))
        });
    };
    if wire.is_some() && problem.regions.iter().any(|region| region.z.is_some()) {
        return Err(wave.error("a [wave] falls on a wire, which is a 2D shape, or on solids of revolution; for another 3D shape that is small beside the wavelength, use [field]"));
    }
    if problem.wavelength.is_none() {
        return Err(wave.error(
            "a [wave] needs `unit` at the top of the file, and a `wavelength` under [parameters]",
        ));
    }
    if problem.solver.method == Method::Tikhonov {
        return Err(wave.error(
            "[wave] cannot be used with the method `tikhonov`, which takes real problems only",
        ));
    }
    (problem.regions.iter()).try_for_each(|region| without_sources(region, "[wave]"))
}

fn optics(problem: &Problem, optics: &Located<Optics>) -> Result<()> {
    const WITH: &str = "a [wave] in 3D";
    let (source, solver) = (&problem.geometry.source, &problem.solver);
    let MeshSource::Shapes(sizes) = &**source else {
        return Err(source.origin.error(format!(
            "{WITH} meshes its solids itself, and cannot be used with a mesh file"
        )));
    };
    let has_size = problem.regions.iter().any(|region| region.size.is_some());
    let settings = [
        (has_size, "a region's `size`"),
        (sizes.interface_size.is_some(), "`interface_size`"),
        (solver.method == Method::Galerkin, "the method `galerkin`"),
        (
            !matches!(solver.solver, Solver::Auto | Solver::Direct),
            "an iterative `solver`",
        ),
        (*solver.backend != Backend::default(), "another `backend`"),
        (solver.control_side != ControlSide::Auto, "`control_side`"),
        (solver.extension.is_some(), "`extension`"),
    ];
    if let Some((_, name)) = settings.into_iter().find(|pair| pair.0) {
        return Err(optics
            .origin
            .error(format!("{WITH} cannot be used with {name}")));
    }
    problem.media()?;
    match problem.probes.iter().find(|probe| probe.len() != 3) {
        Some(probe) => Err(probe.origin.error("in 3D a probe needs [x, y, z]")),
        None => Ok(()),
    }
}

fn periodic(problem: &Problem) -> Result<()> {
    let Some(periodic) = &problem.periodic else {
        return Ok(());
    };
    if problem.is_revolved() {
        return Err(periodic.error("[periodic] cannot be used with solids of revolution: a lattice of them needs a 3D mesh file"));
    }
    if problem.solver.method == Method::Tikhonov {
        return Err(periodic.error("[periodic] cannot be used with the method `tikhonov`"));
    }
    (problem.regions.iter()).try_for_each(|region| without_sources(region, "[periodic]"))
}

fn field(problem: &Problem) -> Result<()> {
    if let Some(substrate) = &problem.substrate {
        (problem.host.iter().chain([&substrate.epsilon]))
            .try_for_each(|epsilon| constant(epsilon, "a substrate"))?;
    }
    if let Some(emitter) = &problem.emitter {
        if problem.wavelength.is_none() {
            return Err(emitter.origin.error("an emitter's rates need `unit` at the top of the file, and a `wavelength` under [parameters]"));
        }
        if problem.is_revolved() && emitter.position[..2] != [0.0; 2] {
            return Err(emitter.origin.error("with solids the emitter lies on the z axis; anywhere else it needs [wave] in place of [field], or a 3D mesh, named as `file` under [mesh]"));
        }
        plain(problem, "an emitter")?;
    }
    if !problem.is_revolved() {
        return Ok(());
    }
    let mut shapes = problem.regions.iter().flat_map(|region| &region.shapes);
    if let Some(flat) = shapes.find(|shape| !matches!(shape.value, Shape::Revolved(_))) {
        return Err(flat.origin.error("this outline cannot stand among solids: to turn it about the axis, write { revolve = { … } }"));
    }
    if let Some(hole) = problem.geometry.holes.first() {
        return Err(hole.shapes[0]
            .origin
            .error("solids cannot have holes: for a cavity, use a region with its own epsilon"));
    }
    if let Some(region) = problem.regions.iter().rfind(|region| region.z.is_some()) {
        return Err(region
            .name
            .origin
            .error("a solid has its own extent: remove `z`"));
    }
    if !problem.is_open() {
        return Err(problem.origin.error("solids of revolution need a [field] or a [wave]; with [[boundary]] conditions they need a 3D mesh file"));
    }
    plain(problem, "solids of revolution")
}

fn constant(epsilon: &Located<Permittivity>, with: &str) -> Result<()> {
    match &epsilon.value {
        Permittivity::Scalar(scalar) if scalar.constant().is_some() => Ok(()),
        _ => Err(epsilon.origin.error(format!(
            "with {with}, this epsilon cannot be a matrix, or vary in space"
        ))),
    }
}

/// Refuses all but a constant scalar ε in each region.
fn plain(problem: &Problem, with: &str) -> Result<()> {
    for region in &problem.regions {
        constant(&region.epsilon, with)?;
        without_sources(region, with)?;
    }
    Ok(())
}

fn without_sources(region: &Region, with: &str) -> Result<()> {
    if region.exact.is_some() || region.source(3).constant() != Some(0.0.into()) {
        return Err(region.name.origin.error(format!(
            "with {with}, a region cannot have `source` or `exact`"
        )));
    }
    Ok(())
}
