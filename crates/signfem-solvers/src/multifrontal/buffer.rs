//! Zeroed storage that asks for huge pages when it is large: page faults rival the arithmetic otherwise.

use std::ops::{Deref, DerefMut};

use memmap2::MmapMut;

use crate::error::SolverError;

pub(super) enum Buffer {
    Heap(Vec<f64>),
    Mapped(MmapMut),
}

impl Buffer {
    pub(super) fn zeros(length: usize) -> Result<Self, SolverError> {
        if length < 1 << 19 {
            return Ok(Self::Heap(vec![0.0; length]));
        }
        let map = MmapMut::map_anon(8 * length).map_err(|_| SolverError::OutOfMemory)?;
        // Only advice: ordinary pages serve too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self::Mapped(map))
    }
}

impl Deref for Buffer {
    type Target = [f64];

    fn deref(&self) -> &[f64] {
        match self {
            Self::Heap(entries) => entries,
            Self::Mapped(map) => bytemuck::cast_slice(map),
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [f64] {
        match self {
            Self::Heap(entries) => entries,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
