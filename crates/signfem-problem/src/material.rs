//! The built-in materials. Their figures are from the refractiveindex.info database (CC0).

use crate::OpticalTable;
use crate::table::{Formula, rounded};
use signfem_expression::{Complex64, closest};
use std::sync::{Arc, LazyLock};

/// A built-in material, for `epsilon = { material = NAME }`.
#[derive(Debug)]
#[non_exhaustive]
pub struct Material {
    /// Its name.
    pub name: &'static str,
    /// What was measured.
    pub description: &'static str,
    /// The paper that measured it.
    pub reference: &'static str,
    /// Other words that people have for it. Those with the same first one are the same substance.
    synonyms: &'static [&'static str],
    pub(crate) table: LazyLock<Arc<OpticalTable>>,
}

macro_rules! table {
    ($name:literal) => {
        LazyLock::new(|| {
            let rows = include_bytes!(concat!("../materials/", $name, ".csv"));
            Arc::new(OpticalTable::parse($name, rows).expect("a built-in table"))
        })
    };
}

/// One of the database's, with its range in µm.
fn formula(number: u8, range: [f64; 2], coefficients: &[f64]) -> Arc<OpticalTable> {
    lossy_formula(number, range, coefficients, &[])
}

/// The same, with k at wavelengths in µm.
fn lossy_formula(
    number: u8,
    range: [f64; 2],
    coefficients: &[f64],
    k: &[[f64; 2]],
) -> Arc<OpticalTable> {
    let formula = Formula {
        number,
        range,
        coefficients: coefficients.to_vec(),
    };
    OpticalTable::of_formula(formula, k).into()
}

#[rustfmt::skip]
const BK7_LOSS: &[[f64; 2]] = &[
    [0.3, 2.8607e-6], [0.31, 1.3679e-6], [0.32, 6.6608e-7], [0.334, 2.6415e-7], [0.35, 9.2894e-8],
    [0.365, 3.4191e-8], [0.37, 2.7405e-8], [0.38, 2.0740e-8], [0.39, 1.3731e-8], [0.4, 1.0227e-8],
    [0.405, 9.0558e-9], [0.42, 9.3912e-9], [0.436, 1.1147e-8], [0.46, 1.0286e-8], [0.5, 9.5781e-9],
    [0.546, 6.9658e-9], [0.58, 9.2541e-9], [0.62, 1.1877e-8], [0.66, 1.2643e-8], [0.7, 8.9305e-9],
    [1.06, 1.0137e-8], [1.53, 9.8390e-8], [1.97, 1.0933e-6], [2.325, 4.2911e-6], [2.5, 8.1300e-6],
];

const JOHNSON: &str = "P. B. Johnson and R. W. Christy, Phys. Rev. B 6, 4370 (1972)";
const JOHNSON_TRANSITION: &str = "P. B. Johnson and R. W. Christy, Phys. Rev. B 9, 5056 (1974)";
const SULTANOVA: &str = "N. Sultanova, S. Kasarova and I. Nikolov, Acta Phys. Pol. A 116, 585 (2009); fitted by M. Polyanskiy";

