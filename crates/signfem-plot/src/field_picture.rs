//! A field on a 2D mesh, in colour.

use signfem_mesh::{Barycentric, Mesh};

use crate::colour_bar::{BAR_ROOM, ColourBar};
use crate::frame::Frame;
use crate::raster::rasterise;
use crate::scene::{Area, Scene};
use crate::view::{View, view_methods};
use crate::{Axis, PlotError};

/// A field on a 2D mesh, with a colour bar, the outline and the interface.
///
/// The field is evaluated at every pixel, so any degree, curved cells and jumps show as they are.
/// A field that takes both signs runs from blue through white at zero to red. One that is positive, and
/// would leave nearly all of the picture dark, gets a logarithmic bar unless its range is fixed.
#[must_use]
pub struct FieldPicture<'a> {
    pub(crate) view: View<'a>,
    value: Box<dyn Fn(usize, Barycentric) -> f64 + Sync + 'a>,
    range: Option<[f64; 2]>,
    /// The part of the pixels that may lie above the colour bar.
    saturated: f64,
}

impl<'a> FieldPicture<'a> {
    /// The field `value(cell, point)`. Values that are not finite are left white.
    pub fn new(mesh: &'a Mesh, value: impl Fn(usize, Barycentric) -> f64 + Sync + 'a) -> Self {
        Self {
            view: View::new(mesh),
            value: Box::new(value),
            range: None,
            saturated: 0.0,
        }
    }

    view_methods!();

    /// Fixes the ends of the colour bar. Values beyond them get the end's colour.
    pub fn range(mut self, low: f64, high: f64) -> Self {
        self.range = Some([low, high]);
        self
    }

    /// Ends the colour bar below the highest values, on this `share` of the picture, so that a
    /// singularity does not take all the colours.
    pub fn saturated(mut self, share: f64) -> Self {
        self.saturated = share.clamp(0.0, 0.5);
        self
    }

    /// The value at each pixel, and the colour bar.
    pub(crate) fn sampled(&self, frame: &Frame) -> (Vec<f64>, ColourBar) {
        let axis = Axis::linear("");
        let values = rasterise(self.view.mesh, frame, &|cell, point| {
            axis.coordinate((self.value)(cell, point))
        });
        let bar = ColourBar::new(&values, self.range, self.saturated);
        (values, bar)
    }

    pub(crate) fn draw(&self, scene: &mut Scene, panel: Area) -> Result<(), PlotError> {
        let borders = self.view.borders()?;
        let beside_bar = Area {
            right: panel.right - BAR_ROOM,
            ..panel
        };
        let frame = self.view.frame(beside_bar, &borders[0])?;
        let (values, bar) = self.sampled(&frame);
        bar.draw(scene, frame.area, &values);
        self.view.draw_borders(scene, &frame, &borders, 1.0);
        frame.draw(scene, &self.view.title, panel);
        Ok(())
    }
}
