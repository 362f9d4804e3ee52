//! Tests of the mesh against closed forms.

mod layout;
mod support;
