//! What each operation computes, in real and in complex numbers.

use num_complex::Complex64;

/// An operation on two operands; those of one operand ignore the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Power,
    /// aⁿ
    WholePower(i8),
    /// a^(n/2), n odd
    HalfPower(i8),
    /// b where the condition a holds; 0 elsewhere, even if b is not finite there.
    Where,
    Less,
    LessOrEqual,
    Equal,
    NotEqual,
    And,
    Or,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Sinh,
    Cosh,
    Tanh,
    Exp,
    Ln,
    Sqrt,
    Abs,
    Min,
    Max,
    RealPart,
    ImaginaryPart,
}

use Operation::*;

pub(crate) const FUNCTIONS: [(&str, Operation); 18] = [
    ("sin", Sin),
    ("cos", Cos),
    ("tan", Tan),
    ("asin", Asin),
    ("acos", Acos),
    ("atan", Atan),
    ("atan2", Atan2),
    ("sinh", Sinh),
    ("cosh", Cosh),
    ("tanh", Tanh),
    ("exp", Exp),
    ("ln", Ln),
    ("sqrt", Sqrt),
    ("abs", Abs),
    ("min", Min),
    ("max", Max),
    ("re", RealPart),
    ("im", ImaginaryPart),
];

/// Unlike `f64::min` and the comparisons, this lets no NaN vanish.
#[inline]
fn unless_nan(a: f64, b: f64, value: impl Into<f64>) -> f64 {
    if a.is_nan() || b.is_nan() {
        f64::NAN
    } else {
        value.into()
    }
}

fn nearly_equal(a: f64, b: f64) -> bool {
    a == b || (a - b).abs() <= 1e-12 * a.abs().min(b.abs())
}

impl Operation {
    pub(crate) fn is_condition(self) -> bool {
        matches!(self, Less | LessOrEqual | Equal | NotEqual | And | Or)
    }

    pub(crate) fn needs_real_operands(self) -> bool {
        self.is_condition() || matches!(self, Atan2 | Min | Max)
    }

    pub(crate) fn is_always_real(self) -> bool {
        matches!(self, Abs | RealPart | ImaginaryPart)
    }

    /// Its name, if it has no complex derivative.
    pub(crate) fn not_analytic(self) -> Option<&'static str> {
        let function = FUNCTIONS.iter().find(|function| function.1 == self);
        (self.needs_real_operands() || self.is_always_real())
            .then(|| function.map_or("a comparison", |function| function.0))
    }

    /// Whether real and complex arithmetic agree on all real operands.
    pub(crate) fn keeps_reals(self) -> bool {
        !matches!(self, Power | HalfPower(_) | Asin | Acos | Ln | Sqrt)
    }

    #[inline(always)]
    pub(crate) fn real(self, a: f64, b: f64) -> f64 {
        match self {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a / b,
            Negate => -a,
            Power => unless_nan(a, b, a.powf(b)),
            WholePower(2) => a * a,
            WholePower(n) => a.powi(n.into()),
            HalfPower(n) => a.sqrt().powi(n.into()),
            Where if a == 0.0 => 0.0,
            Where => a * b,
            Less => unless_nan(a, b, a < b),
            LessOrEqual => unless_nan(a, b, a <= b),
            Equal => unless_nan(a, b, nearly_equal(a, b)),
            NotEqual => unless_nan(a, b, !nearly_equal(a, b)),
            And if a == 0.0 => 0.0,
            And => unless_nan(a, b, b != 0.0),
            Or => unless_nan(a, b, a != 0.0 || b != 0.0),
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Asin => a.asin(),
            Acos => a.acos(),
            Atan => a.atan(),
            // Adding zero turns −0 into +0, which keeps the negative axis at +π.
            Atan2 => (a + 0.0).atan2(b),
            Sinh => a.sinh(),
            Cosh => a.cosh(),
            Tanh => a.tanh(),
            Exp => a.exp(),
            Ln => a.ln(),
            Sqrt => a.sqrt(),
            Abs => a.abs(),
            Min => unless_nan(a, b, a.min(b)),
            Max => unless_nan(a, b, a.max(b)),
            RealPart => a,
            ImaginaryPart => unless_nan(a, a, 0.0),
        }
    }

    pub(crate) fn complex(self, a: Complex64, b: Complex64) -> Complex64 {
        // A negative zero would put a real operand below the branch cuts.
        let a = Complex64::new(a.re, a.im + 0.0);
        match self {
            Add => a + b,
            Subtract => a - b,
            Multiply => a * b,
            Divide => a.fdiv(b),
            Negate => -a,
            Power => a.powc(b),
            WholePower(n) => a.powi(n.into()),
            HalfPower(n) => a.sqrt().powi(n.into()),
            Where if a.re == 0.0 => 0.0.into(),
            Where => a * b,
            Sin => a.sin(),
            Cos => a.cos(),
            Tan => a.tan(),
            Asin => a.asin(),
            Acos => a.acos(),
            Atan => a.atan(),
            Sinh => a.sinh(),
            Cosh => a.cosh(),
            Tanh => a.tanh(),
            Exp => a.exp(),
            Ln => a.ln(),
            Sqrt => a.sqrt(),
            Abs => a.norm().into(),
            RealPart => a.re.into(),
            ImaginaryPart => a.im.into(),
            Less | LessOrEqual | Equal | NotEqual | And | Or | Atan2 | Min | Max => {
                self.real(a.re, b.re).into()
            }
        }
    }
}
