//! The parts and their instances, and the one mesh that they add up to.

use std::collections::HashMap;
use std::rc::Rc;

use super::body::Body;
use super::placement::Placement;
use super::sets::{ROOT, Sets};
use crate::allowance::Allowance;
use crate::contents::{Contents, Entity};
use crate::elements::Label;
use crate::error::{Cause, Parsed};
use crate::node_tags::NodeTags;
use crate::scan::quoted;
use crate::{MAX_ENTRIES, Repair};

/// Sound files have a few nodes that no element uses, such as reference points.
const USUAL_SPARE_NODES: usize = 8;
/// The most nodes and elements that instances may have for each byte: some hundred copies of a whole file.
const MOST_COPIED: usize = 8;

/// A part, an instance, or the model outside of them.
struct Scope {
    name: String,
    /// Instances share that of their part, unless they add to it.
    body: Rc<Body>,
    /// Nothing for a part, which is only a pattern.
    placement: Option<Placement>,
    offset: usize,
}

pub(super) struct Model {
    scopes: Vec<Scope>,
    /// Their scopes, by their names in capitals.
    parts: HashMap<String, usize>,
    copies: Allowance,
    pub sets: Sets,
}

impl Model {
    pub fn new(file_length: usize) -> Self {
        let root = Scope {
            name: String::new(),
            body: Rc::default(),
            placement: Some(Placement::default()),
            offset: 0,
        };
        Self {
            scopes: vec![root],
            parts: HashMap::new(),
            copies: Allowance {
                left: file_length.saturating_mul(MOST_COPIED),
                what: "the instances",
                remedy: "Write the input file without parts and assemblies.",
            },
            sets: Sets::new(file_length),
        }
    }

    /// A scope's nodes and elements, and the sets of all.
    pub fn edit(&mut self, scope: usize) -> (&mut Body, &mut Sets) {
        (Rc::make_mut(&mut self.scopes[scope].body), &mut self.sets)
    }

    /// Returns its scope.
    pub fn add_part(&mut self, name: &str, offset: usize) -> Parsed<usize> {
        let scope = self.scopes.len();
        if self.parts.insert(name.to_uppercase(), scope).is_some() {
            let found = format!("{} again", quoted(name.as_bytes()));
            return Err(Cause::syntax("a new name for each part", found).at(offset));
        }
        self.scopes.push(Scope {
            name: name.to_owned(),
            body: Rc::default(),
            placement: None,
            offset,
        });
        Ok(scope)
    }

    /// Returns its scope.
    pub fn add_instance(
        &mut self,
        name: &str,
        part: &str,
        placement: Placement,
        offset: usize,
    ) -> Parsed<usize> {
        let unknown =
            || Cause::syntax("the name of an earlier part", quoted(part.as_bytes())).at(offset);
        let part = *self.parts.get(&part.to_uppercase()).ok_or_else(unknown)?;
        let (scope, body) = (self.scopes.len(), Rc::clone(&self.scopes[part].body));
        self.copies.spend(
            body.points.len() + body.rows.len() + body.row_nodes.len() / 4,
            offset,
        )?;
        self.sets
            .add_instance(name, scope, part, body.rows.len(), offset)?;
        self.scopes.push(Scope {
            name: name.to_owned(),
            body,
            placement: Some(placement),
            offset,
        });
        Ok(scope)
    }

    /// The scopes that are instances.
    fn instances(&self) -> Vec<usize> {
        let scopes = ROOT + 1..self.scopes.len();
        scopes
            .filter(|&scope| self.scopes[scope].placement.is_some())
            .collect()
    }

    /// Adds the mesh to `contents`. Each combination of sets is an entity there.
    pub fn assemble(mut self, contents: &mut Contents) -> Parsed<()> {
        if self.instances().is_empty() {
            // With no assembly, each part lies where it was drawn.
            for part in ROOT + 1..self.scopes.len() {
                let (name, offset) = (self.scopes[part].name.clone(), self.scopes[part].offset);
                self.add_instance(&name, &name, Placement::default(), offset)?;
            }
        }
        let instances = self.instances();
        let Self {
            scopes, mut sets, ..
        } = self;
        let placed = Vec::from_iter(
            [ROOT]
                .iter()
                .chain(&instances)
                .map(|&scope| (scope, &scopes[scope])),
        );
        let total =
            |count: fn(&Body) -> usize| placed.iter().map(|(_, scope)| count(&scope.body)).sum();
        let totals: [(usize, _); 2] = [
            (total(|body| body.rows.len()), "elements"),
            (total(|body| body.points.len()), "nodes"),
        ];
        if let Some((count, what)) = totals.into_iter().find(|total| total.0 > MAX_ENTRIES) {
            let count = count as u64;
            return Err(Cause::TooLarge { count, what }.into());
        }
        let rows = placed.iter().map(|(_, scope)| scope.body.sorted_rows());
        let rows = rows.collect::<Parsed<Vec<_>>>()?;
        let mut keys = Vec::new();
        for ((index, _), rows) in placed.iter().zip(&rows) {
            keys.extend(rows.iter().map(|row| (*index, row.number)));
        }
        let instances = Vec::from_iter(
            placed[1..]
                .iter()
                .map(|(index, scope)| (*index, &scope.name[..])),
        );
        let combinations = sets.combine(&instances, &keys)?;
        let dimension = rows.iter().flatten().map(|row| row.kind.dimension()).max();
        let (mut of_element, mut spare_nodes) = (combinations.of_element.iter(), 0);
        for ((_, scope), rows) in placed.iter().zip(&rows) {
            let first = contents.nodes.len() as u32;
            scope.place(contents)?;
            let (body, mut tags) = (&scope.body, NodeTags::default());
            tags.extend(body.tags.iter().copied(), &body.points)?;
            spare_nodes = body.spare_nodes(&tags).max(spare_nodes);
            for (row, &combination) in rows.iter().zip(&mut of_element) {
                let (level, entity) = (row.kind.dimension(), combination as i32);
                if level == 0 {
                    continue;
                }
                let element = body.element(row, &tags, first)?;
                contents
                    .elements
                    .push(&element, Label::entity(entity), &contents.nodes);
                contents.entities.entry((level, entity)).or_insert_with(|| {
                    let mut groups = Vec::new();
                    for set in combinations.sets(combination) {
                        let number = set as i32 + 1;
                        let name = || combinations.names[set].clone();
                        contents.names.entry((level, number)).or_insert_with(name);
                        groups.push(number);
                    }
                    // Cells in no set are in the group 0.
                    let number = (Some(level) == dimension).then_some(0);
                    groups.extend(number);
                    Entity { number, groups }
                });
            }
        }
        if spare_nodes > USUAL_SPARE_NODES {
            contents
                .doubts
                .push(Repair::SpareNodes { nodes: spare_nodes });
        }
        Ok(())
    }
}

impl Scope {
    /// Adds the nodes at their final places.
    fn place(&self, contents: &mut Contents) -> Parsed<()> {
        let (first, placement) = (contents.nodes.len(), self.placement.unwrap_or_default());
        contents
            .nodes
            .extend(self.body.points.iter().map(|&point| placement.apply(point)));
        match contents.nodes[first..]
            .as_flattened()
            .iter()
            .find(|x| !x.is_finite())
        {
            Some(x) => {
                Err(Cause::syntax("an instance whose coordinates are finite", x).at(self.offset))
            }
            None => Ok(()),
        }
    }
}
