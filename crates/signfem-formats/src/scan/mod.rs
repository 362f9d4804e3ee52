//! A cursor over a file's bytes that reads words and numbers, as text or in binary.

mod cursor;
mod numbers;
mod rows;

pub(crate) use cursor::{Binary, Cursor, quoted};
pub(crate) use rows::Append;
