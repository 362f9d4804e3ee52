//! Abaqus's names for the types of element: a family, the number of nodes, and letters for variants.

use crate::elements::{Kind, other_shape};
use crate::error::Cause;
use crate::scan::quoted;

const SOLIDS: &[&str] = &["C3D", "DC3D", "AC3D", "EMC3D", "Q3D"];
const AXISYMMETRIC: &[&str] = &["CAX", "CGAX", "DCAX", "ACAX"];
const FACES: &[&str] = &[
    "CPS", "CPE", "CPEG", "DC2D", "AC2D", "EMC2D", "M3D", "R3D", "SFM3D", "DS", "S", "STRI",
];
const LINES: &[&str] = &["T2D", "T3D", "DC1D", "R2D", "RB2D", "RB3D"];
/// Connectors, springs, point masses and their like, which have no part in the mesh.
const ATTACHMENTS: &[&str] = &[
    "CONN2D", "CONN3D", "DASHPOT", "DCOUP", "DGAP", "GAP", "HEATCAP", "JOINT", "MASS", "ROTARYI",
    "SPRING",
];

pub(super) struct ElementType {
    /// Nothing for a beam, whose name does not give its number of nodes.
    pub kind: Option<Kind>,
    pub is_axisymmetric: bool,
}

pub(super) fn element_type(name: &str) -> Result<ElementType, Cause> {
    let capitals = name.to_uppercase();
    let nodes = |families: &[&str]| {
        families.iter().find_map(|family| {
            let rest = capitals.strip_prefix(family)?;
            rest.split(|letter: char| !letter.is_ascii_digit())
                .next()?
                .parse::<u32>()
                .ok()
        })
    };
    let is_axisymmetric = nodes(AXISYMMETRIC).is_some();
    let kind = match (
        nodes(SOLIDS),
        nodes(FACES).or(nodes(AXISYMMETRIC)),
        nodes(LINES),
    ) {
        (Some(4), ..) => Some(Kind::TETRAHEDRON),
        (Some(10), ..) => Some(Kind::TETRAHEDRON_10),
        (Some(5 | 13), ..) => return Err(other_shape("pyramids")),
        (Some(6 | 15), ..) => return Err(other_shape("prisms")),
        (Some(8 | 20 | 27), ..) => return Err(other_shape("hexahedra")),
        (_, Some(3), _) => Some(Kind::TRIANGLE),
        // STRI65 has six nodes of five unknowns.
        (_, Some(6 | 65), _) => Some(Kind::TRIANGLE_6),
        (_, Some(4), _) => Some(Kind::QUADRILATERAL),
        (_, Some(8), _) => Some(Kind::QUADRILATERAL_8),
        (_, Some(9), _) => Some(Kind::QUADRILATERAL_9),
        (.., Some(2)) => Some(Kind::LINE),
        (.., Some(3)) => Some(Kind::LINE_3),
        _ if ATTACHMENTS
            .iter()
            .any(|family| capitals.starts_with(family)) =>
        {
            Some(Kind::POINT)
        }
        _ => match nodes(&["B"]) {
            Some(21 | 31) => Some(Kind::LINE),
            Some(22 | 23 | 32 | 33) => None,
            _ => {
                return Err(other_shape(format!(
                    "elements of Abaqus's type {}",
                    quoted(name.as_bytes())
                )));
            }
        },
    };
    Ok(ElementType {
        kind,
        is_axisymmetric,
    })
}
