//! Each hierarchic degree as an approximation: projections in the norms of H¹ and H(curl).

use signfem_assembly::Scatter;
use signfem_assembly::ndarray::Array1;
use signfem_mesh::{Barycentric, Circle, Layout, Mesh, Point, Polygon};
use signfem_solvers::Pivoted;
use signfem_space::hierarchic::{H1, HCurl};
use signfem_space::{CellUnknowns, Frame, MAX_DEGREE, Quadrature, Space, Unknowns};

/// A value and a gradient, or a vector and its curl.
type Triple = [f64; 3];

fn product(a: Triple, b: Triple) -> f64 {
    (0..3).map(|i| a[i] * b[i]).sum()
}

/// The relative error of the best approximation.
fn projection_error(
    mesh: &Mesh,
    space: &impl CellUnknowns,
    degree: usize,
    shapes: impl Fn(usize, Barycentric, Frame) -> Vec<Triple>,
    exact: impl Fn(Point) -> Triple,
) -> f64 {
    let (rule, scatter) = (
        Quadrature::simplex(2, 2 * degree + 2),
        Scatter::new(space, 0..mesh.cell_count()),
    );
    let (mut matrix, mut load, mut samples) = (
        scatter.zeros(),
        Array1::zeros(space.unknown_count()),
        Vec::new(),
    );
    for cell in 0..mesh.cell_count() {
        let (map, unknowns, first) = (
            mesh.cell_map(cell),
            space.cell_unknowns(cell),
            samples.len(),
        );
        for (&point, weight) in rule.points().iter().zip(rule.weights()) {
            let frame = Frame::new(&map, point);
            let (weight, shapes, exact) = (
                weight * frame.determinant(),
                shapes(cell, point, frame),
                exact(map.point(point)),
            );
            (unknowns.iter().zip(&shapes))
                .for_each(|(&row, &shape)| load[row as usize] += weight * product(shape, exact));
            samples.push((weight, shapes, exact, unknowns));
        }
        scatter.add(&mut matrix, unknowns, |i, j| {
            samples[first..]
                .iter()
                .map(|(weight, shapes, ..)| weight * product(shapes[i], shapes[j]))
                .sum::<f64>()
        });
    }
    let solution = Pivoted::new(&matrix).unwrap().solve(&load);
    let (mut missed, mut whole) = (0.0, 0.0);
    for (weight, shapes, exact, unknowns) in samples {
        let found = |i: usize| {
            (unknowns.iter().zip(&shapes))
                .map(|(&row, shape)| solution[row as usize] * shape[i])
                .sum::<f64>()
        };
        let error = [0, 1, 2].map(|i| found(i) - exact[i]);
        missed += weight * product(error, error);
        whole += weight * product(exact, exact);
    }
    (missed / whole).sqrt()
}

fn nodal_error(mesh: &Mesh, degree: usize, exact: impl Fn(Point) -> Triple) -> f64 {
    let space = H1::new(mesh, degree).unwrap();
    let shapes = |cell, point, frame: Frame| {
        let shapes = H1::shapes(degree, mesh.orientation(cell), point).into_iter();
        shapes
            .map(|(value, slope)| [value, frame.gradient(slope)[0], frame.gradient(slope)[1]])
            .collect()
    };
    projection_error(mesh, &space, degree, shapes, exact)
}

fn edge_error(mesh: &Mesh, degree: usize, exact: impl Fn(Point) -> Triple) -> f64 {
    let space = HCurl::new(mesh, degree).unwrap();
    let shapes = |cell, point, frame: Frame| {
        let shapes = HCurl::shapes(degree, mesh.orientation(cell), point).into_iter();
        shapes
            .map(|(value, curl)| {
                [
                    frame.gradient(value)[0],
                    frame.gradient(value)[1],
                    frame.curl(curl)[2],
                ]
            })
            .collect()
    };
    projection_error(mesh, &space, degree, shapes, exact)
}

fn patch() -> Mesh {
    let outline = Polygon::new([[0.0, 0.0], [1.0, 0.1], [1.2, 0.9], [0.4, 1.3], [-0.2, 0.7]]);
    Layout::new()
        .region("patch", outline)
        .coarse_mesh(0.7, |_| f64::INFINITY, 100)
        .unwrap()
}

#[test]
fn each_degree_passes_the_patch_test() {
    let mesh = patch();
    for degree in 1..=MAX_DEGREE {
        let (p, power) = (degree as f64, |[x, y, _]: Point, less: i32| {
            (x - 0.6 * y).powi(degree as i32 - less)
        });
        let error = nodal_error(&mesh, degree, |at| {
            [power(at, 0), p * power(at, 1), -0.6 * p * power(at, 1)]
        });
        assert!(error < 1e-11, "{degree}: {error}");
        // A gradient, and the rotation that the first kind adds.
        let error = edge_error(&mesh, degree, |at| {
            [1.0 - at[1], at[0] - 0.6, p + 1.0].map(|part| part * power(at, 1))
        });
        assert!(error < 1e-11, "{degree}: {error}");
    }
}

#[test]
fn each_degree_converges_at_its_rate_on_curved_cells() {
    let disc = Layout::new().region("disc", Circle::new([0.0, 0.0], 1.0));
    let coarse = disc
        .coarse_mesh(1.0, |_| f64::INFINITY, 100)
        .unwrap()
        .refine()
        .unwrap();
    let meshes = [&coarse, &coarse.refine().unwrap()];
    for degree in 1..=MAX_DEGREE {
        let wave = |[x, y, _]: Point| (2.0 * x + y + 0.3).sin_cos();
        let nodal = meshes.map(|mesh| {
            nodal_error(mesh, degree, |at| {
                [wave(at).0, 2.0 * wave(at).1, wave(at).1]
            })
        });
        let edge = meshes.map(|mesh| {
            edge_error(mesh, degree, |at| {
                [wave(at).1, wave(at).0, 2.0 * wave(at).1 + wave(at).0]
            })
        });
        for [coarse, fine] in [nodal, edge] {
            let slope = (coarse / fine).log2();
            assert!((slope - degree as f64).abs() < 0.5, "{degree}: {slope}");
            assert!(
                fine < 0.2 * 0.12_f64.powi(degree as i32 - 1),
                "{degree}: {fine}"
            );
        }
    }
}

#[test]
fn a_restricted_product_gets_its_part_of_the_matrix() {
    let mesh = patch();
    let both = Unknowns::product(
        &Space::lagrange(&mesh, 2).unwrap(),
        &HCurl::new(&mesh, 2).unwrap(),
    );
    let kept: Vec<usize> = (0..both.unknown_count()).rev().step_by(3).collect();
    let [whole, part] = [&both, &Unknowns::restricted(&both, &kept)].map(|space| {
        let scatter = Scatter::new(space, 0..mesh.cell_count());
        let mut matrix = scatter.zeros();
        (0..mesh.cell_count()).for_each(|cell| {
            scatter.add(&mut matrix, space.cell_unknowns(cell), |i, j| {
                (cell + 20 * i + j) as f64
            })
        });
        matrix.to_dense()
    });
    assert!(
        part.indexed_iter()
            .all(|((i, j), &entry)| entry == whole[[kept[i], kept[j]]])
    );
    assert!(part.sum() > 0.0);
}
