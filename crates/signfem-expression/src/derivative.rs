//! The rules of differentiation.

use crate::graph::{Graph, Id, Node};
use crate::operation::Operation::{self, *};

impl Graph {
    /// The derivative of `root` along a coordinate axis.
    pub(crate) fn derivative(&mut self, root: Id, axis: usize) -> Id {
        let (zero, one) = (self.real(0.0), self.real(1.0));
        let mut slopes: Vec<Id> = Vec::with_capacity(root + 1);
        for id in 0..=root {
            slopes.push(match self.nodes[id] {
                Node::Coordinate(coordinate) if coordinate == axis => one,
                Node::Apply(operation, a, b) if slopes[a] != zero || slopes[b] != zero => {
                    self.chain(operation, id, [a, b], [slopes[a], slopes[b]])
                }
                _ => zero,
            });
        }
        slopes[root]
    }

    /// a·b ± c·d
    fn products(&mut self, [a, b]: [Id; 2], sign: Operation, [c, d]: [Id; 2]) -> Id {
        let (first, second) = (self.apply(Multiply, a, b), self.apply(Multiply, c, d));
        self.apply(sign, first, second)
    }

    /// The derivative of `result = operation(a, b)`, given those of the operands.
    fn chain(
        &mut self,
        operation: Operation,
        result: Id,
        [a, b]: [Id; 2],
        [da, db]: [Id; 2],
    ) -> Id {
        let one = self.real(1.0);
        let over = |graph: &mut Self, top, bottom| graph.apply(Divide, top, bottom);
        let outer = match operation {
            Add | Subtract | Negate | RealPart | ImaginaryPart => {
                return self.apply(operation, da, db);
            }
            Less | LessOrEqual | Equal | NotEqual | And | Or => return self.real(0.0),
            Where => return self.apply(Where, a, db),
            Multiply => return self.products([da, b], Add, [a, db]),
            Divide => {
                let top = self.products([da, one], Subtract, [result, db]);
                return over(self, top, b);
            }
            Power => {
                let (by_base, logarithm) = (self.power_slope(a, b), self.unary(Ln, a));
                let by_exponent = self.apply(Multiply, result, logarithm);
                let sum = [(by_base, da), (by_exponent, db)].map(|(f, d)| self.unless_zero(f, d));
                return self.apply(Add, sum[0], sum[1]);
            }
            Atan2 => {
                let top = self.products([b, da], Subtract, [a, db]);
                let bottom = self.products([a, a], Add, [b, b]);
                return over(self, top, bottom);
            }
            Min | Max => {
                let (low, high) = if operation == Min { (a, b) } else { (b, a) };
                let first = self.apply(LessOrEqual, low, high);
                let second = self.apply(Less, high, low);
                return self.products([first, da], Add, [second, db]);
            }
            Abs if self.is_complex(a) => {
                let re = [a, da].map(|id| self.unary(RealPart, id));
                let im = [a, da].map(|id| self.unary(ImaginaryPart, id));
                let top = self.products(re, Add, im);
                return over(self, top, result);
            }
            Abs => {
                let zero = self.real(0.0);
                let (above, below) = (self.apply(Less, zero, a), self.apply(Less, a, zero));
                self.apply(Subtract, above, below)
            }
            WholePower(n) | HalfPower(n) => {
                let step = if operation == HalfPower(n) { 0.5 } else { 1.0 };
                let exponent = self.real(step * f64::from(n));
                self.power_slope(a, exponent)
            }
            Sin => self.unary(Cos, a),
            Cos => {
                let sine = self.unary(Sin, a);
                self.unary(Negate, sine)
            }
            Tan => self.products([one, one], Add, [result, result]),
            Asin | Acos => {
                let square = self.products([one, one], Subtract, [a, a]);
                let root = self.unary(Sqrt, square);
                let sign = self.real(if operation == Asin { 1.0 } else { -1.0 });
                over(self, sign, root)
            }
            Atan => {
                let bottom = self.products([one, one], Add, [a, a]);
                return over(self, da, bottom);
            }
            Sinh => self.unary(Cosh, a),
            Cosh => self.unary(Sinh, a),
            Tanh => self.products([one, one], Subtract, [result, result]),
            Exp => result,
            Ln => return over(self, da, a),
            Sqrt => {
                let half = self.real(0.5);
                over(self, half, result)
            }
        };
        self.apply(Multiply, outer, da)
    }

    /// b·a^(b−1)
    fn power_slope(&mut self, a: Id, b: Id) -> Id {
        let one = self.real(1.0);
        let lower = self.apply(Subtract, b, one);
        let power = self.apply(Power, a, lower);
        self.apply(Multiply, b, power)
    }

    /// factor·slope, which is zero with the slope even if the factor is a constant NaN.
    fn unless_zero(&mut self, factor: Id, slope: Id) -> Id {
        if slope == self.real(0.0) {
            slope
        } else {
            self.apply(Multiply, factor, slope)
        }
    }
}
