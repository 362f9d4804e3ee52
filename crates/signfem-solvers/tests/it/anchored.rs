//! A reduced basis from factors, on a wave's system in miniature, against direct solves.

use std::sync::Arc;

use ndarray::{Array2, ArrayView2, Axis};
use num_complex::Complex64;
use signfem_solvers::reduced::{
    Anchored, Approximation, Direct, Factoring, Interpolation, LowRank, ReducedBasis, System, Term,
};
use signfem_solvers::{Context, Pivoted, dense::product};
use sprs::{CsMat, TriMat};

use crate::krylov::distance;
use crate::{grid, noise};

type Block = Array2<Complex64>;

const POINTS: usize = 120;
const UNKNOWNS: usize = 24 * 20;
const PARTICLE: std::ops::Range<usize> = 170..290;
const RIM: std::ops::Range<usize> = 0..24;
const RANK: usize = 6;

fn wavenumber(point: usize) -> f64 {
    0.1 + 0.3 * point as f64 / POINTS as f64
}

/// A table with kinks and scatter.
fn contrast(point: usize) -> Complex64 {
    let x = point as f64;
    Complex64::new((x % 30.0 - 15.0).abs() / 10.0, 0.05 + 0.02 * (x * x).sin())
}

fn impedance(rank: usize, point: usize) -> Complex64 {
    Complex64::new(rank as f64, -wavenumber(point)).sqrt() / 10.0
}

/// Waves on the particle, from two directions.
fn load(wavenumber: f64) -> Vec<Complex64> {
    let waves = |row: usize| [row % 24, row / 24].map(|x| Complex64::cis(wavenumber * x as f64));
    PARTICLE.flat_map(waves).collect()
}

/// A mass that absorbs towards one end.
fn mass() -> CsMat<Complex64> {
    let mut mass = TriMat::new((UNKNOWNS, UNKNOWNS));
    for row in 0..UNKNOWNS {
        let loss = row.saturating_sub(400) as f64 / 80.0;
        mass.add_triplet(row, row, Complex64::new(1.0, loss));
    }
    mass.to_csr()
}

/// `(K − k² M − k² χ P + Fᵀ Z F) u = f`, whose parameter is a point's index.
struct Scatterer {
    matrices: Vec<Term<CsMat<f64>>>,
    rim: LowRank,
    loads: Vec<Term<Block>>,
    impedances: Interpolation,
    waves: Interpolation,
}

impl Scatterer {
    fn new() -> Self {
        let all = Vec::from_iter(0..UNKNOWNS);
        let mut matrices = vec![Term::new(all.clone(), grid([24, 20, 1], 0.0).0)];
        matrices.extend(Term::parts(all, &mass()));
        matrices.push(Term::new(PARTICLE.collect(), CsMat::eye(PARTICLE.len())));
        let samples = Block::from_shape_fn((RANK, POINTS), |(rank, point)| impedance(rank, point));
        let impedances = Interpolation::of_samples(samples.view(), 1e-13);
        let positions = Vec::from_iter((0..POINTS).map(wavenumber));
        let waves = Interpolation::of_function(&positions, 1e-12, load);
        let term = |vector: ndarray::ArrayView1<'_, f64>| {
            let block = vector.mapv(Complex64::from);
            let block = block.into_shape_with_order((PARTICLE.len(), 2)).unwrap();
            Term::new(PARTICLE.collect(), block)
        };
        let functionals = Term::new(RIM.collect(), noise(RIM.len(), RANK));
        Self {
            rim: LowRank::new(functionals, impedances.vectors.clone()),
            loads: waves.vectors.columns().into_iter().map(term).collect(),
            matrices,
            impedances,
            waves,
        }
    }

    /// With nothing interpolated, and no use of the terms.
    fn direct(&self, point: usize) -> Block {
        let (square, fourier) = (wavenumber(point).powi(2), noise(RIM.len(), RANK));
        let mut matrix = TriMat::new((UNKNOWNS, UNKNOWNS));
        (grid([24, 20, 1], 0.0).0.iter())
            .for_each(|(&entry, (i, j))| matrix.add_triplet(i, j, entry.into()));
        (mass().iter()).for_each(|(entry, (i, j))| matrix.add_triplet(i, j, -square * entry));
        PARTICLE.for_each(|row| matrix.add_triplet(row, row, -square * contrast(point)));
        for (i, j) in RIM.flat_map(|i| RIM.map(move |j| (i, j))) {
            let term = |rank| impedance(rank, point) * fourier[[i, rank]] * fourier[[j, rank]];
            matrix.add_triplet(i, j, (0..RANK).map(term).sum::<Complex64>());
        }
        let mut loads = Block::zeros((UNKNOWNS, 2));
        (loads
            .iter_mut()
            .skip(2 * PARTICLE.start)
            .zip(load(wavenumber(point))))
        .for_each(|(entry, value)| *entry = value);
        Pivoted::new(&matrix.to_csr())
            .unwrap()
            .solve_block(loads.view())
    }
}

impl System for Scatterer {
    type Parameter = usize;

    fn unknowns(&self) -> usize {
        UNKNOWNS
    }

    fn matrices(&self) -> &[Term<CsMat<f64>>] {
        &self.matrices
    }

    fn low_rank(&self) -> Option<&LowRank> {
        Some(&self.rim)
    }

    fn loads(&self) -> &[Term<Block>] {
        &self.loads
    }

    fn functionals(&self) -> &[Term<Block>] {
        &self.loads[1..2]
    }

