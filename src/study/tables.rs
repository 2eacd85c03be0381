//! A sweep's findings as tables for people.

use std::fmt;

use super::findings::{Findings, SettingFindings};
use super::measures::{
    BOUND, CEILING_GAP, CHAINED_PER_DIRECT, FAILED_PART, FAILURE_KINDS, FAILURE_RATE, G_W,
    HANDOFF_RATE, LEAST_HANDOFF_RATE, LONGEST_CHAIN, PER_KM, RATE, RECOVERY_RATE, SILENT_PART,
    UTILITY, chain_column,
};
use crate::results::statistics::Estimate;
use crate::results::summary_table::LOOSE_BOUND;
use crate::text::{Table, counted, fixed, percent, printable};

/// A table, with what it takes to read it.
pub(crate) struct Section {
    pub title: String,
    pub table: Table,
    pub notes: Vec<String>,
}

/// A heading, the column under it, and how an estimate is written there.
type Column = (String, String, Form);

#[derive(Clone, Copy)]
enum Form {
    /// With so many decimals, and its interval.
    Plain(usize),
    /// The same, times this factor.
    Scaled(f64, usize),
    /// A percentage without its interval.
    Part,
}

const PER_HOUR: Form = Form::Scaled(3600.0, 2);

fn column(heading: &str, name: &str, decimals: usize) -> Column {
    (heading.to_owned(), name.to_owned(), Form::Plain(decimals))
}

fn section(findings: &Findings, title: String, columns: &[Column], notes: &[&str]) -> Section {
    let notes = notes.iter().map(|&note| note.into()).collect();
    Section { title, table: table(findings, columns), notes }
}

/// Those of the tables that the sweep has figures for.
pub(crate) fn findings_tables(findings: &Findings) -> Vec<Section> {
    let (has_rivals, has_silence) = (findings.settings.len() > 1, findings.has_silence());
    let varies_chains =
        findings.keys.iter().any(|key| key == "m") && findings.has_any(CHAINED_PER_DIRECT);
    let sections = [
        Some(overview(findings)),
        has_rivals.then(|| differences(findings)),
        has_silence.then(|| failures(findings)),
        findings.has_any(FAILURE_RATE).then(|| failures_by_kind(findings)),
        (has_silence && has_rivals).then(|| differences_in_failures(findings)),
        (findings.has(G_W) || varies_chains).then(|| chains(findings)),
        findings.has(CEILING_GAP).then(|| against_the_best(findings)),
    ];
    sections.into_iter().flatten().collect()
}

fn differences(findings: &Findings) -> Section {
    let columns = [
        column("handoffs/user/s", "handoffs_per_user_second_diff", 4),
        column("geo. mean Mbit/s", "geometric_mean_rate_mbps_diff", 4),
        column("utility W", "utility_diff", 5),
        column("W net of silence", "net_utility_diff", 5),
    ];
    section(
        findings,
        format!("Differences from {}, seed by seed", findings.baseline),
        &columns,
        &[],
    )
}

/// `ending` follows the name of each column.
fn failure_columns(ending: &str) -> [Column; 3] {
    [
        ("failures/user/h", FAILURE_RATE, PER_HOUR),
        ("handoffs failed, %", FAILED_PART, Form::Scaled(100.0, 2)),
        ("time silent, %", SILENT_PART, Form::Scaled(100.0, 3)),
    ]
    .map(|(heading, name, form)| (heading.to_owned(), format!("{name}{ending}"), form))
}

fn failures(findings: &Findings) -> Section {
    let notes =
        ["A user is silent while she executes a handoff, and while she recovers from a failure."];
    section(findings, "Failures and silence".into(), &failure_columns(""), &notes)
}

fn failures_by_kind(findings: &Findings) -> Section {
    let columns = FAILURE_KINDS.into_iter().chain([("recovery handoffs", RECOVERY_RATE)]);
    let columns: Vec<_> =
        columns.map(|(kind, name)| (kind.into(), name.into(), PER_HOUR)).collect();
    let notes = [
        "Link: lost with no handoff under way. Command: lost as one was prepared. Access: the new cell was too weak.",
    ];
    section(findings, "Failures by kind, per user and hour".into(), &columns, &notes)
}

fn differences_in_failures(findings: &Findings) -> Section {
    let title = format!("Differences in failures and silence from {}", findings.baseline);
    section(findings, title, &failure_columns("_diff"), &[])
}

fn chains(findings: &Findings) -> Section {
    let lengths = (0..=LONGEST_CHAIN).filter(|&length| findings.has_any(&chain_column(length)));
    let lengths = lengths.map(|length| {
        let or_more = if length < LONGEST_CHAIN { "" } else { "+" };
        (format!("{length}{or_more}"), chain_column(length), Form::Part)
    });
    let columns = [column("G_W", G_W, 3), column("chained per direct", CHAINED_PER_DIRECT, 3)];
    let notes = [
        "G_W: the part of the gain of unlimited chains (glg) over m = 0. It can pass 1.",
        "Direct handoffs include forced ones here. 0, 1, ...: the chains that made that many handoffs.",
    ];
    let columns: Vec<_> = columns.into_iter().chain(lengths).collect();
    let left_out = usize::from(!findings.has(G_W));
    section(findings, "Chains".into(), &columns[left_out..], &notes[left_out..])
}

