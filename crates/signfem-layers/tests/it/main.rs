//! Stacks against closed forms and identities.

mod emitters;
mod waves;
