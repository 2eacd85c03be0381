//! The page of a sweep.

mod series;
mod trade_off;

use super::page::Page;
use crate::error::Result;
use crate::study::measures::{G_W, LATER_MEASURES, MEASURES, SILENT_PART};
use crate::study::{Findings, findings_tables};
use crate::text::counted;
use series::{MOST_POINTS, MOST_SERIES, SeriesByKey};
use trade_off::trade_off;

/// Past this a page grows heavy. `sweep.csv` always has everything.
const MOST_TABLE_ROWS: usize = 500;

pub(super) fn page(findings: &Findings) -> Result<Page> {
    let title = if findings.keys.is_empty() {
        "One setting on many seeds".to_owned()
    } else {
        format!("A sweep over {}", findings.keys.join(" and "))
    };
    let lead = format!(
        "{}, each on the same {}{}. Each changes this starting point: {}.",
        counted(findings.settings.len() as u64, "setting"),
        counted(findings.seeds, "seed"),
        findings.duration_s.map_or(String::new(), |duration_s| format!(" of {duration_s} s")),
        findings.base_policy,
    );
    let (mut page, by_key) = (Page::new(&title, &lead), SeriesByKey::of(findings));
    page.heading("What the handoffs buy");
    page.figures(&[by_key.overhead(), trade_off(&by_key)])?;
    page.note(&format!(
        "Bars are 95% intervals over seeds. In the trade-off, the upright ones are those of the difference from {}, as all settings share their seeds.",
        findings.baseline,
    ));
    if findings.has_silence() {
        page.heading("What they cost");
        let silence = by_key.against_key(SILENT_PART, "Silence (part of users' time)");
        page.figures(&[by_key.failures(), silence])?;
    }
    if by_key.is_cut {
        page.note(&format!("The plots hold the first {MOST_SERIES} series, with up to {MOST_POINTS} points each. sweep.csv has them all."));
    }
    for mut section in findings_tables(findings) {
        page.heading(&section.title);
        section.table.rows.truncate(MOST_TABLE_ROWS + 1);
        page.table(&section.table);
        if findings.settings.len() > MOST_TABLE_ROWS {
            page.note(&format!(
                "These are the first {MOST_TABLE_ROWS} settings. sweep.csv has them all."
            ));
        }
        section.notes.iter().for_each(|note| page.note(note));
    }

    page.heading("Each measure");
    let derived = [
        ("utility_diff", "Utility less the baseline's (nats)"),
        (G_W, "G_W (part of the gain of unlimited chains)"),
    ];
    // With instant handoffs, most of these are 0 throughout.
    let later = LATER_MEASURES.iter().filter(|measure| findings.has_any(measure.column));
    let measures = MEASURES
        .iter()
        .chain(later)
        .map(|measure| (measure.column, measure.label))
        .filter(|(_, label)| !label.is_empty());
    let figures: Vec<_> = derived
        .into_iter()
        .chain(measures)
        .map(|(column, label)| by_key.against_key(column, label))
        .collect();
    page.figures(&figures)?;
    Ok(page)
}
