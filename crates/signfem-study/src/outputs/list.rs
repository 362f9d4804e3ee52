//! All outputs of one solution.

use super::output::Output;
use super::path::{Key, Path};
use super::tree::Tree;

/// An output's estimate above this draws a warning.
pub(crate) const LARGE: f64 = 0.05;

/// Every output of a solve, or of a point of a sweep. Each number is known by its path in the report, such
/// as `cross_section.absorption` or `probes.0.estimate`.
#[derive(Clone, Debug)]
pub struct Outputs(pub(crate) Vec<Output>);

impl Outputs {
    /// Each path with its number.
    pub fn iter(&self) -> impl Iterator<Item = (String, f64)> {
        self.reported()
            .map(|(path, value)| (path.to_string(), value))
    }

    /// The number at this path.
    pub fn get(&self, path: &str) -> Option<f64> {
        self.iter().find(|pair| pair.0 == path).map(|pair| pair.1)
    }

    fn reported(&self) -> impl Iterator<Item = (Path, f64)> {
        let numbers = self.0.iter().flat_map(Output::numbers);
        numbers.filter_map(|(path, value, is_reported)| is_reported.then_some((path, value)))
    }

    /// As the report has them.
    pub(crate) fn tree(&self) -> Tree {
        let mut tree = Tree::default();
        for output in &self.0 {
            for (axis, &coordinate) in output.point.iter().flatten().enumerate() {
                *tree.at(&output.path.join(["point".into(), Key::Index(axis)])) =
                    Tree::Number(coordinate);
            }
        }
        self.reported()
            .for_each(|(path, value)| *tree.at(&path) = Tree::Number(value));
        for output in &self.0 {
            for (key, note) in &output.notes {
                *tree.at(&output.path.join([Key::Name(key.clone())])) = Tree::Note(note.clone());
            }
        }
        tree
    }

    /// The field's own, which stands at the top of the report.
    pub(crate) fn field_estimate(&self) -> f64 {
        let field = self.0.iter().rfind(|output| output.path.0.is_empty());
        field
            .and_then(Output::total_estimate)
            .expect("every model estimates its field")
    }

    /// The largest estimate, as far as refinement can lower it, with these weights on the field's and on all others
    /// but those of points.
    pub(crate) fn worst(&self, [field, integrals]: [f64; 2]) -> f64 {
        let weighted = |output: &Output| {
            let weight = match output.index() {
                _ if output.path.0.is_empty() => field,
                Some(_) => 1.0,
                None => integrals,
            };
            Some(weight * output.estimate?.reducible)
        };
        self.0.iter().filter_map(weighted).fold(0.0, f64::max)
    }

    /// The one that has the spectrum.
    pub(crate) fn principal(&self) -> Option<&Output> {
        self.0.iter().rfind(|output| output.spectrum.is_some())
    }

    /// Those whose estimates deserve a warning; of a list, only the worst.
    pub(crate) fn doubtful(&self) -> Vec<&Output> {
        let (mut doubtful, mut has_warned): (Vec<&Output>, _) = (Vec::new(), false);
        for output in self.0.iter().filter(|output| output.subject.is_some()) {
            let is_large = output.total_estimate() > Some(LARGE);
            match doubtful.last_mut() {
                _ if !is_large || (output.follows && has_warned) => {}
                Some(last) if last.index().is_some() && last.title == output.title => {
                    if output.total_estimate() >= last.total_estimate() {
                        *last = output;
                    }
                }
                _ => doubtful.push(output),
            }
            has_warned = is_large;
        }
        doubtful
    }

    /// Whether no sum left the range of floating point. At a point that the user chose, a field may be infinite.
    pub(crate) fn is_finite(&self) -> bool {
        let summed = self.0.iter().filter(|output| output.index().is_none());
        (summed.flat_map(|output| &output.quantities)).all(|quantity| quantity.re.is_finite())
    }

    /// Whether the two have the same numbers.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        self.reported().eq(other.reported())
    }

    /// Whether a field's values have imaginary parts.
    pub(crate) fn is_complex(&self) -> bool {
        (self.0.iter().flat_map(|output| &output.quantities))
            .any(|quantity| quantity.may_be_complex && quantity.im.is_some())
    }

    /// Gives them some, so that they match the other points of a sweep.
    pub(crate) fn make_complex(&mut self) {
        let quantities = self.0.iter_mut().flat_map(|output| &mut output.quantities);
        for quantity in quantities.filter(|quantity| quantity.may_be_complex) {
            quantity.im.get_or_insert(0.0);
        }
    }
}
