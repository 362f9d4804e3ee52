//! The kinds of value that a field can have.

use vtkio::IOBuffer;

/// A value of a field: `f64`, `[f64; 3]` or `i32`.
pub trait Value: sealed::Stored {}

impl Value for f64 {}
impl Value for [f64; 3] {}
impl Value for i32 {}

pub(crate) mod sealed {
    pub trait Stored: Copy + Default + Send + Sync {
        const COMPONENTS: u32;

        fn buffer(values: Vec<Self>) -> super::IOBuffer;

        /// The mean of `count` values, from the mean of all but the `last`.
        fn mean_with(self, last: Self, count: u32) -> Self;
    }
}

impl sealed::Stored for f64 {
    const COMPONENTS: u32 = 1;

    fn buffer(values: Vec<Self>) -> IOBuffer {
        IOBuffer::F64(values)
    }

    #[inline]
    fn mean_with(self, last: Self, count: u32) -> Self {
        self + (last - self) / f64::from(count)
    }
}

impl sealed::Stored for [f64; 3] {
    const COMPONENTS: u32 = 3;

    fn buffer(values: Vec<Self>) -> IOBuffer {
        IOBuffer::F64(values.into_flattened())
    }

    #[inline]
    fn mean_with(self, last: Self, count: u32) -> Self {
        [0, 1, 2].map(|axis| self[axis].mean_with(last[axis], count))
    }
}

impl sealed::Stored for i32 {
    const COMPONENTS: u32 = 1;

    fn buffer(values: Vec<Self>) -> IOBuffer {
        IOBuffer::I32(values)
    }

    /// Labels have no mean: the last one stands.
    fn mean_with(self, last: Self, _: u32) -> Self {
        last
    }
}
