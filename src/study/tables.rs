//! A sweep's findings as CSV files, and as tables for people.

use std::fmt;

use super::findings::{Findings, SettingFindings};
use super::measures::{
    BOUND, CEILING_GAP, CHAINED_PER_DIRECT, G_W, HANDOFF_RATE, LEAST_HANDOFF_RATE, LONGEST_CHAIN,
    RATE, UTILITY, chain_column, columns_of, operator_names,
};
use super::plan::Plan;
use crate::measure::Summary;
use crate::results::csv_text::Rows;
use crate::results::statistics::Estimate;
use crate::results::summary_table::LOOSE_BOUND;
use crate::text::{Table, counted, fixed, percent, printable};

pub(super) fn runs_csv(plan: &Plan, summaries: &[Vec<Summary>]) -> Rows {
    let operators = operator_names(summaries);
    let mut rows = Rows::default();
    let keys = plan.axes.iter().map(|axis| axis.name.clone()).chain(["seed".into()]);
    let columns = columns_of(&summaries[0][0], &operators).into_iter().map(|(column, _)| column);
    rows.row_of(
        keys.chain(columns).chain(["utility_without_chains".into(), "utility_under_glg".into()]),
    );
    for setting in &plan.settings {
        for (index, run) in summaries[setting.trial].iter().enumerate() {
            setting.values.iter().for_each(|value| _ = rows.text(value));
            rows.integer(plan.base.seed + index as u64);
            let references =
                [0, 1].map(|which| summaries[setting.references?[which]][index].utility);
            let values = columns_of(run, &operators).into_iter().map(|(_, value)| value);
            values.chain(references).for_each(|value| _ = rows.number(value));
            rows.end_row();
        }
    }
    rows
}

pub(super) fn sweep_csv(findings: &Findings) -> Rows {
    let mut rows = Rows::default();
    let columns =
        findings.columns.iter().flat_map(|column| [column.clone(), format!("{column}_ci95")]);
    let marks = ["seeds", "unbeaten", "best_within_budget"].map(String::from);
    rows.row_of(findings.keys.iter().cloned().chain(columns).chain(marks));
    for setting in &findings.settings {
        setting.values.iter().for_each(|value| _ = rows.text(value));
        for estimate in &setting.estimates {
            rows.number(estimate.map(|estimate| estimate.mean))
                .number(estimate.and_then(|estimate| estimate.ci95));
        }
        rows.integer(findings.seeds).integer(u8::from(setting.is_unbeaten));
        rows.integer(u8::from(setting.is_best_within_budget)).end_row();
    }
    rows
}

/// A table, with what it takes to read it.
pub(crate) struct Section {
    pub title: String,
    pub table: Table,
    pub notes: Vec<String>,
}

/// A heading, the column under it, and its decimals. Without decimals it is a percentage.
type Column = (String, String, Option<usize>);

fn column(heading: &str, name: &str, decimals: usize) -> Column {
    (heading.to_owned(), name.to_owned(), Some(decimals))
}

/// Those of the tables that the sweep has figures for.
pub(crate) fn findings_tables(findings: &Findings) -> Vec<Section> {
    let mut sections = vec![overview(findings)];
    let mut add = |title: String, columns: &[Column], notes: &[&str]| {
        sections.push(Section {
            title,
            table: table(findings, columns),
            notes: notes.iter().map(|&note| note.into()).collect(),
        });
    };
    if findings.settings.len() > 1 {
        let columns = [
            column("handoffs/user/s", "handoffs_per_user_second_diff", 4),
            column("geo. mean Mbit/s", "geometric_mean_rate_mbps_diff", 4),
            column("utility W", "utility_diff", 5),
            column("W net of silence", "net_utility_diff", 5),
        ];
        add(format!("Differences from {}, seed by seed", findings.baseline), &columns, &[]);
    }
    if findings.has(G_W) {
        let is_used = |name: &String| {
            findings
                .settings
                .iter()
                .any(|setting| findings.estimate(setting, name).is_some_and(|part| part.mean > 0.0))
        };
        let lengths = (0..=LONGEST_CHAIN).filter(|&length| is_used(&chain_column(length)));
        let lengths = lengths.map(|length| {
            (
                format!("{length}{}", if length < LONGEST_CHAIN { "" } else { "+" }),
                chain_column(length),
                None,
            )
        });
        let columns = [column("G_W", G_W, 3), column("chained per direct", CHAINED_PER_DIRECT, 3)];
        let notes = [
            "G_W: the part of the gain of unlimited chains (glg) over m = 0. It can pass 1.",
            "Direct handoffs include forced ones here. 0, 1, ...: the chains that made that many handoffs.",
        ];
        add("Chains".into(), &columns.into_iter().chain(lengths).collect::<Vec<_>>(), &notes);
    }
    if findings.has(CEILING_GAP) {
        let columns = [
            column("bound on W", BOUND, 4),
            column("W below the ceiling", CEILING_GAP, 5),
            column("fewest handoffs/user/s", LEAST_HANDOFF_RATE, 4),
        ];
        let notes = [
            "No policy gains more W than that with as many handoffs, or reaches this W with fewer.",
            LOOSE_BOUND,
        ];
        add("Against the best possible".into(), &columns, &notes);
    }
    sections
}

fn overview(findings: &Findings) -> Section {
    let columns = [
        column("handoffs/user/s", HANDOFF_RATE, 4),
        column("geo. mean Mbit/s", RATE, 3),
        column("utility W", UTILITY, 4),
    ];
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
        let cells = columns.iter().map(|(_, name, decimals)| {
            match (findings.estimate(setting, name), decimals) {
                (estimate, None) => percent(estimate.map(|estimate| estimate.mean), 1),
                (estimate, &Some(decimals)) => with_interval(estimate, decimals),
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
