//! What lies above each point of the plane, layer by layer.

use std::collections::HashMap;

use super::period::wrapped;
use super::{Layout, LayoutError};
use crate::{Facet, Mesh};

/// Heights closer than this fraction of the whole are one.
const TOLERANCE: f64 = 1e-8;

/// What fills one layer of a column.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fill {
    Outside,
    /// The hole made by this part.
    Hole(usize),
    Region(usize),
}

impl Fill {
    pub fn region(self) -> Option<usize> {
        if let Fill::Region(region) = self {
            Some(region)
        } else {
            None
        }
    }
}

/// The distinct columns of a layout; a label is an index among them. A 2D layout has one layer.
pub struct Columns {
    /// The heights between the layers; empty in 2D.
    pub levels: Vec<f64>,
    pub region_names: Vec<String>,
    pub stacks: Vec<Vec<Fill>>,
    is_periodic: bool,
    labels: HashMap<Vec<Fill>, u32>,
    parts: Vec<Placed>,
    region_sizes: Vec<f64>,
    /// For each refined interface, which regions are on either side, and its size.
    interfaces: Vec<([Vec<bool>; 2], f64)>,
}

struct Placed {
    name: String,
    size: Option<f64>,
    fill: Fill,
    layers: Vec<std::ops::Range<usize>>,
}

