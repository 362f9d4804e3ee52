//! VTK output of finite-element fields of any degree.
