//! The rims and tips of the meridian. They have the scalar problem's critical intervals, in ε and in μ.

use super::media::Media;
use super::meridian;
use signfem_analysis::{Assessment, Interface, Wall};
use signfem_assembly::Tensor;
use signfem_control::corner_exponent;
use signfem_maxwell::Medium;
use signfem_mesh::Mesh;
use signfem_problem::Problem;
use signfem_space::Complex64;

/// That of ε, unless only μ gives reason to warn.
pub(super) fn assess(problem: &Problem, media: &Media, mesh: &Mesh) -> Assessment {
    let of = |value: fn(&Medium) -> Complex64| {
        let at = |region: usize| value(&media.0[meridian::part(problem, mesh, region)]);
        let interface = Interface::new(mesh, |region| at(region).re < 0.0, |_| Wall::Open);
        interface.assess_with(
            |region, _| at(region).into(),
            |star| {
                let wedge =
                    |&(region, angle): &(usize, f64)| (angle, Tensor::Isotropic(at(region)));
                corner_exponent(
                    star.start,
                    &Vec::from_iter(star.wedges.iter().map(wedge)),
                    None,
                )
            },
        )
    };
    let electric = of(|medium| medium.epsilon);
    let has_negative_mu = media.0.iter().any(|medium| medium.mu.re < 0.0);
    (has_negative_mu && electric.warning().is_none())
        .then(|| of(|medium| medium.mu))
        .filter(|magnetic| magnetic.warning().is_some())
        .unwrap_or(electric)
}
