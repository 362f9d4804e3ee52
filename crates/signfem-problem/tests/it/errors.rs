use crate::{SAMPLE, edited, read};
use signfem_problem::{Method, Overrides};

#[test]
fn the_culprit_is_underlined() {
    let error = read(&edited("kappa*(1", "−kapa*(1"), &Overrides::default()).unwrap_err();
    let expected = "sample.toml:20:13: in `epsilon`: unknown symbol `kapa`; did you mean `kappa`?
   20 | epsilon = \"−kapa*(1 + y^2)\"
      |             ^^^^";
    assert_eq!(error.to_string(), expected);
}

#[test]
fn each_slip_is_named_with_its_line() {
    for (old, new, line, words) in [
        ("format = 1", "format = 2\nnovelty = 1", 1, "only format 1"),
        ("source", "sorce", 15, "`sorce`; did you mean `source`"),
        ("[solver]", "[Solver]", 29, "did you mean `solver`"),
        ("center", "centre", 19, "did you mean `center`"),
        ("circle", "blob", 19, "rectangle, circle"),
        (
            "order = 2",
            "method = \"galerkn\"",
            30,
            "did you mean `galerkin`",
        ),
        ("order = 2", "order = 2.5", 30, "whole number"),
        ("order = 2", "method = \"tikhonov\"", 30, "needs `lambda`"),
        ("order = 2", "lambda = \"h*x\"", 30, "in h and n"),
        ("-2\n", "nan\n", 4, "not finite"),
        ("-2\n", "\"1/0\"\n", 4, "not finite"),
        ("-2\n", "\"half\"\n", 4, "only those above it"),
        ("-2\n", "\"-3 + 2j\"\n", 4, "imaginary unit is `i`"),
        ("-2\n", "−2\n", 4, "plain `-`"),
        ("kappa =", "x =", 4, "already has a meaning"),
        ("0.1", "0,1", 9, "with a point"),
        ("0.1", ".1", 9, "a digit on each side"),
        ("0.1", "-0.1", 9, "positive"),
        ("0.1", "\"x\"", 9, "constant"),
        ("0.1", "half/2", 9, "go in quotes"),
        (
            "size = 0.1",
            "file = \"C:\\meshes\\a.msh\"",
            9,
            "single quotes",
        ),
        (
            "size = 0.1",
            "file = \"meshes\\new.msh\"",
            9,
            "single quotes",
        ),
        (
            "size = 0.1",
            "size = 0.1\nfile = \"a.msh\"",
            10,
            "used as it is",
        ),
        ("size = 0.1", "", 8, "needs a `size`"),
        ("\"host\"", "“host”", 12, "straight quotes"),
        ("\"wire\"", "\"host\"", 18, "already a region `host`"),
        ("[0.5, 1]", "[0.6, 1]", 14, "symmetric"),
        ("[0.5, 1]", "[0.5]", 14, "2×2 or 3×3"),
        ("\"1 + x*y\"", "\"manufactured\"", 15, "needs `exact`"),
        ("source =", "exact =", 18, "`wire` has no `exact`"),
        (
            "epsilon = \"kappa",
            "source = \"kappa",
            17,
            "`epsilon` is missing",
        ),
        ("\"y\"", "\"exact\"", 24, "needs `exact`"),
        ("where = \"x < 0\"", "", 26, "only one"),
        ("where = \"x < 0\"", "neumann = 0", 22, "exactly one"),
        (
            "[solver]",
            "[field]\nuniform = [1, 0]\n[solver]",
            29,
            "remove it",
        ),
        ("[[\"half\", 0]]", "[0.5, 0]", 33, "[x, y]"),
    ] {
        let error = read(&edited(old, new), &Overrides::default())
            .unwrap_err()
            .to_string();
        let named = error.starts_with(&format!("sample.toml:{line}:")) && error.contains(words);
        assert!(named, "{new}: {error}");
    }
}

#[test]
fn a_bad_option_is_named() {
    let error = |overrides: &Overrides| read(SAMPLE, overrides).unwrap_err().to_string();
    assert!(error(&Overrides::default().set("kapa", 1)).contains("did you mean `kappa`"));
    assert!(error(&Overrides::default().set("wavelength", 1)).contains("unknown parameter"));
    assert!(error(&Overrides::default().set("kappa", "1 +")).starts_with("kappa=1 +:"));
    let mut overrides = Overrides::default();
    (overrides.method, overrides.lambda) = (Some(Method::Galerkin), Some("1".into()));
    assert!(error(&overrides).starts_with("--lambda:"));
    overrides.size = Some(f64::NAN);
    assert!(error(&overrides).starts_with("--size:"));
}

#[test]
fn extreme_files_get_short_messages() {
    let brackets =
        |open: &str, close: &str| format!("{}1{}", open.repeat(40_000), close.repeat(40_000));
    for value in [
        brackets("[", "]"),
        brackets("{a=", "}"),
        format!("\"{}\"", brackets("(", ")")),
    ] {
        let error = read(&edited("\"1 + x*y\"", &value), &Overrides::default()).unwrap_err();
        assert!(error.to_string().len() < 500);
    }
}

#[test]
fn a_pasted_file_is_read_with_its_strings_and_lines_kept() {
    let paste = |text: &str| {
        let text = format!("```toml\n# it's pasted\n{text}```\n");
        read(
            &text.replace(" = ", "\u{a0}=\u{202f}"),
            &Overrides::default(),
        )
    };
    assert_eq!(*paste(SAMPLE).unwrap().solver.order, 2);
    let error = paste(&edited("order = 2", "\"an\u{a0}order\" = 2")).unwrap_err();
    let error = error.to_string();
    assert!(
        error.contains(":32:1:") && error.contains("`an\u{a0}order`"),
        "{error}"
    );
}
