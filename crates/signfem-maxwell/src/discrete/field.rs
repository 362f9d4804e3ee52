//! E and H in space, from the orders' coefficients.

use ndarray::ArrayView2;
use num_complex::Complex64;
use rayon::prelude::*;
use signfem_layers::{Fields, Medium};
use signfem_mesh::{Barycentric, Locator, Point};

use super::discretisation::Discretisation;
use super::order::cartesian;
use super::sources::Known;
use crate::geometry::Section;
use crate::problem::{Axes, Family, Setting};

/// The field is known where the last order has fallen by exp(−this), which is 3%.
const LEAST_FALL: f64 = 3.5;

/// The whole E and H of a solution or a mode. They have no estimate, as a probe has, and none is known in the
/// absorber and beyond it; [`Maxwell::covering`](crate::Maxwell::covering) moves that out.
/// Nor is any known near the circle that an emitter off the axis lies on, where the outputs' orders are too few.
#[derive(Debug)]
pub struct Field<'a> {
    pub(crate) discrete: &'a Discretisation,
    pub(crate) axes: Axes,
    pub(crate) media: &'a [Medium],
    pub(crate) wavenumber: Complex64,
    /// Each order, with a column of coefficients and its family.
    pub(crate) columns: Vec<(usize, Family, ArrayView2<'a, Complex64>)>,
    /// What drives it, which adds its own field.
    pub(crate) setting: Option<&'a Setting>,
}

impl Field<'_> {
    /// The mesh that it lives on.
    pub fn section(&self) -> Section {
        self.discrete.meridian.section()
    }

    /// At a point. On an interface they are those of either side.
    pub fn at(&self, point: Point) -> Option<Fields> {
        let (place, azimuth) = self.axes.cylindrical(point);
        let (cell, local) =
            (self.discrete.meridian.locate(place)).filter(|_| !self.lacks_orders(place))?;
        self.in_cell(cell, &[local], &[(0, azimuth)]).pop()
    }

    /// The same at many points, and much faster for each.
    pub fn at_each(&self, points: &[Point]) -> Vec<Option<Fields>> {
        let meridian = &self.discrete.meridian;
        let (places, azimuths): (Vec<_>, Vec<_>) = (points.iter())
            .map(|&point| self.axes.cylindrical(point))
            .unzip();
        let mut by_cell = vec![Vec::new(); meridian.zones.len()];
        Locator::new(&meridian.mesh).locate_each(&places, |index, located| {
            if let Some((cell, local, _)) = located
                && meridian.domain.depths(places[index]) == [0.0; 2]
                && !self.lacks_orders(places[index])
            {
                by_cell[cell].push((index, local));
            }
        });
        let of_cell = |(cell, located): (usize, &Vec<(usize, Barycentric)>)| {
            let locals = Vec::from_iter(located.iter().map(|pair| pair.1));
            let wanted = Vec::from_iter(located.iter().map(|pair| azimuths[pair.0]).enumerate());
            (located.iter().map(|pair| pair.0))
                .zip(self.in_cell(cell, &locals, &wanted))
                .collect::<Vec<_>>()
        };
        let occupied = (by_cell.par_iter().enumerate()).filter(|pair| !pair.1.is_empty());
        let mut fields = vec![None; points.len()];
        for (index, found) in occupied.flat_map_iter(of_cell).collect::<Vec<_>>() {
            fields[index] = Some(found);
        }
        fields
    }

    /// On the rings through some `places` of a cell of the [section](Self::section): for each place, in each of the
    /// directions `outwards` from the axis. They are NaN near an emitter's circle.
    pub fn on_rings(&self, cell: usize, places: &[Barycentric], outwards: &[Point]) -> Vec<Fields> {
        let azimuths = outwards.iter().map(|&outward| {
            let [x, y, _] = self.axes.components(outward);
            y.atan2(x)
        });
        let azimuths = Vec::from_iter(azimuths);
        let wanted = (0..places.len())
            .flat_map(|place| azimuths.iter().map(move |&azimuth| (place, azimuth)));
        let (wanted, map) = (
            Vec::from_iter(wanted),
            self.discrete.meridian.mesh.cell_map(cell),
        );
        let unknown = [Complex64::new(f64::NAN, f64::NAN); 3];
        let mut fields = self.in_cell(cell, places, &wanted);
        for (fields, &(place, _)) in fields.iter_mut().zip(&wanted) {
            if self.lacks_orders(map.point(places[place])) {
                (fields.electric, fields.magnetic) = (unknown, unknown);
            }
        }
        fields
    }

    /// An emitter's own orders fall off as exp(−m η), with cosh η = 1 + d²/(2 r r₀) at the distance d from its circle.
    fn lacks_orders(&self, [r, z, _]: Point) -> bool {
        let highest = self.columns.last().map_or(0, |column| column.0) as f64;
        (self.setting.and_then(Setting::emitter)).is_some_and(|[radius, height]| {
            let square = (r - radius).powi(2) + (z - height).powi(2);
            square < 2.0 * r * radius * ((LEAST_FALL / highest).cosh() - 1.0)
        })
    }

    /// At each index into the `places` that is `wanted`, with its azimuth.
    fn in_cell(&self, cell: usize, places: &[Barycentric], wanted: &[(usize, f64)]) -> Vec<Fields> {
        let Discretisation {
            meridian, elements, ..
        } = self.discrete;
        let map = meridian.mesh.cell_map(cell);
        let source = self.setting.map(|setting| Known::new(setting, meridian));
        let known = |&(place, azimuth): &(usize, f64)| {
            let ([r, z, _], (sin, cos)) = (map.point(places[place]), azimuth.sin_cos());
            source.as_ref().map_or(Fields::default(), |source| {
                source.at(cell, [r * cos, r * sin, z])
            })
        };
        let mut sums = Vec::from_iter(wanted.iter().map(known));
        let mu = self.media[meridian.zones[cell].material].mu;
        let from_curl = (Complex64::I * self.wavenumber * mu).inv();
        for columns in self.columns.chunk_by(|a, b| a.0 == b.0) {
            let order = self.discrete.order(columns[0].0);
            let samples = order.at(cell, places);
            for &(number, family, column) in columns {
                let parts = samples.fields(6, elements.gather(cell, column).view());
                for (sum, &(place, azimuth)) in sums.iter_mut().zip(wanted) {
                    let [electric, curl] = [0, 3].map(|first| {
                        let own = [0, 1, 2].map(|i| parts[[place, first + i]]);
                        cartesian(number, family, azimuth, first > 0, own)
                    });
                    for i in 0..3 {
                        sum.electric[i] += electric[i];
                        sum.magnetic[i] += from_curl * curl[i];
                    }
                }
            }
        }
        sums.into_iter().map(|sum| self.axes.fields(sum)).collect()
    }
}
