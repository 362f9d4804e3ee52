//! Abaqus's `.inp`: nodes, elements and element sets, on their own or as one part.

mod element_types;
mod lines;
mod sets;

use std::ops::Range;

use signfem_mesh::vector::distance;

use crate::contents::{Contents, Entity};
use crate::elements::{Element, Kind, Label};
use crate::error::{Cause, Failure, Parsed};
use crate::node_tags::NodeTags;
use crate::{Format, MAX_ENTRIES, Repair};
use element_types::element_type;
use lines::{Keyword, Lines};
use sets::Sets;

/// Sound files have a few nodes that no element uses, such as reference points.
const USUAL_SPARE_NODES: usize = 8;

pub(crate) fn parse(bytes: &[u8]) -> Parsed<Contents> {
    let mut deck = Deck {
        lines: Lines::new(bytes),
        contents: Contents::new(Format::Abaqus),
        tags: Vec::new(),
        rows: Vec::new(),
        row_nodes: Vec::new(),
        sets: Sets::new(bytes.len()),
        in_assembly: false,
    };
    let (mut parts, mut instances) = (0, 0);
    while let Some(keyword) = deck.lines.keyword() {
        match keyword.name.as_str() {
            "NODE" | "ELEMENT" | "ELSET" if keyword.get("INPUT").is_some() => {
                return Err(unsupported("data in another file", &keyword));
            }
            // The assembly's own nodes and elements are reference points and connectors, numbered apart.
            "NODE" if !deck.in_assembly => deck.read_nodes(&keyword)?,
            "ELEMENT" if !deck.in_assembly => deck.read_elements(&keyword)?,
            "ELSET" => deck.read_set(&keyword)?,
            "PART" => parts += 1,
            "ASSEMBLY" | "ENDINSTANCE" => deck.in_assembly = true,
            "ENDASSEMBLY" => deck.in_assembly = false,
            "INSTANCE" => {
                instances += 1;
                deck.in_assembly = false;
                deck.expect_in_place("an instance that is moved or turned", &keyword)?;
            }
            "SYSTEM" => deck.expect_in_place("a local system of coordinates", &keyword)?,
            name @ ("INCLUDE" | "NGEN" | "NFILL" | "NCOPY" | "NMAP" | "ELGEN" | "ELCOPY") => {
                return Err(unsupported(&format!("*{name}"), &keyword));
            }
            _ => {}
        }
        if parts > 1 || instances > 1 {
            return Err(unsupported(
                "an assembly of several parts or instances",
                &keyword,
            ));
        }
    }
    deck.finish()
}

fn unsupported(feature: &str, keyword: &Keyword) -> Box<Failure> {
    Cause::Unsupported {
        feature: feature.to_owned(),
        remedy: "List the whole mesh in this file, as one part in its final place, under *NODE and *ELEMENT.",
    }
    .at(keyword.offset)
}

/// An element, whose nodes may be defined later.
struct Row {
    number: u64,
    kind: Kind,
    nodes: Range<usize>,
    offset: usize,
}

struct Deck<'a> {
    lines: Lines<'a>,
    contents: Contents,
    /// Those of the nodes.
    tags: Vec<u64>,
    rows: Vec<Row>,
    row_nodes: Vec<u64>,
    sets: Sets,
    /// Whether the lines are the assembly's own, outside its instance.
    in_assembly: bool,
}

