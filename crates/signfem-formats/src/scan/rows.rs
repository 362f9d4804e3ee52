//! Reading a table, in parallel where it is long.

use rayon::prelude::*;

use super::Cursor;
use crate::error::{Cause, Parsed};

/// The text that one task reads, in bytes.
const PIECE: usize = 1 << 17;
/// The pieces read at once: few enough that their memory is reused by the next batch.
const BATCH: usize = 32;

/// What a table is read into, piece by piece.
pub(crate) trait Append: Default + Send {
    fn append(&mut self, piece: Self);
}

impl<T: Send> Append for Vec<T> {
    fn append(&mut self, piece: Self) {
        self.extend(piece);
    }
}

impl Cursor<'_> {
    /// Reads `count` rows. Memory grows with the rows that are found, not with `count`.
    ///
    /// If the first row is on one line, all must be: a value too many or too few is then reported at
    /// its line, and does not shift all that follows.
    pub fn rows<T: Append>(
        &mut self,
        count: usize,
        table: &mut T,
        row: impl Fn(&mut Cursor, &mut T) -> Parsed<()> + Sync,
    ) -> Parsed<()> {
        if self.binary.is_some() || count == 0 {
            return (0..count).try_for_each(|_| row(self, table));
        }
        self.start_row();
        let start = self.position;
        row(self, table)?;
        if self.crossed_line {
            return (1..count).try_for_each(|_| row(self, table));
        }
        let line = |cursor: &mut Cursor, table: &mut T| {
            cursor.start_row();
            let start = cursor.position;
            let read = row(cursor, table);
            if cursor.crossed_line && !cursor.clone().at_end() {
                let expected = "a complete row".to_owned();
                let found = "a line with too few or too many values".to_owned();
                return Err(Cause::Syntax { expected, found }.at(start));
            }
            read
        };
        let left = self.rows_in_parallel(count - 1, self.position - start, table, &line);
        (0..left).try_for_each(|_| line(self, table))
    }

    #[inline]
    fn start_row(&mut self) {
        self.skip_space();
        self.crossed_line = false;
    }

    /// Reads pieces that end at line ends, and keeps them until one fails or runs past the table.
    /// Returns how many rows are left: reading those in order gives the exact error, if there is one.
    fn rows_in_parallel<T: Append>(
        &mut self,
        mut left: usize,
        row_length: usize,
        table: &mut T,
        row: &(impl Fn(&mut Cursor, &mut T) -> Parsed<()> + Sync),
    ) -> usize {
        loop {
            let pieces = self.pieces((left.saturating_mul(row_length) / PIECE).min(BATCH));
            if pieces.len() < 2 {
                return left;
            }
            let read = |mut cursor: Cursor| {
                let (mut piece, mut rows) = (T::default(), 0);
                while !cursor.at_end() {
                    row(&mut cursor, &mut piece).ok()?;
                    rows += 1;
                }
                Some((piece, rows, cursor.position))
            };
            for result in pieces.into_par_iter().map(read).collect::<Vec<_>>() {
                let Some((piece, rows, end)) = result.filter(|&(_, rows, _)| rows <= left) else {
                    return left;
                };
                table.append(piece);
                left -= rows;
                self.position = end;
            }
        }
    }

    /// Cursors over at most `count` consecutive pieces of the text ahead.
    fn pieces(&self, count: usize) -> Vec<Self> {
        let mut position = self.position;
        let next = || {
            let beyond = self.bytes.get(position + PIECE..)?;
            let end = position + PIECE + memchr::memchr2(b'\n', b'\r', beyond)?;
            let mut piece = Cursor::new(&self.bytes[..end]);
            piece.position = std::mem::replace(&mut position, end);
            Some(piece)
        };
        std::iter::from_fn(next).take(count).collect()
    }
}
