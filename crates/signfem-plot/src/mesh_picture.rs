//! A 2D mesh, with a colour for each region.

use plotters::style::RGBColor;
use signfem_mesh::{Facet, Mesh};

use crate::PlotError;
use crate::colours::region_colour;
use crate::frame::Frame;
use crate::legend::{SAMPLE, draw_legend};
use crate::raster::rasterise;
use crate::scene::{Anchor, Area, INK, Image, Scene, Spot};
use crate::view::{View, view_methods};

/// More cells than this cannot be told apart, and would make a huge SVG.
const MOST_DRAWN: usize = 20_000;
const EDGE: RGBColor = RGBColor(105, 105, 105);

/// A 2D mesh with its regions in colour and the interface drawn bold.
///
/// With more than 20,000 cells in view, their edges are left out.
#[must_use]
pub struct MeshPicture<'a> {
    pub(crate) view: View<'a>,
    edges: bool,
    labels: Vec<(String, [f64; 2])>,
}

impl<'a> MeshPicture<'a> {
    /// The whole mesh, with a legend of its regions if there are several.
    pub fn new(mesh: &'a Mesh) -> Self {
        Self {
            view: View::new(mesh),
            edges: true,
            labels: Vec::new(),
        }
    }

    view_methods!();

    /// Shows the geometry alone.
    pub fn without_edges(mut self) -> Self {
        self.edges = false;
        self
    }

    /// Writes a text centred on a point. Such labels replace the legend.
    pub fn label(mut self, text: impl Into<String>, point: [f64; 2]) -> Self {
        self.labels.push((text.into(), point));
        self
    }

    pub(crate) fn draw(&self, scene: &mut Scene, mut panel: Area) -> Result<(), PlotError> {
        let mesh = self.view.mesh;
        let borders = self.view.borders()?;
        let names: Vec<&str> = mesh.region_names().iter().map(String::as_str).collect();
        if self.labels.is_empty() && names.len() > 1 {
            panel = draw_legend(scene, panel, &names, |scene, region, [x, y]| {
                let patch = Area {
                    left: x + 8.0,
                    top: y - 5.0,
                    right: x + SAMPLE,
                    bottom: y + 5.0,
                };
                scene.polygon(patch.corners(), region_colour(region));
                scene.outline(patch.corners(), 0.8, INK);
            });
        }
        let frame = self.view.frame(panel, &borders[0])?;
        let in_view = |cell: usize| {
            let edges = mesh
                .cell_facets(cell)
                .flat_map(|facet| self.view.edge(facet).skip(1));
            let polygon = frame
                .area
                .clip(edges.map(|point| frame.spot(point)).collect());
            (!polygon.is_empty()).then_some((cell, polygon))
        };
        let cells: Vec<_> = (0..mesh.cell_count())
            .filter_map(in_view)
            .take(MOST_DRAWN + 1)
            .collect();
        if cells.len() > MOST_DRAWN {
            scene.images.push(region_image(mesh, &frame));
        } else {
            self.draw_cells(scene, &frame, cells);
        }
        self.view.draw_borders(scene, &frame, &borders, 1.8);
        for (text, point) in &self.labels {
            let spot = frame.area.clip(vec![frame.spot(*point)]);
            spot.iter()
                .for_each(|&spot| scene.text(text, spot, 17.0, Anchor::Centre));
        }
        frame.draw(scene, &self.view.title, panel);
        Ok(())
    }

    fn draw_cells(&self, scene: &mut Scene, frame: &Frame, cells: Vec<(usize, Vec<Spot>)>) {
        let mesh = self.view.mesh;
        let facets = cells.iter().flat_map(|&(cell, _)| mesh.cell_facets(cell));
        let once = |&facet: &Facet| mesh.neighbour(facet).is_some_and(|other| facet < other);
        let facets: Vec<Facet> = facets.filter(once).collect();
        for (cell, polygon) in cells {
            let colour = region_colour(mesh.region(cell));
            if !self.edges {
                // Smoothed polygons would show their seams.
                scene.outline(polygon.clone(), 1.0, colour);
            }
            scene.polygon(polygon, colour);
        }
        if self.edges {
            self.view.draw_edges(scene, frame, &facets, 0.45, EDGE);
        }
    }
}

fn region_image(mesh: &Mesh, frame: &Frame) -> Image {
    let colour = |region: f64| match region_colour(region as usize) {
        _ if region.is_nan() => [u8::MAX; 3],
        RGBColor(red, green, blue) => [red, green, blue],
    };
    let regions = rasterise(mesh, frame, &|cell, _| mesh.region(cell) as f64);
    Image {
        area: frame.area,
        bytes: regions.into_iter().flat_map(colour).collect(),
    }
}
