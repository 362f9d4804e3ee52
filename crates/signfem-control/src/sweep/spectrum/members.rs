//! The points of a spectrum that can share a basis.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;
use signfem_space::Scalar;

use crate::corner::{Blend, CornerElement};
use crate::discrete::{Discrete, Radiation};
use crate::method::Strength;
use crate::problem::{Light, Problem, Wave};

/// With less loss across Σ than this, the mesh's own modes need the damping.
const LEAST_LOSS: f64 = 1e-3;

#[derive(Clone)]
pub(super) struct Member<T> {
    /// Its index among all points.
    pub(super) light: usize,
    /// On each region's coefficient, and on its reaction.
    pub(super) factors: [Vec<T>; 2],
    /// On one circle for all members.
    pub(super) radiation: Radiation,
    /// Of the corner elements, once they are interpolated.
    pub(super) blend: Option<Blend>,
}

impl<T> Member<T> {
    /// The samples' weights in the field inside the corner elements.
    pub(super) fn fields(&self) -> &[Complex64] {
        (self.blend.as_ref()).map_or(&[], |blend| &blend.weights.fields)
    }
}

/// `None` if no point can be solved at all. `corners` are the problem's elements.
pub(super) fn members<T: Scalar>(
    problem: &Problem<'_, T>,
    (wave, corners): (Wave, &[Arc<CornerElement>]),
    lights: &[Light<T>],
) -> Option<Vec<Member<T>>> {
    // A factor on a medium of one phase leaves it as admissible as it was.
    let is_plain = problem.media.iter().all(|medium| medium.phase.is_some());
    let usable = |(index, light): (usize, &Light<T>)| {
        let factors = wave.factors(light);
        let is_usable = light.wavenumber > 0.0
            && factors
                .iter()
                .flatten()
                .all(|factor| factor.square().is_normal())
            && (is_plain || problem.in_light(wave, light).is_ok());
        is_usable.then_some((index, factors))
    };
    let usable: Vec<_> = lights.par_iter().enumerate().filter_map(usable).collect();
    // The circle must have the terms of the shortest wave in the host.
    let mesh = problem.mesh();
    let host = mesh.region(mesh.boundary_facets().first()?.cell as usize);
    let square = |factors: &[Vec<T>; 2]| (factors[1][host] / factors[0][host]).re();
    let shortest = (usable.iter()).max_by(|a, b| square(&a.1).total_cmp(&square(&b.1)))?;
    let (shortest, base) = (
        problem.in_light(wave, &lights[shortest.0]).ok()?,
        shortest.1[0].clone(),
    );
    let discrete = Discrete::with_corners(&shortest, corners.to_vec()).ok()?;
    let (circle, neighbours) = (&discrete.radiation.as_ref()?.circle, discrete.neighbours());
    let member = |(light, factors): (usize, [Vec<T>; 2])| {
        let ratios = Vec::from_iter(factors[0].iter().zip(&base).map(|(&a, &b)| a / b));
        let of_host = factors.each_ref().map(|factors| factors[host]);
        let radiation = Radiation::scaled(problem, wave, circle.clone(), of_host).ok()?;
        (Strength::new(&discrete, &neighbours, &ratios).floor > LEAST_LOSS).then_some(Member {
            light,
            factors,
            radiation,
            blend: None,
        })
    };
    Some(usable.into_par_iter().filter_map(member).collect())
}
