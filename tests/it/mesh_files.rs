//! Mesh files of other programs, wherever the command takes a mesh.

use crate::folder::{Folder, assert_near, number};

/// The unit square as two second-order triangles. The first one's lower side bulges right through it.
const POINTS: &str =
    "0 0 0\n1 0 0\n1 1 0\n0 1 0\n0.5 0.9 0\n1 0.5 0\n0.5 0.5 0\n0.5 1 0\n0 0.5 0\n";

fn files() -> [(&'static str, String); 4] {
    let numbered = POINTS.lines().zip(1..);
    let numbered: String = numbered
        .map(|(point, tag)| format!("{tag},{}\n", point.replace(' ', ",")))
        .collect();
    let vtu = format!(
        r#"<VTKFile type="UnstructuredGrid"><UnstructuredGrid><Piece NumberOfPoints="9" NumberOfCells="2">
        <Points><DataArray type="Float64" NumberOfComponents="3">{POINTS}</DataArray></Points><Cells>
        <DataArray type="Int32" Name="connectivity">0 1 2 4 5 6 0 2 3 6 7 8</DataArray>
        <DataArray type="Int32" Name="offsets">6 12</DataArray>
        <DataArray type="UInt8" Name="types">22 22</DataArray></Cells>
        <CellData><DataArray type="Int32" Name="region">1 2</DataArray></CellData>
        </Piece></UnstructuredGrid></VTKFile>"#
    );
    let vtk = format!(
        "# vtk DataFile Version 4.2\nsquare\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 9 double\n{POINTS}
        CELLS 2 14\n6 0 1 2 4 5 6\n6 0 2 3 6 7 8\nCELL_TYPES 2\n22 22
        CELL_DATA 2\nSCALARS region int\nLOOKUP_TABLE default\n1 2\n"
    );
    let vol = format!(
        "mesh3d\ndimension\n2\nsurfaceelements\n2\n1 1 0 0 6 1 2 3 6 7 5\n1 2 0 0 6 1 3 4 8 9 7
        points\n9\n{POINTS}endmesh\n"
    );
    let inp = format!(
        "*NODE\n{numbered}*ELEMENT, TYPE=CPS6, ELSET=1\n1,1,2,3,5,6,7\n*ELEMENT, TYPE=CPS6, ELSET=2\n2,1,3,4,7,8,9\n"
    );
    [
        ("part.vtu", vtu),
        ("part.vtk", vtk),
        ("part.vol", vol),
        ("part.inp", inp),
    ]
}

#[test]
fn each_format_is_taken_everywhere_and_its_repairs_are_warnings() {
    let regions = [1, 2].map(|name| {
        format!("[[region]]\nname = {name}\nepsilon = 1\nsource = '2*x*(1 - x) + 2*y*(1 - y)'\n")
    });
    let problem = |file: &str| {
        format!(
            "mesh.file = '{file}'\noutput.probes = [[0.5, 0.25]]\n{}",
            regions.concat()
        )
    };
    let folder = Folder::new();
    folder.write("other.toml", problem("absent.msh"));
    for (name, text) in files() {
        folder.write(name, text).write("named.toml", problem(name));
        let reports = [
            format!("mesh {name}"),
            "solve named.toml --order 4".to_owned(),
            format!("solve other.toml --order 4 --mesh {name}"),
        ]
        .map(|arguments| folder.report(&arguments));
        for report in &reports {
            assert!(
                report["warnings"].to_string().contains("straight"),
                "{report}"
            );
        }
        assert_near(number(&reports[0]["regions"]["1"]["measure"]), 0.5, 1e-12);
        for report in &reports[1..] {
            // u = x (1 − x) y (1 − y)
            assert_near(number(&report["probes"][0]["value"]), 3.0 / 64.0, 1e-9);
        }
    }
}
