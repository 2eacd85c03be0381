//! The columns that a sweep takes from each run's summary.

use crate::measure::Summary;

pub(crate) const UTILITY: &str = "utility";
pub(crate) const RATE: &str = "geometric_mean_rate_mbps";
pub(crate) const HANDOFF_RATE: &str = "handoffs_per_user_second";
pub(crate) const CHAINED_PER_DIRECT: &str = "chained_per_direct";
pub(crate) const BOUND: &str = "utility_bound";
pub(crate) const CEILING_GAP: &str = "ceiling_gap";
pub(crate) const LEAST_HANDOFF_RATE: &str = "least_handoffs_per_user_second";
pub(crate) const FAILURE_RATE: &str = "failures_per_user_second";
pub(crate) const FAILED_PART: &str = "failures_per_handoff";
pub(crate) const PER_KM: &str = "handoffs_per_km";
pub(crate) const RECOVERY_RATE: &str = "recovery_per_user_second";
pub(crate) const SILENT_PART: &str = "silent_part";
pub(crate) const G_W: &str = "g_w";

/// The measures that also get a paired difference from the baseline, in a column that ends in `_diff`.
const PAIRED: [&str; 8] =
    [UTILITY, RATE, "net_utility", HANDOFF_RATE, PER_KM, FAILURE_RATE, FAILED_PART, SILENT_PART];

/// Each kind of failure, and the column of its rate.
pub(crate) const FAILURE_KINDS: [(&str, &str); 3] = [
    ("link", "link_failures_per_user_second"),
    ("command", "command_failures_per_user_second"),
    ("access", "access_failures_per_user_second"),
];

/// Chains of this length or more share a column.
pub(super) const LONGEST_CHAIN: usize = 6;

pub(crate) struct Measure {
    pub column: &'static str,
    /// For an axis, with its unit. Empty for what gets no plot of its own among the measures.
    pub label: &'static str,
    pub of: fn(&Summary) -> Option<f64>,
}

const fn measure(
    column: &'static str,
    label: &'static str,
    of: fn(&Summary) -> Option<f64>,
) -> Measure {
    Measure { column, label, of }
}

/// Those of the first release. Their columns keep their places.
pub(crate) const MEASURES: &[Measure] = &[
    measure(UTILITY, "Utility W (ln Mbit/s)", |run| run.utility),
    measure(HANDOFF_RATE, "Handoffs (per user and second)", |run| run.handoffs.per_user_second),
    measure(RATE, "Geometric mean rate (Mbit/s)", |run| run.geometric_mean_rate_mbps),
    measure("net_utility", "Utility net of interruptions (ln Mbit/s)", |run| run.net_utility),
    measure("direct_per_user_second", "Direct handoffs (per user and second)", |run| {
        per_user_second(run, run.handoffs.direct)
    }),
    measure("forced_per_user_second", "Forced handoffs (per user and second)", |run| {
        per_user_second(run, run.handoffs.forced)
    }),
    measure("chain_per_user_second", "Chained handoffs (per user and second)", |run| {
        per_user_second(run, run.handoffs.chain)
    }),
    measure(CHAINED_PER_DIRECT, "Chained handoffs (per direct or forced one)", |run| {
        part(run.handoffs.chain, run.handoffs.direct + run.handoffs.forced)
    }),
    measure("ping_pong_part", "Ping-pongs (part of all handoffs)", |run| {
        part(run.handoffs.ping_pongs, run.handoffs.total)
    }),
    measure("mean_stay_s", "Mean stay in a cell (s)", |run| run.stay_s.mean),
    measure("mean_rate_mbps", "Mean rate (Mbit/s)", |run| run.rate_mbps.mean),
    measure("p5_rate_mbps", "Cell-edge rate, 5th percentile (Mbit/s)", |run| run.rate_mbps.p5),
    measure("p50_rate_mbps", "Median rate (Mbit/s)", |run| run.rate_mbps.p50),
    measure("mean_download_s", "Mean download time (s)", |run| run.download_s.mean),
    measure("p95_download_s", "Download time, 95th percentile (s)", |run| run.download_s.p95),
    measure("mean_users", "", |run| Some(run.mean_users)),
    measure("events", "", |run| Some(run.events as f64)),
    measure("handoffs", "", |run| Some(run.handoffs.total as f64)),
    measure("capped_chains", "", |run| Some(run.capped_chains as f64)),
    measure(BOUND, "Bound on the utility (ln Mbit/s)", |run| run.utility_bound),
    measure(CEILING_GAP, "Utility below the ceiling (nats)", ceiling_gap),
    measure(
        LEAST_HANDOFF_RATE,
        "Fewest handoffs for this utility (per user and second)",
        least_handoff_rate,
    ),
];

