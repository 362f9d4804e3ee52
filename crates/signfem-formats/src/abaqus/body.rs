//! Nodes and elements that share one numbering: those of a part, of an instance, or of the model itself.

use std::ops::Range;

use signfem_mesh::Point;
use signfem_mesh::vector::distance;

use super::lines::Lines;
use crate::elements::{Element, Kind};
use crate::error::{Cause, Parsed};
use crate::node_tags::NodeTags;

#[derive(Clone, Default)]
pub(super) struct Body {
    pub tags: Vec<u64>,
    pub points: Vec<Point>,
    pub rows: Vec<Row>,
    pub row_nodes: Vec<u64>,
}

/// An element, whose nodes may be defined later.
#[derive(Clone)]
pub(super) struct Row {
    pub number: u64,
    /// A point stands for all that has no part in the mesh, such as a connector.
    pub kind: Kind,
    nodes: Range<usize>,
    offset: usize,
}

impl Body {
    pub fn read_nodes(&mut self, lines: &mut Lines) -> Parsed<()> {
        let mut width = None;
        while let Some(fields) = lines.row() {
            // Abaqus takes missing coordinates as 0; a line shorter than the first is more likely damaged.
            let least = *width.get_or_insert(fields.len().clamp(3, 4));
            if fields.len() < least {
                let expected = format!(
                    "a node's number and {} coordinates, between commas",
                    least - 1
                );
                return Err(Cause::syntax(expected, "fewer values").at(fields[0].offset));
            }
            // A normal may follow the coordinates, but more likely decimal commas have split them.
            let has_point = || fields.iter().any(|field| field.text.contains(&b'.'));
            if fields.iter().skip(4).any(|field| !field.text.is_empty()) && !has_point() {
                let expected = "at most three coordinates, with decimal points and not commas";
                return Err(
                    Cause::syntax(expected, format!("{} values", fields.len() - 1))
                        .at(fields[0].offset),
                );
            }
            self.tags.push(fields[0].unsigned("a node's number")?);
            let mut point = [0.0; 3];
            for (coordinate, field) in point.iter_mut().zip(&fields[1..]) {
                *coordinate = field.coordinate()?;
            }
            self.points.push(point);
        }
        Ok(())
    }

    /// Without a `kind` they are beams. `found` gets the number and the offset of each.
    pub fn read_elements(
        &mut self,
        lines: &mut Lines,
        kind: Option<Kind>,
        mut found: impl FnMut(u64, usize),
    ) -> Parsed<()> {
        let mut fields = Vec::new();
        while let Some(mut is_open) = lines.data(&mut fields) {
            let beam = if fields.len() > 3 {
                Kind::LINE_3
            } else {
                Kind::LINE
            };
            let kind = kind.unwrap_or(beam);
            let (offset, start) = (fields[0].offset, self.row_nodes.len());
            if kind.dimension() == 0 {
                // A connector's end may be the ground, or a node of another body.
                let nodes = fields[1..]
                    .iter()
                    .flat_map(|field| field.unsigned("a node's number"));
                self.row_nodes.extend(nodes);
            } else {
                while is_open && fields.len() <= kind.nodes {
                    is_open = lines.data(&mut fields).unwrap_or(false);
                }
                // A beam may have one more node, for its orientation.
                let spare = usize::from(kind.dimension() == 1);
                if !(kind.nodes..=kind.nodes + spare).contains(&(fields.len() - 1)) {
                    let expected = format!("an element's number and {} nodes", kind.nodes);
                    return Err(
                        Cause::syntax(expected, format!("{} values", fields.len())).at(offset)
                    );
                }
                for field in &fields[1..=kind.nodes] {
                    self.row_nodes.push(field.unsigned("a node's number")?);
                }
            }
            let number = fields[0].unsigned("an element's number")?;
            let nodes = start..self.row_nodes.len();
            self.rows.push(Row {
                number,
                kind,
                nodes,
                offset,
            });
            found(number, offset);
            fields.clear();
        }
        Ok(())
    }

    /// The elements by ascending number.
    pub fn sorted_rows(&self) -> Parsed<Vec<&Row>> {
        let mut rows = Vec::from_iter(&self.rows);
        rows.sort_by_key(|row| row.number);
        if let Some([_, row]) = rows.array_windows().find(|[a, b]| a.number == b.number) {
            let found = format!("{} again", row.number);
            return Err(Cause::syntax("a new number for each element", found).at(row.offset));
        }
        Ok(rows)
    }

    /// How many nodes no element uses.
    pub fn spare_nodes(&self, tags: &NodeTags) -> usize {
        let mut is_spare = vec![true; self.points.len()];
        for node in self.row_nodes.iter().filter_map(|&tag| tags.index(tag)) {
            is_spare[node as usize] = false;
        }
        is_spare.into_iter().filter(|&spare| spare).count()
    }

    /// The element of a row, in a mesh where this body's nodes begin at `first`.
    pub fn element(&self, row: &Row, tags: &NodeTags, first: u32) -> Parsed<Element> {
        let nodes = &self.row_nodes[row.nodes.clone()];
        let index = |place: usize| {
            let tag = nodes[place];
            tags.index(tag)
                .ok_or_else(|| Cause::MissingNode(tag).at(row.offset))
        };
        if nodes.len() != 3 || row.kind.dimension() != 1 {
            return Element::new(row.kind, row.offset, |place| Ok(first + index(place)?));
        }
        // Abaqus has a line's middle node second and meshio has it last, so the end is told by distance.
        let [start, second, third] = [index(0)?, index(1)?, index(2)?];
        let reach = |node: u32| distance(self.points[start as usize], self.points[node as usize]);
        let end = if reach(second) > reach(third) {
            second
        } else {
            third
        };
        Element::new(Kind::LINE, row.offset, |place| {
            Ok(first + [start, end][place])
        })
    }
}
