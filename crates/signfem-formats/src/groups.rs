//! The groups of a file, and finding them by name or number.

use std::collections::HashSet;
use std::fmt;
use std::path::PathBuf;

/// A set of cells or facets in a file: a physical group, a reference, a material, an element set, or a
/// value of a cell array.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Group {
    number: i64,
    name: Option<String>,
    label: String,
    /// Whether the number is the file's own, so that a user may mean it.
    is_numbered: bool,
}

impl Group {
    /// Groups of one dimension, with labels that all differ.
    pub(crate) fn list(groups: impl IntoIterator<Item = (i64, Option<String>)>) -> Vec<Self> {
        let mut labels = HashSet::new();
        let group = |(number, name): (i64, Option<String>)| {
            let mut label = name.clone().unwrap_or_else(|| number.to_string());
            while !labels.insert(label.clone()) {
                label = format!("{label} ({number})");
            }
            Self {
                number,
                name,
                label,
                is_numbered: true,
            }
        };
        groups.into_iter().map(group).collect()
    }

    /// Makes a group that has a name answer to that alone.
    pub(crate) fn hide_number(&mut self) {
        self.is_numbered = self.name.is_none();
    }

    /// Its number. Abaqus's sets have none: they are counted, and a [`GroupKey`] finds them by name only.
    pub fn number(&self) -> i64 {
        self.number
    }

    /// Its name, if the file gives one.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// What the mesh calls it: its name, or else its number. A repeated name gets the number added.
    pub fn label(&self) -> &str {
        &self.label
    }
}

impl fmt::Display for Group {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.name {
            Some(name) if !self.is_numbered => write!(f, "\"{name}\""),
            Some(name) => write!(f, "\"{name}\" ({})", self.number),
            None => write!(f, "{}", self.number),
        }
    }
}

/// How a user refers to a group.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GroupKey {
    /// By name. If no group has it and it spells a number, by that number.
    Name(String),
    /// By number. If no group has it, by the name that spells it.
    Number(i64),
}

impl GroupKey {
    /// The indices of the groups that it refers to: several if they share a name.
    pub(crate) fn find(&self, groups: &[Group]) -> Vec<usize> {
        let text = self.to_string();
        let number = text.parse().ok();
        let matching = |by_name: bool| -> Vec<usize> {
            let matches = |&index: &usize| {
                if by_name {
                    groups[index].name() == Some(text.trim())
                } else {
                    groups[index].is_numbered && Some(groups[index].number) == number
                }
            };
            (0..groups.len()).filter(matches).collect()
        };
        let by_name = matches!(self, Self::Name(_));
        let found = matching(by_name);
        if found.is_empty() {
            matching(!by_name)
        } else {
            found
        }
    }
}

impl From<&str> for GroupKey {
    fn from(name: &str) -> Self {
        Self::Name(name.to_owned())
    }
}

impl From<i64> for GroupKey {
    fn from(number: i64) -> Self {
        Self::Number(number)
    }
}

impl fmt::Display for GroupKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Name(name) => name.fmt(f),
            Self::Number(number) => number.fmt(f),
        }
    }
}

/// A group that a file lacks, or cells that nothing claims.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum GroupError {
    /// No group of cells answers to a key.
    #[error("{} has no group of cells \"{key}\"; it has {}", path.display(), listed(found))]
    Unknown {
        /// The file.
        path: PathBuf,
        /// The key's place among the claims.
        index: usize,
        /// The key.
        key: GroupKey,
        /// The file's groups of cells.
        found: Vec<Group>,
    },
    /// No group of facets answers to a key.
    #[error("{} has no group of facets \"{key}\"; it has {}", path.display(), listed(found))]
    UnknownFacets {
        /// The file.
        path: PathBuf,
        /// The key.
        key: GroupKey,
        /// The file's groups of facets.
        found: Vec<Group>,
    },
    /// Some cells are in none of the groups claimed.
    #[error("no region claims {cells} of the cells of {}: those in {}. Its groups of cells are {}", path.display(), if groups.is_empty() { "no group at all".to_owned() } else { listed(groups) }, listed(found))]
    Unclaimed {
        /// The file.
        path: PathBuf,
        /// How many cells.
        cells: usize,
        /// The groups that they are in.
        groups: Vec<Group>,
        /// The file's groups of cells.
        found: Vec<Group>,
    },
}

fn listed(groups: &[Group]) -> String {
    const SHOWN: usize = 40;
    let shown: Vec<String> = groups.iter().take(SHOWN).map(Group::to_string).collect();
    match groups.len() {
        0 => "none".to_owned(),
        1..=SHOWN => shown.join(", "),
        all => format!("{} and {} more", shown.join(", "), all - SHOWN),
    }
}
