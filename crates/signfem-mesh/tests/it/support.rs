use proptest::test_runner::{Config, RngSeed};
use signfem_mesh::vector::distance;
use signfem_mesh::{Facet, Mesh, Point};

pub fn seeded(cases: u32) -> Config {
    let default = Config::default();
    let cases = if std::env::var_os("PROPTEST_CASES").is_some() {
        default.cases
    } else {
        cases
    };
    Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        ..default
    }
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| (a - b).abs() <= tolerance * b.abs());
    assert!(
        close && found.len() == expected.len(),
        "{found:?} is not {expected:?}"
    );
}

pub fn corners(mesh: &Mesh, facet: Facet) -> Vec<Point> {
    mesh.facet_vertices(facet)
        .map(|vertex| mesh.vertices()[vertex as usize])
        .collect()
}

/// The length or area of some facets, taken as straight.
pub fn extent(mesh: &Mesh, facets: &[Facet]) -> f64 {
    use signfem_mesh::vector::{cross, difference, norm};
    let measure = |&facet: &Facet| match corners(mesh, facet)[..] {
        [a, b, c] => norm(cross(difference(b, a), difference(c, a))) / 2.0,
        ref ends => distance(ends[0], ends[1]),
    };
    facets.iter().map(measure).sum()
}

pub fn group<'a>(mesh: &'a Mesh, name: &str) -> &'a [Facet] {
    mesh.facet_groups()
        .iter()
        .find(|group| group.name() == name)
        .expect(name)
        .facets()
}

/// The facets between different regions, from both sides.
pub fn interface(mesh: &Mesh) -> Vec<Facet> {
    let region = |facet: Facet| mesh.region(facet.cell as usize);
    let facets = (0..mesh.cell_count()).flat_map(|cell| mesh.cell_facets(cell));
    facets
        .filter(|&facet| {
            mesh.neighbour(facet)
                .is_some_and(|other| region(other) != region(facet))
        })
        .collect()
}

/// A point of a facet that is no node of any low degree.
pub fn point_on(mesh: &Mesh, facet: Facet) -> Point {
    let mut weights = if mesh.dimension() == 2 {
        vec![0.29, 0.71, 0.0]
    } else {
        vec![0.17, 0.31, 0.52]
    };
    weights.insert(facet.local as usize, 0.0);
    mesh.cell_map(facet.cell as usize)
        .point(weights.try_into().unwrap())
}
