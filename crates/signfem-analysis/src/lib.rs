#![doc = include_str!("../README.md")]

mod amplification;
mod assessment;
mod cone;
mod corner;
mod edges;
mod faceting;
mod fan;
mod interface;
mod junction;
mod marking;
mod partition;
mod permittivity;
mod roots;
mod singularities;
mod verdict;
mod wedges;

pub use amplification::Amplification;
pub use assessment::Assessment;
pub use corner::{Corner, Obstacle};
pub use interface::Interface;
pub use junction::Star;
pub use marking::mark;
pub use num_complex::Complex64;
pub use permittivity::Permittivity;
pub use singularities::{Singularities, Singularity};
pub use verdict::Danger;
pub use wedges::{Wall, Wedges};
