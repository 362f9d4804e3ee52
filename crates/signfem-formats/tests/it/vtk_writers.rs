//! A sample in each of VTK's encodings, written from the formats' descriptions.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::sample::{self, Sample};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Storage {
    Text,
    Base64,
    AppendedBase64,
    AppendedRaw,
}

#[derive(Clone, Copy, Debug)]
pub struct Xml {
    pub storage: Storage,
    /// As it stands in the name of VTK's class, or empty.
    pub compressor: &'static str,
    pub big_endian: bool,
    pub header_width: usize,
}

pub const XML_TEXT: Xml = Xml {
    storage: Storage::Text,
    compressor: "",
    big_endian: false,
    header_width: 4,
};

pub fn xml_styles() -> Vec<Xml> {
    let mut styles = vec![XML_TEXT];
    for storage in [
        Storage::Base64,
        Storage::AppendedBase64,
        Storage::AppendedRaw,
    ] {
        for compressor in ["", "ZLib", "LZ4", "LZMA"] {
            for (big_endian, header_width) in [(false, 4), (true, 8)] {
                styles.push(Xml {
                    storage,
                    compressor,
                    big_endian,
                    header_width,
                });
            }
        }
    }
    styles
}

/// A grid's arrays. Tests may spoil them before they are written.
pub struct Grid {
    pub points: Vec<f64>,
    pub cells: Vec<Vec<f64>>,
    pub types: Vec<f64>,
    pub arrays: Vec<(&'static str, Vec<f64>)>,
}

fn encode(values: &[f64], scalar: &str, big_endian: bool) -> Vec<u8> {
    let one = |&value: &f64| {
        let mut bytes = match scalar {
            "Float64" | "double" => value.to_le_bytes().to_vec(),
            "float" => (value as f32).to_le_bytes().to_vec(),
            "Int64" | "vtktypeint64" => (value as i64).to_le_bytes().to_vec(),
            "Int16" => (value as i16).to_le_bytes().to_vec(),
            "UInt8" => vec![value as u8],
            _ => (value as i32).to_le_bytes().to_vec(),
        };
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    values.iter().flat_map(one).collect()
}

fn spelt(values: &[f64]) -> String {
    Vec::from_iter(values.iter().map(f64::to_string)).join(" ")
}

impl Xml {
    /// The header and the data of an array.
    pub fn pack(self, bytes: &[u8], block: usize) -> [Vec<u8>; 2] {
        let compress = |block: &[u8]| match self.compressor {
            "ZLib" => {
                let mut encoder =
                    flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::default());
                encoder.write_all(block).unwrap();
                encoder.finish().unwrap()
            }
            "LZMA" => {
                let options = lzma_rust2::XzOptions::with_preset(0);
                let mut encoder = lzma_rust2::XzWriter::new(Vec::new(), options).unwrap();
                encoder.write_all(block).unwrap();
                encoder.finish().unwrap()
            }
            _ => lz4_flex::block::compress(block),
        };
        let (sizes, data) = if self.compressor.is_empty() {
            (vec![bytes.len()], bytes.to_vec())
        } else {
            let blocks: Vec<_> = bytes.chunks(block).map(compress).collect();
            let sizes = [blocks.len(), block, bytes.len() % block].into_iter();
            (
                sizes.chain(blocks.iter().map(Vec::len)).collect(),
                blocks.concat(),
            )
        };
        let sizes: Vec<f64> = sizes.into_iter().map(|size| size as f64).collect();
        let scalar = if self.header_width == 8 {
            "Int64"
        } else {
            "Int32"
        };
        [encode(&sizes, scalar, self.big_endian), data]
    }
}

impl Grid {
    /// With the elements' labels in the array `region`.
    pub fn of(sample: &Sample) -> Self {
        let mut grid = Self {
            points: sample.nodes.concat(),
            cells: Vec::new(),
            types: Vec::new(),
            arrays: vec![("region", Vec::new())],
        };
        for element in &sample.elements {
            let mut nodes: Vec<f64> = element.nodes.iter().map(|&node| node as f64).collect();
            grid.types.push(match element.kind {
                sample::LINE => 3.0,
                sample::TRIANGLE => 5.0,
                sample::QUADRILATERAL => 9.0,
                sample::TETRAHEDRON => 10.0,
                sample::TRIANGLE_6 => 22.0,
                sample::QUADRILATERAL_8 => 23.0,
                _ => {
                    nodes.swap(8, 9);
                    24.0
                }
            });
            grid.cells.push(nodes);
            grid.arrays[0].1.push(element.label.into());
        }
        grid
    }

    fn ends(&self) -> Vec<f64> {
        let add = |end: &mut f64, cell: &Vec<f64>| {
            *end += cell.len() as f64;
            Some(*end)
        };
        self.cells.iter().scan(0.0, add).collect()
    }

    pub fn xml_text(&self) -> String {
        String::from_utf8(self.xml(XML_TEXT)).unwrap()
    }

