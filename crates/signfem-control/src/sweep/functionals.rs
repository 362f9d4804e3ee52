//! Probes from the coordinates alone: they are linear, so no point needs the whole field.

use std::sync::Arc;

use ndarray::{Array1, Array2, ArrayView1, Axis, s};
use num_complex::Complex64;
use signfem_space::{Numbering, Scalar};

use super::linear::{Linear, Outlines, Rows};
use crate::corner::{CornerElement, CornerField};
use crate::discrete::Discrete;
use crate::discrete::blocks::{Block, as_column, complex, unknown_rows};
use crate::reduction::{Affine, Projection};
use crate::solution::{Probe, Reading};

/// The probes, as rows that act on coordinates.
pub(super) struct Functionals<'a> {
    probes: &'a [Probe],
    /// Each one's value and three derivatives; then the mean over each piece that nothing holds in place.
    rows: Linear,
    /// The row of each one's mean, which is taken off its value.
    means: Vec<Option<usize>>,
}

/// Those at one point.
pub(super) struct Reader<'a> {
    functionals: &'a Functionals<'a>,
    rows: Rows,
}

impl<'a> Functionals<'a> {
    pub(super) fn new<T: Scalar>(
        projection: &Projection<'_, T>,
        outlines: &Outlines<'_>,
        probes: &'a [Probe],
    ) -> Self {
        let (affine, width) = (projection.affine, projection.width());
        let (discrete, lifting) = (affine.discrete, &affine.liftings[0]);
        let pieces = &discrete.floating[..if probes.is_empty() {
            0
        } else {
            discrete.floating.len()
        }];
        let mut rows = Linear::zeros(4 * probes.len() + pieces.len(), width);
        for (index, probe) in probes.iter().enumerate() {
            if let Some(corner) = holder(discrete, probe) {
                let read = |element: &Arc<CornerElement>| {
                    read_inside(affine, element, &outlines.differences[corner], probe)
                };
                rows.add_inside(outlines, (4 * index, corner), read);
                continue;
            }
            let (unknowns, weights): (Vec<usize>, Vec<[f64; 4]>) = (probe.weights.iter())
                .filter_map(|&(node, weights)| Some((affine.numbering.unknown(node)?, weights)))
                .unzip();
            let tested = projection
                .basis
                .project(Some(&unknowns), &Array2::from(weights));
            let mut own = rows.fixed.slice_mut(s![4 * index..4 * index + 4, ..]);
            own.slice_mut(s![.., ..width]).assign(&complex(&tested).t());
            own.column_mut(width)
                .assign(&entries(probe.read(|node| lifting[node as usize].into())));
            // An emitter's surface runs through patches, and reads their inner nodes.
            for (corner, element) in discrete
                .corners
                .iter()
                .enumerate()
                .filter(|_| probe.place == [0.0; 4])
            {
                let inner = Vec::from_iter(element.inner_anchored().map(|[node, _]| {
                    let found = probe.weights.binary_search_by_key(&node, |pair| pair.0);
                    found.map_or([0.0; 4], |place| probe.weights[place].1)
                }));
                let weights = complex(&Array2::from(inner)).reversed_axes();
                rows.add_inside(outlines, (4 * index, corner), |element| {
                    weights.dot(&element.inner_values(&outlines.traces[corner]))
                });
            }
        }
        for (row, piece) in (4 * probes.len()..).zip(pieces) {
            let all = Numbering::all(affine.numbering.space())
                .on_cells(|cell| discrete.is_ordinary(cell));
            let weights = complex(&as_column(&piece.mean_weights(&all)));
            let tested =
                (projection.basis).project(None, &unknown_rows(&affine.numbering, &weights));
            rows.fixed
                .slice_mut(s![row, ..width])
                .assign(&tested.column(0));
            rows.fixed[[row, width]] = (weights.iter().zip(lifting))
                .map(|(weight, &value)| weight * value.into())
                .sum();
            for (corner, element) in discrete.corners.iter().enumerate() {
                if piece.holds(element.cells[0].0 as usize) {
                    let integral = |element: &Arc<CornerElement>| {
                        integral(affine, element, &outlines.traces[corner]) / piece.measure()
                    };
                    rows.add_inside(outlines, (row, corner), integral);
                }
            }
        }
        let mean = |probe: &Probe| {
            Some(4 * probes.len() + pieces.iter().position(|piece| piece.holds(probe.cell))?)
        };
        Self {
            means: probes.iter().map(mean).collect(),
            probes,
            rows,
        }
    }

