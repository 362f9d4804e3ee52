//! A line as cells, and a cell as words.

/// A space stands for any run of white space.
pub(super) const SEPARATORS: [char; 5] = [';', '\t', ',', '|', ' '];
pub(super) const OPENING: [char; 3] = ['(', '[', '{'];
pub(super) const CLOSING: [char; 3] = [')', ']', '}'];

/// With no separator inside round or square brackets, and no space before them.
pub(super) fn with_units_attached(line: &str) -> String {
    let (mut attached, mut inside) = (String::new(), false);
    for letter in line.chars() {
        if matches!(letter, '(' | '[') {
            attached.truncate(attached.trim_end_matches(' ').len());
        }
        inside = (inside || matches!(letter, '(' | '[')) && !matches!(letter, ')' | ']');
        attached.push(if inside && SEPARATORS.contains(&letter) {
            '_'
        } else {
            letter
        });
    }
    attached
}

/// The fields of a line, without quotes and surrounding space.
pub(super) fn fields(line: &str, separator: char) -> Vec<String> {
    // A spreadsheet that has not split a line at its spaces quotes it whole.
    let whole = trimmed(line);
    let line = if separator == ' ' && line.starts_with('"') && !whole.contains('"') {
        whole
    } else {
        line
    };
    let mut quoted = false;
    let separates = |letter: char| {
        quoted ^= letter == '"';
        !quoted && (letter == separator || (separator == ' ' && letter.is_whitespace()))
    };
    (line.split(separates))
        .filter(|field| separator != ' ' || !field.is_empty())
        .map(|field| {
            field
                .trim_matches(|c: char| c.is_whitespace() || "\"'\u{feff}".contains(c))
                .to_string()
        })
        .collect()
}

/// The runs of letters and digits.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
}

/// Whether `word` is in a list that spaces separate.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry == word)
}

/// Without the empty cells and the quotes that a spreadsheet puts around a line.
pub(super) fn trimmed(line: &str) -> &str {
    line.trim_matches(|letter: char| {
        letter.is_whitespace() || SEPARATORS.contains(&letter) || letter == '"'
    })
}

/// The start of a text, for a message.
pub(super) fn quoted(text: &str) -> String {
    format!("`{:.80}`", trimmed(text).replace(char::is_control, " "))
}
