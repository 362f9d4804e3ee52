//! Tests of the mesh against closed forms.

mod coarse;
mod layout;
mod locate;
mod mesh;
mod periodic;
mod refinement;
mod support;
