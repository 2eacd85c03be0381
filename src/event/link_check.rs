//! The checks on links that come from outside: from an event source, or a user's channel.

use std::ops::RangeInclusive;

use super::{CellId, Link};
use crate::error::{Error, Result};
use crate::limits::{MAX_CELLS, MAX_LINKS};

/// Wide enough for any real link, narrow enough that products of rates stay finite.
const RATE_RANGE_MBPS: RangeInclusive<f32> = 1e-20..=1e20;
/// It holds what any sound SINR stands for.
const POWER_RANGE_DBM: RangeInclusive<f32> = -1000.0..=1000.0;

pub(crate) struct LinkCheck {
    cells: Option<usize>,
    sorted_cells: Vec<CellId>,
}

impl LinkCheck {
    /// For a network of this many cells, if that is known.
    pub fn new(cells: Option<usize>) -> Self {
        Self { cells, sorted_cells: Vec::new() }
    }

    /// Checks the links of one event.
    pub fn run(&mut self, links: &[Link]) -> Result<()> {
        if links.is_empty() || links.len() > MAX_LINKS {
            return Err(Error::input(format!("the event has {} links", links.len())).remedy(
                format!("give 1 to {MAX_LINKS} rates; a user who hears no cell must leave"),
            ));
        }
        links.iter().try_for_each(|link| check_link(link, self.cells))?;
        self.sorted_cells.clear();
        self.sorted_cells.extend(links.iter().map(|link| link.cell));
        self.sorted_cells.sort_unstable();
        match self.sorted_cells.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Error::input(format!("cell {} is listed twice", pair[0]))
                .remedy("give one rate for each cell")),
            None => Ok(()),
        }
    }
}

fn check_link(link: &Link, cells: Option<usize>) -> Result<()> {
    let Link { cell, rate_mbps, sinr, power_dbm } = *link;
    if cell.index() >= cells.unwrap_or(MAX_CELLS) {
        return Err(Error::input(format!("unknown cell {cell}")).remedy(match cells {
            Some(cells) => format!("the header gives {cells} cells, which are numbered from 0"),
            None => format!("number cells from 0 to under {MAX_CELLS}; `cell_names` can name them"),
        }));
    }
    if !RATE_RANGE_MBPS.contains(&rate_mbps) {
        return Err(Error::input(format!(
            "the rate of cell {cell} is {rate_mbps:?}, but must be positive, from 1e-20 to 1e20 Mbit/s"
        ))
        .remedy("leave out the cells that she cannot hear"));
    }
    if !(sinr > 0.0 && sinr.is_finite()) {
        return Err(Error::input(format!(
            "the SINR of cell {cell} is {sinr:?}, but must be positive and finite"
        ))
        .remedy("give it as a plain ratio, not in dB"));
    }
    if !POWER_RANGE_DBM.contains(&power_dbm) {
        return Err(Error::input(format!("the power of cell {cell} is {power_dbm:?}"))
            .remedy("give it in dBm, from -1000 to 1000"));
    }
    Ok(())
}
