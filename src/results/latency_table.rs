//! What `--latency` measured, as tables.

use crate::measure::{Latency, LatencyByKind, Tail};
use crate::text::{Table, fixed, grouped, significant};

const COLUMNS: [&str; 7] = ["events", "mean", "p50", "p90", "p99", "p99.9", "max"];

/// The kinds of event by name, with samples only if the policy does something at them.
pub(crate) fn kinds(latency: &LatencyByKind) -> Vec<(&'static str, &Latency)> {
    let works_at_samples = latency.sample.candidates.max.is_some_and(|most| most > 0);
    let events = [("join", &latency.join), ("move", &latency.report), ("leave", &latency.leave)];
    let sample = works_at_samples.then_some(("sample", &latency.sample));
    let timer = latency.timer.as_ref().map(|timer| ("timer", timer));
    events.into_iter().chain(sample).chain(timer).collect()
}

/// Of the policy's time, of the timed handover's if there was one, of candidate moves and of cells.
pub(crate) fn tables(latency: &LatencyByKind) -> Vec<Table> {
    let titles = ["Handler time, ns", "Candidate moves examined", "Cells consulted"];
    let [mut time, mut candidates, mut cells] =
        titles.map(|title| Table::new(std::iter::once(title).chain(COLUMNS)));
    for (kind, costs) in kinds(latency) {
        time.row(kind, cells_of(&costs.time));
        for (length, tail) in
            costs.by_chain_length.iter().enumerate().filter(|(_, tail)| tail.count > 0)
        {
            let or_more = if length == LatencyByKind::LONGEST_CHAIN { " or more" } else { "" };
            time.row(format!("  with {length}{or_more} chained"), cells_of(tail));
        }
        candidates.row(kind, cells_of(&costs.candidates));
        cells.row(kind, cells_of(&costs.cells));
    }
    let procedure = latency.procedure.map(|procedure| {
        let mut table = Table::new(std::iter::once("Handover procedure's time, ns").chain(COLUMNS));
        table.row("join, move or leave", cells_of(&procedure.event));
        table.row("timer", cells_of(&procedure.timer));
        table
    });
    [Some(time), procedure, Some(candidates), Some(cells)].into_iter().flatten().collect()
}

pub(crate) fn clock_notes(latency: &LatencyByKind) -> [String; 2] {
    let (clock, world_ns) = (latency.clock, fixed(latency.world_per_event, 0));
    [
        format!(
            "Each time includes the clock's own cost of {} ns. Its resolution is {} ns.",
            clock.cost, clock.resolution
        ),
        format!("Making or reading an event took a further {world_ns} ns on average."),
    ]
}

/// From the median to the maximum.
pub(crate) fn percentiles(tail: &Tail) -> [Option<u64>; 5] {
    [tail.p50, tail.p90, tail.p99, tail.p99_9, tail.max]
}

fn cells_of(tail: &Tail) -> Vec<String> {
    let percentiles =
        percentiles(tail).map(|value| value.map_or_else(|| significant(None), grouped));
    [grouped(tail.count), significant(tail.mean)].into_iter().chain(percentiles).collect()
}
