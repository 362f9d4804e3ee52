//! Which file of a crate imports from which. A name counts for the file that defines it.

use std::collections::{BTreeMap, BTreeSet};

use super::modules::{self, Modules};

/// Ends the chase where an alias shadows another crate, as in `use wait4::wait4`.
const MOST_STEPS: usize = 64;

/// For each file, the others that it imports from.
pub struct Imports(BTreeMap<String, BTreeSet<String>>);

impl Imports {
    /// `read` gives the text of a file under `src/`, if there is one. The crate starts at `root`.
    pub fn of(root: &str, read: &dyn Fn(&str) -> Option<String>) -> Self {
        let modules = modules::parse(root, read);
        let mut files: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (place, module) in &modules {
            let used = module
                .paths
                .iter()
                .filter_map(|path| defining_file(&modules, place, path));
            let others = used.filter(|&file| file != module.file).map(String::from);
            files.entry(module.file.clone()).or_default().extend(others);
        }
        Self(files)
    }

    /// What goes against `order`, in which each top-level module imports only those before it.
    pub fn out_of_order(&self, order: &[&str]) -> Vec<String> {
        let rank = |file: &str| {
            let stage = file.split(['/', '.']).next();
            let mut stages = order.iter().chain(&["lib"]);
            stages.position(|&known| Some(known) == stage)
        };
        let mut faults = Vec::new();
        for (file, used) in &self.0 {
            if rank(file).is_none() {
                faults.push(format!("{file} is in no stage"));
                continue;
            }
            let later = used.iter().filter(|used| rank(used) > rank(file));
            faults.extend(later.map(|used| format!("{file} imports {used}, of a later stage")));
        }
        faults
    }

    /// At least one circle of each tangle of files.
    pub fn circles(&self) -> Vec<String> {
        let (mut seen, mut circles) = (BTreeSet::new(), Vec::new());
        for file in self.0.keys() {
            self.walk(file, &mut Vec::new(), &mut seen, &mut circles);
        }
        circles
    }

    fn walk<'a>(
        &'a self,
        file: &'a str,
        trail: &mut Vec<&'a str>,
        seen: &mut BTreeSet<&'a str>,
        circles: &mut Vec<String>,
    ) {
        if let Some(start) = trail.iter().position(|&earlier| earlier == file) {
            circles.push(format!("{} → {file}", trail[start..].join(" → ")));
        } else if seen.insert(file) {
            trail.push(file);
            for used in &self.0[file] {
                self.walk(used, trail, seen, circles);
            }
            trail.pop();
        }
    }
}

/// Follows `path` from the module at `place`, through re-exports. A module itself is no import,
/// and what comes from another crate counts for the file that brought it in.
fn defining_file<'m>(modules: &'m Modules, place: &[String], path: &[String]) -> Option<&'m str> {
    let (mut place, mut path) = (place.to_vec(), path.to_vec());
    for _ in 0..MOST_STEPS {
        let (name, rest) = path.split_first()?;
        let (module, mut rest) = (&modules[&place], rest.to_vec());
        let child = [&place[..], std::slice::from_ref(name)].concat();
        let (is_child, alias) = (modules.contains_key(&child), module.aliases.get(name));
        match (name.as_str(), alias) {
            ("crate", _) => place.clear(),
            ("super", _) => drop(place.pop()),
            ("self", _) => {}
            // A module and a function may share a name; only the module has more after it.
            _ if is_child && (alias.is_none() || !rest.is_empty()) => place = child,
            (_, Some(alias)) => rest = [&alias[..], &rest].concat(),
            _ => return Some(&module.file),
        }
        path = rest;
    }
    None
}
