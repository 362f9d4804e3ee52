//! A number's place in the report.

use serde::{Deserialize, Serialize};
use std::borrow::Cow;
use std::fmt;

pub(crate) type Text = Cow<'static, str>;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Key {
    Name(Text),
    Index(usize),
}

impl From<&'static str> for Key {
    fn from(name: &'static str) -> Self {
        Self::Name(name.into())
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => name.fmt(formatter),
            Self::Index(index) => index.fmt(formatter),
        }
    }
}

/// It is written with dots between its keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Path(pub(crate) Vec<Key>);

impl Path {
    pub(crate) fn join(&self, keys: impl IntoIterator<Item = Key>) -> Self {
        Self(self.0.iter().cloned().chain(keys).collect())
    }

    pub(crate) fn words(&self) -> Vec<String> {
        self.0.iter().map(Key::to_string).collect()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.words().join(".").fmt(formatter)
    }
}
