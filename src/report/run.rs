//! The page of one run.

use std::path::Path;

use super::cell_pairs;
use super::csv_file::CsvFile;
use super::drive_test::add_drive_test;
use super::map::Maps;
use super::page::Page;
use super::timeline::timeline;
use crate::advice::note_on_shadowing;
use crate::error::Result;
use crate::measure::{HandoffCounts, LatencyByKind, Summary};
use crate::results::figure::{Datum, Figure, Scale, Style};
use crate::results::summary_table::{self as tables, run_title};
use crate::results::{cell_tables, handoff_tables, latency_table, names};
use crate::scenario::{Procedure, Scenario};
use crate::text::{fixed, grouped, percent, significant};

/// More bars than this get no labels.
const MOST_LABELLED_BARS: usize = 8;

pub(super) fn page(folder: &Path, summary: &Summary) -> Result<Page> {
    let scenario = Scenario::load(folder.join(names::SCENARIO))?;
    let timeline = timeline(&folder.join(names::SAMPLES), summary)?;
    let mut page =
        Page::new(&run_title(summary, &scenario), &(tables::extent(summary).join(". ") + "."));
    page.headlines(&headlines(summary));
    tables::caveats(summary).iter().for_each(|caveat| page.note(caveat));
    let has_formulas = folder.join(names::CELLS).exists();
    note_on_shadowing(&scenario).iter().filter(|_| has_formulas).for_each(|note| page.note(note));
    let maps = Maps::read(folder, summary, &scenario)?;
    maps.iter().for_each(|maps| maps.add_playback(&mut page));

    page.heading("Handoffs");
    page.table(&handoff_tables::handoffs(summary, &scenario));
    handoff_tables::failures(summary).iter().for_each(|table| page.table(table));
    page.figures(&[timeline.handoffs, timeline.users, causes(summary), chain_lengths(summary)])?;
    add_where(&mut page, folder, summary, maps.as_ref().is_some_and(Maps::has_whole_run))?;
    add_drive_test(&mut page, folder, &scenario)?;

    page.heading("What users got");
    page.paragraph(
        "The utility W is the mean of the logarithm of the users' rates, with each operator weighted by its share. \
         A step of 0.01 in W is 1% of the geometric mean rate.",
    );
    page.table(&tables::utility(summary, &scenario));
    page.figures(&[timeline.utility, rate_distribution(&folder.join(names::RATES))?])?;
    page.table(&tables::spreads(summary, &scenario));

    page.heading("Operators");
    page.table(&tables::operators(summary));
    page.figures(&[operator_rates(summary), timeline.operators])?;

    let groups = cell_tables::cell_groups(summary);
    if !groups.is_empty() {
        page.heading("Kinds of cell, and carriers");
        groups.iter().for_each(|table| page.table(table));
    }

    if let Some(latency) = &summary.latency_ns {
        page.heading("Latency");
        page.paragraph(&latency_table::clock_notes(latency).join(" "));
        page.figures(&[latency_tails(latency)])?;
        latency_table::tables(latency).iter().for_each(|table| page.table(table));
    }
    Ok(page)
}

/// The whole run's map, and the pairs of cells.
fn add_where(page: &mut Page, folder: &Path, summary: &Summary, has_map: bool) -> Result<()> {
    let Some(pairs) = CsvFile::open_if_there(&folder.join(names::CELL_PAIRS))? else {
        return Ok(());
    };
    let can_fail = summary.handover == Procedure::Timed;
    let pairs = cell_pairs::tables(pairs, can_fail)?;
    page.heading("Where they happen");
    page.paragraph(&format!(
        "Over the whole run. A pair of cells counts both directions{}.",
        if can_fail {
            ", and a link failure counts for the lost cell and the one that she recovered in"
        } else {
            ""
        }
    ));
    if has_map {
        page.map_with_tables(include_str!("assets/whole_run.html"), &pairs);
    } else {
        pairs.iter().for_each(|table| page.table(table));
    }
    Ok(())
}

