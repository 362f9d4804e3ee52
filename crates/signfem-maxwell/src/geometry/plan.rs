//! All that decides the mesh. Refinement changes the plan, and the mesh is made anew, so films keep their long cells.

use std::f64::consts::TAU;

use signfem_mesh::vector::{bounding_box, distance};
use signfem_mesh::{LayoutError, Point};

use super::band::Band;
use super::domain::Domain;
use super::meridian::{Ball, Meridian, layout};
use super::sizes::{GROWTH, Spot};
use super::survey::{self, Corner};
use crate::error::MaxwellError;
use crate::problem::{Axes, Body, Options};

/// The phase across a cell of the first mesh, for each degree.
const RADIANS: f64 = 0.6;
/// Under this phase, a cell's curl term rounds its mass term away.
const LEAST_RADIANS: f64 = 1e-6;
/// The energy within a distance of a metal's corner goes about as this power of it.
const CORNER_RATE: f64 = 1.2;
/// The cells that are left as they are may hold this much of the tolerance, so one round usually does.
const AIM: f64 = 0.5;

#[derive(Debug, Clone)]
pub struct Plan<'a> {
    pub body: &'a Body,
    pub axes: Axes,
    pub band: Band,
    pub corners: Vec<Corner>,
    bounds: [Point; 2],
    ball: Option<Ball>,
    /// The lower of the two, which sets the estimate.
    degree: usize,
    size: f64,
    /// What that makes of all other sizes, so that a smaller one refines the absorber too.
    fineness: f64,
    /// What halvings make of all sizes.
    scale: f64,
    attenuation: f64,
    spots: Vec<Spot>,
    most_cells: usize,
}

impl<'a> Plan<'a> {
    pub fn new(
        body: &'a Body,
        band: Band,
        options: &Options,
        emitter: Option<[f64; 2]>,
        most_cells: usize,
    ) -> Result<Self, MaxwellError> {
        let axes = body.axes([0.0; 3])?;
        let seen =
            (options.probes.iter().chain(&options.covered)).map(|&point| axes.cylindrical(point).0);
        let [first, second] = options.degrees();
        let mut plan = Plan {
            body,
            axes,
            band,
            corners: Vec::new(),
            bounds: bounding_box(
                body.corners()?
                    .into_iter()
                    .chain(seen)
                    .chain(emitter.map(|[r, z]| [r, z, 0.0])),
            ),
            ball: None,
            degree: first.min(second),
            size: options.size.unwrap_or(f64::INFINITY),
            fineness: 1.0,
            scale: 0.5_f64.powi(options.halvings.into()),
            attenuation: (30.0 / options.tolerance).ln(),
            spots: Vec::new(),
            most_cells,
        };
        let domain = plan.domain();
        let area = domain.radial.start * (domain.above.start - domain.below.start);
        if area > most_cells as f64 * plan.resolved(plan.band.vacuum[1]).powi(2) {
            return Err(plan.too_large());
        }
        let phase = body.radius() * plan.band.vacuum[0];
        if !body.names.is_empty() && phase < 10.0 * LEAST_RADIANS {
            return Err(MaxwellError::TooSmall {
                wavelengths: 2.0 * phase / TAU,
            });
        }
        let rehearsal = plan.mesh_with(|_| f64::MAX, |_, _| f64::INFINITY)?;
        plan.spots = survey::outline_spots(&rehearsal, body.radius());
        let at_body = plan
            .spots
            .iter()
            .map(|spot| spot.size)
            .reduce(f64::max)
            .unwrap_or(f64::INFINITY);
        plan.fineness = (plan.size / at_body.min(plan.resolved(plan.band.fastest()))).min(1.0);
        if options.surface.is_some() {
            // On the usual outline, the field itself is off by about a tenth.
            let share = (10.0 * options.tolerance)
                .powf((plan.degree as f64).recip())
                .min(1.0);
            for spot in &mut plan.spots {
                (spot.radius, spot.size) = (spot.radius + spot.size / 2.0, share * spot.size);
            }
        }
        plan.corners = survey::corners(&rehearsal);
        for corner in &plan.corners {
            let has_metal = corner
                .wedges
                .iter()
                .any(|wedge| plan.band.materials[wedge.1].is_ever_metal);
            let share =
                (if has_metal { 8.0 } else { 200.0 } * options.tolerance).powf(CORNER_RATE.recip());
            plan.spots
                .push(Spot::at(corner.place, corner.length * share.min(1.0)));
        }
        // A value at a point converges at half the rate of a power.
        for point in options
            .probes
            .iter()
            .map(|&point| axes.cylindrical(point).0)
        {
            let size = plan
                .spots
                .iter()
                .fold(plan.resolved(plan.band.fastest()), |least, spot| {
                    spot.size_at(point).min(least)
                });
            plan.spots.push(Spot::at(point, size / 3.0));
        }
        if let Some(place) = emitter {
            // A ring is no point dipole to a probe beside it.
            let probes = options
                .probes
                .iter()
                .filter(|_| place[0] > 0.0)
                .map(|&point| axes.cylindrical(point).0);
            let room = probes.fold(domain.margin, |room, probe| {
                distance(probe, [place[0], place[1], 0.0]).min(room)
            });
            if room < 1e-3 * place[0] {
                return Err(MaxwellError::EmitterOffAxis);
            }
            let largest =
                |material: usize| (room / 2.0).min(1.0 / plan.band.materials[material].real[1]);
            let ball = survey::ball(&rehearsal, place, largest)?;
            plan.spots.push(Spot {
                center: [place[0], place[1], 0.0],
                radius: ball.radius,
                size: if ball.is_ring() {
                    3.0 * ball.radius
                } else {
                    ball.radius
                },
            });
            plan.ball = Some(ball);
        }
        Ok(plan)
    }

