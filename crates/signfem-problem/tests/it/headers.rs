//! Other programs' tables, and everything that a header may say.

use signfem_problem::{Complex64, Overrides, Problem, ProblemError, ProblemFile, TableDoubt};
use std::path::Path;

/// A problem in nm with one region of this table.
pub fn with_table(
    text: &str,
    wavelength: f64,
    interpolation: &str,
) -> Result<Problem, ProblemError> {
    let problem = format!(
        "unit = 'nm'\nmesh.file = 'a'\nregion = [{{ name = 1, epsilon = {{ table = 'metal.txt', interpolation = '{interpolation}' }} }}]"
    );
    ProblemFile::from_text("p.toml", &problem)
        .with_table(Path::new("metal.txt"), text.as_bytes())?
        .problem(&Overrides::default().set("wavelength", wavelength))
}

/// n + ik, and the doubts.
fn index(text: &str, wavelength: f64) -> (Complex64, Vec<TableDoubt>) {
    let problem =
        with_table(text, wavelength, "linear").unwrap_or_else(|error| panic!("{text}\n{error}"));
    let epsilon = problem.regions[0].epsilon.mean().constant().unwrap();
    (epsilon.sqrt(), problem.table_doubts())
}

fn assert_metal(text: &str) {
    let (found, doubts) = index(text, 640.0);
    assert!(
        (found - Complex64::new(1.5, 3.5)).norm() < 1e-6,
        "{text}\n{found}"
    );
    assert_eq!(doubts, [], "{text}");
}

/// Each has n + ik = 1.5 + 3.5i at 640 nm.
pub const METAL: &[&str] = &[
    // IMD
    ";  A metal, 30 nm thick\n;\n;  Lambda (A)    n    k\n;-----------\n  500.  .9  .4\n 6400. 1.5 3.5\n; a note\n 9000. 2 5\n",
    ";\tLambda (A)\tn\tk\n500\t.9\t.4\n6400\t1.5\t3.5\n9000\t2\t5\n",
    // Woollam
    "A film\nnm\nNK\n500\t1\t2\n640\t1.5\t3.5\n700\t2\t4\n",
    "A film\nANGSTROMS\ne1e2\n5000 1 2\n6400 -10 10.5\n7000 -12 11\n",
    "A film\neV\nnk\n1 1 2\n1.9372531 1.5 3.5\n3 2 4\n",
    "A film\n1/cm\nnk\n10000 1 2\n15625 1.5 3.5\n20000 2 4\n",
    "Opt. Const. of a film vs. eV\nEnergy\tn\tk\n1\t1\t2\n1.9372531\t1.5\t3.5\n3\t2\t4\n",
    // SOPRA
    "VERSION*1*\nFORMAT*1*\nPOINTS*2*\nDATA1*1*6.4e2*1.5*3.5*\nDATA1*2*7e2*2*4*\nCOMMENT*invented*\nEOF*\n",
    "2  .54  .84  3\n1 2\n1.5 3.5\n2 4\n3 5\n",
    "1;0.9372531;2.9372531;2\n1;2;\n1.5;3.5;\n2;4;\n",
    // DDSCAT
    "A metal\n1 2 3 0 0 = columns\nwave(um) Re(n) Im(n) eps1 eps2\n0.7 2 4 -12 16\n0.64 1.5 3.5 -10 10.5\n",
    "A metal\n2 0 0 3 4 = columns\nE LAMBDA eps1 eps2\n1.8 0.7 -12 16\n1.9 6.4D-1 -10 10.5\n",
    "A metal\n1 3 2 0 0 0 = columns\n0.7 4 2\n0.64 3.5 1.5\n",
    "A metal\n1 2 3 0 0 = columns\nLAMBDA Re(m) Im(m)\n0.7 2 4\n0.64 1.5 3.5\n",
    "A metal\n1 2 3 0 0 = columns\nwave(nm) Re(n) Im(n)\n70 2 4\n640 1.5 3.5\n",
    // Doubled tabs
    "Lambda (nm)\t\tn\tk\n640\t1.5\t3.5\n700\t2\t4\n",
    "wl\t\tn\tk\tR\n640\t1.5\t3.5\t0.7\n700\t\t2\t4\t0.8\n",
    "wl\tn\tk\n640\t\t1.5\t3.5\n1000\t2\t4\n",
    ",wl,n,k\n0,600,1,3\n1,640,,3.5\n2,680,2,4\n",
    "wl,n,k,\n600,1,3,a\n640,,3.5,b\n680,2,4,c\n",
    "\"wl n k\"\n\"640 1.5 3.5\"\n",
    // Units in notes
    "# wavelength (nm), n, k\n# converted from energy (eV)\n640 1.5 3.5\n700 2 4\n",
    "wl,n,k\n# converted from energy (eV)\n640,1.5,3.5\n700,2,4\n",
    "# Thickness in µm: 2\nwl (nm),n,k\n# from a plot in µm\n640,1.5,3.5\n700,2,4\n",
    "Wavelengths are in microns\nwl,n,k\n0.64,1.5,3.5\n700,2,4\n",
    "# Units: Å\nwl,n,k\n6400,1.5,3.5\n500,1,1\n",
    "wl,n,k\n# all in µm\n0.64,1.5,3.5\n700,2,4\n",
    "wl n k\n\n# (um) (-) (-)\n0.64 1.5 3.5\n700 2 4\n",
    "# m\n# Sample A\nwl,n,k\n# a\n640,1.5,3.5\n700,2,4\n",
    // Units on values
    "wl (nm),eps1 (F/m),eps2 (F/m)\n640,-8.8541878e-11,9.2968972e-11\n700,-1e-10,1e-10\n",
    "wl (um),n,alpha (cm-1)\n0.64,1.5,687223.39\n0.7,2,8e5\n",
    "energy,n,absorption coefficient\neV,-,1/m\n1.9372531,1.5,68722339\n1,2,8e7\n3,2,8e7\n",
    // Blocks and sets
    "# wl (nm)  n\n560 1.5\n720 1.5\n\n# wl (nm)  kappa\n550 3.5\n730 3.5\n",
    "wl,n,wl.1,k\n640,1.5,500,2\n700,2,640,3.5\n",
    "wl,n,k\n500,1,2\n640,1.5,3.5\n700,2,4\n900,3,6\n900,4,7\n1200,5,9\n",
    "wl,n,k\n500,1,2\n600,1.2,3\n700,2,4\n# finer\n560,1.05,2.5\n640,1.5,3.5\n",
    "DATA:\n  - type: formula 5\n    wavelength_range: 0.4 1\n    coefficients: 1.5\n  - type: tabulated nk\n    data: |\n      0.64 1.5 3.5\n      0.7 2 4\n",
];