/// Their columns come last in each file, and a new measure goes last here. An older stored run may lack them.
pub(crate) const LATER_MEASURES: &[Measure] = &[
    measure(PER_KM, "Handoffs by distance (per km)", |run| run.handoffs.per_km),
    measure(RECOVERY_RATE, "Recovery handoffs (per user and second)", |run| {
        run.failures.and(per_user_second(run, run.handoffs.recovery))
    }),
    measure("failures", "", |run| Some(run.failures?.total as f64)),
    measure(FAILURE_RATE, "", |run| run.failures?.per_user_second),
    measure(FAILURE_KINDS[0].1, "", |run| per_user_second(run, run.failures?.link)),
    measure(FAILURE_KINDS[1].1, "", |run| per_user_second(run, run.failures?.command)),
    measure(FAILURE_KINDS[2].1, "", |run| per_user_second(run, run.failures?.access)),
    measure(FAILED_PART, "Failed handoffs (part of all)", |run| run.failures?.per_handoff),
    measure("failures_per_direct_handoff", "", |run| {
        let (failed, made) = (run.failures?.by_cause, run.handoffs);
        part(failed.direct.total + failed.forced.total, made.direct + made.forced)
    }),
    measure("failures_per_chain_handoff", "Failed handoffs in chains (part of those)", |run| {
        run.failures?.by_cause.chain.per_handoff
    }),
    measure(SILENT_PART, "", |run| run.silent_part),
    measure("logged_handoffs", "", |run| Some(run.logged_handoffs?.total as f64)),
    measure("small_cell_user_part", "Users on small cells (part of all)", small_cell_user_part),
];

pub(super) type Columns = Vec<(String, Option<f64>)>;

pub(super) fn paired(measures: &[Measure]) -> impl Iterator<Item = &Measure> {
    measures.iter().filter(|measure| PAIRED.contains(&measure.column))
}

pub(super) fn values_of(measures: &[Measure], run: &Summary) -> Columns {
    measures.iter().map(|measure| (measure.column.to_owned(), (measure.of)(run))).collect()
}

/// The first release's columns of one run: its measures, its chain lengths, then these operators' utilities.
pub(super) fn columns_of(run: &Summary, operators: &[String]) -> Columns {
    let measures = values_of(MEASURES, run).into_iter();
    let chains = (0..=LONGEST_CHAIN).map(|length| {
        let lengths = run.chain_lengths.iter().skip(length).take(if length < LONGEST_CHAIN {
            1
        } else {
            usize::MAX
        });
        (chain_column(length), part(lengths.sum(), run.chain_lengths.iter().sum()))
    });
    let operators = operators.iter().map(|name| {
        let operator = run.operators.iter().find(|operator| operator.name == *name);
        (format!("utility_of_{name}"), operator.and_then(|operator| operator.utility))
    });
    measures.chain(chains).chain(operators).collect()
}

/// The column of the part of all chains that made `length` handoffs.
pub(super) fn chain_column(length: usize) -> String {
    format!("chains_of_{length}{}", if length < LONGEST_CHAIN { "" } else { "_or_more" })
}

/// The names of all the runs' operators, each once, in order of appearance.
pub(super) fn operator_names(summaries: &[Vec<Summary>]) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for operator in summaries.iter().filter_map(|runs| runs.first()).flat_map(|run| &run.operators)
    {
        if !names.contains(&operator.name) {
            names.push(operator.name.clone());
        }
    }
    names
}

fn part(count: u64, whole: u64) -> Option<f64> {
    (whole > 0).then(|| count as f64 / whole as f64)
}

fn per_user_second(run: &Summary, count: u64) -> Option<f64> {
    run.handoffs.per_user_second.map(|_| count as f64 / (run.mean_users * run.duration_s))
}

/// `None` where cells are alike.
fn small_cell_user_part(run: &Summary) -> Option<f64> {
    let (mut on_small_cells, mut all) = (0.0, 0.0);
    for group in &run.cell_groups {
        on_small_cells += if group.kind == "small" { group.mean_users } else { 0.0 };
        all += group.mean_users;
    }
    (all > 0.0).then(|| on_small_cells / all)
}

/// How much more utility a policy could have at most, for no more handoffs.
fn ceiling_gap(run: &Summary) -> Option<f64> {
    let handoff_rate = run.handoffs.per_user_second?;
    let lines = run.ceiling.iter().map(|line| line.intercept + line.slope * handoff_rate);
    Some(lines.reduce(f64::min)?.min(run.utility_bound?) - run.utility?)
}

/// No policy reaches this run's utility with fewer handoffs.
fn least_handoff_rate(run: &Summary) -> Option<f64> {
    let utility = run.utility?;
    Some(
        run.ceiling
            .iter()
            .map(|line| (utility - line.intercept) / line.slope)
            .reduce(f64::max)?
            .max(0.0),
    )
}
