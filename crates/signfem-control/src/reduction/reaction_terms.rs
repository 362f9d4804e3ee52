//! The terms of a reaction in an [`Affine`] system.

use std::f64::consts::PI;

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_assembly::{Assembler, Integration};
use signfem_mesh::vector::{dot, norm, scaled};
use signfem_solvers::reduced::Term;
use signfem_solvers::sparse_product;
use signfem_space::Scalar;

use super::affine::Affine;
use super::weight::Weight;
use crate::discrete::blocks::{Block, add_rows, as_column, complex, take_rows};
use crate::discrete::noise;

/// The plane waves whose sum stands for noise.
const WAVES: u32 = 32;

impl<T: Scalar> Affine<'_, T> {
    /// Each part's mass with `|c|`, which only `D` has, and then those with `c`.
    pub(super) fn add_reactions(&mut self) {
        let (discrete, parts) = (self.discrete, self.phases.len());
        let assemble = |part: usize| {
            let numbering = self.part_numbering(part);
            let assembler = Assembler::new(&numbering);
            let mut size =
                assembler.matrix::<f64>(&Integration::new(numbering.space(), 0), |_, _| {});
            let mut mass = size.map(|_| Complex64::ZERO);
            discrete.add_reaction(&mut size, &assembler, T::abs);
            discrete.add_reaction(&mut mass, &assembler, Into::into);
            let mut lifting = vec![T::zero(); numbering.count()];
            discrete.add_reaction_lifting(&mut lifting, &numbering, |reaction| reaction);
            (self.unknowns(numbering.nodes()), size, mass, lifting)
        };
        let terms = Vec::from_par_iter((0..parts).into_par_iter().map(assemble));
        for (support, size, ..) in &terms {
            self.add_matrix(
                support.clone(),
                size.clone(),
                Weight::of([]).times(Complex64::ZERO),
            );
        }
        for (part, (support, _, mass, lifting)) in terms.iter().enumerate() {
            let weight = Weight::of([parts + part]);
            self.add_complex(support, mass, &weight);
            self.add_load(support, complex(&as_column(lifting)), weight);
        }
    }

    /// Adds the load that excites every mode up to about this `wavenumber`: `|c|` times random plane waves.
    /// Noise from node to node would mostly excite the mesh's own.
    pub(crate) fn add_noise(&mut self, wavenumber: f64) {
        let wave = |wave: u32| {
            let direction = [0, 1, 2].map(|axis| noise(wave, axis));
            let length = wavenumber * (0.8 + 0.7 * noise(wave, 3));
            (
                scaled(length / norm(direction), direction),
                PI * noise(wave, 4),
            )
        };
        let (waves, points) = (
            Vec::from_iter((0..WAVES).map(wave)),
            self.numbering.points(),
        );
        let field = Block::from_shape_fn((points.len(), 1), |(row, _)| {
            let terms = waves
                .iter()
                .map(|&(vector, phase)| (dot(vector, points[row]) + phase).cos());
            terms.sum::<f64>().into()
        });
        let mut load = Block::zeros(field.dim());
        for Term {
            support, values, ..
        } in &self.matrices[self.phases.len()..self.definite]
        {
            add_rows(
                &mut load,
                support,
                &sparse_product(values, take_rows(&field, support).view()),
            );
        }
        self.noise = Some(self.loads.len());
        self.loads
            .push(Term::new((0..points.len()).collect(), load));
        self.load_weights
            .push(Weight::of([]).times(Complex64::ZERO));
    }
}
