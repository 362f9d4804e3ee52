//! What a reader finds in a file.

use super::axis::Axis;
use super::formula::Formula;
use super::interpolation::{Column, interpolate};
use super::sets::{Samples, Seam, ascending, overlaps, restarts};
use crate::Origin;
use crate::origin::Result;
use signfem_expression::Complex64;

#[derive(Clone, Debug, Default)]
pub(super) struct Contents {
    /// Empty if there is a formula.
    pub(super) n: Column,
    /// Empty for a transparent material.
    pub(super) k: Column,
    pub(super) formula: Option<Formula>,
    /// One that stands beside rows of n, which are read in its place.
    pub(super) spare_formula: Option<Formula>,
    /// If the file states a unit.
    pub(super) axis: Option<Axis>,
    /// If it does not: the units that it hints at, each with the words that do.
    pub(super) hints: Vec<(Axis, String)>,
    /// What the values were converted from.
    pub(super) written_as: Option<&'static str>,
    /// Words of the header that were not understood, quoted.
    pub(super) remarks: Vec<String>,
    pub(super) seams: Vec<Seam>,
}

impl Contents {
    /// From n and k at wavelengths that are converted already.
    pub(super) fn of_samples(samples: [Samples; 2], axis: Option<Axis>) -> Result<Self> {
        if let Some(far) = samples
            .iter()
            .flatten()
            .find(|sample| !sample[0].is_normal() || sample[0] < 0.0)
        {
            return Err(far.origin.error("this row needs a positive wavelength"));
        }
        let mut seams = Vec::new();
        for column in &samples {
            seams.extend(overlaps(column, &restarts(column), samples[1].is_empty())?);
        }
        Ok(Self {
            n: ascending(&samples[0], &mut seams)?,
            k: ascending(&samples[1], &mut seams)?,
            axis,
            seams,
            ..Self::default()
        })
    }

    /// The wavelengths of the rows of n or k, ascending.
    pub(super) fn wavelengths(&self) -> Vec<f64> {
        let mut all: Vec<f64> = self.n.iter().chain(&self.k).map(|row| row[0]).collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        all
    }

    /// Takes the two columns as ε′ and ε″, and puts n and k in their place.
    pub(super) fn take_roots(&mut self, header: &Origin) -> Result<()> {
        let rows = |column: &Column| -> Vec<f64> {
            (column.chunk_by(|a, b| a[0].next_up() >= b[0]))
                .map(|jump| jump[jump.len() - 1][0])
                .collect()
        };
        if rows(&self.n) != rows(&self.k) {
            return Err(header.error("eps1 and eps2 must be given at the same wavelengths"));
        }
        let index = |wavelength: f64| {
            let [re, im] = [&self.n, &self.k].map(|column| interpolate(column, None, wavelength));
            // Adding zero turns −0, which would choose the other root, into 0.
            let index = Complex64::new(re, im + 0.0).sqrt();
            ([wavelength, index.re], [wavelength, index.im])
        };
        (self.n, self.k) = self.wavelengths().into_iter().map(index).unzip();
        self.written_as = Some("ε′ and ε″");
        Ok(())
    }
}
