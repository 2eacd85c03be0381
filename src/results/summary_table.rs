//! A run's summary, for someone who has not read the paper.

use super::latency_table;
use crate::measure::{Spread, Summary};
use crate::scenario::{PolicyKind, Scenario, Slicing};
use crate::text::{Table, counted, fixed, grouped, percent, significant};

/// Longer chains than this share a row.
const CHAIN_ROWS: usize = 6;
/// A gap to the bound past this may be more the bound's than the policy's.
const WIDE_GAP_NATS: f64 = 0.02;

pub(crate) const LOOSE_BOUND: &str = "The bound lets a user draw on several cells at once, so it is loose where cells have few users.";

/// All the tables, for a terminal.
pub(crate) fn summary_text(summary: &Summary, scenario: &Scenario) -> String {
    let within = distance_from_bound(summary).map(|distance| {
        format!("  The rate is within {distance} of the best possible association.\n")
    });
    let mut parts = vec![
        format!("{}\n{}\n", policy_title(scenario), extent(summary).join("\n")),
        handoffs(summary, scenario).to_string(),
        utility(summary, scenario).to_string() + &within.unwrap_or_default(),
        spreads(summary, scenario).to_string(),
        operators(summary).to_string(),
    ];
    parts.extend(chains(summary).map(|table| table.to_string()));
    parts.extend(caveats(summary).into_iter().map(|caveat| caveat + "\n"));
    if let Some(latency) = &summary.latency_ns {
        let [time, candidates, cells] = latency_table::tables(latency);
        let notes = latency_table::clock_notes(latency).map(|note| format!("  {note}\n")).concat();
        parts.extend([time.to_string() + &notes, candidates.to_string(), cells.to_string()]);
    }
    parts.join("\n")
}

/// Such as "GLLG with m = 3, dynamic slicing".
pub(crate) fn policy_title(scenario: &Scenario) -> String {
    let policy = match scenario.policy {
        PolicyKind::Gllg => format!("GLLG with m = {}", scenario.m),
        PolicyKind::Strongest => "Strongest cell".to_owned(),
        PolicyKind::A3 => format!(
            "A3 handover with {} dB and {} s",
            scenario.a3.offset_db, scenario.a3.time_to_trigger_s
        ),
        PolicyKind::Dg => "Distributed Greedy".to_owned(),
        PolicyKind::Glg => "Greedy Largest Gain".to_owned(),
        PolicyKind::Centralized => "Centralized optimisation".to_owned(),
    };
    let has_hysteresis = scenario.hysteresis > 1.0 && scenario.policy != PolicyKind::A3;
    let hysteresis = if has_hysteresis {
        format!(", hysteresis {}", scenario.hysteresis)
    } else {
        String::new()
    };
    format!(
        "{policy}{hysteresis}, {} slicing",
        if scenario.slicing == Slicing::Static { "static" } else { "dynamic" }
    )
}

/// The size of the network, and the length of the run.
pub(crate) fn extent(summary: &Summary) -> [String; 2] {
    let cells = summary.cells.map_or(String::new(), |cells| counted(cells as u64, "cell") + ", ");
    let operators = counted(summary.operators.len() as u64, "operator");
    let warmup = if summary.warmup_s > 0.0 {
        format!(", after {} s of warm-up", summary.warmup_s)
    } else {
        String::new()
    };
    [
        format!("{cells}{operators}, {} users on average", significant(summary.mean_users)),
        format!("{} in {} s{warmup}", counted(summary.events, "event"), summary.duration_s),
    ]
}

pub(crate) fn handoffs(summary: &Summary, scenario: &Scenario) -> Table {
    let (counts, user_seconds) = (summary.handoffs, summary.mean_users * summary.duration_s);
    let mut table = Table::new(["Handoffs", "count", "per user and second"]);
    for (label, count) in [
        ("direct: she found a better cell", counts.direct),
        ("forced: she lost her cell", counts.forced),
        ("chain: moved to balance the load", counts.chain),
        ("total", counts.total),
        (
            &format!("of which back within {} s (ping-pong)", scenario.measures.ping_pong_s),
            counts.ping_pongs,
        ),
    ] {
        table.row(
            label,
            [
                grouped(count),
                significant((user_seconds > 0.0).then(|| count as f64 / user_seconds)),
            ],
        );
    }
    table
}

