//! Abaqus's `.inp` files.

use signfem_formats::{GroupKey, Repair};

use crate::curved::{assert_same_mesh, samples};
use crate::sample::{self, Sample};
use crate::{assert_measures, assert_refused, edited, read};

/// With a set for each label, and long elements on two lines.
pub fn abaqus(sample: &Sample) -> String {
    let mut text = "*Heading\n a title, with commas\n*Node\n".to_owned();
    for ([x, y, z], tag) in sample.nodes.iter().zip(1..) {
        text += &format!("{}, {x}, {y}, {z}\n", 10 * tag);
    }
    for (element, number) in sample.elements.iter().zip(1..) {
        let mut nodes = element.nodes.clone();
        let name = match element.kind {
            sample::LINE => "T3D2",
            sample::TRIANGLE => "CPS3",
            sample::QUADRILATERAL => "S4R5",
            sample::TETRAHEDRON => "DC3D4",
            sample::TRIANGLE_6 => "STRI65",
            sample::QUADRILATERAL_8 => "cpeg8r",
            _ => {
                nodes.swap(8, 9);
                "C3D10MH"
            }
        };
        text += &format!(
            "** comment\n*ELEMENT, type={name},\n ELSET={}\n{number}",
            element.label
        );
        for (place, node) in nodes.iter().enumerate() {
            text += &format!(
                ",{}{}",
                if place == 7 { "\n" } else { " " },
                10 * (node + 1)
            );
        }
        text += "\n";
    }
    text
}

/// Triangles of areas 1, 2 and 4 in a part, and a line along the first.
pub const PART: &str = "*Heading
*Part, name=Plate
*Node
1, 0., 0.
2, 0., 2.
3, 1., 0.
4, 3., 0.
5, 7., 0.
6, 0., 1.
*Element, type=CPE3
1, 1, 3, 2
2, 3, 4, 2,
3, 4, 5, 2
*Element, type=T2D3, elset=wall
9, 1, 6, 2
*Elset, elset=Set-1, generate
1, 3, 2
*Elset, elset=\"thin, film\"
2,
*End Part
*Assembly, name=Assembly
*Instance, name=Plate-1, part=Plate
0., 0., 0.
*End Instance
*Node
1, 50., 50., 0.
*Elset, elset=Set-1, instance=Plate-1
3
*Elset, elset=all
Plate-1.SET-1, Plate-1.2
*End Assembly
*Material, name=gold
*Density
19.3,
";

#[test]
fn it_holds_the_same_mesh_as_msh() {
    for sample in samples() {
        assert_same_mesh(&read(abaqus(&sample)), &sample);
        assert_same_mesh(&read(abaqus(&sample).replace('\n', "\r\n")), &sample);
    }
}

#[test]
fn sets_are_groups_that_answer_to_their_names_alone() {
    let file = read(PART);
    assert_eq!(file.repairs(), []);
    let measures = |keys: &[GroupKey]| file.clone().claim(keys).map(|mesh| mesh.region_measures());
    assert_eq!(
        measures(&["Set-1".into(), "thin, film".into()]).unwrap(),
        [5.0, 2.0]
    );
    assert_eq!(
        measures(&["all".into(), "Assembly.Set-1".into()]).unwrap(),
        [3.0, 4.0]
    );
    let unknown = measures(&[2.into()]).unwrap_err().to_string();
    assert!(
        unknown.contains("it has \"Set-1\", \"thin, film\""),
        "{unknown}"
    );
}

#[test]
fn cells_in_no_set_are_in_the_group_0() {
    let file = read(&PART[..PART.find("*Elset, elset=\"thin").unwrap()]);
    assert_eq!(file.mesh().region_names(), ["0", "Set-1"]);
    assert_measures(&file, &[2.0, 5.0]);
}

#[test]
fn the_middle_node_of_a_line_may_come_second_or_last() {
    for text in [
        PART.to_owned(),
        edited(PART, "9, 1, 6, 2", "9, 1, 2, 6").replace("T2D3", "B33H"),
    ] {
        let mesh = read(text).into_mesh();
        assert_eq!(mesh.facet_groups()[0].name(), "wall");
        assert_eq!(mesh.facet_groups()[0].facets().len(), 1);
    }
}