static MATERIALS: [Material; 22] = [
    Material {
        name: "gold",
        description: "Au",
        reference: JOHNSON,
        synonyms: &["Au"],
        table: table!("gold"),
    },
    Material {
        name: "gold-olmon",
        description: "Au, single crystal",
        reference: "R. L. Olmon et al., Phys. Rev. B 86, 235147 (2012)",
        synonyms: &["Au", "gold"],
        table: table!("gold-olmon"),
    },
    Material {
        name: "silver",
        description: "Ag",
        reference: JOHNSON,
        synonyms: &["Ag"],
        table: table!("silver"),
    },
    Material {
        name: "silver-yang",
        description: "Ag, template-stripped",
        reference: "H. U. Yang et al., Phys. Rev. B 91, 235137 (2015)",
        synonyms: &["Ag", "silver"],
        table: table!("silver-yang"),
    },
    Material {
        name: "silver-mcpeak",
        description: "Ag, evaporated and template-stripped",
        reference: "K. M. McPeak et al., ACS Photonics 2, 326 (2015)",
        synonyms: &["Ag", "silver"],
        table: table!("silver-mcpeak"),
    },
    Material {
        name: "copper",
        description: "Cu",
        reference: JOHNSON,
        synonyms: &["Cu"],
        table: table!("copper"),
    },
    Material {
        name: "aluminium",
        description: "Al, evaporated",
        reference: "A. D. Rakić, Appl. Opt. 34, 4755 (1995)",
        synonyms: &["Al", "aluminum"],
        table: table!("aluminium"),
    },
    Material {
        name: "chromium",
        description: "Cr",
        reference: JOHNSON_TRANSITION,
        synonyms: &["Cr", "chrome"],
        table: table!("chromium"),
    },
    Material {
        name: "titanium",
        description: "Ti",
        reference: JOHNSON_TRANSITION,
        synonyms: &["Ti"],
        table: table!("titanium"),
    },
    Material {
        name: "palladium",
        description: "Pd",
        reference: JOHNSON_TRANSITION,
        synonyms: &["Pd"],
        table: table!("palladium"),
    },
    Material {
        name: "platinum",
        description: "Pt, from electron energy loss",
        reference: "W. S. M. Werner, K. Glantschnig and C. Ambrosch-Draxl, J. Phys. Chem. Ref. Data 38, 1013 (2009)",
        synonyms: &["Pt"],
        table: table!("platinum"),
    },
    Material {
        name: "ito",
        description: "indium tin oxide, a film of 72 nm on glass",
        reference: "T. A. F. König et al., ACS Nano 8, 6182 (2014)",
        synonyms: &["indium tin oxide"],
        table: table!("ito"),
    },
    Material {
        name: "silicon",
        description: "Si, intrinsic, at 300 K",
        reference: "M. A. Green, Sol. Energ. Mat. Sol. Cells 92, 1305 (2008)",
        synonyms: &["Si"],
        table: table!("silicon"),
    },
    Material {
        name: "silicon-nitride",
        description: "Si₃N₄, a film of 340 nm",
        reference: "K. Luke et al., Opt. Lett. 40, 4823 (2015)",
        synonyms: &["Si3N4", "SiN", "nitride"],
        table: LazyLock::new(|| {
            formula(
                1,
                [0.31, 5.504],
                &[0.0, 3.0249, 0.135_340_6, 40_314.0, 1_239.842],
            )
        }),
    },
    Material {
        name: "silica",
        description: "SiO₂, fused, at 20 °C",
        reference: "I. H. Malitson, J. Opt. Soc. Am. 55, 1205 (1965); C. Z. Tan, J. Non-Cryst. Solids 223, 158 (1998)",
        synonyms: &["SiO2", "glass", "quartz"],
        table: LazyLock::new(|| {
            formula(
                1,
                [0.21, 6.7],
                &[
                    0.0,
                    0.696_166_3,
                    0.068_404_3,
                    0.407_942_6,
                    0.116_241_4,
                    0.897_479_4,
                    9.896_161,
                ],
            )
        }),
    },
    Material {
        name: "bk7",
        description: "N-BK7 glass, with its faint loss",
        reference: "SCHOTT, Zemax catalogue 2017-01-20b",
        synonyms: &["N-BK7", "glass"],
        table: LazyLock::new(|| {
            lossy_formula(
                2,
                [0.3, 2.5],
                &[
                    0.0,
                    1.039_612_12,
                    6.000_698_67e-3,
                    0.231_792_344,
                    2.001_791_44e-2,
                    1.010_469_45,
                    103.560_653,
                ],
                BK7_LOSS,
            )
        }),
    },
    Material {
        name: "alumina",
        description: "Al₂O₃, sapphire, ordinary ray, at 20 °C",
        reference: "I. H. Malitson and M. J. Dodge, J. Opt. Soc. Am. 62, 1405 (1972); M. J. Dodge, Handbook of Laser Science and Technology IV, 30 (1986)",
        synonyms: &["Al2O3", "sapphire"],
        table: LazyLock::new(|| {
            formula(
                1,
                [0.2, 5.0],
                &[
                    0.0,
                    1.431_349_3,
                    0.072_663_1,
                    0.650_547_13,
                    0.119_324_2,
                    5.341_402_1,
                    18.028_251,
                ],
            )
        }),
    },
    Material {
        name: "titania",
        description: "TiO₂, rutile, ordinary ray",
        reference: "J. R. Devore, J. Opt. Soc. Am. 41, 416 (1951)",
        synonyms: &["TiO2", "rutile"],
        table: LazyLock::new(|| formula(4, [0.43, 1.53], &[5.913, 0.2441, 0.0, 0.0803, 1.0])),
    },
    Material {
        name: "pmma",
        description: "poly(methyl methacrylate), at 20 °C",
        reference: SULTANOVA,
        synonyms: &["acrylic"],
        table: LazyLock::new(|| formula(2, [0.4368, 1.052], &[0.0, 1.1819, 0.011_313])),
    },
    Material {
        name: "polystyrene",
        description: "polystyrene, at 20 °C",
        reference: SULTANOVA,
        synonyms: &["PS"],
        table: LazyLock::new(|| formula(2, [0.4368, 1.052], &[0.0, 1.4435, 0.020_216])),
    },
    Material {
        name: "water",
        description: "H₂O at 20 °C, without loss",
        reference: "M. Daimon and A. Masumura, Appl. Opt. 46, 3811 (2007)",
        synonyms: &["H2O"],
        table: LazyLock::new(|| {
            formula(
                2,
                [0.182, 1.129],
                &[
                    0.0,
                    0.568_402_756_5,
                    5.101_829_712e-3,
                    0.172_617_739_1,
                    1.821_153_936e-2,
                    2.086_189_578e-2,
                    2.620_722_293e-2,
                    0.113_074_868_8,
                    10.697_927_21,
                ],
            )
        }),
    },
    Material {
        name: "water-hale",
        description: "H₂O at 25 °C, with loss",
        reference: "G. M. Hale and M. R. Querry, Appl. Opt. 12, 555 (1973)",
        synonyms: &["H2O", "water"],
        table: table!("water-hale"),
    },
];

