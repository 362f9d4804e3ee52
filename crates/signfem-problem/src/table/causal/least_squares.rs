//! Small dense least squares, free or under inequalities.

/// Added for each unknown, relative to its column, so that two equal columns do no harm.
const RIDGE: f64 = 1e-11;

pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The problem Ax ≈ b as Rx = c, by Householder's reflections.
pub(super) struct Triangle {
    /// Those of R, each down to the diagonal.
    columns: Vec<Vec<f64>>,
    right: Vec<f64>,
}

impl Triangle {
    /// Each row ends with its right side.
    pub(super) fn new(rows: &[Vec<f64>]) -> Self {
        let column = |place: usize| rows.iter().map(|row| row[place]).collect();
        Self::of_columns((0..rows[0].len()).map(column).collect())
    }

    /// The last is the right side.
    fn of_columns(mut columns: Vec<Vec<f64>>) -> Self {
        let (height, count) = (columns[0].len(), columns.len() - 1);
        for (place, column) in columns.iter_mut().enumerate() {
            let ridge = RIDGE * dot(column, column).sqrt();
            column.extend((0..count).map(|row| if row == place { ridge } else { 0.0 }));
        }
        for place in 0..count {
            let (done, rest) = columns.split_at_mut(place + 1);
            let rows = place..=height + place;
            let normal = &mut done[place][rows.clone()];
            let diagonal = -dot(normal, normal).sqrt().copysign(normal[0]);
            normal[0] -= diagonal;
            for column in rest {
                let column = &mut column[rows.clone()];
                let factor = dot(normal, column) / (diagonal * normal[0]);
                (column.iter_mut().zip(&*normal)).for_each(|(entry, by)| *entry += factor * by);
            }
            normal[0] = diagonal;
            done[place].truncate(place + 1);
        }
        let mut right = columns.pop().unwrap_or_default();
        right.truncate(count);
        Self { columns, right }
    }

    pub(super) fn solution(&self) -> Vec<f64> {
        self.shifted(&vec![0.0; self.right.len()])
    }

    /// The x with Rx = c + `shift`. Its squared residual is larger by that of the shift.
    pub(super) fn shifted(&self, shift: &[f64]) -> Vec<f64> {
        let mut x: Vec<f64> = self.right.iter().zip(shift).map(|(c, y)| c + y).collect();
        for (place, column) in self.columns.iter().enumerate().rev() {
            x[place] /= column[place];
            for row in 0..place {
                x[row] -= column[row] * x[place];
            }
        }
        x
    }

    /// The inequality `row`·x ≥ 0 as g·shift ≥ h, with |g| = 1: the entries of g, then h.
    pub(super) fn inequality(&self, mut row: Vec<f64>) -> Vec<f64> {
        for (place, column) in self.columns.iter().enumerate() {
            row[place] = (row[place] - dot(&column[..place], &row)) / column[place];
        }
        let length = dot(&row, &row).sqrt();
        row.push(-dot(&row, &self.right));
        row.iter().map(|entry| entry / length).collect()
    }
}

/// The shortest y with g·y ≥ h for each (g, h). This is Lawson and Hanson's way: the residual of the
/// non-negative combination of the (g, h) that is nearest to (0, 1) is parallel to (y, −1).
pub(super) fn shortest(inequalities: &[Vec<f64>], slack: f64) -> Option<Vec<f64>> {
    let last = inequalities.first()?.len() - 1;
    let target: Vec<f64> = (0..=last).map(|row| f64::from(row == last)).collect();
    let mut active: Vec<(&Vec<f64>, f64)> = Vec::new();
    // In practice each of the at most `last` active ones enters a few times.
    for _ in 0..20 * (last + 1) {
        let residual =
            |row: usize| target[row] - active.iter().map(|(g, by)| g[row] * by).sum::<f64>();
        let scale = residual(last);
        let mut y: Vec<f64> = (0..=last).map(|row| -residual(row) / scale).collect();
        let (margin, worst) =
            (inequalities.iter().map(|g| (dot(g, &y), g))).min_by(|a, b| a.0.total_cmp(&b.0))?;
        if margin >= -slack {
            y.pop();
            return Some(y);
        }
        active.push((worst, 0.0));
        while !active.is_empty() {
            let columns = active.iter().map(|(g, _)| *g).chain([&target]).cloned();
            let free = Triangle::of_columns(columns.collect()).solution();
            let blocking = (active.iter().zip(&free).enumerate())
                .filter(|(_, (_, new))| **new <= 0.0)
                .map(|(place, ((_, old), new))| (old / (old - new), place))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let step = blocking.map_or(1.0, |(step, _)| step);
            (active.iter_mut().zip(free)).for_each(|((_, old), new)| *old += step * (new - *old));
            let Some((_, place)) = blocking else { break };
            active.remove(place);
        }
    }
    None
}
