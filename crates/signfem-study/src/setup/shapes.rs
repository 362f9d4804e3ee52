//! The mesh of a problem's shapes; of solids of revolution, that of their meridian.

use signfem_mesh::{Circle, Ellipse, Layout, Mesh, Part, Point, Polygon, Rectangle, Sector};
use signfem_problem::{Origin, Problem, ProblemError, Shape, Sizes};

pub(super) fn mesh(problem: &Problem, sizes: &Sizes) -> Result<Mesh, ProblemError> {
    let names: Vec<_> = problem
        .regions
        .iter()
        .map(|region| region.name.to_string())
        .collect();
    let mut parts = Vec::new();
    for (region, name) in problem.regions.iter().zip(&names) {
        for shape in &region.shapes {
            let part = Part::region(name, outline(shape, &shape.origin)?);
            parts.push((
                region.size.into_iter().fold(part, Part::size),
                region.z,
                &shape.origin,
            ));
        }
    }
    for hole in &problem.geometry.holes {
        for shape in &hole.shapes {
            parts.push((
                Part::hole(&hole.name, outline(shape, &shape.origin)?),
                hole.z,
                &shape.origin,
            ));
        }
    }
    if problem.is_revolved() {
        let shapes = problem.regions.iter().flat_map(|region| &region.shapes);
        let far = 2.0 * shapes.map(|shape| reach(shape)).fold(0.0, f64::max);
        let beyond = Part::hole("axis", Rectangle::new([-far, -far], [0.0, far]));
        parts.push((beyond, None, &problem.geometry.source.origin));
    }
    if let Some(periodic) = &problem.periodic {
        let regions = parts.len()
            - problem
                .geometry
                .holes
                .iter()
                .map(|hole| hole.shapes.len())
                .sum::<usize>();
        if let Some([low, high]) = filled_box(&parts[..regions], sizes.size) {
            let cell = Part::region(
                &names[0],
                Rectangle::new([low[0], low[1]], [high[0], high[1]]),
            );
            parts.insert(
                0,
                (
                    cell,
                    (low[2] < high[2]).then_some([low[2], high[2]]),
                    periodic,
                ),
            );
        }
    }
    let origins: Vec<_> = parts.iter().map(|&(_, _, origin)| origin).collect();
    let mut layout = layout(&parts);
    if problem.periodic.is_some() {
        layout = layout.periodic();
    }
    // Signs play no part, so that the mesh stays the same while a sweep changes them.
    if let Some(size) = sizes.interface_size {
        layout = layout.interface_size(&names, &names, size);
    }
    let mesh = layout.mesh(sizes.size).map_err(|error| {
        let origin = error
            .part()
            .map_or(&problem.geometry.source.origin, |part| origins[part]);
        origin.error(error.to_string())
    })?;

    if problem.is_revolved() {
        mesh.revolved()
            .map_err(|error| problem.origin.error(error.to_string()))
    } else {
        Ok(mesh)
    }
}

/// A shape with its range of z, and its place in the file.
type Placed<'a> = (Part, Option<[f64; 2]>, &'a Origin);

fn layout(parts: &[Placed<'_>]) -> Layout {
    parts.iter().fold(Layout::new(), |layout, (part, z, _)| {
        layout.part(
            z.iter()
                .fold(part.clone(), |part, &[from, to]| part.z(from, to)),
        )
    })
}

/// The box that these shapes fill together, if it is larger than the first one's. Otherwise that is a
/// lattice's cell, and the others wrap around it.
fn filled_box(parts: &[Placed<'_>], size: f64) -> Option<[Point; 2]> {
    let coarse = |parts| layout(parts).mesh(8.0 * size).ok();
    let (first, all) = (coarse(&parts[..1])?, coarse(parts)?);
    let volume = |mesh: &Mesh| {
        let [low, high] = mesh.bounding_box();
        (0..mesh.dimension())
            .map(|axis| high[axis] - low[axis])
            .product::<f64>()
    };
    let bar = (1.0 - 1e-9) * volume(&all);
    let is_larger = first.dimension() < all.dimension() || volume(&first) < bar;
    (is_larger && all.region_measures().iter().sum::<f64>() > bar).then(|| all.bounding_box())
}

/// A bound on the size of its coordinates.
fn reach(shape: &Shape) -> f64 {
    let largest = |numbers: &[f64]| {
        numbers
            .iter()
            .fold(0.0, |largest: f64, x| largest.max(x.abs()))
    };
    match shape {
        Shape::Rectangle { from, to } => largest(from).max(largest(to)),
        Shape::Circle { center, radius } | Shape::Sector { center, radius, .. } => {
            largest(center) + radius
        }
        Shape::Ellipse { center, radii } => largest(center) + largest(radii),
        Shape::Polygon(corners) | Shape::Rounded { corners, .. } => largest(corners.as_flattened()),
        Shape::Revolved(outline) => reach(outline),
        _ => 0.0,
    }
}

pub(crate) fn outline(shape: &Shape, origin: &Origin) -> Result<signfem_mesh::Shape, ProblemError> {
    Ok(match *shape {
        Shape::Rectangle { from, to } => Rectangle::new(from, to).into(),
        Shape::Circle { center, radius } => Circle::new(center, radius).into(),
        Shape::Ellipse { center, radii } => Ellipse::new(center, radii).into(),
        Shape::Sector {
            center,
            radius,
            degrees,
        } => Sector::new(center, radius, degrees).into(),
        Shape::Polygon(ref corners) => Polygon::new(corners.clone()).into(),
        Shape::Rounded {
            ref corners,
            radius,
        } => Polygon::new(corners.clone()).rounded(radius).into(),
        Shape::Revolved(ref meridian) => outline(meridian, origin)?,
        _ => return Err(origin.error("this shape cannot be meshed")),
    })
}
