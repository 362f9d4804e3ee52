//! Well-posedness and adaptive refinement for sign-changing problems.