#[test]
fn each_kind_of_table_is_read_however_it_is_saved() {
    for text in METAL {
        assert_metal(text);
        assert_metal(&format!("\u{feff}# A title\n\n{text}").replace('\n', "\r\n\r\n"));
        if !text.starts_with("DATA:") {
            assert_metal(&text.to_uppercase());
            assert_metal(&text.to_lowercase());
            assert_metal(&text.replace('\t', ","));
        }
    }
}

#[test]
fn columns_are_known_by_their_ordinary_names() {
    let nanometres = [
        "Nanometers",
        "nm",
        "w[nm]",
        "wave (nm)",
        "λ0 / nm",
        "wavelength in nm",
        "Vacuum wavelength (nm)",
    ];
    let micrometres = [
        "µm",
        "Microns",
        "wl (micrometer)",
        "lambda ($\\mu$m)",
        "wl (Âµm)",
        "wl_um",
    ];
    let abscissas = (nanometres.map(|name| (name, 640.0)).into_iter())
        .chain(micrometres.map(|name| (name, 0.64)))
        .chain(["Angstroms", "wl [A]", "wl (Ang)", "lambda/Å"].map(|name| (name, 6400.0)))
        .chain([
            ("cm-1", 15625.0),
            ("1/cm", 15625.0),
            ("eV", 1.937_253_1),
            ("hv (eV)", 1.937_253_1),
        ])
        .chain([
            ("E (keV)", 1.937_253_1e-3),
            ("THz", 468.425_715_6),
            ("omega (rad/s)", 2.943_205_574e15),
        ]);
    for (name, number) in abscissas {
        let (low, high) = (number / 2.0, number * 2.0);
        assert_metal(&format!(
            "{name},n,k\n{low},1,3\n{number},1.5,3.5\n{high},2,4"
        ));
    }
    for names in [
        "Re(index),Im(index)",
        "Re[m],Im[m]",
        "n (real),n (imag)",
        "n_re,n_im",
        "n′,n″",
        "n,κ",
        "n(λ),k(λ)",
        "n (-),k [1]",
        "Refractive index (n),Extinction coefficient (k)",
        "real index,imaginary index",
    ] {
        assert_metal(&format!("wl,{names}\n640,1.5,3.5"));
    }
    for names in [
        "eps_r,eps_i",
        "ε₁,ε₂",
        "eps_1,eps_2",
        "e_1,e_2",
        "Re(permittivity),Im(permittivity)",
        "epsilon (real),epsilon (imag)",
    ] {
        assert_metal(&format!("wl,{names}\n640,-10,10.5"));
    }
    assert_metal("wavelength in nm  n  k\n640 1.5 3.5");
    assert_metal("index,wl,n,k,kappa,d (nm)\n0,640,1.5,3.5,9,9");
}

