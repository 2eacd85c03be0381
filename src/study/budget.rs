//! Limits within which a sweep names its best setting.

use std::str::FromStr;

use super::measures::{FAILED_PART, FAILURE_RATE, HANDOFF_RATE};
use crate::error::{Error, Result};

/// The most that a setting may cost, in the mean. It is parsed from what `--budget` takes.
///
/// ```
/// let budget: morasim::study::Budget = "0.15,failed=2%".parse()?;
/// assert_eq!(budget.handoffs_per_user_second, Some(0.15));
/// assert_eq!(budget.failures_per_handoff, Some(0.02));
/// # Ok::<(), morasim::Error>(())
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Budget {
    /// Handoffs of every cause.
    pub handoffs_per_user_second: Option<f64>,
    /// Failures of every kind.
    pub failures_per_user_second: Option<f64>,
    /// The part of all handoffs that fail.
    pub failures_per_handoff: Option<f64>,
}

impl Budget {
    /// Each limit, with the column that it holds.
    pub(super) fn limits(&self) -> Vec<(&'static str, f64)> {
        let limits = [
            (HANDOFF_RATE, self.handoffs_per_user_second),
            (FAILURE_RATE, self.failures_per_user_second),
            (FAILED_PART, self.failures_per_handoff),
        ];
        limits.into_iter().filter_map(|(column, limit)| Some((column, limit?))).collect()
    }

    /// `None` if there is no limit.
    pub(super) fn in_words(&self) -> Option<String> {
        let per_second = |what: &str, rate: f64| format!("{rate} {what} per user and second");
        let limits = [
            self.handoffs_per_user_second.map(|rate| per_second("handoffs", rate)),
            self.failures_per_user_second.map(|rate| per_second("failures", rate)),
            self.failures_per_handoff
                .map(|part| format!("{}% of handoffs failed", (part * 1e8).round() / 1e6)),
        ];
        limits.into_iter().flatten().reduce(|words, limit| format!("{words} and {limit}"))
    }
}

impl FromStr for Budget {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut budget = Self::default();
        for item in text.split(',') {
            let refusal = || {
                Error::input(format!("`{item}` is no budget")).remedy(
                    "give handoffs per user and second (0.2), failures per user and second \
                     (failures=0.001), the handoffs that fail (failed=2%), or several (0.2,failed=2%)",
                )
            };
            let (name, value) = item.split_once('=').unwrap_or(("handoffs", item));
            let (limit, number) = match name.trim() {
                "handoffs" => (&mut budget.handoffs_per_user_second, value.trim().parse().ok()),
                "failures" => (&mut budget.failures_per_user_second, value.trim().parse().ok()),
                "failed" => (&mut budget.failures_per_handoff, part(value).filter(|&p| p <= 1.0)),
                _ => return Err(refusal()),
            };
            let is_sound = |number: &f64| number.is_finite() && *number >= 0.0 && limit.is_none();
            *limit = Some(number.filter(is_sound).ok_or_else(refusal)?);
        }
        Ok(budget)
    }
}

/// Of `0.01` or `1%`.
pub(crate) fn part(text: &str) -> Option<f64> {
    let (number, scale) =
        text.trim().strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    number.trim().parse::<f64>().ok().map(|number| number / scale)
}