    /// With these weights for the samples of the corner elements.
    pub(super) fn at(&self, weights: &[Complex64]) -> Reader<'_> {
        Reader {
            functionals: self,
            rows: self.rows.at(weights),
        }
    }
}

impl Reader<'_> {
    fn readings(&self, values: &Array1<Complex64>, is_levelled: bool) -> Vec<Reading<Complex64>> {
        let reading = |(probe, mean): (usize, &Option<usize>)| {
            let mean = mean
                .filter(|_| is_levelled)
                .map_or(Complex64::ZERO, |row| values[row]);
            (
                values[4 * probe] - mean,
                [1, 2, 3].map(|row| values[4 * probe + row]),
            )
        };
        self.functionals
            .means
            .iter()
            .enumerate()
            .map(reading)
            .collect()
    }

    /// Of the function with these coordinates, and no data. Its mean is taken off if it `is_levelled`.
    pub(super) fn read(
        &self,
        coordinates: ArrayView1<'_, Complex64>,
        is_levelled: bool,
    ) -> Vec<Reading<Complex64>> {
        self.readings(&self.rows.read(coordinates), is_levelled)
    }

    /// Of a solution, with these `factors` on the regions' `ε`. What stands at a place gets the background too.
    pub(super) fn read_solution<T: Scalar>(
        &self,
        affine: &Affine<'_, T>,
        solution: &Block,
        factors: &[T],
    ) -> Vec<Reading<T>> {
        let problem = affine.discrete.problem;
        let complete = |(probe, (value, gradient)): (&Probe, Reading<Complex64>)| {
            let held = (T::from_complex(value), gradient.map(T::from_complex));
            (affine
                .discrete
                .applied()
                .filter(|_| probe.place != [0.0; 4]))
            .map_or(held, |applied| {
                let factor = factors[problem.mesh().region(probe.cell)];
                applied.complete(problem.space, (probe.cell, probe.place), held, factor)
            })
        };
        let readings = self.readings(&self.rows.read_solution(solution), true);
        self.functionals
            .probes
            .iter()
            .zip(readings)
            .map(complete)
            .collect()
    }
}

/// The corner whose element a probe stands in.
pub(super) fn holder<T: Scalar>(discrete: &Discrete<'_, T>, probe: &Probe) -> Option<usize> {
    let holds = |element: &Arc<CornerElement>| {
        element
            .locate(discrete.problem.mesh(), probe.cell, probe.place)
            .is_some()
    };
    (probe.place != [0.0; 4]).then(|| discrete.corners.iter().position(holds))?
}

fn entries((value, [x, y, z]): Reading<Complex64>) -> Array1<Complex64> {
    Array1::from(vec![value, x, y, z])
}

/// A probe's four rows, from the `differences` on the outline of the element that it stands in.
fn read_inside<T: Scalar>(
    affine: &Affine<'_, T>,
    element: &Arc<CornerElement>,
    differences: &Block,
    probe: &Probe,
) -> Block {
    let (width, mut rows) = (
        differences.ncols() - affine.liftings.len(),
        Block::zeros((4, differences.ncols())),
    );
    for (column, mut sums) in rows.columns_mut().into_iter().enumerate().take(width + 1) {
        let given = |anchor: u32| {
            Into::<Complex64>::into(affine.liftings[0][anchor as usize])
                * f64::from(column == width)
        };
        let field = CornerField::of_differences(element, differences.column(column), given);
        let station = field.at(affine.discrete.problem.mesh(), probe.cell, probe.place);
        station
            .iter()
            .for_each(|station| sums.assign(&entries(station.reading())));
    }
    rows
}

/// `∫ u` over an element's patch, as one row, from the `traces` on its outline.
fn integral<T: Scalar>(affine: &Affine<'_, T>, element: &CornerElement, traces: &Block) -> Block {
    let by_sector = element.integrals().index_axis_move(Axis(1), 0);
    let mut row = by_sector.sum_axis(Axis(0)).dot(traces);
    for (sector, weights) in element.sectors.iter().zip(by_sector.outer_iter()) {
        row[traces.ncols() - affine.liftings.len()] +=
            weights.sum() * affine.liftings[0][sector.anchor as usize].into();
    }
    row.insert_axis(Axis(0))
}
