//! A legend under a plot, where it hides nothing.

use crate::render::{shortened, text_width};
use crate::scene::{Anchor, Area, SMALL_TEXT, Scene, Spot};

/// The width of the sample before each label.
pub(crate) const SAMPLE: f64 = 26.0;
const ROW: f64 = 18.0;
const MOST_ROWS: usize = 6;

/// Draws the labels that are not empty in columns at the foot of a panel, and returns the area above.
/// `sample` draws an entry's sample, which starts at the given spot.
pub(crate) fn draw_legend(
    scene: &mut Scene,
    panel: Area,
    labels: &[&str],
    sample: impl Fn(&mut Scene, usize, Spot),
) -> Area {
    let room = panel.width() - 30.0;
    let labels = labels
        .iter()
        .map(|label| shortened(label, SMALL_TEXT, room - SAMPLE - 24.0));
    let entries: Vec<(usize, String)> = labels
        .enumerate()
        .filter(|entry| !entry.1.is_empty())
        .collect();
    if entries.is_empty() {
        return panel;
    }
    let widths = entries.iter().map(|entry| text_width(&entry.1, SMALL_TEXT));
    let column_width = widths.fold(0.0, f64::max) + SAMPLE + 22.0;
    let most_columns = ((room / column_width) as usize).max(1);
    let rows = entries.len().div_ceil(most_columns).min(MOST_ROWS);
    let columns = entries.len().div_ceil(rows).min(most_columns);
    let left = panel.centre()[0] + 15.0 - columns as f64 * column_width / 2.0;
    let top = panel.bottom - 6.0 - rows as f64 * ROW;
    for (place, (index, label)) in entries.iter().enumerate().take(rows * columns) {
        let x = left + (place / rows) as f64 * column_width;
        let y = top + ((place % rows) as f64 + 0.5) * ROW;
        if place + 1 == rows * columns && place + 1 < entries.len() {
            scene.text(
                &format!("{} more", entries.len() - place),
                [x, y],
                SMALL_TEXT,
                Anchor::Left,
            );
        } else {
            sample(scene, *index, [x, y]);
            scene.text(label, [x + SAMPLE + 6.0, y], SMALL_TEXT, Anchor::Left);
        }
    }
    Area {
        bottom: top,
        ..panel
    }
}
