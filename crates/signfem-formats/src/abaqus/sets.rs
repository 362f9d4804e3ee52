//! Element sets, which overlap freely and may be given by ranges or by other sets.

use std::collections::{BTreeMap, HashMap};

use super::lines::Field;
use crate::allowance::Allowance;
use crate::error::{Cause, Parsed};
use crate::scan::quoted;
use crate::text::decode_text_lossy;

/// The scope of the assembly, and of all that is in no part or instance.
pub(super) const ROOT: usize = 0;
/// Abaqus allows 80 characters.
const LONGEST_NAME: usize = 320;

/// Elements by their numbers: `first`, `first + step` and so on up to `last`.
#[derive(Clone, Copy)]
struct Run {
    /// Whose numbers they are.
    scope: usize,
    first: u64,
    last: u64,
    step: u64,
    offset: usize,
}

struct Set {
    /// As it was first written.
    name: String,
    scope: usize,
    runs: Vec<Run>,
}

pub(super) struct Sets {
    sets: Vec<Set>,
    /// By the set's scope, and by its name in capitals.
    indices: BTreeMap<(usize, String), usize>,
    /// Their scopes, by their names in capitals.
    instances: HashMap<String, usize>,
    /// How many more members may be copied or visited. Sets of sets can double at every line.
    work: Allowance,
}

