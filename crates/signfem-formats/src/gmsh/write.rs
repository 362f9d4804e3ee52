//! Writing MSH 4.1 in ASCII.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::io::{self, BufWriter, Write};

use rayon::prelude::*;
use signfem_mesh::vector::{bounding_box, midpoint};
use signfem_mesh::{Facet, Mesh, Point};

use super::element_types::simplex;
use super::names;
use crate::Group;

/// Writes a mesh as MSH 4.1 in ASCII, with its regions and facet groups as physical groups.
///
/// A mesh with curved cells is written with second-order elements. Coordinates read back exactly.
/// Regions are numbered from 1 in their order, except that a name such as `7` gives its own number.
pub fn write_msh(mesh: &Mesh, mut writer: impl Write) -> io::Result<()> {
    let groups = |names: Vec<&str>| {
        Group::list(names.into_iter().map(|name| match name.parse::<i64>() {
            Ok(number) if number.to_string() == name => (number, None),
            _ => (0, Some(name.to_owned())),
        }))
    };
    let facet_groups = groups(
        mesh.facet_groups()
            .iter()
            .map(|group| group.name())
            .collect(),
    );
    let cell_groups = groups(mesh.region_names().iter().map(String::as_str).collect());
    let region_groups: Vec<_> = (0..cell_groups.len()).map(|region| vec![region]).collect();
    write_groups(
        mesh,
        [&facet_groups, &cell_groups],
        &region_groups,
        &mut writer,
    )
}

/// `groups` are those of the facets, in the mesh's order, and those of the cells.
pub(crate) fn write_groups(
    mesh: &Mesh,
    groups: [&[Group]; 2],
    region_groups: &[Vec<usize>],
    writer: &mut dyn Write,
) -> io::Result<()> {
    let out = &mut BufWriter::new(writer);
    let mut entities = [facet_entities(mesh), cell_entities(mesh, region_groups)];
    let mut points = mesh.vertices().to_vec();
    let curved = (0..mesh.cell_count()).any(|cell| mesh.is_curved(cell));
    if curved {
        add_edge_nodes(mesh, &mut entities, &mut points);
    }
    writeln!(out, "$MeshFormat\n4.1 0 8\n$EndMeshFormat")?;
    write_entities(mesh, groups, &entities, out)?;

    let count = points.len();
    writeln!(
        out,
        "$Nodes\n1 {count} 1 {count}\n{} 1 0 {count}",
        mesh.dimension()
    )?;
    write_rows(out, count, |row, node| writeln!(row, "{}", node + 1))?;
    write_rows(out, count, |row, node| {
        let [x, y, z] = points[node];
        writeln!(row, "{x:?} {y:?} {z:?}")
    })?;
    writeln!(out, "$EndNodes")?;

    let width = |entity: &Entity| simplex(entity.dimension, curved).1.nodes;
    let all = || entities.iter().flatten();
    let total: usize = all().map(|entity| entity.nodes.len() / width(entity)).sum();
    writeln!(out, "$Elements\n{} {total} 1 {total}", all().count())?;
    let mut written = 0;
    for (entity, tag) in entities
        .iter()
        .flat_map(|entities| entities.iter().zip(1..))
    {
        let (number, kind) = simplex(entity.dimension, curved);
        let count = entity.nodes.len() / kind.nodes;
        writeln!(out, "{} {tag} {number} {count}", entity.dimension)?;
        write_rows(out, count, |row, element| {
            write!(row, "{}", written + element + 1)?;
            let mut nodes = entity.nodes[element * kind.nodes..][..kind.nodes].iter();
            nodes.try_for_each(|node| write!(row, " {}", node + 1))?;
            writeln!(row)
        })?;
        written += count;
    }
    writeln!(out, "$EndElements")?;
    out.flush()
}

/// The cells or facets that are in the same groups.
struct Entity {
    dimension: usize,
    groups: Vec<usize>,
    nodes: Vec<u32>,
}

fn cell_entities(mesh: &Mesh, region_groups: &[Vec<usize>]) -> Vec<Entity> {
    let mut nodes = vec![Vec::new(); region_groups.len()];
    (0..mesh.cell_count()).for_each(|cell| nodes[mesh.region(cell)].extend(mesh.cell(cell)));
    entities(mesh.dimension(), region_groups.iter().cloned().zip(nodes))
}

