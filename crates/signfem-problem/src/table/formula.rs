//! The nine dispersion formulas of the refractiveindex.info database.

use signfem_expression::Complex64;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Formula {
    /// From 1 to 9.
    pub(crate) number: u8,
    /// In µm.
    pub(crate) range: [f64; 2],
    pub(crate) coefficients: Vec<f64>,
}

impl Formula {
    /// n at a wavelength in µm.
    pub(super) fn index(&self, wavelength: Complex64) -> Complex64 {
        let (c, square) = (
            |place: usize| self.coefficients.get(place - 1).copied().unwrap_or(0.0),
            wavelength * wavelength,
        );
        // A term whose factor is zero is left out, since the rest of it may be 0/0.
        let term = |place: usize, rest: Complex64| {
            if c(place) == 0.0 {
                Complex64::ZERO
            } else {
                c(place) * rest
            }
        };
        let pairs = |first: usize, rest: &dyn Fn(f64) -> Complex64| {
            (first..=self.coefficients.len())
                .step_by(2)
                .map(|place| term(place, rest(c(place + 1))))
                .sum::<Complex64>()
        };
        let power = |exponent: f64| wavelength.powf(exponent);
        let pole = |place: usize| {
            term(
                place,
                power(c(place + 1)) / (square - c(place + 2).powf(c(place + 3))),
            )
        };
        let root = |epsilon: Complex64| Complex64::new(epsilon.re, epsilon.im + 0.0).sqrt();
        match self.number {
            1 => root(1.0 + c(1) + pairs(2, &|pole| square / (square - pole * pole))),
            2 => root(1.0 + c(1) + pairs(2, &|pole| square / (square - pole))),
            3 => root(c(1) + pairs(2, &power)),
            4 => root(c(1) + pole(2) + pole(6) + pairs(10, &power)),
            5 => c(1) + pairs(2, &power),
            6 => 1.0 + c(1) + pairs(2, &|pole| (pole - square.inv()).inv()),
            7 => {
                let near = (square - 0.028).inv();
                c(1) + term(2, near)
                    + term(3, near * near)
                    + square * (c(4) + square * (c(5) + square * c(6)))
            }
            8 => {
                let ratio = c(1) + term(2, square / (square - c(3))) + c(4) * square;
                root((1.0 + 2.0 * ratio) / (1.0 - ratio))
            }
            _ => {
                let shifted = wavelength - c(5);
                root(
                    c(1) + term(2, (square - c(3)).inv())
                        + term(4, shifted / (shifted * shifted + c(6))),
                )
            }
        }
    }
}
