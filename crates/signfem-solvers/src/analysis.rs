//! The symbolic analysis of a pattern, which the factors of all its matrices share.

use std::borrow::Cow;
use std::sync::Arc;

use sprs::CsMat;

use crate::entry::Entry;
use crate::error::{SolverError, check_shape};
use crate::factor::{Factor, Symmetry};
use crate::factorisation::Plan;
use crate::multifrontal::Structure;
use crate::ordering::Dissection;
use crate::sparse::Rows;

/// An ordering and the fronts of a sparse pattern: analyse once, factorise many matrices.
///
/// The unknowns inside cells of a high degree are found from the pattern, and condensed first, cell by cell.
/// The rest is ordered by nested dissection.
///
/// ```
/// use signfem_solvers::{Analysis, Complex64, ndarray::array, sparse_product, sprs::CsMat};
///
/// let pattern = CsMat::new((2, 2), vec![0, 2, 4], vec![0, 1, 0, 1], vec![0.0, 1.0, 1.0, 0.0]);
/// let analysis = Analysis::new(&pattern)?;
/// for loss in [0.0, 0.1] {
///     let matrix = pattern.map(|&entry| Complex64::new(entry, loss));
///     let load = array![[Complex64::ONE], [Complex64::I]];
///     let solution = analysis.ldlt(&matrix)?.run()?.solve(load.view())?;
///     let image = sparse_product(&matrix, solution.view());
///     assert!((image[[1, 0]] - Complex64::I).norm() < 1e-14);
/// }
/// # Ok::<(), signfem_solvers::SolverError>(())
/// ```
#[derive(Clone)]
pub struct Analysis(Arc<Structure>);

impl Analysis {
    /// From the pattern alone, by METIS's multilevel method. The pattern need not be symmetric.
    pub fn new<T>(pattern: &CsMat<T>) -> Result<Self, SolverError> {
        Self::of(pattern, None)
    }

    /// By planes between the unknowns' `points` in space, which takes a small part of that time.
    pub fn with_points<T>(pattern: &CsMat<T>, points: &[[f64; 3]]) -> Result<Self, SolverError> {
        Self::of(pattern, Some(points))
    }

    fn of<T>(pattern: &CsMat<T>, points: Option<&[[f64; 3]]>) -> Result<Self, SolverError> {
        check_shape(pattern, points.map_or(pattern.rows(), <[_]>::len))?;
        i32::try_from(pattern.rows()).map_err(|_| SolverError::OutOfMemory)?;
        if !Rows::of(pattern).is_mirrored(|_, _| true) {
            let ones = pattern.map(|_| 1_u8);
            return Self::of_symmetric(Rows::of(&(&ones + &ones.transpose_view())), points);
        }
        Self::of_symmetric(Rows::of(pattern), points)
    }

    fn of_symmetric(rows: Rows<'_>, points: Option<&[[f64; 3]]>) -> Result<Self, SolverError> {
        let dissection = match points {
            Some(points) => Dissection::by_planes(rows, points),
            None => Dissection::by_graph(rows)?,
        };
        Ok(Self(Structure::new(rows, dissection).into()))
    }

    /// The entries that `L D Lᵀ` stores. `L U` stores twice as many.
    pub fn entries(&self) -> usize {
        self.0.entries()
    }

    /// Plans `L D Lᵀ` for a `matrix` that equals its transpose, with no conjugate, and stores both triangles.
    ///
    /// The matrix may have fewer entries than the pattern. One that does not fit gives [`SolverError::Pattern`].
    pub fn ldlt<'a, T: Entry + Default>(
        &self,
        matrix: &'a CsMat<T>,
    ) -> Result<Plan<'a, Factor<'a, T>>, SolverError> {
        self.plan(Cow::Borrowed(matrix), Symmetry::Symmetric)
    }

    /// Plans `L U` for any such `matrix`, at twice the work.
    pub fn lu<'a, T: Entry + Default>(
        &self,
        matrix: &'a CsMat<T>,
    ) -> Result<Plan<'a, Factor<'a, T>>, SolverError> {
        self.plan(Cow::Borrowed(matrix), Symmetry::General)
    }

    /// Plans whichever of the two suits the `matrix`, for a factor that keeps it.
    pub(crate) fn owning<T: Entry + Default>(
        &self,
        matrix: CsMat<T>,
    ) -> Result<Plan<'static, Factor<'static, T>>, SolverError> {
        check_shape(&matrix, self.0.size())?;
        let symmetry = Symmetry::of(&matrix);
        self.plan(Cow::Owned(matrix), symmetry)
    }

    pub(crate) fn plan<'a, T: Entry + Default>(
        &self,
        matrix: Cow<'a, CsMat<T>>,
        symmetry: Symmetry,
    ) -> Result<Plan<'a, Factor<'a, T>>, SolverError> {
        check_shape(&matrix, self.0.size())?;
        Ok(Factor::plan(self.0.clone(), matrix, symmetry))
    }
}

impl std::fmt::Debug for Analysis {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        (formatter.debug_struct("Analysis"))
            .field("unknowns", &self.0.size())
            .field("entries", &self.entries())
            .finish()
    }
}
