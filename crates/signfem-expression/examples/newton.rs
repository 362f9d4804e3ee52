//! Finds a root of a formula in x by Newton's method, starting from x = 1.

use signfem_expression::{Program, Scope};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let text = std::env::args().nth(1).unwrap_or("cos(x) - x".into());
    let function = Scope::new().parse(&text)?;
    let value_and_slope = Program::new([&function, &function.derivative(0)]);
    let mut x = 1.0;
    for _ in 0..50 {
        let [value, slope] = value_and_slope.evaluate([x, 0.0, 0.0]);
        if value.abs() < 1e-14 {
            println!("{text} vanishes at x = {x}");
            return Ok(());
        }
        x -= value / slope;
    }
    Err("Newton's method did not converge".into())
}
