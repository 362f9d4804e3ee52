//! Which `[[boundary]]` each boundary facet belongs to.

use super::domain::Domain;
use crate::digits::place;
use signfem_mesh::vector::distance;
use signfem_mesh::{Facet, Mesh, Point};
use signfem_problem::{Problem, ProblemError};

/// The middle of a facet, on the curve if it is curved.
pub(crate) fn middle(mesh: &Mesh, facet: Facet) -> Point {
    let mut weights = [0.0; 4];
    weights[..=mesh.dimension()].fill(1.0 / mesh.dimension() as f64);
    weights[usize::from(facet.local)] = 0.0;
    mesh.cell_map(facet.cell as usize).point(weights)
}

/// The facets of each entry. Where entries overlap, the later one holds.
pub(crate) fn select(problem: &Problem, domain: &Domain) -> Result<Vec<Vec<Facet>>, ProblemError> {
    if problem.boundaries.is_empty() {
        return Ok(Vec::new());
    }
    let mesh = &domain.mesh;
    let mut facets = mesh.boundary_facets();
    facets.sort_unstable();
    // `==` allows for relative rounding, which leaves `x == 0` false at 6e-17.
    let [low, high] = mesh.bounding_box();
    let noise = 1e-12 * distance(low, high);
    let snapped = |x: f64| if x.abs() < noise { 0.0 } else { x };
    let middles: Vec<_> = facets
        .iter()
        .map(|&facet| middle(mesh, facet).map(snapped))
        .collect();
    let near = |index: usize| place(&middles[index][..mesh.dimension()]);
    let remainder = problem
        .boundaries
        .iter()
        .position(|entry| entry.is_remainder());
    let mut owners = vec![remainder; facets.len()];
    for (owner, (entry, labels)) in problem
        .boundaries
        .iter()
        .zip(&domain.facet_groups)
        .enumerate()
    {
        let candidates: Vec<usize> = match (&entry.names[..], &entry.test) {
            ([], None) => continue,
            ([], Some(_)) => (0..facets.len()).collect(),
            _ => (mesh.facet_groups().iter())
                .filter(|group| labels.iter().any(|label| label == group.name()))
                .flat_map(|group| group.facets())
                .filter_map(|facet| facets.binary_search(facet).ok())
                .collect(),
        };
        for index in candidates {
            let verdict = entry
                .test
                .as_ref()
                .map_or(1.0, |test| test.evaluate(middles[index]));
            if let Some(test) = entry.test.as_ref().filter(|_| !verdict.is_finite()) {
                return Err(test
                    .origin
                    .error(format!("`where` is not finite at {}", near(index))));
            }
            if verdict != 0.0 {
                owners[index] = Some(owner);
            }
        }
    }

    let mut selected = vec![Vec::new(); problem.boundaries.len()];
    for (&facet, owner) in facets.iter().zip(&owners) {
        owner.iter().for_each(|&owner| selected[owner].push(facet));
    }
    let mut entries = problem.boundaries.iter().zip(&selected);
    if let Some((entry, _)) =
        entries.find(|(entry, facets)| facets.is_empty() && !entry.is_remainder())
    {
        return Err(entry.origin.error(
            "this entry applies nowhere: it selects no facet of the boundary, or later entries take them all",
        ));
    }
    match owners.iter().position(Option::is_none) {
        None => Ok(selected),
        Some(first) => Err(problem.origin.error(format!(
            "no [[boundary]] covers {} of the {} boundary facets, among them the one at {}; \
             an entry with neither `name` nor `where` takes the rest",
            owners.iter().filter(|owner| owner.is_none()).count(),
            facets.len(),
            near(first),
        ))),
    }
}
