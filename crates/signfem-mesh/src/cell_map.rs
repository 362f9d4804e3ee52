//! The map from barycentric coordinates to a cell.

use crate::curves::{Bend, Profile};
use crate::topology::local_edges;
use crate::vector::{add_scaled, determinant, difference, scaled};
use crate::{Barycentric, Mesh, Point};

/// The map x(λ) = Σ λᵢ vᵢ + Σ 4 λₐ λᵦ ψₐᵦ onto a cell, the second sum over its curved edges.
///
/// For a quadratic edge ψ is the offset of its midpoint. For an arc it is a smooth function that
/// puts the whole edge on the arc, so that elements of any degree keep their rate.
#[derive(Debug, Clone)]
pub struct CellMap {
    dimension: usize,
    pub(crate) corners: [Point; 4],
    terms: Vec<Term>,
}

#[derive(Debug, Clone)]
struct Term {
    ends: [usize; 2],
    /// The edge's parameter s at each corner; it is affine in λ.
    parameters: [f64; 4],
    profile: Profile,
}

impl Term {
    fn evaluate(&self, lambda: Barycentric) -> (Point, Point) {
        self.profile
            .evaluate((0..4).map(|i| lambda[i] * self.parameters[i]).sum())
    }
}

impl Mesh {
    /// The map onto a cell. It costs no allocation for a straight one.
    #[inline]
    pub fn cell_map(&self, cell: usize) -> CellMap {
        let mut corners = [[0.0; 3]; 4];
        for (corner, &vertex) in corners.iter_mut().zip(self.cell(cell)) {
            *corner = self.vertices[vertex as usize];
        }
        let terms = if self.is_curved(cell) {
            self.curvature_terms(cell, &corners)
        } else {
            Vec::new()
        };
        CellMap {
            dimension: self.dimension,
            corners,
            terms,
        }
    }

    fn curvature_terms(&self, cell: usize, corners: &[Point; 4]) -> Vec<Term> {
        let vertices = self.cell(cell);
        let term = |&[a, b]: &[usize; 2]| {
            let bend = self.curves.get(vertices[a], vertices[b])?;
            let mut parameters = [0.0; 4];
            if self.dimension == 3 && matches!(bend, Bend::Arc(_)) {
                // Projecting on the chord in the plane keeps whole faces on the cylinder.
                let [x, y, _] = difference(corners[b], corners[a]);
                parameters = corners.map(|corner| {
                    let along = difference(corner, corners[a]);
                    2.0 * (along[0] * x + along[1] * y) / (x * x + y * y) - 1.0
                });
            }
            (parameters[a], parameters[b]) = (-1.0, 1.0);
            Some(Term {
                ends: [a, b],
                parameters,
                profile: bend.profile(),
            })
        };
        local_edges(self.dimension)
            .iter()
            .filter_map(term)
            .collect()
    }
}

impl CellMap {
    /// Whether the cell is straight, so that its Jacobian is constant.
    #[inline]
    pub fn is_affine(&self) -> bool {
        self.terms.is_empty()
    }

    /// x(λ).
    #[inline]
    pub fn point(&self, lambda: Barycentric) -> Point {
        let straight = (0..4).fold([0.0; 3], |sum, i| {
            add_scaled(sum, lambda[i], self.corners[i])
        });
        if self.is_affine() {
            straight
        } else {
            add_scaled(straight, 1.0, self.displacement(lambda))
        }
    }

    /// The matrix whose entry `[i][j]` is ∂xᵢ/∂ξⱼ. In 2D the entry `[2][2]` is 1.
    #[inline]
    pub fn jacobian(&self, lambda: Barycentric) -> [[f64; 3]; 3] {
        let [a, b, c] = self.tangents(lambda);
        [[a[0], b[0], c[0]], [a[1], b[1], c[1]], [a[2], b[2], c[2]]]
    }

    /// How far the curved edges move the point λ.
    pub(crate) fn displacement(&self, lambda: Barycentric) -> Point {
        self.terms.iter().fold([0.0; 3], |sum, term| {
            let [a, b] = term.ends;
            add_scaled(sum, 4.0 * lambda[a] * lambda[b], term.evaluate(lambda).0)
        })
    }

    /// The Jacobian's columns for the straight cell with the same corners.
    #[inline]
    pub(crate) fn chords(&self) -> [Point; 3] {
        let chord = |j: usize| difference(self.corners[j], self.corners[0]);
        [
            chord(1),
            chord(2),
            if self.dimension == 3 {
                chord(3)
            } else {
                [0.0, 0.0, 1.0]
            },
        ]
    }

    /// The Jacobian's columns.
    #[inline]
    pub(crate) fn tangents(&self, lambda: Barycentric) -> [Point; 3] {
        let mut columns = self.chords();
        if !self.is_affine() {
            self.bend_tangents(lambda, &mut columns);
        }
        columns
    }

    fn bend_tangents(&self, lambda: Barycentric, columns: &mut [Point; 3]) {
        for term in &self.terms {
            let [a, b] = term.ends;
            let (value, slope) = term.evaluate(lambda);
            let mut partials = term
                .parameters
                .map(|s| scaled(lambda[a] * lambda[b] * s, slope));
            partials[a] = add_scaled(partials[a], lambda[b], value);
            partials[b] = add_scaled(partials[b], lambda[a], value);
            for j in 0..self.dimension {
                columns[j] = add_scaled(columns[j], 4.0, difference(partials[j + 1], partials[0]));
            }
        }
    }

    /// Whether the Jacobian's determinant is positive on a lattice of points, corners included.
    pub(crate) fn keeps_orientation(&self) -> bool {
        let (steps, layers) = if self.dimension == 2 { (6, 0) } else { (4, 4) };
        let floor = 1e-9 * determinant(self.chords());
        (0..=layers).all(|k| {
            (0..=steps - k).all(|j| {
                (0..=steps - k - j).all(|i| {
                    let lambda =
                        [steps - i - j - k, i, j, k].map(|n| f64::from(n) / f64::from(steps));
                    determinant(self.tangents(lambda)) > floor
                })
            })
        })
    }
}
