//! Naming the formats that are not read, with a way out of each.

use crate::error::Cause;
use crate::scan::{Cursor, quoted};

pub(crate) const BY_GMSH: &str = "Convert it with: gmsh FILE -save -format msh41 -o mesh.msh";
const BY_MESHIO: &str = "Convert it with: meshio convert FILE mesh.vtu";
/// `meshio convert` alone would lose the blocks, which are the regions.
const BY_BLOCKS: &str = "Convert it, with a region for each block, by: python -c \"import meshio; m = meshio.read('FILE'); meshio.Mesh(m.points, m.cells, cell_data={'region': [[n] * len(block) for n, block in enumerate(m.cells, 1)]}).write('mesh.vtu')\"";
/// meshio reads one grid only, and FEniCS writes one for the mesh and one for each set of tags.
const BY_GRIDS: &str = "In its folder, convert it with its tags by: python -c \"import h5py, meshio, xml.etree.ElementTree as E; root = E.parse('FILE'); read = lambda e: h5py.File((at := e.findtext('DataItem').strip().split(':'))[0])[at[1]][:]; [points] = root.findall('.//Geometry[DataItem]'); grids = root.findall('Domain/Grid[Topology]'); kinds = dict(polyline='line', edge_3='line3', triangle='triangle', triangle_6='triangle6', quadrilateral='quad', tetrahedron='tetra', tetrahedron_10='tetra10'); cells = [(kinds[t.get('TopologyType').lower()], read(t)) for g in grids for t in g.findall('Topology')]; tags = [[-1] * len(c[1]) if (a := g.find('Attribute')) is None else read(a).ravel() for g, c in zip(grids, cells)]; meshio.Mesh(read(points), cells, cell_data={'region': tags}).write('mesh.vtu')\"";
const BY_MESHING: &str = "Mesh it with: gmsh FILE -2 -o mesh.msh (-3 for a solid)";
const BY_UNPACKING: &str = "Unpack it first.";
const BY_EXPORT: &str = "Export it in one of those formats.";

/// How other formats begin, their names, and what to do about them.
const OTHERS: &[(&[u8], &str, &str)] = &[
    (b"$NOD", "Gmsh MSH 1", BY_GMSH),
    (b"<?xml", "an XML file (XDMF or DOLFIN)", BY_MESHIO),
    (b"<dolfin", "a DOLFIN XML file", BY_MESHIO),
    (b"<Xdmf", "an XDMF file", BY_MESHIO),
    (
        b"\x89HDF",
        "an HDF5 file (MED, CGNS, or the data of an XDMF file)",
        "Convert MED or CGNS with: gmsh FILE -save -format msh41 -o mesh.msh, and XDMF with: meshio convert NAME.xdmf mesh.vtu",
    ),
    (b"CDF\x01", "an Exodus file", BY_BLOCKS),
    (b"CDF\x02", "an Exodus file", BY_BLOCKS),
    (b"\x01\0\0\0", "a binary Medit file (.meshb)", BY_MESHIO),
    (b"\0\0\0\x01", "a binary Medit file (.meshb)", BY_MESHIO),
    (b"-1", "an I-DEAS universal file (.unv)", BY_GMSH),
    (
        b"(",
        "an ANSYS Fluent mesh",
        "Export it in one of those formats; meshio would lose its zones.",
    ),
    (b"NDIME", "an SU2 mesh", BY_MESHIO),
    (b"MFEM", "an MFEM mesh", BY_EXPORT),
    (
        b"# Created by COMSOL",
        "a COMSOL mesh",
        "Export it as Nastran, then: gmsh FILE -save -o mesh.msh",
    ),
    (
        b"solid",
        "an STL surface",
        "Mesh the volume that it bounds, for instance in Gmsh.",
    ),
    (b"ply", "a PLY surface", BY_MESHIO),
    (b"OFF", "an OFF surface", BY_MESHIO),
    (b"ISO-10303", "a STEP geometry", BY_MESHING),
    (b"DBRep_", "a BREP geometry", BY_MESHING),
    (
        b"//",
        "a script, perhaps a Gmsh geometry (.geo)",
        BY_MESHING,
    ),
    (b"SetFactory", "a Gmsh geometry (.geo)", BY_MESHING),
    (b"Point", "a Gmsh geometry (.geo)", BY_MESHING),
    (b"\x1F\x8B", "a gzip archive", BY_UNPACKING),
    (b"PK\x03\x04", "a zip archive", BY_UNPACKING),
    (b"\xFD7zXZ", "an xz archive", BY_UNPACKING),
    (b"BZh", "a bzip2 archive", BY_UNPACKING),
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        "Fetch the mesh with: git lfs pull",
    ),
];

pub(crate) fn begins(text: &[u8], start: &[u8]) -> bool {
    let head = text.get(..start.len());
    head.is_some_and(|head| head.eq_ignore_ascii_case(start))
}

