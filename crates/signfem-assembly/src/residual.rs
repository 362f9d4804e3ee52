//! How far a function is from solving `−div(ε∇u) = f`, cell by cell:
//!
//! `ρ² = 1/16 [ Σ_T h_T²/|ε_T| ‖f + div ε∇u‖²_T + Σ_F 1.5 h_F/max|ε| ‖[ε∂ₙu]‖²_F ]`,
//!
//! where `h_T = |T|^(1/d)/k` at degree `k`, and `h_F` is the mean over the facet's cells.

use rayon::prelude::*;
use signfem_mesh::Facet;
use signfem_space::{Scalar, Space, Table};

use crate::coefficient::Coefficient;
use crate::field::Field;
use crate::integration::{CELLS_PER_TASK, Integration};
use crate::rules::Rule;
use crate::sample::{Sample, dot};

pub(crate) const CELL_WEIGHT: f64 = 1.0 / 16.0;
pub(crate) const FACET_WEIGHT: f64 = 1.5 / 16.0;
/// The flux is interpolated at the nodes drawn in by this factor, so that `ε` is read inside the cell.
/// Differentiating the interpolant needs no derivative of `ε` or of a curved map.
pub(crate) const SHRINK: f64 = 0.9;

/// The residuals of `−div(ε∇u) = f`, with a coefficient and a source for each region.
pub struct Residuals<'a, T> {
    pub(crate) space: &'a Space<'a>,
    pub(crate) coefficients: &'a [Coefficient<T>],
    pub(crate) sources: &'a [Field<T>],
    /// Its facet rules serve for the jumps.
    pub(crate) integration: Integration<'a>,
    pub(crate) cell_rule: Rule,
    pub(crate) flux_rule: Rule,
    /// The interpolant's basis at the points of `cell_rule`.
    pub(crate) interpolant: Table,
    /// For each region; empty if none has one.
    reactions: &'a [Field<T>],
    /// Whether rows keep those out of their entries.
    pub(crate) parts_reactions: bool,
    /// For each cell; empty if none is.
    left_out: &'a [bool],
}

/// A function's residuals and energy.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Indicators {
    /// Each cell's share of `ρ²`. Two cells share a facet's term equally.
    pub squares: Vec<f64>,
    /// `∫ |ε| |∇u|²`.
    pub energy: f64,
}

impl<'a, T: Scalar> Residuals<'a, T> {
    /// The residuals of functions of `space`.
    pub fn new(
        space: &'a Space<'a>,
        coefficients: &'a [Coefficient<T>],
        sources: &'a [Field<T>],
    ) -> Self {
        let corners = space.mesh().dimension() + 1;
        let center = [0, 1, 2, 3].map(|corner| f64::from(corner < corners) / corners as f64);
        let scaled = |points: &[[f64; 4]], factor: f64| -> Vec<[f64; 4]> {
            points
                .iter()
                .map(|point| [0, 1, 2, 3].map(|i| center[i] + factor * (point[i] - center[i])))
                .collect()
        };
        let cell_rule = Rule::exact_to(space, 2 * space.degree());
        Self {
            space,
            coefficients,
            sources,
            integration: Integration::new(space, 2 * space.degree() - 2),
            flux_rule: Rule::new(
                space,
                scaled(&space.element().node_points(), SHRINK),
                Vec::new(),
            ),
            interpolant: space
                .element()
                .tabulate(&scaled(&cell_rule.points, SHRINK.recip())),
            cell_rule,
            left_out: &[],
            reactions: &[],
            parts_reactions: false,
        }
    }

    /// The same for `−div(ε∇u) + cu = f`, with a `c` for each region.
    #[must_use]
    pub fn with_reactions(self, reactions: &'a [Field<T>]) -> Self {
        Self { reactions, ..self }
    }

    /// Rows then have the term `cu` in [their own entries](crate::ResidualRows::reactions), so that `ε` and `c`
    /// can be scaled apart.
    #[must_use]
    pub fn parting_reactions(self) -> Self {
        Self {
            parts_reactions: true,
            ..self
        }
    }

    /// A region's `c`, unless that is zero.
    #[inline]
    pub(crate) fn reaction(&self, region: usize) -> Option<&Field<T>> {
        (self.reactions.get(region)).filter(|reaction| reaction.as_constant() != Some(T::zero()))
    }

    /// Whether a cell's own residual depends on `u`.
    pub(crate) fn feels(&self, cell: usize) -> bool {
        !self.has_constant_flux(cell) || self.reaction(self.space.mesh().region(cell)).is_some()
    }

    /// Leaves out the cells whose entry is true, with their facets and their energy.
    #[must_use]
    pub fn without(self, left_out: &'a [bool]) -> Self {
        Self { left_out, ..self }
    }

