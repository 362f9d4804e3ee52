//! Simplicial meshes in 2D and 3D, with curved cells, a mesher and refinement.
