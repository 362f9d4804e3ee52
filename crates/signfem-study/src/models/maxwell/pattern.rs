//! The far field: a table over all directions, its pattern in two upright planes, and the back focal planes.

use super::light::{emitter, energy_loss, stand_in};
use super::media::{Media, optics};
use super::plane::{Plane, Z, directions};
use crate::digits::rounded;
use crate::models::Shown;
use signfem_maxwell::{Side, Solution, Stack};
use signfem_mesh::vector::{add_scaled, scaled};
use signfem_mesh::{Circle, Layout, Mesh, MeshError, Point};
use signfem_plot::{FieldPicture, Figure, PolarChart};
use signfem_problem::Problem;
use signfem_space::Complex64;
use std::f64::consts::{PI, TAU};
use std::io::{self, Write};
use std::sync::{Arc, OnceLock};

/// The table's steps in the polar angle and the azimuth, in degrees.
const STEPS: [usize; 2] = [2, 10];
/// The directions of a pattern, and the rings of a pupil. Light that leaks through a film has a cone under 1° wide.
const RAYS: usize = 1440;
const RINGS: usize = 200;
/// With no aperture a pupil ends at this sine, short of the rim where its intensity is infinite.
const WIDEST: f64 = 0.95;

pub(super) struct Pattern {
    solution: Arc<Solution>,
    stack: Stack,
    apertures: [Option<f64>; 2],
    /// About z. It holds the ray, or else the light's E.
    plane: Plane,
    /// What the intensity is a density of.
    power: String,
    /// What multiplies it.
    scale: f64,
    /// The file and two pictures are made at once, and they share these.
    charts: OnceLock<(Vec<PolarChart>, Vec<Pupil>)>,
}

/// The power in each unit of area of (k_x, k_y)/k₀.
struct Pupil {
    side: Side,
    radius: f64,
    /// From the centre out; each has its values at equal steps of the azimuth.
    rings: Vec<Vec<f64>>,
}

impl Pattern {
    pub(super) fn new(problem: &Problem, media: &Media, solution: Arc<Solution>) -> Self {
        let unit = problem
            .unit
            .map_or(String::new(), |unit| format!("{unit}²"));
        let power = match (emitter(problem), energy_loss(problem)) {
            (Some(_), _) => "rate".to_owned(),
            (_, Some(_)) => "photons per eV and".to_owned(),
            _ => unit,
        };
        Self {
            solution,
            stack: media.sound_stack(problem),
            apertures: optics(problem)
                .apertures
                .each_ref()
                .map(|given| given.as_deref().copied()),
            plane: Plane::holding([0.0; 3], Z, &directions(problem)),
            power: stand_in(problem)
                .map_or(power.clone(), |(_, light)| format!("{light}: {power}")),
            scale: energy_loss(problem).map_or(1.0, f64::recip),
            charts: OnceLock::new(),
        }
    }

    /// f, and the power in each steradian; `None` where no light gets far.
    fn towards(&self, direction: Point) -> Option<([Complex64; 3], f64)> {
        let side = if direction[2] < 0.0 {
            Side::Below
        } else {
            Side::Above
        };
        let amplitude = self.solution.far_field(direction)?;
        let square: f64 = amplitude.iter().map(Complex64::norm_sqr).sum();
        Some((
            amplitude,
            self.scale * square * self.solution.intensity_scale(side),
        ))
    }

    fn intensity(&self, direction: Point) -> f64 {
        self.towards(direction).map_or(0.0, |found| found.1)
    }

    fn chart(&self, level: Point) -> PolarChart {
        let point = |ray: usize| {
            // None is level, where the two half-spaces meet.
            let angle = TAU * (ray as f64 + 0.5) / RAYS as f64;
            [
                angle,
                self.intensity(add_scaled(scaled(angle.cos(), level), angle.sin(), Z)),
            ]
        };
        let azimuth = level[1].atan2(level[0]).to_degrees().round() + 0.0;
        PolarChart::new((0..RAYS).map(point))
            .title(format!("{} per sr, azimuth {azimuth}°", self.power))
    }

