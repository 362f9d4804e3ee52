//! Bad problems get an error that says where and why.

use signfem_assembly::{Coefficient, Field};
use signfem_control::{
    Complex64, Condition, ControlError, Flaw, Material, Method, Options, Polarization, Solver,
    Transmission, Wave,
};
use signfem_space::Space;

use crate::cases::*;

#[test]
fn a_bad_epsilon_is_refused_with_its_region_and_point() {
    let mesh = cavity(0.3);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let tensor = |a, b, c| Coefficient::tensor([[1.0, a, 0.0], [b, c, 0.0], [0.0; 3]]);
    let cases = [
        (0.0.into(), Flaw::Vanishes),
        (Field::function(|p| -p[0]).into(), Flaw::Vanishes),
        (Field::function(|p| p[1] - 0.45).into(), Flaw::ChangesSign),
        (
            Field::function(|p| (p[1] - 0.5).sqrt()).into(),
            Flaw::NotFinite,
        ),
        (tensor(0.0, 0.0, -1.0), Flaw::Indefinite),
        (tensor(2.0, 2.0, 1.0), Flaw::Indefinite),
        (tensor(0.1, 0.2, 1.0), Flaw::NotSymmetric),
    ];
    for (epsilon, expected) in cases {
        match Transmission::new(&space, vec![Material::new(1.0), Material::new(epsilon)])
            .unwrap_err()
        {
            ControlError::Data {
                region,
                flaw,
                point,
                ..
            } => assert!(
                region == "right" && flaw == expected && point[0] >= 0.0,
                "{flaw} for {expected}"
            ),
            other => panic!("{other}"),
        }
    }
}

#[test]
fn bad_data_and_options_are_refused() {
    let mesh = cavity(0.3);
    let space = Space::lagrange(&mesh, 1).unwrap();
    let with_source = |source: f64| {
        Transmission::new(
            &space,
            vec![Material::new(1.0).source(source), Material::new(-2.0)],
        )
        .unwrap()
    };
    let refusal = |problem: Transmission<'_, f64>, options: &Options| {
        problem.solve(options, &()).unwrap_err()
    };
    let default = Options::default();
    assert!(
        refusal(with_source(f64::NAN), &default)
            .to_string()
            .contains("`left`, the source is not finite")
    );
    let bounded = |condition| with_source(1.0).boundary(mesh.boundary_facets(), condition);
    assert!(
        refusal(bounded(Condition::dirichlet(f64::INFINITY)), &default)
            .to_string()
            .contains("boundary condition")
    );
    assert!(matches!(
        refusal(bounded(Condition::neumann(0.0)), &default),
        ControlError::Incompatible(_)
    ));
    assert_eq!(
        refusal(
            with_source(1.0),
            &options(Method::Tikhonov { lambda: 0.0 }, Solver::Auto)
        ),
        ControlError::Lambda(0.0)
    );
    let mut negative = options(METHODS[1], Solver::Auto);
    negative.extension = Some((-1.0).into());
    assert!(
        refusal(with_source(1.0), &negative)
            .to_string()
            .contains("the extension is not positive")
    );
}

#[test]
fn a_factorisation_beyond_the_memory_limit_is_not_started() {
    let mesh = slab(8);
    let space = Space::lagrange(&mesh, 1).unwrap();
    for (method, solver) in METHODS
        .into_iter()
        .flat_map(|method| [(method, Solver::Direct), (method, Solver::Cg)])
    {
        let mut options = options(method, solver);
        options.memory_limit = Some(600_000);
        let error = wave(-2.0, 3)
            .problem(&space)
            .solve(&options, &())
            .unwrap_err();
        assert!(
            matches!(error, ControlError::Memory { needed, .. } if needed > 600_000)
                && !error.is_bad_input(),
            "{error}"
        );
    }
}

#[test]
fn surroundings_that_exclude_each_other_are_refused_unless_one_is_replaced() {
    let mesh = circles(&[2.5, 1.0], 0.5).within_circle(0.5).unwrap();
    let space = Space::lagrange(&mesh, 1).unwrap();
    let (one, outer, options) = (Complex64::ONE, mesh.boundary_facets(), Options::default());
    let field = || Condition::applied_field([1.0, 0.0, 0.0], [0.0; 3]);
    let media = vec![(one.into(), one.into()); 2];
    let wave =
        Transmission::in_wave(&space, media, Wave::new(0.0, 1.0, Polarization::Axial)).unwrap();
    let in_field = |material: Material<Complex64>| {
        let problem = Transmission::new(&space, vec![Material::new(one), material]).unwrap();
        problem.boundary(outer.clone(), field())
    };
    let open = in_field(Material::new(2.0 * one));
    for (problem, reason) in [
        (wave.clone().boundary(outer.clone(), field()), "a wave sets"),
        (
            wave.clone()
                .boundary(outer.clone(), Condition::neumann(one)),
            "a wave sets",
        ),
        (wave.lattice(), "a lattice needs"),
        (open.clone().lattice(), "a lattice needs"),
        (
            in_field(Material::new(one).reaction(one)),
            "a reaction cannot",
        ),
    ] {
        let refusal = problem.solve(&options, &()).unwrap_err().to_string();
        assert!(refusal.contains(reason), "{refusal}");
    }
    let response =
        |problem: &Transmission<'_, _>| problem.response(&problem.solve(&options, &()).unwrap());
    let closed = open
        .clone()
        .boundary(outer.clone(), Condition::dirichlet(one));
    assert!(response(&closed).is_none() && response(&open).is_some());
    assert_eq!(
        response(&closed.boundary(outer.clone(), field())),
        response(&open)
    );
}