    #[inline]
    pub(crate) fn counts(&self, cell: usize) -> bool {
        self.left_out.get(cell) != Some(&true)
    }

    /// `|ε_T|`: the size of the coefficient in the middle of `cell`.
    pub fn magnitude(&self, cell: usize) -> f64 {
        let mesh = self.space.mesh();
        let coefficient = &self.coefficients[mesh.region(cell)];
        let point = if coefficient.is_constant() {
            [0.0; 3]
        } else {
            mesh.centroid(cell)
        };
        coefficient.at(point).mean(mesh.dimension()).square().sqrt()
    }

    /// The residuals of the function that has, in each region, these node `values`.
    ///
    /// `boundary_flux(sample, q)` is the flux `ε∂ₙu` that the boundary condition asks for at a
    /// point, or `None` where it gives the value instead.
    pub fn indicators(
        &self,
        values: &[&[T]],
        boundary_flux: impl Fn(&Sample<'_>, usize) -> Option<T> + Sync,
    ) -> Indicators {
        let mesh = self.space.mesh();
        let corners = mesh.dimension() + 1;
        let points = self
            .integration
            .facet_rule(Facet { cell: 0, local: 0 })
            .points
            .len();
        let mut fluxes: Vec<T> = bytemuck::zeroed_vec(mesh.cell_count() * corners * points);
        let mut squares = vec![0.0; mesh.cell_count()];
        // h_T and |ε_T|.
        let mut scales = vec![[0.0; 2]; mesh.cell_count()];
        let tasks = squares
            .par_chunks_mut(CELLS_PER_TASK)
            .zip(scales.par_chunks_mut(CELLS_PER_TASK))
            .zip(fluxes.par_chunks_mut(CELLS_PER_TASK * corners * points));
        let energies: Vec<f64> = (tasks.enumerate())
            .map(|(task, ((squares, scales), fluxes))| {
                let (mut sample, mut scratch, mut energy) =
                    (self.integration.sample(), Vec::new(), 0.0);
                for (index, fluxes) in fluxes.chunks_exact_mut(corners * points).enumerate() {
                    let cell = task * CELLS_PER_TASK + index;
                    if !self.counts(cell) {
                        continue;
                    }
                    let (values, magnitude) = (values[mesh.region(cell)], self.magnitude(cell));
                    let (residual, gradient_square) =
                        self.cell_terms(&mut sample, cell, values, &mut scratch);
                    let size = self.size(&sample);
                    (squares[index], scales[index]) = (
                        CELL_WEIGHT * size * size * residual / magnitude,
                        [size, magnitude],
                    );
                    energy += magnitude * gradient_square;
                    self.normal_fluxes(&mut sample, values, &boundary_flux, fluxes);
                }
                energy
            })
            .collect();
        let of = |facet: Facet| {
            &fluxes[(facet.cell as usize * corners + usize::from(facet.local)) * points..][..points]
        };
        squares
            .par_iter_mut()
            .enumerate()
            .with_min_len(CELLS_PER_TASK)
            .filter(|&(cell, _)| self.counts(cell))
            .for_each(|(cell, square)| {
                let [size, magnitude] = scales[cell];
                for facet in mesh.cell_facets(cell) {
                    *square += FACET_WEIGHT
                        * match self.space.across(facet) {
                            None => {
                                size / magnitude
                                    * of(facet).iter().map(|flux| flux.square()).sum::<f64>()
                            }
                            Some(other) if !self.counts(other.cell as usize) => 0.0,
                            Some(other) => {
                                let [other_size, other_magnitude] = scales[other.cell as usize];
                                let jump: f64 = of(facet)
                                    .iter()
                                    .zip(of(other))
                                    .map(|(&inner, &other)| (inner + other).square())
                                    .sum();
                                0.25 * (size + other_size) / magnitude.max(other_magnitude) * jump
                            }
                        };
                }
            });
        Indicators {
            squares,
            energy: energies.iter().sum(),
        }
    }

    /// `‖f + div ε∇u − cu‖²` and `‖∇u‖²` on `cell`, where `sample` is left.
    fn cell_terms<'s>(
        &'s self,
        sample: &mut Sample<'s>,
        cell: usize,
        values: &[T],
        fluxes: &mut Vec<[T; 3]>,
    ) -> (f64, f64) {
        let region = self.space.mesh().region(cell);
        fluxes.clear();
        if !self.has_constant_flux(cell) {
            let sample = sample.move_to(cell, None, &self.flux_rule);
            fluxes.extend((0..sample.count()).map(|node| {
                self.coefficients[region]
                    .at(sample.point(node))
                    .apply(sample.gradient_of(node, values))
            }));
        }
        let sample = sample.move_to(cell, None, &self.cell_rule);
        let gradient_square = |q| {
            sample
                .gradient_of(q, values)
                .iter()
                .map(|part| part.square())
                .sum::<f64>()
        };
        let constant = fluxes.is_empty().then(|| gradient_square(0));
        (0..sample.count()).fold((0.0, 0.0), |(residual, energy), q| {
            let point = sample.point(q);
            let miss = self.sources[region].at(point)
                - (self.reaction(region)).map_or(T::zero(), |reaction| {
                    reaction.at(point) * sample.value_of(q, values)
                })
                + self.divergence(sample, q, fluxes)
                + self.revolution(sample, q).map_or(T::zero(), |row| {
                    (row.into_iter().zip(sample.gradient_of(q, values)))
                        .map(|(a, b)| a * b)
                        .sum()
                });
            let weight = sample.weight(q);
            (
                residual + weight * miss.square(),
                energy + weight * constant.unwrap_or_else(|| gradient_square(q)),
            )
        })
    }

