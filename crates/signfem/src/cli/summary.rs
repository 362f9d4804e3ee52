//! The reports in words.

use crate::Example;
use crate::study::Report;
use crate::study::report::{
    Description, MeshSize, Misfit, Modes, Solve, Step, Sweep, SweepPoint, TMatrix, Timings,
    rounded, spell_complex, spell_estimate, supported,
};

/// A wavelength shows six digits at most.
const LEAST_SHOWN: f64 = 1e-5;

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
        let cells = if mesh.revolved {
            "triangles on a meridian"
        } else if mesh.dimension == 2 {
            "triangles"
        } else {
            "tetrahedra"
        };
        self.row(
            "mesh",
            format!("{} {cells}, {} vertices", mesh.cells, mesh.vertices),
        );
    }

    /// What the problem left to be inferred.
    fn understood(&mut self, host: Option<&str>, tables: &[String]) {
        if let Some(host) = host {
            self.row("host", format!("{host}, which goes on beyond the mesh"));
        }
        tables.iter().for_each(|table| self.row("table", table));
    }

    fn misfits(&mut self, misfits: &[Misfit]) {
        for Misfit {
            name,
            near,
            overall,
            ..
        } in misfits
        {
            let [near, overall] = [near, overall].map(|part| supported(100.0 * part, 10.0 * part));
            self.row(
                "causal fit",
                format!("{name}: {near}% off its rows here, {overall}% over all"),
            );
        }
    }

    /// With what was inferred.
    pub fn outputs(&mut self, solve: &Solve) {
        self.understood(solve.host.as_deref(), &solve.tables);
        self.misfits(&solve.misfits);
        for (title, row) in solve.outputs.rows(solve.unit.as_deref()) {
            self.row(title, row);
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
        if !self.azimuthal_orders.is_empty() {
            let orders = match self.azimuthal_orders[..] {
                [first, .., last] => format!("orders {first} to {last}"),
                _ => format!("order {}", self.azimuthal_orders[0]),
            };
            text.row(
                "unknowns",
                format!("{unknowns} of degree {order}, in the azimuthal {orders}"),
            );
            text.outputs(self);
            if let Some(light) = &self.field_of {
                text.row("fields", format!("those of {light}, since a mean has none"));
            }
            return text.time(&self.timings);
        }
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
        text.misfits(&self.misfits);
        for (number, mode) in (1..).zip(&self.modes) {
            let contrast = (!mode.contrast.is_nan()).then(|| {
                let value = supported(mode.contrast, mode.estimate * mode.contrast.abs());
                format!("κ = {value} {}", spell_estimate(mode.estimate))
            });
            let wavelength = mode.wavelength.map(|wavelength| {
                let estimate = mode.wavelength_estimate.unwrap_or(mode.estimate);
                let error = estimate.max(LEAST_SHOWN) * wavelength.re;
                let value = spell_complex(wavelength.re, Some(wavelength.im), |part| {
                    supported(part, error)
                });
                let unit = self.unit.as_deref().unwrap_or_default();
                format!("λ = {value} {unit} {}", spell_estimate(estimate))
            });
            let quality = (mode.quality.zip(mode.quality_estimate)).map(|(quality, estimate)| {
                format!(
                    "Q = {}",
                    supported(quality, estimate.max(1e-3) * quality.abs())
                )
            });
            let parts = [
                contrast,
                wavelength,
                quality,
                (mode.multiplicity > 1).then(|| format!("multiplicity {}", mode.multiplicity)),
                mode.azimuthal_order.map(|order| format!("m = {order}")),
            ];
            text.row(
                &format!("mode {number}"),
                Vec::from_iter(parts.into_iter().flatten()).join(", "),
            );
        }
        text.time(&self.timings);
    }
}

const MOST_ROWS: usize = 15;

