//! Interpolation on Chebyshev's points, in r and in z.

use std::f64::consts::PI;

use ndarray::Array2;
use signfem_mesh::Point;

/// The products of so many polynomials take about a gigabyte to integrate.
const MOST_NODES: usize = 4096;

#[derive(Debug, Clone)]
pub struct Line {
    pub nodes: Vec<f64>,
    weights: Vec<f64>,
    range: [f64; 2],
}

impl Line {
    fn new(range: [f64; 2], count: usize) -> Self {
        let angle = |i: usize| PI * (i as f64 + 0.5) / count as f64;
        let (middle, half) = (range[0].midpoint(range[1]), (range[1] - range[0]) / 2.0);
        Self {
            nodes: (0..count).map(|i| middle + half * angle(i).cos()).collect(),
            weights: (0..count)
                .map(|i| {
                    if i % 2 == 0 {
                        angle(i).sin()
                    } else {
                        -angle(i).sin()
                    }
                })
                .collect(),
            range,
        }
    }

    /// With enough nodes for exp(i k x) to this `accuracy`, wherever |k| ≤ `wavenumber`.
    fn resolving(range: [f64; 2], wavenumber: f64, least: usize, accuracy: f64) -> Option<Self> {
        let phase = wavenumber * (range[1] - range[0]) / 2.0;
        // The error is about 2 Jₙ(phase), and less for a wave that decays.
        let is_enough =
            |&count: &usize| count as f64 > phase && 2.0 * libm::jn(count as i32, phase) < accuracy;
        Some(Self::new(range, (least..MOST_NODES).find(is_enough)?))
    }

    /// Each node's polynomial at x.
    fn values(&self, x: f64) -> Vec<f64> {
        if self.nodes.contains(&x) {
            return self
                .nodes
                .iter()
                .map(|&node| f64::from(node == x))
                .collect();
        }
        let terms: Vec<f64> = (self.nodes.iter().zip(&self.weights))
            .map(|(node, weight)| weight / (x - node))
            .collect();
        let scale = terms.iter().sum::<f64>().recip();
        terms.into_iter().map(|term| term * scale).collect()
    }
}

/// Its nodes are numbered with z running fastest.
#[derive(Debug, Clone)]
pub struct Grid {
    pub radii: Line,
    pub heights: Line,
}

impl Grid {
    /// On a box, for waves up to these `wavenumbers` along r and z, with at `least` so many nodes; `None` if that takes too many nodes.
    pub fn new(
        [low, high]: [Point; 2],
        wavenumbers: [f64; 2],
        least: [usize; 2],
        accuracy: f64,
    ) -> Option<Self> {
        let [radii, heights] = [0, 1].map(|axis| {
            Line::resolving(
                [low[axis], high[axis]],
                wavenumbers[axis],
                least[axis],
                accuracy,
            )
        });
        Some(Self {
            radii: radii?,
            heights: heights?,
        })
        .filter(|grid| grid.count() <= MOST_NODES)
    }

    /// The grid that interpolates products of this one's polynomials.
    pub fn doubled(&self) -> Self {
        let [radii, heights] = [&self.radii, &self.heights]
            .map(|line| Line::new(line.range, 2 * line.nodes.len() - 1));
        Self { radii, heights }
    }

    pub fn count(&self) -> usize {
        self.radii.nodes.len() * self.heights.nodes.len()
    }

    pub fn nodes(&self) -> Vec<Point> {
        (self.radii.nodes.iter())
            .flat_map(|&r| self.heights.nodes.iter().map(move |&z| [r, z, 0.0]))
            .collect()
    }

    /// The values at the nodes of the polynomial whose integral with any other is that one's value at the box's centre.
    ///
    /// The integral is over the box `center` ± `half`, and has no weight. Their total degree is that of one line's, so that
    /// the cells' rule integrates their products.
    pub fn kernel(&self, center: [f64; 2], half: f64) -> Vec<f64> {
        let count = self.radii.nodes.len().min(self.heights.nodes.len());
        // Each (n + ½) Pₙ(0) Pₙ(x), with Legendre's polynomials.
        let terms = |x: f64| {
            let (places, mut pairs) = ([0.0, x / half], [[0.0, 1.0]; 2]);
            let term = |n: f64| {
                let term = (n + 0.5) * pairs[0][1] * pairs[1][1] / half;
                pairs = [0, 1].map(|i| {
                    [
                        pairs[i][1],
                        ((2.0 * n + 1.0) * places[i] * pairs[i][1] - n * pairs[i][0]) / (n + 1.0),
                    ]
                });
                term
            };
            Vec::from_iter((0..count).map(|n| n as f64).map(term))
        };
        let value = |[r, z, _]: Point| {
            let (across, along) = (terms(r - center[0]), terms(z - center[1]));
            (0..count)
                .map(|i| across[i] * along[..count - i].iter().sum::<f64>())
                .sum()
        };
        self.nodes().into_iter().map(value).collect()
    }

    /// A row for each point, with each node's polynomial there times the point's weight.
    pub fn table(&self, points: &[Point], weight: impl Fn(usize) -> f64) -> Array2<f64> {
        let mut entries = Vec::with_capacity(points.len() * self.count());
        for (index, &[r, z, _]) in points.iter().enumerate() {
            let along = self.heights.values(z);
            for across in self
                .radii
                .values(r)
                .into_iter()
                .map(|value| value * weight(index))
            {
                entries.extend(along.iter().map(|along| across * along));
            }
        }
        Array2::from_shape_vec((points.len(), self.count()), entries).expect("a row for each point")
    }
}
