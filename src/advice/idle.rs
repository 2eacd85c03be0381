//! A setting that changes nothing must not pass for one that did.

use serde_json::Value;

use super::Case;
use super::needs::needs_of;
use crate::scenario::Scenario;

/// One for each key that was typed, and has no effect in any of these cases.
pub(super) fn warnings(typed_keys: &[String], cases: &[Case<'_>]) -> Vec<String> {
    let mut idle: Vec<(&str, &str)> = Vec::new();
    for key in typed_keys {
        let reasons: Option<Vec<_>> = cases.iter().map(|case| why_idle(key, case)).collect();
        if let Some(&reason) = reasons.as_ref().and_then(|reasons| reasons.first())
            && !idle.iter().any(|(told, _)| is_within(key, told) || is_within(told, key))
        {
            idle.push((key, reason));
        }
    }
    idle.iter().map(|(key, reason)| format!("`{key}` has no effect, as {reason}")).collect()
}

/// A section or a list is idle if every key in it is.
pub(super) fn why_idle(path: &str, case: &Case<'_>) -> Option<&'static str> {
    let parts: Vec<_> = path.split('.').filter(|part| part.parse::<usize>().is_err()).collect();
    let path = parts.join(".");
    let reason = |key: &String| needs_of(key)?.iter().find_map(|need| need.unmet_in(case));
    let keys = all_keys();
    let meant = keys.iter().filter(|key| is_within(key, &path) || is_within(&path, key));
    meant.map(reason).collect::<Option<Vec<_>>>()?.first().copied()
}

/// Every key of a scenario. Those of an operator come without her number, as `operators.share`.
pub(super) fn all_keys() -> Vec<String> {
    let tree = Scenario::default().to_tree().expect("the default names no file");
    let mut keys = Vec::new();
    for (section, value) in tree.as_object().into_iter().flatten() {
        match value.get(0).unwrap_or(value) {
            Value::Object(inner) => keys.extend(inner.keys().map(|key| format!("{section}.{key}"))),
            _ => keys.push(section.clone()),
        }
    }
    keys
}

/// Whether `key` is `section`, or lies in it.
pub(crate) fn is_within(key: &str, section: &str) -> bool {
    key.strip_prefix(section).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
