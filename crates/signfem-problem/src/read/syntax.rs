//! TOML's own errors, with advice for the usual slips.

use super::Result;
use crate::ProblemFile;
use toml::de::DeTable;

pub(super) fn parse(file: &ProblemFile) -> Result<DeTable<'_>> {
    let text = &file.source.text;
    if let Some(error) = file.not_unicode.as_ref().filter(|_| text.contains('\0')) {
        return Err(file.source.whole().error(error.to_string()));
    }
    let error = match DeTable::parse(text) {
        Ok(document) => return Ok(document.into_inner()),
        Err(error) => error,
    };
    let mut message = format!("not valid TOML: {}", error.message());
    let Some(span) = error.span() else {
        return Err(file.source.whole().error(message));
    };
    let head = &text[..text.floor_char_boundary(span.start)];
    let line = text[head.rfind('\n').map_or(0, |end| end + 1)..]
        .lines()
        .next();
    if let Some(advice) = advice(line.unwrap_or_default()) {
        message = format!("{message}; {advice}");
    }
    Err(file.source.at(span).error(message))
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
