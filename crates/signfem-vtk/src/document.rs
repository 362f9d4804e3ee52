//! The XML of a `.vtu` file.
//!
//! vtkio encodes and writes each array. The few tags around them are written here, because its writer
//! for whole files holds several copies of the file, on one thread, and stores cells in a type that
//! meshio refuses. Compression takes several times as long as all the rest, so it is kept for grids
//! whose arrays are long and repetitive.

use std::io::{self, Write};

use quick_xml::escape::escape;
use rayon::prelude::*;
use vtkio::IOBuffer;
use vtkio::model::ByteOrder;
use vtkio::xml::{Compressor, Data, DataArray, EncodingInfo, ScalarType, se};

use crate::Value;

pub(crate) struct Array {
    name: String,
    components: u32,
    values: IOBuffer,
}

impl Array {
    pub fn new<V: Value>(name: &str, values: Vec<V>) -> Self {
        Self::from_buffer(name, V::COMPONENTS, V::buffer(values))
    }

    pub fn from_buffer(name: &str, components: u32, values: IOBuffer) -> Self {
        // XML has no way to write most control characters.
        let name = name.replace(char::is_control, " ");
        Self {
            name,
            components,
            values,
        }
    }

    pub fn add_to(self, arrays: &mut Vec<Self>) {
        arrays.retain(|other| other.name != self.name);
        arrays.push(self);
    }

    fn encode(self, is_compressed: bool) -> io::Result<DataArray> {
        let encoding = EncodingInfo {
            byte_order: ByteOrder::LittleEndian,
            header_type: ScalarType::UInt64,
            compressor: if is_compressed {
                Compressor::ZLib
            } else {
                Compressor::None
            },
            compression_level: is_compressed.into(),
        };
        Ok(DataArray {
            name: self.name,
            num_comp: self.components,
            // vtkio takes the range over all components, where VTK means that of the magnitude.
            range_min: None,
            range_max: None,
            ..DataArray::from_io_buffer(self.values, encoding).map_err(io::Error::other)?
        })
    }
}

/// Base64 needs no escapes, so it goes around the serialiser, which would copy it three times.
fn write_array(mut array: DataArray, out: &mut dyn Write) -> io::Result<()> {
    let data = std::mem::replace(&mut array.data, vec![Data::Data("@".to_owned())]);
    let element = se::to_string(&array).map_err(io::Error::other)?;
    match (element.rsplit_once('@'), &data[..]) {
        (Some((open, close)), [Data::Data(text)]) => writeln!(out, "{open}{text}{close}"),
        _ => Err(io::Error::other("vtkio did not encode an array as text")),
    }
}

pub(crate) struct Document {
    pub point_count: usize,
    pub cell_count: usize,
    pub points: Array,
    pub cells: Vec<Array>,
    pub point_fields: Vec<Array>,
    pub cell_fields: Vec<Array>,
    pub is_compressed: bool,
}

impl Document {
    pub fn write(self, out: &mut dyn Write) -> io::Result<()> {
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        let is_compressed = self.is_compressed;
        let compressor = if is_compressed {
            r#" compressor="vtkZLibDataCompressor""#
        } else {
            ""
        };
        writeln!(
            out,
            r#"<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt64"{compressor}>"#
        )?;
        let (points, cells) = (self.point_count, self.cell_count);
        writeln!(
            out,
            r#"<UnstructuredGrid><Piece NumberOfPoints="{points}" NumberOfCells="{cells}">"#
        )?;
        let shown = self.point_fields.iter().find(|array| array.components == 1);
        let shown = shown.map_or(String::new(), |array| {
            format!(r#" Scalars="{}""#, escape(&array.name))
        });
        let sections = vec![
            ("PointData", shown.as_str(), self.point_fields),
            ("CellData", "", self.cell_fields),
            ("Points", "", vec![self.points]),
            ("Cells", "", self.cells),
        ];
        let encode = |(tag, attributes, arrays): (_, _, Vec<Array>)| {
            let arrays: io::Result<Vec<_>> = arrays
                .into_par_iter()
                .map(|array| array.encode(is_compressed))
                .collect();
            (tag, attributes, arrays)
        };
        for (tag, attributes, arrays) in sections.into_par_iter().map(encode).collect::<Vec<_>>() {
            writeln!(out, "<{tag}{attributes}>")?;
            arrays?
                .into_iter()
                .try_for_each(|array| write_array(array, out))?;
            writeln!(out, "</{tag}>")?;
        }
        writeln!(out, "</Piece></UnstructuredGrid>\n</VTKFile>")?;
        out.flush()
    }
}
