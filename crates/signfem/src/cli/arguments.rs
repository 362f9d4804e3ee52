//! The command line.

use crate::Example;
use crate::problem::{Backend, ControlSide, Method, Overrides, Problem, ProblemFile, Solver};
use crate::study::StudyError;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueHint, value_parser};
use std::path::PathBuf;
use std::str::FromStr;

/// Finite elements for −div(ε∇u) = f, where ε may change sign.
#[derive(Parser)]
#[command(
    name = "signfem",
    bin_name = "signfem",
    version,
    after_help = "Examples:
  signfem example circle > circle.toml
  signfem solve circle.toml --order 2
  signfem sweep circle.toml --vary kappa=-5:-2:7

Exit status: 0 done, 2 bad input or usage, 1 anything else."
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Common {
    /// Print the report as JSON, and nothing else
    #[arg(long, global = true)]
    pub json: bool,
    /// The folder for the files
    #[arg(long, global = true, value_name = "DIR", default_value = "out", value_hint = ValueHint::DirPath)]
    pub out: PathBuf,
    /// Write no file
    #[arg(long, global = true)]
    pub no_output: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Solve a problem; write NAME.vtu, NAME.json and, in 2D or an open domain, NAME.png
    #[command(after_help = "Examples:
  signfem solve circle.toml --order 2 --set kappa=-3
  signfem solve circle.toml --lambda \"0.002*h^2\" --control-side negative
  signfem solve corner.toml --order 2 --tolerance 0.01")]
    Solve(Input),
    /// Build or read a mesh and describe it; write NAME.msh and NAME.vtu
    #[command(after_help = "Examples:
  signfem mesh circle.toml --size 0.1
  signfem mesh out/circle.msh --no-output")]
    Mesh(MeshInput),
    /// Say whether a problem is well-posed, and why: its corners and their critical intervals
    #[command(after_help = "Example:\n  signfem check corner.toml --set kappa=-3.1")]
    Check(Input),
    /// Solve on finer and finer meshes; write a table of errors and rates, and a plot
    #[command(
        after_help = "Example:\n  signfem converge circle.toml --size 0.2 --order 2 --levels 3"
    )]
    Converge {
        #[command(flatten)]
        input: Input,
        /// How many meshes, each half the size of the last
        #[arg(
            long,
            value_name = "N",
            default_value_t = 3,
            help_heading = "Convergence"
        )]
        levels: usize,
    },
    /// Find the contrasts at which the geometry resonates, or a wave's quasi-normal modes, and their fields
    #[command(after_help = "Example:\n  signfem modes circle.toml --order 3 --size 0.1 --count 4")]
    Modes {
        #[command(flatten)]
        input: Input,
        /// How many modes, the farthest from −1 first
        #[arg(long, value_name = "N", default_value_t = 6, help_heading = "Modes", value_parser = value_parser!(u16).range(1..))]
        count: u16,
    },
    /// Solve for many values of a parameter; write a CSV table and a plot
    #[command(after_help = "Example:\n  signfem sweep dimer.toml --vary wavelength=290:410:121")]
    Sweep {
        #[command(flatten)]
        input: Input,
        /// The parameter and its evenly spaced values, both ends included; give two for a map
        #[arg(
            long,
            value_name = "NAME=FROM:TO:COUNT",
            help_heading = "Sweep",
            required = true
        )]
        vary: Vec<String>,
        /// A measured spectrum, in two columns, to lay over the plot
        #[arg(long, value_name = "FILE", help_heading = "Sweep")]
        measured: Option<PathBuf>,
    },
    /// Compute the T-matrix of solids in a uniform host; write NAME.tmat.h5, which treams reads
    #[command(
        after_help = "Example:\n  signfem tmatrix pair.toml --degree 4 --vary wavelength=550:650:3"
    )]
    Tmatrix {
        #[command(flatten)]
        input: Input,
        /// The highest l of the spherical waves [default: from the particle's size]
        #[arg(long, value_name = "L", help_heading = "T-matrix")]
        degree: Option<usize>,
        /// Evenly spaced wavelengths, both ends included [default: the problem's]
        #[arg(
            long,
            value_name = "wavelength=FROM:TO:COUNT",
            help_heading = "T-matrix"
        )]
        vary: Option<String>,
    },
    /// List the built-in materials, with their ranges and the papers that measured them
    #[command(after_help = "Example:\n  signfem materials")]
    Materials,
    /// List the built-in problem files, or print one
    #[command(after_help = "Example:\n  signfem example dimer > dimer.toml")]
    Example {
        /// The example to print
        #[arg(value_parser = example())]
        name: Option<Example>,
    },
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  signfem completions bash > signfem.bash")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

#[derive(Args)]
pub struct Input {
    /// The problem file
    #[arg(value_name = "PROBLEM.toml")]
    path: PathBuf,
    #[command(flatten)]
    geometry: GeometryOptions,
    #[command(flatten)]
    solver: SolverOptions,
}

