//! The damped system as a sum of fixed real matrices, each times a product of *scales*.
//!
//! A part's `ε` is a real coefficient times its scale: its phase times its factor. If there is a reaction, the
//! factors on each part's `c` are the next scales. The weights of corner elements come last.

use ndarray::Array2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Assembler, stiffness};
use signfem_mesh::Facet;
use signfem_solvers::reduced::Term;
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::weight::Weight;
use crate::discrete::blocks::{Block, as_column, complex, row_of, summed_rows, unknowns_at};
use crate::discrete::{Discrete, SCALED, UNSCALED};
use crate::error::ControlError;
use crate::problem::{Reaction, Surroundings};

pub(crate) struct Affine<'p, T> {
    pub(crate) discrete: &'p Discrete<'p, T>,
    pub(crate) numbering: Numbering<'p>,
    pub(crate) part_of_region: Vec<usize>,
    pub(crate) phases: Vec<Complex64>,
    /// Of Σ.
    pub(crate) facets: Vec<Facet>,
    /// The solution with all unknowns at zero, for each column of the loads: a lattice has one for each axis.
    pub(crate) liftings: Vec<Vec<T>>,
    /// Columns that are a large part of every solution.
    pub(crate) start: Array2<f64>,
    /// The number of scales with a term in `D`.
    pub(crate) definite: usize,
    /// Those terms come first: each part's stiffness, and then its mass with `|c|`.
    pub(super) matrices: Vec<Term<CsMat<f64>>>,
    pub(super) loads: Vec<Term<Block>>,
    /// What multiplies each of those.
    pub(super) matrix_weights: Vec<Weight>,
    pub(super) load_weights: Vec<Weight>,
    /// The terms of Galerkin's form between the liftings, where an output needs it.
    pub(super) constants: Vec<(Weight, Block)>,
    /// The load, among the others, that excites every mode of a reaction.
    pub(super) noise: Option<usize>,
}

