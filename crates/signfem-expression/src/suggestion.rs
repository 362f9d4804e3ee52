/// The candidate that `word` most likely misspells, if one is near enough.
///
/// ```
/// # use signfem_expression::closest;
/// assert_eq!(closest("sorce", ["name", "source"]), Some("source"));
/// assert_eq!(closest("colour", ["name", "source"]), None);
/// ```
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word = word.to_lowercase();
    let length = word.chars().count();
    if length > 100 {
        return None;
    }
    let allowed = (length + 1) / 3;
    candidates
        .into_iter()
        .filter_map(|candidate| {
            let lower = candidate.to_lowercase();
            let distance = strsim::osa_distance(&word, &lower);
            let abbreviates = length >= 3 && lower.starts_with(&word);
            (distance <= allowed || abbreviates).then_some((distance, candidate))
        })
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, candidate)| candidate)
}
