//! A mesh file packed by gzip, as Netgen saves its own.

use std::borrow::Cow;
use std::io::{ErrorKind, Read};

use flate2::bufread::MultiGzDecoder;

use crate::error::Cause;

/// The most unpacked bytes for each byte of the file. Netgen's padded columns come to about 10.
const MOST_PACKED: u64 = 100;

/// The file inside, or the bytes themselves if they are not packed.
pub(crate) fn unpacked(bytes: &[u8]) -> Result<Cow<'_, [u8]>, Cause> {
    if !bytes.starts_with(b"\x1F\x8B") {
        return Ok(bytes.into());
    }
    let most = MOST_PACKED.saturating_mul(bytes.len() as u64);
    let mut inside = Vec::new();
    match MultiGzDecoder::new(bytes)
        .take(most)
        .read_to_end(&mut inside)
    {
        Ok(length) if (length as u64) < most => Ok(inside.into()),
        Ok(_) => Err(Cause::Expands {
            what: "the gzip archive",
            remedy: "If it is sound, unpack it first.",
        }),
        Err(error) => Err(match error.kind() {
            ErrorKind::OutOfMemory => Cause::Unreadable(error),
            ErrorKind::UnexpectedEof => Cause::Truncated {
                expected: "the rest of the gzip archive".to_owned(),
            },
            _ => Cause::syntax("a sound gzip archive", format!("a damaged one ({error})")),
        }),
    }
}
