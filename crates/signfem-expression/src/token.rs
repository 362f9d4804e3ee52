//! From text to tokens, typographic spellings included.

use crate::ExpressionError;
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Token<'a> {
    Number(f64),
    Imaginary(f64),
    Name(&'a str),
    /// An operator or bracket, in its plain spelling.
    Symbol(&'static str),
    /// ² or ³
    Superscript(f64),
    End,
}

const MINUS: [char; 5] = ['-', '−', '–', '‐', '‑'];

/// Each spelling with its plain form; the longer ones first.
#[rustfmt::skip]
const SYMBOLS: [(&str, &str); 24] = [
    ("**", "^"), ("<=", "<="), (">=", ">="), ("==", "=="), ("!=", "!="), ("&&", "and"),
    ("||", "or"), ("+", "+"), ("*", "*"), ("/", "/"), ("^", "^"), ("<", "<"), (">", ">"),
    ("(", "("), (")", ")"), (",", ","), ("×", "*"), ("·", "*"), ("⋅", "*"), ("∗", "*"),
    ("÷", "/"), ("≤", "<="), ("≥", ">="), ("≠", "!="),
];

pub(crate) fn starts_name(letter: char) -> bool {
    letter.is_alphabetic() || letter == '_'
}

pub(crate) fn continues_name(letter: char) -> bool {
    starts_name(letter) || letter.is_ascii_digit() || ('₀'..='₉').contains(&letter)
}

pub(crate) fn tokens(text: &str) -> Result<Vec<(Token<'_>, Range<usize>)>, ExpressionError> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let start = text.len() - rest.len();
        let (token, length) = next(first, rest)
            .map_err(|message| ExpressionError::new(start..start + first.len_utf8(), message))?;
        tokens.push((token, start..start + length));
        rest = rest[length..].trim_start();
    }
    tokens.push((Token::End, text.len()..text.len()));
    Ok(tokens)
}

/// The names that a formula uses, those of functions too. A text that is no formula may have none.
pub fn names_in(formula: &str) -> Vec<&str> {
    let name = |(token, _)| match token {
        Token::Name(name) => Some(name),
        _ => None,
    };
    tokens(formula)
        .into_iter()
        .flatten()
        .filter_map(name)
        .collect()
}

fn next(first: char, text: &str) -> Result<(Token<'_>, usize), String> {
    if first.is_ascii_digit() || first == '.' {
        return number(text);
    }
    if starts_name(first) {
        let name = &text[..text.find(|c| !continues_name(c)).unwrap_or(text.len())];
        let token = match name {
            "and" => Token::Symbol("and"),
            "or" => Token::Symbol("or"),
            _ => Token::Name(name),
        };
        return Ok((token, name.len()));
    }
    if let Some((spelling, plain)) = SYMBOLS
        .iter()
        .find(|(spelling, _)| text.starts_with(spelling))
    {
        return Ok((Token::Symbol(plain), spelling.len()));
    }
    let token = match first {
        '²' => Token::Superscript(2.0),
        '³' => Token::Superscript(3.0),
        '=' => return Err("`=` is not an operator; compare with `==`".into()),
        _ if MINUS.contains(&first) => Token::Symbol("-"),
        _ => return Err(format!("unexpected character {first:?}")),
    };
    Ok((token, first.len_utf8()))
}

fn number(text: &str) -> Result<(Token<'_>, usize), String> {
    let digit = |c: char| c.is_ascii_digit();
    let mut rest = text.trim_start_matches(|c| digit(c) || c == '.');
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let digits = exponent
            .strip_prefix(|c| c == '+' || MINUS.contains(&c))
            .unwrap_or(exponent);
        if digits.starts_with(digit) {
            rest = digits.trim_start_matches(digit);
        }
    }
    let spelling = &text[..text.len() - rest.len()];
    let value: f64 = (spelling.replace(MINUS, "-").parse())
        .map_err(|_| format!("`{spelling}` is not a number"))?;
    if !value.is_finite() {
        return Err(format!("the number {spelling} is too large"));
    }
    Ok(match rest.strip_prefix('i') {
        Some(after) if !after.starts_with(continues_name) => {
            (Token::Imaginary(value), spelling.len() + 1)
        }
        _ => (Token::Number(value), spelling.len()),
    })
}
