//! One order on one level as fixed matrices and loads times coefficients, which are tabulated at the points.

use ndarray::Array2;
use num_complex::Complex64;
use signfem_solvers::reduced::{System, Term, relative_distance};
use signfem_space::Unknowns;
use sprs::CsMat;

use super::loads::Loads;
use crate::discrete::{CellMatrices, Discretisation, Level};
use crate::problem::Setting;

/// Its parameter is the index of a point.
pub struct Affine<'a> {
    unknowns: usize,
    matrices: Vec<Term<CsMat<f64>>>,
    /// Of each matrix: its coefficient at each point, and whether it is a part of ∫ |ε| |E|² in the box.
    coefficients: Vec<(Vec<Complex64>, bool)>,
    loads: Vec<Term<Array2<Complex64>>>,
    uses: &'a [(usize, Vec<Complex64>)],
}

/// Materials whose coefficients differ only by a constant, positive factor. They share their terms.
struct Class {
    coefficients: Vec<Complex64>,
    /// Of each material; zero for one of another class.
    factors: Vec<f64>,
}

fn classes(settings: &[&Setting], kind: usize) -> Vec<Class> {
    let (materials, mut classes) = (settings[0].media.len(), Vec::<Class>::new());
    for material in 0..materials {
        let weight = |setting: &&Setting| {
            CellMatrices::weights(setting.media[material], setting.wavenumber.into())[kind]
        };
        let coefficients: Vec<Complex64> = settings.iter().map(weight).collect();
        let factor = |class: &Class| coefficients[0].norm() / class.coefficients[0].norm();
        let fits = |class: &Class| {
            (coefficients.iter().zip(&class.coefficients)).all(|(own, shared)| {
                (own - factor(class) * shared).l1_norm() <= 1e-14 * own.l1_norm()
            })
        };
        match classes.iter().position(fits) {
            Some(class) => classes[class].factors[material] = factor(&classes[class]),
            None => classes.push(Class {
                coefficients,
                factors: (0..materials)
                    .map(|other| f64::from(other == material))
                    .collect(),
            }),
        }
    }
    classes
}

/// A level's unknowns in some cells, rising.
fn support(level: &Level, cells: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut is_used = vec![false; level.kept.len()];
    for &unknown in cells
        .flat_map(|cell| level.cell_unknowns(cell))
        .filter(|&&unknown| unknown != Unknowns::NONE)
    {
        is_used[unknown as usize] = true;
    }
    (0..is_used.len())
        .filter(|&unknown| is_used[unknown])
        .collect()
}

/// The real and the imaginary part of the sum of one `kind` of the cells' matrices, times their `factors`.
fn terms(
    level: &Level,
    cells: &CellMatrices<'_>,
    kind: usize,
    factors: &[f64],
) -> [Term<CsMat<f64>>; 2] {
    let support = support(
        level,
        (0..factors.len()).filter(|&cell| factors[cell] > 0.0),
    );
    let mut places = vec![0; level.kept.len()];
    support
        .iter()
        .enumerate()
        .for_each(|(place, &unknown)| places[unknown] = place);
    let most = support
        .iter()
        .map(|&row| level.rows.columns(row).len())
        .sum();
    let (mut parts, mut sums) = (
        [0, 1].map(|_| (vec![0], Vec::with_capacity(most), Vec::with_capacity(most))),
        Vec::new(),
    );
    for &row in &support {
        let columns = level.rows.columns(row);
        sums.clear();
        sums.resize(columns.len(), Complex64::ZERO);
        level.rows.add(row, &mut sums, |cell, function| {
            let (factor, entries) = (factors[cell], cells.row(cell, kind, function));
            (factor > 0.0).then_some(move |other: usize| factor * entries(other))
        });
        for (part, (starts, indices, values)) in parts.iter_mut().enumerate() {
            for (&column, sum) in columns.iter().zip(&sums) {
                let value = [sum.re, sum.im][part];
                if value != 0.0 {
                    indices.push(places[column]);
                    values.push(value);
                }
            }
            starts.push(values.len());
        }
    }
    parts.map(|(starts, indices, values)| {
        Term::new(
            support.clone(),
            CsMat::new((support.len(), support.len()), starts, indices, values),
        )
    })
}

impl<'a> Affine<'a> {
    pub fn new(
        discrete: &Discretisation,
        level: &Level,
        cells: &CellMatrices<'_>,
        settings: &[&Setting],
        loads: &'a Loads,
    ) -> Self {
        let meridian = &discrete.meridian;
        let mut system = Affine {
            unknowns: level.kept.len(),
            matrices: Vec::new(),
            coefficients: Vec::new(),
            loads: Vec::new(),
            uses: &loads.uses,
        };
        for (kind, class) in (0..2).flat_map(|kind| {
            classes(settings, kind)
                .into_iter()
                .map(move |class| (kind, class))
        }) {
            let factor = |cell: usize| class.factors[meridian.zones[cell].material];
            for is_energy in [true, false] {
                let is_member = |&cell: &usize| {
                    factor(cell) > 0.0 && is_energy == (kind == 0 && !meridian.absorbs(cell))
                };
                let factors: Vec<f64> = (0..meridian.zones.len())
                    .map(|cell| factor(cell) * f64::from(is_member(&cell)))
                    .collect();
                let parts = terms(level, cells, kind, &factors)
                    .into_iter()
                    .zip([Complex64::ONE, Complex64::I]);
                for (term, unit) in parts.filter(|(term, _)| term.values.nnz() > 0) {
                    system.matrices.push(term);
                    system.coefficients.push((
                        class
                            .coefficients
                            .iter()
                            .map(|value| unit * value)
                            .collect(),
                        is_energy,
                    ));
                }
            }
        }
        let loaded = support(
            level,
            discrete
                .pieces
                .iter()
                .flat_map(|piece| &piece.cells)
                .map(|cell| cell.cell),
        );
        for (vector, &(family, _)) in loads.uses.iter().enumerate() {
            let entry = |(row, column): (usize, usize)| {
                f64::from(column == family) * loads.vectors[[level.kept[loaded[row]], vector]]
            };
            system.loads.push(Term::new(
                loaded.clone(),
                Array2::from_shape_fn((loaded.len(), loads.columns), entry),
            ));
        }
        system
    }
}

impl System for Affine<'_> {
    type Parameter = usize;

    fn unknowns(&self) -> usize {
        self.unknowns
    }

    fn matrices(&self) -> &[Term<CsMat<f64>>] {
        &self.matrices
    }

    fn loads(&self) -> &[Term<Array2<Complex64>>] {
        &self.loads
    }

    fn matrix_coefficient(&self, term: usize, &point: &usize) -> Complex64 {
        self.coefficients[term].0[point]
    }

    fn load_coefficient(&self, term: usize, &point: &usize) -> Complex64 {
        self.uses[term].1[point]
    }

    fn energy_coefficient(&self, term: usize, &point: &usize) -> f64 {
        if self.coefficients[term].1 {
            self.coefficients[term].0[point].norm()
        } else {
            0.0
        }
    }

    fn distance(&self, &first: &usize, &second: &usize) -> f64 {
        let pairs = self.coefficients.iter();
        relative_distance(pairs.map(|(values, _)| [values[first], values[second]]))
    }
}
