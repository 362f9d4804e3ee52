//! Sampling a function on a mesh at the centres of pixels.

use rayon::prelude::*;
use signfem_mesh::{Barycentric, Mesh, Point};

use crate::frame::Frame;
use crate::scene::Spot;
use crate::view::PIECES;

/// The value at each pixel of the frame, row by row from the top, and NaN outside the mesh.
pub(crate) fn rasterise(
    mesh: &Mesh,
    frame: &Frame,
    value: &(dyn Fn(usize, Barycentric) -> f64 + Sync),
) -> Vec<f64> {
    let size = frame.area.pixels();
    // In these coordinates the centres of pixels are whole numbers.
    let project = |[x, y, _]: Point| {
        let shares = [frame.x.share(x), 1.0 - frame.y.share(y)];
        [0, 1].map(|axis| shares[axis] * size[axis] as f64 - 0.5)
    };
    let vertices: Vec<Spot> = mesh
        .vertices()
        .par_iter()
        .with_min_len(4096)
        .map(|&point| project(point))
        .collect();
    let pieces = subdivision();
    let sample = |mut samples: Vec<(usize, f64)>, cell: usize| {
        let mut push =
            |pixel, [a, b, c]: [f64; 3]| samples.push((pixel, value(cell, [a, b, c, 0.0])));
        if mesh.is_curved(cell) {
            let map = mesh.cell_map(cell);
            for piece in &pieces {
                cover(
                    piece.map(|lambda| project(map.point(lambda))),
                    size,
                    |pixel, weights| {
                        push(
                            pixel,
                            [0, 1, 2].map(|i| (0..3).map(|j| weights[j] * piece[j][i]).sum()),
                        );
                    },
                );
            }
        } else {
            let corners = mesh.cell(cell);
            cover([0, 1, 2].map(|i| vertices[corners[i] as usize]), size, push);
        }
        samples
    };
    let samples: Vec<_> = (0..mesh.cell_count())
        .into_par_iter()
        .fold(Vec::new, sample)
        .collect();
    let mut values = vec![f64::NAN; size[0] * size[1]];
    samples
        .into_iter()
        .flatten()
        .for_each(|(pixel, value)| values[pixel] = value);
    values
}

/// The reference triangle cut into small ones, which are nearly straight in a curved cell.
fn subdivision() -> Vec<[Barycentric; 3]> {
    let node = |(i, j): (usize, usize)| {
        [PIECES - i - j, i, j, 0].map(|steps| steps as f64 / PIECES as f64)
    };
    let mut pieces = Vec::new();
    for i in 0..PIECES {
        for j in 0..PIECES - i {
            pieces.push([(i, j), (i + 1, j), (i, j + 1)].map(node));
            if i + j + 1 < PIECES {
                pieces.push([(i + 1, j), (i + 1, j + 1), (i, j + 1)].map(node));
            }
        }
    }
    pieces
}

/// Calls `visit` with the index and the barycentric coordinates of each pixel in a triangle.
#[inline]
fn cover([a, b, c]: [Spot; 3], size: [usize; 2], mut visit: impl FnMut(usize, [f64; 3])) {
    // Pixels on an edge go to both triangles, so that rounding leaves no gap.
    const SLACK: f64 = 1e-9;
    let [columns, rows] = [0, 1].map(|axis| {
        let (low, high) = (
            a[axis].min(b[axis]).min(c[axis]),
            a[axis].max(b[axis]).max(c[axis]),
        );
        (low + 1.0 - SLACK) as usize..((high + 1.0 + SLACK) as usize).min(size[axis])
    });
    let area = |p: Spot, q: Spot| (p[0] - a[0]) * (q[1] - a[1]) - (p[1] - a[1]) * (q[0] - a[0]);
    for row in rows {
        for column in columns.clone() {
            let pixel = [column as f64, row as f64];
            let [second, third] = [area(pixel, c), area(b, pixel)].map(|part| part / area(b, c));
            let weights = [1.0 - second - third, second, third];
            if weights.iter().all(|&weight| weight >= -SLACK) {
                visit(row * size[0] + column, weights);
            }
        }
    }
}
