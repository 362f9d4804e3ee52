//! Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

use std::borrow::Cow;

/// Bytes that are not Unicode text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line} is not valid {encoding}; save the file as UTF-8")]
#[non_exhaustive]
pub struct TextError {
    /// The first line that cannot be decoded, counted from 1.
    pub line: usize,
    /// The encoding that the file's first bytes suggest.
    pub encoding: &'static str,
}

/// Decodes UTF-8, UTF-16 or UTF-32 and drops the byte-order mark.
///
/// Without a mark, the wide encodings are recognised by the zero bytes of their first character.
///
/// ```
/// assert_eq!(signfem_formats::decode_text(b"\xFF\xFEa\0=\0\xB5\x03")?, "a=ε");
/// # Ok::<(), signfem_formats::TextError>(())
/// ```
pub fn decode_text(bytes: &[u8]) -> Result<Cow<'_, str>, TextError> {
    if let Some(wide) = Wide::detect(bytes) {
        return wide.decode(bytes).map(Cow::Owned);
    }
    let bytes = without_mark(bytes);
    str::from_utf8(bytes)
        .map(Cow::Borrowed)
        .map_err(|error| TextError {
            line: line_at(bytes, error.valid_up_to()),
            encoding: "UTF-8",
        })
}

/// Like [`decode_text`], but reads anything else as Windows-1252.
///
/// That is a guess, right for ASCII and Western European text. Use it where a wrong letter does no harm.
pub fn decode_text_lossy(bytes: &[u8]) -> Cow<'_, str> {
    const FROM_128: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";
    let letter = |&byte: &u8| {
        let special = byte.checked_sub(128);
        let special = special.and_then(|index| FROM_128.chars().nth(index.into()));
        special.unwrap_or(byte.into())
    };
    decode_text(bytes).unwrap_or_else(|_| without_mark(bytes).iter().map(letter).collect())
}

/// Turns wide text into UTF-8 and leaves all else, binary data included, as it is.
pub(crate) fn narrowed(bytes: &[u8]) -> Result<Cow<'_, [u8]>, TextError> {
    match Wide::detect(bytes) {
        Some(wide) => Ok(Cow::Owned(wide.decode(bytes)?.into_bytes())),
        None => Ok(Cow::Borrowed(without_mark(bytes))),
    }
}

/// The line of the byte at `offset`, counted from 1. Lines end in LF, CRLF or CR.
pub(crate) fn line_at(bytes: &[u8], offset: usize) -> usize {
    let ends = memchr::memchr2_iter(b'\n', b'\r', &bytes[..offset]);
    1 + ends.filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

fn without_mark(mut bytes: &[u8]) -> &[u8] {
    while let Some(rest) = bytes.strip_prefix(b"\xEF\xBB\xBF") {
        bytes = rest;
    }
    bytes
}

/// UTF-16 or UTF-32.
struct Wide {
    width: usize,
    big_endian: bool,
}

impl Wide {
    fn detect(bytes: &[u8]) -> Option<Self> {
        let (width, big_endian) = match bytes {
            [0xFF, 0xFE, 0, 0, ..] | [9..=126, 0, 0, 0, ..] => (4, false),
            [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 9..=126, ..] => (4, true),
            [0xFF, 0xFE, ..] | [9..=126, 0, ..] => (2, false),
            [0xFE, 0xFF, ..] | [0, 9..=126, ..] => (2, true),
            _ => return None,
        };
        Some(Self { width, big_endian })
    }

    fn unit(&self, bytes: &[u8]) -> u32 {
        let shift = |unit, &byte: &u8| unit << 8 | u32::from(byte);
        if self.big_endian {
            bytes.iter().fold(0, shift)
        } else {
            bytes.iter().rev().fold(0, shift)
        }
    }

    fn decode(&self, bytes: &[u8]) -> Result<String, TextError> {
        let units = bytes.chunks_exact(self.width).map(|unit| self.unit(unit));
        let mut text = String::new();
        let mut push = |letter: Option<char>| letter.map(|letter| text.push(letter)).is_some();
        let (valid, encoding) = if self.width == 2 {
            let mut letters = char::decode_utf16(units.map(|unit| unit as u16));
            (letters.all(|letter| push(letter.ok())), "UTF-16")
        } else {
            (units.map(char::from_u32).all(push), "UTF-32")
        };
        if !valid || !bytes.len().is_multiple_of(self.width) {
            let line = line_at(text.as_bytes(), text.len());
            return Err(TextError { line, encoding });
        }
        Ok(text.trim_start_matches('\u{FEFF}').to_owned())
    }
}
