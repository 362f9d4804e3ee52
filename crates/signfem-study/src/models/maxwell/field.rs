//! A solution as the files and the pictures take it.

use super::grid::Rings;
use super::light::{emitter, energy_loss, stand_in};
use super::media::Media;
use super::meridian::Inner;
use super::picture::{Cut, Part, Sampled};
use super::plane::Plane;
use super::sides;
use crate::models::{Field, Reading, Shown};
use signfem_maxwell::{Fields, Solution};
use signfem_mesh::{Locator, Mesh, MeshError, Point};
use signfem_plot::Figure;
use signfem_problem::Problem;
use std::io::{self, Write};
use std::sync::Arc;

/// The part of a picture that lies above the colour bar: beside an emitter or a beam, and else for any sharp rim.
const SATURATED: [f64; 2] = [3e-2, 1e-4];

pub(super) struct WholeField {
    pub(super) problem: Problem,
    pub(super) media: Media,
    pub(super) mesh: Mesh,
    pub(super) solution: Arc<Solution>,
}

impl Shown for WholeField {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let inner = Inner::of(&self.problem, &self.mesh).map_err(io::Error::other)?;
        let space = Rings::space(&inner, self.solution.effort().degree)?;
        let rings = Rings::new(&inner, &space, Plane::of(&self.problem));
        let epsilon = |cell: usize| self.media.0[inner.mesh.region(cell)].epsilon;
        (rings
            .with(
                &self.solution.field(),
                "",
                &[Part::Electric, Part::Magnetic],
            )
            .grid)
            .cell_field("epsilon", |cell| epsilon(cell).re)
            .cell_field("epsilon_im", |cell| epsilon(cell).im)
            .write(file)
    }

    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        let (problem, degree) = (&self.problem, self.solution.effort().degree);
        let cut = Cut::new(problem, &self.mesh, Plane::of(problem))?;
        let sampled = Sampled::new(&cut, self.solution.field(), degree, emitter(problem));
        let (titles, saturated) = match (emitter(problem), energy_loss(problem)) {
            (None, None) => (["|E| / |E₀|", "Z₀|H| / |E₀|"], SATURATED[1]),
            _ => (["|E|, cut off", "Z₀|H|, cut off"], SATURATED[0]),
        };
        let light = stand_in(problem).map_or(String::new(), |(_, name)| format!(", for {name}"));
        let panels = [Part::Electric, Part::Magnetic]
            .into_iter()
            .zip(titles.map(|title| title.to_owned() + &light));
        let columns = 2 + usize::from(problem.surface.is_some());
        let figure = panels.fold(Figure::new(columns), |figure, (part, title)| {
            figure.panel(sampled.picture(part).saturated(saturated).title(title))
        });
        take(match problem.surface {
            Some(_) => figure.panel(sampled.charge().title("surface charge, over its largest")),
            None => figure,
        });
        Ok(())
    }
}

impl Field for WholeField {
    fn mesh(&self) -> &Mesh {
        &self.mesh
    }

    fn is_real(&self) -> bool {
        false
    }

    fn prepare(&self) {}

    /// A vector wave has no potential.
    fn read(&self, _: &Locator, _: &[Point], _: &mut dyn FnMut(usize, Reading)) {}

    fn vectors(&self, locator: &Locator, points: &[Point]) -> Vec<Option<Fields>> {
        let probes = sides::probes(&self.problem, &self.media, (&self.mesh, locator), points);
        let mut fields = (self.solution.field())
            .at_each(&Vec::from_iter(probes.iter().map(|probe| probe.point)));
        let on_emitter =
            (fields.iter_mut().zip(points)).filter(|pair| emitter(&self.problem) == Some(*pair.1));
        on_emitter.for_each(|pair| *pair.0 = None);
        fields
    }

    fn maxwell(&self) -> Option<&Solution> {
        Some(&self.solution)
    }
}
