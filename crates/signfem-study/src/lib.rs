//! From a problem file to its report, tables and pictures.
