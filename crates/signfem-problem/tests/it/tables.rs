use signfem_expression::Complex64;
use signfem_problem::{OpticalTable, ProblemError};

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
        "wl,n,,wl,k\n0.5,1.5,,1,4\n1,0.5,,0.5,2",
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
        ("wl,n,k\n-1,2,3", "positive wavelength"),
        ("wl;n;k\n900;1,5;2\n1.000;1,5;2", "`1.000` is ambiguous"),
        (
            "wl,n,k\n1,2,3\n1,2,4",
            "gold.csv:3:1: the wavelength 1 stands twice",
        ),
        ("wl,n,kappa\n1,2,3", "is `kappa` meant"),
        ("wl,n\n1,2\nwl,k\n", "no values of k"),
        ("wl,n\n1,2\n2,0.2", "gold.csv:3:1: n is below 1"),
        ("wl,n,k\n1,2,3\nnm,-,-", "`nm` is not a finite number"),
        ("wl,k\n1,2", "no values of n"),
        ("wl,n\n1,2\nwl,k\n2,2", "no wavelength in common"),
        ("wl,n\n1,2\nwl,n\n2,2", "a second set"),
    ] {
        let error = table(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}
