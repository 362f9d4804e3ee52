//! The plot of a sweep.

use crate::digits::unit_to;
use crate::outputs::{self, Output, Quantity};
use crate::report::{Sweep, SweepPoint};
use signfem_plot::{Axis, Chart, Figure, Map, Series};

/// The most outputs of one list, such as the probes, that are drawn.
const MOST_SHOWN: usize = 12;
/// Beyond so many points, markers would hide the line.
const MOST_MARKED: usize = 30;

const MOST_MAPS: usize = 3;
/// Its place among the colours of series.
const BLACK: usize = 6;

/// The chart of the spectrum, and then those of the other outputs. A band around each line shows its error.
/// Over two parameters they are maps.
pub(crate) fn figure(sweep: &Sweep) -> Figure<'static> {
    let mut points: Vec<&SweepPoint> = sweep.points.iter().collect();
    points.sort_by(|a, b| a.value.total_cmp(&b.value));
    let with_unit = |name: &str, power: usize| {
        unit_to(sweep.unit.as_deref(), power)
            .map_or(name.to_owned(), |unit| format!("{name} ({unit})"))
    };
    let axis_of = |name: &str| with_unit(name, usize::from(name == "wavelength"));
    let parameter = axis_of(&sweep.parameter);
    let first = &points[0].outputs;
    let principal = first.principal();
    let others = (first.0.iter())
        .filter(|output| principal.is_none_or(|principal| principal.path != output.path));
    if let Some(second) = &sweep.second_parameter {
        let maps = principal.into_iter().chain(others).filter_map(|output| {
            let chart = output.chart.as_ref()?;
            let (name, values) = mapped(&points, output)?;
            let title = with_unit(&format!("{}: {name}", chart.title), chart.power);
            Some(Map::new(&parameter, axis_of(second), &values).title(title))
        });
        return maps
            .take(MOST_MAPS)
            .fold(Figure::new(MOST_MAPS), Figure::panel);
    }
    let mut panels: Vec<(&outputs::Chart, Vec<Series>)> = Vec::new();
    for output in principal.into_iter().chain(others) {
        let Some(chart) = (output.chart.as_ref()).filter(|_| output.index() < Some(MOST_SHOWN))
        else {
            continue;
        };
        let series = curves(&points, output, chart.is_logarithmic);
        match panels.iter_mut().find(|panel| panel.0 == chart) {
            Some(panel) => panel.1.extend(series),
            None => panels.push((chart, series)),
        }
    }
    if let Some((measured, panel)) = sweep.measured.as_ref().zip(panels.first_mut()) {
        let scaled = measured
            .points
            .iter()
            .map(|&[value, height]| [value, height / measured.scale]);
        let series = Series::new("measured, scaled", scaled).colour(BLACK);
        panel.1.push(if measured.points.len() > MOST_MARKED {
            series.without_markers()
        } else {
            series
        });
    }
    panels.retain(|panel| !panel.1.is_empty());
    (panels.iter()).fold(Figure::new(panels.len()), |figure, (chart, series)| {
        let title = with_unit(&chart.title, chart.power);
        let axis = if chart.is_logarithmic {
            Axis::log(title)
        } else {
            Axis::linear(title)
        };
        let empty = Chart::new(Axis::linear(&parameter), axis);
        figure.panel(series.iter().cloned().fold(empty, Chart::series))
    })
}

/// An `output` over two parameters: its spectrum, or else its first curve. With the name of that.
fn mapped<'a>(points: &[&SweepPoint], output: &'a Output) -> Option<(&'a str, Vec<[f64; 3]>)> {
    let drawn = output
        .quantities
        .iter()
        .position(|quantity| quantity.curve.is_some());
    let name = match &output.spectrum {
        Some(spectrum) => &spectrum.name,
        None => output.quantities[drawn?].curve.as_ref()?,
    };
    let sample = |point: &&SweepPoint| {
        let own = (point.outputs.0.iter()).find(|other| other.path == output.path)?;
        let height = match &own.spectrum {
            Some(spectrum) => spectrum.value,
            None => own.quantities.get(drawn?)?.re,
        };
        Some([point.value, point.second_value?, height])
    };
    Some((name, points.iter().filter_map(sample).collect()))
}

/// Those of an `output` that every point has.
fn curves(points: &[&SweepPoint], output: &Output, is_logarithmic: bool) -> Vec<Series> {
    let everywhere = (points.iter())
        .map(|point| (point.outputs.0.iter()).find(|other| other.path == output.path));
    let Some(everywhere) = everywhere.collect::<Option<Vec<_>>>() else {
        return Vec::new();
    };
    let mut curves = Vec::new();
    for (index, quantity) in output.quantities.iter().enumerate() {
        let Some(name) = &quantity.curve else {
            continue;
        };
        let curve = |name: &str, part: fn(&Quantity) -> Option<f64>, is_dashed: bool| {
            let sample = |(point, output): (&&SweepPoint, &&Output)| {
                let quantity = output.quantities.get(index)?;
                let value = part(quantity).filter(|&value| value > 0.0 || !is_logarithmic)?;
                Some(([point.value, value], quantity.uncertainty))
            };
            let samples = points.iter().zip(&everywhere).map(sample);
            let (line, band): (Vec<_>, Vec<_>) = samples.collect::<Option<_>>()?;
            let mut series = Series::new(name, line);
            if points.len() > MOST_MARKED {
                series = series.without_markers();
            }
            if let Some(band) = band.into_iter().collect::<Option<Vec<f64>>>() {
                series = series.band(band);
            }
            Some(if is_dashed { series.dashed() } else { series })
        };
        let [real, imaginary] = match &**name {
            "" => ["real".to_owned(), "imaginary".to_owned()],
            name => [name.to_owned(), format!("{name}, imaginary")],
        };
        curves.extend(curve(
            &real,
            |quantity| Some(quantity.re),
            quantity.is_dashed,
        ));
        curves.extend(curve(&imaginary, |quantity| quantity.im, !name.is_empty()));
    }
    curves
}
