//! What each parameter feeds. It is noted while formulas are read, so no key can be forgotten.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// What a parameter changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Feed {
    /// The mesh. A key counts as this unless its reader says otherwise.
    Geometry,
    /// The excitation, a source, a boundary condition, a probe or a setting of the solver.
    Data,
    /// An ε, a μ or a reaction.
    Medium,
    /// The wavelength.
    Wavelength,
    /// An exact solution, which errors are measured against.
    Exact,
}

/// By the parameters' names.
pub(crate) type Feeds = BTreeMap<String, BTreeSet<Feed>>;

/// A part of a scene, with the parameters that it was read from.
#[derive(Clone, Debug)]
pub(crate) struct Fed<T> {
    pub(crate) value: Arc<T>,
    pub(crate) feeds: Arc<Feeds>,
}

impl<T> std::ops::Deref for Fed<T> {
    type Target = T;
    fn deref(&self) -> &T {
        &self.value
    }
}
