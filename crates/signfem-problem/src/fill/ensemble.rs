//! The particles of a scene's `[distribution]`.

use crate::distribution::Spread;
use crate::origin::Result;
use crate::problem::Ensemble;
use crate::scene::{Fed, Scene};
use crate::{Located, Problem};
use std::sync::Arc;

impl Scene {
    pub(super) fn ensemble(&self) -> Result<Option<Arc<dyn Ensemble>>> {
        if self.spreads.is_empty() {
            return Ok(None);
        }
        let single = self.single();
        match (self.spreads.iter()).find(|spread| single.feeds(&spread.parameter).is_empty()) {
            None => Ok(Some(Arc::new(self.clone()))),
            Some(idle) => Err(idle.origin.error(format!(
                "nothing in the problem depends on `{}`, so its distribution would change nothing",
                idle.parameter
            ))),
        }
    }

    /// Without its distribution.
    fn single(&self) -> Self {
        let spreads = Fed {
            value: Arc::default(),
            feeds: Arc::default(),
        };
        Self {
            spreads,
            ..self.clone()
        }
    }
}

impl Ensemble for Scene {
    fn spreads(&self) -> &[Located<Spread>] {
        &self.spreads
    }

    fn drawn(&self, scores: &[f64]) -> Result<Problem> {
        let mut scene = self.single();
        for (spread, &score) in self.spreads.iter().zip(scores) {
            scene = scene.with(&spread.parameter, spread.value(score))?;
        }
        scene.problem()
    }
}
