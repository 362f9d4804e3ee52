//! The edges that an element has in place of a finely divided outline.
//!
//! On a polygon, modes of high `λ` are all but dependent, so their number must stay bounded. Runs of
//! the mesh's edges become edges of a high degree, and a trace is projected on those: it keeps its
//! values at their ends, and its moments between. What is lost is the mesh's own roughness.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_4;

use ndarray::{Array2, s};
use signfem_mesh::vector::{angle, difference, distance};
use signfem_solvers::Pivoted;

use super::edge::{Edge, gauss, lagrange};
use crate::error::ControlError;

/// Behind an edge of 45°, this degree leaves about 10⁻⁶ of the field.
const DEGREE: usize = 8;
/// The edges, beyond the fewest, that may follow the mesh's grading.
const SPARE: usize = 4;
/// Edges that turn by less are in line, to the digits of a tiny patch.
const STRAIGHT: f64 = 1e-5;

pub(super) struct Outline {
    pub(super) edges: Vec<Edge>,
    /// The first of the mesh's edges in each.
    pub(super) firsts: Vec<usize>,
    /// From the values at the mesh's nodes to those at its own.
    pub(super) projection: Array2<f64>,
}

impl Outline {
    /// For the mesh's `edges` on `count` nodes. Only those that are `alike` may be joined.
    pub(super) fn new(
        edges: Vec<Edge>,
        count: usize,
        alike: impl Fn(usize, usize) -> bool,
    ) -> Result<Self, ControlError> {
        let degree = DEGREE.max(edges[0].nodes.len() + 1);
        let starts: BTreeMap<usize, usize> = (edges.iter().enumerate())
            .map(|(index, edge)| (edge.nodes[0], index))
            .collect();
        let direction = |index: usize| difference(edges[index].ends[1], edges[index].ends[0]);
        let following: Vec<Option<usize>> = (0..edges.len())
            .map(|index| {
                let next = *starts.get(edges[index].nodes.last()?)?;
                (alike(index, next) && angle(direction(index), direction(next)) < STRAIGHT)
                    .then_some(next)
            })
            .collect();
        let runs = |longest: usize| {
            let mut runs: Vec<Vec<usize>> = Vec::new();
            for first in (0..edges.len()).filter(|&index| !following.contains(&Some(index))) {
                runs.push(vec![first]);
                for next in std::iter::successors(following[first], |&index| following[index]) {
                    match runs.last_mut() {
                        Some(run)
                            if run.len() < longest
                                && angle(edges[run[0]].ends[0], edges[next].ends[1])
                                    < 1.01 * FRAC_PI_4 =>
                        {
                            run.push(next)
                        }
                        _ => runs.push(vec![next]),
                    }
                }
            }
            runs
        };
        let most = runs(usize::MAX).len() + SPARE;
        let runs = (0..usize::BITS)
            .map(|power| runs(1 << power))
            .find(|runs| runs.len() <= most)
            .unwrap_or_default();
        if runs.is_empty() || count <= degree * runs.len() + 1 {
            return Ok(Self {
                firsts: (0..edges.len()).collect(),
                projection: Array2::eye(count),
                edges,
            });
        }

        let mut ends: Vec<usize> = (runs.iter())
            .flat_map(|run| {
                [
                    edges[run[0]].nodes[0],
                    edges[run[run.len() - 1]].nodes[edges[0].nodes.len() - 1],
                ]
            })
            .collect();
        ends.sort_unstable();
        ends.dedup();
        let mut outline = Self {
            edges: Vec::new(),
            firsts: runs.iter().map(|run| run[0]).collect(),
            projection: Array2::zeros((ends.len() + (degree - 1) * runs.len(), count)),
        };
        (ends.iter().enumerate()).for_each(|(row, &node)| outline.projection[[row, node]] = 1.0);
        for (index, run) in runs.iter().enumerate() {
            let (first, last) = (&edges[run[0]], &edges[run[run.len() - 1]]);
            let (tips, inner) = (
                [first.nodes[0], last.nodes[last.nodes.len() - 1]],
                ends.len() + (degree - 1) * index,
            );
            let [from, to] = tips.map(|node| ends.partition_point(|&other| other < node));
            let edge = Edge {
                ends: [first.ends[0], last.ends[1]],
                nodes: [from]
                    .into_iter()
                    .chain(inner..inner + degree - 1)
                    .chain([to])
                    .collect(),
                epsilon: first.epsilon,
            };
            let rows = inner_rows(&edge, run.iter().map(|&index| &edges[index]), tips, count)?;
            outline
                .projection
                .slice_mut(s![inner..inner + degree - 1, ..])
                .assign(&rows);
            outline.edges.push(edge);
        }
        Ok(outline)
    }
}

/// The values at the inner nodes of an `edge` that give it the moments of the function on its `parts`.
fn inner_rows<'e>(
    edge: &Edge,
    parts: impl Iterator<Item = &'e Edge>,
    tips: [usize; 2],
    count: usize,
) -> Result<Array2<f64>, ControlError> {
    let (degree, length) = (edge.nodes.len() - 1, distance(edge.ends[0], edge.ends[1]));
    let (mut tested, mut moments) = (
        Array2::<f64>::zeros((degree - 1, degree + 1)),
        Array2::<f64>::zeros((degree - 1, count)),
    );
    let rule = gauss(2 * degree);
    for part in parts {
        let [from, to] = part.ends.map(|end| distance(edge.ends[0], end) / length);
        for &(t, weight) in &rule {
            let place = from + t * (to - from);
            for (row, [test, ..]) in lagrange(degree - 2, place).enumerate() {
                let weight = weight * (to - from) * test;
                (edge.basis(place).enumerate())
                    .for_each(|(column, basis)| tested[[row, column]] += weight * basis[0]);
                (part.nodes.iter().zip(part.basis(t)))
                    .for_each(|(&node, basis)| moments[[row, node]] += weight * basis[0]);
            }
        }
    }
    (tips.into_iter().zip([0, degree])).for_each(|(node, end)| {
        moments
            .column_mut(node)
            .scaled_add(-1.0, &tested.column(end))
    });
    Ok(Pivoted::dense(tested.slice(s![.., 1..degree]).to_owned())?.solve_block(moments.view()))
}
