//! One order at one point, by a factorisation on each level.

use ndarray::{Array2, ArrayView2};
use num_complex::Complex64;
use signfem_solvers::{Analysis, Factor};
use sprs::CsMat;

use super::task::Task;
use crate::discrete::{CellMatrices, Damping};
use crate::error::MaxwellError;
use crate::outputs::{Functionals, Response, SolvedOrder};
use crate::problem::{Family, Setting};

pub struct System<'a> {
    task: Task<'a>,
    order: usize,
    families: Vec<Family>,
    pub cells: CellMatrices<'a>,
    matrices: [CsMat<Complex64>; 2],
    is_damped: bool,
    /// On all unknowns, with a column for each family.
    pub load: Array2<Complex64>,
}

/// Both levels' factors.
pub struct Factors<'a> {
    task: Task<'a>,
    factors: [Factor<'a, Complex64>; 2],
}

impl<'a> System<'a> {
    pub fn new(task: Task<'a>, setting: &Setting, order: usize) -> Self {
        let (discrete, incident) = (task.discrete, task.discrete.incident(setting, order));
        let families: Vec<Family> = Family::BOTH
            .into_iter()
            .filter(|&family| setting.drives(order, family))
            .collect();
        let polarization = |piece| {
            let columns = families
                .iter()
                .map(|&family| incident.on_grid(piece, order, family)[1].clone());
            discrete.side_by_side(&columns.collect::<Vec<_>>(), setting.wavenumber)
        };
        let polarizations: Vec<_> = (0..discrete.pieces.len()).map(polarization).collect();
        let mut load = discrete.load(order, families.len(), |piece| polarizations[piece].clone());
        let (cells, damping) = (
            CellMatrices::new(discrete.order(order)),
            Damping::new(discrete, order, &setting.media, &polarizations),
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
            families,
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
    pub fn solved(&self, fields: [Array2<Complex64>; 2]) -> SolvedOrder {
        let levels = fields.each_ref().map(|field| Response {
            functionals: Functionals::new(self.task.discrete, self.order, field.view()),
            coefficients: vec![Array2::eye(self.families.len())],
        });
        let [answer, _] = fields;
        SolvedOrder {
            order: self.order,
            families: self.families.clone(),
            levels,
            field: Some(answer),
        }
    }
}

impl Factors<'_> {
    /// Both levels' solutions, on all unknowns as the `load` is.
    pub fn solve(
        &self,
        load: ArrayView2<'_, Complex64>,
    ) -> Result<[Array2<Complex64>; 2], MaxwellError> {
        let [answer, companion] = [0, 1].map(|index| {
            let level = &self.task.discrete.levels[index];
            (self.factors[index].solve(level.restrict(load).view()))
                .map(|solution| level.extend(solution.view()))
        });
        Ok([answer?, companion?])
    }
}

pub fn solve(task: Task<'_>, setting: &Setting, order: usize) -> Result<SolvedOrder, MaxwellError> {
    let system = System::new(task, setting, order);
    let fields = system.factorise()?.solve(system.load.view())?;
    Ok(system.solved(fields))
}
