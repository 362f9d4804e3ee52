//! What pictures of meshes and of fields share: the window, the outline and the interface.

use plotters::style::RGBColor;
use rayon::prelude::*;
use signfem_mesh::vector::bounding_box;
use signfem_mesh::{Facet, Mesh};

use crate::axis::Scale;
use crate::frame::Frame;
use crate::scene::{Area, INK, Scene, Spot};
use crate::{Axis, PlotError};

/// The straight pieces that a curved edge is drawn with.
pub(crate) const PIECES: usize = 8;

pub(crate) struct View<'a> {
    pub mesh: &'a Mesh,
    pub title: String,
    pub axes: [String; 2],
    pub side: Box<dyn Fn(usize) -> usize + Sync + 'a>,
    pub window: Option<[[f64; 2]; 2]>,
}

impl<'a> View<'a> {
    pub fn new(mesh: &'a Mesh) -> Self {
        Self {
            mesh,
            title: String::new(),
            axes: ["x", "y"].map(String::from),
            side: Box::new(|cell| mesh.region(cell)),
            window: None,
        }
    }

    /// The height of what is shown over its width, roughly.
    pub fn aspect(&self) -> f64 {
        let [from, to] = self.window.unwrap_or_else(|| {
            bounding_box(self.mesh.vertices().iter().copied()).map(|[x, y, _]| [x, y])
        });
        ((to[1] - from[1]) / (to[0] - from[0])).abs()
    }

    /// The facets of the boundary, and those between two sides.
    pub fn borders(&self) -> Result<[Vec<Facet>; 2], PlotError> {
        let mesh = self.mesh;
        if mesh.dimension() != 2 {
            return Err(PlotError::NotPlane);
        }
        let cells = (0..mesh.cell_count()).into_par_iter().with_min_len(4096);
        let sides: Vec<usize> = cells.clone().map(&self.side).collect();
        let is_border = |facet: &Facet| {
            let lower = |other: Facet| sides[other.cell as usize] < sides[facet.cell as usize];
            mesh.neighbour(*facet).is_none_or(lower)
        };
        let borders = cells.flat_map_iter(|cell| mesh.cell_facets(cell).filter(is_border));
        let (boundary, interface) = borders.partition(|&facet| mesh.neighbour(facet).is_none());
        Ok([boundary, interface])
    }

    /// A frame in `panel` around the window, or else around the `boundary`.
    pub fn frame(&self, panel: Area, boundary: &[Facet]) -> Result<Frame, PlotError> {
        let (points, margin) = match self.window {
            Some([from, to]) if (0..2).all(|i| (to[i] - from[i]).is_normal()) => {
                (vec![from, to], 0.0)
            }
            Some(_) => return Err(PlotError::Window),
            None => (
                boundary
                    .iter()
                    .flat_map(|&facet| self.edge(facet))
                    .collect(),
                0.03,
            ),
        };
        let scale = |i: usize| {
            Scale::covering(
                Axis::linear(&self.axes[i]),
                points.iter().map(|point| point[i]),
                margin,
            )
        };
        Ok(Frame::within(panel, scale(0), scale(1)).with_equal_units())
    }

    /// Points along a facet, anticlockwise around its cell.
    pub fn edge(&self, facet: Facet) -> impl Iterator<Item = [f64; 2]> + use<> {
        let map = self.mesh.cell_map(facet.cell as usize);
        let pieces = if map.is_affine() { 1 } else { PIECES };
        (0..=pieces).map(move |step| {
            let share = step as f64 / pieces as f64;
            let mut lambda = [0.0; 4];
            lambda[(facet.local as usize + 1) % 3] = 1.0 - share;
            lambda[(facet.local as usize + 2) % 3] = share;
            let [x, y, _] = map.point(lambda);
            [x, y]
        })
    }

    pub fn draw_edges(
        &self,
        scene: &mut Scene,
        frame: &Frame,
        facets: &[Facet],
        width: f64,
        colour: RGBColor,
    ) {
        for &facet in facets {
            let spots: Vec<Spot> = self.edge(facet).map(|point| frame.spot(point)).collect();
            for pair in spots.windows(2) {
                scene.line(frame.area.clip(pair.to_vec()), width, colour);
            }
        }
    }

    pub fn draw_borders(
        &self,
        scene: &mut Scene,
        frame: &Frame,
        [boundary, interface]: &[Vec<Facet>; 2],
        interface_width: f64,
    ) {
        self.draw_edges(scene, frame, boundary, 0.9, INK);
        self.draw_edges(scene, frame, interface, interface_width, INK);
    }
}

/// The builder methods of a picture with a field `view`.
macro_rules! view_methods {
    () => {
        /// Sets the text above the picture.
        pub fn title(mut self, title: impl Into<String>) -> Self {
            self.view.title = title.into();
            self
        }

        /// Labels the axes, in place of x and y.
        pub fn axes(mut self, across: impl Into<String>, up: impl Into<String>) -> Self {
            self.view.axes = [across.into(), up.into()];
            self
        }

        /// Draws the interface between cells whose `side` differs. By default it is the cell's region.
        pub fn sides(mut self, side: impl Fn(usize) -> usize + Sync + 'a) -> Self {
            self.view.side = Box::new(side);
            self
        }

        /// Shows only the rectangle with these opposite corners.
        pub fn window(mut self, from: [f64; 2], to: [f64; 2]) -> Self {
            self.view.window = Some([from, to]);
            self
        }
    };
}
pub(crate) use view_methods;
