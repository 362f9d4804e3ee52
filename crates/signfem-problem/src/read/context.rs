//! The parameters, and the notes on what they feed.

use crate::document::Document;
use crate::origin::Result;
use crate::scene::{Fed, Feed, Feeds};
use signfem_expression::{Scope, names_in};
use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

/// The parameters' values.
#[derive(Default)]
pub(super) struct Parameters {
    pub(super) scope: Scope,
    /// For each, the parameters that its formula names.
    pub(super) uses: BTreeMap<String, Vec<String>>,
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
                pending.extend(
                    self.parameters
                        .uses
                        .get(name)
                        .into_iter()
                        .flatten()
                        .map(String::as_str),
                );
            }
        }
    }
}
