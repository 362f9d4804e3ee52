//! The reports in words.

use super::numbers::{beside, estimate, field_strength, polarizability, potential};
use serde::Serialize;
use signfem::Example;
use signfem::study::Report;
use signfem::study::report::{
    Description, MeshSize, Modes, Solve, Step, Sweep, Timings, place, rounded, supported,
};

/// A report as text for the terminal.
pub trait Summary {
    fn describe(&self, text: &mut Text);

    fn converged(&self) -> bool {
        true
    }
}

pub fn of<T: Summary>(report: &Report<T>) -> String {
    let mut text = Text::default();
    report.describe(&mut text);
    if !report.files.is_empty() {
        text.row("wrote", report.files.join(", "));
    }
    text.0
}

#[derive(Default)]
pub struct Text(String);

impl Text {
    pub fn row(&mut self, label: &str, value: impl AsRef<str>) {
        self.0 += &format!("{label:<15} {}\n", value.as_ref());
    }

    pub fn mesh(&mut self, mesh: &MeshSize) {
        let cells = if mesh.dimension == 2 {
            "triangles"
        } else {
            "tetrahedra"
        };
        self.row(
            "mesh",
            format!("{} {cells}, {} vertices", mesh.cells, mesh.vertices),
        );
    }

    /// The probes and the response, each with the digits that its estimate supports.
    pub fn outputs(&mut self, solve: &Solve) {
        for probe in &solve.probes {
            let strength = field_strength(probe);
            self.row(
                "probe",
                format!(
                    "u = {}, |∇u| = {strength} at {} {}",
                    potential(probe),
                    place(&probe.point),
                    estimate(probe.estimate)
                ),
            );
        }
        if let Some(response) = &solve.response {
            let peak = &response.enhancement;
            self.row("polarizability", polarizability(response));
            self.row("absorption", beside(response, response.absorption));
            // A peak is less accurate than the field as a whole, by a factor that only a probe there tells.
            let value = supported(
                peak.value,
                peak.value * (3.0 * solve.estimate).max(response.estimate).min(0.3),
            );
            self.row("enhancement", format!("{value} at {}", place(&peak.point)));
        }
    }

    pub fn time(&mut self, timings: &Timings) {
        let Timings {
            mesh, solve, total, ..
        } = timings;
        self.row(
            "time",
            format!("{total:.2} s (mesh {mesh:.2} s, solve {solve:.2} s)"),
        );
    }
}

impl Summary for Description {
    fn describe(&self, text: &mut Text) {
        text.mesh(&self.mesh);
        let measure = if self.mesh.dimension == 2 {
            "area"
        } else {
            "volume"
        };
        for region in &self.mesh.regions {
            let size = rounded(region.measure);
            text.row(
                "region",
                format!("{}: {} cells, {measure} {size}", region.name, region.cells),
            );
        }
        if !self.facet_groups.is_empty() {
            text.row("facet groups", self.facet_groups.join(", "));
        }
        let (angle, edge) = (self.min_angle, rounded(self.mesh.longest_edge));
        let curved = if self.curved { ", curved cells" } else { "" };
        text.row(
            "quality",
            format!("smallest angle {angle:.1}°, longest edge {edge}{curved}"),
        );
    }
}

impl Summary for Solve {
    fn describe(&self, text: &mut Text) {
        let Solve {
            order,
            unknowns,
            interface_unknowns,
            method,
            solver,
            iterations,
            ..
        } = self;
        text.mesh(&self.mesh);
        text.row(
            "unknowns",
            format!("{unknowns} of degree {order}, {interface_unknowns} on the interface"),
        );
        let mut how = format!("{method}, {solver}");
        if *iterations > 0 {
            how += &format!(", {iterations} iterations");
        }
        if let (Some(lambda), Some(cost), Some(side)) = (self.lambda, self.cost, &self.control_side)
        {
            how += &format!("; λ = {lambda:.3e}, control on the {side} side, cost {cost:.3e}");
        }
        text.row("method", how);
        text.row(
            "estimate",
            format!("{:.2e} (relative error of the gradient)", self.estimate),
        );
        if let [first, later @ ..] = &self.steps[..]
            && !later.is_empty()
        {
            let Step {
                unknowns, estimate, ..
            } = first;
            text.row(
                "refinement",
                format!(
                    "{} steps, from {estimate:.2e} with {unknowns} unknowns",
                    later.len()
                ),
            );
        }
        if let Some(error) = self.error {
            text.row(
                "error",
                format!("{:.2e} in H¹, {:.2e} in L² (relative)", error.h1, error.l2),
            );
        }
        text.outputs(self);
        text.time(&self.timings);
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Summary for Modes {
    fn describe(&self, text: &mut Text) {
        text.mesh(&self.mesh);
        for (number, mode) in (1..).zip(&self.modes) {
            text.row(
                &format!("mode {number}"),
                format!(
                    "κ = {} {}{}",
                    supported(mode.contrast, mode.estimate * mode.contrast.abs()),
                    estimate(mode.estimate),
                    if mode.multiplicity > 1 {
                        format!(", multiplicity {}", mode.multiplicity)
                    } else {
                        String::new()
                    }
                ),
            );
        }
        text.time(&self.timings);
    }
}

impl Summary for Sweep {
    fn describe(&self, text: &mut Text) {
        const MOST_ROWS: usize = 15;
        let how = if self.factorised_once {
            "on one reduced basis"
        } else {
            "one solve each"
        };
        text.row(
            "sweep",
            format!("{} values of {}, {how}", self.points.len(), self.parameter),
        );
        let step = self.points.len().div_ceil(MOST_ROWS).max(1);
        for point in self.points.iter().step_by(step) {
            let probe = point.probes.first().filter(|_| point.response.is_none());
            let cells = [
                (point.response.as_ref())
                    .map(|response| format!("polarizability {}", polarizability(response))),
                probe.map(|probe| {
                    format!("probe {} {}", potential(probe), estimate(probe.estimate))
                }),
                point
                    .estimate
                    .filter(|_| point.response.is_none() && probe.is_none())
                    .map(|estimate| format!("estimate {estimate:.2e}")),
                point
                    .error
                    .map(|error| format!("error {:.2e} in H¹", error.h1)),
            ];
            let cells: Vec<_> = cells.into_iter().flatten().collect();
            text.row(&format!("  {}", rounded(point.value)), cells.join(", "));
        }
        if step > 1 {
            text.row("", format!("(one value in {step} is shown)"));
        }
        let responses =
            (self.points.iter()).filter_map(|point| Some((point.response.as_ref()?, point.value)));
        if let Some((response, value)) = responses
            .max_by(|a, b| a.0.polarizability.im.total_cmp(&b.0.polarizability.im))
            .filter(|peak| peak.0.polarizability.im > 0.0)
        {
            let (loss, value) = (beside(response, response.polarizability.im), rounded(value));
            text.row(
                "peak",
                format!("imaginary part {loss} at {} = {value}", self.parameter),
            );
        }
        text.time(&self.timings);
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Summary for Example {
    fn describe(&self, text: &mut Text) {
        text.0 += self.text;
    }
}

/// The report of `example` without a name.
#[derive(Serialize)]
pub struct Examples {
    examples: &'static [Example],
}

impl Examples {
    pub fn all() -> Self {
        Self {
            examples: Example::ALL,
        }
    }
}

impl Summary for Examples {
    fn describe(&self, text: &mut Text) {
        self.examples
            .iter()
            .for_each(|example| text.row(example.name, example.description()));
    }
}
