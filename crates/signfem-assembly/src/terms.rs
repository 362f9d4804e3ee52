//! Ready-made terms. Coefficients and sources come as one for each region of the mesh.

use signfem_mesh::Facet;
use signfem_space::{Numbering, Scalar, Space};
use sprs::CsMat;

use crate::assembler::Assembler;
use crate::coefficient::Coefficient;
use crate::error::AssemblyError;
use crate::field::Field;
use crate::integration::Integration;
use crate::sample::dot;
use crate::singular::{find_not_finite, singular_vertices};

fn diffusion_integration<'s, T: Scalar>(
    space: &'s Space<'s>,
    coefficients: &[Coefficient<T>],
) -> Integration<'s> {
    Integration::new(space, 2 * space.degree() - 2).raised_in(
        coefficients
            .iter()
            .map(|coefficient| !coefficient.is_constant()),
    )
}

/// The matrix `∫ ε∇φⱼ·∇φᵢ`, for symmetric `ε`.
pub fn stiffness<T: Scalar>(
    assembler: &Assembler<'_>,
    coefficients: &[Coefficient<T>],
) -> CsMat<T> {
    assembler.matrix(
        &diffusion_integration(assembler.numbering().space(), coefficients),
        |sample, local| {
            let coefficient = &coefficients[sample.region()];
            sample.add_diffusion(|point| coefficient.at(point), local);
        },
    )
}

/// The matrix `∫ φⱼφᵢ`.
pub fn mass(numbering: &Numbering<'_>) -> CsMat<f64> {
    plain_mass(&Assembler::new(numbering), 0)
}

/// The matrix `∫ φⱼφᵢ` over `facets`. List an interior facet from one of its cells only.
pub fn facet_mass(numbering: &Numbering<'_>, facets: &[Facet]) -> CsMat<f64> {
    // The extra degrees are for curved facets.
    plain_mass(&Assembler::over_facets(numbering, facets), 2)
}

fn plain_mass(assembler: &Assembler<'_>, extra_degrees: usize) -> CsMat<f64> {
    let space = assembler.numbering().space();
    assembler.matrix(
        &Integration::new(space, 2 * space.degree() + extra_degrees),
        |sample, local| sample.add_mass(|_| 1.0, local),
    )
}

/// The vector `∫ f φᵢ`, with the quadrature graded where `f` is singular.
pub fn load<T: Scalar>(
    assembler: &Assembler<'_>,
    sources: &[Field<T>],
) -> Result<Vec<T>, AssemblyError> {
    let numbering = assembler.numbering();
    let space = numbering.space();
    let mut vector = bytemuck::zeroed_vec(numbering.count());
    if sources
        .iter()
        .all(|source| source.as_constant() == Some(T::zero()))
    {
        return Ok(vector);
    }
    let size = |region: usize, point| sources[region].at(point).abs();
    let integration = if sources.iter().all(|source| source.as_constant().is_some()) {
        Integration::new(space, space.degree())
    } else {
        Integration::new(space, 2 * space.degree() + 2).graded_at(singular_vertices(
            space.mesh(),
            numbering.cells(),
            size,
        ))
    };
    assembler.add_to_vector(&mut vector, &integration, |sample, local| {
        let source = &sources[sample.region()];
        match source.as_constant() {
            Some(value) => sample.add_load(|_| value, local),
            None => sample.add_load(|q| source.at(sample.point(q)), local),
        }
    });
    if !vector.iter().all(|entry| entry.is_finite()) {
        find_not_finite(&integration, numbering.cells(), size)?;
    }
    Ok(vector)
}

/// Subtracts `∫ ε∇g·∇φᵢ` from `vector`: the load that given node `values` put on the unknowns.
///
/// `values` is zero at the nodes that have an unknown.
pub fn add_lifting<T: Scalar>(
    vector: &mut [T],
    numbering: &Numbering<'_>,
    coefficients: &[Coefficient<T>],
    values: &[T],
) {
    if values.iter().all(T::is_zero) {
        return;
    }
    let space = numbering.space();
    let carries_data = |&cell: &u32| {
        space
            .cell_nodes(cell as usize)
            .iter()
            .any(|&node| !values[node as usize].is_zero())
    };
    let cells: Vec<u32> = numbering
        .cells()
        .iter()
        .copied()
        .filter(carries_data)
        .collect();
    Assembler::over_cells(numbering, &cells).add_to_vector(
        vector,
        &diffusion_integration(space, coefficients),
        |sample, local| {
            for q in 0..sample.count() {
                let flux = coefficients[sample.region()]
                    .at(sample.point(q))
                    .apply(sample.gradient_of(q, values));
                let weight = sample.weight(q);
                local
                    .iter_mut()
                    .zip(sample.gradients(q))
                    .for_each(|(entry, gradient)| *entry -= dot(flux, gradient) * weight);
            }
        },
    );
}
