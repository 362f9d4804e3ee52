//! The structs and the CSV columns that were released before there was a list of outputs. They are filled from
//! it here, and nowhere else. A new output needs nothing here.

use super::{
    Complex, CrossSection, Decay, Effective, Enhancement, Errors, FarField, Probe, Response,
    Scattered,
};
use crate::outputs::{Key, Output, Outputs, Path, Quantity, Tree};
use serde::{Serialize, Serializer};

fn find<'a>(outputs: &'a Outputs, path: &[&'static str]) -> Option<&'a Output> {
    let path = Path(path.iter().map(|&key| key.into()).collect());
    outputs.0.iter().find(|output| output.path == path)
}

fn number(output: &Output, key: &str) -> Option<f64> {
    Some(output.named(key).next()?.re)
}

pub(super) fn probes(outputs: &Outputs) -> Vec<Probe> {
    let probe = |output: &Output| {
        let (value, slope) = (
            output.named("value").next()?,
            output.named("gradient").next()?,
        );
        Some(Probe {
            point: output.point.clone()?,
            value: value.re,
            value_im: value.im,
            gradient: output.named("gradient").map(|slope| slope.re).collect(),
            gradient_im: output.named("gradient").map(|slope| slope.im).collect(),
            estimate: output.total_estimate()?,
            uncertainties: [value.uncertainty?, slope.uncertainty?],
        })
    };
    let is_probe = |output: &&Output| output.path.0.first() == Some(&"probes".into());
    outputs
        .0
        .iter()
        .filter(is_probe)
        .filter_map(probe)
        .collect()
}

fn cross_section(outputs: &Outputs) -> Option<CrossSection> {
    let output = find(outputs, &["cross_section"])?;
    Some(CrossSection {
        absorption: number(output, "absorption")?,
        scattering: number(output, "scattering")?,
        extinction: number(output, "extinction")?,
        estimate: output.total_estimate()?,
    })
}

pub(super) fn response(outputs: &Outputs) -> Option<Response> {
    let (output, peak) = (
        find(outputs, &["polarizability"])?,
        find(outputs, &["enhancement"])?,
    );
    let alpha = output.named("").next()?;
    Some(Response {
        polarizability: Complex {
            re: alpha.re,
            im: alpha.im?,
        },
        estimate: output.total_estimate()?,
        absorption: number(find(outputs, &["absorption"])?, "")?,
        enhancement: Enhancement {
            value: number(peak, "value")?,
            point: peak.point.clone()?,
        },
        cross_section: cross_section(outputs),
    })
}

/// The cross sections that belong to no response.
pub(super) fn scattered(outputs: &Outputs, far_field: Vec<FarField>) -> Option<Scattered> {
    let cross_section = cross_section(outputs).filter(|_| response(outputs).is_none())?;
    Some(Scattered {
        cross_section,
        far_field,
    })
}

pub(super) fn decay(outputs: &Outputs) -> Option<Decay> {
    let output = find(outputs, &["decay"])?;
    Some(Decay {
        radiative: number(output, "radiative")?,
        nonradiative: number(output, "nonradiative")?,
        estimate: output.total_estimate()?,
    })
}

pub(super) fn effective(outputs: &Outputs) -> Option<Effective> {
    let (output, cell) = (
        find(outputs, &["effective"])?,
        find(outputs, &["effective", "period"])?,
    );
    let period: Vec<f64> = cell.named("").map(|side| side.re).collect();
    let part = |take: fn(&Quantity) -> f64| {
        let mut rows = vec![vec![0.0; period.len()]; period.len()];
        (output.named("")).for_each(|entry| rows[entry.index[0]][entry.index[1]] = take(entry));
        rows
    };
    Some(Effective {
        re: part(|entry| entry.re),
        im: part(|entry| entry.im.unwrap_or(0.0)),
        estimate: output.total_estimate()?,
        period,
    })
}

pub(super) fn errors(outputs: &Outputs) -> Option<Errors> {
    let output = find(outputs, &["error"])?;
    Some(Errors {
        l2: number(output, "l2")?,
        h1: number(output, "h1")?,
    })
}

/// The name of the spectrum, its value and its relative error.
pub(super) fn spectrum(outputs: &Outputs) -> Option<(&'static str, f64, f64)> {
    let spectrum = outputs.principal()?.spectrum.as_ref()?;
    let name = ["extinction", "imaginary part", "decay rate"]
        .into_iter()
        .find(|&name| name == spectrum.name);
    Some((
        name.unwrap_or("spectrum"),
        spectrum.value,
        spectrum.estimate,
    ))
}

/// The outputs' keys in the report. `probes` is there even if it is empty.
pub(super) fn keys(outputs: &Outputs) -> Tree {
    let mut tree = outputs.tree();
    let probes = tree.take("probes").unwrap_or(Tree::List(Vec::new()));
    *tree.at(&Path(vec!["probes".into()])) = probes;
    tree
}

pub(super) fn serialize<S: Serializer>(
    outputs: &Outputs,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    keys(outputs).serialize(serializer)
}

/// The CSV column of the number at `path`, if it has one: its rank, and its name. A new one comes last, and
/// is named by its path.
pub(crate) fn column(path: &Path, is_reported: bool) -> Option<([usize; 2], String)> {
    let words = path.words();
    let words: Vec<&str> = words.iter().map(String::as_str).collect();
    let place = |word: &str, among: &[&str]| among.iter().position(|&other| other == word);
    let probe = |suffix: &str| match path.0[1] {
        Key::Index(index) => format!("probe_{}{suffix}", index + 1),
        Key::Name(_) => path.to_string(),
    };
    let joined = words.join("_");
    Some(match words[..] {
        ["polarizability", "re" | "im"] => ([0, 0], joined),
        ["probes", _, "value"] => ([1, 0], probe("")),
        ["probes", _, "value_im"] => ([1, 0], probe("_im")),
        ["probes", _, "E_magnitude"] => ([1, 0], probe("_E_magnitude")),
        ["estimate"] => ([2, 0], joined),
        ["error", norm] => ([3, place(norm, &["l2", "h1"])?], joined),
        ["polarizability", "estimate"] => ([4, 0], joined),
        ["probes", _, "estimate"] => ([5, 0], probe("_estimate")),
        ["absorption"] => ([6, 0], joined),
        ["enhancement", "value"] => ([7, 0], words[0].into()),
        ["cross_section", part]
            if let Some(rank) = place(
                part,
                &["absorption", "scattering", "extinction", "estimate"],
            ) =>
        {
            ([8, rank], joined)
        }
        ["decay", "radiative" | "nonradiative" | "estimate"] => ([9, 0], joined),
        ["effective", part @ ("re" | "im"), row, column] => {
            let entry = place(
                &[row, column].concat(),
                &["00", "11", "22", "01", "02", "12"],
            )?;
            (
                [10, entry],
                format!(
                    "effective_{}_{part}",
                    ["xx", "yy", "zz", "xy", "xz", "yz"][entry]
                ),
            )
        }
        ["effective", "estimate"] => ([11, 0], joined),
        ["probes", _, "gradient" | "gradient_im", _] | ["effective", "period", _] => return None,
        _ => ([usize::MAX, 0], is_reported.then(|| path.to_string())?),
    })
}
