//! Element sets, which overlap freely and may be given by ranges or by other sets.

use std::collections::HashMap;

use super::lines::Field;
use crate::allowance::Allowance;
use crate::error::{Cause, Parsed};
use crate::scan::quoted;
use crate::text::decode_text_lossy;

/// Abaqus allows 80 characters.
const LONGEST_NAME: usize = 320;

/// Elements by their numbers: `first`, `first + step` and so on up to `last`.
#[derive(Clone, Copy)]
struct Run {
    first: u64,
    last: u64,
    step: u64,
    offset: usize,
}

pub(super) struct Sets {
    /// As they were first written.
    pub names: Vec<String>,
    runs: Vec<Vec<Run>>,
    /// By whether the set is the assembly's, and by its name in capitals.
    indices: HashMap<(bool, String), usize>,
    /// How many more members may be copied or visited. Sets of sets can double at every line.
    work: Allowance,
}

/// The distinct combinations of sets that elements are in.
pub(super) struct Combinations {
    /// For each element, its combination.
    pub of_element: Vec<usize>,
    /// Each combination is an earlier one and one more set. The first is empty.
    links: Vec<(usize, usize)>,
}

impl Combinations {
    pub fn sets(&self, mut combination: usize) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let (earlier, set) = (combination > 0).then(|| self.links[combination])?;
            combination = earlier;
            Some(set)
        })
    }
}

impl Sets {
    pub fn new(file_length: usize) -> Self {
        Self {
            names: Vec::new(),
            runs: Vec::new(),
            indices: HashMap::new(),
            work: Allowance {
                left: file_length.saturating_mul(4),
                what: "the element sets",
                remedy: "Leave out the sets that are neither regions nor boundaries.",
            },
        }
    }

    /// The index of a set, which is added if it is new.
    pub fn open(&mut self, name: &str, in_assembly: bool, offset: usize) -> Parsed<usize> {
        if name.len() > LONGEST_NAME {
            return Err(Cause::syntax(
                "a set's name of at most 80 characters",
                quoted(name.as_bytes()),
            )
            .at(offset));
        }
        let capitals = name.to_uppercase();
        // The part and the assembly often each have a Set-1, of different elements.
        let clashes = in_assembly && self.indices.contains_key(&(false, capitals.clone()));
        Ok(*self
            .indices
            .entry((in_assembly, capitals))
            .or_insert_with(|| {
                self.names.push(if clashes {
                    format!("Assembly.{name}")
                } else {
                    name.to_owned()
                });
                self.runs.push(Vec::new());
                self.names.len() - 1
            }))
    }

    pub fn add_element(&mut self, set: usize, number: u64, offset: usize) {
        self.runs[set].push(Run {
            first: number,
            last: number,
            step: 1,
            offset,
        });
    }

    /// Adds a line of `GENERATE`.
    pub fn add_range(&mut self, set: usize, fields: &[Field]) -> Parsed<()> {
        let offset = fields[0].offset;
        let numbers = fields
            .iter()
            .map(|field| field.unsigned("an element's number"));
        let (first, last, step) = match numbers.collect::<Parsed<Vec<_>>>()?[..] {
            [first, last] if first <= last => (first, last, 1),
            [first, last, step] if first <= last && step > 0 => (first, last, step),
            _ => {
                return Err(
                    Cause::syntax("a first element, a last and a step", "no such range").at(offset),
                );
            }
        };
        self.runs[set].push(Run {
            first,
            last,
            step,
            offset,
        });
        Ok(())
    }

    /// Adds an element or an earlier set. In the assembly, the name of the instance may come before it.
    pub fn add_member(&mut self, set: usize, field: Field, in_assembly: bool) -> Parsed<()> {
        if field.text.iter().all(u8::is_ascii_digit) {
            if !field.text.is_empty() {
                self.add_element(set, field.unsigned("an element's number")?, field.offset);
            }
            return Ok(());
        }
        let name = decode_text_lossy(field.text)
            .replace('"', "")
            .to_uppercase();
        let in_part = name
            .split_once('.')
            .filter(|_| in_assembly)
            .map(|(_, name)| name);
        if let Some(number) = in_part.and_then(|name| name.parse().ok()) {
            self.add_element(set, number, field.offset);
            return Ok(());
        }
        let find = |in_assembly, name: &str| self.indices.get(&(in_assembly, name.to_owned()));
        let other = find(in_assembly, &name).or_else(|| find(false, in_part.unwrap_or(&name)));
        let unknown = || Cause::syntax("an element's number or an earlier set", quoted(field.text));
        let &other = other.ok_or_else(|| unknown().at(field.offset))?;
        self.work.spend(8 * self.runs[other].len(), field.offset)?;
        let runs = self.runs[other].clone();
        self.runs[set].extend(runs);
        Ok(())
    }

    /// Works out which sets each element is in. `numbers` are the elements' own, in ascending order.
    pub fn combine(&mut self, numbers: &[u64]) -> Parsed<Combinations> {
        const NONE: usize = usize::MAX;
        let mut of_element = vec![0; numbers.len()];
        let mut links = vec![(0, NONE)];
        for (set, runs) in self.runs.iter().enumerate() {
            let mut extended = HashMap::new();
            for run in runs {
                let start = numbers.partition_point(|&number| number < run.first);
                let end = numbers.partition_point(|&number| number <= run.last);
                // A range may pass over gaps in the numbering, but something must be in it.
                if start == end {
                    let found = format!("{}, which the file does not define", run.first);
                    return Err(Cause::syntax("an element's number", found).at(run.offset));
                }
                self.work.spend(end - start, run.offset)?;
                for element in (start..end)
                    .filter(|&element| (numbers[element] - run.first).is_multiple_of(run.step))
                {
                    let before = of_element[element];
                    if links[before].1 != set {
                        of_element[element] = *extended.entry(before).or_insert_with(|| {
                            links.push((before, set));
                            links.len() - 1
                        });
                    }
                }
            }
        }
        Ok(Combinations { of_element, links })
    }
}
