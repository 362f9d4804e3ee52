//! The plane that a picture shows: the mesh itself in 2D, and a cut through the particle in 3D.

use crate::models::scalar::harmonic::Harmonic;
use crate::setup::open_domain::OpenDomain;
use signfem_mesh::vector::{add_scaled, difference, distance, midpoint};
use signfem_mesh::{Barycentric, Mesh, MeshError, Point};
use signfem_plot::FieldPicture;
use signfem_problem::Problem;
use std::borrow::Cow;
use std::collections::HashMap;

/// A triangle of the plane, in a cell of the mesh.
struct Piece {
    cell: usize,
    corners: [Barycentric; 3],
    /// −1 on the far side of a solid's axis.
    side: f64,
}

pub(crate) struct Section<'a> {
    plane: Cow<'a, Mesh>,
    /// Empty in 2D.
    pieces: Vec<Piece>,
    axes: [String; 2],
    /// Of an open domain, only the particle's surroundings are shown: their centre and half-width.
    window: Option<([f64; 2], f64)>,
}

impl<'a> Section<'a> {
    /// In 3D, the plane holds as much of the field's direction as a plane of coordinates can. If it
    /// `is_close`, it shows only the particle's surroundings.
    pub(crate) fn new(
        problem: &Problem,
        mesh: &'a Mesh,
        harmonic: &Harmonic,
        is_close: bool,
    ) -> Result<Self, MeshError> {
        let open = (is_close && problem.is_open())
            .then(|| OpenDomain::of(problem, mesh))
            .filter(|open| open.reach > 0.0);
        let (mut kept, mut names) = ([0, 1], ["x", "y"]);
        let (plane, pieces) = if let Some(azimuth) = harmonic.azimuth {
            names = [
                match azimuth {
                    [_, 0.0] => "x",
                    [0.0, _] => "y",
                    _ => "r, along the field",
                },
                "z",
            ];
            mirrored(mesh).map(|(plane, pieces)| (Cow::Owned(plane), pieces))?
        } else if mesh.dimension() == 3 {
            let [low, high] = open
                .as_ref()
                .map_or(mesh.bounding_box(), |open| open.particle);
            let (center, extent) = (
                problem
                    .emitter
                    .as_ref()
                    .map_or(midpoint(low, high), |emitter| emitter.position),
                difference(high, low),
            );
            let away = difference(center, midpoint(low, high));
            let key = |axis: usize| {
                [
                    (away[axis].abs() / distance(low, high) * 10.0).floor(),
                    harmonic.drive[axis].abs(),
                    extent[axis],
                ]
            };
            let normal = (1..3 - usize::from(problem.substrate.is_some())).fold(0, |best, axis| {
                if key(axis) <= key(best) { axis } else { best }
            });
            kept = [[1, 2], [0, 2], [0, 1]][normal];
            names = kept.map(|axis| ["x", "y", "z"][axis]);
            // Within the particle, and beside its middle, where a symmetric mesh has vertices.
            let level = center[normal]
                .min(high[normal] - 0.05 * extent[normal])
                .max(low[normal] + 0.05 * extent[normal]);
            let cut = |shift: f64| cut(mesh, kept, normal, level + shift * extent[normal]);
            cut(1.234e-4)
                .or_else(|_| cut(-3.456e-3))
                .map(|(plane, pieces)| (Cow::Owned(plane), pieces))?
        } else {
            (Cow::Borrowed(mesh), Vec::new())
        };
        Ok(Self {
            plane,
            pieces,
            axes: labels(problem, names),
            window: open.map(
                |OpenDomain {
                     center,
                     reach,
                     particle: [low, high],
                     ..
                 }| match problem.substrate {
                    None => (kept.map(|axis| center[axis]), 1.4 * reach),
                    Some(_) => (
                        kept.map(|axis| midpoint(low, high)[axis]),
                        0.5 * distance(low, high),
                    ),
                },
            ),
        })
    }

    /// A meridian with its mirror image, whose coordinates have these `names`.
    pub(crate) fn of_meridian(
        problem: &Problem,
        mesh: &Mesh,
        names: [&str; 2],
        window: Option<([f64; 2], f64)>,
    ) -> Result<Self, MeshError> {
        let (plane, pieces) = mirrored(mesh)?;
        Ok(Self {
            plane: Cow::Owned(plane),
            pieces,
            axes: labels(problem, names),
            window,
        })
    }

    /// The picture of `value(cell, place, side)`, in the cells of the mesh that was cut.
    pub(crate) fn picture(
        &'a self,
        value: impl Fn(usize, Barycentric, f64) -> f64 + Sync + 'a,
    ) -> FieldPicture<'a> {
        let picture = FieldPicture::new(&self.plane, move |cell, place| {
            match self.pieces.get(cell) {
                Some(piece) => value(
                    piece.cell,
                    [0, 1, 2, 3].map(|i| (0..3).map(|j| place[j] * piece.corners[j][i]).sum()),
                    piece.side,
                ),
                None => value(cell, place, 1.0),
            }
        });
        let picture = picture.axes(&self.axes[0], &self.axes[1]);
        match self.window {
            Some(([x, y], half)) => picture.window([x - half, y - half], [x + half, y + half]),
            None => picture,
        }
    }
}

