//! Reading and writing Gmsh, Medit and FreeFEM mesh files.
