//! VTK's legacy format: lines of keywords, each followed by numbers as text or in big-endian binary.

use super::cell_array::{Entry, NamedArray};
use super::grid::{Grid, Layout, other_data_set};
use super::values::{Scalar, Values, bits};
use crate::cell_arrays::is_named_for_regions;
use crate::contents::Contents;
use crate::error::{Cause, Parsed};
use crate::scan::{Binary, Cursor, quoted};
use crate::text::decode_text_lossy;
use crate::{Format, percent};

const INTEGER: Scalar = Scalar::Signed(4);
const BYTE: Scalar = Scalar::Unsigned(1);

pub(crate) fn parse(cursor: &mut Cursor) -> Parsed<Contents> {
    cursor.skip_past(b"#");
    // The rest of the version's line, and the title.
    cursor.line();
    cursor.line();
    let is_binary = cursor.peek().eq_ignore_ascii_case(b"BINARY");
    cursor.expect(if is_binary { "BINARY" } else { "ASCII" })?;
    let mut reader = Reader {
        cursor: cursor.clone(),
        is_binary,
        tuples: None,
        is_cell_data: false,
        components: 0,
        cell_arrays: Vec::new(),
    };
    // From here on, places are given in bytes.
    cursor.binary = is_binary.then_some(Binary {
        big_endian: true,
        unsigned_width: 4,
    });
    reader.grid()?.contents(Format::LegacyVtk)
}

struct Reader<'a> {
    cursor: Cursor<'a>,
    is_binary: bool,
    /// How many points or cells the attributes that follow are for.
    tuples: Option<usize>,
    is_cell_data: bool,
    /// Of the last array, whose metadata may name them.
    components: usize,
    cell_arrays: Vec<NamedArray<'a>>,
}

impl<'a> Reader<'a> {
    fn grid(&mut self) -> Parsed<Grid<'a>> {
        self.cursor.expect("DATASET")?;
        let kind = self.cursor.word();
        if kind.is_empty() || self.cursor.at_end() {
            return Err(self.cursor.truncated("the points"));
        }
        if !kind.eq_ignore_ascii_case(b"UNSTRUCTURED_GRID") {
            return Err(other_data_set(&quoted(kind)).into());
        }
        self.open("POINTS")?;
        let (count, scalar) = (self.cursor.count("points")?, self.scalar()?);
        let points = self.values(count, 3, scalar, "a coordinate")?;

        self.open("CELLS")?;
        let (count, size) = (self.cursor.count("cells")?, self.size()?);
        let (cells, layout, connectivity) = if self.is_next("OFFSETS") {
            self.open("OFFSETS")?;
            let scalar = self.scalar()?;
            let bounds = self.values(count, 1, scalar, "a cell's offset")?;
            if bounds.get(0).is_some_and(|first| first != 0.0) {
                return Err(
                    Cause::syntax("0 for the first offset", bounds.shown(0)).at(bounds.offset)
                );
            }
            self.open("CONNECTIVITY")?;
            let scalar = self.scalar()?;
            let connectivity = self.values(size, 1, scalar, "a point's number")?;
            (
                count.saturating_sub(1),
                Layout::Bounds(bounds),
                connectivity,
            )
        } else {
            (
                count,
                Layout::Counted,
                self.values(size, 1, INTEGER, "a point's number")?,
            )
        };

