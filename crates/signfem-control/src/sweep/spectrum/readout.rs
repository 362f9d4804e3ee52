//! A point's outputs and estimates, from its coordinates alone.

use ndarray::{Array2, s};
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_solvers::blocks::transposed_product;
use signfem_solvers::reduced::{Approximation, Projected, System};
use signfem_space::Scalar;

use super::basis_error::{Basis, read};
use super::corners::{Corners, is_patched};
use super::incident::Stations;
use super::residual::{Residual, ResidualForms};
use super::rows::{Class, Rows};
use super::system::is_lossy;
use crate::discrete::blocks::{Block, conjugate};
use crate::estimate::{Norms, Sampled, WaveIntegrals, floor};
use crate::outputs::{Integrals, Measurements, Outputs, evaluate};
use crate::problem::{Problem, Side, unit};
use crate::solution::{Probe, sizes};
use crate::sweep::patches::Inside;

pub(super) struct Readout<'a, T> {
    problem: &'a Problem<'a, T>,
    basis: &'a Basis<'a, T>,
    probes: &'a [Probe],
    pub(super) forms: ResidualForms,
    stations: Stations,
    /// For each member; none without corner elements.
    insides: Vec<Inside<T>>,
}

impl<'a, T: Scalar> Readout<'a, T> {
    pub(super) fn new(
        problem: &'a Problem<'a, T>,
        basis: &'a Basis<'a, T>,
        rows: &[(Class, Vec<Rows>)],
        corners: Option<&Corners<'_, T>>,
        probes: &'a [Probe],
    ) -> Self {
        let vectors = basis.vectors();
        let (forms, stations) = rayon::join(
            || ResidualForms::new(problem, rows, &vectors, probes),
            || Stations::new(problem, is_patched(corners), &vectors),
        );
        let insides = corners.map_or(Vec::new(), |corners| {
            let members = basis.system().members;
            let solve = |member: usize| basis.solve(&member);
            let solutions = Vec::from_par_iter((0..members.len()).into_par_iter().map(solve));
            corners.insides(members, (&vectors, &solutions), probes)
        });
        Self {
            problem,
            basis,
            probes,
            forms,
            stations,
            insides,
        }
    }

    /// A member's `ρ²`, from that outside the corner elements.
    pub(super) fn whole(&self, member: usize, residual: &Residual) -> f64 {
        let inside = self
            .insides
            .get(member)
            .map_or(0.0, |inside| inside.residual);
        residual.sums.iter().sum::<f64>() + inside
    }

    /// The outputs with the estimates of all but the errors of the basis and of the corner elements' interpolation. `factors` are the member's on the basis.
    pub(super) fn outputs(
        &self,
        member: usize,
        found: &Approximation,
        residual: &Residual,
        factors: &Projected,
    ) -> Outputs<T> {
        let (system, coordinates) = (self.basis.system(), &found.coordinates);
        let (radiation, on_regions) = (
            &system.members[member].radiation,
            &system.members[member].factors,
        );
        let (regions, of_loss) = self.integrals(member, coordinates);
        // The loss ū·L u changes by 2 ū·L e, so its adjoint solution is 2 K⁻¹ L ū.
        let adjoint = factors.solve_block(conjugate(&of_loss).view());
        let pollution =
            (residual.loads.chunk_by(|a, b| a.0.regions == b.0.regions)).map(|classes| {
                classes
                    .iter()
                    .map(|(_, load)| (&adjoint * load).sum().norm())
                    .sum::<f64>()
            });
        let fourier = transposed_product(self.basis.low_rank(), coordinates);
        let length = fourier.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
        let wave = |(term, [incident, inverse]): (&Complex64, &[Complex64; 2])| {
            (term - incident) * inverse
        };
        let (nothing, mut losses) = (Inside::default(), regions.losses());
        let inside = self.insides.get(member).unwrap_or(&nothing);
        let energy = regions.energy() + inside.energy;
        (inside.losses.iter()).for_each(|&(region, loss)| losses[region] += loss);
        let mut at_probes = self.at_probes(member, coordinates, residual, factors);
        inside.set_squares(self.problem.mesh(), self.probes, &mut at_probes);
        let energy_in = |region: usize| {
            let (term, coefficient) = system.terms_of(member, region).next().expect("a layer");
            coefficient.norm() * self.basis.forms(term, &found.pairs())[0].re
        };
        evaluate(&Measurements {
            problem: self.problem,
            factors: &on_regions[0],
            norms: Norms {
                residual: self.whole(member, residual),
                neglect: inside.neglect,
                energy,
                floor: self.floor(&on_regions[0], energy)
                    + system.interpolation_error(member, length),
                ..Norms::default()
            },
            within: residual.sums[0],
            energy_in: &energy_in,
            probes: self.probes,
            at_probes,
            integrals: Integrals::Wave {
                radiation,
                terms: fourier.iter().zip(&radiation.incident).map(wave).collect(),
                pollution: 2.0 * pollution.sum::<f64>(),
            },
            losses,
            unbiased: None,
        })
    }

