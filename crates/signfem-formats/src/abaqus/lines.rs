//! The lines of an input file: keywords with parameters, and data between commas.

use std::ops::Range;

use crate::error::{Cause, Parsed};
use crate::scan::{Cursor, quoted};
use crate::text::decode_text_lossy;

/// A keyword line.
pub(super) struct Keyword {
    /// In capitals and without spaces, as are the parameters' names.
    pub name: String,
    pub parameters: Vec<(String, String)>,
    pub offset: usize,
}

impl Keyword {
    /// A parameter's value, which is empty for a switch.
    pub fn get(&self, name: &str) -> Option<&str> {
        let found = self.parameters.iter().find(|parameter| parameter.0 == name);
        found.map(|parameter| parameter.1.as_str())
    }

    pub fn require(&self, name: &str) -> Parsed<&str> {
        let missing = || Cause::syntax(format!("the parameter {name}"), "none").at(self.offset);
        self.get(name)
            .filter(|value| !value.is_empty())
            .ok_or_else(missing)
    }
}

/// One value on a line of data.
#[derive(Clone, Copy)]
pub(super) struct Field<'a> {
    pub text: &'a [u8],
    pub offset: usize,
}

impl Field<'_> {
    pub fn unsigned(self, what: &str) -> Parsed<u64> {
        self.read(what, |cursor| cursor.unsigned(what))
    }

    /// A blank field stands for 0.
    pub fn coordinate(self) -> Parsed<f64> {
        if self.text.is_empty() {
            return Ok(0.0);
        }
        self.read("a coordinate that is a finite number", |cursor| {
            Ok(cursor.point(1)?[0])
        })
    }

    fn read<T>(self, what: &str, read: impl Fn(&mut Cursor) -> Parsed<T>) -> Parsed<T> {
        let mut cursor = Cursor::new(self.text);
        let value = read(&mut cursor).ok().filter(|_| cursor.at_end());
        value.ok_or_else(|| Cause::syntax(what, quoted(self.text)).at(self.offset))
    }
}

pub(super) struct Lines<'a> {
    bytes: &'a [u8],
    cursor: Cursor<'a>,
}

impl<'a> Lines<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            cursor: Cursor::new(bytes),
        }
    }

    /// The next line that is neither blank nor a comment, if it is a keyword line or not, as asked.
    fn next(&mut self, is_keyword: bool) -> Option<Range<usize>> {
        while !self.cursor.at_end() {
            let start = self.cursor.position();
            let rest = &self.bytes[start..];
            let is_comment = rest.starts_with(b"**");
            if !is_comment && rest.starts_with(b"*") != is_keyword {
                return None;
            }
            let line = self.cursor.line().trim_ascii_end();
            if !is_comment {
                return Some(start..start + line.len());
            }
        }
        None
    }

    /// Moves past any data to the next keyword.
    pub fn keyword(&mut self) -> Option<Keyword> {
        while self.next(false).is_some() {}
        let line = self.next(true)?;
        let mut text = decode_text_lossy(&self.bytes[line.start + 1..line.end]).into_owned();
        // A comma continues the line, but some programs end it with one before their data.
        while text.ends_with(',')
            && self
                .cursor
                .peek()
                .first()
                .is_some_and(u8::is_ascii_alphabetic)
            && let Some(more) = self.next(false)
        {
            text += &decode_text_lossy(&self.bytes[more]);
        }
        let plain = |name: &str| name.replace(char::is_whitespace, "").to_uppercase();
        let mut is_quoted = false;
        let mut parts = text.split(|letter| {
            is_quoted ^= letter == '"';
            letter == ',' && !is_quoted
        });
        let name = plain(parts.next()?);
        let parameter = |part: &str| {
            let (name, value) = part.split_once('=').unwrap_or((part, ""));
            (plain(name), value.trim().trim_matches('"').to_owned())
        };
        Some(Keyword {
            name,
            parameters: parts.map(parameter).collect(),
            offset: line.start,
        })
    }

    /// Appends the fields of the next line, if it is data. Returns whether a comma ends it.
    pub fn data(&mut self, fields: &mut Vec<Field<'a>>) -> Option<bool> {
        let line = self.next(false)?;
        let (text, offset) = (&self.bytes[line.clone()], line.start);
        let open = text.strip_suffix(b",");
        let parts = open.unwrap_or(text).split(|&byte| byte == b',');
        fields.extend(parts.map(|part| Field {
            text: part.trim_ascii(),
            offset,
        }));
        Some(open.is_some())
    }

    /// The fields of the next line, if it is data.
    pub fn row(&mut self) -> Option<Vec<Field<'a>>> {
        let mut fields = Vec::new();
        self.data(&mut fields).map(|_| fields)
    }
}
