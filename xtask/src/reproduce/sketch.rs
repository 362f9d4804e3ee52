//! Figure 1: the problem.

use anyhow::Result;
use signfem_plot::MeshPicture;

use super::Reproduction;
use crate::workspace::root;

const CAPTION: &str = "An example of the geometry. The interface Σ divides the domain Ω into a part where ε is positive and one where it is negative.";

impl Reproduction {
    pub fn sketch(&mut self) -> Result<()> {
        let mesh = self.mesh(&root().join("xtask/problems/sketch.toml"), 0.1)?;
        let picture = MeshPicture::new(&mesh)
            .without_edges()
            .label("Ω₁: ε₁ > 0", [-1.05, 0.0])
            .label("Ω₂: ε₂ < 0", [1.55, -0.15])
            .label("Σ", [0.3, 0.65])
            .label("∂Ω", [-1.75, 1.05]);
        self.page.figure(&picture.into(), CAPTION, None)
    }
}