/// The distinct combinations of sets that elements are in.
pub(super) struct Combinations {
    /// Those of the sets.
    pub names: Vec<String>,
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
            sets: Vec::new(),
            indices: BTreeMap::new(),
            instances: HashMap::new(),
            work: Allowance {
                left: file_length.saturating_mul(4),
                what: "the element sets",
                remedy: "Leave out the sets that are neither regions nor boundaries.",
            },
        }
    }

    /// The index of a set, which is added if it is new.
    pub fn open(&mut self, name: &str, scope: usize, offset: usize) -> Parsed<usize> {
        check_length(name, offset)?;
        let add = || {
            let (name, runs) = (name.to_owned(), Vec::new());
            self.sets.push(Set { name, scope, runs });
            self.sets.len() - 1
        };
        Ok(*self
            .indices
            .entry((scope, name.to_uppercase()))
            .or_insert_with(add))
    }

    /// Gives an instance the sets of its part, which has so many `elements`.
    pub fn add_instance(
        &mut self,
        name: &str,
        scope: usize,
        part: usize,
        elements: usize,
        offset: usize,
    ) -> Parsed<()> {
        check_length(name, offset)?;
        if self.instances.insert(name.to_uppercase(), scope).is_some() {
            let found = format!("{} again", quoted(name.as_bytes()));
            return Err(Cause::syntax("a new name for each instance", found).at(offset));
        }
        // The file's length allows for one copy of each element only.
        self.work.left = self.work.left.saturating_add(elements.saturating_mul(8));
        let of_part = self
            .indices
            .range((part, String::new())..(part + 1, String::new()));
        let mut originals = Vec::from_iter(of_part.map(|(_, &set)| set));
        originals.sort_unstable();
        for original in originals {
            let Set { name, runs, .. } = &self.sets[original];
            self.work.spend(8 + runs.len(), offset)?;
            let runs = runs.iter().map(|&run| Run { scope, ..run }).collect();
            let copy = self.open(&name.clone(), scope, offset)?;
            self.sets[copy].runs = runs;
        }
        Ok(())
    }

    /// The scope of an instance.
    pub fn instance(&self, name: &str, offset: usize) -> Parsed<usize> {
        let unknown =
            || Cause::syntax("the name of an earlier instance", quoted(name.as_bytes())).at(offset);
        self.instances
            .get(&name.to_uppercase())
            .copied()
            .ok_or_else(unknown)
    }

    /// Adds an element as it is defined. It needs no check, so it may lengthen the last run.
    pub fn add_new_element(&mut self, set: usize, scope: usize, number: u64, offset: usize) {
        match self.sets[set].runs.last_mut() {
            Some(run)
                if (run.scope, run.step) == (scope, 1)
                    && run.last.checked_add(1) == Some(number) =>
            {
                run.last = number
            }
            _ => self.add_element(set, scope, number, offset),
        }
    }

    fn add_element(&mut self, set: usize, scope: usize, number: u64, offset: usize) {
        self.sets[set].runs.push(Run {
            scope,
            first: number,
            last: number,
            step: 1,
            offset,
        });
    }

    /// Adds a line of `GENERATE`.
    pub fn add_range(&mut self, set: usize, scope: usize, fields: &[Field]) -> Parsed<()> {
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
        self.sets[set].runs.push(Run {
            scope,
            first,
            last,
            step,
            offset,
        });
        Ok(())
    }

    /// Adds an element or an earlier set of `scope`. The name of an instance may come before it.
    pub fn add_member(&mut self, set: usize, scope: usize, field: Field) -> Parsed<()> {
        if field.text.iter().all(u8::is_ascii_digit) {
            if !field.text.is_empty() {
                self.add_element(
                    set,
                    scope,
                    field.unsigned("an element's number")?,
                    field.offset,
                );
            }
            return Ok(());
        }
        let name = decode_text_lossy(field.text)
            .replace('"', "")
            .to_uppercase();
        let mut dots = name
            .match_indices('.')
            .take_while(|dot| dot.0 <= LONGEST_NAME);
        let in_instance =
            dots.find_map(|(dot, _)| Some((*self.instances.get(&name[..dot])?, &name[dot + 1..])));
        if let Some((instance, member)) = in_instance
            && let Ok(number) = member.parse()
        {
            self.add_element(set, instance, number, field.offset);
            return Ok(());
        }
        let find = |(scope, name): (usize, &str)| self.indices.get(&(scope, name.to_owned()));
        let in_only_part = || {
            let only = self
                .instances
                .values()
                .next()
                .filter(|_| self.instances.len() == 1);
            // A file with no assembly has its part in the scope after the root.
            let only = only
                .copied()
                .or(self.instances.is_empty().then_some(ROOT + 1));
            find((only.filter(|_| scope == ROOT)?, &name))
        };
        let other = find((scope, &name))
            .or_else(|| find(in_instance?))
            .or_else(|| find((self.sets[set].scope, &name)))
            .or_else(in_only_part);
        let unknown = || Cause::syntax("an element's number or an earlier set", quoted(field.text));
        let &other = other.ok_or_else(|| unknown().at(field.offset))?;
        self.work
            .spend(8 * self.sets[other].runs.len(), field.offset)?;
        let runs = self.sets[other].runs.clone();
        self.sets[set].runs.extend(runs);
        Ok(())
    }

    /// The sets of the mesh, under the names that a user knows them by. Each of several instances is one too.
    fn named(&mut self, instances: &[(usize, &str)], keys: &[(usize, u64)]) -> Vec<Set> {
        let mut sets = std::mem::take(&mut self.sets);
        let instance = |scope| {
            instances
                .binary_search_by_key(&scope, |instance| instance.0)
                .ok()
        };
        sets.retain(|set| set.scope == ROOT || instance(set.scope).is_some());
        let has = |scope, name: &str| self.indices.contains_key(&(scope, name.to_uppercase()));
        if let [(only, _)] = *instances {
            let root_has_elements = keys.first().is_some_and(|key| key.0 == ROOT);
            for set in sets.iter_mut().filter(|set| set.scope == ROOT) {
                // The part and the assembly often each have a Set-1, of different elements.
                if has(only, &set.name) {
                    set.name = format!("Assembly.{}", set.name);
                }
                // Where nothing else can be meant, the instance need not be named.
                for run in set
                    .runs
                    .iter_mut()
                    .filter(|run| run.scope != ROOT || !root_has_elements)
                {
                    run.scope = only;
                }
            }
            return sets;
        }
        for set in &mut sets {
            match instance(set.scope) {
                Some(index) => set.name = format!("{}.{}", instances[index].1, set.name),
                None if self.instances.contains_key(&set.name.to_uppercase()) => {
                    set.name = format!("Assembly.{}", set.name)
                }
                None => {}
            }
        }
        for &(scope, name) in instances {
            if keys.binary_search_by_key(&scope, |key| key.0).is_ok() {
                let all = Run {
                    scope,
                    first: 0,
                    last: u64::MAX,
                    step: 1,
                    offset: 0,
                };
                sets.push(Set {
                    name: name.to_owned(),
                    scope,
                    runs: vec![all],
                });
            }
        }
        sets
    }

    /// Works out which sets each element is in. `instances` are their scopes and names, and `keys` the
    /// scopes and numbers of the elements, both in ascending order.
    pub fn combine(
        &mut self,
        instances: &[(usize, &str)],
        keys: &[(usize, u64)],
    ) -> Parsed<Combinations> {
        const NONE: usize = usize::MAX;
        let sets = self.named(instances, keys);
        let mut of_element = vec![0; keys.len()];
        let mut links = vec![(0, NONE)];
        for (set, Set { runs, .. }) in sets.iter().enumerate() {
            let mut extended = HashMap::new();
            for run in runs {
                let start = keys.partition_point(|&key| key < (run.scope, run.first));
                let end = keys.partition_point(|&key| key <= (run.scope, run.last));
                // A range may pass over gaps in the numbering, but something must be in it.
                if start == end {
                    let found = format!("{}, which the file does not define", run.first);
                    return Err(Cause::syntax("an element's number", found).at(run.offset));
                }
                self.work.spend(end - start, run.offset)?;
                for element in (start..end)
                    .filter(|&element| (keys[element].1 - run.first).is_multiple_of(run.step))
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
        let names = sets.into_iter().map(|set| set.name).collect();
        Ok(Combinations {
            names,
            of_element,
            links,
        })
    }
}

fn check_length(name: &str, offset: usize) -> Parsed<()> {
    if name.len() > LONGEST_NAME {
        return Err(
            Cause::syntax("a name of at most 80 characters", quoted(name.as_bytes())).at(offset),
        );
    }
    Ok(())
}
