//! How large and how often the benchmarks run.

/// The threads that every program gets.
pub const THREADS: &str = "2";

#[derive(clap::Args)]
pub struct Settings {
    /// Multiplies every number of unknowns, for a quick trial
    #[arg(long, default_value_t = 1.0)]
    pub scale: f64,
    /// The best of this many runs counts; there are no more once they have taken 30 s
    #[arg(long, default_value_t = 3)]
    pub repeats: usize,
    /// Times signfem alone
    #[arg(long)]
    pub no_peers: bool,
    /// Of the Galerkin peers run only symmetric Pardiso, which the targets are set against
    #[arg(long)]
    pub pardiso_only: bool,
}
