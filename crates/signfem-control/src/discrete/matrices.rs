//! A problem's matrices and loads, on any numbering of its unknowns.

use ndarray::Array2;
use signfem_assembly::{
    Assembler, Coefficient, Field, Integration, Sample, add_lifting, load, stiffness,
};
use signfem_mesh::Facet;
use signfem_space::{Numbering, Scalar};
use sprs::{CsMat, TriMat};

use super::blocks::{SCALED, UNSCALED, as_column, row_of, summed_rows, unknown_rows, unknowns_at};
use super::system::Discrete;
use crate::error::{ControlError, Quantity};
use crate::problem::{Reaction, magnitude};

impl<'p, T: Scalar> Discrete<'p, T> {
    /// `|ε|` of each region.
    pub(crate) fn magnitudes(&self) -> Vec<Coefficient<f64>> {
        self.problem
            .coefficients
            .iter()
            .map(|coefficient| magnitude(coefficient, self.problem.mesh().dimension()))
            .collect()
    }

    fn natural_facets(&self, numbering: &Numbering<'_>) -> Vec<Facet> {
        self.natural
            .iter()
            .copied()
            .filter(|facet| numbering.cells().binary_search(&facet.cell).is_ok())
            .collect()
    }

    /// The matrix with these coefficients in place of `ε`, and `robin` applied to `α` and to `c`.
    pub(crate) fn matrix<U: Scalar>(
        &self,
        assembler: &Assembler<'_>,
        coefficients: &[Coefficient<U>],
        robin: impl Fn(T) -> U + Sync,
    ) -> CsMat<U> {
        let mut matrix = stiffness(assembler, coefficients);
        self.add_reaction(&mut matrix, assembler, &robin);
        self.with_boundary(matrix, assembler, coefficients, robin)
    }

    /// The `matrix` of the cells, with the terms of Robin's conditions and of the infinite elements.
    pub(crate) fn with_boundary<U: Scalar>(
        &self,
        mut matrix: CsMat<U>,
        assembler: &Assembler<'_>,
        coefficients: &[Coefficient<U>],
        robin: impl Fn(T) -> U + Sync,
    ) -> CsMat<U> {
        let facets = self.natural_facets(assembler.numbering());
        Assembler::over_facets(assembler.numbering(), &facets).add_to_matrix(
            &mut matrix,
            &self.facet_integration,
            |sample, local| {
                sample.add_mass(
                    |q| robin(self.boundary.robin_terms(sample, q).unwrap_or_default().0),
                    local,
                );
            },
        );
        let beyond = self
            .exterior
            .as_ref()
            .map(|exterior| exterior.matrix(assembler.numbering(), coefficients));
        match beyond {
            Some(beyond) if beyond.nnz() > 0 => sum(&matrix, &beyond),
            _ => matrix,
        }
    }

