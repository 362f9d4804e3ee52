//! The TOML of a problem file as a tree, and TOML's own errors with advice for the usual slips.

use crate::origin::{Result, Source};
use std::ops::Range;
use std::sync::Arc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A value with its place in the text. Unlike the parser's, it does not borrow that text.
#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) span: Range<usize>,
    pub(crate) content: Content,
}

#[derive(Clone, Debug)]
pub(crate) enum Content {
    /// In the order of the file.
    Table(Vec<Entry>),
    List(Vec<Node>),
    Text(String),
    /// With the integer, if it is written as one.
    Number(f64, Option<i64>),
    Other,
}

pub(crate) type Entry = (Spanned<String>, Node);

pub(crate) fn parse(source: &Arc<Source>) -> Result<Vec<Entry>> {
    let text = &source.text;
    let error = match DeTable::parse(text) {
        Ok(root) => return Ok(entries(root.get_ref())),
        Err(error) => error,
    };
    let mut message = format!("not valid TOML: {}", error.message());
    let Some(span) = error.span() else {
        return Err(source.whole().error(message));
    };
    let head = &text[..text.floor_char_boundary(span.start)];
    let line = text[head.rfind('\n').map_or(0, |end| end + 1)..]
        .lines()
        .next();
    if let Some(advice) = advice(line.unwrap_or_default()) {
        message = format!("{message}; {advice}");
    }
    Err(source.at(span).error(message))
}

fn entries(table: &DeTable) -> Vec<Entry> {
    let mut entries: Vec<Entry> = (table.iter())
        .map(|(key, value)| {
            (
                Spanned::new(key.span(), key.get_ref().to_string()),
                node(value),
            )
        })
        .collect();
    entries.sort_by_key(|(key, _)| key.span().start);
    entries
}

fn node(value: &Spanned<DeValue>) -> Node {
    let number = |number: Option<f64>, integer| {
        number.map_or(Content::Other, |number| Content::Number(number, integer))
    };
    let content = match value.get_ref() {
        DeValue::Table(table) => Content::Table(entries(table)),
        DeValue::Array(items) => Content::List(items.iter().map(node).collect()),
        DeValue::String(text) => Content::Text(text.to_string()),
        DeValue::Float(float) => number(float.as_str().parse().ok(), None),
        DeValue::Integer(digits) => {
            let integer = i64::from_str_radix(digits.as_str(), digits.radix()).ok();
            match digits.radix() {
                10 => number(digits.as_str().parse().ok(), integer),
                _ => number(integer.map(|integer| integer as f64), integer),
            }
        }
        _ => Content::Other,
    };
    Node {
        span: value.span(),
        content,
    }
}

fn advice(line: &str) -> Option<&'static str> {
    let line = line.split('#').next()?;
    let value = line.split_once('=').map_or("", |(_, value)| value.trim());
    let is_numeric = value
        .chars()
        .all(|c| c.is_ascii_digit() || "+-.,eE".contains(c));
    Some(
        if line.starts_with("$MeshFormat") || line.starts_with("MeshVersionFormatted") {
            "this is a mesh, not a problem file: name it with `--mesh`, or as `file` under [mesh]"
        } else if line.contains(['“', '”', '‘', '’', '„']) {
            "use straight quotes (\"), not typographic ones"
        } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}']) {
            "the line has a non-breaking or invisible space: type it again"
        } else if ["[region]", "[boundary]", "[hole]"].contains(&line.trim()) {
            "this table is written with double brackets"
        } else if value.contains('\\') {
            "write a Windows path in single quotes, or with `/`"
        } else if value.contains(['−', '–']) && !value.contains('"') {
            "outside quotes the minus sign must be a plain `-`"
        } else if is_numeric && value.contains(',') {
            "decimals are written with a point"
        } else if is_numeric && !value.is_empty() && value.parse::<toml::Value>().is_err() {
            "write numbers like 0.5, 5.0 or 5e-3, with a digit on each side of the point"
        } else if !is_numeric && !value.contains(['"', '\'', '[', '{']) {
            "names and expressions go in quotes"
        } else {
            return None;
        },
    )
}
