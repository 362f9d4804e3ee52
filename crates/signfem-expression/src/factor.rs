//! Splitting a formula into a constant factor and the rest.

use crate::graph::{Graph, Id, Node};
use crate::operation::Operation::*;
use num_complex::Complex64;

impl Graph {
    /// For each node so far, a constant and a node whose product it is. Formulas that differ
    /// only in the constants that multiply or divide them get the same node.
    pub(crate) fn factors(&mut self) -> Vec<(Complex64, Id)> {
        let one = self.real(1.0);
        let mut split: Vec<(Complex64, Id)> = Vec::new();
        for id in 0..self.nodes.len() {
            let node = self.nodes[id];
            let Node::Apply(operation, a, b) = node else {
                split.push(node.value().map_or((1.0.into(), id), |value| (value, one)));
                continue;
            };
            let ((left, a), (right, b)) = (split[a], split[b]);
            split.push(match operation {
                Negate => (-left, a),
                Multiply | Divide | Where | WholePower(_) => {
                    (operation.complex(left, right), self.apply(operation, a, b))
                }
                Add | Subtract if left.norm() > 0.0 => {
                    let weight = self.complex(rounded(right.fdiv(left)));
                    let second = self.apply(Multiply, weight, b);
                    (left, self.apply(operation, a, second))
                }
                _ => (1.0.into(), id),
            });
        }
        split
    }
}

/// Drops the last digits, in which 2k/k differs from one k to the next.
fn rounded(value: Complex64) -> Complex64 {
    let unit = (value.norm().log2().round() - 44.0).exp2();
    if !unit.is_normal() {
        return value;
    }
    Complex64::new((value.re / unit).round(), (value.im / unit).round()) * unit
}