fn labels(problem: &Problem, names: [&str; 2]) -> [String; 2] {
    names.map(|name| (problem.unit).map_or(name.to_owned(), |unit| format!("{name} ({unit})")))
}

fn unit(corner: usize) -> Barycentric {
    [0, 1, 2, 3].map(|other| f64::from(other == corner))
}

fn plane(
    mesh: &Mesh,
    vertices: Vec<Point>,
    cells: &[u32],
    mut pieces: Vec<Piece>,
) -> Result<(Mesh, Vec<Piece>), MeshError> {
    let regions = pieces
        .iter()
        .map(|piece| mesh.region(piece.cell) as u32)
        .collect();
    let plane = Mesh::new(2, vertices, cells.to_vec())?
        .with_regions(mesh.region_names().to_vec(), regions)?;
    for (cell, piece) in pieces.iter_mut().enumerate() {
        if plane.cell(cell)[1] != cells[3 * cell + 1] {
            piece.corners.swap(1, 2);
        }
    }
    Ok((plane, pieces))
}

/// A meridian with its mirror image.
fn mirrored(mesh: &Mesh) -> Result<(Mesh, Vec<Piece>), MeshError> {
    let (mut vertices, mut images) = (mesh.vertices().to_vec(), Vec::new());
    for (vertex, &[x, y, z]) in mesh.vertices().iter().enumerate() {
        images.push(if x == 0.0 { vertex } else { vertices.len() } as u32);
        vertices.extend((x != 0.0).then_some([-x, y, z]));
    }
    let (mut cells, mut pieces, mut bends) = (Vec::new(), Vec::new(), Vec::new());
    for (cell, side) in (0..mesh.cell_count()).flat_map(|cell| [(cell, 1.0), (cell, -1.0)]) {
        let (corners, image) = (mesh.cell(cell), |vertex: u32| {
            if side < 0.0 {
                images[vertex as usize]
            } else {
                vertex
            }
        });
        for (a, b) in (0..3).map(|corner| (corners[corner], corners[(corner + 1) % 3])) {
            cells.push(image(a));
            bends.extend(
                mesh.edge_midpoint(a, b)
                    .map(|[x, y, z]| ([a, b].map(image), [side * x, y, z])),
            );
        }
        pieces.push(Piece {
            cell,
            corners: [0, 1, 2].map(unit),
            side,
        });
    }
    let (straight, pieces) = plane(mesh, vertices, &cells, pieces)?;
    Ok((
        straight
            .clone()
            .with_edge_midpoints(bends)
            .unwrap_or(straight),
        pieces,
    ))
}

/// Where the tetrahedra, taken as straight, meet the plane of the two `kept` coordinates at this `level` of the third.
fn cut(
    mesh: &Mesh,
    kept: [usize; 2],
    normal: usize,
    level: f64,
) -> Result<(Mesh, Vec<Piece>), MeshError> {
    let (mut vertices, mut numbers, mut cells, mut pieces) =
        (Vec::new(), HashMap::new(), Vec::new(), Vec::new());
    for cell in 0..mesh.cell_count() {
        let point = |corner: usize| mesh.vertices()[mesh.cell(cell)[corner] as usize];
        let (below, above): (Vec<usize>, Vec<usize>) =
            (0..4).partition(|&corner| point(corner)[normal] < level);
        let mut crossings = Vec::new();
        for (a, b) in below
            .iter()
            .flat_map(|&a| above.iter().map(move |&b| (a, b)))
        {
            let share = (level - point(a)[normal]) / (point(b)[normal] - point(a)[normal]);
            let number = *numbers
                .entry([a, b].map(|corner| mesh.cell(cell)[corner]))
                .or_insert_with(|| {
                    let crossing = add_scaled(point(a), share, difference(point(b), point(a)));
                    vertices.push([crossing[kept[0]], crossing[kept[1]], 0.0]);
                    vertices.len() as u32 - 1
                });
            crossings.push((
                number,
                [0, 1, 2, 3].map(|i| (1.0 - share) * unit(a)[i] + share * unit(b)[i]),
            ));
        }
        // Of four, the second and the third are opposite.
        for triangle in crossings.windows(3) {
            cells.extend(triangle.iter().map(|crossing| crossing.0));
            pieces.push(Piece {
                cell,
                corners: [0, 1, 2].map(|corner| triangle[corner].1),
                side: 1.0,
            });
        }
    }
    plane(mesh, vertices, &cells, pieces)
}
