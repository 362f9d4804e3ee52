//! Zeroed storage. If it is large it goes back to the system when freed, and asks for huge pages: page faults
//! rival the arithmetic otherwise.

use std::ops::{Deref, DerefMut};
use std::sync::Mutex;

use memmap2::MmapMut;

use crate::error::SolverError;

pub(super) enum Buffer {
    Heap(Vec<f64>),
    Mapped(MmapMut),
}

impl Buffer {
    pub(super) fn zeros(length: usize) -> Result<Self, SolverError> {
        if length < 1 << 16 {
            return Ok(Self::Heap(vec![0.0; length]));
        }
        let map = MmapMut::map_anon(8 * length).map_err(|_| SolverError::OutOfMemory)?;
        // Only advice: ordinary pages serve too.
        #[cfg(target_os = "linux")]
        let _ = map.advise(memmap2::Advice::HugePage);
        Ok(Self::Mapped(map))
    }
}

/// Buffers that have served, for the next front: fresh pages cost more than what is written on them.
#[derive(Default)]
pub(super) struct Spares(Mutex<Vec<Buffer>>);

/// Below this the allocator reuses memory of itself. Above the upper end, buffers are too few to repay keeping.
const KEPT: std::ops::Range<usize> = 1 << 13..1 << 23;

impl Spares {
    /// At least `length` entries, with anything in them.
    pub(super) fn take(&self, length: usize) -> Result<Buffer, SolverError> {
        if !KEPT.contains(&length) {
            return Buffer::zeros(length);
        }
        let length = length.next_power_of_two();
        let spare = self.0.lock().ok().and_then(|mut spares| {
            let index = spares.iter().rposition(|spare| spare.len() == length)?;
            Some(spares.remove(index))
        });
        spare.map_or_else(|| Buffer::zeros(length), Ok)
    }

    pub(super) fn give(&self, buffer: Buffer) {
        if (KEPT.start..=KEPT.end).contains(&buffer.len())
            && let Ok(mut spares) = self.0.lock()
        {
            spares.push(buffer);
        }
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
