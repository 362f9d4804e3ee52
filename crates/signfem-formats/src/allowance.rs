//! Keeping the work on a file in proportion to its size.

use crate::error::{Cause, Parsed};

/// What is `left` to spend, with the words of [`Cause::Expands`] for when that runs out.
pub(crate) struct Allowance {
    pub left: usize,
    pub what: &'static str,
    pub remedy: &'static str,
}

impl Allowance {
    pub fn spend(&mut self, cost: usize, offset: usize) -> Parsed<()> {
        let Self { left, what, remedy } = *self;
        let refusal = || Cause::Expands { what, remedy }.at(offset);
        self.left = left.checked_sub(cost).ok_or_else(refusal)?;
        Ok(())
    }
}
