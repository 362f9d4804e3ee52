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
        processor.dispatch(
            #[inline(always)]
            || work(index * length, chunk),
        );
    });
}