/// A row for each value of the `second` parameter, with its highest point.
fn describe_map(sweep: &Sweep, second: &str, how: &str, text: &mut Text) {
    let Sweep {
        parameter, points, ..
    } = sweep;
    let rows = Vec::from_iter(points.chunk_by(|a, b| a.second_value == b.second_value));
    let (count, step) = (rows.len(), rows.len().div_ceil(MOST_ROWS).max(1));
    text.row(
        "sweep",
        format!(
            "{} values of {parameter}, {how}, for each of {count} values of {second}",
            rows[0].len()
        ),
    );
    text.understood(sweep.host.as_deref(), &sweep.tables);
    text.misfits(&sweep.misfits);
    for row in rows.into_iter().step_by(step) {
        let height = |point: &SweepPoint| point.spectrum().map_or(0.0, |spectrum| spectrum.1);
        let top = row.iter().fold(&row[0], |top, point| {
            if height(point) > height(top) {
                point
            } else {
                top
            }
        });
        let headline = (top.outputs.headline(sweep.unit.as_deref()))
            .unwrap_or_else(|| format!("estimate {:.2e}", top.estimate.unwrap_or_default()));
        let highest = top.spectrum().map_or("", |_| "highest ");
        text.row(
            &format!("  {}", rounded(top.second_value.unwrap_or_default())),
            format!(
                "{highest}at {parameter} = {}: {headline}",
                rounded(top.value)
            ),
        );
    }
    if step > 1 {
        text.row("", format!("(one value in {step} is shown)"));
    }
    text.time(&sweep.timings);
}

impl Summary for Sweep {
    fn describe(&self, text: &mut Text) {
        let how = if self.factorised_once {
            "on one reduced basis"
        } else {
            "one solve each"
        };
        if let Some(second) = &self.second_parameter {
            return describe_map(self, second, how, text);
        }
        text.row(
            "sweep",
            format!("{} values of {}, {how}", self.points.len(), self.parameter),
        );
        text.understood(self.host.as_deref(), &self.tables);
        text.misfits(&self.misfits);
        let step = self.points.len().div_ceil(MOST_ROWS).max(1);
        for point in self.points.iter().step_by(step) {
            let headline = point.outputs.headline(self.unit.as_deref());
            let cells = [
                headline.or(point
                    .estimate
                    .map(|estimate| format!("estimate {estimate:.2e}"))),
                point
                    .error
                    .map(|error| format!("error {:.2e} in H¹", error.h1)),
            ];
            let cells: Vec<_> = cells.into_iter().flatten().collect();
            text.row(&format!("  {}", rounded(point.value)), cells.join(", "));
        }
        if let Some(remark) = self.points[0].outputs.remark() {
            text.row("", format!("({remark})"));
        }
        if step > 1 {
            text.row("", format!("(one value in {step} is shown)"));
        }
        let unit = (self
            .unit
            .as_ref()
            .filter(|_| self.parameter == "wavelength"))
        .map_or(String::new(), |unit| format!(" {unit}"));
        for peak in &self.peaks {
            let [height, width] = [peak.height, peak.width.unwrap_or_default()]
                .map(|number| supported(number, 1e-2 * number));
            let height = self.points[0]
                .outputs
                .peak(&height, self.unit.as_deref())
                .unwrap_or(height);
            let parts = [
                format!(
                    "at {} = {}{unit}: {height}",
                    self.parameter,
                    supported(
                        peak.value,
                        3e-3 * peak.width.unwrap_or(0.1 * peak.value.abs())
                    )
                ),
                peak.width
                    .map_or(String::new(), |_| format!(", width {width}{unit}")),
                if peak.resolved {
                    ""
                } else {
                    " (narrower than the steps: sweep closer)"
                }
                .to_owned(),
            ];
            text.row("peak", parts.concat());
        }
        if let Some(measured) = &self.measured {
            let (name, scale, misfit) = (&measured.name, measured.scale, 100.0 * measured.misfit);
            text.row(
                "measured",
                format!("{name} is {scale:.3e} times the spectrum, with a misfit of {misfit:.1}%"),
            );
        }
        text.time(&self.timings);
    }

    fn converged(&self) -> bool {
        self.converged
    }
}

impl Summary for TMatrix {
    fn describe(&self, text: &mut Text) {
        let (degree, count) = (self.degree, self.points.len());
        let (size, plural) = (2 * degree * (degree + 2), if count > 1 { "s" } else { "" });
        text.row(
            "T-matrix",
            format!("{size} × {size}, to degree {degree}, at {count} wavelength{plural}"),
        );
        let [estimate, truncation] = (self.points.iter()).fold([0.0; 2], |most, point| {
            [point.estimate.max(most[0]), point.truncation.max(most[1])]
        });
        text.row(
            "estimate",
            format!(
                "{estimate:.1e} of its norm; the highest degree has {truncation:.1e} of that norm"
            ),
        );
        text.time(&self.timings);
    }
}

impl Summary for Example {
    fn describe(&self, text: &mut Text) {
        text.0 += self.text;
    }
}
