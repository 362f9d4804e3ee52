//! What a column holds, by its name in lower case.

use super::axis::Axis;
use super::cells::{CLOSING, OPENING, is_among, words};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Wavelength,
    /// An energy, a frequency or a wavenumber.
    Reciprocal,
    /// Either, by a short name or by its unit alone. It yields to those two.
    Abscissa,
    /// The real or the imaginary part.
    Index(usize),
    Permittivity(usize),
    /// 4πk over the wavelength.
    Absorption,
    Empty,
    Other,
}

#[derive(Clone)]
pub(super) struct Name {
    pub(super) text: String,
    pub(super) role: Role,
    /// What the role does not account for: a unit, a factor or a remark.
    pub(super) annotation: String,
}

pub(super) const WAVELENGTH: &str = "wl wavelength lambda λ";
pub(super) const RECIPROCAL: &str = "energy e ev frequency freq f wavenumber";
pub(super) const SHORT_WAVELENGTH: &str =
    "wavelengths wave wavel wavelen wlen wvl wav lam lamb lamda lambdas wellenlänge";
/// These say too little without a unit.
const SYMBOLS: &str =
    "w l x v nu ν hv hw hν ħω ℏω omega ω angular en eph energies energie frequencies wavenumbers";

const REAL: &str = "re real ′";
const IMAGINARY: &str = "im imag imaginary ″ i";
const INDEX: &str = "refractive refraction index ri";
const EXTINCTION: &str = "k kappa κ extinction";
const PERMITTIVITY: &str = "eps permittivity dielectric";
const FILLERS: &str = "part of the coefficient coeff constant function complex relative r";

/// Names that are written as one word, with their words.
#[rustfmt::skip]
const COMPOUNDS: [(&str, &str); 4] = [
    ("eps1 e1 epsre epsreal reeps", "re eps"), ("eps2 e2 epsim epsimag imeps epsi", "im eps"),
    ("nre nreal", "re n"), ("nim nimag", "im n"),
];

impl Name {
    pub(super) fn of(text: &str) -> Self {
        let (role, annotation) = value(text).unwrap_or_else(|| abscissa(text));
        Self {
            text: text.into(),
            role,
            annotation,
        }
    }

    /// Whether it is the usual name, which is preferred to another for the same.
    pub(super) fn is_usual(&self) -> bool {
        let bare = self.text.split(OPENING).next().unwrap_or_default();
        let usual = "n k refractive_index index_of_refraction extinction_coefficient eps1 eps2 e1 e2 eps′ eps″";
        is_among(bare.split([',', ' ']).next().unwrap_or_default(), usual)
    }
}

fn abscissa(text: &str) -> (Role, String) {
    let Some(first) = words(text).next() else {
        return (Role::Empty, String::new());
    };
    let (before, rest) = text.split_once(first).unwrap_or_default();
    let stem = first.trim_end_matches(|letter: char| letter.is_numeric());
    let role = match first {
        _ if first.len() > 1 && Axis::alone(text).is_some() => {
            let role = if first == "ev" {
                Role::Reciprocal
            } else {
                Role::Abscissa
            };
            return (role, text.into());
        }
        _ if text.starts_with("1/") && Axis::alone(text).is_some() => {
            return (Role::Abscissa, text.into());
        }
        _ if !before
            .trim_matches([' ', '#', '%', '_', ',', '/', '$', '\\'])
            .is_empty() =>
        {
            Role::Other
        }
        // Such as "e-beam".
        _ if rest.starts_with('-') => Role::Other,
        "ev" => return (Role::Reciprocal, text.into()),
        _ if is_among(first, WAVELENGTH) => Role::Wavelength,
        _ if is_among(first, RECIPROCAL) => Role::Reciprocal,
        "alpha" | "α" | "absorption" => Role::Absorption,
        _ if is_among(stem, WAVELENGTH) || is_among(stem, SHORT_WAVELENGTH) => Role::Abscissa,
        _ if is_among(first, SYMBOLS)
            && Axis::alone(rest.trim_start_matches("_frequency")).is_some() =>
        {
            Role::Abscissa
        }
        "vacuum" | "vac" | "photon"
            if words(rest)
                .next()
                .is_some_and(|word| is_among(word, WAVELENGTH)) =>
        {
            Role::Abscissa
        }
        _ => Role::Other,
    };
    (role, rest.into())
}

/// A part of n or of ε. Brackets belong to the name if they hold nothing but its words, as in `Re(index)`.
fn value(text: &str) -> Option<(Role, String)> {
    let (bare, rest) = text.split_at(text.find(OPENING).unwrap_or(text.len()));
    let terms = terms_of(bare).filter(|terms| !terms.is_empty())?;
    let is_function =
        matches!(&terms[..], [part] if is_among(part, REAL) || is_among(part, IMAGINARY));
    let with_brackets = || {
        let (inside, after) = rest
            .get(1..)?
            .split_once(CLOSING)
            .filter(|parts| parts.0 != "i")?;
        // The index is m in scattering theory.
        let more = terms_of(if is_function && inside == "m" {
            "n"
        } else {
            inside
        })?;
        Some((role_of(&[&terms[..], &more].concat())?, after.into()))
    };
    with_brackets().or_else(|| Some((role_of(&terms)?, rest.into())))
}

fn role_of(terms: &[String]) -> Option<Role> {
    let has = |list: &str| terms.iter().any(|term| is_among(term, list));
    let (is_real, is_imaginary) = (has(REAL), has(IMAGINARY));
    let part = usize::from(is_imaginary);
    // "index" alone numbers the rows.
    let is_index = has("n refractive refraction") || (has(INDEX) && (is_real || is_imaginary));
    match (is_index, has(EXTINCTION), has(PERMITTIVITY)) {
        _ if is_real && is_imaginary => None,
        (true, false, false) => Some(Role::Index(part)),
        (_, true, false) if !is_real && !has("n") => Some(Role::Index(1)),
        (false, false, true) if is_real || is_imaginary || has("r") => {
            Some(Role::Permittivity(part))
        }
        _ => None,
    }
}

/// The words of a value's name, if all are known.
fn terms_of(text: &str) -> Option<Vec<String>> {
    let text = text.replace('′', " ′ ").replace('″', " ″ ");
    let mut terms: Vec<String> = Vec::new();
    for word in text
        .split([' ', ',', '_', '/'])
        .filter(|word| !word.is_empty())
    {
        let follows_permittivity = terms
            .last()
            .is_some_and(|last| last == "eps" || last == "e");
        let compound = COMPOUNDS.iter().find(|compound| is_among(word, compound.0));
        let meaning = match word {
            "1" | "₁" if follows_permittivity => "re eps",
            "2" | "₂" if follows_permittivity => "im eps",
            "eps₁" => "re eps",
            "eps₂" => "im eps",
            "epsr" => "eps r",
            _ => compound.map_or(word, |compound| compound.1),
        };
        if follows_permittivity && meaning.ends_with(" eps") {
            terms.pop();
        }
        terms.extend(meaning.split(' ').map(String::from));
    }
    let lists = [
        "n",
        REAL,
        IMAGINARY,
        INDEX,
        EXTINCTION,
        PERMITTIVITY,
        FILLERS,
    ];
    let is_known = |term: &String| lists.iter().any(|list| is_among(term, list));
    terms.iter().all(is_known).then_some(terms)
}
