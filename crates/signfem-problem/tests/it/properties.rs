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
    fn a_damaged_table_is_usable_or_refused_by_name(
        text in damaged("wl,n\n0.4,1.5\n0.5,1.25\n0.6,1\n\nwl,k\n0.4,2\n0.6,3\n"),
    ) {
        match OpticalTable::parse("a.csv", text.as_bytes()) {
            Ok(table) => prop_assert!(table.range().iter().all(|&end| table.permittivity(end).is_some())),
            Err(error) => prop_assert!(error.to_string().starts_with("a.csv:")),
        }
    }
}