/// As much of a file as is searched for the marks of a format.
pub(crate) fn head(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.len().min(1 << 16)]
}

fn other(format: &str, remedy: &'static str) -> Cause {
    let format = format.to_owned();
    Cause::OtherFormat { format, remedy }
}

/// Why a file that no parser takes is refused.
pub(crate) fn identify(bytes: &[u8]) -> Cause {
    let start = bytes.trim_ascii_start();
    if begins(start, b"\x89HDF") && memchr::memmem::find(bytes, b"num_el_blk").is_some() {
        return other("an Exodus file", BY_BLOCKS);
    }
    let count = |tag: &str| memchr::memmem::find_iter(head(start), tag).count();
    if begins(start, b"<") && count("<Xdmf") > 0 && count("<Grid") > 1 {
        return other("an XDMF file with several grids", BY_GRIDS);
    }
    let known = OTHERS.iter().find(|other| begins(start, other.0));
    let known = known.map(|&(_, format, remedy)| other(format, remedy));
    let known = known.or_else(|| nastran(bytes)).or_else(|| table(bytes));
    known.unwrap_or_else(|| match Cursor::new(bytes).peek() {
        [] => Cause::Empty,
        first => other(
            &format!("an unknown format that begins with {}", quoted(first)),
            "meshio converts many others: meshio convert FILE mesh.vtu",
        ),
    })
}

/// Nastran files have no fixed beginning, and their comments start with `$` as Gmsh's sections do.
pub(crate) fn nastran(bytes: &[u8]) -> Option<Cause> {
    const CARDS: [&[u8]; 5] = [b"BEGIN BULK", b"CEND", b"GRID ", b"GRID*", b"GRID,"];
    let is_card = |line: &[u8]| CARDS.iter().any(|card| begins(line, card));
    let first = Cursor::new(bytes).peek();
    let is_gmsh = begins(first, b"$MeshFormat")
        || first.starts_with(b"$Comment") && memchr::memmem::find(bytes, b"$MeshFormat").is_some();
    let mut lines = head(bytes).split(|&byte| byte == b'\n');
    (!is_gmsh && lines.any(is_card)).then(|| other("a Nastran file", BY_GMSH))
}

/// The formats that are a bare table of numbers.
pub(crate) fn table(bytes: &[u8]) -> Option<Cause> {
    tetgen(bytes).or_else(|| face_list(bytes))
}

/// The triangles of a surface, as boundary-element programs keep them. MSMS adds a header and two columns.
fn face_list(bytes: &[u8]) -> Option<Cause> {
    const ROWS: usize = 20;
    let mut cursor = Cursor::new(head(bytes));
    cursor.row();
    let width = cursor.words_in_line();
    let is_triangle = |mut row: Cursor| {
        let has_width = row.words_in_line() == width;
        let corners = [(); 3].map(|()| row.unsigned("a node's number").ok());
        has_width && matches!(corners, [Some(a), Some(b), Some(c)] if a != b && b != c && c != a)
    };
    let rows = std::iter::from_fn(|| (!cursor.at_end()).then(|| cursor.row()));
    (matches!(width, 3 | 5) && rows.take(ROWS).all(is_triangle)).then(|| {
        other(
            "a list of a surface's triangles without their nodes, like the .face format of MSMS",
            "Mesh the volume that the surface bounds, for instance in Gmsh.",
        )
    })
}

/// The tables of TetGen and Triangle: a line of counts, which give the length of the numbered rows.
fn tetgen(bytes: &[u8]) -> Option<Cause> {
    let mut cursor = Cursor::new(head(bytes));
    let counts = (0..cursor.words_in_line()).map(|_| cursor.unsigned("a count").ok());
    let counts: Vec<u64> = counts.collect::<Option<_>>()?;
    let width = cursor.words_in_line() as u64;
    let is_numbered = matches!(cursor.peek(), b"0" | b"1");
    let table = match counts[..] {
        // A `.poly` file may leave its nodes to the `.node` file.
        [0, 2 | 3, _, 0 | 1] => ".poly",
        [_, axes @ (2 | 3), more, marks @ (0 | 1)]
            if is_numbered && width.checked_sub(1 + axes + marks) == Some(more) =>
        {
            ".node"
        }
        [_, nodes @ (3 | 4 | 6 | 10), more]
            if is_numbered && width.checked_sub(1 + nodes) == Some(more) =>
        {
            ".ele"
        }
        [_, marks @ (0 | 1)] if is_numbered && width >= 3 + marks => ".face or .edge",
        _ => return None,
    };
    let format = format!("a TetGen or Triangle file ({table})");
    Some(other(
        &format,
        "Have TetGen write VTK (tetgen -k), or convert its .node and .ele files with: meshio convert NAME.ele mesh.vtu",
    ))
}