pub(crate) fn utility(summary: &Summary, scenario: &Scenario) -> Table {
    let mut table = Table::new(["What users got", "geometric mean rate", "utility W, ln(Mbit/s)"]);
    let mut row = |label: &str, utility: Option<f64>| {
        let unit = if utility.is_some() { " Mbit/s" } else { "" };
        table.row(label, [significant(utility.map(libm::exp)) + unit, fixed(utility, 4)]);
    };
    row("weighted by operators' shares", summary.utility);
    row(
        &format!("net of {} ms of silence a handoff", scenario.measures.interruption_s * 1000.0),
        summary.net_utility,
    );
    if summary.utility_bound.is_some() {
        row("bound on any association", summary.utility_bound);
    }
    table
}

/// The most that the best association would add to the geometric mean rate. It is rounded up, to stay true.
pub(crate) fn distance_from_bound(summary: &Summary) -> Option<String> {
    let part = libm::expm1(summary.utility_bound? - summary.utility?).max(0.0);
    Some(percent((part * 1e4 - 1e-6).ceil() / 1e4, 2))
}

pub(crate) fn spreads(summary: &Summary, scenario: &Scenario) -> Table {
    let mut table = Table::new(["Spread", "mean", "5th pct.", "median", "95th pct."]);
    let values = |spread: Spread| [spread.mean, spread.p5, spread.p50, spread.p95];
    table.row("rate, Mbit/s (5th: the cell edge)", values(summary.rate_mbps).map(significant));
    table.row(
        format!("download of {} Mbit, s", scenario.measures.file_mbit),
        values(summary.download_s).map(significant),
    );
    table.row("stay in a cell, s", values(summary.stay_s).map(significant));
    table.row(
        "SINR of the strongest cell, dB",
        values(summary.best_sinr_db).map(|sinr_db| fixed(sinr_db, 1)),
    );
    table
}

pub(crate) fn operators(summary: &Summary) -> Table {
    let mut table = Table::new([
        "Operators",
        "share",
        "resources",
        "users",
        "geo. mean Mbit/s",
        "utility",
        "handoffs",
    ]);
    for operator in &summary.operators {
        let cells = [
            percent(operator.share, 1),
            percent(operator.resource_part, 1),
            significant(operator.mean_users),
            significant(operator.geometric_mean_rate_mbps),
            fixed(operator.utility, 4),
            grouped(operator.handoffs),
        ];
        table.row(&operator.name, cells);
    }
    table
}

fn chains(summary: &Summary) -> Option<Table> {
    let lengths = &summary.chain_lengths;
    let chains =
        Some(lengths.iter().sum::<u64>()).filter(|&chains| chains > 0 && lengths.len() > 1)?;
    let mut table = Table::new(["Chains that made", "count", "part"]);
    let mut row = |label: String, count: u64| {
        table.row(label, [grouped(count), percent(count as f64 / chains as f64, 1)]);
    };
    let single_rows = if lengths.len() > CHAIN_ROWS + 1 { CHAIN_ROWS } else { lengths.len() };
    lengths[..single_rows]
        .iter()
        .zip(0..)
        .for_each(|(&count, length)| row(counted(length, "handoff"), count));
    if single_rows < lengths.len() {
        row(format!("{single_rows} to {}", lengths.len() - 1), lengths[single_rows..].iter().sum());
    }
    Some(table)
}

pub(crate) fn caveats(summary: &Summary) -> Vec<String> {
    let mut caveats = Vec::new();
    if summary.reports_at_rate_floor > 0 {
        let reports = counted(summary.reports_at_rate_floor, "report");
        caveats.push(format!("In {reports}, far from every site, the rate was held at 1 kbit/s."));
    }
    if summary.capped_chains > 0 {
        caveats.push(format!(
            "After {}, the policy was stopped before it came to rest.",
            counted(summary.capped_chains, "event")
        ));
    }
    if summary
        .utility_bound
        .zip(summary.utility)
        .is_some_and(|(bound, utility)| bound - utility > WIDE_GAP_NATS)
    {
        caveats.push(LOOSE_BOUND.to_owned());
    }
    if summary.samples == 0 {
        caveats.push(
            "Nobody was present at a whole second of the measured time, so there are no rates."
                .to_owned(),
        );
    }
    caveats
}
