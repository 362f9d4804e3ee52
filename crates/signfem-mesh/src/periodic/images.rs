//! Which vertices of a lattice's cell are images of one another.

use std::collections::HashMap;

use crate::Point;

/// A vertex's first image, and the faces of the cell that it lies on, as a bit for each axis.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Place {
    pub image: u32,
    pub low: u8,
    pub high: u8,
}

/// A vertex's name, up to translations along the axes that were left out of it.
pub(crate) type Name = (u32, u8);

/// The place of each vertex; empty unless the mesh is periodic.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Images {
    pub places: Vec<Place>,
    /// The names of the edges that were given a midpoint, with the first of those.
    middles: HashMap<[Name; 2], u32>,
}

impl Images {
    pub fn new(places: Vec<Place>) -> Images {
        Images {
            places,
            middles: HashMap::new(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// The name that a vertex shares with its images along the given axes.
    pub fn name(&self, vertex: u32, axes: u8) -> Name {
        (self.places.get(vertex as usize))
            .map_or((vertex, 0), |place| (place.image, place.high & !axes))
    }

    /// The axes on whose low faces, and those on whose high faces, all these vertices lie.
    pub fn faces(&self, vertices: impl IntoIterator<Item = u32>) -> [u8; 2] {
        vertices.into_iter().fold([7, 7], |[low, high], vertex| {
            (self.places.get(vertex as usize))
                .map_or([0, 0], |place| [low & place.low, high & place.high])
        })
    }

    /// The name that an edge shares with its images, whichever end comes first.
    pub fn edge_name(&self, ends: [u32; 2]) -> [Name; 2] {
        let [_, high] = self.faces(ends);
        let [a, b] = ends.map(|end| self.name(end, high));
        [a.min(b), a.max(b)]
    }

    /// Adds a vertex in the middle of an edge.
    pub fn divide(&mut self, ends: [u32; 2]) {
        if self.is_empty() {
            return;
        }
        let ([low, high], mut image) = (self.faces(ends), self.places.len() as u32);
        if low | high != 0 {
            image = *self.middles.entry(self.edge_name(ends)).or_insert(image);
        }
        self.places.push(Place { image, low, high });
    }

    /// Whether an edge on a face, or an image of it, was given a midpoint.
    pub fn is_divided(&self, ends: [u32; 2]) -> bool {
        self.faces(ends) != [0, 0] && self.middles.contains_key(&self.edge_name(ends))
    }

    /// The same for vertices in another order.
    pub fn renumbered(&self, old_vertices: &[u32]) -> Images {
        let mut firsts = vec![None; self.places.len()];
        let places = (old_vertices.iter().zip(0..)).map_while(|(&old, new)| {
            let place = *self.places.get(old as usize)?;
            let image = *firsts[place.image as usize].get_or_insert(new);
            Some(Place { image, ..place })
        });
        Images::new(places.collect())
    }

    /// Moves the vertices exactly onto their faces, and exactly opposite their images.
    pub fn align(&self, vertices: &mut [Point], [low, high]: [Point; 2]) {
        for (vertex, place) in self.places.iter().enumerate() {
            let image = vertices[place.image as usize];
            vertices[vertex] = [0, 1, 2].map(|axis| match 1 << axis {
                bit if place.low & bit != 0 => low[axis],
                bit if place.high & bit != 0 => high[axis],
                _ => image[axis],
            });
        }
    }
}
