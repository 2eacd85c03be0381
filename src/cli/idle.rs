//! A setting that changes nothing must not pass for one that did.

use crate::event::is_event_trace;
use crate::scenario::{PolicyKind, Scenario, TRACE_FILES};

/// Warns of each key that was typed, and has no effect in any of these scenarios.
pub(super) fn warn_of_idle(typed_keys: &[String], scenarios: &[Scenario]) {
    for key in typed_keys {
        if let [first, ..] = scenarios
            && let Some(reason) = why_idle(key, first)
            && scenarios.iter().all(|scenario| why_idle(key, scenario).is_some())
        {
            tracing::warn!("`{key}` has no effect, as {reason}");
        }
    }
}

fn why_idle(key: &str, scenario: &Scenario) -> Option<&'static str> {
    let is_in = |sections: &[&str]| sections.iter().any(|section| is_within(key, section));
    let (is_replay, has_sites) = (scenario.replays_trace(), scenario.sites.file.is_some());
    let has_events = || scenario.trace.files.first().is_some_and(|file| is_event_trace(file));
    let of_world = ["operators", "report_period_s", "layout", "radio", "shadowing", "sites"];
    let reasons = [
        (is_in(&["m", "leave_chain"]) && scenario.policy != PolicyKind::Gllg, "only gllg reads it"),
        (is_in(&["a3"]) && scenario.policy != PolicyKind::A3, "only a3 reads it"),
        (key == "hysteresis" && scenario.policy == PolicyKind::A3, "a3 has `a3.offset_db` instead"),
        (is_in(&["trace"]) && key != TRACE_FILES && !is_replay, "no trace is replayed"),
        (
            is_in(&["population", "mobility", "sites.reach_m"]) && is_replay,
            "the trace gives the users",
        ),
        (
            is_in(&of_world) && key != "radio.bandwidth_mhz" && has_events(),
            "the event trace gives the operators and the links",
        ),
        (is_in(&["sites"]) && key != "sites.file" && !has_sites, "there is no site list"),
        (
            is_in(&["layout"]) && key != "layout.heard_sites" && has_sites,
            "the site list gives the cells",
        ),
        (is_in(&["layout.rings", "layout.wrap_around"]) && is_replay, "the grid covers the trace"),
    ];
    reasons.into_iter().find(|(applies, _)| *applies).map(|(_, reason)| reason)
}

/// Whether `key` is `section`, or lies in it.
pub(super) fn is_within(key: &str, section: &str) -> bool {
    key.strip_prefix(section).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}
