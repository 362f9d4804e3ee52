//! The problem's expressions as the functions that assembly takes.

use signfem_assembly::{Coefficient, Exact, Field};
use signfem_expression::{Expression, Program};
use signfem_mesh::Mesh;
use signfem_problem::{Located, Permittivity, Problem, ProblemError, Region};
use signfem_space::Scalar;

/// A constant stays one, so that assembly neither evaluates it nor raises its quadrature.
pub(crate) fn field<T: Scalar>(expression: &Expression) -> Field<T> {
    let expression = expression.clone();
    match expression.constant() {
        Some(value) => Field::constant(T::from_complex(value)),
        None => Field::function(move |point| T::from_complex(expression.evaluate_complex(point))),
    }
}

pub(crate) fn coefficient<T: Scalar>(
    epsilon: &Located<Permittivity>,
    mesh: &Mesh,
) -> Result<Coefficient<T>, ProblemError> {
    let dimension = mesh.dimension();
    let rows = match &epsilon.value {
        Permittivity::Scalar(scalar) => return Ok(Coefficient::scalar(field(scalar))),
        Permittivity::Tensor(rows) if rows.len() == dimension => rows,
        Permittivity::Tensor(_) => {
            let message =
                format!("the mesh is {dimension}D, so this matrix must be {dimension}×{dimension}");
            return Err(epsilon.origin.error(message));
        }
    };
    let zero = Expression::from(0.0);
    let upper = [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)];
    let entries = upper.map(|(i, j)| if j < dimension { &rows[i][j] } else { &zero });
    let program = Program::new(entries);
    let matrix = move |point| {
        let [a, b, c, d, e, f] = program.evaluate_complex(point).map(T::from_complex);
        [[a, b, c], [b, d, e], [c, e, f]]
    };
    Ok(if entries.iter().all(|entry| entry.constant().is_some()) {
        Coefficient::tensor(matrix([0.0; 3]))
    } else {
        Coefficient::tensor_function(matrix)
    })
}

/// Each region's exact solution, if the problem gives them.
pub(crate) fn exact<T: Scalar>(problem: &Problem, dimension: usize) -> Option<Vec<Exact<T>>> {
    let of_region = |region: &Region| {
        let exact = region.exact.as_ref()?;
        let slopes = [0, 1, 2].map(|axis| {
            if axis < dimension {
                exact.derivative(axis)
            } else {
                0.0.into()
            }
        });
        let gradient = Program::new(slopes.each_ref());
        Some(Exact::new(field(exact), move |point| {
            gradient.evaluate_complex(point).map(T::from_complex)
        }))
    };
    problem.regions.iter().map(of_region).collect()
}
