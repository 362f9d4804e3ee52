//! Features of a source that fall between the quadrature points, where no residual shows them.

use super::domain::Domain;
use crate::warning::Warning;
use signfem_expression::Expression;
use signfem_mesh::vector::{bounding_box, difference, midpoint};
use signfem_mesh::{Locator, Mesh, Point};
use signfem_problem::Problem;
use signfem_space::{Complex64, Quadrature};
use std::collections::{BTreeMap, BinaryHeap};

/// The boxes that a source is sampled in. They find a peak that holds about 1e-4 of it, however narrow.
const BOXES: usize = 2048;
/// Stands for the width of a range that has no bound, in units of the source's largest sample.
const UNBOUNDED: f64 = 1e3;
/// A value is missed if it lies so many times farther from its cell's mean than the quadrature points' values do.
const OUTLYING: f64 = 3.0;
/// The part of a source that may be missed: without a tolerance, and over one.
const SMALL: f64 = 1e-2;
const SHARE: f64 = 0.1;
/// They take a cell to a millionth of its size in 3D.
const MOST_BISECTIONS: usize = 60;

/// The middle of a box, with its measure and the source there.
struct Sample(Point, f64, Complex64);

/// With a tolerance, the domain with cells that see all of each source; otherwise, with a warning if they do not.
/// Against an exact solution the errors are known anyway.
pub(crate) fn resolved(problem: &Problem, mut domain: Domain) -> Domain {
    let allowed = (problem.solver.tolerance).map_or(SMALL, |tolerance| SHARE * tolerance);
    for (index, region) in
        (problem.regions.iter().enumerate()).filter(|pair| pair.1.exact.is_none())
    {
        let source = region.source(domain.mesh.dimension()).value;
        if source.constant().is_some() {
            continue;
        }
        let (samples, whole) = samples(&source, &domain.mesh, index);
        for bisections in 0.. {
            let mesh = &domain.mesh;
            let missed = missed(&source, mesh, index, *domain.degree, &samples);
            let part = missed.values().sum::<f64>() / whole;
            if part <= allowed || part.is_nan() {
                break;
            }
            let marks = Vec::from_iter(missed.into_keys().filter(|&cell| mesh.is_divisible(cell)));
            let nodes = mesh.vertex_count() * domain.degree.pow(mesh.dimension() as u32);
            let may_refine = problem.solver.tolerance.is_some()
                && bisections < MOST_BISECTIONS
                && 2 * nodes < problem.solver.max_unknowns;
            match (may_refine && !marks.is_empty()).then(|| mesh.bisect(&marks)) {
                Some(Ok(finer)) => domain = domain.with_mesh(finer),
                _ => {
                    domain.warnings.push(Warning::NarrowSource {
                        region: region.name.to_string(),
                        part,
                    });
                    break;
                }
            }
        }
    }
    domain
}

/// Halves the box in which the source may vary most, again and again. Returns the samples that are finer than
/// the region's largest cell, and the integral of |f| over all boxes.
fn samples(source: &Expression, mesh: &Mesh, region: usize) -> (Vec<Sample>, f64) {
    let cells = || (0..mesh.cell_count()).filter(|&cell| mesh.region(cell) == region);
    let vertices = cells().flat_map(|cell| mesh.cell(cell));
    let around = bounding_box(vertices.map(|&vertex| mesh.vertices()[vertex as usize]));
    let sample = |[low, high]: [Point; 2]| {
        let (middle, sides) = (midpoint(low, high), difference(high, low));
        Sample(
            middle,
            sides[..mesh.dimension()].iter().product(),
            source.evaluate_complex(middle),
        )
    };
    // The bits of a positive number rise with it.
    let (mut boxes, mut pending, mut largest) =
        (vec![around], BinaryHeap::from([(0, 0)]), f64::MIN_POSITIVE);
    while let Some((_, index)) = pending.pop() {
        let [low, high] = boxes[index];
        let sides = difference(high, low);
        let axis = (0..mesh.dimension()).fold(0, |longest, axis| {
            if sides[axis] > sides[longest] {
                axis
            } else {
                longest
            }
        });
        let mut halves = [[low, high]; 2];
        (halves[0][1][axis], halves[1][0][axis]) = [midpoint(low, high)[axis]; 2].into();
        for half in halves {
            let (Sample(_, measure, value), [least, most]) =
                (sample(half), source.range(half[0], half[1]));
            largest = largest.max(if value.is_finite() { value.norm() } else { 0.0 });
            let width = if (most - least).is_finite() {
                most - least
            } else {
                UNBOUNDED * largest
            };
            pending.push(((width * measure).to_bits(), boxes.len()));
            boxes.push(half);
        }
        if pending.len() >= BOXES {
            break;
        }
    }
    let all = pending.into_iter().map(|(_, index)| sample(boxes[index]));
    let mut samples = Vec::from_iter(all.filter(|sample| sample.2.is_finite()));
    let whole = samples
        .iter()
        .map(|sample| sample.1 * sample.2.norm())
        .sum();
    let largest_cell = cells()
        .map(|cell| mesh.cell_measure(cell))
        .fold(0.0, f64::max);
    samples.retain(|sample| sample.1 < largest_cell);
    (samples, whole)
}

/// For each cell that has some, the integral of what the `samples` show beyond its quadrature points.
fn missed(
    source: &Expression,
    mesh: &Mesh,
    region: usize,
    degree: usize,
    samples: &[Sample],
) -> BTreeMap<usize, f64> {
    let (mut missed, mut seen) = (BTreeMap::new(), BTreeMap::new());
    if samples.is_empty() {
        return missed;
    }
    let rule = Quadrature::simplex(mesh.dimension(), 2 * degree + 2);
    let points = Vec::from_iter(samples.iter().map(|sample| sample.0));
    Locator::new(mesh).locate_each(&points, |index, located| {
        let Some((cell, _, map)) = located.filter(|located| mesh.region(located.0) == region)
        else {
            return;
        };
        let (mean, reach) = *seen.entry(cell).or_insert_with(|| {
            let values = Vec::from_iter(
                rule.points()
                    .iter()
                    .map(|&place| source.evaluate_complex(map.point(place))),
            );
            let mean = values.iter().sum::<Complex64>() / values.len() as f64;
            (
                mean,
                values
                    .iter()
                    .map(|value| (value - mean).norm())
                    .fold(0.0, f64::max),
            )
        });
        let Sample(_, measure, value) = samples[index];
        let excess = (value - mean).norm() - OUTLYING * reach;
        if excess > 1e-9 * mean.norm() {
            *missed.entry(cell).or_default() += excess * measure.min(mesh.cell_measure(cell));
        }
    });
    missed
}
