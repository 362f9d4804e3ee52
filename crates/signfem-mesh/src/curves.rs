//! Curved edges.

use crate::Point;
use crate::topology::edge_key;
use crate::vector::{add_scaled, scaled};

/// How an edge leaves its chord: by (1 − s²) ψ(s), where s runs from −1 to 1 along it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Bend {
    /// A parabola: ψ is the constant offset of the midpoint.
    Quadratic(Point),
    /// An exact arc of an ellipse; in 3D, a helix on the cylinder above it.
    Arc(Arc),
}

/// The arc (r₀ cos θ, r₁ sin θ), θ = `middle` + s · `half`, up to a translation.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Arc {
    pub radii: [f64; 2],
    pub middle: f64,
    pub half: f64,
}

impl Bend {
    /// The same curve from its other end.
    pub fn reversed(self) -> Bend {
        match self {
            Bend::Quadratic(_) => self,
            Bend::Arc(arc) => Bend::Arc(Arc {
                half: -arc.half,
                ..arc
            }),
        }
    }

    /// ψ as a polynomial, ready to be evaluated many times.
    pub fn profile(self) -> Profile {
        let mut terms = [0.0; 2 * Profile::ORDER];
        match self {
            Bend::Quadratic(offset) => {
                terms[0] = 1.0;
                Profile {
                    even: offset,
                    odd: [0.0; 3],
                    terms,
                    pairs: 1,
                }
            }
            Bend::Arc(Arc {
                radii,
                middle,
                half,
            }) => {
                // (cos hs − cos h) / (1 − s²) and (sin hs − s sin h) / (1 − s²) have as the
                // coefficient of sⁿ the tail of the series of −cos h or −sin h from hⁿ⁺² on.
                let (mut term, mut pairs) = (half * half / 2.0, 0);
                while pairs < Profile::ORDER && term.abs() > 1e-17 * half * half {
                    let power = (2 * pairs + 2) as f64;
                    terms[2 * pairs] = term;
                    terms[2 * pairs + 1] = term * half / (power + 1.0);
                    term *= -half * half / ((power + 1.0) * (power + 2.0));
                    pairs += 1;
                }
                for n in (2..2 * pairs).rev() {
                    terms[n - 2] += terms[n];
                }
                let (sin, cos) = middle.sin_cos();
                let even = [radii[0] * cos, radii[1] * sin, 0.0];
                Profile {
                    even,
                    odd: [-radii[0] * sin, radii[1] * cos, 0.0],
                    terms,
                    pairs,
                }
            }
        }
    }

    /// From the middle of the chord to the middle of the curve.
    pub fn offset(self) -> Point {
        self.profile().evaluate(0.0).0
    }
}

/// ψ(s) = `even` Σ c₂ₖ s²ᵏ + `odd` Σ c₂ₖ₊₁ s²ᵏ⁺¹, which has no cancellation on short arcs.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Profile {
    even: Point,
    odd: Point,
    terms: [f64; 2 * Profile::ORDER],
    pairs: usize,
}

impl Profile {
    /// Enough for full precision on a quarter of an ellipse.
    const ORDER: usize = 8;

    /// ψ(s) and ψ′(s).
    pub fn evaluate(&self, s: f64) -> (Point, Point) {
        let square = s * s;
        let (mut even, mut odd, mut even_slope, mut odd_slope) = (0.0, 0.0, 0.0, 0.0);
        for pair in self.terms[..2 * self.pairs].chunks_exact(2).rev() {
            even_slope = even_slope * square + even;
            odd_slope = odd_slope * square + odd;
            even = even * square + pair[0];
            odd = odd * square + pair[1];
        }
        let combine = |even, odd| add_scaled(scaled(even, self.even), odd, self.odd);
        (
            combine(even, s * odd),
            combine(2.0 * s * even_slope, odd + 2.0 * square * odd_slope),
        )
    }
}

/// A mesh's curved edges.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Curves {
    /// Sorted, each from its lower vertex to its higher.
    pub edges: Vec<([u32; 2], Bend)>,
    /// Whether each cell has one; empty when there are none.
    pub cells: Vec<bool>,
}

impl Curves {
    /// The bend of the edge from `a` to `b`.
    pub fn get(&self, a: u32, b: u32) -> Option<Bend> {
        let index = self
            .edges
            .binary_search_by_key(&edge_key(a, b), |edge| edge.0)
            .ok()?;
        let bend = self.edges[index].1;
        Some(if a < b { bend } else { bend.reversed() })
    }
}