impl Columns {
    pub fn new(layout: &Layout, size: f64) -> Result<Columns, LayoutError> {
        let period = layout.cell_part().and_then(|part| part.z);
        let ranges = |z| match period {
            Some(period) => wrapped(z, period, TOLERANCE * (period[1] - period[0])),
            None => vec![z],
        };
        let heights = layout.parts.iter().filter_map(|part| part.z);
        let mut levels: Vec<f64> = heights.flat_map(ranges).flatten().collect();
        levels.sort_by(f64::total_cmp);
        let tolerance = levels
            .last()
            .map_or(0.0, |top| TOLERANCE * (top - levels[0]));
        levels.dedup_by(|next, kept| *next - *kept <= tolerance);
        let level = |z: f64| levels.partition_point(|&level| level <= z) - 1;
        let mut regions: HashMap<&str, usize> = HashMap::new();
        let (mut region_names, mut sizes, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for (index, part) in layout.parts.iter().enumerate() {
            let fill = if part.is_hole {
                Fill::Hole(index)
            } else {
                let region = *regions.entry(&part.name).or_insert_with(|| {
                    region_names.push(part.name.clone());
                    sizes.push(None);
                    sizes.len() - 1
                });
                sizes[region] = part.size.into_iter().chain(sizes[region]).reduce(f64::min);
                Fill::Region(region)
            };
            let layers: Vec<_> = match part.z {
                Some(z) => (ranges(z).into_iter())
                    .map(|[from, to]| level(from)..level(to))
                    .collect(),
                None => std::iter::once(0..levels.len().max(2) - 1).collect(),
            };
            if layers.iter().all(|range| range.is_empty()) {
                return Err(layout.fault(index, "it has next to no height beside the other shapes"));
            }
            parts.push(Placed {
                name: part.name.clone(),
                size: part.size,
                fill,
                layers,
            });
        }
        let members = |names: &[String]| {
            let mut members = vec![false; regions.len()];
            for name in names {
                members[*regions
                    .get(name.as_str())
                    .ok_or_else(|| LayoutError::UnknownRegion { name: name.clone() })?] = true;
            }
            Ok::<_, LayoutError>(members)
        };
        let interfaces = (layout.interfaces.iter())
            .map(|([one, other], size)| Ok(([members(one)?, members(other)?], *size)))
            .collect::<Result<_, LayoutError>>()?;
        let region_sizes = sizes
            .into_iter()
            .map(|given| given.unwrap_or(size))
            .collect();
        Ok(Columns {
            levels,
            region_names,
            stacks: Vec::new(),
            is_periodic: layout.is_periodic,
            labels: HashMap::new(),
            parts,
            region_sizes,
            interfaces,
        })
    }

    pub fn is_solid(&self) -> bool {
        !self.levels.is_empty()
    }

    /// The label of the column that these parts make, the last on top.
    pub fn label(&mut self, parts: &[usize]) -> u32 {
        let mut stack = vec![Fill::Outside; self.levels.len().max(2) - 1];
        for &part in parts {
            for layers in &self.parts[part].layers {
                stack[layers.clone()].fill(self.parts[part].fill);
            }
        }
        *self.labels.entry(stack).or_insert_with_key(|stack| {
            self.stacks.push(stack.clone());
            self.stacks.len() as u32 - 1
        })
    }

    /// What faces what across the wall between two columns, layer by layer.
    pub fn wall(&self, labels: [u32; 2]) -> impl Iterator<Item = [Fill; 2]> {
        let [left, right] = labels.map(|label| &self.stacks[label as usize]);
        left.iter().zip(right).map(|(&left, &right)| [left, right])
    }

    /// Whether the mesh must fit the wall between two columns.
    pub fn are_unlike(&self, labels: [u32; 2]) -> bool {
        (self.wall(labels)).any(|[left, right]| left.region() != right.region())
    }

    /// The size that a fill asks for; infinite if it is empty.
    pub fn size(&self, fill: Fill) -> f64 {
        fill.region()
            .map_or(f64::INFINITY, |region| self.region_sizes[region])
    }

    /// The size that is asked for where two fills meet; infinite if there is none.
    pub fn contact_size(&self, fills: [Fill; 2]) -> f64 {
        match fills {
            [Fill::Region(a), Fill::Region(b)] if a != b => (self.interfaces.iter())
                .filter(|([one, other], _)| one[a] && other[b] || one[b] && other[a])
                .fold(f64::INFINITY, |size, interface| size.min(interface.1)),
            [Fill::Region(_), Fill::Hole(part)] | [Fill::Hole(part), Fill::Region(_)] => {
                self.parts[part].size.unwrap_or(f64::INFINITY)
            }
            _ => f64::INFINITY,
        }
    }

    /// The size that is asked for under a layer of a column. In a lattice the last is under the first.
    pub fn floor_size(&self, stack: &[Fill], layer: usize) -> f64 {
        let last = self.is_periodic.then(|| stack.len() - 1);
        (layer.checked_sub(1).or(last)).map_or(f64::INFINITY, |below| {
            self.contact_size([stack[below], stack[layer]])
        })
    }

    /// The smallest size that anything in a column asks for.
    pub fn column_size(&self, stack: &[Fill]) -> f64 {
        let contacts = (0..stack.len()).map(|layer| self.floor_size(stack, layer));
        stack
            .iter()
            .map(|&fill| self.size(fill))
            .chain(contacts)
            .fold(f64::INFINITY, f64::min)
    }

    pub fn check_visible(&self, layout: &Layout) -> Result<(), LayoutError> {
        let mut visible = vec![false; self.region_names.len()];
        self.stacks
            .iter()
            .flatten()
            .filter_map(|fill| fill.region())
            .for_each(|region| visible[region] = true);
        match self
            .parts
            .iter()
            .position(|part| part.fill.region().is_some_and(|region| !visible[region]))
        {
            Some(part) => Err(LayoutError::Covered {
                part,
                name: layout.parts[part].name.clone(),
            }),
            None => Ok(()),
        }
    }

    /// Groups the boundary by the hole that lies `beyond` each facet, or else by its own region.
    pub fn name_boundary(&self, mesh: &mut Mesh, beyond: impl Fn(&Mesh, Facet) -> Fill) {
        let mut groups = std::collections::BTreeMap::<&str, Vec<Facet>>::new();
        for facet in mesh.boundary_facets() {
            let name = match beyond(mesh, facet) {
                Fill::Hole(part) => &self.parts[part].name,
                _ => &self.region_names[mesh.region(facet.cell as usize)],
            };
            groups.entry(name).or_default().push(facet);
        }
        for (name, facets) in groups {
            mesh.extend_group(name.to_owned(), facets);
        }
    }
}
