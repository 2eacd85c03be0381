//! The pairs of cells with the most handoffs, ping-pongs and failures, from `cell_pairs.csv`.

use std::cmp::Reverse;

use super::csv_file::CsvFile;
use super::markup::shortened;
use crate::error::Result;
use crate::text::{Table, grouped};

const MOST_ROWS: usize = 5;
const LONGEST_NAME: usize = 24;
/// Each column, and what the tables call it.
const COUNTS: [(&str, &str); 3] =
    [("handoffs", "handoffs"), ("ping_pongs", "ping-pongs"), ("failures", "failures")];

/// One for each count that is not 0 everywhere.
pub(super) fn tables(mut file: CsvFile, can_fail: bool) -> Result<Vec<Table>> {
    let counts = &COUNTS[..if can_fail { 3 } else { 2 }];
    let mut pairs = Vec::new();
    while file.advance()? {
        let (cell, other) = (file.text("cell")?, file.text("other_cell")?);
        let name = match cell == other {
            true => format!("{} alone", shortened(cell, LONGEST_NAME)),
            false => [cell, other].map(|name| shortened(name, LONGEST_NAME)).join(" ↔ "),
        };
        let values = counts.iter().map(|(column, _)| Ok(file.number(column)? as u64));
        pairs.push((name, values.collect::<Result<Vec<_>>>()?));
    }
    let table = |(place, (_, title)): (usize, &(&str, &str))| {
        let mut ranked: Vec<_> = pairs.iter().filter(|(_, values)| values[place] > 0).collect();
        ranked.sort_by_key(|(_, values)| Reverse(values[place]));
        let heading = format!("Most {title}");
        let mut table =
            Table::new([heading.as_str()].into_iter().chain(counts.iter().map(|count| count.1)));
        for (name, values) in ranked.iter().take(MOST_ROWS) {
            table.row(name, values.iter().copied().map(grouped));
        }
        (!ranked.is_empty()).then_some(table)
    };
    Ok(counts.iter().enumerate().filter_map(table).collect())
}
