//! Infinite elements: the scattered potential beyond the open boundary.
//!
//! The boundary's point `c + r` sweeps out the ray `c + r/t`, for `0 < t ≤ 1`. There the potential is
//! the boundary's basis `N` times polynomials `ψ(t)` that vanish at infinity, and has the gradient
//! `t (ψ B − t ψ′ A)` with `A = N n/(r·n)` and `B = ∇N − n (r·∇N)/(r·n)`. The first polynomial is `t`,
//! and belongs to the boundary's node. Each other has a further node of its own.

use ndarray::Array2;
use rayon::prelude::*;
use signfem_assembly::{Assembler, Coefficient, Integration, Sample};
use signfem_mesh::vector::{add_scaled, difference, dot, norm, scaled};
use signfem_mesh::{Facet, Point};
use signfem_space::{Numbering, Quadrature, Scalar, Space};
use sprs::CsMat;

use super::applied::Applied;
use super::blocks::summed_rows;
use super::rays::{GRAZING, Rays};
use crate::problem::Problem;
use crate::warning::Warning;

/// Two nodes of the boundary, with the integrals of `AA`, `AB`, `BA` and `BB`.
type Coupling<U> = ([u32; 2], [U; 4]);

pub(crate) struct Exterior<'p> {
    pub(crate) applied: Applied,
    space: &'p Space<'p>,
    pub(super) rays: Rays,
    /// The boundary's nodes, rising.
    pub(super) nodes: Vec<u32>,
    /// The boundary's node that each further node belongs to, rising.
    pub(super) owners: Vec<u32>,
    /// `∫ t^(3−d) fᵢ gⱼ dt/t²`, for `f` and `g` among `−t ψ′` and `ψ`.
    radial: [[Array2<f64>; 2]; 2],
    integration: Integration<'p>,
}

impl<'p> Exterior<'p> {
    pub(super) fn new<T: Scalar>(
        problem: &Problem<'p, T>,
        applied: Applied,
        border: &[Facet],
    ) -> Self {
        let (space, rays) = (problem.space, Rays::choose(problem, &applied, border));
        let mut nodes: Vec<u32> = applied
            .facets
            .iter()
            .flat_map(|&facet| space.facet_nodes(facet))
            .collect();
        nodes.sort_unstable();
        nodes.dedup();
        Self {
            owners: nodes
                .iter()
                .flat_map(|&node| std::iter::repeat_n(node, rays.degree - 1))
                .collect(),
            radial: radial_integrals(rays.degree, space.mesh().space_dimension()),
            integration: Integration::new(space, 2 * space.degree() + 4),
            applied,
            space,
            rays,
            nodes,
        }
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        self.rays.warning
    }

    /// A bound on the part of the energy that its polynomials miss.
    pub(crate) fn truncation(&self) -> f64 {
        self.rays.truncation
    }

    /// The further nodes of a node; none off the boundary.
    pub(super) fn further(&self, node: u32) -> std::ops::Range<u32> {
        let first = self.space.node_count() as u32;
        first + self.owners.partition_point(|&owner| owner < node) as u32
            ..first + self.owners.partition_point(|&owner| owner <= node) as u32
    }

    fn facets(&self, numbering: &Numbering<'_>) -> Vec<Facet> {
        let is_numbered = |facet: &Facet| numbering.cells().binary_search(&facet.cell).is_ok();
        self.applied
            .facets
            .iter()
            .copied()
            .filter(is_numbered)
            .collect()
    }