    /// Bounds the cells' size along the line r = `distance`, beside the body.
    pub fn follow(&mut self, distance: f64, size: f64) -> Result<(), MaxwellError> {
        let [low, high] = bounding_box(self.body.corners()?);
        let steps = ((high[1] - low[1]) / size).ceil();
        if steps > self.most_cells as f64 {
            return Err(self.too_large());
        }
        let at = |step: u32| {
            Spot::at(
                [
                    distance,
                    low[1] + (high[1] - low[1]) * f64::from(step) / steps,
                    0.0,
                ],
                size,
            )
        };
        self.spots.extend((0..=steps as u32).map(at));
        Ok(())
    }

    pub fn ball(&self) -> Option<Ball> {
        self.ball
    }

    pub fn mesh(&self) -> Result<Meridian, MaxwellError> {
        let band = &self.band;
        let region_size = |region: usize| {
            self.scale * (self.resolved(band.materials[region].travelling)).min(self.size)
        };
        self.mesh_with(region_size, |domain, point| {
            let [across, along] = domain.depths(point);
            let wave = self.resolved(band.slabs()[band.slab(point[1])].travelling);
            let wanted = (self.spots.iter()).fold(
                wave + GROWTH * along.hypot(band.slope * across),
                |least, spot| spot.size_at(point).min(least),
            );
            (self.scale * self.fineness * wanted).max(LEAST_RADIANS / band.vacuum[0])
        })
    }

    /// Makes cells smaller and the absorber deeper where the `indicators` are large, for an error that is
    /// `excess` times the tolerance.
    pub fn refine(&mut self, meridian: &Meridian, indicators: &[f64], excess: f64) {
        let target = indicators.iter().sum::<f64>() * (AIM / excess).max(0.01);
        let threshold = threshold(indicators, target);
        let mesh = &meridian.mesh;
        let mut is_on_wall = vec![false; mesh.vertex_count()];
        (meridian
            .wall()
            .into_iter()
            .flat_map(|facet| meridian.ends(facet)))
        .for_each(|vertex| is_on_wall[vertex as usize] = true);
        let mut at_wall = 0.0;
        for (cell, &indicator) in indicators.iter().enumerate() {
            if mesh
                .cell(cell)
                .iter()
                .any(|&vertex| is_on_wall[vertex as usize])
            {
                at_wall += indicator;
            }
            if indicator <= threshold {
                continue;
            }
            let (gain, size) = (threshold / indicator, mesh.diameter(cell));
            let points = mesh
                .cell(cell)
                .iter()
                .map(|&vertex| mesh.vertices()[vertex as usize]);
            let corner = points.into_iter().find(|&point| {
                self.corners
                    .iter()
                    .any(|corner| distance(corner.place, point) < 1e-3 * size)
            });
            self.spots.push(match corner {
                Some(corner) => Spot::at(
                    corner,
                    size * (0.3 * gain.powf(CORNER_RATE.recip())).max(0.01),
                ),
                None => Spot {
                    center: meridian.centroid(cell),
                    radius: 0.3 * size,
                    size: size * (0.7 * gain.powf(0.5 / self.degree as f64)).clamp(0.3, 0.6),
                },
            });
        }
        if at_wall > 0.25 * target {
            self.attenuation *= 1.5;
        }
    }

    /// Halves the size of some `cells`.
    pub fn halve(&mut self, meridian: &Meridian, cells: &[usize]) {
        self.spots.extend(cells.iter().map(|&cell| {
            let size = meridian.mesh.diameter(cell) / 2.0;
            Spot {
                center: meridian.centroid(cell),
                radius: size,
                size,
            }
        }));
    }

    fn domain(&self) -> Domain {
        Domain::new(self.bounds, &self.band, self.attenuation)
    }

    /// The edge length that resolves a wavenumber.
    fn resolved(&self, wavenumber: f64) -> f64 {
        (RADIANS * self.degree as f64 / wavenumber).min(f64::MAX)
    }

    fn mesh_with(
        &self,
        region_size: impl Fn(usize) -> f64,
        wanted: impl Fn(&Domain, Point) -> f64,
    ) -> Result<Meridian, MaxwellError> {
        let domain = self.domain();
        let layout = layout(self.body, &self.band, &domain, self.ball, region_size);
        match layout.coarse_mesh(f64::MAX, |point| wanted(&domain, point), self.most_cells) {
            Ok(mesh) => Ok(Meridian::new(mesh, domain, &self.band, self.ball)?),
            Err(LayoutError::OverLimit { .. }) => Err(self.too_large()),
            Err(error) => Err(error.into()),
        }
    }

    fn too_large(&self) -> MaxwellError {
        let domain = self.domain();
        let extent = (2.0 * domain.radial.start).max(domain.above.start - domain.below.start);
        let fastest = (self.band.materials.iter()).fold(self.band.vacuum[1], |most, range| {
            range.travelling.max(most)
        });
        MaxwellError::TooLarge {
            wavelengths: extent * fastest / TAU,
            cells: self.most_cells,
        }
    }
}

/// The largest of the smallest `indicators` that add up to less than the `target`.
fn threshold(indicators: &[f64], target: f64) -> f64 {
    let (mut rising, mut sum) = (indicators.to_vec(), 0.0);
    rising.sort_by(f64::total_cmp);
    let fits = |indicator: &f64| {
        sum += indicator;
        sum <= target
    };
    rising.into_iter().take_while(fits).last().unwrap_or(0.0)
}
