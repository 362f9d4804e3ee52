//! VTK's XML format for unstructured grids.

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use quick_xml::events::{BytesStart, Event};

use super::cell_array::{Entry, NamedArray};
use super::encoded::{Compressor, Encoding, Stream};
use super::grid::{Grid, Layout, in_pieces, other_data_set};
use super::values::Values;
use crate::allowance::Allowance;
use crate::cell_arrays::is_named_for_regions;
use crate::contents::Contents;
use crate::error::{Cause, Parsed};
use crate::scan::{Cursor, quoted};
use crate::text::decode_text_lossy;
use crate::{Format, MAX_ENTRIES};

/// The most points or cells for each byte of the file. A regular grid under LZMA has 0.3.
const MOST_DENSE: usize = 2;
/// The most unpacked bytes for each byte of the file.
const MOST_PACKED: usize = 256;

/// `stored_length` is that of the file, which is shorter than `bytes` if it was packed.
pub(crate) fn parse(bytes: &[u8], stored_length: usize) -> Parsed<Contents> {
    let outline = Outline::read(bytes)?;
    let missing = |what: &str| Cause::syntax(what, "none").at(outline.piece_offset);
    let (points, cells) = outline.counts.ok_or_else(|| missing("a <Piece>"))?;
    if cells == 0 {
        return Err(Cause::NoCells.into());
    }
    let find = |parent: Parent, name: &str| {
        let mut arrays = outline.arrays.iter();
        let found = arrays.find(|array| {
            array.parent == parent && (parent == Parent::Points || array.name == name)
        });
        found.ok_or_else(|| missing(&format!("the piece's array of {name}")))
    };
    let allowance = |left| Allowance {
        left,
        what: "the arrays",
        remedy: "If it is sound, save it without compression.",
    };
    let mut decoder = Decoder {
        bytes,
        outline: &outline,
        unpacked: allowance(stored_length.saturating_mul(MOST_PACKED)),
        stored: allowance(bytes.len()),
    };
    let points = decoder.values(find(Parent::Points, "points")?, 3 * points)?;
    let types = decoder.values(find(Parent::Cells, "types")?, cells)?;
    let ends = decoder.values(find(Parent::Cells, "offsets")?, cells)?;
    let entries = ends.index(cells - 1);
    let entries = entries.ok_or_else(|| {
        Cause::syntax("the end of the last cell", ends.shown(cells - 1)).at(ends.offset)
    })?;
    let connectivity = decoder.values(find(Parent::Cells, "connectivity")?, entries)?;
    let mut cell_arrays = Vec::new();
    for array in &outline.arrays {
        if array.parent == Parent::CellData && array.is_scalar {
            cell_arrays.extend(decoder.cell_array(array, cells)?);
        }
    }
    let layout = Layout::Ends(ends);
    Grid {
        points,
        connectivity,
        layout,
        types,
        cell_arrays,
    }
    .contents(Format::Vtu)
}

#[derive(Clone, Copy, PartialEq)]
enum Parent {
    Points,
    Cells,
    CellData,
    Other,
}

/// A `<DataArray>`, not yet decoded.
struct Array {
    parent: Parent,
    name: String,
    entry: Option<Entry>,
    /// Whether it has one component.
    is_scalar: bool,
    storage: Storage,
    /// Its own text in the file, without that of the elements inside it.
    text: Range<usize>,
    offset: usize,
}

enum Storage {
    Text,
    Base64,
    Appended { offset: usize },
}

/// What the markup says.
struct Outline {
    encoding: Encoding,
    /// Of the points and the cells.
    counts: Option<(usize, usize)>,
    piece_offset: Option<usize>,
    arrays: Vec<Array>,
    /// Where the appended data starts, and whether it is in base64.
    appended: Option<(usize, bool)>,
}

/// An opening tag, with its place in the file.
struct Tag<'a>(BytesStart<'a>, usize);

