//! Files packed by gzip.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::netgen::netgen;
use crate::sample::Sample;
use crate::{assert_refused, edited, read};

pub fn packed(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn a_packed_file_is_read_as_the_plain_one() {
    let text = netgen(&Sample::unit(3, 4), false);
    let (start, end) = text.split_at(100);
    for bytes in [packed(&text), [packed(start), packed(end)].concat()] {
        assert_eq!(read(bytes).mesh(), read(&text).mesh());
    }
    assert_refused(
        packed(edited(&text, "dimension\n3", "dimension\n4")),
        &["line 5:"],
    );
}

#[test]
fn a_cut_damaged_or_outsize_archive_is_refused() {
    let mut bytes = packed(netgen(&Sample::unit(2, 1), false));
    let checksum = bytes.len() - 8;
    assert_refused(&bytes[..checksum], &["truncated", "gzip"]);
    bytes[checksum] ^= 1;
    assert_refused(bytes, &["damaged"]);
    assert_refused(packed(vec![b' '; 1 << 20]), &["expand"]);
}
