//! An array of numbers of any of VTK's types.

use std::borrow::Cow;

use crate::error::Parsed;
use crate::scan::Cursor;

/// A type of number, with its width in bytes.
#[derive(Clone, Copy)]
pub(super) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Real(usize),
}

impl Scalar {
    /// By its name in either format.
    pub fn named(name: &[u8]) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        Some(match name.strip_prefix(b"vtktype").unwrap_or(&name) {
            b"int8" | b"char" | b"signed_char" => Self::Signed(1),
            b"int16" | b"short" => Self::Signed(2),
            b"int32" | b"int" | b"vtkidtype" => Self::Signed(4),
            b"int64" | b"long" => Self::Signed(8),
            b"uint8" | b"unsigned_char" => Self::Unsigned(1),
            b"uint16" | b"unsigned_short" => Self::Unsigned(2),
            b"uint32" | b"unsigned_int" => Self::Unsigned(4),
            b"uint64" | b"unsigned_long" => Self::Unsigned(8),
            b"float32" | b"float" => Self::Real(4),
            b"float64" | b"double" => Self::Real(8),
            _ => return None,
        })
    }

    pub fn width(self) -> usize {
        let (Self::Signed(width) | Self::Unsigned(width) | Self::Real(width)) = self;
        width
    }
}

/// The unsigned number in at most eight bytes.
#[inline]
pub(super) fn bits(bytes: &[u8], big_endian: bool) -> u64 {
    let push = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
    if big_endian {
        bytes.iter().fold(0, push)
    } else {
        bytes.iter().rev().fold(0, push)
    }
}

/// The numbers as they are stored, so that they take no more room than in the unpacked file.
pub(super) struct Values<'a> {
    pub bytes: Cow<'a, [u8]>,
    pub scalar: Scalar,
    pub big_endian: bool,
    /// Where the array is in the file, for messages.
    pub offset: usize,
}

impl Values<'_> {
    pub fn from_text(cursor: &mut Cursor, count: usize, what: &str) -> Parsed<Self> {
        let offset = cursor.position();
        let mut bytes = Vec::new();
        for _ in 0..count {
            bytes.extend(cursor.real(what)?.to_le_bytes());
        }
        Ok(Self {
            bytes: bytes.into(),
            scalar: Scalar::Real(8),
            big_endian: false,
            offset,
        })
    }

    /// The first `count` bits, each byte's highest first.
    pub fn from_bits(packed: &[u8], count: usize, offset: usize) -> Self {
        let bits = packed
            .iter()
            .flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1));
        Self {
            bytes: bits.take(count).collect(),
            scalar: Scalar::Unsigned(1),
            big_endian: false,
            offset,
        }
    }

    pub fn len(&self) -> usize {
        self.bytes.len() / self.scalar.width()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<f64> {
        let width = self.scalar.width();
        let bytes = self.bytes.get(index.checked_mul(width)?..)?.get(..width)?;
        let bits = bits(bytes, self.big_endian);
        let spare = 64 - 8 * width;
        Some(match self.scalar {
            Scalar::Signed(_) => ((bits << spare).cast_signed() >> spare) as f64,
            Scalar::Unsigned(_) => bits as f64,
            Scalar::Real(4) => f32::from_bits(bits as u32).into(),
            Scalar::Real(_) => f64::from_bits(bits),
        })
    }

    /// A value that must be whole and not negative.
    #[inline]
    pub fn index(&self, index: usize) -> Option<usize> {
        let value = self.get(index)?;
        (value as usize as f64 == value).then_some(value as usize)
    }

    /// A value as a message shows it.
    pub fn shown(&self, index: usize) -> String {
        match self.get(index) {
            Some(value) if value.abs() < 1e18 => value.to_string(),
            Some(value) => format!("{value:e}"),
            None => "the end of the array".to_owned(),
        }
    }
}
