//! From the arrays of an unstructured grid to nodes and simplices.

use std::ops::Range;

use super::cell_array::NamedArray;
use super::values::Values;
use crate::Format;
use crate::cell_arrays::label_regions;
use crate::contents::Contents;
use crate::elements::{Element, Kind, Label, higher_order, other_shape};
use crate::error::{Cause, Parsed};

/// The refusal of polygonal data, images and the other kinds of data set.
pub(super) fn other_data_set(kind: &str) -> Cause {
    Cause::OtherFormat {
        format: format!("a VTK data set of the type {kind}"),
        remedy: "Make it an unstructured grid (vtkAppendFilter), and save that.",
    }
}

/// Pieces share no points, so each seam between them would be a slit.
pub(super) fn in_pieces() -> Cause {
    Cause::Unsupported {
        feature: "a grid in several pieces".to_owned(),
        remedy: "Merge their points (vtkStaticCleanUnstructuredGrid), and save one piece.",
    }
}

pub(super) struct Grid<'a> {
    pub points: Values<'a>,
    pub connectivity: Values<'a>,
    pub layout: Layout<'a>,
    pub types: Values<'a>,
    /// Those with one value for each cell.
    pub cell_arrays: Vec<NamedArray<'a>>,
}

/// How the connectivity is divided into cells.
pub(super) enum Layout<'a> {
    /// Each cell begins with the number of its points.
    Counted,
    /// Where each cell ends.
    Ends(Values<'a>),
    /// A zero, and then where each cell ends.
    Bounds(Values<'a>),
}

impl Grid<'_> {
    pub fn contents(&self, format: Format) -> Parsed<Contents> {
        let mut contents = Contents::new(format);
        for node in 0..self.points.len() / 3 {
            let point = [0, 1, 2].map(|axis| self.points.get(3 * node + axis).unwrap_or(f64::NAN));
            if let Some(value) = point.iter().find(|value| !value.is_finite()) {
                let expected = format!("a coordinate that is a finite number for point {node}");
                return Err(Cause::syntax(expected, value).at(self.points.offset));
            }
            contents.nodes.push(point);
        }
        let mut end = 0;
        for cell in 0..self.types.len() {
            let entries = self.entries(cell, end)?;
            end = entries.end;
            let number = self.types.index(cell).ok_or_else(|| {
                Cause::syntax(format!("the type of cell {cell}"), self.types.shown(cell))
                    .at(self.types.offset)
            })?;
            let (kind, count) =
                elements(number, entries.len()).map_err(|cause| cause.at(self.types.offset))?;
            for start in entries.take(count) {
                let element = self.element(cell, number, kind, start, contents.nodes.len())?;
                contents
                    .elements
                    .push(&element, Label::entity(cell as i32), &contents.nodes);
            }
        }
        if end != self.connectivity.len() {
            let expected = format!("the {end} entries of the connectivity that the cells use");
            return Err(
                Cause::syntax(expected, self.connectivity.len()).at(self.connectivity.offset)
            );
        }
        let offset = self.cell_arrays.first().map(|array| array.values.offset);
        label_regions(&mut contents, &self.cell_arrays).map_err(|cause| cause.at(offset))?;
        Ok(contents)
    }

    /// The part of the connectivity that holds a cell's points, given where the cell before it ended.
    fn entries(&self, cell: usize, start: usize) -> Parsed<Range<usize>> {
        let (values, index, start, base) = match &self.layout {
            Layout::Counted => (&self.connectivity, start, start + 1, start + 1),
            Layout::Ends(ends) => (ends, cell, start, 0),
            Layout::Bounds(bounds) => (bounds, cell + 1, start, 0),
        };
        match values.index(index).and_then(|end| end.checked_add(base)) {
            Some(end) if start < end && end <= self.connectivity.len() => Ok(start..end),
            _ => {
                let expected =
                    format!("the size or the end of cell {cell}, within the connectivity");
                Err(Cause::syntax(expected, values.shown(index)).at(values.offset))
            }
        }
    }

    /// The element whose points begin at `start` in the connectivity, of a cell of the type `number`.
    fn element(
        &self,
        cell: usize,
        number: usize,
        kind: Kind,
        start: usize,
        points: usize,
    ) -> Parsed<Element> {
        const PIXEL: usize = 8;
        let offset = self.connectivity.offset;
        Element::new(kind, offset, |place| {
            let entry = start
                + if number == PIXEL {
                    [0, 1, 3, 2][place]
                } else {
                    place
                };
            match self.connectivity.index(entry) {
                Some(node) if node < points => Ok(node as u32),
                _ => {
                    let expected =
                        format!("one of the {points} points, counted from 0, in cell {cell}");
                    Err(Cause::syntax(expected, self.connectivity.shown(entry)).at(offset))
                }
            }
        })
    }
}

/// The kind and the number of a cell's elements. Each begins one point after the one before it.
pub(crate) fn elements(number: usize, points: usize) -> Result<(Kind, usize), Cause> {
    const POLYLINE: usize = 4;
    match (number, points) {
        (POLYLINE, 2..) => Ok((Kind::LINE, points - 1)),
        _ => Ok((kind(number, points)?, 1)),
    }
}

/// The element of one of VTK's cell types with so many points. Types 68 to 71 are Lagrange's, of any order.
fn kind(number: usize, points: usize) -> Result<Kind, Cause> {
    Ok(match (number, points) {
        (1, 1) | (2, _) => Kind::POINT,
        (3 | 68, 2) => Kind::LINE,
        (21 | 68, 3) => Kind::LINE_3,
        (5 | 6 | 7 | 69, 3) => Kind::TRIANGLE,
        (22 | 69, 6) => Kind::TRIANGLE_6,
        (34 | 69, 7) => Kind::TRIANGLE_6,
        (7 | 8 | 9 | 70, 4) => Kind::QUADRILATERAL,
        (23, 8) => Kind::QUADRILATERAL_8,
        (28 | 70, 9) => Kind::QUADRILATERAL_9,
        (10 | 71, 4) => Kind::TETRAHEDRON,
        (24 | 71, 10) => Kind::TETRAHEDRON_10,
        (35 | 68..=71, _) => return Err(higher_order()),
        (7, _) => return Err(other_shape("polygons")),
        (11 | 12 | 25 | 29 | 33 | 72, _) => return Err(other_shape("hexahedra")),
        (13 | 26 | 31 | 32 | 73, _) => return Err(other_shape("prisms")),
        (14 | 27 | 74, _) => return Err(other_shape("pyramids")),
        (42, _) => return Err(other_shape("polyhedra")),
        _ => {
            return Err(other_shape(format!(
                "cells of VTK's type {number} with {points} points"
            )));
        }
    })
}