#[test]
fn doubts_give_warnings() {
    assert_eq!(
        read(edited(PART, "CPE3", "CAX3")).repairs(),
        [Repair::Axisymmetric]
    );
    let text = abaqus(&Sample::unit(2, 4));
    let cut = text.match_indices("** comment").nth(1).unwrap().0;
    assert_eq!(
        read(&text[..cut]).repairs(),
        [Repair::SpareNodes { nodes: 22 }]
    );
}

#[test]
fn what_would_change_the_mesh_is_refused_at_its_line() {
    let faults = [
        (
            "0., 0., 0.\n*End I",
            "0., 5., 0., 1.\n*End I",
            "line 23:",
            "4 values",
        ),
        (
            "*End Part",
            "*End Part\n*Part, name=PLATE",
            "line 21:",
            "again",
        ),
        (
            "*End Part",
            "*Include, input=more.inp",
            "line 20:",
            "*INCLUDE",
        ),
        ("*End Part", "*Incl, input=more.inp", "line 20:", "*INCLUDE"),
        ("generate", "genrate", "line 16:", "GENRATE"),
        ("instance=", "in=", "line 27:", "one parameter"),
        (
            "instance=Plate-1",
            "instance=Other",
            "line 27:",
            "earlier instance",
        ),
        ("*Node", "*Node, sys=C", "line 3:", "polar"),
        ("*End Part", "*Ngen", "line 20:", "*NGEN"),
        (
            "*Node",
            "*System\n1, 0, 0\n*Node",
            "line 3:",
            "local system",
        ),
        ("*Node", "*Node, system=C", "line 3:", "polar"),
        ("*Node", "*Node, input=nodes.inp", "line 3:", "another file"),
        ("CPE3", "C3D8R", "line 10:", "hexahedra"),
        ("CPE3", "COH2D4", "line 10:", "COH2D4"),
        ("4, 3., 0.", "4, 3. 0.", "line 7:", "coordinates"),
        ("4, 3., 0.", "4, 3,0, 0,5", "line 7:", "decimal points"),
        ("4, 3., 0.", "4, nan, 0.", "line 7:", "finite"),
        ("3, 4, 5, 2", "3, 4, 5", "line 13:", "3 nodes"),
        ("3, 4, 5, 2", "3, 4, 8, 2", "line 13:", "node 8"),
        ("3, 4, 5, 2", "1, 4, 5, 2", "line 13:", "1 again"),
        ("film\"\n2,", "film\"\n4,", "line 19:", "4, which"),
        ("film\"\n2,", "film\"\nlater", "line 19:", "\"later\""),
        ("\n1, 3, 2\n", "\n1, 3, 0\n", "line 17:", "range"),
    ];
    for (from, to, place, word) in faults {
        assert_refused(edited(PART, from, to), &[place, word]);
    }
}

#[test]
fn sets_cost_no_more_than_the_file_is_long() {
    let doubling: String = (1..80)
        .map(|set| format!("*Elset, elset=s{set}\ns{0}, s{0}\n", set - 1))
        .collect();
    assert_refused(
        format!("{PART}*Elset, elset=s0\n1\n{doubling}"),
        &["element sets"],
    );
    let file = read(edited(PART, "\n1, 3, 2\n", "\n1, 900000000000000000, 2\n"));
    assert_eq!(file.cell_groups().len(), 4);
}

#[test]
fn keywords_and_parameters_may_be_cut_short() {
    let short = edited(PART, "1, 3, 2\n*Elset, elset=\"thin, film\"\n2,", "1, 3\n")
        .replace("generate", "gen")
        .replace("*Element, type", "*elem, T")
        .replace("*Elset, elset", "*ELS, e")
        .replace("instance=", "inst=");
    let mesh = read(short).claim(&["Set-1".into(), "Assembly.Set-1".into()]);
    assert_eq!(mesh.unwrap().region_measures(), [3.0, 4.0]);
}
