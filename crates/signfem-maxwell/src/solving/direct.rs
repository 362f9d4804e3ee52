//! One order at points that differ only in their loads, by a factorisation on each level.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_solvers::{Analysis, Factor};
use sprs::CsMat;

use super::loads::Loads;
use super::task::Task;
use crate::discrete::{CellMatrices, Damping, complex_product};
use crate::error::MaxwellError;
use crate::outputs::{Functionals, Response};
use crate::problem::Setting;

/// A high order's waves underflow, and a solve with such a load would have no digits to be checked by.
const FAINTEST: f64 = 1e-200;

pub struct System<'a> {
    task: Task<'a>,
    order: usize,
    loads: &'a Loads,
    pub cells: CellMatrices<'a>,
    matrices: [CsMat<Complex64>; 2],
    is_damped: bool,
    /// On all unknowns, with a column for each of the loads' vectors.
    pub load: Array2<Complex64>,
}

/// Both levels' factors.
pub struct Factors<'a> {
    task: Task<'a>,
    factors: [Factor<'a, Complex64>; 2],
}

impl<'a> System<'a> {
    pub fn new(task: Task<'a>, setting: &Setting, order: usize, loads: &'a Loads) -> Self {
        let (discrete, mut load) = (task.discrete, loads.vectors.clone());
        let (cells, damping) = (
            CellMatrices::new(discrete.order(order)),
            Damping::new(discrete, order, &setting.media, &loads.polarizations),
        );
        damping
            .iter()
            .for_each(|damping| damping.add_load(discrete, &mut load));
        let matrices = discrete.levels.each_ref().map(|level| {
            let matrix = cells.at(level, setting);
            damping
                .iter()
                .fold(matrix, |matrix, damping| &matrix + &damping.matrix(level))
        });
        Self {
            task,
            order,
            loads,
            cells,
            matrices,
            is_damped: damping.is_some(),
            load,
        }
    }

    pub fn factorise(&self) -> Result<Factors<'_>, MaxwellError> {
        let factor = |level: usize| {
            let matrix = &self.matrices[level];
            let analysis = if self.is_damped {
                Analysis::new(matrix)?
            } else {
                self.task.discrete.levels[level].analysis.clone()
            };
            analysis.ldlt(matrix)?.run_within(self.task.context)
        };
        let (answer, companion) = rayon::join(|| factor(0), || factor(1));
        Ok(Factors {
            task: self.task,
            factors: [answer?, companion?],
        })
    }

    /// From both levels' `fields`.
    pub fn responses(&self, fields: &[Array2<Complex64>; 2]) -> [Response; 2] {
        let response = |field: &Array2<Complex64>| Response {
            functionals: Functionals::new(self.task.discrete, self.order, field.view()),
            coefficients: (0..self.loads.uses[0].1.len())
                .map(|point| self.loads.coefficients(point))
                .collect(),
        };
        rayon::join(|| response(&fields[0]), || response(&fields[1])).into()
    }
}

impl Factors<'_> {
    /// Both levels' solutions, on all unknowns as the `load` is.
    pub fn solve(
        &self,
        load: ArrayView2<'_, Complex64>,
    ) -> Result<[Array2<Complex64>; 2], MaxwellError> {
        let load = load.mapv(|entry| {
            if entry.l1_norm() < FAINTEST {
                Complex64::ZERO
            } else {
                entry
            }
        });
        let [answer, companion] = [0, 1].map(|index| {
            let level = &self.task.discrete.levels[index];
            (self.factors[index].solve(level.restrict(load.view()).view()))
                .map(|solution| level.extend(solution.view()))
        });
        Ok([answer?, companion?])
    }
}

/// With the answer's field at the first point.
pub fn solve(
    task: Task<'_>,
    setting: &Setting,
    order: usize,
    loads: &Loads,
) -> Result<([Response; 2], Array2<Complex64>), MaxwellError> {
    let system = System::new(task, setting, order, loads);
    let fields = system.factorise()?.solve(system.load.view())?;
    Ok((
        system.responses(&fields),
        complex_product(fields[0].view(), loads.coefficients(0).view()),
    ))
}
