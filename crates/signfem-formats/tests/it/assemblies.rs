//! Abaqus's assemblies: instances, their places and sets, and what connects them.

use signfem_formats::Repair;

use crate::abaqus::PART;
use crate::{assert_measures, assert_refused, edited, read};

/// Two unit squares side by side, the second of them turned, with a spring and a mass.
pub const PAIR: &str = "*Part, name=Square
*Node
1, 0, 0
2, 1, 0
3, 1, 1
4, 0, 1
*Element, type=CPS3
1, 1, 2, 3
2, 1, 3, 4
*Elset, elset=lower
1
*Element, type=MASS, elset=weight
3, 1
*End Part
*Part, name=Unused
*End Part
*Assembly
*Instance, name=left, part=Square
*End Instance
*Instance, name=right, part=SQUARE
2, 0, 0
2, 0, 0, 2, 0, 5, 90
*End Instance
*Element, type=SPRINGA, elset=spring
1, left.1, right.1
*Elset, elset=metal, instance=right
2
*Elset, elset=metal
left.lower, spring
*End Assembly
";

#[test]
fn an_instance_is_moved_and_then_turned() {
    let root = 3_f64.sqrt();
    // Where the node at (7, 0) ends up.
    for (lines, [x, y]) in [
        ("1., 2.", [8.0, 2.0]),
        ("1, 2, 0\n0, 0, 0, 0, 0, 1, 90", [-2.0, 8.0]),
        (",\n1, 0, 3, 1, 0, 0, 30", [1.0 + 3.0 * root, -3.0]),
        ("0, 1, 0, 5, 1, 0, 180", [7.0, 2.0]),
    ] {
        let mesh = read(edited(
            PART,
            "0., 0., 0.\n*End I",
            &format!("{lines}\n*End I"),
        ))
        .into_mesh();
        let found = mesh.vertices()[4];
        assert!(
            (found[0] - x).hypot(found[1] - y) < 1e-13,
            "{lines}: {found:?}"
        );
    }
    assert_refused(
        edited(PAIR, "2, 0, 5, 90", "2, 0, 0, 90"),
        &["line 22:", "axis"],
    );
}

#[test]
fn each_instance_has_its_own_sets() {
    let file = read(PAIR);
    assert!(matches!(file.repairs(), [Repair::Merged { nodes: 2, .. }]));
    let names = Vec::from_iter(file.cell_groups().iter().map(|group| group.label()));
    assert_eq!(
        names,
        ["left.lower", "right.lower", "metal", "left", "right"]
    );
    let mesh = file
        .claim(&["left".into(), "right".into(), "metal".into()])
        .unwrap();
    assert_eq!([0, 1, 2, 3].map(|cell| mesh.region(cell)), [2, 0, 1, 2]);
    assert!((mesh.centroid(3)[0] - 4.0 / 3.0).abs() < 1e-14);
}

#[test]
fn a_connector_does_not_stand_for_the_parts_element_of_its_number() {
    let connector = "*Element, type=CONN2D2\n2, Plate-1.1,\n*Elset, elset=wire\n2,\n*End Assembly";
    let file = read(edited(PART, "*End Assembly", connector));
    assert_eq!(file.mesh(), read(PART).mesh());
}

#[test]
fn an_instance_may_hold_the_mesh_itself() {
    let mesh = &PART[PART.find("*Node").unwrap()..PART.find("*End Part").unwrap()];
    let text = edited(
        &edited(PART, mesh, ""),
        "*End Instance",
        &format!("{mesh}*End Instance"),
    );
    assert_measures(&read(text), &read(PART).mesh().region_measures());
}

#[test]
fn instances_cost_no_more_than_the_file_is_long() {
    let nodes: String = (1..9000).map(|node| format!("{node},0,0\n")).collect();
    let instances: String = (0..900)
        .map(|copy| format!("*Instance, name=i{copy}, part=p\n"))
        .collect();
    assert_refused(
        format!("*Part, name=p\n*Node\n{nodes}{instances}"),
        &["the instances"],
    );
}
