//! The damped system as a sum of fixed real matrices, each times a function of the parts' `ε`.
//!
//! A part's `ε` is a real coefficient times a *scale*: its phase times its factor.

use std::collections::BTreeSet;

use ndarray::Axis;
use num_complex::Complex64;
use signfem_mesh::Facet;
use signfem_solvers::reduced::Term;
use signfem_space::{Numbering, Scalar};
use sprs::CsMat;

use super::skeleton::Skeleton;
use crate::discrete::blocks::{Block, column, complex, row_of, summed_rows, unknowns_at};
use crate::discrete::{Discrete, SCALED, Scale, Strip, UNSCALED};
use crate::error::ControlError;

pub(crate) struct Affine<'p, T> {
    pub(crate) discrete: &'p Discrete<'p, T>,
    pub(crate) numbering: Numbering<'p>,
    pub(crate) part_of_region: Vec<usize>,
    pub(crate) phases: Vec<Complex64>,
    /// Of Σ.
    pub(crate) facets: Vec<Facet>,
    /// Each part's stiffness, and then the terms of `GᵀG`.
    pub(super) matrices: Vec<Term<CsMat<f64>>>,
    pub(super) loads: Vec<Term<Block>>,
    /// What multiplies each of those.
    pub(super) matrix_weights: Vec<Weight>,
    pub(super) load_weights: Vec<Weight>,
}

/// What multiplies a term.
#[derive(Clone)]
pub(super) struct Weight {
    /// The parts whose scales do.
    pub(super) parts: Vec<usize>,
    /// For a term of the damping, the two sides of its rows.
    pub(super) class: Option<Class>,
}

/// Each side's part, and the bits of its mean `|ε|`; within a part, of one.
type Class = [(usize, u64); 2];

impl Weight {
    /// How the scales change the weight `1/max|ε|` of the term's rows.
    pub(super) fn of_rows(&self, scales: &[Complex64]) -> Option<f64> {
        let [(a, first), (b, second)] = self
            .class?
            .map(|(part, bits)| (scales[part].norm(), f64::from_bits(bits)));
        Some(first.max(second) / (a * first).max(b * second))
    }

    /// With the damping's strength `s`.
    pub(super) fn at(&self, scales: &[Complex64], strength: f64) -> Complex64 {
        let damping = (self.of_rows(scales))
            .map_or(Complex64::ONE, |weight| Complex64::I * strength * weight);
        self.parts
            .iter()
            .fold(damping, |product, &part| product * scales[part])
    }
}

impl<'p, T: Scalar> Affine<'p, T> {
    /// For a problem that [has phases](Discrete::has_phases), with damping along `facets`.
    pub(crate) fn new(
        discrete: &'p Discrete<'p, T>,
        part_of_region: Vec<usize>,
        facets: &[Facet],
    ) -> Result<Self, ControlError> {
        let (parts, numbering) = rayon::join(
            || Skeleton::assemble(discrete, &part_of_region, &[]),
            || discrete.numbering(|_| true, &[]),
        );
        let mut affine = Self {
            discrete,
            numbering,
            part_of_region,
            phases: Vec::new(),
            facets: facets.to_vec(),
            matrices: Vec::new(),
            loads: Vec::new(),
            matrix_weights: Vec::new(),
            load_weights: Vec::new(),
        };
        for (index, part) in parts?.into_iter().enumerate() {
            let support = affine.unknowns(part.numbering.nodes());
            affine.phases.push(part.phase.into());
            for (which, parts) in [(UNSCALED, vec![]), (SCALED, vec![index])] {
                affine.add_load(
                    &support,
                    complex(&column(&part.load, which)),
                    Weight { parts, class: None },
                );
            }
            affine.matrices.push(Term::new(support, part.matrix));
            affine.matrix_weights.push(Weight {
                parts: vec![index],
                class: None,
            });
        }
        if !facets.is_empty() {
            let strip = Strip::new(discrete, facets, &affine.part_of_region, |_, node| {
                discrete.given[node as usize]
            });
            let classes: BTreeSet<Class> = strip
                .scales()
                .iter()
                .map(|&scales| affine.class(scales))
                .collect();
            classes
                .into_iter()
                .for_each(|class| affine.add_damping(&strip, class));
        }
        Ok(affine)
    }

    /// The unknowns at those of `nodes` that have one.
    pub(crate) fn unknowns(&self, nodes: &[u32]) -> Vec<usize> {
        unknowns_at(&self.numbering, nodes)
    }

    /// Each region's entry, from each part's.
    pub(crate) fn by_region<V: Copy>(&self, by_part: &[V]) -> Vec<V> {
        self.part_of_region
            .iter()
            .map(|&part| by_part[part])
            .collect()
    }

    /// Whether `part` has no load.
    pub(crate) fn is_passive(&self, part: usize) -> bool {
        !(self.loads.iter()).any(|load| load.support == self.matrices[part].support)
    }

