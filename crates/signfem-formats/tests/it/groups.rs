//! Names, numbers and overlaps of groups.

use signfem_formats::{GroupKey, MeshFile, Repair};

use crate::sample::{LINE, Sample, essence};
use crate::writers::{ALL, GMSH_2, GMSH_4};
use crate::{assert_measures, edited, read};

fn named(text: &str, names: &[&str]) -> String {
    let section = format!(
        "$EndMeshFormat\n$PhysicalNames\n{}\n{}\n$EndPhysicalNames",
        names.len(),
        names.join("\n")
    );
    edited(text, "$EndMeshFormat", &section)
}

/// The square with its two regions and a group 3 over both, as each version stores that.
fn overlapping() -> [MeshFile; 2] {
    let mut copies = Sample::unit(2, 2);
    for mut element in copies
        .elements
        .clone()
        .into_iter()
        .filter(|element| element.kind != LINE)
    {
        element.label = 3;
        copies.elements.push(element);
    }
    let listed = Sample::unit(2, 2).text(GMSH_4);
    let listed = edited(&listed, "0 1 1 0\n102", "0 2 1 3 0\n102");
    let listed = edited(&listed, "0 1 2 0\n$End", "0 2 -3 2 0\n$End");
    [copies.text(GMSH_2), listed].map(|text| read(named(&text, &["2 3 \"all\"", "2 1 \"left\""])))
}

#[test]
fn names_keep_their_spaces_accents_and_signs() {
    for style in [GMSH_2, GMSH_4] {
        let names = [
            "2 1 \"air gap #1\"",
            "2 2 \"métal <$Nodes>\"",
            "1 5 \"côté\"",
            "1 1 \"unused\"",
        ];
        let text = named(&Sample::unit(2, 2).text(style), &names);
        let latin_1: Vec<u8> = text.chars().map(|letter| letter as u8).collect();
        for file in [read(text), read(latin_1)] {
            assert_eq!(file.mesh().region_names(), ["air gap #1", "métal <$Nodes>"]);
            assert_eq!(file.facet_group_labels(&5.into()).unwrap(), ["côté"]);
        }
    }
}

#[test]
fn a_later_claim_lies_on_top() {
    for file in overlapping() {
        assert_eq!(file.mesh().region_names(), ["left + all", "2 + all"]);
        let measures = |keys: &[GroupKey]| file.clone().claim(keys).unwrap().region_measures();
        assert_eq!(measures(&["all".into(), "left".into()]), [0.75, 0.25]);
        assert_eq!(measures(&["left".into(), "3".into()]), [0.0, 1.0]);
        assert_eq!(measures(&[2.into(), 1.into()]), [0.75, 0.25]);
    }
}

#[test]
fn overlapping_groups_survive_writing() {
    for file in overlapping() {
        let mut bytes = Vec::new();
        file.write_msh(&mut bytes).unwrap();
        assert_eq!(essence(read(bytes).mesh()), essence(file.mesh()));
    }
}

#[test]
fn unclaimed_cells_and_unknown_groups_list_what_there_is() {
    let [file, _] = overlapping();
    let listed = "\"left\" (1), 2, \"all\" (3)";
    let unclaimed = file
        .clone()
        .claim(&["left".into()])
        .unwrap_err()
        .to_string();
    assert!(
        unclaimed.contains("no region claims 12 ") && unclaimed.contains(listed),
        "{unclaimed}"
    );
    let unknown = file
        .clone()
        .claim(&["lift".into()])
        .unwrap_err()
        .to_string();
    assert!(
        unknown.contains("\"lift\"") && unknown.contains(listed),
        "{unknown}"
    );
    assert!(
        file.facet_group_labels(&"top".into())
            .unwrap_err()
            .to_string()
            .ends_with("it has 5")
    );
}

#[test]
fn without_groups_the_entities_stand_in() {
    let text = Sample::unit(2, 2)
        .text(GMSH_2)
        .replace(" 2 1 101 ", " 2 0 101 ")
        .replace(" 2 2 102 ", " 2 0 102 ");
    let file = read(&text);
    assert_eq!(file.mesh().region_names(), ["101", "102"]);
    assert_eq!(file.repairs(), []);
    assert_eq!(
        read(named(&text, &["2 1 \"left\""])).repairs(),
        [Repair::GroupsLost]
    );

    let text = Sample::unit(2, 2).text(GMSH_4);
    let bare = text
        .replace("$Entities", "$Skipped")
        .replace("$EndEntities", "$EndSkipped");
    assert_eq!(read(bare).mesh().region_names(), ["101", "102"]);
}

