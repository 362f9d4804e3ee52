//! From an outline to triangles.

use std::collections::HashMap;

use spade::Triangulation as _;

use super::coarse::{self, Coarse};
use super::columns::{Columns, Fill};
use super::core::Core;
use super::curve::Curve;
use super::outline::{Outline, Piece};
use super::quality::WellShaped;
use super::refinement::refine;
use super::sampling::{Segment, own_size, sample};
use super::size_field::SizeField;
use super::triangulation::{FRAME, Triangulation};
use super::{LayoutError, lattice, smoothing};
use crate::topology::edge_key;
use crate::vector::scaled;
use crate::{Facet, Mesh, MeshError, Point};

/// A mesh of the plane whose cells are labelled with columns.
pub struct Plane {
    pub mesh: Mesh,
    pub labels: Vec<u32>,
    /// The columns on the two sides of each edge of the outline.
    pub walls: HashMap<[u32; 2], [u32; 2]>,
    /// The cell, if the mesh is periodic.
    pub cell: Option<[Point; 2]>,
}

pub fn mesh(outline: &Outline) -> Result<Plane, LayoutError> {
    // A rehearsal with the outline alone finds the narrow gaps and the short pieces.
    let pieces = 0..outline.pieces.len();
    let segments = pieces
        .clone()
        .flat_map(|piece| sample(outline, piece, |_, local| local))
        .collect();
    let mut rehearsal = Triangulation::new(outline, segments, &[])?;
    refine(&mut rehearsal, &WellShaped(None))?;
    let rehearsed = rehearsal.sorted_segments();
    let mut sources: Vec<_> = rehearsed
        .iter()
        .flat_map(|segment| {
            let local = own_size(&outline.pieces[segment.piece], segment.range[0]);
            // A segment that was halved once, or rounded down, says nothing about its surroundings.
            let length = segment.length(outline);
            segment.ends(outline).map(|end| {
                (
                    end,
                    if length < 0.4 * local {
                        1.2 * length
                    } else {
                        local
                    },
                )
            })
        })
        .collect();
    let sizes = SizeField::new(&mut sources);

    let in_collar = |piece: usize| outline.pieces[piece].collar.is_some();
    let resampled = pieces
        .filter(|&piece| !in_collar(piece))
        .flat_map(|piece| sample(outline, piece, |point, local| sizes.at(point, local)));
    let segments: Vec<Segment> = resampled
        .chain(
            rehearsed
                .into_iter()
                .filter(|segment| in_collar(segment.piece)),
        )
        .collect();
    let mut ends: Vec<Point> = segments
        .iter()
        .flat_map(|segment| segment.ends(outline))
        .collect();
    ends.dedup();
    let sources: Vec<_> = ends
        .into_iter()
        .map(|end| (end, sizes.at(end, f64::INFINITY)))
        .collect();
    let mut core = Core::of(lattice::fill(outline, &segments, &sources));
    let triangulate = |core: &Core| {
        let mut triangulation =
            Triangulation::new(outline, segments.clone(), &core.surroundings())?;
        refine(&mut triangulation, &WellShaped(Some(&sizes)))?;
        Ok::<_, LayoutError>(triangulation)
    };
    let mut triangulation = triangulate(&core)?;
    if !Core::fits(&triangulation.delaunay) {
        core.give_up();
        triangulation = triangulate(&core)?;
    }
    let points = smoothing::smoothed(&triangulation.delaunay);
    Ok(extract(triangulation, points, core)?)
}

