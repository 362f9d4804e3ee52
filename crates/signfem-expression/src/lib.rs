//! Real and complex formulas in x, y and z, with their derivatives.
