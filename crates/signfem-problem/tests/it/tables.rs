use signfem_expression::Complex64;
use signfem_problem::{OpticalTable, Overrides, ProblemError, ProblemFile};

fn table(text: &str) -> Result<OpticalTable, ProblemError> {
    OpticalTable::parse("gold.csv", text.as_bytes())
}

#[test]
fn tables_are_read_as_people_save_them() {
    let plain = table("wl,n,k\n0.5,1.5,2\n1,0.5,4\n").unwrap();
    assert_eq!(plain.permittivity(0.75), Some(Complex64::new(-8.0, 6.0)));
    assert_eq!(plain.permittivity(1.001), None);
    for text in [
        "wl,n\n0.5,1.5\n1,0.5\n\nwl,k\n0.5,2\n1,4",
        "\u{feff}Gold, n and k;;\r\n;;\r\nwl;n;k\r\n1;0,5;4\r\n;;\r\n0,5;1,5;2\r\n",
        "sep=,\n\"wl\",\"n\",\"k\"\n\"0,5\",\"1,5\",2\n1,\"0,5\",4",
        "\"Wavelength, µm\"\tn\tk\t\n5E-1\t1.5\t2\t\n1\t.5\t4\t\n",
        "n and k against wavelength\n# lambda (um)  n  k\n 0.5  1.5 2\n# a note\n 1 0.5   4",
        "K, N, WL, by\n2, 1.5, 0.5, a\n4, 0.5, 1, b\n4, 0.5, 1, b",
        "wl,n,k\n-,-,-\n0.5,1.5,2\n1,0.5,4",
        "wl;n;k\n[µm];1;1\n0,5;1,5;2\n1;0,5;4",
        "wl(nm) n k\n0.5,1.5,2\n1,0.5,4",
        "wl,n,k\n0,5\t1,5\t2\n1\t0,5\t4",
        "\"Wavelength, nm\",\"Refractive index, n\",Extinction coefficient\n0.5,1.5,2\n1,0.5,4",
        "% Wavelength (nm) Refractive index Extinction coefficient\n0.5 1.5 2\n% a note\n1 0.5 4",
        "Energy (eV),wl,n,k,alpha (1/m)\n9,0.5,1.5,2,7\n8,1,0.5,4,7",
        "```csv\nwl,n,k\n０.５,1.5,2\n1,0.5,4\n```",
        "wl,n,k\n0.5,1.46875,2\n1,0.5,4\n0.5,1.53125,2",
        "REFERENCES: |\n  a: b\nDATA:\n  - type: tabulated nk\n    data: |\n      1 0.5 4\n      0.5 1.5 2\nCONDITIONS:\n  type: x",
        "```yaml\nA:\u{a0}b\nDATA:\u{a0}\n  - type: tabulated\u{a0}nk\n    data: |\n      1 0.5 4\n      0.5 1.5 2\n```\n",
        "wl,n,k\n0.5,1.5,2\n#0.7,1,1\n#### run 2\n#NOTE! 3 rows\n########\n1,0.5,4",
        "wl,n,,wl,k\n0.5,1.5,,1,4\n1,0.5,,0.5,2",
    ] {
        assert_eq!(table(text).as_ref(), Ok(&plain), "{text}");
    }
}

#[test]
fn thousands_are_read_once_a_number_shows_both_marks() {
    let plain = table("wl,n,k\n900,1.5,2\n1200.25,1.25,3\n1500,1.125,4").unwrap();
    for text in [
        "wl,n,k\n900,1.5,2\n\"1,200.25\",1.25,3\n\"1,500\",1.125,4",
        "wl;n;k\n900;1,5;2\n1.200,25;1,25;3\n1.500;1,125;4",
    ] {
        assert_eq!(table(text).as_ref(), Ok(&plain), "{text}");
    }
}

