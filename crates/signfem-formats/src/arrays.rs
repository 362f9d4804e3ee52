//! A mesh that is in memory already.

use std::path::Path;

use signfem_mesh::Point;

use crate::build::build;
use crate::cell_arrays::{CellArray, label_regions};
use crate::contents::Contents;
use crate::elements::{Element, Label};
use crate::error::{Cause, Parsed};
use crate::read::refusal;
use crate::vtk::grid::elements;
use crate::{Format, MAX_ENTRIES, MeshFile, ReadError};

/// What a mesh file holds, as arrays. They are checked and repaired as a file is.
///
/// ```
/// use signfem_formats::Arrays;
///
/// let mut arrays = Arrays::default();
/// arrays.points = vec![[0.0, 0.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// arrays.blocks.push((5, 3, vec![0, 1, 2, 0, 2, 3]));
/// arrays.values.push(("region".into(), vec![7.0, 8.0]));
/// arrays.names.push((2, 7, "metal".into()));
/// assert_eq!(arrays.build("square")?.mesh().region_names(), ["metal", "8"]);
/// # Ok::<(), signfem_formats::ReadError>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Arrays {
    /// The nodes.
    pub points: Vec<Point>,
    /// Cells and facets: VTK's number for their type, how many nodes each has, and those nodes in VTK's
    /// order, counted from 0. An element of several groups is listed once for each.
    pub blocks: Vec<(usize, usize, Vec<i64>)>,
    /// Named arrays with a value for each element. The groups' numbers are looked for among them as in a VTK file.
    pub values: Vec<(String, Vec<f64>)>,
    /// The dimension, number and name of each group that has a name.
    pub names: Vec<(usize, i32, String)>,
    /// Whether those groups answer to their names alone.
    pub hides_numbers: bool,
}

impl CellArray for (String, Vec<f64>) {
    fn name(&self) -> &str {
        &self.0
    }

    fn value(&self, element: i32) -> Option<f64> {
        self.1.get(element as usize).copied()
    }
}

impl Arrays {
    /// The mesh. `name` stands for a file's path in messages.
    pub fn build(self, name: impl AsRef<Path>) -> Result<MeshFile, ReadError> {
        let name = name.as_ref();
        let built = self.contents().and_then(|contents| build(name, contents));
        built.map_err(|failure| refusal(name, None, failure.cause))
    }

    fn contents(self) -> Parsed<Contents> {
        let points = self.points.len();
        let total: usize = self
            .blocks
            .iter()
            .map(|(_, width, nodes)| nodes.len() / width.max(&1))
            .sum();
        for (count, what) in [(points, "points"), (total, "elements")] {
            if count > MAX_ENTRIES {
                return Err(Cause::TooLarge {
                    count: count as u64,
                    what,
                }
                .into());
            }
        }
        if let Some(node) =
            (self.points.iter()).position(|point| !point.iter().all(|x| x.is_finite()))
        {
            let expected = format!("coordinates that are finite numbers for point {node}");
            return Err(Cause::syntax(expected, format!("{:?}", self.points[node])).into());
        }
        if let Some((name, values)) = self.values.iter().find(|array| array.1.len() != total) {
            let expected = format!("a value for each of the {total} cells in the array {name:?}");
            return Err(Cause::syntax(expected, values.len()).into());
        }
        let mut contents = Contents::new(Format::Arrays);
        (contents.nodes, contents.hides_numbers) = (self.points, self.hides_numbers);
        contents.names = (self.names.into_iter())
            .map(|(dimension, number, name)| ((dimension, number), name.trim().to_owned()))
            .collect();
        let mut cell = 0;
        for (number, width, nodes) in &self.blocks {
            let (kind, count) = elements(*number, *width)?;
            if *width < kind.nodes || nodes.len() % width != 0 {
                return Err(Cause::syntax(
                    format!("whole cells of {width} nodes"),
                    format!("{} nodes", nodes.len()),
                )
                .into());
            }
            for nodes in nodes.chunks_exact(*width) {
                for nodes in nodes.windows(kind.nodes).take(count) {
                    let element =
                        Element::new(kind, 0, |place| match usize::try_from(nodes[place]) {
                            Ok(node) if node < points => Ok(node as u32),
                            _ => {
                                let expected = format!(
                                    "one of the {points} points, counted from 0, in cell {cell}"
                                );
                                Err(Cause::syntax(expected, nodes[place]).into())
                            }
                        })?;
                    contents
                        .elements
                        .push(&element, Label::entity(cell), &contents.nodes);
                }
                cell += 1;
            }
        }
        label_regions(&mut contents, &self.values)?;
        Ok(contents)
    }
}
