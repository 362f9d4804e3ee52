//! What a point of a sweep reads at its probes, and at an emitter's surfaces.

use signfem_solvers::reduced::Projected;
use signfem_space::Scalar;

use super::functionals::Functionals;
use super::pollution::load_weights;
use super::residuals::sums;
use super::tables::Tables;
use crate::estimate::Sampled;
use crate::solution::{Reading, sizes};

impl<T: Scalar> Tables<'_, T> {
    /// What some `functionals` read of the first load's solution, and the sizes of what the corner elements'
    /// interpolation may change there.
    pub(super) fn sample<'f>(
        &self,
        point: usize,
        functionals: &Functionals<'_>,
        factors: &[T],
        factorised: impl Fn() -> &'f Projected,
    ) -> (Vec<Sampled<T>>, Vec<[f64; 2]>) {
        let (affine, scaling, solution) = (
            self.growth.projection.affine,
            &self.growth.scalings[point],
            &self.solutions[point],
        );
        let reader = functionals.at(scaling.fields());
        let readings = reader.read_solution(affine, solution, factors);
        if readings.is_empty() {
            return Default::default();
        }
        let blurs = scaling.blend.as_ref().map_or(Vec::new(), |blend| {
            let moved = solution + factorised().solve_block(self.stationary.shift(point).view());
            let rivals = functionals
                .at(&blend.rival.fields)
                .read_solution(affine, &moved, factors);
            let apart = |(a, b): (&Reading<T>, Reading<T>)| {
                sizes((a.0 - b.0, [0, 1, 2].map(|axis| a.1[axis] - b.1[axis])))
            };
            readings.iter().zip(rivals).map(apart).collect()
        });
        let pollution = (self.pollution).at(
            &reader,
            factorised(),
            &load_weights(self.family, point, scaling),
        );
        let changes = reader.read(self.growth.approximations()[point].change.column(0), true);
        let sampled = |((reading, pollution), change)| Sampled {
            reading,
            squares: Vec::new(),
            pollution,
            basis: sizes(change),
        };
        (
            (readings.into_iter().zip(pollution).zip(changes))
                .map(sampled)
                .collect(),
            blurs,
        )
    }

    /// Gives each probe the shares of `ρ²` of the cells around it.
    pub(super) fn add_squares(&self, point: usize, at_probes: &mut [Sampled<T>]) {
        let (affine, scaling) = (self.growth.projection.affine, &self.growth.scalings[point]);
        let (mesh, weights) = (
            affine.discrete.problem.mesh(),
            self.family.part_weights([point, 0], scaling),
        );
        for (sampled, forms) in at_probes.iter_mut().zip(&self.around_probes) {
            let square = |form| sums(affine, form, scaling, &weights).iter().sum::<f64>();
            sampled.squares = forms.iter().map(square).collect();
        }
        self.insides[point * affine.liftings.len()].set_squares(mesh, self.probes, at_probes);
    }
}
