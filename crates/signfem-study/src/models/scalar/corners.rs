//! Which corners get an element, and the cells that it needs.

use crate::setup::domain::Domain;
use signfem_analysis::{Assessment, Corner};
use signfem_control::Patch;
use signfem_mesh::vector::distance;
use signfem_mesh::{Mesh, Point};
use signfem_problem::{Method, Problem};
use std::collections::BTreeMap;

/// Above this exponent, plain refinement does as well as an element.
const SINGULAR: f64 = 0.9;
/// Above this, it costs a sweep less than the elements' eigenproblems would.
const STRONG: f64 = 0.5;
/// The bisections that may go into setting a corner's cells apart.
const MOST_BISECTIONS: usize = 16;
/// On a mesh that will not be refined, cells beside a patch are at most this part of their distance from the corner.
const PLAIN_OPENING: f64 = 0.6;

fn is_below(corner: &Corner, bound: f64) -> bool {
    !corner.is_tip
        && corner
            .exponent()
            .is_some_and(|exponent| exponent.re < bound)
}

/// Whether it is inside its critical interval, with or without loss.
fn oscillates(corner: &Corner) -> bool {
    corner
        .exponent()
        .is_some_and(|exponent| exponent.re <= exponent.im.abs())
}

/// The domain with the elements that these `assessments` call for: one for each problem that will be solved on it.
pub(crate) fn with_elements(
    problem: &Problem,
    mut domain: Domain,
    assessments: &[Assessment],
) -> Domain {
    let corners = || assessments.iter().flat_map(Assessment::corners);
    let (is_adaptive, bound) = (
        problem.solver.tolerance.is_some(),
        if assessments.len() > 1 {
            STRONG
        } else {
            SINGULAR
        },
    );
    if domain.mesh.dimension() == 3
        || problem.solver.method != Method::Residual
        || !corners().any(|corner| is_below(corner, bound) && (is_adaptive || oscillates(corner)))
    {
        return domain;
    }
    let mut points = BTreeMap::new();
    for corner in corners() {
        // An exponent takes a search, and a sweep has each corner many times.
        let key = corner.point.map(f64::to_bits);
        if !points.contains_key(&key) && is_below(corner, SINGULAR) {
            points.insert(key, corner.point);
        }
    }
    let (mut mesh, patches) = set_apart(domain.mesh.clone(), &Vec::from_iter(points.into_values()));
    for patch in patches.iter().filter(|_| !is_adaptive) {
        // A finer mesh gets more cells around the corner too, though few beside all of its own.
        let [low, high] = mesh.bounding_box();
        let widest = PLAIN_OPENING.min(2.0 * (patch.radius() / distance(low, high)).sqrt());
        mesh = graded(mesh, patch, 2.0 * patch.radius() / widest, widest);
    }
    domain = domain.with_mesh(mesh);
    domain.absorbs = corners().any(|corner| {
        corner.is_critical() && patches.iter().any(|patch| patch.corner() == corner.point)
    });
    domain.patches = patches;
    domain
}

/// Bisects until each corner's cells share no vertex with another's, and only their arms touch a border.
fn set_apart(mut mesh: Mesh, corners: &[Point]) -> (Mesh, Vec<Patch>) {
    for round in 0.. {
        let patches: Vec<_> = corners
            .iter()
            .map(|&corner| Patch::around(&mesh, corner))
            .collect();
        let mut owners = vec![None; mesh.vertex_count()];
        let mut is_apart: Vec<bool> = patches.iter().map(Option::is_some).collect();
        for (index, patch) in patches.iter().enumerate() {
            let cells = patch.iter().flat_map(|patch| patch.cells(&mesh));
            for &vertex in cells.flat_map(|(cell, _)| mesh.cell(cell as usize)) {
                let owner: usize = *owners[vertex as usize].get_or_insert(index);
                if owner != index
                    || (mesh.is_revolved() && mesh.vertices()[vertex as usize][0] == 0.0)
                {
                    (is_apart[owner], is_apart[index]) = (false, false);
                }
            }
        }
        let crowded = corners.iter().zip(&is_apart).filter(|pair| !pair.1);
        let marks: Vec<usize> = crowded
            .flat_map(|(&corner, _)| Patch::cells_at(&mesh, corner))
            .collect();
        match (!marks.is_empty() && round < MOST_BISECTIONS).then(|| mesh.bisect(&marks)) {
            Some(Ok(finer)) => mesh = finer,
            _ => {
                let apart = patches.into_iter().zip(is_apart).filter(|pair| pair.1);
                return (mesh, apart.filter_map(|pair| pair.0).collect());
            }
        }
    }
    unreachable!("the rounds are counted")
}

