//! One ascending column from rows in any order, which may be several measurements joined.

use super::interpolation::Column;
use crate::Located;
use crate::origin::Result;

/// A wavelength and a value.
type Sample = Located<[f64; 2]>;
/// In the order of the file.
pub(super) type Samples = Vec<Sample>;
/// The wavelengths between which the values depend on which of two measurements is believed.
pub(super) type Seam = [f64; 2];

/// Two values at one wavelength are one measurement if they differ by no more than this part, or this much.
const ALIKE: [f64; 2] = [0.05, 1e-3];
/// Shuffled rows fall into shorter runs than this.
const SHORTEST_RUN: usize = 4;

fn margin(value: f64) -> f64 {
    (ALIKE[0] * value.abs()).max(ALIKE[1])
}

/// A repeated wavelength gets the mean of values that are alike, and otherwise a jump from one set to the other.
pub(super) fn ascending(samples: &[Sample], seams: &mut Vec<Seam>) -> Result<Column> {
    let mut order: Vec<usize> = (0..samples.len()).collect();
    order.sort_by(|&a, &b| samples[a][0].total_cmp(&samples[b][0]));
    order.dedup_by_key(|row| *samples[*row]);
    let groups: Vec<&[usize]> = order
        .chunk_by(|&a, &b| samples[a][0] == samples[b][0])
        .collect();
    let (mut column, mut jumps) = (Vec::new(), 0);
    for (place, &same) in groups.iter().enumerate() {
        let [wavelength, first] = *samples[same[0]];
        let Some(&other) = same
            .iter()
            .find(|&&row| (samples[row][1] - first).abs() > margin(first))
        else {
            let mean = same
                .iter()
                .map(|&row| samples[row][1] / same.len() as f64)
                .sum();
            column.push([wavelength, mean]);
            continue;
        };
        jumps += 1;
        // Joined sets meet at a few rows; these are two tables in one.
        if 3 * jumps > groups.len() {
            return Err(samples[other].origin.error(format!(
                "the wavelength {wavelength} stands twice, with different values: keep one set of values in the file"
            )));
        }
        let around = [place.saturating_sub(1), (place + 1).min(groups.len() - 1)]
            .map(|place| samples[groups[place][0]][0]);
        // Each side takes the row that stands next to it in the file.
        let beside = |neighbour: f64, otherwise: usize| {
            let adjoins = |row: &&usize| {
                [row.wrapping_sub(1), **row + 1]
                    .iter()
                    .any(|&next| samples.get(next).is_some_and(|next| next[0] == neighbour))
            };
            samples[*same.iter().find(adjoins).unwrap_or(&otherwise)][1]
        };
        column.push([wavelength.next_down(), beside(around[0], same[0])]);
        column.push([wavelength, beside(around[1], other)]);
        seams.push(match around {
            [low, high] if low == wavelength => [0.0, high],
            [low, high] if high == wavelength => [low, f64::INFINITY],
            _ => around,
        });
    }
    Ok(column)
}

/// Where the wavelengths start over, if they do so seldom enough for that to mark a new set.
pub(super) fn restarts(samples: &[Sample]) -> Vec<usize> {
    let (mut starts, mut rises) = (Vec::new(), None);
    for (row, pair) in samples.windows(2).enumerate() {
        let step = pair[1][0] - pair[0][0];
        if step != 0.0 && *rises.get_or_insert(step > 0.0) != (step > 0.0) {
            starts.push(row + 1);
            rises = None;
        }
    }
    let is_shuffled = blocks(samples, &starts).any(|run| run.len() < SHORTEST_RUN);
    if is_shuffled { Vec::new() } else { starts }
}

fn blocks<'a>(samples: &'a [Sample], starts: &[usize]) -> impl Iterator<Item = &'a [Sample]> {
    let ends = starts.iter().copied().chain([samples.len()]);
    (std::iter::once(0).chain(starts.iter().copied()).zip(ends))
        .map(|(start, end)| &samples[start..end])
        .filter(|block| !block.is_empty())
}

/// The seams of blocks, from each of `starts`, that overlap and disagree. One that goes over the same ground again
/// is another quantity or material, and is refused; so is any, if the table `lacks_loss` and it may be that.
pub(super) fn overlaps(
    samples: &[Sample],
    starts: &[usize],
    lacks_loss: bool,
) -> Result<Vec<Seam>> {
    let ordered = |block: &[Sample]| {
        let mut rows: Column = block.iter().map(|sample| sample.value).collect();
        if rows[0][0] > rows[rows.len() - 1][0] {
            rows.reverse();
        }
        Some(rows).filter(|rows| rows.len() > 1 && rows.is_sorted_by_key(|row| row[0]))
    };
    let (blocks, mut seams) = (blocks(samples, starts).collect::<Vec<_>>(), Vec::new());
    for pair in blocks.windows(2) {
        let (Some(first), Some(second)) = (ordered(pair[0]), ordered(pair[1])) else {
            continue;
        };
        let [a, b] = [&first, &second].map(|rows| [rows[0][0], rows[rows.len() - 1][0]]);
        let [low, high] = [a[0].max(b[0]), a[1].min(b[1])];
        let verdicts: Vec<bool> = (first.iter().filter_map(|row| strays(row, &second)))
            .chain(second.iter().filter_map(|row| strays(row, &first)))
            .collect();
        if low >= high || 2 * verdicts.iter().filter(|&&strays| strays).count() <= verdicts.len() {
            continue;
        }
        if lacks_loss || 2.0 * (high - low) > (a[1] - a[0]).max(b[1] - b[0]) {
            return Err(pair[1][0].origin.error(
                "a second set of values starts here, over the same wavelengths: keep one in the file, \
                 or if it is k, put a header such as `wl,k` above it",
            ));
        }
        let wavelengths = || first.iter().chain(&second).map(|row| row[0]);
        seams.push([
            wavelengths().filter(|&row| row < low).fold(0.0, f64::max),
            wavelengths()
                .filter(|&row| row > high)
                .fold(f64::INFINITY, f64::min),
        ]);
    }
    Ok(seams)
}

/// Whether a row lies outside the values of the `rows` around it; `None` if there are none on one side.
fn strays(&[wavelength, value]: &[f64; 2], rows: &[[f64; 2]]) -> Option<bool> {
    let above = rows.partition_point(|row| row[0] < wavelength);
    let right = rows.get(above)?;
    let left = if right[0] == wavelength {
        right
    } else {
        &rows[above.checked_sub(1)?]
    };
    let (low, high) = (left[1].min(right[1]), left[1].max(right[1]));
    Some(value < low - margin(low) || value > high + margin(high))
}