    fn pupil(&self, side: Side) -> Option<Pupil> {
        let medium = Some(self.stack.half_space(side)).filter(|medium| medium.is_transparent())?;
        let index = medium.index().re;
        let aperture = self.apertures[usize::from(side == Side::Below)];
        let radius = aperture
            .filter(|&aperture| aperture < index)
            .unwrap_or(WIDEST * index);
        // Twice the harmonics of the intensity, for a smooth picture.
        let spokes = (8 * (self.solution.effort().orders.last().unwrap_or(&0) + 1)).clamp(32, 96);
        let ring = |ring: usize| {
            let sine = radius / index * ring as f64 / RINGS as f64;
            let cosine = (1.0 - sine * sine).sqrt();
            let spoke = |spoke: usize| {
                let (sin, cos) = (TAU * spoke as f64 / spokes as f64).sin_cos();
                self.intensity([sine * cos, sine * sin, side.sign() * cosine])
                    / (index * index * cosine)
            };
            (0..spokes).map(spoke).collect()
        };
        Some(Pupil {
            side,
            radius,
            rings: (0..=RINGS).map(ring).collect(),
        })
    }
}

impl Pupil {
    fn at(&self, [x, y, _]: Point) -> f64 {
        let spokes = self.rings[0].len();
        let out = (x.hypot(y) / self.radius).min(1.0 - f64::EPSILON) * RINGS as f64;
        let round = (PI + (-y).atan2(-x)) / TAU * spokes as f64;
        let between = |at: f64, value: &dyn Fn(usize) -> f64| {
            (1.0 - at.fract()) * value(at as usize) + at.fract() * value(at as usize + 1)
        };
        between(out, &|ring| {
            between(round, &|spoke| self.rings[ring.min(RINGS)][spoke % spokes])
        })
    }

    fn disc(&self) -> Mesh {
        let layout = Layout::new().region("pupil", Circle::new([0.0; 2], self.radius));
        layout
            .mesh(self.radius / 4.0)
            .expect("a disc can be meshed")
    }
}

impl Shown for Pattern {
    fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "polar,azimuth,intensity,x,x_im,y,y_im,z,z_im")?;
        for polar in (STEPS[0] / 2..180).step_by(STEPS[0]) {
            for azimuth in (0..360).step_by(STEPS[1]) {
                let [(sine, z), (sin, cos)] =
                    [polar, azimuth].map(|angle| (angle as f64).to_radians().sin_cos());
                if let Some((amplitude, intensity)) = self.towards([sine * cos, sine * sin, z]) {
                    let parts = amplitude.map(|part| format!("{:?},{:?}", part.re, part.im));
                    writeln!(file, "{polar},{azimuth},{intensity:?},{}", parts.join(","))?;
                }
            }
        }
        Ok(())
    }

    fn draw(&self, take: &mut dyn FnMut(Figure)) -> Result<(), MeshError> {
        // On one thread: in a pool, this could be handed the job that waits for it.
        let (charts, pupils) = self.charts.get_or_init(|| {
            let pupils = [Side::Above, Side::Below].map(|side| self.pupil(side));
            (
                self.plane.units[..2]
                    .iter()
                    .map(|&level| self.chart(level))
                    .collect(),
                pupils.into_iter().flatten().collect(),
            )
        });
        let discs = Vec::from_iter(pupils.iter().map(Pupil::disc));
        let mut figure = charts.iter().cloned().fold(Figure::new(2), Figure::panel);
        for (pupil, disc) in pupils.iter().zip(&discs) {
            let side = if pupil.side == Side::Above {
                "above"
            } else {
                "below"
            };
            let picture = FieldPicture::new(disc, |cell, place| {
                pupil.at(disc.cell_map(cell).point(place))
            });
            let title = format!(
                "back focal plane {side}, NA {}",
                rounded((100.0 * pupil.radius).round() / 100.0)
            );
            figure = figure.panel(picture.axes("kx / k₀", "ky / k₀").title(title));
        }
        take(figure);
        Ok(())
    }
}
