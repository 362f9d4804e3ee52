//! Loops for the kernels that the compiler vectorises.

use rayon::prelude::*;

/// Runs `work` once. What is inlined into it is compiled for the processor's widest vectors too.
#[inline]
pub(crate) fn vectorised(work: impl FnMut()) {
    pulp::Arch::new().dispatch(Work(work));
}

/// Runs `work`, [`vectorised`], on each chunk of `values` in parallel, with the index of the chunk's first value.
#[inline]
pub(crate) fn for_chunks<V: Send>(
    values: &mut [V],
    length: usize,
    work: impl Fn(usize, &mut [V]) + Sync,
) {
    (values.par_chunks_mut(length).enumerate()).for_each(|(index, chunk)| {
        vectorised(
            #[inline(always)]
            || work(index * length, chunk),
        );
    });
}

/// pulp would call a bare closure through a shim, which is not always inlined.
struct Work<F>(F);

impl<F: FnMut()> pulp::WithSimd for Work<F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(mut self, _: S) {
        (self.0)();
    }
}
