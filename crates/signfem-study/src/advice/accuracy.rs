//! Outputs whose estimates are large, and the error that a mesh file's own outline adds.

use crate::setup::domain::Domain;
use signfem_analysis::{Interface, Wall};
use signfem_control::Estimates;
use signfem_problem::Problem;

/// An output's estimate above this draws a warning.
const LARGE: f64 = 0.05;

/// The largest part of a region's measure by which a mesh file's facets miss the curves that they stand for.
#[derive(Clone, Copy)]
pub(crate) struct Outline(f64);

impl Outline {
    /// Only a particle's or a lattice's outline counts: other problems are about the mesh as it is.
    pub(crate) fn of(problem: &Problem, domain: &Domain) -> Self {
        let mesh = &domain.unrefined.as_deref().unwrap_or(domain).mesh;
        if !(problem.is_open() || mesh.is_periodic()) || mesh.has_exact_outline() {
            return Self(0.0);
        }
        let missed = |(region, measure): (usize, f64)| {
            Interface::new(mesh, |other| other == region, |_| Wall::Neumann).missed_measure()
                / measure
        };
        Self(
            mesh.region_measures()
                .into_iter()
                .enumerate()
                .map(missed)
                .fold(0.0, f64::max),
        )
    }

    /// The outputs' relative error from it, which no refinement lowers.
    fn error(self, estimates: &Estimates) -> f64 {
        self.0 * (0.5 * estimates.sensitivity).max(1.5)
    }

    /// The estimates with that error added.
    pub(crate) fn added_to(self, estimates: &Estimates) -> Estimates {
        let (mut sums, error) = (estimates.clone(), self.error(estimates));
        (sums
            .polarizability
            .iter_mut()
            .chain(&mut sums.emission)
            .chain(&mut sums.effective)
            .chain(&mut sums.scattering)
            .chain(&mut sums.probes))
        .for_each(|estimate| *estimate += error);
        sums
    }

    /// `estimates` are without the outline's error.
    pub(crate) fn warnings(
        self,
        estimates: &Estimates,
        cross_sections: Option<f64>,
        tolerance: Option<f64>,
    ) -> Vec<String> {
        let (sums, error) = (self.added_to(estimates), self.error(estimates));
        let worst_probe = (1..).zip(sums.probes).max_by(|a, b| a.1.total_cmp(&b.1));
        let outputs = [
            sums.polarizability
                .map(|estimate| ("the polarizability".to_owned(), estimate)),
            cross_sections
                .or(sums.scattering)
                .filter(|_| sums.polarizability <= Some(LARGE))
                .map(|estimate| ("the cross sections".to_owned(), estimate)),
            sums.emission
                .map(|estimate| ("the decay rates".to_owned(), estimate)),
            sums.effective
                .map(|estimate| ("the effective permittivity".to_owned(), estimate)),
            worst_probe.map(|(number, estimate)| (format!("probe {number}"), estimate)),
        ];
        let mut warnings: Vec<String> = (outputs.into_iter().flatten().filter(|output| output.1 > LARGE))
            .map(|(name, estimate)| format!("the estimate of {name} is {:.1}%, and its error may be larger still: raise the order, or set a tolerance", 100.0 * estimate))
            .collect();
        if error > 0.5 * tolerance.unwrap_or(LARGE) {
            warnings.push(format!(
                "the mesh file's facets miss the curved outline that they stand for, which adds {error:.1e} to each \
                 output's estimate, and refining them does not help: export a finer mesh, or one of second order"
            ));
        }
        warnings
    }
}
