//! The modes of one mesh. A solid of revolution has some for each azimuthal order.

use signfem_control::{Mode, Resonances};
use std::ops::Deref;

/// A mode, with its azimuthal order.
#[derive(Clone)]
pub(crate) struct Resonance {
    pub(crate) mode: Mode,
    pub(crate) order: usize,
    /// Whether it goes like sin mφ, in place of cos mφ.
    pub(crate) is_sine: bool,
}

impl Deref for Resonance {
    type Target = Mode;
    fn deref(&self) -> &Mode {
        &self.mode
    }
}

#[derive(Default)]
pub(super) struct ModeList {
    /// The farthest from −1 first.
    pub(super) modes: Vec<Resonance>,
    pub(super) unresolved: Vec<Mode>,
    pub(super) interface_unknowns: usize,
}

fn distance(mode: &Mode) -> f64 {
    (-mode.contrast).ln().abs()
}

impl ModeList {
    /// The outermost `count` modes, from `of_order(order, count)`. Those of an order lie nearer to −1 than
    /// those of the one before, from order 1 on, so the search ends with the first that adds nothing.
    pub(super) fn search<E>(
        count: usize,
        is_revolved: bool,
        mut of_order: impl FnMut(usize, usize) -> Result<Resonances, E>,
    ) -> Result<Self, E> {
        let mut list = Self::default();
        for order in 0..=if is_revolved { count } else { 0 } {
            let resonances = of_order(order, if order == 0 { count } else { count.div_ceil(2) })?;
            let bar = list.bar(count);
            let adds = resonances
                .modes
                .iter()
                .chain(&resonances.unresolved)
                .any(|mode| distance(mode) + 4.0 * mode.estimate > bar);
            let twins = |mode: Mode| {
                let copies = std::iter::repeat_n(mode, 1 + order.min(1)).zip([false, true]);
                copies.map(move |(mode, is_sine)| Resonance {
                    mode,
                    order,
                    is_sine,
                })
            };
            list.modes
                .extend(resonances.modes.into_iter().flat_map(twins));
            list.unresolved.extend(resonances.unresolved);
            list.interface_unknowns = list.interface_unknowns.max(resonances.interface_unknowns);
            if is_revolved {
                list.modes
                    .sort_by(|a, b| distance(b).total_cmp(&distance(a)));
            }
            if order > 0 && !adds {
                break;
            }
        }
        if is_revolved {
            list.settle(count);
        }
        Ok(list)
    }

    /// The distance that a mode needs to be listed.
    fn bar(&self, count: usize) -> f64 {
        self.modes
            .get(count.saturating_sub(1))
            .map_or(0.0, |mode| distance(mode))
    }

    /// Counts each mode's like among all orders, and cuts the list.
    fn settle(&mut self, count: usize) {
        let all: Vec<[f64; 2]> = self
            .modes
            .iter()
            .map(|mode| [mode.contrast, mode.estimate])
            .collect();
        let bar = self.bar(count);
        self.modes.truncate(count);
        self.unresolved
            .retain(|mode| distance(mode) + mode.estimate > bar);
        for Resonance { mode, .. } in &mut self.modes {
            let coincides = |&&[contrast, estimate]: &&[f64; 2]| {
                (contrast / mode.contrast).ln().abs()
                    <= (2.0 * (estimate + mode.estimate))
                        .min(0.2 * distance(mode))
                        .max(1e-9)
            };
            mode.multiplicity = all.iter().filter(coincides).count();
        }
    }
}