fn facet_entities(mesh: &Mesh) -> Vec<Entity> {
    let mut groups_of: BTreeMap<Facet, Vec<usize>> = BTreeMap::new();
    for (index, group) in mesh.facet_groups().iter().enumerate() {
        for &facet in group.facets() {
            groups_of.entry(facet).or_default().push(index);
        }
    }
    let mut nodes: BTreeMap<Vec<usize>, Vec<u32>> = BTreeMap::new();
    for (facet, groups) in groups_of {
        let list = nodes.entry(groups).or_default();
        list.extend(mesh.facet_vertices(facet));
        // The facets opposite the odd vertices of a cell face inwards.
        if facet.local % 2 == 1 {
            let last = list.len() - 1;
            list.swap(last - 1, last);
        }
    }
    entities(mesh.dimension() - 1, nodes)
}

fn entities(
    dimension: usize,
    parts: impl IntoIterator<Item = (Vec<usize>, Vec<u32>)>,
) -> Vec<Entity> {
    let parts = parts.into_iter().filter(|(_, nodes)| !nodes.is_empty());
    parts
        .map(|(groups, nodes)| Entity {
            dimension,
            groups,
            nodes,
        })
        .collect()
}

/// Makes the elements second-order, with one new point for each edge.
fn add_edge_nodes(mesh: &Mesh, entities: &mut [Vec<Entity>], points: &mut Vec<Point>) {
    let mut known = HashMap::new();
    for entity in entities.iter_mut().flatten() {
        let edges = simplex(entity.dimension, true).1.edges;
        for corners in std::mem::take(&mut entity.nodes).chunks_exact(entity.dimension + 1) {
            entity.nodes.extend(corners);
            for [a, b] in edges.iter().map(|edge| edge.map(|local| corners[local])) {
                entity
                    .nodes
                    .push(*known.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                        let straight = midpoint(points[a as usize], points[b as usize]);
                        points.push(mesh.edge_midpoint(a, b).unwrap_or(straight));
                        points.len() as u32 - 1
                    }));
            }
        }
    }
}

/// Gmsh needs distinct positive numbers: a group that has none gets the smallest that is free.
fn physical_tags(groups: &[Group]) -> Vec<i32> {
    let mut taken = HashSet::new();
    let kept = |group: &Group| {
        i32::try_from(group.number())
            .ok()
            .filter(|&tag| tag > 0 && taken.insert(tag))
    };
    let tags: Vec<Option<i32>> = groups.iter().map(kept).collect();
    let mut free = (1..).filter(|tag| !taken.contains(tag));
    tags.into_iter()
        .filter_map(|tag| tag.or_else(|| free.next()))
        .collect()
}

fn write_entities(
    mesh: &Mesh,
    groups: [&[Group]; 2],
    entities: &[Vec<Entity>; 2],
    out: &mut impl Write,
) -> io::Result<()> {
    let tags = groups.map(physical_tags);
    let lowest = mesh.dimension() - 1;
    let mut named = Vec::new();
    for (level, groups) in groups.iter().enumerate() {
        for (group, &tag) in groups.iter().zip(&tags[level]) {
            named.push((lowest + level, tag, group.name().unwrap_or(group.label())));
        }
    }
    names::write(&named, out)?;
    let mut counts = [0; 4];
    counts[lowest..][..2].copy_from_slice(&[entities[0].len(), entities[1].len()]);
    writeln!(
        out,
        "$Entities\n0 {} {} {}",
        counts[1], counts[2], counts[3]
    )?;
    for (entities, tags) in entities.iter().zip(&tags) {
        for (entity, tag) in entities.iter().zip(1..) {
            write!(out, "{tag}")?;
            let vertices = entity
                .nodes
                .iter()
                .filter_map(|&node| mesh.vertices().get(node as usize));
            for bound in bounding_box(vertices.copied()).as_flattened() {
                write!(out, " {bound:?}")?;
            }
            write!(out, " {}", entity.groups.len())?;
            entity
                .groups
                .iter()
                .try_for_each(|&group| write!(out, " {}", tags[group]))?;
            writeln!(out, " 0")?;
        }
    }
    writeln!(out, "$EndEntities")
}

/// Formats rows in parallel, a batch at a time, and writes them in order.
fn write_rows(
    out: &mut impl Write,
    count: usize,
    row: impl Fn(&mut Vec<u8>, usize) -> io::Result<()> + Sync,
) -> io::Result<()> {
    const PIECE: usize = 4096;
    let starts: Vec<usize> = (0..count).step_by(PIECE).collect();
    for batch in starts.chunks(32) {
        let piece = |&start: &usize| {
            let mut text = Vec::new();
            (start..count.min(start + PIECE)).try_for_each(|index| row(&mut text, index))?;
            Ok(text)
        };
        let pieces: io::Result<Vec<Vec<u8>>> = batch.par_iter().map(piece).collect();
        pieces?.iter().try_for_each(|text| out.write_all(text))?;
    }
    Ok(())
}