impl Deck<'_> {
    /// Refuses a translation or a rotation, other than a translation by nothing.
    fn expect_in_place(&mut self, feature: &str, keyword: &Keyword) -> Parsed<()> {
        while let Some(fields) = self.lines.row() {
            if !fields
                .iter()
                .all(|field| field.coordinate().is_ok_and(|value| value == 0.0))
            {
                return Err(unsupported(feature, keyword));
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
        let mut width = None;
        while let Some(fields) = self.lines.row() {
            // Abaqus takes missing coordinates as 0; a line shorter than the first is more likely damaged.
            let least = *width.get_or_insert(fields.len().clamp(3, 4));
            if fields.len() < least {
                let expected = format!(
                    "a node's number and {} coordinates, between commas",
                    least - 1
                );
                return Err(Cause::syntax(expected, "fewer values").at(fields[0].offset));
            }
            self.tags.push(fields[0].unsigned("a node's number")?);
            let mut point = [0.0; 3];
            for (coordinate, field) in point.iter_mut().zip(&fields[1..]) {
                *coordinate = field.coordinate()?;
            }
            self.contents.nodes.push(point);
        }
        Ok(())
    }

    fn read_elements(&mut self, keyword: &Keyword) -> Parsed<()> {
        let element_type =
            element_type(keyword.require("TYPE")?).map_err(|cause| cause.at(keyword.offset))?;
        if element_type.is_axisymmetric {
            self.contents.doubts = vec![Repair::Axisymmetric];
        }
        let name = keyword.get("ELSET").filter(|name| !name.is_empty());
        let set = name
            .map(|name| self.sets.open(name, false, keyword.offset))
            .transpose()?;
        let mut fields = Vec::new();
        while let Some(mut is_open) = self.lines.data(&mut fields) {
            let beam = if fields.len() > 3 {
                Kind::LINE_3
            } else {
                Kind::LINE
            };
            let kind = element_type.kind.unwrap_or(beam);
            while is_open && fields.len() <= kind.nodes {
                is_open = self.lines.data(&mut fields).unwrap_or(false);
            }
            let offset = fields[0].offset;
            // A beam may have one more node, for its orientation.
            let spare = usize::from(kind.dimension() == 1);
            if !(kind.nodes..=kind.nodes + spare).contains(&(fields.len() - 1)) {
                let expected = format!("an element's number and {} nodes", kind.nodes);
                return Err(Cause::syntax(expected, format!("{} values", fields.len())).at(offset));
            }
            let number = fields[0].unsigned("an element's number")?;
            let start = self.row_nodes.len();
            for field in &fields[1..=kind.nodes] {
                self.row_nodes.push(field.unsigned("a node's number")?);
            }
            let nodes = start..self.row_nodes.len();
            self.rows.push(Row {
                number,
                kind,
                nodes,
                offset,
            });
            if let Some(set) = set {
                self.sets.add_element(set, number, offset);
            }
            fields.clear();
        }
        Ok(())
    }

    fn read_set(&mut self, keyword: &Keyword) -> Parsed<()> {
        let name = keyword.require("ELSET")?;
        // meshio writes these signed numbers of Gmsh's curves as if they were elements.
        if name == "gmsh:bounding_entities" {
            return Ok(());
        }
        let set = self.sets.open(name, self.in_assembly, keyword.offset)?;
        let is_generated = keyword.get("GENERATE").is_some();
        while let Some(fields) = self.lines.row() {
            if is_generated {
                self.sets.add_range(set, &fields)?;
                continue;
            }
            for field in fields {
                self.sets.add_member(set, field, self.in_assembly)?;
            }
        }
        Ok(())
    }

    fn finish(self) -> Parsed<Contents> {
        let Self {
            mut contents,
            mut rows,
            mut sets,
            row_nodes,
            ..
        } = self;
        if rows.len() > MAX_ENTRIES {
            let (count, what) = (rows.len() as u64, "elements");
            return Err(Cause::TooLarge { count, what }.into());
        }
        let mut tags = NodeTags::default();
        tags.extend(self.tags, &contents.nodes)?;
        rows.sort_by_key(|row| row.number);
        if let Some([_, row]) = rows.array_windows().find(|[a, b]| a.number == b.number) {
            let found = format!("{} again", row.number);
            return Err(Cause::syntax("a new number for each element", found).at(row.offset));
        }
        let mut is_spare = vec![true; contents.nodes.len()];
        for node in row_nodes.iter().filter_map(|&tag| tags.index(tag)) {
            is_spare[node as usize] = false;
        }
        let nodes = is_spare.into_iter().filter(|&spare| spare).count();
        if nodes > USUAL_SPARE_NODES {
            contents.doubts.push(Repair::SpareNodes { nodes });
        }
        let dimension = rows.iter().map(|row| row.kind.dimension()).max();
        let combinations = sets.combine(&Vec::from_iter(rows.iter().map(|row| row.number)))?;
        for (row, &combination) in rows.iter().zip(&combinations.of_element) {
            let element = row.element(&row_nodes[row.nodes.clone()], &tags, &contents)?;
            let (level, entity) = (row.kind.dimension(), combination as i32);
            contents
                .elements
                .push(&element, Label::entity(entity), &contents.nodes);
            contents.entities.entry((level, entity)).or_insert_with(|| {
                let mut groups = Vec::new();
                for set in combinations.sets(combination) {
                    let number = set as i32 + 1;
                    contents
                        .names
                        .entry((level, number))
                        .or_insert_with(|| sets.names[set].clone());
                    groups.push(number);
                }
                // Cells in no set are in the group 0.
                let number = (Some(level) == dimension).then_some(0);
                groups.extend(number);
                Entity { number, groups }
            });
        }
        Ok(contents)
    }
}

impl Row {
    fn element(&self, nodes: &[u64], tags: &NodeTags, contents: &Contents) -> Parsed<Element> {
        let index = |place: usize| {
            let tag = nodes[place];
            tags.index(tag)
                .ok_or_else(|| Cause::MissingNode(tag).at(self.offset))
        };
        if nodes.len() != 3 || self.kind.dimension() != 1 {
            return Element::new(self.kind, self.offset, index);
        }
        // Abaqus has a line's middle node second and meshio has it last, so the end is told by distance.
        let [start, second, third] = [index(0)?, index(1)?, index(2)?];
        let reach = |node: u32| {
            distance(
                contents.nodes[start as usize],
                contents.nodes[node as usize],
            )
        };
        let end = if reach(second) > reach(third) {
            second
        } else {
            third
        };
        Element::new(Kind::LINE, self.offset, |place| Ok([start, end][place]))
    }
}