    /// Writes `ε∂ₙu`, less what the boundary asks for, times the root of each point's weight, on
    /// each facet of the sampled cell.
    fn normal_fluxes(
        &self,
        sample: &mut Sample<'_>,
        values: &[T],
        boundary_flux: &impl Fn(&Sample<'_>, usize) -> Option<T>,
        fluxes: &mut [T],
    ) {
        let (mesh, cell) = (self.space.mesh(), sample.cell());
        let flux = |sample: &Sample<'_>, q| {
            let tensor = self.coefficients[sample.region()].at(sample.point(q));
            tensor.apply(sample.gradient_of(q, values))
        };
        let (corners, mut facets) = (mesh.dimension() + 1, mesh.cell_facets(cell));
        let points = fluxes.len() / corners;
        if self.has_constant_flux(cell)
            && points == 1
            && facets.all(|facet| mesh.neighbour(facet).is_some())
        {
            // The facet opposite a corner has the normal −∇λ/|∇λ| and the measure d|T||∇λ|.
            let (flux, scale) = (flux(sample, 0), mesh.dimension() as f64 * sample.measure());
            for (target, slope) in fluxes.iter_mut().zip(sample.gradients(0)) {
                *target = -dot(flux, slope) * (scale / dot(slope, slope).sqrt()).sqrt();
            }
            return;
        }
        for (facet, fluxes) in mesh.cell_facets(cell).zip(fluxes.chunks_exact_mut(points)) {
            let sample = sample.move_to_facet(facet);
            for (q, target) in fluxes.iter_mut().enumerate() {
                let asked = if self.space.across(facet).is_some() {
                    Some(T::zero())
                } else {
                    boundary_flux(sample, q)
                };
                let Some(asked) = asked else { break };
                *target =
                    (dot(flux(sample, q), sample.normal(q)) - asked) * sample.weight(q).sqrt();
            }
        }
    }

    pub(crate) fn has_constant_flux(&self, cell: usize) -> bool {
        let mesh = self.space.mesh();
        self.space.degree() == 1
            && !mesh.is_revolved()
            && !mesh.is_curved(cell)
            && self.coefficients[mesh.region(cell)].is_constant()
    }

    /// `h_T`, from a sample of the cell.
    pub(crate) fn size(&self, sample: &Sample<'_>) -> f64 {
        let measure = sample.measure();
        (if self.space.mesh().dimension() == 2 {
            measure.sqrt()
        } else {
            measure.cbrt()
        }) / self.space.degree() as f64
    }

    /// What a solid of revolution adds to the divergence, `ε(∂ᵣu/r − m²u/r²)`, as factors on the gradient.
    #[inline]
    pub(crate) fn revolution(&self, sample: &Sample<'_>, q: usize) -> Option<[T; 3]> {
        self.space.mesh().is_revolved().then(|| {
            let (point, order) = (sample.point(q), self.space.azimuthal_order() as f64);
            self.coefficients[sample.region()]
                .at(point)
                .apply([1.0, 0.0, -order].map(|factor| T::real(factor / point[0])))
        })
    }

    /// The divergence at point `q` of the interpolant of `fluxes`.
    #[inline]
    fn divergence(&self, sample: &Sample<'_>, q: usize, fluxes: &[[T; 3]]) -> T {
        let frame = sample.frame(q);
        fluxes
            .iter()
            .zip(self.interpolant.gradients(q))
            .map(|(&flux, &basis)| dot(flux, frame.gradient(basis)))
            .sum::<T>()
            / SHRINK
    }
}
