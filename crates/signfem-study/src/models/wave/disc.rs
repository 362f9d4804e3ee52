//! The disc on whose circle a wave's open boundary is exact.

use crate::setup::open_domain::OpenDomain;
use signfem_mesh::Mesh;
use signfem_problem::{Problem, ProblemError};

/// The circle is this much wider than the particle, at least.
const MARGIN: f64 = 1.2;

/// The mesh out to a circle; `None` if it reaches one already.
pub(super) fn within_circle(problem: &Problem, mesh: &Mesh) -> Result<Option<Mesh>, ProblemError> {
    let Some(wave) = &problem.wave else {
        return Ok(None);
    };
    if mesh.dimension() == 3 {
        return Err(wave.origin.error("a [wave] falls on a wire, but this mesh is 3D; for a particle that is small beside the wavelength, use [field]"));
    }
    let open = OpenDomain::of(problem, mesh);
    if !open.inner.is_empty() {
        return Err(wave.origin.error("[wave] cannot be used with a mesh that has holes: for a cavity, use a region with its own epsilon"));
    }
    if let [first, second, ..] = open.hosts[..] {
        let [first, second] = [first, second].map(|region| &*problem.regions[region].name);
        return Err(wave.origin.error(format!("regions `{first}` and `{second}` both reach the outer boundary, but a [wave] needs one host around the others")));
    }
    if mesh
        .outer_circle()
        .is_some_and(|(_, radius)| radius >= MARGIN * open.reach)
    {
        return Ok(None);
    }
    let wider = mesh.within_circle(MARGIN).map_err(|error| wave.origin.error(format!("the host cannot be continued to a circle, as a [wave] needs: {error}; make the host convex")))?;
    Ok(Some(wider))
}