#[derive(Args)]
pub struct MeshInput {
    /// A problem file, or a mesh: Gmsh, VTK, Netgen, Abaqus, Medit or FreeFEM
    #[arg(value_name = "PROBLEM.toml|MESHFILE")]
    pub path: PathBuf,
    #[command(flatten)]
    pub geometry: GeometryOptions,
}

#[derive(Args)]
#[command(next_help_heading = "Problem")]
pub struct GeometryOptions {
    /// Give a parameter another value; those that depend on it follow (repeatable)
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    set: Vec<(String, String)>,
    /// Use this mesh file
    #[arg(long, value_name = "FILE", conflicts_with = "size")]
    mesh: Option<PathBuf>,
    /// The built-in mesher's target edge length
    #[arg(long, value_name = "H", allow_negative_numbers = true)]
    size: Option<f64>,
    /// Halve the mesh this many times
    #[arg(long, value_name = "N")]
    pub refine: Option<usize>,
}

#[derive(Args)]
#[command(next_help_heading = "Solver")]
struct SolverOptions {
    /// The polynomial degree [default: 1]
    #[arg(long, value_name = "K", allow_negative_numbers = true)]
    order: Option<usize>,
    /// The method [default: residual]
    #[arg(long, value_parser = choice::<Method>(Method::NAMES))]
    method: Option<Method>,
    /// Select tikhonov with this weight: an expression in h (longest edge) and n (vertices)
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    lambda: Option<String>,
    /// How to solve the system [default: auto]
    #[arg(long, value_parser = choice::<Solver>(Solver::NAMES))]
    solver: Option<Solver>,
    /// The sparse factorisation [default: faer]
    #[arg(long, value_parser = choice::<Backend>(Backend::NAMES))]
    backend: Option<Backend>,
    /// The side that carries the control [default: auto]
    #[arg(long, value_name = "SIDE", value_parser = choice::<ControlSide>(ControlSide::NAMES))]
    control_side: Option<ControlSide>,
    /// Refine adaptively until the error estimates are at most T
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    tolerance: Option<f64>,
    /// Stop refining at this many unknowns [default: 1000000]
    #[arg(long, value_name = "N", value_parser = count)]
    max_unknowns: Option<usize>,
    /// Refuse a solve that needs more [default: the memory available]
    #[arg(long, value_name = "GB", allow_negative_numbers = true)]
    memory_limit: Option<f64>,
}

fn choice<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = String> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

fn example() -> impl TypedValueParser<Value = Example> {
    PossibleValuesParser::new(Example::ALL.iter().map(|example| example.name))
        .try_map(|name| Example::named(&name).ok_or("no such example"))
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text
        .split_once('=')
        .ok_or("expected NAME=VALUE, as in kappa=-3")?;
    Ok((name.trim().into(), value.into()))
}

/// Takes `2e5` too.
fn count(text: &str) -> Result<usize, &'static str> {
    let number = text
        .parse()
        .ok()
        .filter(|number: &f64| *number >= 1.0 && number.fract() == 0.0);
    number
        .map(|number| number as usize)
        .ok_or("expected a positive whole number")
}

impl GeometryOptions {
    pub fn needs_problem(&self) -> bool {
        !self.set.is_empty() || self.mesh.is_some() || self.size.is_some()
    }

    fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        overrides.parameters = self.set.clone();
        overrides.mesh = self.mesh.clone();
        overrides.size = self.size;
        overrides.refine = self.refine;
        overrides
    }
}

impl Input {
    pub fn file(&self) -> Result<ProblemFile, StudyError> {
        Ok(ProblemFile::read(&self.path)?)
    }

    pub fn overrides(&self) -> Overrides {
        let mut overrides = self.geometry.overrides();
        overrides.order = self.solver.order;
        overrides.method = self.solver.method;
        overrides.lambda = self.solver.lambda.clone();
        overrides.solver = self.solver.solver;
        overrides.backend = self.solver.backend;
        overrides.control_side = self.solver.control_side;
        overrides.tolerance = self.solver.tolerance;
        overrides.max_unknowns = self.solver.max_unknowns;
        overrides.memory_limit = self.solver.memory_limit;
        overrides
    }

    pub fn problem(&self) -> Result<Problem, StudyError> {
        Ok(self.file()?.problem(&self.overrides())?)
    }
}

impl MeshInput {
    /// By its name, which Windows editors may have given a further `.txt`.
    pub fn is_problem_file(&self) -> bool {
        let name = self.path.to_string_lossy().to_lowercase();
        name.trim_end_matches(".txt").ends_with(".toml")
    }

    pub fn problem(&self) -> Result<Problem, StudyError> {
        Ok(ProblemFile::read(&self.path)?.problem(&self.geometry.overrides())?)
    }
}
