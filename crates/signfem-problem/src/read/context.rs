//! The parameters, and the notes on what they feed.

use crate::document::Document;
use crate::origin::Result;
use crate::scene::{Fed, Feed, Feeds};
use signfem_expression::{Scope, names_in};
use std::cell::RefCell;
use std::collections::BTreeSet;

/// The parameters' values.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) scope: Scope,
    /// The names and texts of those that are formulas, each after those that it uses.
    pub(super) formulas: Vec<(String, String)>,
}

impl Parameters {
    /// The names in a parameter's formula.
    pub(super) fn uses(&self, name: &str) -> Vec<&str> {
        let formula = self.formulas.iter().find(|formula| formula.0 == name);
        formula.map_or(Vec::new(), |formula| names_in(&formula.1))
    }
}

/// What reading any value needs.
pub(super) struct Context<'a> {
    pub(super) document: &'a Document,
    pub(super) parameters: Parameters,
    noted: RefCell<Feeds>,
}

impl<'a> Context<'a> {
    pub(super) fn new(document: &'a Document) -> Self {
        Self {
            document,
            parameters: Parameters::default(),
            noted: RefCell::default(),
        }
    }

    /// What `read` gives, with the parameters that it used.
    pub(super) fn noting<T>(&self, read: impl FnOnce() -> Result<T>) -> Result<Fed<T>> {
        self.noted.take();
        Ok(Fed {
            value: read()?.into(),
            feeds: self.noted.take().into(),
        })
    }

    /// Notes that the names in this `formula`, and those behind them, feed something.
    pub(super) fn note(&self, formula: &str, feed: Feed) {
        let (mut noted, mut pending) = (self.noted.borrow_mut(), names_in(formula));
        while let Some(name) = pending.pop() {
            let feeds: &mut BTreeSet<Feed> = noted.entry(name.to_owned()).or_default();
            if feeds.insert(feed) {
                pending.extend(self.parameters.uses(name));
            }
        }
    }
}
