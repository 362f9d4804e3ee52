//! Tests of the mesh against closed forms.

mod layout;
mod mesh;
mod periodic;
mod refinement;
mod support;
