//! The scenario's keys by name, and what a misspelt word may have meant.

use super::Scenario;

/// Every section and key, but nothing inside a list.
pub(super) fn all_paths() -> Vec<String> {
    let tree = Scenario::default().to_tree().expect("the default names no file");
    let mut paths = Vec::new();
    for (section, value) in tree.as_object().into_iter().flatten() {
        paths.push(section.clone());
        paths.extend(
            value.as_object().into_iter().flatten().map(|(key, _)| format!("{section}.{key}")),
        );
    }
    paths
}

/// The small cells repeat keys of other sections, which keep the short names.
pub(super) fn paths_ending_in(name: &str) -> Vec<String> {
    let (of_small_cells, others): (Vec<_>, Vec<_>) = (all_paths().into_iter())
        .filter(|path| last_part(path) == name)
        .partition(|path| path.starts_with("small_cells."));
    if others.is_empty() { of_small_cells } else { others }
}

fn last_part(path: &str) -> &str {
    path.rsplit('.').next().unwrap_or(path)
}

pub(super) fn suggest(name: &str, known: &[String]) -> String {
    let last_parts: Vec<_> = known.iter().map(|path| last_part(path)).collect();
    let whole: Vec<_> = known.iter().map(String::as_str).collect();
    let by_last_part =
        nearest(last_part(name), &last_parts).map(paths_ending_in).unwrap_or_default();
    let candidates: Vec<_> = by_last_part.iter().map(String::as_str).collect();
    match nearest(name, &candidates).or(candidates.first().copied()).or(nearest(name, &whole)) {
        Some(path) => format!("did you mean `{path}`? `morasim scenario` prints every key"),
        None => "`morasim scenario` prints every key".to_owned(),
    }
}

/// The nearest known word, if one is near, and all of them.
pub(super) fn choices(found: &str, known: &[&str]) -> String {
    let all = known.join(", ");
    match nearest(found, known) {
        Some(nearest) => format!("did you mean `{nearest}`? Here it can be one of: {all}"),
        None => format!("here it can be one of: {all}"),
    }
}

fn nearest<'a>(found: &str, known: &[&'a str]) -> Option<&'a str> {
    let found: String = found.to_lowercase().chars().take(100).collect();
    let scored = known.iter().map(|word| (strsim::jaro_winkler(&found, word), *word));
    scored
        .filter(|(score, _)| *score > 0.7)
        .max_by(|a, b| a.0.total_cmp(&b.0))
        .map(|(_, word)| word)
}