    /// The floor, whose part from the incident wave goes with the largest coefficient.
    fn floor(&self, factors: &[T], energy: f64) -> f64 {
        let magnitudes = || self.problem.media.iter().map(|medium| medium.magnitude);
        let scaled = magnitudes()
            .zip(factors)
            .map(|(size, factor)| size * factor.abs());
        let ratio = scaled.fold(0.0, f64::max) / magnitudes().fold(0.0, f64::max);
        ratio * floor(self.problem, energy / ratio, 0.0)
    }

    /// Each region's energies and loss outside the corner elements, and `L u` for the whole loss `ū·L u`.
    fn integrals(&self, member: usize, coordinates: &Block) -> (WaveIntegrals, Block) {
        let (system, mut of_loss) = (self.basis.system(), Block::zeros(coordinates.dim()));
        let point = &system.members[member];
        let sampled = self
            .stations
            .energies(&point.radiation, &point.factors, coordinates);
        let of_region = |(region, [scattered, incident]): (usize, [f64; 2])| {
            let (mut total, mut loss) = (0.0, 0.0);
            for (term, coefficient) in system.terms_of(member, region) {
                let image = transposed_product(self.basis.term(term), coordinates);
                let form: f64 = coordinates
                    .iter()
                    .zip(&image)
                    .map(|(a, b)| (a.conj() * b).re)
                    .sum();
                total += system.energy_coefficient(term, &member) * form.max(0.0);
                if is_lossy(coefficient) {
                    loss += coefficient.im * form;
                    of_loss.scaled_add(coefficient.im.into(), &image);
                }
            }
            // The stations may miss a hot spot, which the triangle inequality does not.
            let least = (total.sqrt() - 2.0 * incident.sqrt()).max(0.0).powi(2);
            [total, scattered.max(least), incident, loss]
        };
        let regions = sampled.into_iter().enumerate().map(of_region).collect();
        for (term, coefficient) in system.lossy_corner_terms(member) {
            let image = transposed_product(self.basis.term(term), coordinates);
            of_loss.scaled_add(coefficient.im.into(), &image);
        }
        (WaveIntegrals(regions), of_loss)
    }

    /// What a resonance amplifies of the errors from afar lies in the basis.
    fn at_probes(
        &self,
        member: usize,
        coordinates: &Block,
        residual: &Residual,
        factors: &Projected,
    ) -> Vec<Sampled<T>> {
        if self.probes.is_empty() {
            return Vec::new();
        }
        let system = self.basis.system();
        // A column for each half of each side.
        let mut loads = Array2::zeros((coordinates.nrows(), 4));
        for (class, load) in &residual.loads {
            let region = class.regions[0];
            let phase = self.problem.media[region].least_lossy
                * unit(system.members[member].factors[0][region]);
            let column = 2 * Side::of(phase) as usize + class.half;
            loads
                .slice_mut(s![.., column..=column])
                .scaled_add(Complex64::ONE, load);
        }
        let (errors, fields) = (
            factors.solve_block(loads.view()),
            system.members[member].fields(),
        );
        let at_probe = |(index, probe): (usize, &Probe)| Sampled {
            reading: read(self.basis, (index, fields), coordinates, 0),
            squares: (probe.patch(self.problem.mesh()))
                .map(|cell| self.forms.of_cell(system, member, coordinates, cell))
                .collect(),
            pollution: (0..errors.ncols())
                .map(|column| sizes(read(self.basis, (index, fields), &errors, column)))
                .fold([0.0; 2], |sum, size| [sum[0] + size[0], sum[1] + size[1]]),
            basis: [0.0; 2],
        };
        self.probes.iter().enumerate().map(at_probe).collect()
    }
}
