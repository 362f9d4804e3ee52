use crate::Program;
use crate::graph::{Graph, Id, Node};
use crate::operation::Operation;
use num_complex::Complex64;
use std::ops::{Add, Mul, Neg, Sub};
use std::sync::Arc;

/// A formula in x, y and z. It comes from [`Scope::parse`](crate::Scope::parse), from a number,
/// or from arithmetic on references to others. Cloning is cheap. Two are equal when they do the
/// same operations on the same constants.
#[derive(Clone, Debug)]
pub struct Expression(Arc<Compiled>);

#[derive(Debug)]
struct Compiled {
    nodes: Vec<Node>,
    program: Program<1>,
}

impl Expression {
    pub(crate) fn from_graph(graph: &Graph, root: Id) -> Self {
        let nodes = graph.extract(root);
        let program = Program::compile([&nodes]);
        Self(Arc::new(Compiled { nodes, program }))
    }

    fn build(build: impl FnOnce(&mut Graph) -> Id) -> Self {
        let mut graph = Graph::default();
        let root = build(&mut graph);
        Self::from_graph(&graph, root)
    }

    fn combine(&self, operation: Operation, other: &Self) -> Self {
        Self::build(|graph| {
            let (a, b) = (graph.import(self.nodes()), graph.import(other.nodes()));
            graph.apply(operation, a, b)
        })
    }

    pub(crate) fn nodes(&self) -> &[Node] {
        &self.0.nodes
    }

    /// The value, if it is the same everywhere.
    pub fn constant(&self) -> Option<Complex64> {
        self.nodes().last().and_then(|root| root.value())
    }

    /// Whether the imaginary part is zero everywhere, as far as the form shows.
    pub fn is_real(&self) -> bool {
        self.0.program.is_real()
    }

    /// The real part of the value at a point. Outside a function's domain it is NaN.
    pub fn evaluate(&self, point: [f64; 3]) -> f64 {
        self.0.program.evaluate(point)[0]
    }

    /// The value at a point.
    pub fn evaluate_complex(&self, point: [f64; 3]) -> Complex64 {
        self.0.program.evaluate_complex(point)[0]
    }

    /// The value at complex coordinates, with each function on its principal branch.
    pub fn continued(&self, point: [Complex64; 3]) -> Complex64 {
        let mut values: Vec<Complex64> = Vec::new();
        for &node in self.nodes() {
            values.push(match node {
                Node::Coordinate(axis) => point[axis],
                Node::Apply(operation, a, b) => operation.complex(values[a], values[b]),
                number => number.value().unwrap_or_default(),
            });
        }
        values.pop().unwrap_or_default()
    }

    /// A function or comparison that keeps it from being analytic in the coordinates, if there is one.
    pub fn not_analytic(&self) -> Option<&'static str> {
        self.nodes().iter().find_map(|node| match *node {
            Node::Apply(operation, ..) => operation.not_analytic(),
            _ => None,
        })
    }

    /// The partial derivative along x, y or z (`axis` 0, 1 or 2). Jumps contribute nothing.
    pub fn derivative(&self, axis: usize) -> Self {
        Self::build(|graph| {
            let root = graph.import(self.nodes());
            graph.derivative(root, axis)
        })
    }

    /// The constant c with `self` = c·`other`, if the two forms show that there is one.
    pub fn ratio(&self, other: &Self) -> Option<Complex64> {
        let mut graph = Graph::default();
        let (a, b) = (graph.import(self.nodes()), graph.import(other.nodes()));
        let factors = graph.factors();
        let ratio = if a == b {
            1.0.into()
        } else {
            factors[a].0.fdiv(factors[b].0)
        };
        (factors[a].1 == factors[b].1 && ratio.is_finite()).then_some(ratio)
    }
}

impl<const N: usize> Program<N> {
    /// Compiles the formulas together.
    pub fn new(formulas: [&Expression; N]) -> Self {
        Self::compile(formulas.map(Expression::nodes))
    }
}

impl PartialEq for Expression {
    fn eq(&self, other: &Self) -> bool {
        self.nodes() == other.nodes()
    }
}

impl From<f64> for Expression {
    fn from(value: f64) -> Self {
        Self::build(|graph| graph.real(value))
    }
}

impl From<Complex64> for Expression {
    fn from(value: Complex64) -> Self {
        Self::build(|graph| graph.complex(value))
    }
}

impl Add for &Expression {
    type Output = Expression;
    fn add(self, other: Self) -> Expression {
        self.combine(Operation::Add, other)
    }
}

impl Sub for &Expression {
    type Output = Expression;
    fn sub(self, other: Self) -> Expression {
        self.combine(Operation::Subtract, other)
    }
}

impl Mul for &Expression {
    type Output = Expression;
    fn mul(self, other: Self) -> Expression {
        self.combine(Operation::Multiply, other)
    }
}

impl Neg for &Expression {
    type Output = Expression;
    fn neg(self) -> Expression {
        self.combine(Operation::Negate, self)
    }
}
