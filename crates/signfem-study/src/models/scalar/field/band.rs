//! A charge on a surface, drawn as a band along it.

use super::section::Section;
use signfem_mesh::vector::{bounding_box, distance};
use signfem_mesh::{Barycentric, Mesh, Point};
use signfem_plot::FieldPicture;
use signfem_space::Complex64;
use std::collections::HashMap;

/// The band reaches this part of the surface's extent to each side.
const REACH: f64 = 0.025;

/// Each of the `samples` is a point of the `mesh`, with the charge there on the near and the far side of a solid's axis.
pub(crate) fn band<'a>(
    mesh: &'a Mesh,
    section: &'a Section,
    samples: &[(Point, [Complex64; 2])],
) -> FieldPicture<'a> {
    // At the moment when it is largest.
    let charges = || samples.iter().flat_map(|sample| sample.1);
    let turn = Complex64::cis(
        -0.5 * charges()
            .map(|charge| charge * charge)
            .sum::<Complex64>()
            .arg(),
    );
    let largest = charges().fold(f64::MIN_POSITIVE, |most, charge| {
        (turn * charge).re.abs().max(most)
    });

    let [low, high] = bounding_box(samples.iter().map(|sample| sample.0));
    let reach = REACH * distance(low, high);
    let square =
        move |[x, y, _]: Point| [x, y].map(|coordinate| (coordinate / reach).floor() as i64);
    let mut near: HashMap<[i64; 2], Vec<(Point, [f64; 2])>> = HashMap::new();
    for &(point, charges) in samples {
        let ([x, y], charges) = (
            square(point),
            charges.map(|charge| (turn * charge).re / largest),
        );
        for neighbour in 0..9 {
            let key = [x + neighbour / 3 - 1, y + neighbour % 3 - 1];
            near.entry(key).or_default().push((point, charges));
        }
    }
    let value = move |cell: usize, place: Barycentric, side: f64| {
        let point = mesh.cell_map(cell).point(place);
        let others = near.get(&square(point)).into_iter().flatten();
        let nearest = (others.map(|(other, charges)| (distance(point, *other), charges)))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        (nearest.filter(|nearest| nearest.0 < reach))
            .map_or(f64::NAN, |nearest| nearest.1[usize::from(side < 0.0)])
    };
    section.picture(value).range(-1.0, 1.0)
}
