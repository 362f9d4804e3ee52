//! Text in which `%` and two hexadecimal digits stand for a byte.

use crate::text::decode_text_lossy;

/// Spells out `%` and the control characters.
pub(crate) fn encoded(text: &str) -> String {
    let spelt = |letter: char| match letter {
        '%' => "%25".to_owned(),
        _ if letter.is_control() => (letter.to_string().bytes())
            .map(|byte| format!("%{byte:02X}"))
            .collect(),
        _ => letter.to_string(),
    };
    text.chars().map(spelt).collect()
}

/// A `%` that no two digits follow stands for itself.
pub(crate) fn decoded(mut text: &[u8]) -> String {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    let mut bytes = Vec::new();
    while let Some((&first, rest)) = text.split_first() {
        text = rest;
        if let (b'%', [high, low, after @ ..]) = (first, rest)
            && let Some((high, low)) = digit(high).zip(digit(low))
        {
            bytes.push((16 * high + low) as u8);
            text = after;
        } else {
            bytes.push(first);
        }
    }
    decode_text_lossy(&bytes).into_owned()
}