#[test]
fn what_cannot_be_converted_is_quoted() {
    for (text, words) in [
        (
            "wl (nm),n,k (cm-1)\n640,1.5,7e5",
            "1:1: the unit or factor of `k(cm-1)`",
        ),
        ("wl,n,k\nnm,-,1/cm\n640,1.5,7e5", "`(1/cm)` under `k`"),
        (
            "wl,n,k\n# nm, -, 10^-3\n640,1.5,3500",
            "`(10^-3)` under `k`",
        ),
        ("wl,n,k (x1000)\n640,1.5,3500", "`k(x1000)`"),
        ("wl,n,k [1e-3]\n640,1.5,3500", "`k[1e-3]`"),
        ("wl,n,k (%)\n640,1.5,350", "`k(%)`"),
        ("wl,n,k (log10)\n640,1.5,0.5", "`k(log10)`"),
        ("wl,Re(n)-1,Im(n)\n640,0.5,3.5", "`re(n)-1`"),
        ("wl,eps1 (pF/m),eps2 (pF/m)\n640,1,1", "`eps1(pf/m)`"),
        ("wl,eps1,eps2 (F/m)\n640,1,1", "only one of"),
        ("wl,n,alpha (1/cm)\n640,1,1", "need their units"),
        ("wl (nm),n,alpha\n640,1,1", "need their units"),
        ("wl (nm),n,alpha (dB/cm)\n640,1,1", "`alpha(db/cm)`"),
        ("wl (10^-6 m),n,k\n640,1,1", "`wl(10^-6_m)`"),
        ("wl (0.1 nm),n,k\n640,1,1", "`wl(0.1_nm)`"),
        ("wl (?m),n,k\n640,1,1", "`wl(?m)`"),
        ("wl (mil),n,k\n640,1,1", "`wl(mil)`"),
        ("wl (1/um),n,k\n640,1,1", "`wl(1/um)`"),
        ("omega (THz),n,k\n640,1,1", "`omega(thz)`"),
        ("depth (nm),n,k\n640,1,1", "`depth (nm),n,k` does not name"),
        (
            "# wl n\n400 1.5\n700 1.5\n# wl loss\n800 3\n900 3",
            "4:1: a second set of values starts here, under `# wl loss`",
        ),
        (
            "wl n\n400 1.2\n700 1.8\n# k\n500 1.3\n600 1.7",
            "under `# k`",
        ),
        (
            "wl n\n560 1.5\n720 1.5\n# the rest\n550 3.5\n730 3.5",
            "5:1: a second set",
        ),
        (
            "wl n\n560 1.5\n720 1.5\n\n730 3.5\n550 3.5",
            "5:1: a second set",
        ),
        (
            "wl n k\n1 1 1\n3 1 1\n5 1 1\n7 1 1\n2 1 4\n4 1 4\n6 1 4\n8 1 4",
            "6:1: a second set",
        ),
        ("wl\t\tn\tk\n640\t1.5\t\t3.5", "`1.5` stands under no name"),
        ("wl,n,k,\n640,,3.5,7", "`7` stands under no name"),
        ("A film\nfeet\nnk\n640 1 1", "but is `feet`"),
        ("A film\nnm\nnk\n640 1 1 2 2", "this row has 5 values"),
        (
            "A metal\n1 2 3 0 0 = columns\nwave eps1 eps2\n0.64 1 1",
            "contradict",
        ),
        ("VERSION*1*\nFORMAT*2*\n", "`FORMAT*2*` is not understood"),
        (
            "VERSION*1*\nFORMAT*1*\nPOINTS*2*\nDATA1*1*640*1*1*",
            "promises 2 rows",
        ),
        ("4 500 700 4\n1 1\n2 2\n3 3", "has 5 rows, but this has 3"),
    ] {
        let error = with_table(text, 640.0, "linear")
            .map(|problem| problem.tables)
            .expect_err(text)
            .to_string();
        assert!(
            error.starts_with("metal.txt:") && error.contains(words),
            "{text}\n{error}"
        );
    }
}

