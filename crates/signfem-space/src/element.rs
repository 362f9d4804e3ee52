//! The Lagrange element of any degree on the reference simplex.

use signfem_mesh::Barycentric;

use crate::scalar::Scalar;

/// The highest degree. Equally spaced nodes lose digits beyond it.
pub const MAX_DEGREE: usize = 8;

/// Polynomials of degree `k` on a simplex, by their values at the equally spaced nodes `λ = α/k`.
///
/// The basis function of the multi-index `α` is `∏ᵢ ∏_{j<αᵢ} (kλᵢ − j)/(j + 1)`. The nodes at the
/// vertices come first, in the vertices' order; then those on edges, on faces, and inside.
#[derive(Debug, Clone)]
pub struct Element {
    degree: usize,
    nodes: Vec<[u8; 4]>,
}

impl Element {
    pub(crate) fn new(dimension: usize, degree: usize) -> Self {
        let base = degree + 1;
        let mut nodes: Vec<[u8; 4]> = (0..base.pow(dimension as u32 + 1))
            .map(|code| [0, 1, 2, 3].map(|digit| (code / base.pow(digit) % base) as u8))
            .filter(|node| usize::from(node.iter().sum::<u8>()) == degree)
            .collect();
        nodes.sort_by_key(|node| node.iter().filter(|&&count| count > 0).count());
        Self { degree, nodes }
    }

    /// The nodes' multi-indices `α`, which sum to the degree.
    #[inline]
    pub fn nodes(&self) -> &[[u8; 4]] {
        &self.nodes
    }

    /// The nodes' barycentric coordinates.
    pub fn node_points(&self) -> Vec<Barycentric> {
        self.nodes
            .iter()
            .map(|node| node.map(|count| f64::from(count) / self.degree as f64))
            .collect()
    }

    /// The value of each basis function at `point`, with its gradient in the reference coordinates `ξᵢ = λᵢ₊₁`.
    #[inline(always)]
    pub fn basis(&self, point: Barycentric) -> impl Iterator<Item = (f64, [f64; 3])> {
        let degree = self.degree as f64;
        // factors[i][m] is ∏_{j<m} (kλᵢ − j)/(j + 1), with its derivative in λᵢ.
        let mut factors = [[(1.0, 0.0); MAX_DEGREE + 1]; 4];
        for (factors, coordinate) in factors.iter_mut().zip(point) {
            for m in 0..self.degree {
                let ((value, slope), next) = (factors[m], (m + 1) as f64);
                let term = degree * coordinate - m as f64;
                factors[m + 1] = (value * term / next, (slope * term + value * degree) / next);
            }
        }
        let solid = f64::from(self.nodes.get(3).is_some_and(|node| node[3] > 0));
        self.nodes.iter().map(move |node| {
            let factor = |i: usize| factors[i][usize::from(node[i])];
            let [(a, da), (b, db), (c, dc), (d, dd)] = [factor(0), factor(1), factor(2), factor(3)];
            let first = da * b * c * d;
            (
                a * b * c * d,
                [
                    a * db * c * d - first,
                    a * b * dc * d - first,
                    solid * (a * b * c * dd - first),
                ],
            )
        })
    }

    /// The basis at each of `points`.
    pub fn tabulate(&self, points: &[Barycentric]) -> Table {
        let (values, gradients) = points.iter().flat_map(|&point| self.basis(point)).unzip();
        Table {
            nodes: self.nodes.len(),
            values,
            gradients,
        }
    }
}

/// The basis functions of an [`Element`] at fixed points of the reference simplex.
#[derive(Debug, Clone)]
pub struct Table {
    nodes: usize,
    values: Vec<f64>,
    gradients: Vec<[f64; 3]>,
}

impl Table {
    /// Each basis function's value at the `point`-th point.
    #[inline]
    pub fn values(&self, point: usize) -> &[f64] {
        &self.values[point * self.nodes..][..self.nodes]
    }

    /// Each basis function's reference gradient there.
    #[inline]
    pub fn gradients(&self, point: usize) -> &[[f64; 3]] {
        &self.gradients[point * self.nodes..][..self.nodes]
    }

    /// The value there of the function that has `values` at the mesh's nodes, on the cell with these `nodes`.
    #[inline]
    pub fn value_of<T: Scalar>(&self, point: usize, values: &[T], nodes: &[u32]) -> T {
        self.values(point)
            .iter()
            .zip(nodes)
            .map(|(&basis, &node)| values[node as usize] * basis)
            .sum()
    }

    /// The reference gradient of that function.
    #[inline]
    pub fn gradient_of<T: Scalar>(&self, point: usize, values: &[T], nodes: &[u32]) -> [T; 3] {
        self.gradients(point)
            .iter()
            .zip(nodes)
            .fold([T::zero(); 3], |sum, (basis, &node)| {
                let value = values[node as usize];
                [
                    sum[0] + value * basis[0],
                    sum[1] + value * basis[1],
                    sum[2] + value * basis[2],
                ]
            })
    }
}