impl<'p, T: Scalar> Affine<'p, T> {
    /// For a problem whose [diffusion has phases](Discrete::has_diffusion_phases), with damping along `facets`.
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        part_of_region: Vec<usize>,
        facets: &[Facet],
    ) -> Result<Self, ControlError> {
        let (problem, numbering) = (discrete.problem, discrete.numbering(|_| true, &[]));
        let mut phases =
            vec![Complex64::ONE; part_of_region.iter().max().map_or(0, |last| last + 1)];
        for (&part, medium) in part_of_region.iter().zip(&problem.media).rev() {
            phases[part] = medium.phase.unwrap_or(T::one()).into();
        }
        let mut affine = Self {
            discrete,
            liftings: vec![discrete.given.clone()],
            start: discrete.applied_potential(&numbering),
            definite: phases.len() << usize::from(problem.reaction != Reaction::None),
            numbering,
            part_of_region,
            phases,
            facets: facets.to_vec(),
            matrices: Vec::new(),
            loads: Vec::new(),
            matrix_weights: Vec::new(),
            load_weights: Vec::new(),
            constants: Vec::new(),
            noise: None,
        };
        let is_lattice = matches!(problem.surroundings, Surroundings::Lattice { .. });
        if is_lattice {
            affine.add_mean_fields();
        }
        let (parts, damping) = rayon::join(
            || {
                let parts = (0..affine.phases.len()).into_par_iter();
                Vec::from_par_iter(parts.map(|part| affine.assemble(part, !is_lattice)))
            },
            || affine.strip(),
        );
        for (part, assembled) in parts.into_iter().enumerate() {
            let (support, matrix, loads) = assembled?;
            for (which, scale) in [(UNSCALED, None), (SCALED, Some(part))] {
                affine.add_load(
                    &support,
                    complex(&as_column(&loads[which])),
                    Weight::of(scale),
                );
            }
            affine.add_matrix(support, matrix, Weight::of([part]));
        }
        if problem.reaction != Reaction::None {
            affine.add_reactions();
        }
        damping.iter().for_each(|strip| affine.add_damping(strip));
        Ok(affine)
    }

    /// A part's unknowns, its stiffness, and if it `is_loaded` both columns of its load.
    fn assemble(&self, part: usize, is_loaded: bool) -> Result<Assembled<T>, ControlError> {
        let (discrete, numbering) = (self.discrete, self.part_numbering(part));
        let (assembler, magnitudes) = (Assembler::new(&numbering), discrete.magnitudes());
        let matrix = || {
            let cells = stiffness(&assembler, &magnitudes);
            discrete.with_boundary(cells, &assembler, &magnitudes, T::abs)
        };
        let loads = || {
            let coefficients = &discrete.problem.coefficients;
            let lifting = discrete.diffusion_lifting(&numbering, coefficients, |alpha| alpha);
            discrete.cell_loads(&assembler, lifting)
        };
        let (matrix, loads) = rayon::join(matrix, || is_loaded.then(loads).transpose());
        Ok((
            self.unknowns(numbering.nodes()),
            matrix,
            loads?.unwrap_or_default(),
        ))
    }

    /// A part's cells with their unknowns. On a periodic mesh it has all unknowns, since a node's original may lie
    /// in another part.
    pub(super) fn part_numbering(&self, part: usize) -> Numbering<'p> {
        let (discrete, mesh) = (self.discrete, self.discrete.problem.mesh());
        let has_region = |region: usize| self.part_of_region[region] == part;
        if discrete.images.is_empty() {
            discrete.numbering(has_region, &[])
        } else {
            (self.numbering.clone()).on_cells(|cell| has_region(mesh.region(cell)))
        }
    }

    /// The unknowns at those of `nodes` that have one.
    pub(crate) fn unknowns(&self, nodes: &[u32]) -> Vec<usize> {
        unknowns_at(&self.numbering, nodes)
    }

    /// Each region's entry, from each part's.
    pub(crate) fn by_region<V: Copy>(&self, by_part: &[V]) -> Vec<V> {
        self.part_of_region
            .iter()
            .map(|&part| by_part[part])
            .collect()
    }

    /// Whether `part` has no load.
    pub(crate) fn is_passive(&self, part: usize) -> bool {
        !(self.loads.iter()).any(|load| load.support == self.matrices[part].support)
    }

    /// Galerkin's form between the liftings, as far as it is kept.
    pub(crate) fn constant(&self, scales: &[Complex64]) -> Block {
        let mut sum = Block::zeros((self.liftings.len(), self.liftings.len()));
        (self.constants.iter())
            .for_each(|(weight, term)| sum.scaled_add(weight.at(scales, 0.0), term));
        sum
    }

    /// About the bytes that it holds.
    pub(super) fn bytes(&self) -> usize {
        self.matrices
            .iter()
            .map(|term| 16 * term.values.nnz())
            .sum()
    }

    /// `D`, with these sizes for the scales.
    pub(super) fn energy(&self, sizes: &[f64]) -> CsMat<f64> {
        let count = self.numbering.count();
        summed_rows((count, count), |row, entries| {
            for (
                Term {
                    support, values, ..
                },
                size,
            ) in self.matrices.iter().zip(sizes)
            {
                if let Ok(local) = support.binary_search(&row) {
                    let terms = row_of(values, local);
                    entries.extend(terms.map(|(column, entry)| (support[column], size * entry)));
                }
            }
        })
    }

    /// What takes the parts' phases out of a term with these scales.
    pub(super) fn turn(&self, scales: &[usize]) -> Complex64 {
        let phases = scales.iter().filter_map(|&scale| self.phases.get(scale));
        phases.map(Complex64::conj).product()
    }

    /// `values` are those of the problem as it stands. A load of zero is left out.
    pub(super) fn add_load(&mut self, support: &[usize], values: Block, weight: Weight) {
        if values.iter().any(|&value| value != Complex64::ZERO) {
            let values = values * self.turn(&weight.scales);
            self.loads.push(Term::new(support.to_vec(), values));
            self.load_weights.push(weight);
        }
    }

    /// On the rising `support`. On a periodic mesh, the rows with no entry are taken out.
    pub(super) fn add_matrix(
        &mut self,
        mut support: Vec<usize>,
        mut matrix: CsMat<f64>,
        weight: Weight,
    ) {
        if !self.discrete.images.is_empty() {
            let kept = Vec::from_iter(
                (0..support.len()).filter(|&row| row_of(&matrix, row).next().is_some()),
            );
            let mut places = vec![0; support.len()];
            (kept.iter().enumerate()).for_each(|(place, &row)| places[row] = place);
            matrix = summed_rows((kept.len(), kept.len()), |row, entries| {
                entries.extend(
                    row_of(&matrix, kept[row]).map(|(column, entry)| (places[column], entry)),
                );
            });
            support = kept.iter().map(|&row| support[row]).collect();
        }
        self.matrices.push(Term::new(support, matrix));
        self.matrix_weights.push(weight);
    }

    /// As its real and its imaginary part, each unless it is zero.
    pub(super) fn add_complex(
        &mut self,
        support: &[usize],
        matrix: &CsMat<Complex64>,
        weight: &Weight,
    ) {
        let parts = [matrix.map(|entry| entry.re), matrix.map(|entry| entry.im)];
        for (part, unit) in parts.into_iter().zip([Complex64::ONE, Complex64::I]) {
            if part.data().iter().any(|&entry| entry != 0.0) {
                self.add_matrix(support.to_vec(), part, weight.times(unit));
            }
        }
    }
}

type Assembled<T> = (Vec<usize>, CsMat<f64>, [Vec<T>; 2]);
