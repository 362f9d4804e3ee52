//! From a layout to its outline: the stretches that separate different columns.

use super::arrangement::Arrangement;
use super::columns::Columns;
use super::outline::{Outline, Piece};
use super::{Layout, LayoutError, collars, seams};

pub fn outline(layout: &Layout, columns: &mut Columns) -> Result<Outline, LayoutError> {
    let arrangement = Arrangement::new(layout)?;
    let unit = arrangement.unit;
    // The layout's diagonal is under two units, so no size need be greater.
    let reduced = |size: f64| {
        if size.is_finite() {
            (size / unit).min(2.0)
        } else {
            size
        }
    };
    let mut pieces = Vec::new();
    for stretch in &arrangement.stretches {
        let labels = arrangement
            .sides(stretch)
            .map(|parts| columns.label(&parts));
        let is_cell_edge =
            arrangement.period.is_some() && stretch.owners.iter().any(|owner| owner.0 == 0);
        let is_traced = (arrangement.owners(stretch)).any(|part| layout.parts[part].is_traced)
            && columns
                .wall(labels)
                .any(|[fill, _]| fill.region().is_some());
        if is_cell_edge || is_traced || columns.are_unlike(labels) {
            let sides = labels.map(|label| columns.column_size(&columns.stacks[label as usize]));
            let size = columns
                .wall(labels)
                .map(|fills| columns.contact_size(fills))
                .fold(sides[0].min(sides[1]), f64::min);
            pieces.push(Piece {
                curve: stretch.curve,
                nodes: stretch.nodes,
                labels,
                size: reduced(size),
                collar: None,
                seam: None,
            });
        }
    }
    let sizes = columns
        .stacks
        .iter()
        .map(|stack| reduced(columns.column_size(stack)))
        .collect();
    let Arrangement {
        tolerance,
        nodes,
        period,
        ..
    } = arrangement;
    let mut outline = Outline {
        unit,
        tolerance,
        nodes,
        pieces,
        collars: Vec::new(),
        sizes,
        period,
    };
    seams::join(&mut outline, columns)?;
    collars::add(&mut outline);
    seams::link(&mut outline)?;
    Ok(outline)
}
