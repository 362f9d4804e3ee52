//! What everything is made of. A *part* is a region, the host, the substrate or a layer, in the order of the
//! problem's `region_names`.

use super::blame::blame;
use crate::error::StudyError;
use crate::setup::clear::FAINT;
use crate::warning::Warning;
use signfem_maxwell::{Layer, Materials, Medium, Stack, StackError};
use signfem_problem::{Located, Optics, Problem};
use signfem_space::Complex64;

pub(super) fn optics(problem: &Problem) -> &Located<Optics> {
    problem
        .optics
        .as_ref()
        .expect("this model is chosen for them")
}

/// That of each part.
#[derive(Clone)]
pub(super) struct Media(pub(super) Vec<Medium>);

impl Media {
    pub(super) fn of(problem: &Problem) -> Result<Self, StudyError> {
        if problem.host.is_none() {
            return Err(optics(problem)
                .origin
                .error("a [wave] in 3D needs a `host`")
                .into());
        }
        Ok(Self::with(&problem.media()?))
    }

    /// With each part's ε and μ.
    pub(super) fn with(values: &[[Complex64; 2]]) -> Self {
        Self(Vec::from_iter(
            values
                .iter()
                .map(|&[epsilon, mu]| Medium::new(epsilon).with_mu(mu)),
        ))
    }

    pub(super) fn stack(&self, problem: &Problem) -> Result<Stack, StackError> {
        let mut around = self.0[problem.regions.len()..].iter().copied();
        let host = around.next().expect("there is a host");
        let substrate = (problem.substrate.iter().map(|substrate| substrate.top))
            .zip(&mut around)
            .next();
        let layers = (optics(problem).layers.iter().zip(around))
            .map(|(layer, medium)| Layer::new(layer.bottom, layer.top, medium));
        Stack::new(host, substrate, &Vec::from_iter(layers))
    }

    pub(super) fn materials(&self, problem: &Problem) -> Result<Materials, StudyError> {
        let stack = (self.stack(problem)).map_err(|error| blame(problem)(error.into()))?;
        Ok(Materials::new(stack, &self.0[..problem.regions.len()]))
    }

    /// A part's Im ε over its Re ε.
    pub(super) fn loss(&self, part: usize) -> f64 {
        (self.0[part].epsilon.im / self.0[part].epsilon.re).abs()
    }

    /// Drops that loss if it is faint, as water's is, and says how much was dropped.
    pub(super) fn clear(&mut self, part: usize) -> f64 {
        let loss = self.loss(part);
        if loss > FAINT {
            return 0.0;
        }
        self.0[part].epsilon.im = 0.0;
        loss
    }

    /// One for each part that amplifies.
    pub(super) fn gains(&self, problem: &Problem) -> Vec<Warning> {
        let gain = |(medium, region): (&Medium, String)| {
            let (symbol, _) = [('ε', medium.epsilon), ('μ', medium.mu)]
                .into_iter()
                .find(|(_, value)| value.im < -1e-12 * value.norm())?;
            Some(Warning::Gain { region, symbol })
        };
        (self.0.iter().zip(problem.region_names()))
            .filter_map(gain)
            .collect()
    }

    /// The stack of a problem that has been meshed.
    pub(super) fn sound_stack(&self, problem: &Problem) -> Stack {
        self.stack(problem).expect("it has been meshed")
    }

    /// The part that each slab of that is.
    pub(super) fn slab_parts(&self, problem: &Problem) -> Vec<usize> {
        let (host, stack) = (problem.regions.len(), self.sound_stack(problem));
        let mut parts = vec![host; stack.media().len()];
        let first = host + 1 + usize::from(problem.substrate.is_some());
        if problem.substrate.is_some() {
            parts[0] = host + 1;
        }
        for (index, layer) in optics(problem).layers.iter().enumerate() {
            parts[stack.slab(layer.bottom.midpoint(layer.top))] = first + index;
        }
        parts
    }
}