#[test]
fn interior_facets_may_be_grouped() {
    let sample = Sample::block([0.0; 2], [1.0; 2], 2, 1);
    let node = |x: f64| {
        sample
            .nodes
            .iter()
            .position(|&point| point == [x, 0.5, 0.0])
            .unwrap()
    };
    let sample = sample.clone().with(LINE, 8, &[node(0.0), node(0.5)]);
    for style in ALL {
        let mesh = read(sample.bytes(style)).into_mesh();
        let &[facet] = mesh.facet_groups()[0].facets() else {
            panic!("one facet is in the group");
        };
        assert!(mesh.neighbour(facet).is_some());
    }
}

/// Two triangles in entities that are partitions of surface 1, which is in group 7.
fn partitioned(second_partition: u8) -> String {
    format!(
        "$MeshFormat\n4.1 0 8\n$EndMeshFormat
        $PartitionedEntities\n2\n0\n0 0 2 0
        2 2 1 1 1 0 0 0 1 1 0 1 7 0\n3 2 1 1 {second_partition} 0 0 0 1 1 0 1 7 0\n$EndPartitionedEntities
        $Nodes\n1 4 1 4\n2 2 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes
        $Elements\n2 2 1 2\n2 2 2 1\n1 1 2 3\n2 3 2 1\n2 1 3 4\n$EndElements"
    )
}

#[test]
fn partitions_are_read_together_and_never_singly_in_silence() {
    let file = read(partitioned(2));
    assert_eq!(file.mesh().region_names(), ["7"]);
    assert_measures(&file, &[1.0]);
    crate::assert_refused(partitioned(1), &["one of the mesh's 2 partitions"]);

    let text = Sample::unit(2, 2).text(GMSH_2);
    let in_partitions = |second: u8| {
        let text = text.replace(" 2 1 101 ", " 4 1 101 1 1 ");
        read(text.replace(" 2 2 102 ", &format!(" 4 2 102 1 {second} ")))
    };
    assert_eq!(in_partitions(2).repairs(), []);
    assert_eq!(in_partitions(1).repairs(), [Repair::OnePartition]);
}

#[test]
fn a_name_with_quotation_marks_is_written_and_read_back() {
    let names = vec!["5\" disc, 10%25".to_owned(), "two\nlines".to_owned()];
    let mesh = read(Sample::unit(2, 1).text(GMSH_2)).into_mesh();
    let regions = (0..mesh.cell_count())
        .map(|cell| mesh.region(cell) as u32)
        .collect();
    let mut bytes = Vec::new();
    signfem_formats::write_msh(
        &mesh.with_regions(names.clone(), regions).unwrap(),
        &mut bytes,
    )
    .unwrap();
    assert_eq!(read(&bytes).mesh().region_names(), names);
    let renamed = edited(str::from_utf8(&bytes).unwrap(), "5' disc, 10%25", "wafer");
    assert_eq!(read(renamed).mesh().region_names()[0], "wafer");
}

#[test]
fn a_cell_may_be_in_one_group_with_both_signs() {
    let corners = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 1.0, 0.0]];
    let triangle = crate::sample::TRIANGLE;
    let sample = Sample::of(&corners)
        .with(triangle, 2, &[0, 1, 2])
        .with(triangle, 2, &[0, 2, 1]);
    assert_eq!(read(sample.text(GMSH_2)).mesh().region_measures(), [1.0]);
}

/// A square of the surfaces 1 and 2, meshed again as their compound, and a triangle beside it.
pub const COMPOUND: &str = "$MeshFormat
2.2 0 8
$EndMeshFormat
$Nodes
5
1 0 0 0
2 1 0 0
3 1 1 0
4 0 1 0
5 5 0 0
$EndNodes
$Elements
5
1 2 2 0 1 1 2 3
2 2 2 0 2 1 3 4
3 2 2 0 3 2 5 3
4 2 2 0 100001 1 2 4
5 2 2 0 100001 2 3 4
$EndElements
";

#[test]
fn a_compound_replaces_the_surfaces_beneath_it() {
    let mesh = read(COMPOUND).into_mesh();
    assert_eq!(mesh.region_names(), ["3", "100001"]);
    assert_eq!(mesh.region_measures(), [2.0, 1.0]);
    crate::assert_refused(COMPOUND.replace("100001", "100007"), &["overlaps"]);
}
