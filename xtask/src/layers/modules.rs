//! A crate's modules and the paths that each names. Code under `#[cfg(test)]` is left out.

use std::collections::BTreeMap;

use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, Item, Token, UseTree};

/// The segments of a path.
pub type Segments = Vec<String>;
/// By their paths from the crate's root.
pub type Modules = BTreeMap<Segments, Module>;

#[derive(Default)]
pub struct Module {
    /// Relative to `src/`.
    pub file: String,
    /// What each name that `use` brings in stands for.
    pub aliases: BTreeMap<String, Segments>,
    /// Every path in a `use` or in the code. A glob ends in `*`.
    pub paths: Vec<Segments>,
}

/// `read` gives the text of a file under `src/`, if there is one. The crate starts at `root`.
pub fn parse(root: &str, read: &dyn Fn(&str) -> Option<String>) -> Modules {
    let mut modules = Modules::new();
    add_file(&mut modules, read, &[], &[root.into()]);
    modules
}

fn add_file(
    modules: &mut Modules,
    read: &dyn Fn(&str) -> Option<String>,
    path: &[String],
    candidates: &[String],
) {
    let found = candidates.iter().find_map(|file| Some((file, read(file)?)));
    let (file, text) = found.unwrap_or_else(|| panic!("none of {candidates:?} exists"));
    let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file}: {error}"));
    add_items(modules, read, path, file, &syntax.items);
}

fn add_items(
    modules: &mut Modules,
    read: &dyn Fn(&str) -> Option<String>,
    path: &[String],
    file: &str,
    items: &[Item],
) {
    let mut module = Module {
        file: file.into(),
        ..Module::default()
    };
    for item in items {
        match item {
            Item::Mod(child) if is_for_tests(&child.attrs) => {}
            Item::Mod(child) => {
                let path = [path, &[child.ident.to_string()]].concat();
                let files = [".rs", "/mod.rs"].map(|end| path.join("/") + end);
                match &child.content {
                    Some((_, items)) => add_items(modules, read, &path, file, items),
                    None => add_file(modules, read, &path, &files),
                }
            }
            Item::Use(item) if is_for_tests(&item.attrs) => {}
            Item::Fn(item) if is_for_tests(&item.attrs) => {}
            Item::Impl(item) if is_for_tests(&item.attrs) => {}
            _ => module.visit_item(item),
        }
    }
    modules.insert(path.into(), module);
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        attribute.path().is_ident("cfg")
            && attribute
                .parse_args::<syn::Ident>()
                .is_ok_and(|word| word == "test")
    })
}

impl Module {
    fn add_use(&mut self, prefix: &[String], tree: &UseTree) {
        let joined = |name: &syn::Ident| {
            let name = (name != "self" || prefix.is_empty()).then(|| name.to_string());
            [prefix, name.as_slice()].concat()
        };
        let (path, alias) = match tree {
            UseTree::Path(step) => return self.add_use(&joined(&step.ident), &step.tree),
            UseTree::Group(group) => {
                return group
                    .items
                    .iter()
                    .for_each(|tree| self.add_use(prefix, tree));
            }
            UseTree::Glob(_) => return self.paths.push([prefix, &["*".into()]].concat()),
            UseTree::Name(leaf) => (joined(&leaf.ident), None),
            UseTree::Rename(leaf) => (joined(&leaf.ident), Some(leaf.rename.to_string())),
        };
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.aliases.insert(name, path.clone());
        self.paths.push(path);
    }
}

impl Visit<'_> for Module {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(&[], &item.tree);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        // A single name is local, or came in by a `use`.
        if path.segments.len() > 1 {
            self.paths.push(
                path.segments
                    .iter()
                    .map(|segment| segment.ident.to_string())
                    .collect(),
            );
        }
        visit::visit_path(self, path);
    }

    /// Sees into the macros that take a list of expressions, as `format!` does.
    fn visit_macro(&mut self, call: &syn::Macro) {
        let arguments = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated);
        arguments
            .iter()
            .flatten()
            .for_each(|argument| self.visit_expr(argument));
        self.visit_path(&call.path);
    }
}