/// Its vertices stay where they were put: a cell this large may turn over if they move.
pub fn coarse_mesh(
    outline: &Outline,
    wanted: &dyn Fn(Point) -> f64,
    most_cells: usize,
) -> Result<Plane, LayoutError> {
    let mut triangulation = Triangulation::new(outline, coarse::segments(outline), &[])?;
    refine(&mut triangulation, &Coarse { wanted, most_cells })?;
    let points = (triangulation.delaunay.vertices())
        .map(|vertex| vertex.data().point())
        .collect();
    let is_arc = |piece: &Piece| piece.collar.is_none() && matches!(piece.curve, Curve::Arc(..));
    let arcs: Vec<[u32; 2]> = (triangulation.segments.iter())
        .filter(|(_, segment)| is_arc(&outline.pieces[segment.piece]))
        .map(|(chord, _)| chord.map(|vertex| (vertex.index() - FRAME) as u32))
        .collect();
    let plane = extract(triangulation, points, Core::of(lattice::Lattice::default()))?;
    // Away from a cusp's tip, a straightened edge this long would change the shape.
    match arcs
        .into_iter()
        .filter(|&[a, b]| plane.mesh.edge_midpoint(a, b).is_none())
        .min()
    {
        Some([vertex, _]) => Err(outline.narrow_gap(scaled(
            outline.unit.recip(),
            plane.mesh.vertices()[vertex as usize],
        ))),
        None => Ok(plane),
    }
}

fn extract(
    triangulation: Triangulation,
    mut points: Vec<Point>,
    core: Core,
) -> Result<Plane, MeshError> {
    let outline = triangulation.outline;
    let number = |index: usize| (index - FRAME) as u32;
    let (mut cells, mut labels) = (Vec::new(), Vec::new());
    for face in triangulation.delaunay.inner_faces() {
        if let Some(label) = triangulation.label(face) {
            cells.extend(face.vertices().map(|vertex| number(vertex.index())));
            labels.push(label);
        }
    }
    let mut points = points.split_off(FRAME);
    let first = (triangulation.delaunay.vertices())
        .position(|vertex| vertex.data().role.lattice().is_some());
    core.add_to(
        first.map_or(0, number),
        &mut points,
        &mut cells,
        &mut labels,
    );
    let vertices = points
        .into_iter()
        .map(|point| scaled(outline.unit, point))
        .collect();
    let mut mesh = Mesh::new(2, vertices, cells)?;
    let (mut bends, mut walls) = (Vec::new(), HashMap::new());
    for (chord, segment) in triangulation.segments {
        let ([a, b], piece) = (
            chord.map(|vertex| number(vertex.index())),
            &outline.pieces[segment.piece],
        );
        bends.extend(
            piece
                .curve
                .bend(segment.range, outline.unit)
                .map(|bend| ([a, b], bend)),
        );
        walls.insert(edge_key(a, b), piece.labels);
    }
    if let Some(cell) = outline.cell() {
        mesh.images = mesh.exact_images(cell);
    }
    mesh.set_curves(bends);
    mesh.straighten_inverted();
    let cusps = outline.collars.iter().filter(|collar| collar.is_cusp);
    mesh.cusps = Some(
        cusps
            .map(|collar| scaled(outline.unit, collar.corner))
            .collect(),
    );
    Ok(Plane {
        mesh,
        labels,
        walls,
        cell: outline.cell(),
    })
}

impl Plane {
    /// The two-dimensional mesh, with its regions and the names of its boundary.
    pub fn into_mesh(self, columns: &Columns) -> Result<Mesh, MeshError> {
        let region = |&label: &u32| {
            columns.stacks[label as usize][0]
                .region()
                .map_or(u32::MAX, |region| region as u32)
        };
        let mut mesh = self.mesh.with_regions(
            columns.region_names.clone(),
            self.labels.iter().map(region).collect(),
        )?;
        columns.name_boundary(&mut mesh, |mesh, facet: Facet| {
            let ends: Vec<u32> = mesh.facet_vertices(facet).collect();
            beyond(&self.walls, columns, [ends[0], ends[1]], 0)
        });
        Ok(mesh)
    }
}

/// What is on the empty side of the wall that stands on an edge, in one layer.
pub fn beyond(
    walls: &HashMap<[u32; 2], [u32; 2]>,
    columns: &Columns,
    [a, b]: [u32; 2],
    layer: usize,
) -> Fill {
    let fills = walls
        .get(&edge_key(a, b))
        .into_iter()
        .flatten()
        .map(|&label| columns.stacks[label as usize][layer]);
    fills
        .into_iter()
        .find(|fill| fill.region().is_none())
        .unwrap_or(Fill::Outside)
}
