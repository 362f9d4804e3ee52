//! Identities of the hierarchic bases. Their approximation is tested where there are matrices.

use signfem_mesh::vector::{difference, dot};
use signfem_mesh::{Barycentric, Circle, Facet, Layout, Mesh};
use signfem_space::hierarchic::{H1, HCurl};
use signfem_space::{CellUnknowns, Frame, MAX_DEGREE, SpaceError};

const POINT: Barycentric = [0.23, 0.46, 0.31, 0.0];

fn disc() -> Mesh {
    let layout = Layout::new().region("disc", Circle::new([0.0, 0.0], 1.0));
    layout.coarse_mesh(0.8, |_| f64::INFINITY, 100).unwrap()
}

fn scrambled(count: usize) -> Vec<f64> {
    (0..count).map(|i| (1.0 + (i * i) as f64).sin()).collect()
}

/// A point of a facet, and the tangent there from its lower vertex to its higher.
fn on_facet(mesh: &Mesh, facet: Facet) -> (Barycentric, [f64; 3]) {
    let mut edges = mesh.orientation(facet.cell as usize).edges();
    let [from, to] = edges
        .find(|ends| !ends.contains(&facet.local.into()))
        .unwrap();
    let at = |share: f64| {
        std::array::from_fn(|i| f64::from(i == from) * (1.0 - share) + f64::from(i == to) * share)
    };
    let map = mesh.cell_map(facet.cell as usize);
    let chord = difference(map.point(at(0.30001)), map.point(at(0.29999)));
    (at(0.3), chord.map(|part| part / 2e-5))
}

#[test]
fn traces_agree_across_facets_and_rest_on_their_unknowns() {
    let mesh = disc();
    for degree in 1..=MAX_DEGREE {
        let (nodal, edge) = (
            H1::new(&mesh, degree).unwrap(),
            HCurl::new(&mesh, degree).unwrap(),
        );
        let whole = [nodal.unknown_count(), edge.unknown_count()].map(scrambled);
        let traces = |[u, e]: &[Vec<f64>; 2], facet: Facet| {
            let (cell, (point, tangent)) = (facet.cell as usize, on_facet(&mesh, facet));
            [
                nodal.evaluate(u, cell, point).0,
                dot(edge.evaluate(e, cell, point).0, tangent),
            ]
        };
        for facet in (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell)) {
            let mut part = whole.clone().map(|all| vec![0.0; all.len()]);
            for (i, unknowns) in [nodal.facet_unknowns(facet), edge.facet_unknowns(facet)]
                .iter()
                .enumerate()
            {
                unknowns
                    .iter()
                    .for_each(|&unknown| part[i][unknown as usize] = whole[i][unknown as usize]);
            }
            let (here, there) = (
                traces(&part, facet),
                traces(&whole, mesh.neighbour(facet).unwrap_or(facet)),
            );
            assert!(
                (0..2).all(|i| (here[i] - there[i]).abs() < 1e-7),
                "{degree}: {here:?}, {there:?}"
            );
        }
    }
}

#[test]
fn gradients_and_curls_are_those_of_the_values_on_curved_cells() {
    let mesh = disc();
    for degree in 1..=MAX_DEGREE {
        let (nodal, edge) = (
            H1::new(&mesh, degree).unwrap(),
            HCurl::new(&mesh, degree).unwrap(),
        );
        let [u, e] = [nodal.unknown_count(), edge.unknown_count()].map(scrambled);
        for cell in (0..mesh.cell_count()).filter(|&cell| mesh.is_curved(cell)) {
            let frame = Frame::new(&mesh.cell_map(cell), POINT);
            let gradient = |value: &dyn Fn(Barycentric) -> f64| {
                let moved = |corner: usize, step: f64| {
                    let mut point = POINT;
                    (point[0], point[corner]) = (point[0] - step, point[corner] + step);
                    value(point)
                };
                let slope = |corner| (moved(corner, 1e-6) - moved(corner, -1e-6)) / 2e-6;
                frame.gradient([slope(1), slope(2), 0.0])
            };
            let error = difference(
                gradient(&|at| nodal.evaluate(&u, cell, at).0),
                nodal.evaluate(&u, cell, POINT).1,
            );
            assert!(dot(error, error) < 1e-14);
            let [x, y] = [0, 1].map(|axis| gradient(&|at| edge.evaluate(&e, cell, at).0[axis]));
            assert!((y[0] - x[1] - edge.evaluate(&e, cell, POINT).1[2]).abs() < 1e-6);
        }
    }
}

#[test]
fn each_degree_keeps_the_functions_of_the_one_before() {
    fn lower<T: Copy>(shapes: Vec<T>, unknowns: &[u32], degrees: &[u8], degree: usize) -> Vec<T> {
        let is_lower = |unknown: u32| usize::from(degrees[unknown as usize]) <= degree;
        (shapes.into_iter().zip(unknowns))
            .filter_map(|(shape, &unknown)| is_lower(unknown).then_some(shape))
            .collect()
    }
    let mesh = disc();
    let (nodal, edge, turn) = (
        H1::new(&mesh, 8).unwrap(),
        HCurl::new(&mesh, 8).unwrap(),
        mesh.orientation(3),
    );
    for degree in 1..=MAX_DEGREE {
        let shapes = H1::shapes(degree, turn, POINT);
        assert_eq!(shapes.len(), (degree + 1) * (degree + 2) / 2);
        assert_eq!(
            shapes,
            lower(
                H1::shapes(8, turn, POINT),
                nodal.cell_unknowns(3),
                nodal.degrees(),
                degree
            )
        );
        let shapes = HCurl::shapes(degree, turn, POINT);
        assert_eq!(shapes.len(), degree * (degree + 2));
        assert_eq!(
            shapes,
            lower(
                HCurl::shapes(8, turn, POINT),
                edge.cell_unknowns(3),
                edge.degrees(),
                degree
            )
        );
    }
    assert_eq!(HCurl::new(&mesh, 9).unwrap_err(), SpaceError::Degree(9));
}
