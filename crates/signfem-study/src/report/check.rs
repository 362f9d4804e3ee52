//! The report of `check`.

use super::{Complex, MeshSize, Timings};
use serde::Serialize;
use signfem_analysis::Assessment;
use signfem_mesh::Mesh;

/// The report of `check`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// Whether the corners and the contrast leave the problem well-posed; `None` if undecided.
    pub well_posed: Option<bool>,
    /// The same in words, with the reason.
    pub verdict: String,
    /// What to do, unless all is well.
    pub remedy: Option<String>,
    /// What the verdict leaves out or takes for granted.
    pub notes: Vec<String>,
    /// The union of the corners' critical intervals of κ = ε₋/ε₊. In JSON, −∞ is `null`.
    pub critical_intervals: Vec<[f64; 2]>,
    /// The smallest of the corners' exponents.
    pub exponent: Option<f64>,
    /// The relative distance to a resonance, if one is near.
    pub resonance_distance: Option<f64>,
    /// The corners of Σ (in 3D its edges) and its junctions with the boundary, the worst first.
    pub corners: Vec<Corner>,
    /// The mesh.
    #[serde(flatten)]
    pub mesh: MeshSize,
    /// The time taken.
    pub timings: Timings,
}

impl Check {
    /// Before any resonance is looked for.
    pub(crate) fn of(assessment: &Assessment, mesh: &Mesh) -> Self {
        let size = MeshSize::of(mesh);
        Self {
            well_posed: assessment.well_posed(),
            verdict: assessment.verdict(),
            remedy: assessment.remedy(),
            notes: assessment.notes(),
            critical_intervals: assessment.critical_intervals().to_vec(),
            exponent: assessment.exponent(),
            corners: assessment
                .corners()
                .iter()
                .map(|corner| Corner::of(corner, &size))
                .collect(),
            mesh: size,
            resonance_distance: None,
            timings: Timings::default(),
        }
    }
}

/// A place where the solution can be singular.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Corner {
    /// Where it is; on an edge, the worst point.
    pub point: Vec<f64>,
    /// The angle that the negative side fills, in degrees.
    pub angle: f64,
    /// The angle that the positive side fills, in degrees.
    pub positive_angle: f64,
    /// Whether it lies on the boundary.
    pub on_boundary: bool,
    /// Whether it is a tip on the axis of a solid. Its angles are then from the axis.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub tip: bool,
    /// κ there.
    pub contrast: Complex,
    /// The contrasts at which it makes the problem ill-posed.
    pub critical_interval: Option<[f64; 2]>,
    /// Whether its contrast is one of them.
    pub critical: bool,
    /// The real part of the λ with which the solution behaves like r^λ; 0 if it is critical.
    pub exponent: Option<f64>,
    /// The imaginary part of λ.
    pub exponent_im: Option<f64>,
    /// Why it has no interval and no exponent.
    pub undecided: Option<String>,
}

impl Corner {
    fn of(corner: &signfem_analysis::Corner, mesh: &MeshSize) -> Self {
        let (exponent, [r, z, _]) = (corner.exponent(), corner.point);
        Self {
            point: if mesh.revolved {
                vec![r, 0.0, z]
            } else {
                corner.point[..mesh.dimension].to_vec()
            },
            tip: corner.is_tip,
            angle: corner.angles[1].to_degrees(),
            positive_angle: corner.angles[0].to_degrees(),
            on_boundary: corner.on_boundary,
            contrast: corner.contrast.into(),
            critical_interval: corner.critical_interval(),
            critical: corner.is_critical(),
            exponent: exponent.map(|exponent| exponent.re),
            exponent_im: exponent.map(|exponent| exponent.im),
            undecided: (corner.wedges.err().filter(|_| exponent.is_none()))
                .map(|obstacle| obstacle.to_string()),
        }
    }
}