#[test]
fn a_doubtful_table_is_read_and_draws_a_warning() {
    for (text, words) in [
        (
            "wl,n,k\n0.3,1.4,0\n640,1.5,3.5",
            "n = 1.4 is implausible at 0.3 nm",
        ),
        ("wl,n,k\n20,1.8,0.5\n640,1.5,3.5", "implausible at 20 nm"),
        ("wl,n,k\n50,0.99,0.008\n640,1.5,3.5", "implausible at 50 nm"),
        (
            "# taken from a plot in µm\nwl,n,k\n640,1.5,3.5",
            "`# taken from a plot in µm` suggests µm",
        ),
        (
            "A metal\n1 2 3 0 0 = columns\n640 1.5 3.5",
            "DDSCAT's format suggests µm",
        ),
        ("wl,n (300 K),k\n640,1.5,3.5", "says `n(300_k)`"),
        ("wl,n (Si),k\n640,1.5,3.5", "says `n(si)`"),
        ("wl,n (1e19 doped),k\n640,1.5,3.5", "doped"),
        ("wl (400-700 nm),n,k\n640,1.5,3.5", "400-700"),
        (
            "wl n k\n600 1 3\n# wavelength recalibrated here\n640 1.5 3.5",
            "recalibrated",
        ),
        ("wavelength in air (nm),n,k\n640,1.5,3.5", "in air"),
        ("wl,n,k\nsample B\n640,1.5,3.5", "says `sample B`"),
        ("# k in cm-1\nwl,n,k\n640,1.5,3.5", "says `# k in cm-1`"),
        (
            "wl,n,k\n500,1,2\n640,1,3\n640,1.5,3.5\n700,2,4",
            "from 500 to 700",
        ),
        (
            "wl,n,k\n100,1,1\n600,1,1\n660,1,1\n\n640,1.5,3.5\n1500,2,4",
            "from 600 to 1500",
        ),
        (
            "DATA:\n  - type: formula 5\n    wavelength_range: 0.4 1\n    coefficients: 2\n  - type: tabulated nk\n    data: 0.64 1.5 3.5",
            "by a formula",
        ),
    ] {
        let (found, doubts) = index(text, 640.0);
        assert!(
            (found - Complex64::new(1.5, 3.5)).norm() < 1e-9,
            "{text}\n{found}"
        );
        assert!(
            matches!(&doubts[..], [doubt] if doubt.to_string().contains(words)),
            "{text}\n{doubts:?}"
        );
    }
    assert_metal("wl,n,k\n0.2,0.9999,1e-6\n640,1.5,3.5");
}

#[test]
fn each_side_of_a_repeated_row_keeps_its_own_set() {
    let [short, long] = ["400,1,1\n500,1,1\n600,2,1\n", "600,4,1\n700,5,1\n800,5,1\n"];
    let reversed: String = (short.to_owned() + long)
        .split_inclusive('\n')
        .rev()
        .collect();
    for rows in [short.to_owned() + long, long.to_owned() + short, reversed] {
        let text = format!("wl,n,k\n{rows}");
        for (wavelength, n, count) in [
            (450.0, 1.0, 0),
            (550.0, 1.5, 1),
            (650.0, 4.5, 1),
            (750.0, 5.0, 0),
        ] {
            let (found, doubts) = index(&text, wavelength);
            assert!(
                (found.re - n).abs() < 1e-12 && doubts.len() == count,
                "{rows}{wavelength}: {found} {doubts:?}"
            );
        }
    }
    let (found, _) = index(
        "wl,eps1,eps2\n400,4,0\n500,4,0\n600,4,0\n600,9,0\n700,9,0",
        650.0,
    );
    assert!((found - 3.0).norm() < 1e-12);
}

#[test]
fn a_note_may_name_the_columns_again_but_not_start_a_second_set() {
    let table = |rest: &str| format!("wl (nm),n,k\n500,1,2\n600,1,3\n# nm, n, k\n{rest}");
    let (found, _) = index(&table("700,1,4\n800,1,5\n"), 650.0);
    assert!((found - Complex64::new(1.0, 3.5)).norm() < 1e-12);
    assert!(with_table(&table("500,2,1\n600,2,1\n"), 550.0, "linear").is_err());
}
