//! Finding the regions among a file's arrays of one value for each element.

use crate::Repair;
use crate::contents::{Contents, Entity};
use crate::elements::{Label, Simplices};
use crate::error::Cause;

/// What programs and people call the regions, in lower case and without separators.
const USUAL_NAMES: &[&str] = &[
    "attribute",
    "cellentityids",
    "celltags",
    "cellscalars",
    "domain",
    "gmshphysical",
    "label",
    "labels",
    "marker",
    "markers",
    "material",
    "materialid",
    "materialids",
    "materials",
    "meditref",
    "nastranref",
    "netgenindex",
    "physical",
    "regionid",
    "regions",
    "subdomain",
    "subdomains",
    "tetgenref",
];

/// The entity of a facet for which the array has no whole number.
const UNLABELLED: i32 = i32::MIN;

pub(crate) trait CellArray {
    fn name(&self) -> &str;
    fn value(&self, element: i32) -> Option<f64>;

    /// False for bits and strings.
    fn holds_numbers(&self) -> bool {
        true
    }

    /// What the values from 1 stand for, in an array of strings.
    fn strings(&self) -> &[String] {
        &[]
    }

    fn number(&self, element: i32) -> Option<i32> {
        let is_whole = |value: &f64| value.fract() == 0.0 && value.abs() <= f64::from(i32::MAX);
        self.value(element)
            .filter(is_whole)
            .map(|value| value as i32)
    }
}

/// How well a name speaks for an array, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Region,
    Usual,
    Other,
}

fn plain(name: &str) -> String {
    name.replace([':', '_', '-', ' '], "").to_lowercase()
}

fn rank(name: &str) -> Rank {
    match plain(name).as_str() {
        "region" => Rank::Region,
        plain if USUAL_NAMES.contains(&plain) => Rank::Usual,
        _ => Rank::Other,
    }
}

/// Bits and strings are mostly flags and notes, so they need a name that speaks for them, such as `MaterialName`.
fn rank_without_numbers(name: &str) -> Rank {
    let plain = plain(name);
    match plain.strip_suffix("name").or(plain.strip_suffix("names")) {
        Some(stem) if stem.is_empty() || rank(stem) != Rank::Other => Rank::Usual,
        _ => rank(name),
    }
}

/// Whether an array of bits or strings with this name is worth decoding.
pub(crate) fn is_named_for_regions(name: &str) -> bool {
    rank_without_numbers(name) != Rank::Other
}

/// Labels the simplices, whose entities so far are the keys of their elements in the `arrays`.
///
/// Returns the array that was used. If there is none, all cells are in the group 0.
pub(crate) fn label_regions<'a, A: CellArray>(
    contents: &mut Contents,
    arrays: &'a [A],
) -> Result<Option<&'a A>, Cause> {
    let dimension = contents.dimension().ok_or(Cause::NoCells)?;
    let chosen = choose(
        arrays,
        &contents.elements.0[dimension].labels,
        &mut contents.doubts,
    )?;
    for (level, simplices) in contents.elements.0.iter_mut().enumerate() {
        let fallback = if level == dimension { 0 } else { UNLABELLED };
        for label in &mut simplices.labels {
            let number = chosen.and_then(|array| array.number(label.entity));
            *label = Label::entity(number.unwrap_or(fallback));
        }
    }
    if let Some(array) = chosen {
        drop_gmsh_signs(array.name(), dimension, contents);
        for (string, number) in array.strings().iter().zip(1..) {
            contents.hides_numbers = true;
            for level in [dimension - 1, dimension] {
                contents.names.insert((level, number), string.clone());
            }
        }
    }
    let (number, groups) = (None, Vec::new());
    contents
        .entities
        .insert((dimension - 1, UNLABELLED), Entity { number, groups });
    contents.names_entities = true;
    Ok(chosen)
}