impl Tag<'_> {
    fn get(&self, key: &str) -> Parsed<Option<String>> {
        let broken =
            |error: &dyn ToString| Cause::syntax("well-formed XML", error.to_string()).at(self.1);
        // The check for repeated attributes takes quadratic time.
        for attribute in self.0.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| broken(&error))?;
            if attribute.key.as_ref() == key.as_bytes() {
                let text = decode_text_lossy(&attribute.value);
                return Ok(Some(text.trim().to_owned()));
            }
        }
        Ok(None)
    }

    /// The meaning of an attribute, which is "" if the tag lacks it.
    fn read<T>(&self, key: &str, expected: &str, meaning: impl Fn(&str) -> Option<T>) -> Parsed<T> {
        let text = self.get(key)?.unwrap_or_default();
        meaning(&text).ok_or_else(|| {
            Cause::syntax(format!("{expected} for {key}"), quoted(text.as_bytes())).at(self.1)
        })
    }

    fn count(&self, key: &str, what: &'static str, file_length: usize) -> Parsed<usize> {
        match self.read(key, "a count", |text| text.parse::<u64>().ok())? {
            count if count / MOST_DENSE as u64 > file_length as u64 => {
                Err(Cause::ImpossibleCount { count, what }.at(self.1))
            }
            count if count > MAX_ENTRIES as u64 => Err(Cause::TooLarge { count, what }.at(self.1)),
            count => Ok(count as usize),
        }
    }

    fn encoding(&self) -> Parsed<Encoding> {
        let kind = self.get("type")?.unwrap_or_default();
        if kind == "PUnstructuredGrid" {
            return Err(in_pieces().into());
        }
        if kind != "UnstructuredGrid" {
            return Err(other_data_set(&quoted(kind.as_bytes())).into());
        }
        Ok(Encoding {
            big_endian: self.read("byte_order", "LittleEndian or BigEndian", |text| {
                matches!(text, "" | "LittleEndian" | "BigEndian").then_some(text == "BigEndian")
            })?,
            header_width: self.read("header_type", "UInt32 or UInt64", |text| match text {
                "" | "UInt32" | "Int32" => Some(4),
                "UInt64" | "Int64" => Some(8),
                _ => None,
            })?,
            compressor: self.read("compressor", "zlib, LZ4 or LZMA", |text| match text {
                "" => Some(None),
                "vtkZLibDataCompressor" => Some(Some(Compressor::Zlib)),
                "vtkLZ4DataCompressor" => Some(Some(Compressor::Lz4)),
                "vtkLZMADataCompressor" => Some(Some(Compressor::Lzma)),
                _ => None,
            })?,
        })
    }

    fn array(&self, parent: Parent) -> Parsed<Array> {
        let storage = match self.get("format")?.as_deref() {
            Some("appended") => Storage::Appended {
                offset: self.read("offset", "a count", |text| text.parse().ok())?,
            },
            Some("binary") => Storage::Base64,
            _ => self.read("format", "ascii, binary or appended", |text| {
                matches!(text, "" | "ascii").then_some(Storage::Text)
            })?,
        };
        Ok(Array {
            parent,
            name: self.get("Name")?.unwrap_or_default(),
            entry: self
                .get("type")?
                .and_then(|name| Entry::named(name.as_bytes())),
            is_scalar: matches!(
                self.get("NumberOfComponents")?.as_deref(),
                None | Some("" | "1")
            ),
            storage,
            text: self.1..self.1,
            offset: self.1,
        })
    }
}

impl Outline {
    fn read(bytes: &[u8]) -> Parsed<Self> {
        let mut outline = Self {
            encoding: Encoding {
                big_endian: false,
                header_width: 4,
                compressor: None,
            },
            counts: None,
            piece_offset: None,
            arrays: Vec::new(),
            appended: None,
        };
        let mut reader = quick_xml::Reader::from_reader(bytes);
        reader.config_mut().expand_empty_elements = true;
        let mut parent = Parent::Other;
        // How many elements are open, from the array that is being read inwards.
        let mut depth = 0;
        loop {
            let start = reader.buffer_position() as usize;
            let event = reader.read_event();
            let event = event.map_err(|error| {
                Cause::syntax("well-formed XML", quoted(error.to_string().as_bytes()))
                    .at(start.min(bytes.len()))
            })?;
            match event {
                Event::Start(_) if depth > 0 => depth += 1,
                Event::End(_) if depth > 0 => depth -= 1,
                Event::Text(text) if depth == 1 && !text.trim_ascii().is_empty() => {
                    if let Some(array) = outline
                        .arrays
                        .last_mut()
                        .filter(|array| array.text.is_empty())
                    {
                        array.text = start..start + text.len();
                    }
                }
                Event::Start(tag) => {
                    let tag = Tag(tag, start);
                    match tag.0.name().as_ref() {
                        b"VTKFile" => outline.encoding = tag.encoding()?,
                        b"Piece" => outline.open_piece(&tag, bytes.len())?,
                        b"Points" => parent = Parent::Points,
                        b"Cells" => parent = Parent::Cells,
                        b"CellData" => parent = Parent::CellData,
                        b"DataArray" | b"Array" if parent != Parent::Other => {
                            outline.arrays.push(tag.array(parent)?);
                            depth = 1;
                        }
                        // What follows need not be XML.
                        b"AppendedData" => {
                            let mut cursor = Cursor::within(bytes, start..bytes.len());
                            if !cursor.skip_past(b">") || !cursor.skip_past(b"_") {
                                return Err(cursor.truncated("the appended data"));
                            }
                            let is_base64 = tag.get("encoding")?.as_deref() != Some("raw");
                            outline.appended = Some((cursor.position(), is_base64));
                            return Ok(outline);
                        }
                        _ => {}
                    }
                }
                Event::End(tag) => match tag.name().as_ref() {
                    b"VTKFile" => return Ok(outline),
                    b"Points" | b"Cells" | b"CellData" => parent = Parent::Other,
                    _ => {}
                },
                Event::Eof => return Err(Cursor::new(bytes).truncated("</VTKFile>")),
                _ => {}
            }
        }
    }

