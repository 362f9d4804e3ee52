//! Mending text that was pasted from a web page or a chat. Lines and columns stay where they are.

const WIDE_SPACES: [char; 5] = ['\u{a0}', '\u{2007}', '\u{2009}', '\u{202f}', '\u{3000}'];

/// With the lines of a Markdown fence around it left empty.
pub(crate) fn unfenced(text: &str) -> String {
    let mut lines: Vec<&str> = text.split('\n').collect();
    let is_filled = |line: &&str| !line.trim().is_empty();
    let (first, last) = (
        lines.iter().position(is_filled),
        lines.iter().rposition(is_filled),
    );
    if let (Some(first), Some(last)) = (first, last)
        && lines[first].trim_start().starts_with("```")
        && lines[last].trim() == "```"
    {
        (lines[first], lines[last]) = ("", "");
    }
    lines.join("\n")
}

/// With plain spaces for all the others.
pub(crate) fn with_plain_spaces(text: &str) -> String {
    text.replace(WIDE_SPACES, " ")
}

/// The same for TOML, whose strings are kept, since they may be the names of files or groups.
pub(crate) fn with_plain_spaces_between_strings(text: &str) -> String {
    // What ends the string or the comment that is open.
    let (mut end, mut is_escaped) = (None, false);
    let mend = |letter: char| {
        match (end, letter) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some('"'), '\\') => is_escaped = true,
            (Some(_), _) => end = end.filter(|&end| end != letter),
            (None, '"' | '\'') => end = Some(letter),
            (None, '#') => end = Some('\n'),
            (None, _) if WIDE_SPACES.contains(&letter) => return ' ',
            (None, _) => {}
        }
        letter
    };
    text.chars().map(mend).collect()
}
