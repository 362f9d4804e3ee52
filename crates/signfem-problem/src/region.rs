//! A region with its material.

use crate::{Located, Shape};
use signfem_expression::{Complex64, Expression};
use std::fmt;

/// The name of a region or of a group in a mesh file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Name {
    /// A name.
    Text(String),
    /// A group's number.
    Number(i64),
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Name::Text(text) => text.fmt(formatter),
            Name::Number(number) => number.fmt(formatter),
        }
    }
}

/// The coefficient ε. A table has become its value at the wavelength.
#[derive(Clone, Debug, PartialEq)]
pub enum Permittivity {
    /// The same in all directions.
    Scalar(Expression),
    /// The rows of a symmetric matrix of size 2 or 3.
    Tensor(Vec<Vec<Expression>>),
}

impl Permittivity {
    /// The scalar, or the matrix row by row.
    pub fn entries(&self) -> Vec<&Expression> {
        match self {
            Permittivity::Scalar(scalar) => vec![scalar],
            Permittivity::Tensor(rows) => rows.iter().flatten().collect(),
        }
    }

    /// The scalar, or the matrix's trace over its size.
    pub fn mean(&self) -> Expression {
        match self {
            Permittivity::Scalar(scalar) => scalar.clone(),
            Permittivity::Tensor(rows) => {
                let trace =
                    (1..rows.len()).fold(rows[0][0].clone(), |sum, axis| &sum + &rows[axis][axis]);
                &trace * &Expression::from(1.0 / rows.len() as f64)
            }
        }
    }

    /// −div(ε∇u)
    fn diffusion(&self, u: &Expression, dimension: usize) -> Expression {
        let gradient: Vec<_> = (0..dimension).map(|axis| u.derivative(axis)).collect();
        let zero = Expression::from(0.0);
        let flux = |axis: usize| match self {
            Permittivity::Scalar(scalar) => scalar * &gradient[axis],
            Permittivity::Tensor(rows) => (rows.get(axis).into_iter().flatten().zip(&gradient))
                .fold(zero.clone(), |sum, (entry, slope)| &sum + &(entry * slope)),
        };
        (0..dimension).fold(zero.clone(), |sum, axis| {
            &sum - &flux(axis).derivative(axis)
        })
    }

    /// The constant c with `self` = c·`other`, if the two forms show that there is one.
    pub fn ratio(&self, other: &Self) -> Option<Complex64> {
        let (new, old) = (self.entries(), other.entries());
        let is_zero = |entry: &Expression| entry.constant() == Some(0.0.into());
        let vanishes = |entries: &[&Expression]| entries.iter().all(|entry| is_zero(entry));
        if vanishes(&new) && !vanishes(&old) {
            return Some(0.0.into());
        }
        let ratio = new[0].ratio(old[0]).filter(|ratio| ratio.norm() > 0.0)?;
        let follows = |(new, old): (&&Expression, &&Expression)| {
            let factor = new
                .ratio(old)
                .filter(|factor| (factor / ratio - 1.0).norm() < 1e-13);
            (is_zero(new) && is_zero(old)) || factor.is_some()
        };
        (new.len() == old.len() && new.iter().zip(&old).all(follows)).then_some(ratio)
    }
}

/// A `[[region]]` table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// Its name, or its group in the mesh file.
    pub name: Located<Name>,
    /// The outlines whose union it is; not used with a mesh file.
    pub shapes: Vec<Located<Shape>>,
    /// Its own target edge length.
    pub size: Option<f64>,
    /// Its range of z in an extruded geometry.
    pub z: Option<[f64; 2]>,
    /// Its coefficient.
    pub epsilon: Located<Permittivity>,
    /// The c of −div(ε∇u) + cu = f.
    pub reaction: Option<Located<Expression>>,
    /// Its permeability, in a wave.
    pub mu: Option<Located<Expression>>,
    /// The source as given; `None` when it is manufactured, and then `exact` is present.
    pub(crate) source: Located<Option<Expression>>,
    /// The exact solution here. Either all regions have one or none has.
    pub exact: Option<Located<Expression>>,
}

impl Region {
    /// μ, which is one unless it is given.
    pub fn permeability(&self) -> Expression {
        self.mu.as_deref().cloned().unwrap_or(1.0.into())
    }

    /// The source f: as given, or −div(ε∇u) + cu of the exact solution when it is manufactured.
    pub fn source(&self, dimension: usize) -> Located<Expression> {
        self.source
            .origin
            .holds(match (&self.source.value, &self.exact) {
                (Some(given), _) => given.clone(),
                (None, Some(exact)) => (self.reaction.iter())
                    .fold(self.epsilon.diffusion(exact, dimension), |sum, reaction| {
                        &sum + &(&**reaction * &**exact)
                    }),
                (None, None) => 0.0.into(),
            })
    }
}