    /// The exterior's matrix, for these coefficients in place of `ε`.
    pub(super) fn matrix<U: Scalar>(
        &self,
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<U>],
    ) -> CsMat<U> {
        let (couplings, size) = (self.couplings(numbering, coefficients), numbering.count());
        summed_rows((size, size), |row, entries| {
            let terms = self.row(&couplings, numbering.nodes()[row]);
            entries
                .extend(terms.filter_map(|(node, entry)| Some((numbering.unknown(node)?, entry))));
        })
    }

    /// Adds the applied field's load: its flux through the boundary, its part in the total potential
    /// there, and what the rim misses of it.
    pub(super) fn add_load<T: Scalar>(
        &self,
        vector: &mut [T],
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<T>],
    ) {
        let applied = &self.applied;
        let couplings = self.couplings(numbering, coefficients);
        (vector.par_iter_mut().zip(numbering.nodes())).for_each(|(sum, &node)| {
            let terms = self
                .row(&couplings, node)
                .filter_map(|(node, entry)| Some(entry * *applied.potential.get(node as usize)?));
            *sum += terms.sum::<T>();
        });
        let flux = |sample: &Sample<'_>, q, gradient: Point, along: Point| {
            let flux = coefficients[sample.region()]
                .at(sample.point(q))
                .apply(gradient.map(T::real));
            (0..3).map(|axis| flux[axis] * along[axis]).sum::<T>()
        };
        Assembler::over_facets(numbering, &self.facets(numbering)).add_to_vector(
            vector,
            &self.integration,
            |sample, local| {
                sample.add_load(
                    |q| {
                        -flux(
                            sample,
                            q,
                            applied.field_in(sample.region()),
                            sample.normal(q),
                        )
                    },
                    local,
                )
            },
        );
        let mut rim = applied.rim.clone();
        rim.retain(|cell| numbering.cells().binary_search(cell).is_ok());
        // The matrix has the interpolant by the stiffness's own rule, and the flux above is exact.
        let held = Integration::new(self.space, 2 * self.space.degree() - 2);
        let assembler = Assembler::over_cells(numbering, &rim);
        for (integration, is_held) in [(&held, true), (&self.integration, false)] {
            assembler.add_to_vector(vector, integration, |sample, local| {
                for q in 0..sample.count() {
                    let gradient = if is_held {
                        sample.gradient_of(q, &applied.potential)
                    } else {
                        applied.field_in(sample.region())
                    };
                    for (entry, slope) in local.iter_mut().zip(sample.gradients(q)) {
                        *entry += flux(sample, q, gradient, slope) * sample.weight(q);
                    }
                }
            });
        }
    }

    /// The angular integrals of each pair of the boundary's nodes that share a facet, rising.
    fn couplings<U: Scalar>(
        &self,
        numbering: &Numbering<'_>,
        coefficients: &[Coefficient<U>],
    ) -> Vec<Coupling<U>> {
        let of_facets = |facets: &[Facet]| {
            let (mut sample, mut couplings) = (self.integration.sample(), Vec::new());
            for &facet in facets {
                let nodes: Vec<u32> = self.space.facet_nodes(facet).collect();
                let integrals =
                    self.angular_integrals(sample.move_to_facet(facet), &nodes, coefficients);
                couplings.extend(
                    nodes
                        .iter()
                        .flat_map(|&a| nodes.iter().map(move |&b| [a, b]))
                        .zip(integrals),
                );
            }
            couplings
        };
        let mut couplings: Vec<Coupling<U>> = self
            .facets(numbering)
            .par_chunks(64)
            .flat_map_iter(of_facets)
            .collect();
        couplings.par_sort_by_key(|coupling| coupling.0);
        couplings.dedup_by(|later, first| {
            let is_same = later.0 == first.0;
            if is_same {
                first.1 = std::array::from_fn(|kind| first.1[kind] + later.1[kind]);
            }
            is_same
        });
        couplings
    }

    /// The row of a node or a further node, by its columns' nodes.
    fn row<U: Scalar>(
        &self,
        couplings: &[Coupling<U>],
        node: u32,
    ) -> impl Iterator<Item = (u32, U)> {
        let (owner, i) = match (node as usize).checked_sub(self.space.node_count()) {
            Some(further) => (self.owners[further], 1 + further % (self.rays.degree - 1)),
            None => (node, 0),
        };
        let from_owner = &couplings[couplings.partition_point(|coupling| coupling.0[0] < owner)..];
        from_owner
            .iter()
            .take_while(move |coupling| coupling.0[0] == owner)
            .flat_map(move |&([_, other], angular)| {
                (std::iter::once(other)
                    .chain(self.further(other))
                    .enumerate())
                .map(move |(j, column)| {
                    let terms = angular.iter().zip(self.radial.as_flattened());
                    (
                        column,
                        terms
                            .map(|(&angular, radial)| angular * radial[[i, j]])
                            .sum(),
                    )
                })
            })
    }

    /// `∫ (r·n) F·εG` over a sampled facet, for `F` and `G` among the `A` and `B` of each pair of its `nodes`.
    fn angular_integrals<U: Scalar>(
        &self,
        sample: &Sample<'_>,
        nodes: &[u32],
        coefficients: &[Coefficient<U>],
    ) -> Vec<[U; 4]> {
        let mut sums = vec![[U::zero(); 4]; nodes.len() * nodes.len()];
        let locals: Vec<usize> = nodes
            .iter()
            .filter_map(|node| sample.nodes().iter().position(|other| other == node))
            .collect();
        for q in 0..sample.count() {
            let (ray, normal) = (
                difference(sample.point(q), self.rays.center),
                sample.normal(q),
            );
            // A ray that would run along the boundary, or back into the mesh, is bent outwards.
            let height = dot(ray, normal).max(GRAZING * norm(ray));
            let ray = add_scaled(ray, height - dot(ray, normal), normal);
            let slopes: Vec<Point> = sample.gradients(q).collect();
            let vectors: Vec<[Point; 2]> = (locals.iter())
                .map(|&local| {
                    [
                        scaled(sample.values(q)[local] / height, normal),
                        add_scaled(slopes[local], -dot(ray, slopes[local]) / height, normal),
                    ]
                })
                .collect();
            let tensor = coefficients[sample.region()].at(sample.point(q));
            let weight = height * sample.weight(q);
            let fluxes: Vec<[[U; 3]; 2]> = (vectors.iter())
                .map(|pair| pair.map(|vector| tensor.apply(scaled(weight, vector).map(U::real))))
                .collect();
            for (sums, vectors) in sums.chunks_exact_mut(nodes.len()).zip(&vectors) {
                for (sums, fluxes) in sums.iter_mut().zip(&fluxes) {
                    for (kind, sum) in sums.iter_mut().enumerate() {
                        let (vector, flux) = (vectors[kind / 2], fluxes[kind % 2]);
                        *sum += flux[0] * vector[0] + flux[1] * vector[1] + flux[2] * vector[2];
                    }
                }
            }
        }
        sums
    }
}

