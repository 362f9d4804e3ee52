//! The coefficient at a point.

use num_complex::Complex64;
use signfem_mesh::vector::determinant;

use crate::wedges::ROUNDING;

/// The value of ε at a point. It converts from a real or a complex number.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Permittivity {
    /// For a tensor, the geometric mean of the eigenvalues.
    pub(crate) value: Complex64,
    pub(crate) is_isotropic: bool,
}

impl Permittivity {
    /// A symmetric matrix, of which the first `dimension` rows and columns count.
    pub fn tensor(rows: [[Complex64; 3]; 3], dimension: usize) -> Permittivity {
        let dimension = dimension.clamp(1, 3);
        let mean = (0..dimension).map(|i| rows[i][i]).sum::<Complex64>() / dimension as f64;
        let mut shape = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        let mut is_isotropic = true;
        for (i, j) in (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))) {
            let entry = rows[i][j] / mean;
            is_isotropic &= (entry - shape[i][j]).norm() <= ROUNDING;
            shape[i][j] = entry.re;
        }
        Permittivity {
            value: mean * determinant(shape).abs().powf(1.0 / dimension as f64),
            is_isotropic,
        }
    }

    pub(crate) fn is_same(self, other: Permittivity) -> bool {
        (self.value - other.value).norm() <= ROUNDING * self.value.norm()
    }
}

impl From<Complex64> for Permittivity {
    fn from(value: Complex64) -> Permittivity {
        Permittivity {
            value,
            is_isotropic: true,
        }
    }
}

impl From<f64> for Permittivity {
    fn from(value: f64) -> Permittivity {
        Complex64::from(value).into()
    }
}
