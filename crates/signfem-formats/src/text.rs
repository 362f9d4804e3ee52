//! Text as editors save it: UTF-8, UTF-16 or UTF-32, with or without a byte-order mark.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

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
    decode_text(bytes).unwrap_or_else(|_| {
        WINDOWS_1252
            .decode_without_bom_handling(without_mark(bytes))
            .0
    })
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

    fn decode(&self, bytes: &[u8]) -> Result<String, TextError> {
        let (decoded, encoding) = match self.width {
            2 => (self.utf16(bytes), "UTF-16"),
            _ => (self.utf32(bytes), "UTF-32"),
        };
        match decoded {
            Ok(text) => Ok(text.trim_start_matches('\u{FEFF}').to_owned()),
            Err(start) => Err(TextError {
                line: line_at(start.as_bytes(), start.len()),
                encoding,
            }),
        }
    }

    /// The error is the text before the first fault.
    fn utf16(&self, bytes: &[u8]) -> Result<String, String> {
        let encoding = if self.big_endian { UTF_16BE } else { UTF_16LE };
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        match decoder.decode_to_string_without_replacement(bytes, &mut text, true) {
            (DecoderResult::InputEmpty, _) => Ok(text),
            _ => Err(text),
        }
    }

    /// The same for UTF-32, which encoding_rs lacks.
    fn utf32(&self, bytes: &[u8]) -> Result<String, String> {
        let number = if self.big_endian {
            u32::from_be_bytes
        } else {
            u32::from_le_bytes
        };
        let (units, rest) = bytes.as_chunks();
        let text: String = units
            .iter()
            .map_while(|&unit| char::from_u32(number(unit)))
            .collect();
        if rest.is_empty() && text.chars().count() == units.len() {
            Ok(text)
        } else {
            Err(text)
        }
    }
}