/// In Gmsh's arrays of physical groups, a sign only reverses the orientation.
fn drop_gmsh_signs(array: &str, dimension: usize, contents: &mut Contents) {
    // Its VTK files also have -1 for what is in no group, which only `Mesh.SaveAll` writes.
    let is_ambiguous = match plain(array).as_str() {
        "gmshphysical" => false,
        "cellentityids" => true,
        _ => return,
    };
    let levels = &mut contents.elements.0;
    let has = |simplices: &Simplices, number| simplices.labels.contains(&Label::entity(number));
    // That option saves the geometry's points too.
    let is_reversed = !is_ambiguous || !levels[..dimension - 1].iter().any(|level| has(level, -1));
    if is_ambiguous
        && levels[dimension - 1..]
            .iter()
            .any(|level| has(level, -1) && has(level, 1))
    {
        contents.doubts.push(Repair::SignInDoubt { is_reversed });
    }
    for label in levels.iter_mut().flat_map(|level| &mut level.labels) {
        if label.entity != UNLABELLED && (is_reversed || label.entity != -1) {
            label.entity = label.entity.abs();
        }
    }
}

fn choose<'a, A: CellArray>(
    arrays: &'a [A],
    cells: &[Label],
    doubts: &mut Vec<Repair>,
) -> Result<Option<&'a A>, Cause> {
    let elements = || cells.iter().map(|label| label.entity);
    let (mut candidates, mut blanks) = (Vec::new(), Vec::new());
    let mut fault: Option<(Rank, &A, i32)> = None;
    // VTK's own arrays, such as vtkOriginalCellIds, are its bookkeeping.
    for array in arrays
        .iter()
        .filter(|array| array.holds_numbers() && !array.name().starts_with("vtk"))
    {
        let rank = rank(array.name());
        if let Some(element) = elements().find(|&element| array.number(element).is_none()) {
            if fault.is_none_or(|(worst, ..)| rank < worst) {
                fault = Some((rank, array, element));
            }
        } else if rank == Rank::Region || elements().any(|element| array.number(element) != Some(0))
        {
            candidates.push((rank, array));
        } else {
            // meshio fills the arrays that it has no values for with zeros.
            blanks.push(array);
        }
    }
    // Bits and strings must outrank all numbers.
    let to_beat = candidates.iter().map(|candidate| candidate.0).min();
    for array in arrays.iter().filter(|array| !array.holds_numbers()) {
        let rank = rank_without_numbers(array.name());
        let is_blank = elements().all(|element| array.number(element) == Some(0));
        if rank < to_beat.unwrap_or(Rank::Other) && (rank == Rank::Region || !is_blank) {
            candidates.push((rank, array));
        }
    }
    let best = candidates.iter().min_by_key(|candidate| candidate.0);
    // An array that is named for the regions is not passed over for a worse one.
    if let Some((rank, array, element)) = fault
        && rank < best.map_or(Rank::Other, |best| best.0)
    {
        let expected = format!(
            "a whole number for each cell in the array {:?}",
            array.name()
        );
        let found = array
            .value(element)
            .map_or("none".to_owned(), |value| format!("{value:?}"));
        return Err(Cause::syntax(expected, found));
    }
    let Some(&(best, chosen)) = best else {
        // A mesh of one region may still have groups of facets.
        return Ok(blanks.pop().filter(|_| blanks.is_empty()));
    };
    let differs = |array: &A| {
        array.strings() != chosen.strings()
            || elements().any(|element| array.number(element) != chosen.number(element))
    };
    let others: Vec<_> = candidates.iter().filter(|other| differs(other.1)).collect();
    let name = chosen.name().to_owned();
    let names = |rank: Option<Rank>| {
        let others = others
            .iter()
            .filter(move |other| rank.is_none_or(|rank| other.0 == rank));
        others.map(|other| other.1.name().to_owned())
    };
    if names(Some(best)).next().is_some() {
        let rivals = [name].into_iter().chain(names(Some(best)));
        return Err(Cause::AmbiguousRegions(rivals.collect()));
    }
    if best != Rank::Region && !others.is_empty() {
        let others = names(None).collect();
        doubts.push(Repair::ArrayChosen { name, others });
    }
    Ok(Some(chosen))
}
