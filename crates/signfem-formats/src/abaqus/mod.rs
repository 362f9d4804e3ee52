//! Abaqus's `.inp`: nodes, elements and element sets, on their own or in an assembly of parts.

mod body;
mod element_types;
mod lines;
mod model;
mod placement;
mod sets;
mod spelling;

use crate::contents::Contents;
use crate::elements::Kind;
use crate::error::{Cause, Failure, Parsed};
use crate::{Format, Repair};
use element_types::element_type;
use lines::{Keyword, Lines};
use model::Model;
use placement::Placement;
use sets::ROOT;

pub(crate) fn parse(bytes: &[u8]) -> Parsed<Contents> {
    let mut deck = Deck {
        lines: Lines::new(bytes),
        contents: Contents::new(Format::Abaqus),
        model: Model::new(bytes.len()),
        scope: ROOT,
        in_assembly: false,
    };
    while let Some(keyword) = deck.lines.keyword() {
        deck.read(&spelling::in_full(keyword)?)?;
    }
    deck.model.assemble(&mut deck.contents)?;
    Ok(deck.contents)
}

fn unsupported(feature: &str, keyword: &Keyword) -> Box<Failure> {
    Cause::Unsupported {
        feature: feature.to_owned(),
        remedy: "List the whole mesh in this file, under *NODE and *ELEMENT, with x, y and z for each node.",
    }
    .at(keyword.offset)
}

struct Deck<'a> {
    lines: Lines<'a>,
    contents: Contents,
    model: Model,
    /// The part or the instance that the lines are in.
    scope: usize,
    in_assembly: bool,
}

impl Deck<'_> {
    fn read(&mut self, keyword: &Keyword) -> Parsed<()> {
        let name = keyword.get("NAME").unwrap_or_default();
        match keyword.name.as_str() {
            "NODE" | "ELEMENT" | "ELSET" if keyword.get("INPUT").is_some() => {
                return Err(unsupported("data in another file", keyword));
            }
            "NODE" if !self.is_beside_instances() => self.read_nodes(keyword)?,
            "ELEMENT" => self.read_elements(keyword)?,
            "ELSET" => self.read_set(keyword)?,
            "PART" => self.scope = self.model.add_part(name, keyword.offset)?,
            "INSTANCE" => {
                let (part, placement) =
                    (keyword.require("PART")?, Placement::read(&mut self.lines)?);
                self.scope = self
                    .model
                    .add_instance(name, part, placement, keyword.offset)?;
            }
            "ENDPART" | "ENDASSEMBLY" => (self.scope, self.in_assembly) = (ROOT, false),
            "ASSEMBLY" | "ENDINSTANCE" => (self.scope, self.in_assembly) = (ROOT, true),
            "SYSTEM" => self.expect_global_system(keyword)?,
            name @ ("INCLUDE" | "NGEN" | "NFILL" | "NCOPY" | "NMAP" | "ELGEN" | "ELCOPY") => {
                return Err(unsupported(&format!("*{name}"), keyword));
            }
            _ => {}
        }
        Ok(())
    }

    /// There the nodes and elements are reference points and connectors, which are no part of the mesh.
    fn is_beside_instances(&self) -> bool {
        self.in_assembly && self.scope == ROOT
    }

    fn expect_global_system(&mut self, keyword: &Keyword) -> Parsed<()> {
        while let Some(fields) = self.lines.row() {
            if !fields
                .iter()
                .all(|field| field.coordinate().is_ok_and(|value| value == 0.0))
            {
                return Err(unsupported("a local system of coordinates", keyword));
            }
        }
        Ok(())
    }

    fn read_nodes(&mut self, keyword: &Keyword) -> Parsed<()> {
        if keyword
            .get("SYSTEM")
            .is_some_and(|system| !system.eq_ignore_ascii_case("R"))
        {
            return Err(unsupported("nodes in polar coordinates", keyword));
        }
        self.model.edit(self.scope).0.read_nodes(&mut self.lines)
    }

    fn read_elements(&mut self, keyword: &Keyword) -> Parsed<()> {
        let mut kind = Some(Kind::POINT);
        if !self.is_beside_instances() {
            let element_type =
                element_type(keyword.require("TYPE")?).map_err(|cause| cause.at(keyword.offset))?;
            if element_type.is_axisymmetric {
                self.contents.doubts = vec![Repair::Axisymmetric];
            }
            kind = element_type.kind;
        }
        let (scope, (body, sets)) = (self.scope, self.model.edit(self.scope));
        let name = keyword.get("ELSET").filter(|name| !name.is_empty());
        let set = name
            .map(|name| sets.open(name, scope, keyword.offset))
            .transpose()?;
        body.read_elements(&mut self.lines, kind, |number, offset| {
            if let Some(set) = set {
                sets.add_new_element(set, scope, number, offset);
            }
        })
    }

    fn read_set(&mut self, keyword: &Keyword) -> Parsed<()> {
        let name = keyword.require("ELSET")?;
        // meshio writes these signed numbers of Gmsh's curves as if they were elements.
        if name == "gmsh:bounding_entities" {
            return Ok(());
        }
        let sets = &mut self.model.sets;
        let set = sets.open(name, self.scope, keyword.offset)?;
        let scope = match keyword.get("INSTANCE") {
            Some(instance) => sets.instance(instance, keyword.offset)?,
            None => self.scope,
        };
        let is_generated = keyword.get("GENERATE").is_some();
        while let Some(fields) = self.lines.row() {
            if is_generated {
                sets.add_range(set, scope, &fields)?;
                continue;
            }
            for field in fields {
                sets.add_member(set, scope, field)?;
            }
        }
        Ok(())
    }
}
