//! VTK's unstructured grids, in the XML and the legacy format.
//!
//! vtkio, which writes this project's output, is not used here: it sizes its buffers by what a file
//! announces, and its errors have no place.

mod cell_array;
mod encoded;
pub(crate) mod grid;
pub(crate) mod legacy;
mod values;
pub(crate) mod xml;
