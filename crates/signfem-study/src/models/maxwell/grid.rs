//! The VTK file: E and H in space.

use super::meridian::Inner;
use super::picture::{Part, length};
use super::plane::Plane;
use crate::models::scalar::field::revolved_grid;
use rayon::prelude::*;
use signfem_maxwell::{Field, Fields};
use signfem_space::Space;
use signfem_vtk::RevolvedGrid;
use std::f64::consts::TAU;
use std::io;

/// More points along an edge make the file large, and its picture no better.
const MOST_DEGREE: usize = 4;

/// The grid, whose points lie on a ring for each node of the meridian.
pub(super) struct Rings<'a> {
    pub(super) grid: RevolvedGrid<'a>,
    inner: &'a Inner,
    space: &'a Space<'a>,
    plane: Plane,
}

impl<'a> Rings<'a> {
    pub(super) fn space(inner: &Inner, degree: usize) -> io::Result<Space<'_>> {
        Space::lagrange(&inner.mesh, degree.clamp(2, MOST_DEGREE)).map_err(io::Error::other)
    }

    pub(super) fn new(inner: &'a Inner, space: &'a Space<'a>, plane: Plane) -> Self {
        Self {
            grid: revolved_grid(space).placed(plane.foot, plane.units),
            inner,
            space,
            plane,
        }
    }

    /// With these `parts` of a field, under names that start with the `prefix`.
    pub(super) fn with(mut self, field: &Field, prefix: &str, parts: &[Part]) -> Self {
        let (sectors, nodes) = (self.grid.sectors(), self.space.element().node_points());
        let outwards = Vec::from_iter((0..sectors).map(|sector| {
            let (sin, cos) = (TAU * sector as f64 / sectors as f64).sin_cos();
            self.plane.outward([cos, sin])
        }));
        let rings: Vec<Vec<Fields>> = (self.grid.homes().into_par_iter())
            .map(|(cell, node)| field.on_rings(self.inner.cells[cell], &[nodes[node]], &outwards))
            .collect();
        for &part in parts {
            let at = |point: usize, [cos, sin]: [f64; 2]| {
                let sector = (sin.atan2(cos).rem_euclid(TAU) / TAU * sectors as f64).round();
                part.of(&rings[point][sector as usize % sectors])
            };
            let name = match part {
                Part::Electric => format!("{prefix}E"),
                Part::Magnetic => format!("{prefix}H"),
            };
            self.grid = (self.grid)
                .point_field(&format!("{name}_magnitude"), |point, turn| {
                    length(at(point, turn))
                })
                .point_field(&name, |point, turn| at(point, turn).map(|part| part.re))
                .point_field(&format!("{name}_im"), |point, turn| {
                    at(point, turn).map(|part| part.im)
                });
        }
        self
    }
}
