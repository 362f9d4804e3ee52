//! A reduced basis on a bare pencil, against direct solves.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::{
    Greedy, ReducedBasis, System, Term, Tolerance, groups, least_bytes,
};
use signfem_solvers::{
    Context, Factorisation, Factoriser, Faer, Observer, Pivoted, SolverError, sparse_product,
};
use sprs::CsMat;

use crate::krylov::distance;
use crate::{grid, noise};

/// The unknowns that have a mass.
const HEAVY: std::ops::Range<usize> = 100..400;

/// `(K − z M) u = f + z g`, with `M` and `g` on some of the unknowns, and `K` for `D`.
struct Pencil {
    matrices: [Term<CsMat<f64>>; 2],
    loads: [Term<Array2<Complex64>>; 2],
    factor: Box<dyn Factorisation>,
}

impl Pencil {
    fn new() -> Self {
        let (stiffness, points) = grid([30, 25, 1], 0.01);
        let factor = Faer
            .factorisation(&stiffness, &points)
            .unwrap()
            .run()
            .unwrap();
        let supports: [Vec<usize>; 2] = [(0..points.len()).collect(), HEAVY.collect()];
        let loads = supports.clone().map(|support| {
            let values = noise(support.len(), 1).mapv(|entry| Complex64::new(1.0, entry));
            Term::new(support, values)
        });
        let [all, heavy] = supports;
        Self {
            matrices: [
                Term::new(all, stiffness),
                Term::new(heavy, CsMat::eye(HEAVY.len())),
            ],
            loads,
            factor,
        }
    }

    fn direct(&self, z: Complex64) -> Array2<Complex64> {
        let mut matrix = self.matrices[0].values.map(|&entry| Complex64::from(entry));
        let mut load = self.loads[0].values.clone();
        for (row, &entry) in HEAVY.zip(&self.loads[1].values) {
            *matrix.get_mut(row, row).unwrap() -= z;
            load[[row, 0]] += z * entry;
        }
        Pivoted::new(&matrix).unwrap().solve_block(load.view())
    }
}

impl System for Pencil {
    type Parameter = Complex64;

    fn unknowns(&self) -> usize {
        self.matrices[0].support.len()
    }

    fn matrices(&self) -> &[Term<CsMat<f64>>] {
        &self.matrices
    }

    fn loads(&self) -> &[Term<Array2<Complex64>>] {
        &self.loads
    }

    fn matrix_coefficient(&self, term: usize, &z: &Complex64) -> Complex64 {
        [Complex64::ONE, -z][term]
    }

    fn load_coefficient(&self, term: usize, &z: &Complex64) -> Complex64 {
        [Complex64::ONE, z][term]
    }

    fn energy(&self, block: &Array2<f64>) -> Array2<f64> {
        sparse_product(&self.matrices[0].values, block.view())
    }

    fn solve_energy(&self, block: &Array2<f64>, _: f64) -> Array2<f64> {
        self.factor.solve(block.view())
    }
}

/// Through the lowest few resonances.
fn parameters() -> Vec<Complex64> {
    (0..40)
        .map(|index| Complex64::new(0.005 * index as f64, 1e-3))
        .collect()
}

fn grown(context: Context<'_>, tolerance: f64) -> (ReducedBasis<Pencil>, Greedy) {
    let (mut basis, parameters) = (
        ReducedBasis::new(Pencil::new(), context).unwrap(),
        parameters(),
    );
    let mut greedy = Greedy::new(&basis, parameters.len(), Tolerance::new(tolerance));
    greedy.grow(&mut basis, &parameters, context).unwrap();
    (basis, greedy)
}

/// Checks each point's error against its estimate, and returns the largest relative one.
fn worst_error(basis: &ReducedBasis<Pencil>, greedy: &Greedy) -> f64 {
    let mut worst = 0.0_f64;
    for (point, (approximation, z)) in greedy.approximations().iter().zip(parameters()).enumerate()
    {
        let (solution, exact) = (
            basis.expand(None, &approximation.coordinates),
            basis.system().direct(z),
        );
        let error = &solution - &exact;
        let image = sparse_product(&basis.system().matrices[0].values, error.view());
        let energy = (error.mapv(|entry| entry.conj()) * image).sum().re;
        assert!(approximation.error <= greedy.allowed(point), "{z}");
        assert!(
            energy <= approximation.error.max(approximation.rounding()),
            "{z}"
        );
        worst = worst.max(distance(&solution, &exact));
    }
    worst
}

#[test]
fn a_small_basis_agrees_with_direct_solves_and_grows_on_demand() {
    let (mut basis, mut greedy) = grown(Context::default(), 1e-4);
    assert!(worst_error(&basis, &greedy) < 1e-2);
    let coarse = basis.width();
    for point in 0..parameters().len() {
        greedy.allow(point, 1e-16 * greedy.approximations()[point].energy);
    }
    greedy
        .grow(&mut basis, &parameters(), Context::default())
        .unwrap();
    assert!(worst_error(&basis, &greedy) < 1e-8);
    assert!(
        (coarse + 1..150).contains(&basis.width()),
        "{coarse}, {}",
        basis.width()
    );

    let between = Complex64::new(0.0777, 2e-3);
    let solution = basis.expand(None, &basis.solve(&between));
    assert!(distance(&solution, &basis.system().direct(between)) < 1e-8);
    let gram = &basis.term(0) - Array2::<f64>::eye(basis.width());
    let skew = gram.fold(0.0, |most: f64, entry| most.max(entry.abs()));
    // Components below 1e-8 of a block are left in it, and its faintest direction is magnified thirtyfold.
    assert!(skew < 1e-6, "{skew}");
}

#[test]
fn the_memory_budget_bounds_the_basis() {
    let least = least_bytes(Pencil::new().unknowns());
    let refused = ReducedBasis::new(Pencil::new(), Context::new(&(), Some(least - 1)));
    assert!(matches!(refused, Err(SolverError::MemoryLimit { .. })));
    let (basis, greedy) = grown(Context::new(&(), Some(least)), 1e-18);
    // A round of two steps may be under way, each with two vectors.
    assert!(greedy.is_full(&basis) && basis.width() < basis.capacity() + 4);
}

#[test]
fn an_observer_stops_muted_growth_by_unwinding() {
    struct Cancel;
    impl Observer for Cancel {
        fn pulse(&self) {
            resume_unwind(Box::new(Self));
        }
    }
    let context = Context::new(&Cancel, None).muted();
    let stopped = catch_unwind(AssertUnwindSafe(|| drop(grown(context, 1e-4))));
    assert!(stopped.unwrap_err().is::<Cancel>());
}

#[test]
fn points_that_are_far_apart_get_separate_bases() {
    let points =
        [1.0, -100.0, 1e6].map(|ratio| vec![Complex64::from(2.0), Complex64::from(2.0 * ratio)]);
    let groups = groups(&points);
    assert_eq!(
        (&groups[0].points, &groups[1].points),
        (&vec![0, 1], &vec![2])
    );
    assert!((groups[0].sizes()[1] - 10.0).abs() < 1e-12);
}