impl Material {
    /// All of them.
    pub fn all() -> &'static [Material] {
        &MATERIALS
    }

    /// The one of this name; or a message with the nearest names.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        if let Some(material) = MATERIALS.iter().find(|material| material.name == name) {
            return Ok(material);
        }
        // Only the nearest word counts, so that a metal does not suggest its oxide.
        let nearest = closest(name, MATERIALS.iter().flat_map(Self::words));
        let names: Vec<_> = (MATERIALS.iter())
            .filter(|material| {
                nearest.is_none_or(|nearest| material.words().any(|word| word == nearest))
            })
            .map(|material| format!("`{}`", material.name))
            .collect();
        Err(match nearest {
            None => format!(
                "unknown material `{name}`; there are {}. Any other can be a `table`",
                names.join(", ")
            ),
            Some(_) => format!(
                "unknown material `{name}`; did you mean {}? `signfem materials` lists them all",
                names.join(" or ")
            ),
        })
    }

    fn words(&self) -> impl Iterator<Item = &'static str> {
        self.synonyms.iter().copied().chain([self.name])
    }

    /// What to use at a wavelength in nanometres that is outside the range, as the end of a message.
    #[doc(hidden)]
    pub fn advice_at(&self, wavelength: f64) -> String {
        let others: Vec<_> = (MATERIALS.iter())
            .filter(|other| {
                other.synonyms[0] == self.synonyms[0] && other.permittivity(wavelength).is_some()
            })
            .map(|other| {
                let [low, high] = other.range().map(rounded);
                format!("`{}` ({low} to {high} nm)", other.name)
            })
            .collect();
        if others.is_empty() {
            "no built-in measurement of it reaches there, so give a `table`".into()
        } else {
            format!("use {}", others.join(" or "))
        }
    }

    /// The wavelengths in vacuum, in nanometres, between which it is known.
    pub fn range(&self) -> [f64; 2] {
        self.table
            .range()
            .map(|end| end * self.table.nanometres().unwrap_or(1.0))
    }

    /// ε at a wavelength in nanometres; `None` outside the range.
    pub fn permittivity(&self, wavelength: f64) -> Option<Complex64> {
        self.table
            .permittivity(wavelength / self.table.nanometres()?)
    }
}