    /// About the bytes that it holds.
    pub(super) fn bytes(&self) -> usize {
        self.matrices
            .iter()
            .map(|term| 16 * term.values.nnz())
            .sum()
    }

    /// `D`, with these sizes for the parts' scales.
    pub(super) fn energy(&self, sizes: &[f64]) -> CsMat<f64> {
        summed_rows(
            (self.numbering.count(), self.numbering.count()),
            |row, entries| {
                for (
                    Term {
                        support, values, ..
                    },
                    size,
                ) in self.matrices.iter().zip(sizes)
                {
                    if let Ok(local) = support.binary_search(&row) {
                        entries.extend(
                            row_of(values, local)
                                .map(|(column, entry)| (support[column], size * entry)),
                        );
                    }
                }
            },
        )
    }

    fn class(&self, [a, b]: [Scale; 2]) -> Class {
        let side = |scale: Scale| {
            let magnitude = self.discrete.problem.media[scale.region as usize].magnitude;
            (
                scale.layer as usize,
                (if a.layer == b.layer { 1.0 } else { magnitude }).to_bits(),
            )
        };
        [side(a).min(side(b)), side(a).max(side(b))]
    }

    /// What takes the phases of `parts` out of a term.
    fn turn(&self, parts: &[usize]) -> Complex64 {
        parts.iter().map(|&part| self.phases[part].conj()).product()
    }

    fn add_load(&mut self, support: &[usize], values: Block, weight: Weight) {
        if values.iter().any(|&value| value != Complex64::ZERO) {
            let values = values * self.turn(&weight.parts);
            self.loads.push(Term::new(support.to_vec(), values));
            self.load_weights.push(weight);
        }
    }

    /// The terms of `GᵀG` and `Gᵀg` from the rows of one class.
    fn add_damping(&mut self, strip: &Strip<T>, class: Class) {
        let weights = strip.weights(|scales| self.class(scales) == class);
        let (normal, [a, b]) = (strip.normal_matrix(&weights), class.map(|side| side.0));
        let (layers, pairs) = if a == b {
            (vec![a], vec![[a, a]])
        } else {
            (vec![a, b], vec![[a, a], [a, b], [b, b]])
        };
        let weight = |parts: Vec<usize>| Weight {
            parts,
            class: Some(class),
        };
        for pair in pairs {
            let (support, values) = self.block(strip, &normal, pair);
            self.matrices.push(Term::new(support, values));
            self.matrix_weights.push(weight(pair.to_vec()));
        }
        for source in layers.iter().copied().map(Some).chain([None]) {
            let offsets = strip.offsets().column(source.map_or(0, |layer| 1 + layer));
            if offsets.iter().all(T::is_zero) {
                continue;
            }
            let rows = -complex(&offsets.insert_axis(Axis(1)).to_owned()) * &weights;
            let loads = strip.apply_transposed(&rows);
            for &layer in &layers {
                let parts = std::iter::once(layer).chain(source).collect();
                self.add_load(
                    &self.unknowns(strip.nodes(layer)),
                    loads[layer].clone(),
                    weight(parts),
                );
            }
        }
    }

    /// The symmetric part of `normal` that joins two layers, on the unknowns that it touches.
    fn block(
        &self,
        strip: &Strip<T>,
        normal: &CsMat<T>,
        [a, b]: [usize; 2],
    ) -> (Vec<usize>, CsMat<f64>) {
        let (ends, turn) = (
            if a == b {
                vec![[a, a]]
            } else {
                vec![[a, b], [b, a]]
            },
            self.turn(&[a, b]),
        );
        let mut nodes = Vec::new();
        for &[layer, _] in &ends {
            let columns = strip.nodes(layer).iter().zip(strip.columns(layer));
            nodes.extend(
                columns
                    .filter(|&(_, row)| row_of(normal, row).next().is_some())
                    .map(|pair| *pair.0),
            );
        }
        nodes.sort_unstable();
        nodes.dedup();
        let mut places = vec![0; normal.cols()];
        for &[layer, _] in &ends {
            (strip.nodes(layer).iter().zip(strip.columns(layer))).for_each(|(node, column)| {
                places[column] = nodes.partition_point(|other| other < node)
            });
        }
        let matrix = summed_rows((nodes.len(), nodes.len()), |row, entries| {
            for &[layer, other] in &ends {
                if let Ok(local) = strip.nodes(layer).binary_search(&nodes[row]) {
                    let terms = row_of(normal, strip.columns(layer).start + local)
                        .filter(|term| strip.columns(other).contains(&term.0));
                    entries.extend(terms.map(|(column, entry)| {
                        (places[column], (turn * Into::<Complex64>::into(entry)).re)
                    }));
                }
            }
        });
        (self.unknowns(&nodes), matrix)
    }
}