        self.open("CELL_TYPES")?;
        self.expect_count(cells, "cells")?;
        let types = self.values(cells, 1, INTEGER, "a cell's type")?;
        while !self.cursor.at_end() {
            self.attribute(points.len() / 3, cells)?;
        }
        Ok(Grid {
            points,
            connectivity,
            layout,
            types,
            cell_arrays: std::mem::take(&mut self.cell_arrays),
        })
    }

    fn is_next(&self, keyword: &str) -> bool {
        self.cursor
            .clone()
            .peek()
            .eq_ignore_ascii_case(keyword.as_bytes())
    }

    /// Moves past a keyword, and any metadata and fields of the whole grid before it.
    fn open(&mut self, keyword: &str) -> Parsed<()> {
        while self.is_next("METADATA") || self.is_next("FIELD") {
            self.attribute(0, 0)?;
        }
        self.cursor.expect(keyword)
    }

    fn expect_count(&mut self, count: usize, what: &str) -> Parsed<()> {
        match self.size()? {
            found if found == count => Ok(()),
            found => Err(
                Cause::syntax(format!("{count}, the number of {what}"), found)
                    .at(self.cursor.position()),
            ),
        }
    }

    fn size(&mut self) -> Parsed<usize> {
        let size = self.cursor.unsigned("a count")?;
        Ok(size.try_into().unwrap_or(usize::MAX))
    }

    fn scalar(&mut self) -> Parsed<Scalar> {
        let scalar = Scalar::named(self.cursor.peek());
        let scalar =
            scalar.ok_or_else(|| self.cursor.unexpected("a type of number, such as double"))?;
        self.cursor.word();
        Ok(scalar)
    }

    fn entry(&mut self) -> Parsed<Entry> {
        let Some(entry) = Entry::named(self.cursor.peek()) else {
            return self.scalar().map(Entry::Number);
        };
        self.cursor.word();
        Ok(entry)
    }

    fn values(
        &mut self,
        tuples: usize,
        components: usize,
        scalar: Scalar,
        what: &str,
    ) -> Parsed<Values<'a>> {
        self.components = components;
        let count = tuples.saturating_mul(components);
        if !self.is_binary {
            return Values::from_text(&mut self.cursor, count, what);
        }
        self.cursor.line();
        Ok(Values {
            offset: self.cursor.position(),
            bytes: self
                .cursor
                .take(count.saturating_mul(scalar.width()), what)?
                .into(),
            scalar,
            big_endian: true,
        })
    }

    /// Reads one keyword of the data on points and cells, and what belongs to it.
    fn attribute(&mut self, points: usize, cells: usize) -> Parsed<()> {
        let mut start = self.cursor.clone();
        let keyword = self.cursor.word().to_ascii_uppercase();
        match (&keyword[..], self.tuples) {
            (b"METADATA", _) => self.skip_metadata(),
            (b"POINT_DATA", _) => {
                (self.tuples, self.is_cell_data) = (Some(points), false);
                self.expect_count(points, "points")?;
            }
            (b"CELL_DATA", _) => {
                (self.tuples, self.is_cell_data) = (Some(cells), true);
                self.expect_count(cells, "cells")?;
                if self.cursor.at_end() {
                    return Err(self.cursor.truncated("a cell array"));
                }
            }
            (b"FIELD", _) => self.field()?,
            (b"SCALARS", Some(tuples)) => {
                let name = self.cursor.word();
                let entry = self.entry()?;
                let components = if self.is_next("LOOKUP_TABLE") {
                    1
                } else {
                    self.size()?
                };
                self.cursor.expect("LOOKUP_TABLE")?;
                self.cursor.word();
                self.array(name, tuples, components, entry)?;
            }
            (b"COLOR_SCALARS", Some(tuples)) => self.colours(tuples)?,
            (b"LOOKUP_TABLE", Some(_)) => {
                self.cursor.word();
                let size = self.size()?;
                self.values(size, 4, BYTE, "a colour")?;
            }
            (keyword, tuples) => {
                let components = match keyword {
                    b"GLOBAL_IDS" | b"PEDIGREE_IDS" | b"EDGE_FLAGS" | b"TEXTURE_COORDINATES" => {
                        Some(1)
                    }
                    b"VECTORS" | b"NORMALS" => Some(3),
                    b"TENSORS6" => Some(6),
                    b"TENSORS" => Some(9),
                    _ => None,
                };
                let Some((mut components, tuples)) = components.zip(tuples) else {
                    return Err(start.unexpected("a keyword such as CELL_DATA or SCALARS"));
                };
                self.cursor.word();
                if keyword == b"TEXTURE_COORDINATES" {
                    components = self.size()?;
                }
                if !self.skip_variants(tuples)? {
                    let entry = self.entry()?;
                    self.named_array(String::new(), tuples, components, entry)?;
                }
            }
        }
        Ok(())
    }

    /// VTK writes any scalars of one byte as colours, which as text run from 0 to 1.
    fn colours(&mut self, tuples: usize) -> Parsed<()> {
        let (name, components) = (self.cursor.word(), self.size()?);
        let known = self.cell_arrays.len();
        self.array(name, tuples, components, Entry::Number(BYTE))?;
        if let Some(NamedArray { values, .. }) =
            self.cell_arrays.get_mut(known).filter(|_| !self.is_binary)
        {
            let shares = (0..tuples).filter_map(|cell| values.get(cell));
            let bytes: Vec<u8> = shares.map(|share| (255.0 * share).round() as u8).collect();
            (values.bytes, values.scalar) = (bytes.into(), BYTE);
        }
        Ok(())
    }

    fn field(&mut self) -> Parsed<()> {
        self.cursor.word();
        for _ in 0..self.cursor.count("arrays")? {
            if self.is_next("METADATA") {
                self.cursor.word();
                self.skip_metadata();
            }
            let name = self.cursor.word();
            if name == b"NULL_ARRAY" {
                continue;
            }
            let (components, tuples) = (self.size()?, self.size()?);
            if !self.skip_variants(tuples.saturating_mul(components))? {
                let entry = self.entry()?;
                self.array(name, tuples, components, entry)?;
            }
        }
        Ok(())
    }

    /// Reads an array, and keeps it if it may hold the regions.
    fn array(&mut self, name: &[u8], tuples: usize, components: usize, entry: Entry) -> Parsed<()> {
        let array = self.named_array(percent::decoded(name), tuples, components, entry)?;
        let may_hold_regions =
            matches!(entry, Entry::Number(_)) || is_named_for_regions(&array.name);
        if self.is_cell_data && components == 1 && may_hold_regions {
            if let Some(cells) = self.tuples.filter(|&cells| cells != tuples) {
                return Err(
                    Cause::syntax(format!("{cells} values, one for each cell"), tuples)
                        .at(array.values.offset),
                );
            }
            self.cell_arrays.push(array);
        }
        Ok(())
    }

    fn named_array(
        &mut self,
        name: String,
        tuples: usize,
        components: usize,
        entry: Entry,
    ) -> Parsed<NamedArray<'a>> {
        let (count, offset) = (tuples.saturating_mul(components), self.cursor.position());
        self.components = components;
        let values = match entry {
            Entry::String => {
                self.cursor.line();
                let strings = (0..count).map(|_| self.string());
                return Ok(NamedArray::of_strings(
                    name,
                    strings.collect::<Parsed<Vec<_>>>()?,
                    offset,
                ));
            }
            Entry::Bit if self.is_binary => {
                self.cursor.line();
                Values::from_bits(self.cursor.take(count.div_ceil(8), "a bit")?, count, offset)
            }
            Entry::Bit => self.values(tuples, components, BYTE, "a bit")?,
            Entry::Number(scalar) => self.values(tuples, components, scalar, "a value")?,
        };
        Ok(NamedArray::new(name, entry, values))
    }

    /// A string is a line of text, or in binary follows its length, whose first two bits give its width.
    fn string(&mut self) -> Parsed<String> {
        const WHAT: &str = "a string";
        let first = self.cursor.clone().take(1, WHAT)?[0];
        if !self.is_binary {
            return Ok(percent::decoded(self.cursor.line()));
        }
        let width = 8 >> (first >> 6);
        let length = bits(self.cursor.take(width, WHAT)?, true) & (u64::MAX >> (66 - 8 * width));
        let bytes = self
            .cursor
            .take(length.try_into().unwrap_or(usize::MAX), WHAT)?;
        Ok(decode_text_lossy(bytes).into_owned())
    }

    /// Moves past values of mixed types, a line each, if those are next.
    fn skip_variants(&mut self, count: usize) -> Parsed<bool> {
        if !self.is_next("variant") {
            return Ok(false);
        }
        self.cursor.word();
        for _ in 0..count {
            self.cursor.unsigned("a value's type")?;
            self.cursor.line();
        }
        Ok(true)
    }

    /// Metadata ends at a blank line, other than the blank name of a component.
    fn skip_metadata(&mut self) {
        self.cursor.line();
        loop {
            match self.cursor.line().trim_ascii() {
                b"" => return,
                b"COMPONENT_NAMES" => {
                    for _ in 0..self.components {
                        let before = self.cursor.position();
                        self.cursor.line();
                        if self.cursor.position() == before {
                            return;
                        }
                    }
                }
                _ => {}
            }
        }
    }
}
