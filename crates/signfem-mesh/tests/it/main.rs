//! Tests of the mesh against closed forms.

mod layout;
mod mesh;
mod refinement;
mod support;
