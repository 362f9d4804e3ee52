//! The binary arrays of a VTU file: raw or in base64, and perhaps compressed in blocks.

use std::borrow::Cow;
use std::io::Read;
use std::ops::RangeInclusive;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::values::bits;
use crate::error::Cause;

#[derive(Clone, Copy)]
pub(super) enum Compressor {
    Zlib,
    Lz4,
    Lzma,
}

/// How a file stores all of its binary arrays.
#[derive(Clone, Copy)]
pub(super) struct Encoding {
    pub big_endian: bool,
    /// The bytes of each size in an array's header.
    pub header_width: usize,
    pub compressor: Option<Compressor>,
}

/// The bytes of an array, from its start to wherever they may end.
pub(super) struct Stream<'a> {
    rest: &'a [u8],
    is_base64: bool,
    /// Decoded, but not yet taken.
    spare: Vec<u8>,
}

impl<'a> Stream<'a> {
    pub fn new(rest: &'a [u8], is_base64: bool) -> Self {
        Self {
            rest,
            is_base64,
            spare: Vec::new(),
        }
    }

    /// How much of the file lies ahead.
    pub fn left(&self) -> usize {
        self.rest.len()
    }

    fn take(&mut self, length: usize) -> Result<Cow<'a, [u8]>, Cause> {
        let early = || Cause::syntax("as many bytes as the array's header announces", "fewer");
        if !self.is_base64 {
            return self
                .rest
                .split_off(..length)
                .map(Cow::Borrowed)
                .ok_or_else(early);
        }
        let mut bytes = std::mem::take(&mut self.spare);
        while bytes.len() < length {
            let wanted = (length - bytes.len()).div_ceil(3).saturating_mul(4);
            let mut letters = Vec::new();
            // Some writers encode the header apart from the data, so padding may come midway.
            while letters.len() < wanted {
                let &letter = self.rest.split_off_first().ok_or_else(early)?;
                if !letter.is_ascii_whitespace() {
                    letters.push(letter);
                }
                if letter == b'=' && letters.len() % 4 == 0 {
                    break;
                }
            }
            let decoded = STANDARD.decode_vec(letters, &mut bytes);
            decoded.map_err(|_| Cause::syntax("base64 up to the array's end", "other text"))?;
        }
        self.spare = bytes.split_off(length);
        Ok(bytes.into())
    }
}

impl Encoding {
    /// Reads an array, which must come to one of these `lengths` in bytes.
    pub fn decode<'a>(
        self,
        stream: &mut Stream<'a>,
        lengths: RangeInclusive<usize>,
    ) -> Result<Cow<'a, [u8]>, Cause> {
        let mut size = || {
            let size = bits(&stream.take(self.header_width)?, self.big_endian);
            Ok::<_, Cause>(usize::try_from(size).unwrap_or(usize::MAX))
        };
        let check = |announced: usize| {
            let wrong = || {
                let bound = if lengths.start() == lengths.end() {
                    ""
                } else {
                    "at most "
                };
                Cause::syntax(
                    format!("an array of {bound}{} bytes", lengths.end()),
                    format!("one of {announced}"),
                )
            };
            lengths
                .contains(&announced)
                .then_some(announced)
                .ok_or_else(wrong)
        };
        let Some(compressor) = self.compressor else {
            let length = check(size()?)?;
            return stream.take(length);
        };
        let (blocks, full, last) = (size()?, size()?, size()?);
        let last = if last == 0 { full } else { last };
        check(
            blocks
                .checked_sub(1)
                .map_or(0, |others| others.saturating_mul(full).saturating_add(last)),
        )?;
        let packed_sizes: Vec<usize> = (0..blocks).map(|_| size()).collect::<Result<_, _>>()?;
        let mut bytes = Vec::new();
        for (block, packed_size) in packed_sizes.into_iter().enumerate() {
            let size = if block + 1 == blocks { last } else { full };
            if !compressor.unpack(&stream.take(packed_size)?, size, &mut bytes) {
                let expected = format!("block {block} of the array to unpack to {size} bytes");
                return Err(Cause::syntax(expected, "damaged data"));
            }
        }
        Ok(bytes.into())
    }
}

impl Compressor {
    /// Appends a block to `bytes`, and says whether it was sound and of `size` bytes. It stops past that.
    fn unpack(self, packed: &[u8], size: usize, bytes: &mut Vec<u8>) -> bool {
        let (start, most) = (bytes.len(), size as u64 + 1);
        let unpacked = match self {
            Self::Zlib => flate2::bufread::ZlibDecoder::new(packed)
                .take(most)
                .read_to_end(bytes)
                .ok(),
            Self::Lzma => lzma_rust2::XzReader::new(packed, false)
                .take(most)
                .read_to_end(bytes)
                .ok(),
            // LZ4 cannot pack more than 255 bytes into one.
            Self::Lz4 if size / 256 > packed.len() => None,
            Self::Lz4 => {
                bytes.resize(start + size, 0);
                lz4_flex::block::decompress_into(packed, &mut bytes[start..]).ok()
            }
        };
        unpacked == Some(size)
    }
}
