//! One order on one level as fixed matrices and loads times coefficients, which are tabulated at the points.

use ndarray::{Array2, Axis, concatenate};
use num_complex::Complex64;
use signfem_assembly::Scatter;
use signfem_solvers::reduced::{Interpolation, System, Term};
use signfem_space::{CellUnknowns, Unknowns};
use sprs::CsMat;

use crate::discrete::{CellMatrices, Discretisation, Level};
use crate::problem::{Family, Setting};

/// The loads of all points, which both levels share.
pub struct Loads {
    /// On all unknowns.
    vectors: Array2<Complex64>,
    /// Of each vector: its column among the families, and its coefficient at each point.
    uses: Vec<(usize, Vec<Complex64>)>,
    families: usize,
}

impl Loads {
    pub fn new(
        discrete: &Discretisation,
        settings: &[&Setting],
        order: usize,
        families: &[Family],
    ) -> Self {
        let mut starts = vec![0];
        discrete.pieces.iter().for_each(|piece| {
            starts.push(starts[starts.len() - 1] + piece.grid.count() * discrete.parts)
        });
        let mut samples =
            vec![Array2::zeros((settings.len(), starts[discrete.pieces.len()])); families.len()];
        for (point, setting) in settings.iter().enumerate() {
            let incident = discrete.incident(setting, order);
            for (samples, &family) in samples.iter_mut().zip(families) {
                let on_piece = |piece| {
                    let [_, polarization] = incident.on_grid(piece, order, family);
                    discrete.side_by_side(&[polarization], setting.wavenumber)
                };
                (samples
                    .row_mut(point)
                    .iter_mut()
                    .zip((0..discrete.pieces.len()).flat_map(on_piece)))
                .for_each(|(sample, value)| *sample = value);
            }
        }
        let sums: Vec<_> = samples
            .iter()
            .map(|samples| Interpolation::of_samples(samples.t(), discrete.grid_error))
            .collect();
        let on_grids = concatenate(
            Axis(1),
            &sums
                .iter()
                .map(|sum| sum.vectors.view())
                .collect::<Vec<_>>(),
        )
        .expect("equally many rows");
        let (count, parts) = (on_grids.ncols(), discrete.parts);
        let of_piece = |piece: usize| {
            let shape = (discrete.pieces[piece].grid.count(), parts * count);
            Array2::from_shape_fn(shape, |(node, j)| {
                on_grids[[starts[piece] + node * parts + j / count, j % count]].into()
            })
        };
        let uses = (sums.iter().enumerate()).flat_map(|(family, sum)| {
            sum.coefficients
                .rows()
                .into_iter()
                .map(move |row| (family, row.to_vec()))
        });
        let vectors = if count == 0 {
            Array2::zeros((discrete.elements.count(), 0))
        } else {
            discrete.load(order, count, of_piece)
        };
        Self {
            vectors,
            uses: uses.collect(),
            families: families.len(),
        }
    }

    /// Whether no region differs from its background.
    pub fn is_empty(&self) -> bool {
        self.uses.is_empty()
    }
}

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
                let members = || (0..meridian.zones.len()).filter(is_member);
                let support = support(level, members());
                let unknowns = Unknowns::restricted(&level.unknowns, &support);
                let scatter = Scatter::new(&unknowns, members());
                let mut matrix = scatter.zeros();
                for cell in members() {
                    let (local, factor) = (cells.of_cell(cell, kind), factor(cell));
                    scatter.add(&mut matrix, unknowns.cell_unknowns(cell), |i, j| {
                        factor * local[[i, j]]
                    });
                }
                let parts = Term::parts(support, &matrix)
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
                Array2::from_shape_fn((loaded.len(), loads.families), entry),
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
        let apart = |(values, _): &(Vec<Complex64>, bool)| {
            (values[first] - values[second]).norm_sqr()
                / (values[first].norm_sqr() + values[second].norm_sqr())
        };
        self.coefficients.iter().map(apart).sum::<f64>().sqrt()
    }
}
