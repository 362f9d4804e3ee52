//! Interpolates the permittivity of a glass from a table as a spreadsheet saves it.

use signfem_problem::{OpticalTable, ProblemError};

const TABLE: &str = "A crown glass;\n\nWavelength (nm);n\n700;1,513\n550;1,519\n400;1,531\n";

fn main() -> Result<(), ProblemError> {
    let table = OpticalTable::parse("glass.csv", TABLE.as_bytes())?;
    for wavelength in [400.0, 500.0, 600.0, 800.0] {
        match table.permittivity(wavelength) {
            Some(epsilon) => println!("{wavelength} nm: ε = {:.4}", epsilon.re),
            None => println!("{wavelength} nm: outside {:?}", table.range()),
        }
    }
    Ok(())
}
