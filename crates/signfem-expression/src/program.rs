//! Formulas as a flat list of steps over registers.

use crate::graph::{Graph, Node};
use crate::operation::Operation;
use num_complex::Complex64;
use std::cell::RefCell;

/// `N` formulas evaluated together, so that what they share is computed once: the components
/// of a gradient, say.
#[derive(Clone, Debug)]
pub struct Program<const N: usize> {
    /// The registers are x, y, z, then these constants, then the result of each step.
    constants: Vec<Complex64>,
    steps: Vec<Step>,
    outputs: [usize; N],
    real_registers: bool,
    real_outputs: bool,
}

#[derive(Clone, Copy, Debug)]
struct Step {
    operation: Operation,
    complex: bool,
    operands: [u32; 2],
}

trait Register: Copy + From<f64> {
    fn constant(value: Complex64) -> Self;
    fn step(step: &Step, a: Self, b: Self) -> Self;
    fn view(memory: &mut [Complex64]) -> &mut [Self];
}

impl Register for f64 {
    fn constant(value: Complex64) -> Self {
        value.re
    }

    #[inline(always)]
    fn step(step: &Step, a: Self, b: Self) -> Self {
        step.operation.real(a, b)
    }

    fn view(memory: &mut [Complex64]) -> &mut [Self] {
        bytemuck::cast_slice_mut(memory)
    }
}

impl Register for Complex64 {
    fn constant(value: Complex64) -> Self {
        value
    }

    fn step(step: &Step, a: Self, b: Self) -> Self {
        if step.complex {
            step.operation.complex(a, b)
        } else {
            step.operation.real(a.re, b.re).into()
        }
    }

    fn view(memory: &mut [Complex64]) -> &mut [Self] {
        memory
    }
}

thread_local! {
    static REGISTERS: RefCell<Vec<Complex64>> = const { RefCell::new(Vec::new()) };
}

impl<const N: usize> Program<N> {
    pub(crate) fn compile(formulas: [&[Node]; N]) -> Self {
        let mut graph = Graph::default();
        let roots = formulas.map(|nodes| graph.import(nodes));
        let constants: Vec<_> = graph.nodes.iter().filter_map(|node| node.value()).collect();
        let mut steps = Vec::new();
        let mut next_constant = 3;
        let mut registers: Vec<usize> = Vec::new();
        // A complex constant such as 2 + 0i does not by itself need complex arithmetic.
        let mut real: Vec<bool> = Vec::new();
        for (id, &node) in graph.nodes.iter().enumerate() {
            let (register, is_real) = match node {
                Node::Coordinate(axis) => (axis, true),
                Node::Apply(operation, a, b) => {
                    steps.push(Step {
                        operation,
                        complex: graph.is_complex(a) || graph.is_complex(b),
                        operands: [registers[a] as u32, registers[b] as u32],
                    });
                    let stays_real = real[a] && real[b] && operation.keeps_reals();
                    (
                        2 + constants.len() + steps.len(),
                        stays_real || !graph.is_complex(id),
                    )
                }
                _ => {
                    next_constant += 1;
                    (next_constant - 1, constants[next_constant - 4].im == 0.0)
                }
            };
            registers.push(register);
            real.push(is_real);
        }
        Self {
            constants,
            steps,
            outputs: roots.map(|root| registers[root]),
            real_registers: real.iter().all(|&real| real),
            real_outputs: roots.iter().all(|&root| real[root]),
        }
    }

    pub(crate) fn is_real(&self) -> bool {
        self.real_outputs
    }

    /// The real parts of the values at a point.
    pub fn evaluate(&self, point: [f64; 3]) -> [f64; N] {
        if self.real_registers {
            self.run(point)
        } else {
            self.run::<Complex64>(point).map(|value| value.re)
        }
    }

    /// The values at a point.
    pub fn evaluate_complex(&self, point: [f64; 3]) -> [Complex64; N] {
        if self.real_registers {
            self.run::<f64>(point).map(Complex64::from)
        } else {
            self.run(point)
        }
    }

    fn run<T: Register>(&self, point: [f64; 3]) -> [T; N] {
        let first_step = 3 + self.constants.len();
        let count = first_step + self.steps.len();
        REGISTERS.with_borrow_mut(|memory| {
            if memory.len() < count {
                memory.resize(count, 0.0.into());
            }
            let registers = &mut T::view(memory)[..count];
            registers[..3].copy_from_slice(&point.map(T::from));
            for (register, &value) in registers[3..].iter_mut().zip(&self.constants) {
                *register = T::constant(value);
            }
            for (index, step) in self.steps.iter().enumerate() {
                let [a, b] = step.operands;
                registers[first_step + index] =
                    T::step(step, registers[a as usize], registers[b as usize]);
            }
            self.outputs.map(|output| registers[output])
        })
    }
}
