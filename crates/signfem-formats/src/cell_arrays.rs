//! Finding the regions among a file's arrays of one value for each element.

use crate::Repair;
use crate::contents::{Contents, Entity};
use crate::elements::Label;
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

fn rank(name: &str) -> Rank {
    let plain = name.replace([':', '_', '-', ' '], "").to_lowercase();
    match plain.as_str() {
        "region" => Rank::Region,
        plain if USUAL_NAMES.contains(&plain) => Rank::Usual,
        _ => Rank::Other,
    }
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
    let (number, groups) = (None, Vec::new());
    contents
        .entities
        .insert((dimension - 1, UNLABELLED), Entity { number, groups });
    contents.names_entities = true;
    Ok(chosen)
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
        .filter(|array| !array.name().starts_with("vtk"))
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
    let differs =
        |array: &A| elements().any(|element| array.number(element) != chosen.number(element));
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
