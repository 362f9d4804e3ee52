//! The paper's cases (its Section 6), and the methods that are compared on them.

use std::f64::consts::PI;
use std::path::PathBuf;

use signfem_plot::Series;

use crate::workspace::root;

pub struct Case {
    /// Of its problem file in `data/`.
    pub name: &'static str,
    pub area: f64,
    pub negative_region: &'static str,
    pub kappa: f64,
    /// The paper's λ, with h = n^(−1/2).
    pub lambda: &'static str,
    pub control_side: &'static str,
    /// The rates that the paper reports, in L² and H¹.
    pub claimed: [f64; 2],
    /// The meshes, by their rough number of vertices.
    pub vertices: &'static [f64],
    pub has_corner: bool,
}

const VERTICES: &[f64] = &[300.0, 1e3, 3e3, 1e4, 3e4, 1e5];

pub const FLAT: Case = Case {
    name: "flat",
    area: 1.0,
    negative_region: "right",
    kappa: -1.001,
    lambda: "0.002/n",
    control_side: "negative",
    claimed: [2.0, 2.0],
    vertices: &[300.0, 1e3, 3e3, 1e4, 3e4, 1e5, 3e5, 6e5, 1.2e6],
    has_corner: false,
};

pub const CIRCLE: Case = Case {
    name: "circle",
    area: 4.0 * PI,
    negative_region: "ring",
    kappa: -2.0,
    claimed: [2.0, 1.0],
    vertices: VERTICES,
    ..FLAT
};

pub const CORNERS: [Case; 2] = [
    corner(-5.0, "n^(-1.3/2)", 0.458),
    corner(-3.1, "n^(-0.4/2)", 0.139),
];

const fn corner(kappa: f64, lambda: &'static str, exponent: f64) -> Case {
    Case {
        name: "corner",
        area: PI / 2.0,
        negative_region: "wide",
        kappa,
        lambda,
        control_side: "positive",
        claimed: [2.0 * exponent, exponent],
        vertices: VERTICES,
        has_corner: true,
    }
}

impl Case {
    pub fn file(&self) -> PathBuf {
        root().join(format!("data/{}.toml", self.name))
    }

    /// The edge length of equilateral triangles with so many vertices.
    pub fn size(&self, vertices: f64) -> f64 {
        (2.0 * self.area / (3.0_f64.sqrt() * vertices)).sqrt()
    }

    /// The command's options for this case, on about so many vertices.
    pub fn options(&self, vertices: f64, method: Method) -> Vec<String> {
        let mut options = vec![
            format!("--set=kappa={}", self.kappa),
            format!("--size={}", self.size(vertices)),
        ];
        options.push(match method {
            // A tolerance switches the element on, and one this loose refines nothing.
            Method::CornerElement => "--tolerance=0.9".to_owned(),
            _ => format!("--method={}", method.name()),
        });
        if method == Method::Tikhonov {
            options.push(format!("--lambda={}", self.lambda));
            options.push(format!("--control-side={}", self.control_side));
        }
        options
    }

    /// Those that are compared on it.
    pub fn methods(&self) -> impl Iterator<Item = Method> {
        let applies = |&method: &Method| self.has_corner || method != Method::CornerElement;
        Method::ALL.into_iter().filter(applies)
    }

    pub fn contrast(&self) -> String {
        format!("κ = −{}", -self.kappa)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Method {
    Tikhonov,
    Galerkin,
    Residual,
    CornerElement,
}

impl Method {
    pub const ALL: [Self; 4] = [
        Self::Tikhonov,
        Self::Galerkin,
        Self::Residual,
        Self::CornerElement,
    ];

    pub fn name(self) -> &'static str {
        ["tikhonov", "galerkin", "residual", "corner element"][self as usize]
    }

    /// Its line, which looks the same in every figure.
    pub fn series(self, points: impl IntoIterator<Item = [f64; 2]>) -> Series {
        match self {
            Self::Tikhonov => Series::new("the paper's λ", points).colour(2),
            Self::Galerkin => Series::new("Galerkin", points).colour(1),
            Self::Residual => Series::new("default", points).colour(0),
            Self::CornerElement => Series::new(self.name(), points).colour(3),
        }
    }
}
