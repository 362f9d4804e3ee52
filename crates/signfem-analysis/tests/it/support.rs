use signfem_analysis::{Assessment, Complex64, Interface, Wall};
use signfem_mesh::{Layout, Mesh, Rectangle};

pub fn air() -> Layout {
    Layout::new().region("air", Rectangle::new([-2.0; 2], [2.0; 2]))
}

/// With one ε for each region, and Dirichlet walls.
pub fn assess<T: Into<Complex64> + Copy>(mesh: &Mesh, epsilon: &[T]) -> Assessment {
    let value = |region: usize| epsilon[region].into();
    Interface::new(mesh, |region| value(region).re < 0.0, |_| Wall::Dirichlet)
        .assess(|region, _| value(region).into())
}

/// The negative side's angles in degrees, in ascending order.
pub fn angles(assessment: &Assessment) -> Vec<f64> {
    let mut angles: Vec<f64> = assessment
        .corners()
        .iter()
        .map(|corner| corner.angles[1].to_degrees())
        .collect();
    angles.sort_by(f64::total_cmp);
    angles
}

pub fn regular_polygon(sides: u32) -> signfem_mesh::Polygon {
    let corner = |n| {
        (0.3 + std::f64::consts::TAU * f64::from(n) / f64::from(sides))
            .sin_cos()
            .into()
    };
    signfem_mesh::Polygon::new((0..sides).map(corner).collect::<Vec<[f64; 2]>>())
}

#[track_caller]
pub fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = found
        .iter()
        .zip(expected)
        .all(|(a, b)| a == b || (a - b).abs() <= tolerance * b.abs());
    assert!(
        close && found.len() == expected.len(),
        "{found:?} is not {expected:?}"
    );
}
