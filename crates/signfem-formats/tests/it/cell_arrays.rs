//! Regions in a cell array of VTK, in `$ElementData`, or in the group 0.

use signfem_formats::{MeshFile, Repair};

use crate::sample::Sample;
use crate::vtk_writers::Grid;
use crate::writers::{ALL, GMSH_2, Numbers, Style};
use crate::{assert_measures, assert_refused, edited, read};

/// The square's eight cells and one edge, with arrays that give the regions 1 and 2 these values.
fn with_arrays(arrays: &[(&'static str, [f64; 2])]) -> String {
    let mut grid = Grid::of(&Sample::unit(2, 1));
    let (_, labels) = grid.arrays.remove(0);
    for &(name, values) in arrays {
        let value = |&label: &f64| values.get(label as usize - 1).copied().unwrap_or(label);
        grid.arrays.push((name, labels.iter().map(value).collect()));
    }
    grid.legacy_text()
}

#[track_caller]
fn assert_regions(file: &MeshFile, names: [&str; 2]) {
    assert_eq!(file.mesh().region_names(), names);
    assert_measures(file, &[0.25, 0.75]);
}

#[test]
fn the_only_array_of_whole_numbers_gives_the_regions() {
    let file = read(with_arrays(&[
        ("quality", [0.5, 1.0]),
        ("gmsh:physical", [0.0, 0.0]),
        ("vtkOriginalCellIds", [3.0, 4.0]),
        ("phase", [-1.0, 1.0]),
        ("copy", [-1.0, 1.0]),
    ]));
    assert_regions(&file, ["-1", "1"]);
    assert_eq!(file.repairs(), []);
}

#[test]
fn a_name_decides_between_arrays_and_the_choice_is_told() {
    let arrays = [
        ("rank", [7.0, 8.0]),
        ("Material_ID", [3.0, 4.0]),
        ("Region", [0.0, 1.0]),
    ];
    let file = read(with_arrays(&arrays));
    assert_regions(&file, ["0", "1"]);
    assert_eq!(file.repairs(), []);

    let file = read(with_arrays(&arrays[..2]));
    assert_regions(&file, ["3", "4"]);
    let (name, others) = ("Material_ID".to_owned(), vec!["rank".to_owned()]);
    assert_eq!(file.repairs(), [Repair::ArrayChosen { name, others }]);
}

#[test]
fn what_no_name_decides_is_refused() {
    assert_refused(
        with_arrays(&[("a", [1.0, 2.0]), ("b", [2.0, 1.0])]),
        &["\"a\", \"b\"", "\"region\""],
    );
    assert_refused(
        with_arrays(&[("material", [1.0, 2.0]), ("label", [2.0, 1.0])]),
        &["\"material\", \"label\""],
    );
    assert_refused(
        with_arrays(&[("region", [1.0, 2.5]), ("rank", [2.0, 1.0])]),
        &["\"region\"", "found 2.5"],
    );
}

#[test]
fn without_regions_all_cells_are_in_the_group_0() {
    for (arrays, facet_groups) in [(&[][..], 0), (&[("tag", [0.0, 0.0])], 1)] {
        let file = read(with_arrays(arrays));
        assert_eq!(file.facet_groups().len(), facet_groups);
        assert_eq!(file.claim(&[0.into()]).unwrap().cell_count(), 8);
    }
}

#[test]
fn regions_may_be_counted_from_0() {
    let mut sample = Sample::unit(2, 1);
    sample
        .elements
        .iter_mut()
        .for_each(|element| element.label -= 1);
    for style in ALL {
        let file = read(sample.bytes(style));
        assert_regions(&file, ["0", "1"]);
        let mut written = Vec::new();
        file.write_msh(&mut written).unwrap();
        let mut measures = read(written)
            .claim(&["0".into(), "1".into()])
            .unwrap()
            .region_measures();
        measures
            .iter_mut()
            .for_each(|measure| *measure = (*measure * 1e9).round());
        assert_eq!(measures, [0.25e9, 0.75e9]);
    }
}

/// Two triangles of areas 1/4 and 3/4, numbered 20 and 10, in no group and no entity.
const BARE: [&str; 2] = [
    "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 0.5 0 0\n3 0 1 0\n4 -1.5 0 0\n$EndNodes
    $Elements\n2\n20 2 2 0 0 1 2 3\n10 2 2 0 0 1 3 4\n$EndElements\n",
    "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n1 4 1 4\n2 0 0 4\n1\n2\n3\n4\n0 0 0\n0.5 0 0\n0 1 0\n-1.5 0 0\n$EndNodes
    $Elements\n1 2 10 20\n2 0 2 2\n20 1 2 3\n10 1 3 4\n$EndElements\n",
];

fn data(name: &str, rows: &str) -> String {
    format!("$ElementData\n1\n\"{name}\"\n1\n0.0\n3\n0\n1\n2\n{rows}\n$EndElementData\n")
}

#[test]
fn element_data_gives_regions_to_a_file_without_any() {
    for bare in BARE {
        for rows in [
            "10 7\n20 3",
            "20 3.0\n10 7e0",
            "10 np.int64(7)\n20 np.float64(3.0)",
        ] {
            let file =
                read(bare.to_owned() + &data("error", "10 0.5\n20 1") + &data("material", rows));
            assert_regions(&file, ["3", "7"]);
            assert_eq!(file.repairs(), []);
        }
    }
}

#[test]
fn element_data_may_be_binary() {
    let mut bytes = b"$MeshFormat\n2.2 1 8\n\x01\0\0\0\n$EndMeshFormat\n$Nodes\n4\n".to_vec();
    for (tag, point) in
        (1_i32..).zip([[0.0; 3], [0.5, 0.0, 0.0], [0.0, 1.0, 0.0], [-1.5, 0.0, 0.0]])
    {
        bytes.extend(
            tag.to_le_bytes()
                .into_iter()
                .chain(point.map(f64::to_le_bytes).concat()),
        );
    }
    bytes.extend(b"\n$EndNodes\n$Elements\n2\n");
    bytes.extend(
        [2, 2, 0, 20, 1, 2, 3, 10, 1, 3, 4]
            .map(i32::to_le_bytes)
            .concat(),
    );
    bytes.extend(b"\n$EndElements\n$ElementData\n1\n\"material\"\n0\n3\n0\n1\n2\n");
    for (element, value) in [(10_i32, 7.0_f64), (20, 3.0)] {
        bytes.extend(element.to_le_bytes().into_iter().chain(value.to_le_bytes()));
    }
    bytes.extend(b"\n$EndElementData\n");
    assert_regions(&read(bytes), ["3", "7"]);
}

#[test]
fn element_data_does_not_replace_groups_or_entities() {
    let material = data("material", "10 7\n20 3");
    assert_eq!(
        read(BARE[0].replace(" 2 0 0 1 ", " 2 0 1 1 ") + &material)
            .mesh()
            .region_names(),
        ["1"]
    );
    for style in [GMSH_2, Style::Gmsh4(Numbers::Text)] {
        assert_regions(
            &read(Sample::unit(2, 1).text(style) + &material),
            ["1", "2"],
        );
    }
}

#[test]
fn element_data_that_is_unclear_is_left_with_a_warning() {
    let material = data("material", "10 7\n20 3");
    for (data, word) in [
        (material.clone() + &data("label", "10 1\n20 2"), "\"label\""),
        (edited(&material, "20 3", "30 3"), "found none"),
        (edited(&material, "20 3", "10 3"), "two for 10"),
    ] {
        let file = read(BARE[0].to_owned() + &data);
        assert_eq!(file.mesh().region_names(), ["0"]);
        assert!(
            file.repairs()[0].to_string().contains(word),
            "{:?}",
            file.repairs()
        );
    }
}
