//! Charts and pictures of finite-element fields, as SVG and PNG.
