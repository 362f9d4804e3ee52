//! The solvers on a bare `sprs` matrix: a chain of springs between two walls, pulled at every joint.

use signfem_solvers::ndarray::Array1;
use signfem_solvers::sprs::TriMat;
use signfem_solvers::{Cholesky, Factoriser, Faer, Pivoted, SolverError};

fn main() -> Result<(), SolverError> {
    let joints = 99;
    let mut stiffness = TriMat::new((joints, joints));
    for joint in 0..joints {
        stiffness.add_triplet(joint, joint, 2.0);
        if joint > 0 {
            stiffness.add_triplet(joint, joint - 1, -1.0);
            stiffness.add_triplet(joint - 1, joint, -1.0);
        }
    }
    let stiffness = stiffness.to_csr();
    let load = Array1::<f64>::ones(joints);
    println!(
        "the middle moves by {:.6} (exactly 1250)",
        Cholesky::new(&stiffness)?.solve(&load)[joints / 2]
    );
    println!(
        "with pivoting, by {:.6}",
        Pivoted::new(&stiffness)?.solve(&load)[joints / 2]
    );

    // Eliminating all joints but the last leaves the stiffness that is felt there.
    let points: Vec<[f64; 3]> = (0..joints - 1)
        .map(|joint| [joint as f64, 0.0, 0.0])
        .collect();
    let (_, complement) = Faer.condensation(&stiffness, &points)?.run()?;
    println!(
        "the last joint feels {:.6} (exactly 100/99)",
        complement[[0, 0]]
    );
    Ok(())
}
