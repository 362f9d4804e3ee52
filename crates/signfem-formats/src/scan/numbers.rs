//! Reading one number. `what` names it in the error.

use signfem_mesh::Point;

use super::{Binary, Cursor};
use crate::MAX_ENTRIES;
use crate::error::{Cause, Parsed};

impl Cursor<'_> {
    /// A count or a node's tag.
    #[inline]
    pub fn unsigned(&mut self, what: &str) -> Parsed<u64> {
        if let Some(binary) = self.binary {
            return self.bits(binary, binary.unsigned_width, what);
        }
        self.skip_space();
        let rest = self.rest();
        let (mut value, mut length) = rest.first_chunk().map_or((0, 0), leading_digits);
        // Eighteen digits cannot overflow.
        while let (Some(digit @ b'0'..=b'9'), ..18) = (rest.get(length), length) {
            value = 10 * value + u64::from(digit - b'0');
            length += 1;
        }
        if length == 0 || !ends_number(rest, length) {
            return self.unusual(what, whole);
        }
        self.position += length;
        Ok(value)
    }

    #[inline]
    pub fn integer(&mut self, what: &str) -> Parsed<i32> {
        if let Some(binary) = self.binary {
            return self.bits(binary, 4, what).map(|bits| bits as i32);
        }
        self.skip_space();
        match *self.rest() {
            [digit @ b'0'..=b'9', 0..=b' ', ..] => {
                self.position += 1;
                Ok(i32::from(digit - b'0'))
            }
            _ => self.unusual(what, whole),
        }
    }

    /// Any real number, finite or not.
    #[inline]
    pub fn real(&mut self, what: &str) -> Parsed<f64> {
        if let Some(binary) = self.binary {
            return self.bits(binary, 8, what).map(f64::from_bits);
        }
        self.skip_space();
        match fast_float2::parse_partial(self.rest()) {
            Ok((value, length)) if ends_number(self.rest(), length) => {
                self.position += length;
                Ok(value)
            }
            _ => self.unusual(what, respelt),
        }
    }

    /// A point with `dimension` finite coordinates.
    #[inline]
    pub fn point(&mut self, dimension: usize) -> Parsed<Point> {
        let mut point = [0.0; 3];
        for coordinate in &mut point[..dimension] {
            *coordinate = self.real("a coordinate")?;
            if !coordinate.is_finite() {
                let expected = "a coordinate that is a finite number".to_owned();
                let found = coordinate.to_string();
                return Err(Cause::Syntax { expected, found }.at(self.position));
            }
        }
        Ok(point)
    }

    /// Moves past `count` real numbers.
    pub fn skip_reals(&mut self, count: usize, what: &str) -> Parsed<()> {
        (0..count).try_for_each(|_| self.real(what).map(drop))
    }

    /// The number of entries that follow, checked against the limit and the size of the file.
    pub fn count(&mut self, what: &'static str) -> Parsed<usize> {
        let count = self.unsigned("a count")?;
        if count > self.rest().len() as u64 {
            return Err(Cause::ImpossibleCount { count, what }.at(self.position));
        }
        if count > MAX_ENTRIES as u64 {
            return Err(Cause::TooLarge { count, what }.at(self.position));
        }
        Ok(count as usize)
    }

    #[inline]
    fn bits(&mut self, binary: Binary, width: usize, what: &str) -> Parsed<u64> {
        let bits = match width {
            4 => self
                .rest()
                .first_chunk()
                .map(|&bytes| u32::from_le_bytes(bytes).into()),
            _ => self
                .rest()
                .first_chunk()
                .map(|&bytes| u64::from_le_bytes(bytes)),
        };
        let bits: u64 = bits.ok_or_else(|| self.truncated(what))?;
        self.position += width;
        if binary.big_endian {
            return Ok(bits.swap_bytes() >> (64 - 8 * width));
        }
        Ok(bits)
    }

    /// The general way to read a number, for what the short cuts do not recognise.
    fn unusual<T>(&mut self, what: &str, parse: fn(&str) -> Option<T>) -> Parsed<T> {
        let word = self.peek();
        let value = str::from_utf8(word).ok().and_then(parse);
        let value = value.ok_or_else(|| self.unexpected(what))?;
        self.position += word.len();
        Ok(value)
    }
}

/// The value and the number of the digits that eight bytes start with, found without a branch.
#[inline]
fn leading_digits(bytes: &[u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    let digits = u64::from_le_bytes(*bytes) ^ (0x30 * EACH);
    // A byte above 9 has, or gains, a high bit. Carries only reach the bytes after it.
    let others = (digits | digits.wrapping_add(0x76 * EACH)) & (0x80 * EACH);
    let length = others.trailing_zeros() / 8;
    // Pad with zeros in front, then join neighbours: 8 digits, 4 pairs, 2 fours, 1 number.
    let mut value = digits.unbounded_shl(64 - 8 * length);
    value = (value * 10 + (value >> 8)) & 0x00FF_00FF_00FF_00FF;
    value = (value * 100 + (value >> 16)) & 0x0000_FFFF_0000_FFFF;
    value = (value * 10_000 + (value >> 32)) & 0xFFFF_FFFF;
    (value, length as usize)
}

#[inline]
fn ends_number(bytes: &[u8], length: usize) -> bool {
    bytes.get(length).is_none_or(|&byte| byte <= b' ')
}

/// An integer, also when it is written as a real number.
fn whole<T: TryFrom<i128>>(word: &str) -> Option<T> {
    let exact = |real: &f64| real.fract() == 0.0 && real.abs() < 9e15;
    // "1,000" may be one or a thousand.
    let from_real = || respelt(word).filter(|_| !word.contains(',')).filter(exact);
    let value = word.parse().ok().or_else(|| Some(from_real()? as i128))?;
    value.try_into().ok()
}

/// A real number with Fortran's exponent letter, a typographic minus or a decimal comma.
fn respelt(word: &str) -> Option<f64> {
    if word.starts_with(',') || word.ends_with(',') {
        return None;
    }
    let usual = |letter| match letter {
        'D' | 'd' => 'e',
        '−' => '-',
        ',' => '.',
        other => other,
    };
    word.chars().map(usual).collect::<String>().parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn leading_digits_stop_at_any_other_byte() {
        for digits in [b"90817263", b"99999999", b"00000010"] {
            for length in 0..8 {
                for other in (0..=u8::MAX).filter(|byte| !byte.is_ascii_digit()) {
                    let mut bytes = *digits;
                    bytes[length] = other;
                    let value = str::from_utf8(&digits[..length])
                        .unwrap()
                        .parse()
                        .unwrap_or(0);
                    assert_eq!(leading_digits(&bytes), (value, length));
                }
            }
        }
        assert_eq!(leading_digits(b"99999999"), (99_999_999, 8));
    }
}
