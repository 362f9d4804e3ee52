//! Times the complex symmetric factorisation of a stored matrix: `factorise FOLDER [planes | graph | load]`.
//!
//! The folder has the rows of the matrix and the points of its unknowns as NumPy's `tofile` writes them:
//! `starts` and `columns` (uint64), `entries` (complex128) and `points` (three float64 each).
//! With `load` it stops before the analysis, which shows the memory that is not the factorisation's.

use std::error::Error;
use std::io::Read;
use std::path::Path;
use std::time::Instant;

use signfem_solvers::ndarray::Array2;
use signfem_solvers::sprs::CsMat;
use signfem_solvers::{Analysis, Complex64, sparse_product};

fn read<T: bytemuck::Pod>(folder: &Path, name: &str) -> std::io::Result<Vec<T>> {
    let mut file = std::fs::File::open(folder.join(name))?;
    let mut values = bytemuck::zeroed_vec(file.metadata()?.len() as usize / size_of::<T>());
    file.read_exact(bytemuck::cast_slice_mut(&mut values))?;
    Ok(values)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().ok_or("name the matrix's folder")?;
    let (folder, mode) = (Path::new(&folder), arguments.next());
    let points: Vec<[f64; 3]> = read(folder, "points")?;
    let (size, entries) = (points.len(), read::<Complex64>(folder, "entries")?);
    let matrix = CsMat::try_new(
        (size, size),
        read(folder, "starts")?,
        read(folder, "columns")?,
        entries,
    )
    .map_err(|(.., error)| error)?;
    let load = sparse_product(&matrix, Array2::from_elem((size, 1), Complex64::ONE).view());

    let start = Instant::now();
    let analysis = match mode.as_deref() {
        Some("load") => {
            println!(r#"{{"seconds": 0}}"#);
            return Ok(());
        }
        Some("graph") => Analysis::new(&matrix)?,
        _ => Analysis::with_points(&matrix, &points)?,
    };
    let (plan, analysed) = (analysis.ldlt(&matrix)?, start.elapsed().as_secs_f64());
    let (planned, factor) = (plan.bytes(), plan.run()?);
    let factorised = start.elapsed().as_secs_f64();
    let solution = factor.solve(load.view())?;
    let seconds = start.elapsed().as_secs_f64();
    let error = (solution.iter()).fold(0.0, |worst: f64, entry| worst.max((entry - 1.0).norm()));
    println!(
        r#"{{"seconds": {seconds}, "analysed": {analysed}, "factorised": {factorised}, "unknowns": {size}, "entries": {}, "planned": {planned}, "error": {error:e}}}"#,
        analysis.entries()
    );
    Ok(())
}