/// The cells outside a patch that have a facet on it.
fn beside(mesh: &Mesh, cells: &[(u32, u32)]) -> Vec<(usize, Point)> {
    let is_inside = |cell: u32| cells.binary_search_by_key(&cell, |pair| pair.0).is_ok();
    let around = cells.iter().flat_map(|&(cell, vertex)| {
        let others = mesh
            .cell_facets(cell as usize)
            .filter_map(|facet| mesh.neighbour(facet));
        others.map(move |other| (other.cell, mesh.vertices()[vertex as usize]))
    });
    around
        .filter(|pair| !is_inside(pair.0))
        .map(|(cell, corner)| (cell as usize, corner))
        .collect()
}

fn opening(mesh: &Mesh, cell: usize, corner: Point) -> f64 {
    mesh.diameter(cell) / distance(mesh.centroid(cell), corner)
}

/// Bisects the cells from a patch out to `reach`, until none is wider than `widest` times its distance from the corner.
fn graded(mut mesh: Mesh, patch: &Patch, reach: f64, widest: f64) -> Mesh {
    loop {
        let cells = patch.cells(&mesh);
        let mut images: Vec<Point> = cells
            .iter()
            .map(|pair| mesh.vertices()[pair.1 as usize])
            .collect();
        images.sort_by_key(|point| point.map(f64::to_bits));
        images.dedup();
        let is_outside = |&cell: &usize| {
            cells
                .binary_search_by_key(&(cell as u32), |pair| pair.0)
                .is_err()
        };
        let near = (0..mesh.cell_count())
            .filter(is_outside)
            .flat_map(|cell| images.iter().map(move |&corner| (cell, corner)));
        let near = near.filter(|&(cell, corner)| distance(mesh.centroid(cell), corner) < reach);
        let wide = near.chain(beside(&mesh, &cells)).filter(|&(cell, corner)| {
            opening(&mesh, cell, corner) > widest && mesh.is_divisible(cell)
        });
        let mut marks: Vec<usize> = wide.map(|pair| pair.0).collect();
        marks.sort_unstable();
        marks.dedup();
        match (!marks.is_empty()).then(|| mesh.bisect(&marks)) {
            Some(Ok(finer)) => mesh = finer,
            _ => return mesh,
        }
    }
}

/// The domain with each patch halved so many times. The cells that this uncovers are as fine, for their
/// distance from the corner, as those beside the patch were. `None` if no patch could shrink.
pub(crate) fn shrunk(domain: &Domain, halvings: &[usize]) -> Option<Domain> {
    let (mut mesh, mut patches) = (domain.mesh.clone(), domain.patches.clone());
    for (patch, &halvings) in patches.iter_mut().zip(halvings).filter(|pair| *pair.1 > 0) {
        let (corner, radius) = (patch.corner(), patch.radius());
        let around = beside(&mesh, &patch.cells(&mesh));
        let widest = around.iter().fold(0.0, |widest: f64, &(cell, corner)| {
            widest.max(opening(&mesh, cell, corner))
        });
        let mut smaller = Patch::around(&mesh, corner);
        while smaller
            .as_ref()
            .is_none_or(|patch| patch.radius() > radius * 0.5_f64.powi(halvings as i32))
        {
            let cells = smaller.as_ref().map_or_else(
                || Patch::cells_at(&mesh, corner),
                |patch| Vec::from_iter(patch.cells(&mesh).iter().map(|pair| pair.0 as usize)),
            );
            // Some digits are kept for the cells along the outline.
            if !cells
                .iter()
                .all(|&cell| mesh.diameter(cell) > 1e-8 * distance(corner, [0.0; 3]) + 1e-40)
            {
                break;
            }
            mesh = mesh.bisect(&cells).ok()?;
            smaller = Patch::around(&mesh, corner);
        }
        if let Some(smaller) = smaller.filter(|patch| patch.radius() < radius) {
            mesh = graded(mesh, &smaller, radius, 1.5 * widest);
            *patch = smaller;
        }
    }
    (patches != domain.patches).then(|| Domain {
        patches,
        ..domain.with_mesh(mesh)
    })
}
