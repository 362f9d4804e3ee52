//! An array with one number, bit or string for each cell.

use std::collections::HashMap;

use super::values::{Scalar, Values};
use crate::cell_arrays::CellArray;

/// What an array's entries are.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Number(Scalar),
    Bit,
    String,
}

impl Entry {
    /// By its name in either format.
    pub fn named(name: &[u8]) -> Option<Self> {
        match &name.to_ascii_lowercase()[..] {
            b"bit" => Some(Self::Bit),
            b"string" | b"utf8_string" => Some(Self::String),
            _ => Scalar::named(name).map(Self::Number),
        }
    }
}

pub(super) struct NamedArray<'a> {
    pub name: String,
    pub values: Values<'a>,
    entry: Entry,
    /// The distinct strings, for which the values from 1 stand. The empty one is 0.
    strings: Vec<String>,
}

impl<'a> NamedArray<'a> {
    pub fn new(name: String, entry: Entry, values: Values<'a>) -> Self {
        let strings = Vec::new();
        Self {
            name,
            values,
            entry,
            strings,
        }
    }

    pub fn of_strings(
        name: String,
        strings: impl IntoIterator<Item = String>,
        offset: usize,
    ) -> Self {
        let (mut distinct, mut bytes) = (Vec::new(), Vec::new());
        let mut numbers = HashMap::from([(String::new(), 0)]);
        for string in strings {
            let number = numbers
                .entry(string.trim().to_owned())
                .or_insert_with_key(|string| {
                    distinct.push(string.clone());
                    distinct.len() as u32
                });
            bytes.extend(number.to_le_bytes());
        }
        Self {
            name,
            values: Values {
                bytes: bytes.into(),
                scalar: Scalar::Unsigned(4),
                big_endian: false,
                offset,
            },
            entry: Entry::String,
            strings: distinct,
        }
    }
}

impl CellArray for NamedArray<'_> {
    fn name(&self) -> &str {
        &self.name
    }

    fn value(&self, element: i32) -> Option<f64> {
        self.values.get(element as usize)
    }

    fn holds_numbers(&self) -> bool {
        matches!(self.entry, Entry::Number(_))
    }

    fn strings(&self) -> &[String] {
        &self.strings
    }
}
