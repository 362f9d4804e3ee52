//! From triangles to layers of tetrahedra.

use super::columns::{Columns, Fill};
use super::outline::Outline;
use super::plane::{Plane, beyond};
use super::sampling::divide;
use super::size_field::GRADING;
use crate::{Facet, MAX_CELLS, Mesh, MeshError};

/// The sizes that are asked for along z, each over a range.
pub type Sizes = Vec<([f64; 2], f64)>;

pub fn layer_sizes(columns: &Columns, outline: &Outline) -> Sizes {
    let mut sizes = Vec::new();
    for (layer, range) in columns.levels.windows(2).enumerate() {
        let inside = columns
            .stacks
            .iter()
            .map(|stack| columns.size(stack[layer]));
        let walls = outline
            .pieces
            .iter()
            .map(|piece| piece.seam.map_or(piece.labels, |seam| seam.labels))
            .filter_map(|labels| columns.wall(labels).nth(layer));
        let size = inside
            .chain(walls.map(|fills| columns.contact_size(fills)))
            .fold(f64::INFINITY, f64::min);
        // A thin layer makes its neighbours' first cells thin too.
        sizes.push(([range[0], range[1]], size.min(2.0 * (range[1] - range[0]))));
        let floors = (columns.stacks.iter()).map(|stack| columns.floor_size(stack, layer));
        let floor = floors.fold(f64::INFINITY, f64::min);
        sizes.push(([range[0]; 2], floor));
        if layer == 0 {
            sizes.extend(columns.levels.last().map(|&top| ([top; 2], floor)));
        }
    }
    sizes
}

/// About how many cells stand on each triangle.
pub fn cells_per_triangle(columns: &Columns, sizes: &Sizes) -> f64 {
    if columns.is_solid() {
        sizes
            .iter()
            .map(|([from, to], size)| 3.0 * (to - from) / size)
            .sum::<f64>()
            .max(3.0)
    } else {
        1.0
    }
}

/// The heights of the planes of vertices, and the layer of each storey between two of them.
fn storeys(columns: &Columns, sizes: &Sizes) -> (Vec<f64>, Vec<usize>) {
    let size = |z: f64| {
        sizes
            .iter()
            .map(|&([from, to], size)| size + GRADING * (z - z.clamp(from, to)).abs())
            .fold(f64::INFINITY, f64::min)
    };
    let (mut heights, mut layers) = (vec![columns.levels[0]], Vec::new());
    for (layer, range) in columns.levels.windows(2).enumerate() {
        let height = |t: f64| (1.0 - t) * range[0] + t * range[1];
        for t in divide(|t| (size(height(t)) / (range[1] - range[0])).max(1e-9))
            .into_iter()
            .skip(1)
        {
            heights.push(height(t));
            layers.push(layer);
        }
    }
    (heights, layers)
}

pub fn extrude(plane: &Plane, columns: &Columns, sizes: &Sizes) -> Result<Mesh, MeshError> {
    let (heights, layers) = storeys(columns, sizes);
    let base = &plane.mesh;
    let fill = |triangle: usize, storey: usize| {
        layers.get(storey).map_or(Fill::Outside, |&layer| {
            columns.stacks[plane.labels[triangle] as usize][layer]
        })
    };
    let cells = 3 * base.cell_count() * layers.len();
    if cells > MAX_CELLS {
        return Err(MeshError::TooManyCells { cells });
    }
    // An order of the plane's vertices that periodic images of an edge agree on.
    let rank = |vertex: u32| base.images.name(vertex, 0);
    let mut numbers = vec![vec![None; base.vertex_count()]; heights.len()];
    // Where each vertex and each prism comes from, in the plane and along z.
    let (mut origins, mut prisms) = (Vec::new(), Vec::new());
    let (mut cells, mut regions) = (Vec::new(), Vec::new());
    for (storey, triangle) in (0..layers.len())
        .flat_map(|storey| (0..base.cell_count()).map(move |triangle| (storey, triangle)))
    {
        let Some(region) = fill(triangle, storey).region() else {
            continue;
        };
        let mut corners = [0, 1, 2].map(|i| base.cell(triangle)[i]);
        corners.sort_unstable_by_key(|&corner| rank(corner));
        let [[a, b, c], [d, e, f]] = [storey, storey + 1].map(|level| {
            corners.map(|corner| {
                *numbers[level][corner as usize].get_or_insert_with(|| {
                    origins.push((corner, level));
                    origins.len() as u32 - 1
                })
            })
        });
        // Each wall's diagonal rises from its corner of lower rank, so neighbours agree.
        cells.extend([a, b, c, f, a, b, e, f, a, d, e, f]);
        regions.extend([region as u32; 3]);
        prisms.push((triangle, storey));
    }
    let lift = |&(corner, level): &(u32, usize)| {
        let [x, y, _] = base.vertices()[corner as usize];
        [x, y, heights[level]]
    };
    let mut mesh = Mesh::new(3, origins.iter().map(lift).collect(), cells)?
        .with_regions(columns.region_names.clone(), regions)?;

    let mut bends = Vec::new();
    for &([a, b], bend) in &base.curves.edges {
        let ([a, b], bend) = if rank(a) < rank(b) {
            ([a, b], bend)
        } else {
            ([b, a], bend.reversed())
        };
        for (from, to) in (0..heights.len()).flat_map(|level| [(level, level), (level, level + 1)])
        {
            let ends =
                numbers[from][a as usize].zip(numbers.get(to).and_then(|level| level[b as usize]));
            bends.extend(ends.map(|(a, b)| ([a, b], bend)));
        }
    }
    if let Some([mut low, mut high]) = plane.cell {
        (low[2], high[2]) = (heights[0], heights[layers.len()]);
        mesh.images = mesh.exact_images([low, high]);
    }
    mesh.set_curves(bends);
    mesh.straighten_inverted();
    mesh.cusps.clone_from(&base.cusps);

    let sources = |mesh: &Mesh, facet: Facet| {
        mesh.facet_vertices(facet)
            .map(|vertex| origins[vertex as usize])
            .collect::<Vec<_>>()
    };
    columns.name_boundary(&mut mesh, |mesh, facet| {
        let (sources, (triangle, storey)) = (sources(mesh, facet), prisms[facet.cell as usize / 3]);
        match sources.iter().filter(|source| source.1 == storey).count() {
            3 => fill(triangle, storey.wrapping_sub(1)),
            0 => fill(triangle, storey + 1),
            _ => {
                let corners = || sources.iter().map(|source| source.0);
                beyond(
                    &plane.walls,
                    columns,
                    [
                        corners().fold(0, u32::max),
                        corners().fold(u32::MAX, u32::min),
                    ],
                    layers[storey],
                )
            }
        }
    });
    let [low, high] = mesh.bounding_box();
    for (name, z) in [("bottom", low[2]), ("top", high[2])] {
        let mut facets = mesh.boundary_facets();
        facets.retain(|&facet| {
            mesh.facet_vertices(facet)
                .all(|vertex| mesh.vertices()[vertex as usize][2] == z)
        });
        mesh.extend_group(name.to_owned(), facets);
    }
    Ok(mesh)
}
