//! Lagrange finite elements of any degree on triangles and tetrahedra.
