//! Describes a mesh file, and converts it to MSH 4.1 if a folder is given.
//!
//! `cargo run --example convert_mesh -- part.mesh out`. With no argument it uses a small built-in mesh.

use std::error::Error;
use std::process::ExitCode;

use signfem_formats::OutputFolder;

const SQUARE: &str = "MeshVersionFormatted 2
Dimension 2
Vertices 4
0 0 0\n1 0 0\n1 1 0\n0 1 0
Quadrilaterals 1
1 2 3 4 10
Edges 1
1 2 5
End";

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let file = match arguments.first() {
        Some(path) => signfem_formats::read(path)?,
        None => signfem_formats::parse("square.mesh", SQUARE.as_bytes())?,
    };
    let mesh = file.mesh();
    let (vertices, cells) = (mesh.vertex_count(), mesh.cell_count());
    println!("{}: {vertices} vertices, {cells} cells", file.format());
    for (name, measure) in mesh.region_names().iter().zip(mesh.region_measures()) {
        println!("region {name}: measure {measure:.6e}");
    }
    for group in mesh.facet_groups() {
        println!("facets {}: {}", group.name(), group.facets().len());
    }
    for repair in file.repairs() {
        println!("warning: {repair}");
    }
    if let [input, folder] = &arguments[..] {
        let folder = OutputFolder::create(folder)?.protect(input);
        let path = folder.write("converted.msh", |writer| file.write_msh(writer))?;
        println!("wrote {}", path.display());
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::from(2)
        }
    }
}
