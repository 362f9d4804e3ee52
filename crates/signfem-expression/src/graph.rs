//! Formulas as a graph in which each subexpression stands once. Operands come before their
//! users, so every pass over it is a loop and none can overflow the stack.

use crate::operation::Operation::{self, *};
use num_complex::Complex64;
use std::collections::HashMap;

pub(crate) type Id = usize;

/// Numbers are held as bits, so that nodes can be hashed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Real(u64),
    Complex(u64, u64),
    Coordinate(usize),
    Apply(Operation, Id, Id),
}

impl Node {
    pub(crate) fn value(self) -> Option<Complex64> {
        match self {
            Node::Real(bits) => Some(f64::from_bits(bits).into()),
            Node::Complex(re, im) => Some(Complex64::new(f64::from_bits(re), f64::from_bits(im))),
            _ => None,
        }
    }
}

#[derive(Default)]
pub(crate) struct Graph {
    pub(crate) nodes: Vec<Node>,
    complex: Vec<bool>,
    ids: HashMap<Node, Id>,
}

impl Graph {
    pub(crate) fn insert(&mut self, node: Node) -> Id {
        *self.ids.entry(node).or_insert_with(|| {
            self.complex.push(match node {
                Node::Real(_) | Node::Coordinate(_) => false,
                Node::Complex(..) => true,
                Node::Apply(operation, a, b) => {
                    !operation.is_always_real() && (self.complex[a] || self.complex[b])
                }
            });
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    pub(crate) fn real(&mut self, value: f64) -> Id {
        self.insert(Node::Real((value + 0.0).to_bits()))
    }

    pub(crate) fn complex(&mut self, value: Complex64) -> Id {
        let [re, im] = [value.re, value.im].map(|part| (part + 0.0).to_bits());
        self.insert(Node::Complex(re, im))
    }

    /// Whether the node is computed in complex numbers.
    pub(crate) fn is_complex(&self, id: Id) -> bool {
        self.complex[id]
    }

    fn real_value(&self, id: Id) -> Option<f64> {
        match self.nodes[id] {
            Node::Real(bits) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }

    fn is_condition(&self, id: Id) -> bool {
        matches!(self.nodes[id], Node::Apply(operation, ..) if operation.is_condition())
    }

    pub(crate) fn unary(&mut self, operation: Operation, a: Id) -> Id {
        self.apply(operation, a, a)
    }

    /// The node of `operation(a, b)`, with constants folded and identities dropped.
    pub(crate) fn apply(&mut self, operation: Operation, a: Id, b: Id) -> Id {
        if let (Some(left), Some(right)) = (self.nodes[a].value(), self.nodes[b].value()) {
            return self.fold(operation, left, right, self.complex[a] || self.complex[b]);
        }
        match (operation, self.real_value(a), self.real_value(b)) {
            (Add, Some(0.0), _) | (Multiply | Where, Some(1.0), _) => b,
            (Add | Subtract, _, Some(0.0)) | (Multiply | Divide | Power, _, Some(1.0)) => a,
            (Multiply | Divide | Where, Some(0.0), _) | (Multiply | Where, _, Some(0.0)) => {
                self.real(0.0)
            }
            (Subtract, Some(0.0), _) => self.unary(Negate, b),
            (Power, _, Some(0.0)) => self.real(1.0),
            (Power, _, Some(0.5)) => self.unary(Sqrt, a),
            (Power, _, Some(n)) if n.abs() <= 32.0 && n.fract() == 0.0 => {
                self.unary(WholePower(n as i8), a)
            }
            (Power, _, Some(n)) if n.abs() <= 32.0 && n.fract().abs() == 0.5 => {
                self.unary(HalfPower((2.0 * n) as i8), a)
            }
            (Multiply, ..) if self.is_condition(a) => self.insert(Node::Apply(Where, a, b)),
            (Multiply, ..) if self.is_condition(b) => self.insert(Node::Apply(Where, b, a)),
            (Add | Multiply, ..) => self.insert(Node::Apply(operation, a.min(b), a.max(b))),
            _ => self.insert(Node::Apply(operation, a, b)),
        }
    }

    fn fold(&mut self, operation: Operation, a: Complex64, b: Complex64, complex: bool) -> Id {
        if !complex {
            return self.real(operation.real(a.re, b.re));
        }
        // Whole powers by multiplication, so that i^2 is exactly −1.
        let whole = operation == Power && b == f64::from(b.re as i8).into();
        let value = if whole {
            WholePower(b.re as i8)
        } else {
            operation
        }
        .complex(a, b);
        if operation.is_always_real() {
            self.real(value.re)
        } else {
            self.complex(value)
        }
    }

    /// Adds the nodes of a formula, whose last node is its result.
    pub(crate) fn import(&mut self, nodes: &[Node]) -> Id {
        let mut ids: Vec<Id> = Vec::with_capacity(nodes.len());
        for &node in nodes {
            ids.push(match node {
                Node::Apply(operation, a, b) => self.apply(operation, ids[a], ids[b]),
                leaf => self.insert(leaf),
            });
        }
        ids[nodes.len() - 1]
    }

    /// The nodes that `root` depends on, numbered afresh, with `root` last.
    pub(crate) fn extract(&self, root: Id) -> Vec<Node> {
        let mut used = vec![false; root + 1];
        used[root] = true;
        for id in (0..=root).rev() {
            if let (true, Node::Apply(_, a, b)) = (used[id], self.nodes[id]) {
                (used[a], used[b]) = (true, true);
            }
        }
        let mut ids = vec![0; root + 1];
        let mut nodes = Vec::new();
        for id in (0..=root).filter(|&id| used[id]) {
            ids[id] = nodes.len();
            nodes.push(match self.nodes[id] {
                Node::Apply(operation, a, b) => Node::Apply(operation, ids[a], ids[b]),
                leaf => leaf,
            });
        }
        nodes
    }
}