#[test]
fn n_and_k_may_have_their_own_wavelengths() {
    let blocks = table("wl,n\n1,1\n5,5\nwl,k\n2,0\n6,4\n").unwrap();
    assert_eq!(blocks.range(), [2.0, 5.0]);
    assert_eq!(blocks.permittivity(3.0), Some(Complex64::new(8.0, 6.0)));
    assert_eq!(blocks.permittivity(1.5), None);
    assert_eq!(
        table("wl,n\n1,2\n2,4").unwrap().permittivity(1.5),
        Some(9.0.into())
    );
}

#[test]
fn nothing_is_misread_in_silence() {
    for (text, words) in [
        ("1,2,3\n2,3,4", "gold.csv: the table has no header"),
        ("wl,n,k\n0,5,1,5,2,0", "gold.csv:2:1: this row has 6 values"),
        ("wl,n,k\n1,2,3\n2,3", "gold.csv:3:1: this is not a row"),
        ("wl,n,k\n1,2,NaN", "`NaN` is not a finite number"),
        ("wl,n,k\n#DIV/0!,2,3\n2,2,3", "`#DIV/0!` is not a finite"),
        ("wl,n,k\n#N/A,1,1\n2,2,3", "`#N/A` is not a finite"),
        ("wl;n;k\n1;2;3\n#WERT!;2,5;3", "`#WERT!` is not a finite"),
        ("wl\tn\tk\n1\t2\t3\n#####\t2\t3", "`#####` is not a finite"),
        ("wl;n;k\n900;1,5;2\n1,200.5;1;2", "`1,200.5` is ambiguous"),
        ("wl;n;k\n1,200.5;1;2\n1300;1,5;2", "`1,5` is ambiguous"),
        ("wl;n;k\n1,20.5;1;2", "`1,20.5` is not a finite"),
        ("wl,n,k\n-1,2,3", "positive wavelength"),
        ("wl;n;k\n900;1,5;2\n1.000;1,5;2", "`1.000` is ambiguous"),
        (
            "wl,n,k\n1,2,3\n1,2,4",
            "gold.csv:3:1: the wavelength 1 stands twice",
        ),
        ("wl,n,loss\n1,2,3", "is `loss` meant"),
        ("wl,n\n1,2\nwl,k\n", "no values of k"),
        ("wl,n\n1,2\n2,0.2", "gold.csv:3:1: n is below 1"),
        ("wl,n,k\n1,2,3\nnm,-,-", "`nm` is not a finite number"),
        ("wl,k\n1,2", "no values of n"),
        ("wl,n\n1,2\nwl,k\n2,2", "no wavelength in common"),
        ("wl,n,k\n400,-4.4,0.6", "`eps1,eps2`"),
        ("% Energy (eV) n k\nwl,n,k\n2,1,3", "one above has eV"),
        ("energy,n,k\n2,1,3", "needs its unit"),
        ("wl (nm),n\n1,2\nwl (um),k\n1,2", "both nm and µm"),
        ("wl,eps1\n1,2", "no values of eps2"),
        ("DATA:\n  - type: formula 10", "gold.csv:2:1: the type"),
        (
            "DATA:\n  - type: tabulated k\n    data: 1 2",
            "no values of n",
        ),
        (
            "DATA:\n  - type: tabulated nk\n    data: 1 2",
            "the row `1 2`",
        ),
        ("a: &a [1, 1]\nb: [*a, *a]\nDATA:\n  - type: x", "aliases"),
        (
            "DATA:\n  - type: [[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]",
            "nests deeper",
        ),
        ("wl,n\n1,2\nwl,n\n2,2", "a second set"),
    ] {
        let error = table(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn energies_frequencies_and_permittivities_are_converted() {
    // Each has ε = −8 + 6i at 1000 nm.
    for text in [
        "% Energy (eV)  n  k\n1.239841984 1 3\n2 9 9",
        "E/meV;n;k\n1 239,841984;1;3\n2 000;9;9",
        "frequency,n,k\nTHz,-,-\n299.792458,1,3\n400,9,9",
        "wavenumber (cm-1),n,k\n10000,1,3\n20000,9,9",
        "# lambda(nm) eps1 eps2\n1000\t-8\t6\n500\t1\t1",
        "λ (nm);Im(ε);Re(ε)\n1000;6;-8\n500;1;1",
        "wl,eps',eps''\n1000,-8,6\n500,1,1",
    ] {
        let epsilon = table(text).unwrap().permittivity(1000.0).unwrap();
        assert!(
            (epsilon - Complex64::new(-8.0, 6.0)).norm() < 1e-9,
            "{text}: {epsilon}"
        );
    }
}

#[test]
fn the_nine_formulas_at_two_micrometres() {
    let near = 1.0 / 3.972_f64;
    for (number, coefficients, epsilon) in [
        (1, "0.5 3 1 5 3", 1.5 + 4.0 - 4.0),
        (2, "0.5 3 1 5 3", 1.5 + 4.0 + 20.0),
        (3, "2 1 3 4 -2", 11.0),
        (4, "1 3 1 3 1 0 0 2 2 1 -1", 7.5),
        (5, "1 4 -2 1 1", 16.0),
        (6, "0.5 1 2.25", 4.0),
        (
            7,
            "1 1 2 0.25 0.125 0.0625",
            (8.0 + near + 2.0 * near * near).powi(2),
        ),
        (8, "0.1 0.1 3 0.0625", 10.0),
        (9, "2 3 1 6 1 2", 5.0),
    ] {
        let text = format!(
            "DATA:\n  - type: formula {number}\n    wavelength_range: 1 3\n    coefficients: {coefficients}\n"
        );
        let found = table(&text).unwrap().permittivity(2.0).unwrap();
        assert!((found - epsilon).norm() < 1e-12, "{number}: {found}");
        let lossy =
            table(&(text + "  - type: tabulated k\n    data: |\n      1.5 0\n      4 5")).unwrap();
        assert_eq!(lossy.range(), [1.5, 3.0]);
        assert!(
            (lossy.permittivity(2.0).unwrap() - Complex64::new(f64::sqrt(epsilon), 1.0).powi(2))
                .norm()
                < 1e-9
        );
    }
}

#[test]
fn tables_in_different_units_need_the_problem_to_have_one() {
    let folder = tempfile::tempdir().unwrap();
    for (name, rows) in [
        ("nm", "wl (nm),n\n400,2\n800,4"),
        ("um", "wl (µm),n\n0.4,2\n0.8,4\n1000,9"),
        ("ev", "energy (eV),n\n1,3\n3,3"),
    ] {
        std::fs::write(folder.path().join(name), rows).unwrap();
    }
    let problem = |unit: &str, [a, b]: [&str; 2]| {
        let text = format!(
            "{unit}\nmesh.file = 'a'\nregion = [{{ name = 1, epsilon.table = '{a}' }}, {{ name = 2, epsilon.table = '{b}' }}]"
        );
        ProblemFile::from_text(folder.path().join("p.toml"), &text)
            .problem(&Overrides::default().set("wavelength", 600))
    };
    for (names, understood) in [
        (["nm", "um"], "from 0.4 to 1000 µm"),
        (
            ["ev", "ev"],
            "against eV: wavelengths from 413.28 to 1239.8 nm",
        ),
    ] {
        assert!(
            problem("", names)
                .unwrap_err()
                .to_string()
                .contains("unit = ")
        );
        let problem = problem("unit = 'nm'", names).unwrap();
        assert!(
            (problem.regions.iter())
                .all(|region| (region.epsilon.mean().constant().unwrap() - 9.0).norm() < 1e-12)
        );
        assert!(
            problem.tables.last().unwrap().contains(understood),
            "{:?}",
            problem.tables
        );
    }
}
