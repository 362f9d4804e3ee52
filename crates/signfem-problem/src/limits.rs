//! The format's version, and the most that a file may hold.

/// The version of the problem file and of the report.
pub const FORMAT: u32 = 1;
/// The size of the largest problem file or table.
pub const MAX_FILE_BYTES: u64 = 16 << 20;
/// The most parameters in a problem file.
pub const MAX_PARAMETERS: usize = 1000;
