//! Parallel loops for the sparse kernels.

use rayon::prelude::*;

/// Runs `work` on each chunk of `values` in parallel, with the index of the chunk's first value.
///
/// What is inlined into `work` is compiled for the processor's widest vectors too.
#[inline]
pub(crate) fn for_chunks<V: Send>(
    values: &mut [V],
    length: usize,
    work: impl Fn(usize, &mut [V]) + Sync,
) {
    let processor = pulp::Arch::new();
    (values.par_chunks_mut(length).enumerate()).for_each(|(index, chunk)| {
        processor.dispatch(Chunk(&work, index * length, chunk));
    });
}

/// A closure would be called through a shim, which an incremental build does not inline.
struct Chunk<'a, F, V>(&'a F, usize, &'a mut [V]);

impl<F: Fn(usize, &mut [V]), V> pulp::WithSimd for Chunk<'_, F, V> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, _: S) {
        (*self.0)(self.1, self.2);
    }
}
