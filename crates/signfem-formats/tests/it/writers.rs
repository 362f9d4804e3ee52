//! A sample in each format, written from the formats' descriptions.

use std::collections::BTreeMap;

use crate::sample::{self, Element, Sample};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Numbers {
    Text,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Style {
    Gmsh2(Numbers),
    Gmsh4(Numbers),
    Medit,
    FreeFem,
}

pub const GMSH_2: Style = Style::Gmsh2(Numbers::Text);
pub const GMSH_4: Style = Style::Gmsh4(Numbers::Text);
pub const TEXT: [Style; 4] = [GMSH_2, GMSH_4, Style::Medit, Style::FreeFem];
pub const ALL: [Style; 8] = [
    Style::Gmsh2(Numbers::LittleEndian),
    Style::Gmsh2(Numbers::BigEndian),
    Style::Gmsh4(Numbers::LittleEndian),
    Style::Gmsh4(Numbers::BigEndian),
    GMSH_2,
    GMSH_4,
    Style::Medit,
    Style::FreeFem,
];

impl Sample {
    pub fn text(&self, style: Style) -> String {
        String::from_utf8(self.bytes(style)).unwrap()
    }

    pub fn bytes(&self, style: Style) -> Vec<u8> {
        self.tagged(style, &|node| node + 1)
    }

    /// In Gmsh's formats, with these tags for the nodes.
    pub fn tagged(&self, style: Style, tag: &dyn Fn(usize) -> usize) -> Vec<u8> {
        let numbers = match style {
            Style::Gmsh2(numbers) | Style::Gmsh4(numbers) => numbers,
            _ => Numbers::Text,
        };
        let mut file = File {
            bytes: Vec::new(),
            numbers,
        };
        match style {
            Style::Gmsh2(_) => file.gmsh_2(self, tag),
            Style::Gmsh4(_) => file.gmsh_4(self, tag),
            Style::Medit => file.medit(self),
            Style::FreeFem => file.freefem(self),
        }
        file.bytes
    }

    fn blocks<K: Ord>(&self, key: impl Fn(&Element) -> K) -> BTreeMap<K, Vec<&Element>> {
        let mut blocks: BTreeMap<K, Vec<&Element>> = BTreeMap::new();
        for element in &self.elements {
            blocks.entry(key(element)).or_default().push(element);
        }
        blocks
    }
}

struct File {
    bytes: Vec<u8>,
    numbers: Numbers,
}

impl File {
    fn line(&mut self, text: &str) -> &mut Self {
        self.bytes.extend(text.bytes().chain([b'\n']));
        self
    }

    fn number(&mut self, text: String, little_endian: &[u8]) {
        match self.numbers {
            Numbers::Text => self.bytes.extend(text.bytes().chain([b' '])),
            Numbers::LittleEndian => self.bytes.extend(little_endian),
            Numbers::BigEndian => self.bytes.extend(little_endian.iter().rev()),
        }
    }

    fn integers(&mut self, values: impl IntoIterator<Item = i32>) -> &mut Self {
        values
            .into_iter()
            .for_each(|n| self.number(n.to_string(), &n.to_le_bytes()));
        self
    }

    fn sizes(&mut self, values: impl IntoIterator<Item = usize>) -> &mut Self {
        values
            .into_iter()
            .for_each(|n| self.number(n.to_string(), &(n as u64).to_le_bytes()));
        self
    }

    fn reals(&mut self, values: &[f64]) -> &mut Self {
        values
            .iter()
            .for_each(|x| self.number(x.to_string(), &x.to_le_bytes()));
        self
    }

    fn end_row(&mut self) {
        if self.numbers == Numbers::Text {
            self.bytes.pop();
            self.line("");
        }
    }

    fn end_section(&mut self, name: &str) {
        if self.numbers != Numbers::Text {
            self.line("");
        }
        self.line(&format!("$End{name}"));
    }

    fn gmsh_header(&mut self, version: &str) {
        let binary = self.numbers != Numbers::Text;
        self.line(&format!("$MeshFormat\n{version} {} 8", u8::from(binary)));
        self.integers(binary.then_some(1)).end_section("MeshFormat");
    }

    /// An element's label is its group, and its entity is that plus 100.
    fn gmsh_2(&mut self, sample: &Sample, tag: &dyn Fn(usize) -> usize) {
        self.gmsh_header("2.2");
        self.line(&format!("$Nodes\n{}", sample.nodes.len()));
        for (node, point) in sample.nodes.iter().enumerate() {
            self.integers([tag(node) as i32]).reals(point).end_row();
        }
        self.end_section("Nodes");
        self.line(&format!("$Elements\n{}", sample.elements.len()));
        for (Element { kind, label, nodes }, number) in sample.elements.iter().zip(1..) {
            match self.numbers {
                Numbers::Text => self.integers([number, *kind, 2]),
                _ => self.integers([*kind, 1, 2, number]),
            };
            let nodes = nodes.iter().map(|&node| tag(node) as i32);
            self.integers([*label, label + 100])
                .integers(nodes)
                .end_row();
        }
        self.end_section("Elements");
    }

    /// Groups and entities are as in version 2.
    fn gmsh_4(&mut self, sample: &Sample, tag: &dyn Fn(usize) -> usize) {
        self.gmsh_header("4.1");
        let entities = sample.blocks(|element| (element.dimension(), element.label));
        let count = |dimension| entities.keys().filter(|key| key.0 == dimension).count();
        self.line("$Entities").sizes((0..4).map(count)).end_row();
        for &(dimension, label) in entities.keys() {
            let bounds = &[0.0; 6][..if dimension == 0 { 3 } else { 6 }];
            self.integers([label + 100])
                .reals(bounds)
                .sizes([1])
                .integers([label]);
            self.sizes((dimension > 0).then_some(0)).end_row();
        }
        self.end_section("Entities");

        let count = sample.nodes.len();
        let tags = || (0..count).map(tag);
        self.line("$Nodes")
            .sizes([1, count])
            .sizes(tags().min())
            .sizes(tags().max())
            .end_row();
        self.integers([sample.dimension() as i32, 101, 0])
            .sizes([count])
            .end_row();
        tags().for_each(|tag| self.sizes([tag]).end_row());
        sample
            .nodes
            .iter()
            .for_each(|point| self.reals(point).end_row());
        self.end_section("Nodes");

        let blocks = sample.blocks(|element| {
            [
                element.dimension() as i32,
                element.label + 100,
                element.kind,
            ]
        });
        let count = sample.elements.len();
        self.line("$Elements")
            .sizes([blocks.len(), count, 1, count])
            .end_row();
        let mut numbers = 1..;
        for (header, elements) in blocks {
            self.integers(header).sizes([elements.len()]).end_row();
            for element in elements {
                self.sizes(numbers.next())
                    .sizes(element.nodes.iter().map(|&node| tag(node)))
                    .end_row();
            }
        }
        self.end_section("Elements");
    }

    fn medit(&mut self, sample: &Sample) {
        self.line("MeshVersionFormatted 2\nDimension 3\nVertices");
        self.sizes([sample.nodes.len()]).end_row();
        self.vertices(sample, 3);
        for (kind, elements) in sample.blocks(|element| element.kind) {
            self.line(match kind {
                sample::LINE => "Edges",
                sample::TRIANGLE => "Triangles",
                sample::QUADRILATERAL | sample::QUADRILATERAL_8 => "Quadrilaterals",
                sample::TETRAHEDRON => "Tetrahedra",
                sample::TRIANGLE_6 => "TrianglesP2",
                sample::TETRAHEDRON_10 => "TetrahedraP2",
                _ => "Corners",
            });
            self.sizes([elements.len()]).end_row();
            for mut element in elements.into_iter().cloned() {
                if kind == sample::TETRAHEDRON_10 {
                    element.nodes.swap(8, 9);
                }
                self.labelled(&element);
            }
        }
        self.line("End");
    }

    fn freefem(&mut self, sample: &Sample) {
        let dimension = sample.dimension();
        let of = |dimension| {
            sample
                .elements
                .iter()
                .filter(move |element| element.dimension() == dimension)
        };
        self.sizes([
            sample.nodes.len(),
            of(dimension).count(),
            of(dimension - 1).count(),
        ])
        .end_row();
        self.vertices(sample, dimension);
        of(dimension)
            .chain(of(dimension - 1))
            .for_each(|element| self.labelled(element));
    }

    fn vertices(&mut self, sample: &Sample, dimension: usize) {
        for point in &sample.nodes {
            self.reals(&point[..dimension]).integers([0]).end_row();
        }
    }

    fn labelled(&mut self, element: &Element) {
        self.sizes(element.nodes.iter().map(|node| node + 1))
            .integers([element.label])
            .end_row();
    }
}