    fn open_piece(&mut self, tag: &Tag, file_length: usize) -> Parsed<()> {
        if self.piece_offset.replace(tag.1).is_some() {
            return Err(in_pieces().at(tag.1));
        }
        self.counts = Some((
            tag.count("NumberOfPoints", "points", file_length)?,
            tag.count("NumberOfCells", "cells", file_length)?,
        ));
        Ok(())
    }
}

/// Decodes arrays, and keeps the work in proportion to the file.
struct Decoder<'a, 'b> {
    bytes: &'a [u8],
    outline: &'b Outline,
    unpacked: Allowance,
    /// Appended arrays could all point at the same bytes.
    stored: Allowance,
}

impl<'a> Decoder<'a, '_> {
    /// Nothing, if it cannot hold the regions.
    fn cell_array(&mut self, array: &Array, cells: usize) -> Parsed<Option<NamedArray<'a>>> {
        let (name, offset) = (array.name.clone(), array.offset);
        let Some(entry) = array.entry else {
            return Ok(None);
        };
        let values = match (entry, &array.storage) {
            (Entry::Number(_), _) => self.values(array, cells)?,
            _ if !is_named_for_regions(&name) => return Ok(None),
            (Entry::String, _) => return self.strings(array, cells).map(Some),
            (Entry::Bit, Storage::Text) => self.text(array, cells)?,
            (Entry::Bit, _) => {
                let length = cells.div_ceil(8);
                self.unpacked.spend(cells, offset)?;
                Values::from_bits(&self.binary(array, length..=length)?, cells, offset)
            }
        };
        Ok(Some(NamedArray::new(name, entry, values)))
    }

    /// Each string ends with a zero byte. As text, the bytes are written as numbers, with or without a sign.
    fn strings(&mut self, array: &Array, count: usize) -> Parsed<NamedArray<'a>> {
        let mut bytes = Vec::new();
        if let Storage::Text = array.storage {
            let mut cursor = Cursor::within(self.bytes, array.text.clone());
            while !cursor.at_end() {
                bytes.push(cursor.integer("a character's code")? as u8);
            }
        } else {
            bytes = self.binary(array, 0..=self.unpacked.left)?.into_owned();
            self.unpacked.spend(bytes.len(), array.offset)?;
        }
        let found = memchr::memchr_iter(0, &bytes).count();
        if found != count {
            return Err(
                Cause::syntax(format!("{count} strings in this array"), found).at(array.offset),
            );
        }
        let strings = bytes.split(|&byte| byte == 0).take(count);
        let strings = strings.map(|string| decode_text_lossy(string).into_owned());
        Ok(NamedArray::of_strings(
            array.name.clone(),
            strings,
            array.offset,
        ))
    }

    fn values(&mut self, array: &Array, count: usize) -> Parsed<Values<'a>> {
        let offset = array.offset;
        let Some(Entry::Number(scalar)) = array.entry else {
            return Err(
                Cause::syntax("a type of number, such as Float64", "another type").at(offset),
            );
        };
        if let Storage::Text = array.storage {
            return self.text(array, count);
        }
        let length = count.saturating_mul(scalar.width());
        self.unpacked.spend(length, offset)?;
        Ok(Values {
            bytes: self.binary(array, length..=length)?,
            scalar,
            big_endian: self.outline.encoding.big_endian,
            offset,
        })
    }

    /// The bytes of an array that is not stored as text.
    fn binary(&mut self, array: &Array, lengths: RangeInclusive<usize>) -> Parsed<Cow<'a, [u8]>> {
        let mut stream = match (&array.storage, self.outline.appended) {
            (Storage::Appended { offset }, Some((start, is_base64))) => Stream::new(
                self.bytes[start..].get(*offset..).unwrap_or_default(),
                is_base64,
            ),
            (Storage::Appended { .. }, None) => {
                return Err(Cause::syntax("<AppendedData> for this array", "none").at(array.offset));
            }
            _ => Stream::new(&self.bytes[array.text.clone()], true),
        };
        let ahead = stream.left();
        let bytes = self.outline.encoding.decode(&mut stream, lengths);
        let bytes = bytes.map_err(|cause| cause.at(array.offset))?;
        self.stored.spend(ahead - stream.left(), array.offset)?;
        Ok(bytes)
    }

    fn text(&self, array: &Array, count: usize) -> Parsed<Values<'a>> {
        let mut cursor = Cursor::within(self.bytes, array.text.clone());
        let values = Values::from_text(&mut cursor, count, "a number");
        let wrong =
            |found| Cause::syntax(format!("{count} numbers in this array"), found).at(array.offset);
        match values {
            Err(failure) if matches!(failure.cause, Cause::Truncated { .. }) => Err(wrong("fewer")),
            Ok(_) if !cursor.at_end() => Err(wrong("more")),
            values => values,
        }
    }
}
