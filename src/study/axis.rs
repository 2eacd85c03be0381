//! One varied key, and its values.

use crate::error::{Error, Result};

/// In one sweep, over all its keys.
pub(super) const MAX_SETTINGS: usize = 10_000;

/// One varied key, and its values.
#[derive(Debug, Clone, PartialEq)]
pub struct Axis {
    /// As it was typed. It heads the key's column.
    pub(super) name: String,
    pub(super) values: Vec<String>,
}

impl Axis {
    /// `name` and each value are as [`Scenario::set`](crate::Scenario::set) takes them.
    pub fn new(name: &str, values: impl IntoIterator<Item = impl ToString>) -> Self {
        Self {
            name: name.to_owned(),
            values: values.into_iter().map(|value| value.to_string()).collect(),
        }
    }

    /// `values` is a list such as `gllg,strongest`. An item may be an inclusive
    /// range, `0..5`, or one with a step, `1..2:0.25`.
    ///
    /// # Errors
    /// If a value is empty, or a range does not rise to its end.
    pub fn parse(name: &str, values: &str) -> Result<Self> {
        let name = name.trim().trim_start_matches('-');
        let refusal = |cause: &str| {
            Error::input(format!("--vary {name}={values} {cause}"))
                .remedy("give a list such as 1,2,5, a range such as 0..5, or one with a step such as 1..2:0.25")
        };
        let mut all = Vec::new();
        for item in split_list(values) {
            match parse_range(item) {
                _ if item.is_empty() => return Err(refusal("has an empty value")),
                Some(range) => all.extend(range.map_err(|cause| refusal(&cause))?),
                None => all.push(item.to_owned()),
            }
        }
        Ok(Self::new(name, all))
    }
}

/// At the commas that are in no brackets or quotes.
fn split_list(text: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut is_quoted) = (0, false);
    let is_separator = move |character: char| {
        match character {
            '"' => is_quoted = !is_quoted,
            '(' | '[' if !is_quoted => depth += 1,
            ')' | ']' if !is_quoted => depth -= 1,
            _ => {}
        }
        character == ',' && depth == 0 && !is_quoted
    };
    text.split(is_separator).map(str::trim)
}

/// `None` if this is no range at all, as a path with `..` in it is not.
fn parse_range(item: &str) -> Option<Result<Vec<String>, String>> {
    let (first, rest) = item.split_once("..")?;
    let (last, step) =
        rest.trim_start_matches('=').split_once(':').unwrap_or((rest.trim_start_matches('='), "1"));
    let decimals = [first, last, step]
        .map(|text| text.split_once('.').map_or(0, |(_, fraction)| fraction.len()));
    let [first, last, step] = [first, last, step].map(|text| text.trim().parse::<f64>().ok());
    let (first, last, step) = (first?, last?, step?);
    let steps = (last - first) / step;
    if !(step > 0.0 && steps >= 0.0) {
        return Some(Err("has a range that does not rise".to_owned()));
    }
    if steps >= MAX_SETTINGS as f64 {
        return Some(Err(format!("has more than {MAX_SETTINGS} values")));
    }
    if (steps - steps.round()).abs() > 1e-9 {
        return Some(Err(format!("has a range whose steps of {step} miss its end")));
    }
    // Through text, so that three steps of 0.1 are 0.3.
    let decimals = decimals.into_iter().max().unwrap_or(0).clamp(9, 15);
    let value = |index: u32| format!("{:.decimals$}", first + f64::from(index) * step);
    let trimmed = |text: String| text.trim_end_matches('0').trim_end_matches('.').to_owned();
    Some(Ok((0..=steps.round() as u32).map(value).map(trimmed).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lists_and_ranges_are_spelt_out() {
        let values = |text| Axis::parse("key", text).unwrap().values;
        assert_eq!(values("0..2,10"), ["0", "1", "2", "10"]);
        assert_eq!(values("0.1..0.3:0.1"), ["0.1", "0.2", "0.3"]);
        assert_eq!(values("-20..=0:10"), ["-20", "-10", "0"]);
        assert_eq!(values("[(share: 1), (share: 2)], 3"), ["[(share: 1), (share: 2)]", "3"]);
        assert_eq!(values("../a.csv,\"b,c\""), ["../a.csv", "\"b,c\""]);
    }

    #[test]
    fn senseless_values_are_refused() {
        for text in ["", "1,,2", "5..0", "1..1.5", "0..1:0", "0..1e12", "0..NaN"] {
            assert!(Axis::parse("key", text).is_err(), "{text}");
        }
    }
}
