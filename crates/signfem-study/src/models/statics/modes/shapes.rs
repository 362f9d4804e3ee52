//! The modes' potentials: at points, in a VTK file and in a picture.

use super::list::Resonance;
use crate::digits::rounded;
use crate::models::Shown;
use crate::models::field::Shapes;
use crate::models::scalar::field::{Section, revolved_grid};
use crate::models::scalar::harmonic::Harmonic;
use crate::models::statics::charge;
use crate::setup::coordinates::in_mesh;
use signfem_mesh::vector::dot;
use signfem_mesh::{Locator, Mesh, MeshError, Point};
use signfem_plot::{Axis, Chart, Figure, Series};
use signfem_problem::Problem;
use signfem_space::{Complex64, Space};
use signfem_vtk::Grid;
use std::io::{self, Write};

/// The most modes in one picture.
const MOST_SHOWN: usize = 12;

pub(super) struct ModeShapes {
    pub(super) problem: Problem,
    pub(super) mesh: Mesh,
    /// The first that the problem excites; pictures take their plane from it.
    pub(super) harmonic: Harmonic,
    pub(super) modes: Vec<Resonance>,
}

impl ModeShapes {
    fn space(&self) -> Space<'_> {
        (self.harmonic.space(&self.problem.solver.order, &self.mesh))
            .expect("the modes were found on this space")
    }
}

impl Shapes for ModeShapes {
    fn at(&self, points: &[Point]) -> Vec<Option<Vec<f64>>> {
        let places: Vec<_> = points
            .iter()
            .map(|&point| in_mesh(&self.mesh, point))
            .collect();
        let (space, mut potentials) = (self.space(), vec![None; points.len()]);
        Locator::new(&self.mesh).locate_each(&places, |index, located| {
            let Some((cell, place, map)) = located else {
                return;
            };
            let azimuth = points[index][1].atan2(points[index][0]);
            let of_mode = |mode: &Resonance| {
                let (sin, cos) = (mode.order as f64 * azimuth).sin_cos();
                let of_node = |node: u32| mode.values[node as usize];
                space.evaluate_with(of_node, (cell, map), place).0
                    * if mode.is_sine { sin } else { cos }
            };
            potentials[index] = Some(self.modes.iter().map(of_mode).collect());
        });
        potentials
    }
}

impl Shown for ModeShapes {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let space = self.space();
        if self.mesh.is_revolved() {
            return write_revolved(&space, &self.modes, file);
        }
        let mut grid = Grid::new(&space);
        for (number, mode) in (1..).zip(&self.modes) {
            grid = grid.point_field(&format!("mode_{number}"), |_, node| mode.values[node]);
        }
        grid.write(file)
    }

    /// Their fields or, on a 3D mesh, their contrasts.
    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        if self.mesh.dimension() == 3 || self.modes.is_empty() {
            take(contrasts(&self.modes));
        } else {
            let section = Section::new(&self.problem, &self.mesh, &self.harmonic, true)?;
            take(fields(&self.problem, &self.modes, &self.space(), &section));
        }
        Ok(())
    }
}

fn write_revolved(space: &Space, modes: &[Resonance], file: &mut dyn Write) -> io::Result<()> {
    let mut grid = revolved_grid(space);
    let nodes: Vec<u32> = (grid.homes().into_iter())
        .map(|(cell, node)| space.cell_nodes(cell)[node])
        .collect();
    for (number, mode) in (1..).zip(modes) {
        grid = grid.point_field(&format!("mode_{number}"), |point, [cos, sin]| {
            let turn = Complex64::new(cos, sin).powu(mode.order as u32);
            mode.values[nodes[point] as usize] * if mode.is_sine { turn.im } else { turn.re }
        });
    }
    grid.write(file)
}

/// Of two modes that differ by a turn about a solid's axis, one is shown: its potential, or its charge on any `surface`.
fn fields<'a>(
    problem: &Problem,
    modes: &'a [Resonance],
    space: &'a Space,
    section: &'a Section,
) -> Figure<'a> {
    let shown = modes.iter().filter(|mode| !mode.is_sine);
    let mut figure = Figure::new(shown.clone().count().clamp(1, 3));
    for mode in shown.take(MOST_SHOWN) {
        let order = if space.mesh().is_revolved() {
            format!(", m = {}", mode.order)
        } else {
            String::new()
        };
        let read = move |cell, place| space.evaluate(&mode.values, cell, place);
        let sign = move |side: f64| side.powi(mode.order as i32);
        let slope =
            |cell, place, side, normal| (dot(read(cell, place).1, normal) * sign(side)).into();
        let (what, picture) = match charge::picture(problem, (space.mesh(), section), slope) {
            Some(charge) => ("charge: ", charge),
            None => (
                "",
                section.picture(move |cell, place, side| read(cell, place).0 * sign(side)),
            ),
        };
        figure =
            figure.panel(picture.title(format!("{what}κ = {}{order}", rounded(mode.contrast))));
    }
    figure
}

fn contrasts(modes: &[Resonance]) -> Figure<'static> {
    let points = (1..)
        .zip(modes)
        .map(|(number, mode)| [f64::from(number), mode.contrast]);
    Chart::new(Axis::linear("mode"), Axis::linear("contrast κ"))
        .series(Series::new("κ", points))
        .into()
}
