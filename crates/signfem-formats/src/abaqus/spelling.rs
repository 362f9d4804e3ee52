//! Keywords and parameters may be cut short, as long as they are still told apart.

use super::lines::Keyword;
use crate::error::{Cause, Parsed};
use crate::scan::quoted;

/// The keywords that bear on the mesh, with the parameters of those that are read.
const KEYWORDS: &[(&str, &[&str])] = &[
    ("NODE", &["INPUT", "NSET", "SYSTEM"]),
    ("ELEMENT", &["ELSET", "FILE", "INPUT", "OFFSET", "TYPE"]),
    (
        "ELSET",
        &[
            "ELSET", "GENERATE", "INPUT", "INSTANCE", "INTERNAL", "UNSORTED",
        ],
    ),
    ("PART", &["NAME"]),
    ("INSTANCE", &["INSTANCE", "LIBRARY", "NAME", "PART"]),
    ("ASSEMBLY", &[]),
    ("ENDPART", &[]),
    ("ENDINSTANCE", &[]),
    ("ENDASSEMBLY", &[]),
    ("SYSTEM", &[]),
    ("INCLUDE", &[]),
    ("NGEN", &[]),
    ("NFILL", &[]),
    ("NCOPY", &[]),
    ("NMAP", &[]),
    ("ELGEN", &[]),
    ("ELCOPY", &[]),
];

/// Fewer letters also begin keywords that are not listed here.
const SHORTEST_KEYWORD: usize = 3;

pub(super) fn in_full(mut keyword: Keyword) -> Parsed<Keyword> {
    let written = &keyword.name;
    let meant =
        |(name, _): &&(&str, _)| written.len() >= SHORTEST_KEYWORD && name.starts_with(written);
    let [&(name, parameters)] = Vec::from_iter(KEYWORDS.iter().filter(meant))[..] else {
        return Ok(keyword);
    };
    keyword.name = name.to_owned();
    for (written, _) in keyword
        .parameters
        .iter_mut()
        .filter(|parameter| !parameter.0.is_empty())
    {
        match Vec::from_iter(
            parameters
                .iter()
                .filter(|full| full.starts_with(&**written)),
        )[..]
        {
            [full] => *written = (*full).to_owned(),
            // Only in a set would a misspelt parameter change the meaning of sound data.
            [] if name != "ELSET" => {}
            _ => {
                let expected = format!("one parameter of *{name} ({})", parameters.join(", "));
                return Err(Cause::syntax(expected, quoted(written.as_bytes())).at(keyword.offset));
            }
        }
    }
    Ok(keyword)
}