fn headlines(summary: &Summary) -> Vec<(String, String)> {
    let counts = summary.handoffs;
    let interval_s = counts.per_user_second.filter(|&rate| rate > 0.0).map(|rate| 1.0 / rate);
    let how_often = interval_s.map_or(String::new(), |seconds| {
        format!(": one every {}\u{a0}s for each user", significant(seconds))
    });
    let mut headlines = vec![(grouped(counts.total), format!("handoffs{how_often}"))];
    if counts.total > 0 {
        headlines.push((
            percent(counts.chain as f64 / counts.total as f64, 1),
            "of them were made to balance the load".into(),
        ));
    }
    if let Some(failures) = summary.failures.filter(|_| summary.handover == Procedure::Timed) {
        let (failed, silent) = (percent(failures.per_handoff, 1), percent(summary.silent_part, 2));
        let meaning = format!(
            "failures: {failed} of handoffs fail, and users are silent {silent} of the time"
        );
        headlines.push((grouped(failures.total), meaning));
    }
    if let Some(rate_mbps) = summary.geometric_mean_rate_mbps {
        let meaning =
            format!("is the geometric mean rate, a utility W of {}", fixed(summary.utility, 4));
        headlines.push((significant(rate_mbps) + " Mbit/s", meaning));
        headlines.push((
            significant(summary.rate_mbps.p5) + " Mbit/s",
            "or less is what users get 5% of the time".into(),
        ));
    }
    headlines.extend(tables::distance_from_bound(summary).map(|distance| {
        (distance, "at most is what the best possible association would add".into())
    }));
    headlines
}

fn bars(figure: Figure, heights: Vec<(f64, String)>) -> Figure {
    let is_labelled = heights.len() <= MOST_LABELLED_BARS;
    let bar = |(place, (height, label)): (usize, (f64, String))| Datum {
        label: if is_labelled { label } else { String::new() },
        ..(place as f64, height).into()
    };
    figure.with("", Style::Bars, heights.into_iter().enumerate().map(bar))
}

fn causes(summary: &Summary) -> Figure {
    let HandoffCounts { direct, forced, chain, recovery, .. } = summary.handoffs;
    let mut causes = vec![("direct", direct), ("forced", forced), ("chain", chain)];
    causes.extend((summary.handover == Procedure::Timed).then_some(("recovery", recovery)));
    let x = Scale::of_categories("Cause", causes.iter().map(|(name, _)| name));
    bars(
        Figure::new("causes", "Handoffs by cause", x, Scale::from_zero("Handoffs (count)")),
        causes.iter().map(|&(_, count)| (count as f64, grouped(count))).collect(),
    )
}

fn chain_lengths(summary: &Summary) -> Figure {
    let lengths = &summary.chain_lengths;
    let (x, y) = (
        Scale::of_categories("Handoffs in the chain (count)", 0..lengths.len()),
        Scale::from_zero("Chains (%)"),
    );
    let parts =
        lengths.iter().map(|&count| count as f64 / lengths.iter().sum::<u64>().max(1) as f64);
    bars(
        Figure::new("chain_lengths", "Chain lengths", x, y),
        parts.map(|part| (100.0 * part, percent(part, 1))).collect(),
    )
}

fn operator_rates(summary: &Summary) -> Figure {
    let x =
        Scale::of_categories("Operator", summary.operators.iter().map(|operator| &operator.name));
    let rates = summary.operators.iter().map(|operator| operator.geometric_mean_rate_mbps);
    let figure = Figure::new(
        "operator_rates",
        "Each operator's rate",
        x,
        Scale::from_zero("Geometric mean rate (Mbit/s)"),
    );
    bars(
        figure,
        rates.map(|rate_mbps| (rate_mbps.unwrap_or(0.0), significant(rate_mbps))).collect(),
    )
}

fn rate_distribution(path: &Path) -> Result<Figure> {
    let (mut file, mut points) = (CsvFile::open(path)?, Vec::new());
    while file.advance()? {
        points.push((file.number("rate_mbps")?, file.number("percentile")?));
    }
    let (x, y) = (
        Scale::logarithmic("Rate (Mbit/s)"),
        Scale::from_zero("Samples at or under this rate (%)"),
    );
    Ok(Figure::new("rates", "The distribution of rates", x, y).with("", Style::Curve, points))
}

fn latency_tails(latency: &LatencyByKind) -> Figure {
    let x = Scale::of_categories("Percentile", ["p50", "p90", "p99", "p99.9", "max"]);
    let mut figure = Figure::new("latency", "Handler time", x, Scale::logarithmic("Time (ns)"));
    for (kind, costs) in latency_table::kinds(latency) {
        let times = latency_table::percentiles(&costs.time).into_iter().flatten();
        figure.add(
            kind,
            Style::Measured,
            times.enumerate().map(|(place, time_ns)| (place as f64, time_ns.max(1) as f64)),
        );
    }
    figure
}
