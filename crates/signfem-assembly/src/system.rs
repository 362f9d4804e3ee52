//! A diffusion problem, from its terms to its linear system.

use ndarray::Array1;
use signfem_mesh::{Facet, Point};
use signfem_space::{Numbering, Role, Space};
use sprs::CsMat;

use crate::assembler::Assembler;
use crate::coefficient::Coefficient;
use crate::error::AssemblyError;
use crate::field::Field;
use crate::terms::{add_lifting, load, stiffness};

/// The problem `−div(ε∇u) = f`, with no flux through the boundary except where `u` is given.
#[derive(Debug, Clone)]
pub struct System<'s> {
    space: &'s Space<'s>,
    coefficient: Coefficient<f64>,
    source: Field<f64>,
    dirichlet: Vec<(Vec<Facet>, Field<f64>)>,
}

impl<'s> System<'s> {
    /// Laplace's equation on `space`.
    pub fn new(space: &'s Space<'s>) -> Self {
        Self {
            space,
            coefficient: 1.0.into(),
            source: 0.0.into(),
            dirichlet: Vec::new(),
        }
    }

    /// Sets `ε`.
    pub fn diffusion(self, coefficient: impl Into<Coefficient<f64>>) -> Self {
        Self {
            coefficient: coefficient.into(),
            ..self
        }
    }

    /// Sets `f`.
    pub fn source(self, source: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            source: Field::function(source),
            ..self
        }
    }

    /// Gives `u` on `facets`.
    pub fn dirichlet(mut self, facets: Vec<Facet>, value: impl Into<Field<f64>>) -> Self {
        self.dirichlet.push((facets, value.into()));
        self
    }

    /// The matrix and load, on the nodes where `u` is not given.
    pub fn assemble(self) -> Result<LinearSystem<'s>, AssemblyError> {
        let (space, mesh) = (self.space, self.space.mesh());
        let (mut given, mut roles) = (
            vec![0.0; space.node_count()],
            vec![Role::Free; space.node_count()],
        );
        for (facets, value) in &self.dirichlet {
            for (facet, node) in facets.iter().flat_map(|&facet| {
                space
                    .facet_nodes(facet)
                    .map(move |node| (facet, node as usize))
            }) {
                let point = space.node_points()[node];
                (given[node], roles[node]) = (value.at(point), Role::Fixed);
                if !given[node].is_finite() {
                    return Err(AssemblyError::NotFinite {
                        region: mesh.region(facet.cell as usize),
                        point,
                    });
                }
            }
        }
        let numbering = Numbering::new(space, |_| true, |node| roles[node]);
        let regions = mesh.region_names().len();
        let (assembler, coefficients) =
            (Assembler::new(&numbering), vec![self.coefficient; regions]);
        let mut load = load(&assembler, &vec![self.source; regions])?;
        add_lifting(&mut load, &numbering, &coefficients, &given);
        Ok(LinearSystem {
            matrix: stiffness(&assembler, &coefficients),
            load: load.into(),
            given,
            numbering,
        })
    }
}

/// An assembled [`System`].
#[derive(Debug, Clone)]
pub struct LinearSystem<'s> {
    numbering: Numbering<'s>,
    matrix: CsMat<f64>,
    load: Array1<f64>,
    given: Vec<f64>,
}

impl<'s> LinearSystem<'s> {
    /// The unknowns, for assembling further terms on them.
    pub fn numbering(&self) -> &Numbering<'s> {
        &self.numbering
    }

    /// The stiffness matrix.
    pub fn matrix(&self) -> &CsMat<f64> {
        &self.matrix
    }

    /// The right-hand side.
    pub fn load(&self) -> &Array1<f64> {
        &self.load
    }

    /// The values at all nodes, from those of the unknowns.
    pub fn expand(&self, unknowns: &Array1<f64>) -> Vec<f64> {
        let mut values = self.given.clone();
        self.numbering.scatter(unknowns, &mut values);
        values
    }
}
