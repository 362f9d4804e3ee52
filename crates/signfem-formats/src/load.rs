//! A file's bytes.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use rayon::prelude::*;

const PIECE: usize = 1 << 20;
/// Above this, only `fs::read` reports a lack of memory rather than abort.
const MOST_IN_PIECES: u64 = 1 << 30;

/// Reads a large file on all threads, since filling fresh memory is most of the cost.
pub(crate) fn load(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = fs::metadata(path)?;
    if !metadata.is_file() || !(PIECE as u64..MOST_IN_PIECES).contains(&metadata.len()) {
        return fs::read(path);
    }
    let mut bytes = vec![0; metadata.len() as usize];
    bytes
        .par_chunks_mut(PIECE)
        .enumerate()
        .try_for_each(|(index, piece)| {
            let mut file = File::open(path)?;
            file.seek(SeekFrom::Start((index * PIECE) as u64))?;
            file.read_exact(piece)
        })?;
    Ok(bytes)
}
