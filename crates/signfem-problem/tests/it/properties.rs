use crate::headers::{METAL, with_table};
use crate::{SAMPLE, edited, read};
use proptest::prelude::*;
use proptest::sample::Index;
use signfem_expression::Complex64;
use signfem_problem::{OpticalTable, Overrides};

/// The text with a stretch replaced by noise, or cut short.
fn damaged(text: &'static str) -> impl Strategy<Value = String> {
    let lengths = prop_oneof![4 => 0..8usize, 1 => Just(text.len())];
    (
        any::<Index>(),
        lengths,
        "[-−\\[\\]{}\"',;=.#\n\\\\a-z0-9 ]{0,4}",
    )
        .prop_map(move |(place, cut, noise)| {
            let (head, tail) = text.split_at(place.index(text.len()));
            format!("{head}{noise}{}", tail.get(cut..).unwrap_or_default())
        })
}

/// A table of each kind with up to three stretches replaced by its own or by troublesome words.
fn mutated_table() -> impl Strategy<Value = String> {
    let words = "(|)|[|]|\n|\n\n|\n# |*|=|;|,|\t|\"|µ|Å|′|İ|-|0|9|1e308|1e-320|nm|eV|k|1/cm|wl n\n";
    let edit = (
        any::<Index>(),
        0..6usize,
        prop::sample::select(words.split('|').collect::<Vec<_>>()),
        prop::option::of(any::<Index>()),
    );
    (
        prop::sample::select(METAL),
        prop::collection::vec(edit, 1..4),
    )
        .prop_map(|(text, edits)| {
            let mut letters: Vec<char> = text.chars().collect();
            for (place, cut, word, copied) in edits {
                let (start, length) = (place.index(letters.len()), letters.len());
                let new: Vec<char> = match copied {
                    Some(from) => letters
                        .iter()
                        .skip(from.index(length))
                        .take(5 * cut)
                        .copied()
                        .collect(),
                    None => word.chars().collect(),
                };
                letters.splice(start..length.min(start + cut), new);
            }
            letters.into_iter().collect()
        })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1000,
        rng_seed: proptest::test_runner::RngSeed::Fixed(2),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn numbers_survive_every_spelling(value in -1e30..1e30f64) {
        for spelling in [format!("{value:e}"), format!("{value}"), format!("\"{value:E}\"").replace('-', "−")] {
            let problem = read(&edited("\"half\", 0", &format!("{spelling}, 0")), &Overrides::default())?;
            prop_assert_eq!(problem.probes[0][0], value);
        }
    }

    #[test]
    fn a_damaged_problem_is_read_or_refused_by_name(text in damaged(SAMPLE)) {
        if let Err(error) = read(&text, &Overrides::default()) {
            prop_assert!(error.to_string().starts_with("sample.toml:"));
        }
    }

    #[test]
    fn a_written_table_reads_back(
        rows in prop::collection::vec((0.0..5.0f64, 0.0..9.0f64), 1..9),
        separator in prop::sample::select(vec![";", "\t", " "]),
        mark in "[.,]",
    ) {
        let lines = rows.iter().enumerate().rev().map(|(row, (n, k))| format!("{row}.5|{n}|{k}\n"));
        let text = format!("wl|n|k\n{}", lines.collect::<String>());
        let table = OpticalTable::parse("a.csv", text.replace('|', separator).replace('.', &mark).as_bytes())?;
        for (row, &(n, k)) in rows.iter().enumerate() {
            prop_assert_eq!(table.permittivity(row as f64 + 0.5), Some(Complex64::new(n, k).powi(2)));
        }
    }

    #[test]
    fn a_mutated_table_of_any_kind_is_usable_or_refused_by_name(text in mutated_table()) {
        match with_table(&text, 640.0, "spline") {
            Ok(problem) => prop_assert!(problem.table_doubts().iter().all(|doubt| doubt.to_string().contains("metal.txt"))),
            Err(error) => prop_assert!(error.to_string().contains("metal.txt"), "{error}"),
        }
    }

    #[test]
    fn a_spline_has_no_gain_and_does_not_ring(
        rows in prop::collection::vec((-3.0..2.0f64, prop_oneof![Just(0.0), 0.0..1e-3f64, 0.0..9.0f64]), 2..9),
        place in 0.0..1.0f64,
    ) {
        let (mut text, mut wavelengths) = ("wl,n,k\n".to_owned(), vec![400.0]);
        for (row, (step, k)) in rows.iter().enumerate() {
            text += &format!("{},1,{k}\n", wavelengths[row]);
            wavelengths.push(wavelengths[row] + 10f64.powf(*step));
        }
        for (ends, pair) in wavelengths.windows(2).zip(rows.windows(2)) {
            let problem = with_table(&text, ends[0] + place * (ends[1] - ends[0]), "spline")?;
            let k = problem.regions[0].epsilon.mean().constant().unwrap().im / 2.0;
            prop_assert!((0.0..=1.8 * pair[0].1.max(pair[1].1)).contains(&k), "{k}");
        }
    }

    #[test]
    fn a_damaged_table_is_usable_or_refused_by_name(
        text in damaged("wl,n\n0.4,1.5\n0.5,1.25\n0.6,1\n\nwl,k\n0.4,2\n0.6,3\n"),
    ) {
        match OpticalTable::parse("a.csv", text.as_bytes()) {
            Ok(table) => prop_assert!(table.range().iter().all(|&end| table.permittivity(end).is_some())),
            Err(error) => prop_assert!(error.to_string().starts_with("a.csv:")),
        }
    }
}