fn against_the_best(findings: &Findings) -> Section {
    let columns = [
        column("bound on W", BOUND, 4),
        column("W below the ceiling", CEILING_GAP, 5),
        column("fewest handoffs/user/s", LEAST_HANDOFF_RATE, 4),
    ];
    let mut notes = vec![
        "No policy gains more W than that with as many handoffs, or reaches this W with fewer.",
        LOOSE_BOUND,
    ];
    notes.extend(findings.has_silence().then_some(
        "It knows the true channel, and its handoffs are instant, which no timed handover can match.",
    ));
    section(findings, "Against the best possible".into(), &columns, &notes)
}

fn overview(findings: &Findings) -> Section {
    let mut columns = vec![
        column("handoffs/user/s", HANDOFF_RATE, 4),
        column("geo. mean Mbit/s", RATE, 3),
        column("utility W", UTILITY, 4),
    ];
    if findings.has(PER_KM) {
        columns.insert(1, column("handoffs/km", PER_KM, 1));
    }
    let (mut table, mut notes) = (table(findings, &columns), Vec::new());
    let groups = findings.rival_groups();
    if groups.iter().any(|rivals| rivals.len() > 1) {
        table.rows[0].push("unbeaten".into());
        let marks =
            findings.settings.iter().map(|setting| if setting.is_unbeaten { "yes" } else { "" });
        table.rows[1..].iter_mut().zip(marks).for_each(|(row, mark)| row.push(mark.into()));
        notes.push(
            "Unbeaten: no other setting is as good in both mean utility and mean handoffs.".into(),
        );
    }
    let unranked = findings.unranked_key.and_then(|key| Some((key, findings.keys.get(key)?)));
    notes.extend(unranked.map(|(_, name)| {
        format!("Settings that differ in {name} are not ranked: rare reports hide what users lose between them.")
    }));
    if let Some(budget) = findings.budget().in_words() {
        for rivals in groups {
            let mut rivals = rivals.iter().map(|&place| &findings.settings[place]).peekable();
            let among = unranked.and_then(|(key, name)| {
                Some(format!(" for {name}={}", rivals.peek()?.values.get(key)?))
            });
            let among = among.unwrap_or_default();
            notes.push(match rivals.find(|setting| setting.is_best_within_budget) {
                Some(best) => {
                    format!("Within {budget}, the best setting{among} is {}.", best.label)
                }
                None => format!("No setting{among} stays within {budget}."),
            });
        }
    }
    notes.extend(findings.notes.iter().cloned());
    let intervals = if findings.seeds > 1 { ", with 95% intervals" } else { "" };
    Section {
        title: format!("Means over {}{intervals}", counted(findings.seeds, "seed")),
        table,
        notes,
    }
}

fn table(findings: &Findings, columns: &[Column]) -> Table {
    let keys =
        if findings.keys.is_empty() { vec!["setting".to_owned()] } else { findings.keys.clone() };
    let left_columns = keys.len();
    let mut table = Table {
        left_columns,
        ..Table::new(keys.into_iter().chain(columns.iter().map(|column| column.0.clone())))
    };
    let row = |setting: &SettingFindings| {
        let values = if setting.values.is_empty() {
            vec![setting.label.clone()]
        } else {
            setting.values.clone()
        };
        let cells = columns.iter().map(|(_, name, form)| {
            let estimate = findings.estimate(setting, name);
            match *form {
                Form::Plain(decimals) => with_interval(estimate, decimals),
                Form::Scaled(factor, decimals) => {
                    with_interval(estimate.map(|estimate| estimate.map(|x| factor * x)), decimals)
                }
                Form::Part => percent(estimate.map(|estimate| estimate.mean), 1),
            }
        });
        values.into_iter().chain(cells).collect()
    };
    table.rows.extend(findings.settings.iter().map(row));
    table
}

/// Such as "0.741 ± 0.004".
pub(super) fn with_interval(estimate: Option<Estimate>, decimals: usize) -> String {
    let interval = estimate
        .and_then(|estimate| estimate.ci95)
        .map(|ci95| format!(" ± {}", fixed(ci95, decimals)));
    fixed(estimate.map(|estimate| estimate.mean), decimals) + &interval.unwrap_or_default()
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&terminal_text(self))
    }
}

fn terminal_text(findings: &Findings) -> String {
    let text_of = |section: Section| {
        let indented = |line: &str| format!("  {}\n", printable(line));
        // Every row is indented alike here, as the title stands above the heading.
        let rows: String =
            section.table.lines().iter().chain(&section.notes).map(|line| indented(line)).collect();
        format!("{}\n{rows}", printable(&section.title))
    };
    findings_tables(findings).into_iter().map(text_of).collect::<Vec<_>>().join("\n")
}
