//! GMRES on `D⁻¹K`, in the inner product of `D`, for one right-hand side.

use ndarray::{Array1, ArrayView1};
use rayon::prelude::*;

use crate::entry::{Entry, divided, real};

/// GMRES for `K x = b` from zero, without restarts, preconditioned by a positive definite `D` and in its inner product.
///
/// The caller takes each step, so that several runs can share their products as one block: until it
/// [is done](Self::is_done), hand [`Self::step`] the images of [`Self::newest`].
#[derive(Debug, Clone)]
pub struct Gmres<T> {
    /// Orthonormal.
    basis: Vec<Array1<T>>,
    /// The Hessenberg matrix, made triangular by the `rotations`; by columns.
    triangle: Vec<Vec<T>>,
    rotations: Vec<[T; 2]>,
    /// The right-hand side, rotated too. Its last entry is the residual.
    load: Vec<T>,
    target: f64,
}

impl<T: Entry> Gmres<T> {
    /// From `D⁻¹b` and `b`, until the residual has fallen by `reduction`.
    pub fn new(solved: ArrayView1<'_, T>, load: ArrayView1<'_, T>, reduction: f64) -> Self {
        let norm = inner(solved, load).abs().sqrt();
        Self {
            basis: vec![solved.mapv(|entry| divided(entry, norm))],
            triangle: Vec::new(),
            rotations: Vec::new(),
            load: vec![real(norm)],
            target: reduction * norm,
        }
    }

    /// Whether the residual has fallen that far.
    pub fn is_done(&self) -> bool {
        self.load[self.triangle.len()].abs() <= self.target
    }

    /// The vector `v` that the next step needs the images of.
    pub fn newest(&self) -> ArrayView1<'_, T> {
        self.basis[self.triangle.len()].view()
    }

    /// Takes in `D⁻¹Kv` and `Kv`. `energy` multiplies by `D`.
    pub fn step(
        &mut self,
        solved: ArrayView1<'_, T>,
        image: ArrayView1<'_, T>,
        energy: impl Fn(&Array1<T>) -> Array1<T>,
    ) {
        // Gram and Schmidt's method, twice over.
        let mut next = solved.to_owned();
        let first = self.remove_components(&mut next, image);
        let dual = energy(&next);
        let second = self.remove_components(&mut next, dual.view());
        let norm = inner(next.view(), dual.view()).abs().sqrt();
        self.basis
            .push(next.mapv_into(|entry| divided(entry, norm)));

        let mut column: Vec<T> = first.iter().zip(second).map(|(&a, b)| a + b).collect();
        let rotate = |[cosine, sine]: [T; 2], a: T, b: T| {
            (cosine.conj() * a + sine.conj() * b, cosine * b - sine * a)
        };
        for (row, &rotation) in self.rotations.iter().enumerate() {
            (column[row], column[row + 1]) = rotate(rotation, column[row], column[row + 1]);
        }
        let last = self.triangle.len();
        let length = column[last].abs().hypot(norm);
        let rotation = [divided(column[last], length), real(norm / length)];
        column[last] = real(length);
        let (kept, residual) = rotate(rotation, self.load[last], T::zero());
        self.load[last] = kept;
        self.load.push(residual);
        self.rotations.push(rotation);
        self.triangle.push(column);
    }

    /// Makes `vector`, whose product with `D` is `dual`, orthogonal to the basis. Returns its components.
    fn remove_components(&self, vector: &mut Array1<T>, dual: ArrayView1<'_, T>) -> Vec<T> {
        let dual = dual.as_standard_layout();
        let components: Vec<T> = (self.basis.par_iter())
            .map(|basis| inner(basis.view(), dual.view()))
            .collect();
        for (basis, &component) in self.basis.iter().zip(&components) {
            vector.scaled_add(-component, basis);
        }
        components
    }

    /// The vector of least residual so far.
    pub fn solution(&self) -> Array1<T> {
        let mut solution = Array1::zeros(self.basis[0].len());
        for (basis, weight) in self
            .basis
            .iter()
            .zip(self.solve(self.load[..self.triangle.len()].to_vec()))
        {
            solution.scaled_add(weight, basis);
        }
        solution
    }

    /// The least singular value of `D⁻¹K` on the basis, by inverse iteration: a bound from above on
    /// the pencil's, and sharp once a load of noise is done.
    pub fn least_singular_value(&self) -> f64 {
        let (mut vector, mut growth) = (vec![T::one(); self.triangle.len()], 1.0);
        for _ in 0..30 {
            for (index, column) in self.triangle.iter().enumerate() {
                let known = inner(column[..index].into(), vector[..index].into());
                vector[index] = (vector[index] - known) / column[index];
            }
            vector = self.solve(vector);
            growth = vector
                .iter()
                .map(|entry| (*entry * entry.conj()).re())
                .sum::<f64>()
                .sqrt();
            vector
                .iter_mut()
                .for_each(|entry| *entry = divided(*entry, growth));
        }
        if growth.is_finite() {
            growth.sqrt().recip().min(1.0)
        } else {
            0.0
        }
    }

    fn solve(&self, mut vector: Vec<T>) -> Vec<T> {
        for (index, column) in self.triangle.iter().enumerate().rev() {
            let value = vector[index] / column[index];
            vector
                .iter_mut()
                .zip(column)
                .for_each(|(entry, &above)| *entry = *entry - above * value);
            vector[index] = value;
        }
        vector
    }
}

/// `aᴴb`.
fn inner<T: Entry>(a: ArrayView1<'_, T>, b: ArrayView1<'_, T>) -> T {
    ndarray::Zip::from(a)
        .and(b)
        .fold(T::zero(), |sum, &a, &b| sum + a.conj() * b)
}
