//! Meshes as files hold them: nodes and labelled elements, valid or not.

use signfem_mesh::{Mesh, Point};

// Gmsh's numbers for the types of element.
pub const LINE: i32 = 1;
pub const TRIANGLE: i32 = 2;
pub const QUADRILATERAL: i32 = 3;
pub const TETRAHEDRON: i32 = 4;
pub const TRIANGLE_6: i32 = 9;
pub const TETRAHEDRON_10: i32 = 11;
pub const POINT: i32 = 15;
pub const QUADRILATERAL_8: i32 = 16;

#[derive(Clone, Debug)]
pub struct Element {
    pub kind: i32,
    pub label: i32,
    /// Indices, counted from 0.
    pub nodes: Vec<usize>,
}

impl Element {
    pub fn dimension(&self) -> usize {
        match self.kind {
            POINT => 0,
            LINE => 1,
            TETRAHEDRON | TETRAHEDRON_10 => 3,
            _ => 2,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Sample {
    pub nodes: Vec<Point>,
    pub elements: Vec<Element>,
}

impl Sample {
    pub fn of(nodes: &[Point]) -> Self {
        Self {
            nodes: nodes.to_vec(),
            elements: Vec::new(),
        }
    }

    pub fn with(mut self, kind: i32, label: i32, nodes: &[usize]) -> Self {
        self.elements.push(Element {
            kind,
            label,
            nodes: nodes.to_vec(),
        });
        self
    }

    /// The unit square or cube, with label 1 left of x = 1/4 and 2 right of it, and 5 on the side x = 0.
    pub fn unit(dimension: usize, divisions: usize) -> Self {
        let mesh = match dimension {
            2 => Mesh::rectangle([0.0; 2], [1.0; 2], [4, divisions]),
            _ => Mesh::cuboid([0.0; 3], [1.0; 3], [4, divisions, 1]),
        };
        let mesh = mesh.unwrap();
        let mut sample = Self::from_mesh(&mesh, |[x, ..]| if x < 0.25 { 1 } else { 2 });
        for facet in mesh.boundary_facets() {
            let nodes: Vec<usize> = mesh
                .facet_vertices(facet)
                .map(|node| node as usize)
                .collect();
            if nodes.iter().all(|&node| sample.nodes[node][0] == 0.0) {
                sample = sample.with([LINE, TRIANGLE][dimension - 2], 5, &nodes);
            }
        }
        sample
    }

    /// A rectangle or a box with one label.
    pub fn block<const D: usize>(
        from: [f64; D],
        to: [f64; D],
        divisions: usize,
        label: i32,
    ) -> Self {
        let mesh = match (&from[..], &to[..]) {
            (&[a, b], &[c, d]) => Mesh::rectangle([a, b], [c, d], [divisions; 2]),
            (from, to) => Mesh::cuboid(
                from.try_into().unwrap(),
                to.try_into().unwrap(),
                [divisions; 3],
            ),
        };
        Self::from_mesh(&mesh.unwrap(), |_| label)
    }

    fn from_mesh(mesh: &Mesh, label: impl Fn(Point) -> i32) -> Self {
        let kind = [TRIANGLE, TETRAHEDRON][mesh.dimension() - 2];
        (0..mesh.cell_count()).fold(Self::of(mesh.vertices()), |sample, cell| {
            let nodes: Vec<usize> = mesh.cell(cell).iter().map(|&node| node as usize).collect();
            sample.with(kind, label(mesh.centroid(cell)), &nodes)
        })
    }

    /// Both in one file, with no node shared.
    pub fn beside(mut self, other: Self) -> Self {
        for mut element in other.elements {
            element
                .nodes
                .iter_mut()
                .for_each(|node| *node += self.nodes.len());
            self.elements.push(element);
        }
        self.nodes.extend(other.nodes);
        self
    }

    pub fn moved(mut self, map: impl Fn(Point) -> Point) -> Self {
        self.nodes.iter_mut().for_each(|node| *node = map(*node));
        self
    }

    pub fn dimension(&self) -> usize {
        self.elements
            .iter()
            .map(Element::dimension)
            .max()
            .unwrap_or(0)
    }
}

/// What a mesh is, whatever its numbering: each cell and grouped facet as its group and its sorted corners.
pub fn essence(mesh: &Mesh) -> Vec<(String, Vec<[u64; 3]>)> {
    let entry = |name: &str, vertices: Vec<u32>| {
        let corner = |vertex: u32| mesh.vertices()[vertex as usize].map(|x| (x + 0.0).to_bits());
        let mut corners: Vec<_> = vertices.into_iter().map(corner).collect();
        corners.sort_unstable();
        (name.to_owned(), corners)
    };
    let mut entries = Vec::new();
    for cell in 0..mesh.cell_count() {
        entries.push(entry(
            &mesh.region_names()[mesh.region(cell)],
            mesh.cell(cell).to_vec(),
        ));
    }
    for group in mesh.facet_groups() {
        for &facet in group.facets() {
            entries.push(entry(group.name(), mesh.facet_vertices(facet).collect()));
        }
    }
    entries.sort_unstable();
    entries
}