/// Each `−t ψ′` and `ψ`: first `ψ₀ = t`, then the integrals of Legendre's polynomials, which vanish at both ends.
pub(super) fn radial_functions(t: f64) -> impl Iterator<Item = [f64; 2]> {
    let x = 2.0 * t - 1.0;
    let later = (1..).map(f64::from).scan([1.0, x], move |legendre, n| {
        let [before, present] = *legendre;
        let next = ((2.0 * n + 1.0) * x * present - n * before) / (n + 1.0);
        *legendre = [present, next];
        Some([-t * present, (next - before) / (4.0 * n + 2.0)])
    });
    std::iter::once([-t, t]).chain(later)
}

fn radial_integrals(degree: usize, dimension: usize) -> [[Array2<f64>; 2]; 2] {
    let mut sums = [(); 2].map(|()| [(); 2].map(|()| Array2::zeros((degree, degree))));
    let rule = Quadrature::simplex(1, 2 * degree);
    for (point, weight) in rule.points().iter().zip(rule.weights()) {
        let t = point[1];
        let functions: Vec<_> = radial_functions(t).take(degree).collect();
        for (f, g) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            for ((i, j), sum) in sums[f][g].indexed_iter_mut() {
                *sum += weight * t.powi(1 - dimension as i32) * functions[i][f] * functions[j][g];
            }
        }
    }
    sums
}
