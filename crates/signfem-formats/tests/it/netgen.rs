//! Netgen's `.vol` files.

use signfem_formats::{Repair, parse};

use crate::curved::{assert_same_mesh, samples};
use crate::sample::{QUADRILATERAL_8, Sample, TETRAHEDRON_10, TRIANGLE_6};
use crate::{assert_refused, edited, read};

/// With the segments as Netgen has long written them, or as its latest releases do.
pub fn netgen(sample: &Sample, has_descriptors: bool) -> String {
    let mut tables: [Vec<String>; 4] = Default::default();
    for element in &sample.elements {
        let order: Vec<usize> = match element.kind {
            TRIANGLE_6 => vec![0, 1, 2, 4, 5, 3],
            QUADRILATERAL_8 => vec![0, 1, 2, 3, 4, 6, 7, 5],
            TETRAHEDRON_10 => vec![0, 1, 2, 3, 4, 6, 7, 5, 9, 8],
            _ => (0..element.nodes.len()).collect(),
        };
        let nodes: String = order
            .iter()
            .map(|&place| format!(" {}", element.nodes[place] + 1))
            .collect();
        let (label, count) = (element.label, order.len());
        tables[element.dimension()].push(match element.dimension() {
            1 if has_descriptors => format!("{nodes} -1 -1 0 0.5 {}", label - 1),
            1 => format!("{label} 0{nodes} -1 -1 1 0 9 0 9 0.5"),
            2 => format!("77 {label} 0 0 {count}{nodes}{}", " 0.5 0.25".repeat(count)),
            _ => format!("{label} {count}{nodes}"),
        });
    }
    tables[0] = sample
        .nodes
        .iter()
        .map(|[x, y, z]| format!("{x} {y} {z}"))
        .collect();
    let segments = if has_descriptors {
        "edgesegmentsgi3"
    } else {
        "edgesegmentsgi2"
    };
    let mut text = format!(
        "# a comment\n\nmesh3d\ndimension\n{}\ngeomtype\n0\n",
        sample.dimension()
    );
    for (keyword, table) in [
        ("surfaceelementsuv", 2),
        ("volumeelements", 3),
        (segments, 1),
        ("points", 0),
    ] {
        text += &format!(
            "\n# columns\n{keyword}\n{}\n{}\n",
            tables[table].len(),
            tables[table].join("\n")
        );
    }
    text + "face_colours\n1\n1 0 1 0\nendmesh\npoints of the geometry\n"
}

fn with(text: &str, more: &str) -> String {
    edited(text, "endmesh", &format!("{more}\nendmesh"))
}

#[test]
fn it_holds_the_same_mesh_as_msh() {
    for sample in samples() {
        for has_descriptors in [false, true] {
            assert_same_mesh(&read(netgen(&sample, has_descriptors)), &sample);
        }
    }
}

#[test]
fn materials_and_boundaries_have_names() {
    let materials = "materials\n2\n1 thin film\n2 default\n";
    let descriptors = "edgedescriptors\n5\n".to_owned()
        + &"1 0 0 0.0 0.0 -1 1 0 other\n".repeat(4)
        + "1 0 0 0.0 0.0 -1 1 0 left side";
    for (dimension, names) in [
        (2, "bcnames\n1\n5\tleft side"),
        (3, "bcnames\n1\n5\tleft side"),
        (2, &descriptors),
    ] {
        let file = read(with(
            &netgen(&Sample::unit(dimension, 1), true),
            &(materials.to_owned() + names),
        ));
        assert_eq!(file.mesh().region_names(), ["thin film", "2"]);
        assert_eq!(file.facet_group_labels(&5.into()).unwrap(), ["left side"]);
        assert_eq!(file.repairs(), []);
    }
}

#[test]
fn curves_that_are_not_read_give_a_warning() {
    let text = with(&netgen(&Sample::unit(2, 1), true), "curvedelements\n1\nt");
    assert_eq!(read(text).repairs(), [Repair::CurvesLost]);
}

#[test]
fn faults_are_placed() {
    let text = netgen(&Sample::unit(2, 1), false);
    let faults = [
        ("uv\n8", "uv\n7", "too small"),
        ("uv\n8", "uv\n9", "too large"),
        ("points\n10", "points\n9", "too small"),
        ("\n77 1 0 0 3 ", "\n77 1 0 0 3 99 ", "node 99"),
        ("\n77 1 0 0 3 ", "\n77 1 0 0 3\n", "too small"),
        (
            "volumeelements\n0",
            "volumeelements\n1\n1 6 1 2 3 4 5 6",
            "prisms",
        ),
        (
            "volumeelements\n0",
            "volumeelements\n1\n1 4 1 2",
            "the end of the line",
        ),
        ("gi2", "gi9", "edgesegmentsgi9"),
    ];
    for (from, to, word) in faults {
        assert_refused(edited(&text, from, to), &["line ", word]);
    }
    for length in 0..text.find("endmesh").unwrap() + 6 {
        assert!(parse("part.vol", &text.as_bytes()[..length]).is_err());
    }
}

/// A rectangle of 2 by 1 in the neutral format.
pub const NEUTRAL: &str = "4\n0 0\n2 0\n2 1\n0 1\n2\n1 1 2 3\n5 1 3 4\n1\n7 4 1\n";

pub fn with_edges_on_two_lines(sample: &Sample) -> String {
    edited(&netgen(sample, false), " -1 -1 1 0 9", " -1 -1\n1 0 9")
        .replace(" -1 -1 1 0 9", " -1 -1\n1 0 9")
}

#[test]
fn edges_may_take_two_lines_and_keywords_any_case() {
    let sample = Sample::unit(2, 3);
    assert_same_mesh(&read(with_edges_on_two_lines(&sample)), &sample);
    assert_same_mesh(&read(netgen(&sample, false).to_uppercase()), &sample);
}

#[test]
fn the_neutral_format_is_read() {
    let file = read(NEUTRAL);
    assert_eq!(file.mesh().region_names(), ["1", "5"]);
    assert_eq!(file.mesh().region_measures(), [1.0, 1.0]);
    assert_eq!(file.facet_group_labels(&7.into()).unwrap(), ["7"]);
    for length in 0..NEUTRAL.len() - 1 {
        assert!(parse("part.mesh", &NEUTRAL.as_bytes()[..length]).is_err());
    }
}