    fn reaction_integration(&self) -> Option<Integration<'p>> {
        let (space, varies) = (
            self.problem.space,
            self.problem
                .reactions
                .iter()
                .map(|field| field.as_constant().is_none()),
        );
        (self.problem.reaction != Reaction::None)
            .then(|| Integration::new(space, 2 * space.degree()).raised_in(varies))
    }

    /// Adds `∫ rule(c) φⱼφᵢ`.
    pub(crate) fn add_reaction<U: Scalar>(
        &self,
        matrix: &mut CsMat<U>,
        assembler: &Assembler<'_>,
        rule: impl Fn(T) -> U + Sync,
    ) {
        if let Some(integration) = self.reaction_integration() {
            assembler.add_to_matrix(matrix, &integration, |sample, local| {
                let reaction = &self.problem.reactions[sample.region()];
                sample.add_mass(
                    |q| {
                        rule(
                            reaction
                                .as_constant()
                                .unwrap_or_else(|| reaction.at(sample.point(q))),
                        )
                    },
                    local,
                );
            });
        }
    }

    /// `K`. The matrices for other coefficients have no terms for the corner elements and a wave's boundary.
    pub(crate) fn galerkin_matrix(&self, assembler: &Assembler<'_>) -> CsMat<T> {
        let (matrix, numbering) = (
            self.matrix(assembler, &self.problem.coefficients, |alpha| alpha),
            assembler.numbering(),
        );
        if self.corners.is_empty() && self.radiation.is_none() {
            return matrix;
        }
        let mut blocks = TriMat::new(matrix.shape());
        for corner in &self.corners {
            let unknowns = (corner.outline.iter().enumerate())
                .filter_map(|(index, &[node, _])| Some((index, numbering.unknown(node)?)));
            for (i, row) in unknowns.clone() {
                (unknowns.clone())
                    .for_each(|(j, column)| blocks.add_triplet(row, column, corner.entry(i, j)));
            }
        }
        if let Some(radiation) = &self.radiation {
            let unknowns = unknowns_at(numbering, &radiation.circle.nodes);
            for ((i, j), &entry) in radiation.matrix(&radiation.circle.fourier).indexed_iter() {
                blocks.add_triplet(unknowns[i], unknowns[j], T::from_complex(entry));
            }
        }
        sum(&matrix, &blocks.to_csr())
    }

    /// The values at the mesh's nodes, from a column on all unknowns.
    pub(crate) fn expand(&self, numbering: &Numbering<'_>, unknowns: &Array2<T>) -> Vec<T> {
        let mut values = self.blank_values();
        numbering.scatter(unknowns, &mut values);
        (numbering.images()).for_each(|(node, unknown)| values[node] += unknowns[[unknown, 0]]);
        self.corners
            .iter()
            .for_each(|corner| corner.fill(&mut values));
        values
    }

    /// The load that the Dirichlet data put on the matrix with these coefficients and `robin(α)`.
    pub(crate) fn lifting(
        &self,
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<T>],
        robin: impl Fn(T) -> T + Sync,
    ) -> Vec<T> {
        let mut vector = self.diffusion_lifting(numbering, coefficients, &robin);
        self.add_reaction_lifting(&mut vector, numbering, robin);
        vector
    }

    /// Its part from the term `rule(c) u`.
    pub(crate) fn add_reaction_lifting(
        &self,
        vector: &mut [T],
        numbering: &Numbering<'_>,
        rule: impl Fn(T) -> T + Sync,
    ) {
        if let Some(integration) = self
            .reaction_integration()
            .filter(|_| !self.given.iter().all(T::is_zero))
        {
            Assembler::new(numbering).add_to_vector(vector, &integration, |sample, local| {
                let reaction = &self.problem.reactions[sample.region()];
                sample.add_load(
                    |q| -rule(reaction.at(sample.point(q))) * sample.value_of(q, &self.given),
                    local,
                );
            });
        }
    }

    /// And the rest.
    pub(crate) fn diffusion_lifting(
        &self,
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<T>],
        robin: impl Fn(T) -> T + Sync,
    ) -> Vec<T> {
        let mut vector = bytemuck::zeroed_vec(numbering.count());
        add_lifting(&mut vector, numbering, coefficients, &self.given);
        self.add_boundary_load(&mut vector, numbering, |sample, q, (alpha, _)| {
            -robin(alpha) * sample.value_of(q, &self.given)
        });
        vector
    }

    fn add_boundary_load(
        &self,
        vector: &mut [T],
        numbering: &Numbering<'_>,
        density: impl Fn(&Sample<'_>, usize, (T, T)) -> T + Sync,
    ) {
        let facets = self.natural_facets(numbering);
        Assembler::over_facets(numbering, &facets).add_to_vector(
            vector,
            &self.facet_integration,
            |sample, local| {
                sample.add_load(
                    |q| {
                        density(
                            sample,
                            q,
                            self.boundary.robin_terms(sample, q).unwrap_or_default(),
                        )
                    },
                    local,
                );
            },
        );
    }

    /// The right-hand side, in the columns [`UNSCALED`] and [`SCALED`].
    pub(crate) fn load(&self, assembler: &Assembler<'_>) -> Result<Array2<T>, ControlError> {
        let (problem, numbering) = (self.problem, assembler.numbering());
        let lifting = self.lifting(numbering, &problem.coefficients, |alpha| alpha);
        let mut columns = self.cell_loads(assembler, lifting)?;
        if let Some(radiation) = &self.radiation {
            let circle = &radiation.circle;
            for (&node, load) in circle.nodes.iter().zip(radiation.load(&circle.fourier)) {
                (numbering.unknown(node).into_iter())
                    .for_each(|unknown| columns[SCALED][unknown] += T::from_complex(load));
            }
        }
        if !self.corners.is_empty() {
            let [unscaled, scaled] = self.patch_loads(|_| true)?;
            let mut nodal: Vec<T> = unscaled
                .into_iter()
                .zip(scaled)
                .map(|(a, b)| a + b)
                .collect();
            self.corners
                .iter()
                .for_each(|corner| corner.condense(&mut nodal, &self.given));
            (columns[UNSCALED]
                .iter_mut()
                .zip(unknown_rows(numbering, &as_column(&nodal))))
            .for_each(|(sum, load)| *sum += load);
        }
        Ok(Array2::from_shape_fn(
            (numbering.count(), 2),
            |(row, column)| columns[column][row],
        ))
    }

    /// Both columns of the load from the assembler's cells and from beyond them, with this `lifting`.
    pub(crate) fn cell_loads(
        &self,
        assembler: &Assembler<'_>,
        lifting: Vec<T>,
    ) -> Result<[Vec<T>; 2], ControlError> {
        let mut columns = self.sources(assembler, lifting)?;
        if let Some(exterior) = &self.exterior {
            let coefficients = &self.problem.coefficients;
            exterior.add_load(&mut columns[SCALED], assembler.numbering(), coefficients);
        }
        Ok(columns)
    }

    /// The same on all nodes, from the cells of some regions that lie in corner elements.
    pub(crate) fn patch_loads(
        &self,
        has_region: impl Fn(usize) -> bool,
    ) -> Result<[Vec<T>; 2], ControlError> {
        let patches = Numbering::all(self.problem.space).on_cells(|cell| {
            !self.is_ordinary(cell) && has_region(self.problem.mesh().region(cell))
        });
        self.sources(&Assembler::new(&patches), vec![T::zero(); patches.count()])
    }

    /// The loads of sources and of given fluxes. Those that scale with `ε` are added to `scaled`.
    fn sources(
        &self,
        assembler: &Assembler<'_>,
        scaled: Vec<T>,
    ) -> Result<[Vec<T>; 2], ControlError> {
        let (problem, numbering) = (self.problem, assembler.numbering());
        let mut present = vec![false; problem.sources.len()];
        numbering
            .cells()
            .iter()
            .for_each(|&cell| present[problem.mesh().region(cell as usize)] = true);
        let sources: Vec<Field<T>> = problem
            .sources
            .iter()
            .zip(present)
            .map(|(source, present)| {
                if present {
                    source.clone()
                } else {
                    Field::constant(T::zero())
                }
            })
            .collect();
        let mut columns = [
            load(assembler, &sources).map_err(|error| {
                ControlError::assembling(problem.mesh(), Quantity::Source, error)
            })?,
            scaled,
        ];
        self.add_boundary_load(&mut columns[UNSCALED], numbering, |_, _, (_, value)| value);
        if let Some(exterior) = &self.exterior {
            exterior.applied.add_flux(&mut columns, numbering);
        }
        self.floating
            .iter()
            .for_each(|component| component.balance(&mut columns[UNSCALED], numbering));
        Ok(columns)
    }
}

/// Unlike `+`, this keeps the entries that are zero, and so the pattern's symmetry.
fn sum<U: Scalar>(left: &CsMat<U>, right: &CsMat<U>) -> CsMat<U> {
    summed_rows(left.shape(), |row, entries| {
        entries.extend(row_of(left, row).chain(row_of(right, row)));
    })
}