    fn matrix_coefficient(&self, term: usize, &point: &usize) -> Complex64 {
        let square = Complex64::from(-wavenumber(point).powi(2));
        let sparse = [
            Complex64::ONE,
            square,
            square * Complex64::I,
            square * contrast(point),
        ];
        (sparse.get(term).copied())
            .unwrap_or_else(|| self.impedances.coefficients[[term - sparse.len(), point]])
    }

    fn load_coefficient(&self, term: usize, &point: &usize) -> Complex64 {
        self.waves.coefficients[[term, point]]
    }
}

#[test]
fn a_few_factors_serve_every_point_within_its_estimate_and_their_memory() {
    let points = Vec::from_iter(0..POINTS);
    for (steps, most_factors) in [(3, 100), (3, 1), (40, 2)] {
        let mut basis = ReducedBasis::new(Scatterer::new(), Context::default()).unwrap();
        let (direct, standing) = (Direct::new(basis.system(), None).unwrap(), Arc::new(()));
        let factorise = |system: &Scatterer, point: &usize| {
            let (factors, token) = (
                direct.factorise(system, point, Context::default())?,
                standing.clone(),
            );
            Ok(move |block: ArrayView2<'_, Complex64>| {
                assert!(Arc::strong_count(&token) <= 1 + most_factors);
                factors(block)
            })
        };
        let mut growth = Anchored::new(&basis, POINTS, Factoring::new(steps, most_factors));
        for accuracy in [1e-3_f64, 1e-7] {
            let excess =
                |_: &_, _, found: &Approximation| found.error / (accuracy.powi(2) * found.energy);
            growth
                .grow(&mut basis, &points, factorise, excess, Context::default())
                .unwrap();
            for point in (0..POINTS).step_by(7).chain([POINTS - 1]) {
                let coordinates = &growth.approximations()[point].coordinates;
                let error = distance(
                    &basis.expand(None, coordinates),
                    &basis.system().direct(point),
                );
                assert!(growth.excess(point) <= 1.0);
                assert!(
                    error <= accuracy,
                    "{steps}, {most_factors}, {point}: {error}"
                );
            }
        }
        let (factors, width) = (growth.factorisations(), basis.width());
        assert!(
            factors <= if steps > 3 { 2 } else { 16 } && width < UNKNOWNS / 2,
            "{factors}, {width}"
        );

        let (functional, coordinates) = (&basis.system().functionals()[0], basis.solve(&50));
        let exact = basis
            .system()
            .direct(50)
            .select(Axis(0), &functional.support);
        let read = basis.functional(0).t().dot(&coordinates);
        assert!(distance(&read, &functional.values.t().dot(&exact)) < 1e-6);
    }
}

#[test]
fn an_interpolation_is_short_and_within_its_errors() {
    let positions = Vec::from_iter((0..POINTS).map(wavenumber));
    let kinked = |x: f64| load((x - 0.2).abs());
    let functions: [&(dyn Fn(f64) -> Vec<Complex64> + Sync); 2] = [&load, &kinked];
    for (function, accuracy) in functions.into_iter().flat_map(|f| [(f, 1e-3), (f, 1e-9)]) {
        let found = Interpolation::of_function(&positions, accuracy, function);
        assert!(found.vectors.ncols() < 30, "{}", found.vectors.ncols());
        let sums = product(found.vectors.view(), found.coefficients.view());
        for (point, &position) in positions.iter().enumerate() {
            let misses = sums.column(point).into_iter().zip(function(position));
            let error = misses.map(|(a, b)| (a - b).norm_sqr()).sum::<f64>().sqrt();
            assert!(
                error <= 1.01 * found.errors[point] + 1e-13,
                "{point}: {error}"
            );
            assert!(found.errors[point] <= 1.5 * accuracy * (sums.nrows() as f64).sqrt());
        }
    }
    assert!(
        Interpolation::of_function(&[], 1e-3, load)
            .errors
            .is_empty()
    );
}

#[test]
fn a_projected_matrix_with_a_vanishing_pivot_is_still_solved() {
    struct Swap([Term<CsMat<f64>>; 1], [Term<Block>; 1]);
    impl System for Swap {
        type Parameter = ();
        fn unknowns(&self) -> usize {
            2
        }
        fn matrices(&self) -> &[Term<CsMat<f64>>] {
            &self.0
        }
        fn loads(&self) -> &[Term<Block>] {
            &self.1
        }
        fn matrix_coefficient(&self, _: usize, (): &()) -> Complex64 {
            Complex64::ONE
        }
        fn load_coefficient(&self, _: usize, (): &()) -> Complex64 {
            Complex64::ONE
        }
    }
    for pivot in [0.0, 1e-17] {
        let matrix = CsMat::new(
            (2, 2),
            vec![0, 2, 4],
            vec![0, 1, 0, 1],
            vec![pivot, 1.0, 1.0, 1.0],
        );
        let loads = [Term::new(
            vec![0, 1],
            ndarray::array![[2.0.into()], [5.0.into()]],
        )];
        let system = Swap([Term::new(vec![0, 1], matrix)], loads);
        let mut basis = ReducedBasis::new(system, Context::default()).unwrap();
        basis.extend(ndarray::array![[1.0], [0.0]]).unwrap();
        basis.extend(ndarray::array![[0.0], [1.0]]).unwrap();
        let solution = basis.expand(None, &basis.solve(&()));
        assert!(distance(&solution, &ndarray::array![[3.0.into()], [2.0.into()]]) < 1e-14);
    }
}