    pub fn xml(&self, style: Xml) -> Vec<u8> {
        let mut appended = Vec::new();
        let mut array = |name: &str, scalar: &str, components: usize, values: &[f64]| {
            let block = 96.max(values.len());
            let parts = style.pack(&encode(values, scalar, style.big_endian), block);
            // Compressed data is encoded apart from its header.
            let base64 = match style.compressor {
                "" => STANDARD.encode(parts.concat()),
                _ => parts.iter().map(|part| STANDARD.encode(part)).collect(),
            };
            let place = format!("format=\"appended\" offset=\"{}\"/>\n", appended.len());
            let inner =
                "<InformationKey name=\"RANGE\"><Value>7</Value></InformationKey></DataArray>\n";
            let rest = match style.storage {
                Storage::Text => format!("format=\"ascii\">\n{}\n{inner}", spelt(values)),
                Storage::Base64 => format!("format=\"binary\">\n  {base64}\n{inner}"),
                Storage::AppendedBase64 => {
                    appended.extend(base64.bytes());
                    place
                }
                Storage::AppendedRaw => {
                    appended.extend(parts.concat());
                    place
                }
            };
            format!(
                "<DataArray type=\"{scalar}\" Name=\"{name}\" NumberOfComponents=\"{components}\" {rest}"
            )
        };
        let mut text = format!(
            "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" byte_order=\"{}Endian\" header_type=\"UInt{}\"",
            if style.big_endian { "Big" } else { "Little" },
            8 * style.header_width
        );
        if !style.compressor.is_empty() {
            text += &format!(" compressor=\"vtk{}DataCompressor\"", style.compressor);
        }
        let (points, cells) = (self.points.len() / 3, self.cells.len());
        text += &format!(
            ">\n<UnstructuredGrid><Piece NumberOfPoints=\"{points}\" NumberOfCells=\"{cells}\">\n<PointData>"
        );
        text += &array("region", "Int32", 1, &vec![9.0; points]);
        text += "</PointData><CellData>\n";
        for (name, values) in &self.arrays {
            text += &array(name, "Int16", 1, values);
        }
        text += &format!(
            "</CellData><Points>\n{}</Points><Cells>\n",
            array("Points", "Float64", 3, &self.points)
        );
        text += &array("connectivity", "Int64", 1, &self.cells.concat());
        text += &array("offsets", "Int32", 1, &self.ends());
        text += &array("types", "UInt8", 1, &self.types);
        text += "</Cells></Piece></UnstructuredGrid>\n";
        let mut bytes = text.into_bytes();
        if !appended.is_empty() {
            let encoding = if style.storage == Storage::AppendedRaw {
                "raw"
            } else {
                "base64"
            };
            write!(bytes, "<AppendedData encoding=\"{encoding}\">\n _").unwrap();
            bytes.extend(appended.iter().chain(b"\n</AppendedData>\n"));
        }
        bytes.extend(b"</VTKFile>\n");
        bytes
    }

    /// Version 5.1 with the arrays in a field, or version 4.2 with them as scalars.
    pub fn legacy(&self, is_new: bool, is_binary: bool) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut table = |head: String, scalar: &str, values: &[f64]| {
            writeln!(bytes, "{head}").unwrap();
            bytes.extend(if is_binary {
                encode(values, scalar, true)
            } else {
                spelt(values).into_bytes()
            });
            bytes.push(b'\n');
        };
        let (points, cells) = (self.points.len() / 3, self.cells.len());
        let version = if is_new { "5.1" } else { "4.2" };
        let encoding = if is_binary { "BINARY" } else { "ASCII" };
        let head =
            format!("# vtk DataFile Version {version}\n\n{encoding}\nDATASET UNSTRUCTURED_GRID");
        table(
            format!("{head}\nFIELD FieldData 1\nTIME 1 1 double"),
            "double",
            &[0.5],
        );
        table(format!("POINTS {points} double"), "double", &self.points);
        if is_new {
            let (bounds, entries) = ([vec![0.0], self.ends()].concat(), self.cells.concat());
            let metadata = "METADATA\nCOMPONENT_NAMES\n\ny\nz\nINFORMATION 0\n";
            let head = format!(
                "{metadata}\nCELLS {} {}\nOFFSETS vtktypeint64",
                cells + 1,
                entries.len()
            );
            table(head, "vtktypeint64", &bounds);
            table(
                "CONNECTIVITY vtktypeint64".to_owned(),
                "vtktypeint64",
                &entries,
            );
        } else {
            let counted = self
                .cells
                .iter()
                .map(|cell| [&[cell.len() as f64], &cell[..]].concat());
            let entries: Vec<f64> = counted.flatten().collect();
            table(format!("CELLS {cells} {}", entries.len()), "int", &entries);
        }
        table(format!("CELL_TYPES {cells}"), "int", &self.types);
        table(
            format!("POINT_DATA {points}\nVECTORS field double"),
            "double",
            &self.points,
        );
        table(
            format!("CELL_DATA {cells}\nNORMALS up float"),
            "float",
            &vec![1.0; 3 * cells],
        );
        for (name, values) in &self.arrays {
            let head = if is_new {
                format!("FIELD FieldData 1\n{name} 1 {cells} float")
            } else {
                format!("SCALARS {name} float\nLOOKUP_TABLE default")
            };
            table(head, "float", values);
        }
        bytes
    }

    pub fn legacy_text(&self) -> String {
        String::from_utf8(self.legacy(false, false)).unwrap()
    }

    pub fn in_every_encoding(&self) -> Vec<Vec<u8>> {
        let legacy = [(false, false), (false, true), (true, false), (true, true)];
        let legacy = legacy.map(|(is_new, is_binary)| self.legacy(is_new, is_binary));
        xml_styles()
            .into_iter()
            .map(|style| self.xml(style))
            .chain(legacy)
            .collect()
    }
}
