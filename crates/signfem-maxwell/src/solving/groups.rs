//! Points that share a factor or a reduced basis.

use signfem_solvers::Observer;

use super::loads::{Loads, families};
use super::task::Task;
use super::{direct, reduced};
use crate::discrete::{Damping, Kind, Level};
use crate::error::MaxwellError;
use crate::outputs::SolvedOrder;
use crate::problem::Setting;

impl Task<'_> {
    /// What `solve` gives for each of the `settings`, in groups that share a factor or a reduced basis. It returns `None` for
    /// a group that is to be split.
    ///
    /// A point that needs damping is on no basis, since that is no sum of a few fixed terms.
    pub fn in_groups<T>(
        &self,
        settings: &[Setting],
        mut solve: impl FnMut(Task<'_>, &[&Setting]) -> Result<Option<Vec<T>>, MaxwellError>,
    ) -> Result<Vec<T>, MaxwellError> {
        let is_damped = |&point: &usize| {
            !Damping::cells(&self.discrete.meridian, &settings[point].media).is_empty()
        };
        let (alone, together): (Vec<usize>, Vec<usize>) = (0..settings.len()).partition(is_damped);
        let alone = alone.chunk_by(|&a, &b| settings[a].has_matrix_of(&settings[b]));
        let mut groups: Vec<&[usize]> = alone
            .chain([&together[..]])
            .filter(|group| !group.is_empty())
            .collect();
        let mut results = Vec::new();
        while let Some(group) = groups.pop() {
            let context = if group.len() == settings.len() {
                self.context
            } else {
                self.context.muted()
            };
            match solve(
                Task { context, ..*self },
                &Vec::from_iter(group.iter().map(|&point| &settings[point])),
            )? {
                Some(solved) => results.extend(group.iter().zip(solved)),
                None => groups.extend(group.chunks(group.len().div_ceil(2))),
            }
            if group.len() < settings.len() {
                self.context.progress(results.len(), Some(settings.len()));
            }
        }
        results.sort_by_key(|&(&point, _)| point);
        Ok(results.into_iter().map(|(_, result)| result).collect())
    }

    /// One order of a group, whose `loads` have at most this `amplitude` of the whole. `None` if one basis does not serve.
    ///
    /// On a basis, both levels are lowered by two degrees for each step of `weakness`.
    pub fn order(
        &self,
        settings: &[&Setting],
        order: usize,
        loads: &Loads,
        amplitude: f64,
        weakness: usize,
    ) -> Result<Option<SolvedOrder>, MaxwellError> {
        let solved = |levels, field| SolvedOrder {
            order,
            families: families(settings, order),
            levels,
            field,
        };
        if settings
            .iter()
            .all(|setting| setting.has_matrix_of(settings[0]))
        {
            let (levels, field) = direct::solve(*self, settings[0], order, loads)?;
            return Ok(Some(solved(levels, Some(field))));
        }
        let only = match families(settings, order)[..] {
            [family] if order == 0 && loads.columns == 1 => Some(family),
            _ => None,
        };
        let lowered = |level: &Level| level.kind.degree.saturating_sub(2 * weakness).max(1);
        let kinds = self.discrete.levels.each_ref().map(|level| Kind {
            degree: lowered(level),
            absorber_degree: if weakness == 0 {
                level.kind.absorber_degree
            } else {
                lowered(level)
            },
            has_electric_wall: level.kind.has_electric_wall != (weakness == 1),
            only,
        });
        Ok(
            reduced::solve(*self, settings, order, loads, amplitude, kinds)?
                .map(|levels| solved(levels, None)),
        )
    }
}
