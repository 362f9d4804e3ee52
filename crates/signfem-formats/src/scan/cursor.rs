//! A place in a file, and the words and lines that follow it.

use std::ops::Range;

use crate::error::{Cause, Failure, Parsed};
use crate::text::decode_text_lossy;

/// How a binary file stores numbers. Integers take 4 bytes and reals 8.
#[derive(Clone, Copy)]
pub(crate) struct Binary {
    pub big_endian: bool,
    /// The bytes of a count or of a node's tag: 4 or 8.
    pub unsigned_width: usize,
}

#[derive(Clone)]
pub(crate) struct Cursor<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) position: usize,
    /// How numbers are stored, unless as text.
    pub binary: Option<Binary>,
    /// Set whenever the cursor passes the end of a line.
    pub(super) crossed_line: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self {
            bytes,
            position: 0,
            binary: None,
            crossed_line: false,
        }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    /// A cursor over a part of a file, which still counts its position from the file's start.
    pub fn within(bytes: &'a [u8], part: Range<usize>) -> Self {
        Self {
            position: part.start,
            ..Self::new(&bytes[..part.end])
        }
    }

    /// The same cursor, to which the file ends at `end`.
    pub fn up_to(self, end: usize) -> Self {
        Self {
            bytes: &self.bytes[..end],
            ..self
        }
    }

    /// The next `length` bytes as they are.
    pub fn take(&mut self, length: usize, what: &str) -> Parsed<&'a [u8]> {
        let taken = self
            .rest()
            .get(..length)
            .ok_or_else(|| self.truncated(what))?;
        self.position += length;
        Ok(taken)
    }

    /// A cursor over what is left of the next line that is not blank. This one moves past it.
    pub fn row(&mut self) -> Self {
        self.skip_space();
        let start = self.position;
        Self::within(self.bytes, start..start + self.line().len())
    }

    #[inline]
    pub(super) fn rest(&self) -> &'a [u8] {
        &self.bytes[self.position..]
    }

    /// Moves past white space and `#` comments.
    #[inline(always)]
    pub(super) fn skip_space(&mut self) {
        // Nearly always there is one blank or none before a number.
        match *self.rest() {
            [b'$'..=0x7F, ..] => {}
            [b' ', b'$'..=0x7F, ..] => self.position += 1,
            _ => self.skip_any_space(),
        }
    }

    fn skip_any_space(&mut self) {
        while let Some(&byte) = self.bytes.get(self.position) {
            match byte {
                b' ' => self.position += 1,
                b'$'..=0x7F => return,
                b'\n' | b'\r' => {
                    self.crossed_line = true;
                    self.position += 1;
                }
                b'#' => self.position += line_length(self.rest()),
                _ => match space_length(self.rest()) {
                    0 => return,
                    length => self.position += length,
                },
            }
        }
    }

    pub fn at_end(&mut self) -> bool {
        self.skip_space();
        self.position == self.bytes.len()
    }

    /// The next word, without moving past it. It is empty at the end of the file.
    pub fn peek(&mut self) -> &'a [u8] {
        self.skip_space();
        let rest = self.rest();
        // A `#` inside a word starts no comment: Windows prints NaN as `1.#QNAN`.
        let ends = |&at: &usize| space_length(&rest[at..]) > 0;
        &rest[..(0..rest.len()).find(ends).unwrap_or(rest.len())]
    }

    pub fn word(&mut self) -> &'a [u8] {
        let word = self.peek();
        self.position += word.len();
        word
    }

    /// What is left of this line. The cursor moves to the start of the next.
    pub fn line(&mut self) -> &'a [u8] {
        let (line, rest) = self.rest().split_at(line_length(self.rest()));
        let end = if rest.starts_with(b"\r\n") { 2 } else { 1 };
        self.position += line.len() + end.min(rest.len());
        line
    }

    /// How many words the next line that is not blank has.
    pub fn words_in_line(&self) -> usize {
        let mut ahead = self.clone();
        ahead.skip_space();
        let mut line = Cursor::new(ahead.line());
        std::iter::from_fn(|| (!line.word().is_empty()).then_some(())).count()
    }

    /// Moves past the word `keyword`, which must be next.
    pub fn expect(&mut self, keyword: &str) -> Parsed<()> {
        if !self.peek().eq_ignore_ascii_case(keyword.as_bytes()) {
            return Err(self.unexpected(keyword));
        }
        self.word();
        Ok(())
    }

    /// Moves past the next occurrence of `marker`, if there is one.
    pub fn skip_past(&mut self, marker: &[u8]) -> bool {
        let found = memchr::memmem::find(self.rest(), marker);
        found.map(|at| self.position += at + marker.len()).is_some()
    }

    /// The error for a next word that is not what was `expected`.
    #[cold]
    pub fn unexpected(&mut self, expected: &str) -> Box<Failure> {
        let word = self.peek();
        // A file that stops inside a keyword was cut there.
        let cut = word.len() == self.rest().len() && expected.as_bytes().starts_with(word);
        if cut {
            return self.truncated(expected);
        }
        Cause::syntax(expected, quoted(word)).at(self.position)
    }

    #[cold]
    pub fn truncated(&self, expected: &str) -> Box<Failure> {
        let expected = expected.to_owned();
        Cause::Truncated { expected }.at(self.bytes.trim_ascii_end().len())
    }
}

/// The start of a word from a file, fit to be shown in a message.
pub(crate) fn quoted(word: &[u8]) -> String {
    let text = decode_text_lossy(&word[..word.len().min(160)]);
    let shown: String = text.chars().take(40).collect();
    format!("{shown:?}")
}

fn line_length(bytes: &[u8]) -> usize {
    memchr::memchr2(b'\n', b'\r', bytes).unwrap_or(bytes.len())
}

/// The length of the white space character that `bytes` starts with, or 0. Control characters count,
/// as do the no-break spaces of pasted text.
fn space_length(bytes: &[u8]) -> usize {
    match bytes {
        [0..=b' ', ..] => 1,
        [0xC2, 0xA0, ..] => 2,
        [0xE2, 0x80, 0x80..=0x8B | 0xAF, ..] | [0xEF, 0xBB, 0xBF, ..] => 3,
        _ => 0,
    }
}
