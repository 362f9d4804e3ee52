//! Numbers under their paths, as JSON nests them.

use super::path::{Key, Path, Text};
use serde::{Serialize, Serializer};

#[derive(Clone, Debug)]
pub(crate) enum Tree {
    Number(f64),
    Note(serde_json::Value),
    List(Vec<Tree>),
    /// In the order in which the keys came.
    Table(Vec<(Text, Tree)>),
}

impl Default for Tree {
    fn default() -> Self {
        Self::Table(Vec::new())
    }
}

impl Tree {
    /// The branch at `path`, which is made if it is not there.
    pub(crate) fn at(&mut self, path: &Path) -> &mut Self {
        path.0.iter().fold(self, Self::child)
    }

    fn child(&mut self, key: &Key) -> &mut Self {
        if matches!((&*self, key), (Self::Table(entries), Key::Index(_)) if entries.is_empty()) {
            *self = Self::List(Vec::new());
        }
        match (self, key) {
            (Self::List(items), &Key::Index(index)) => {
                items.resize_with(items.len().max(index + 1), Self::default);
                &mut items[index]
            }
            (Self::Table(entries), Key::Name(name)) => {
                let found = entries.iter().rposition(|entry| entry.0 == *name);
                let index = found.unwrap_or_else(|| {
                    entries.push((name.clone(), Self::default()));
                    entries.len() - 1
                });
                &mut entries[index].1
            }
            _ => unreachable!("two outputs disagree on what holds `{key}`"),
        }
    }

    /// Removes the branch under a key at its top.
    pub(crate) fn take(&mut self, name: &str) -> Option<Self> {
        let Self::Table(entries) = self else {
            return None;
        };
        let index = entries.iter().position(|entry| entry.0 == name)?;
        Some(entries.remove(index).1)
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Number(number) => number.serialize(serializer),
            Self::Note(note) => note.serialize(serializer),
            Self::List(items) => items.serialize(serializer),
            Self::Table(entries) => {
                serializer.collect_map(entries.iter().map(|entry| (&entry.0, &entry.1)))
            }
        }
    }
}
