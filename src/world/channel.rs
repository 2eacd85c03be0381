//! The channel: from where a user is to her links.

use crate::error::{Error, Result};
use crate::event::{Batch, Kind, Link, LinkCheck, User};
use crate::geometry::{CellPlace, Point};
use crate::limits::{MAX_CELLS, MAX_COORDINATE_M};
use crate::time::Time;

/// A user at a join or a report, as a [`Channel`] sees her.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Whereabouts {
    /// When she is there. It never runs backwards.
    pub time: Time,
    /// Her handle, whose index suits a table of what the channel keeps about her.
    pub user: User,
    /// Her lasting id.
    pub user_id: u64,
    /// Whether she has just joined. What was kept under her handle is then another's.
    pub is_join: bool,
    /// Where she is.
    pub position: Point,
    /// How far she has come since her last report, jumps included. For a join, her way in one report period.
    pub walked_m: f64,
}

/// Says which cells a user hears, and how well, from where she is.
///
/// [`Simulation::on_channel`](crate::Simulation::on_channel) puts one in place of the scenario's
/// formulas, and keeps its users and their paths. `examples/own_channel.rs` has a whole one.
pub trait Channel: Send {
    /// Where the cells stand, by number.
    fn cells(&self) -> Vec<CellPlace>;

    /// Fills the empty `links` with one link at least, and no cell twice.
    ///
    /// # Errors
    /// An error ends the run, as does a link that makes no sense.
    fn links(&mut self, at: &Whereabouts, links: &mut Vec<Link>) -> Result<()>;

    /// Gives every join and move of a batch its links. The crate's own channels do that faster.
    #[doc(hidden)]
    fn hear(&mut self, Hearing { batch, cells }: Hearing<'_>) -> Result<()> {
        let (mut links, mut check) = (Vec::new(), LinkCheck::new(cells));
        for (record, placed) in batch.records.iter_mut().zip(&batch.positions) {
            if record.kind == Kind::Leave {
                continue;
            }
            let at = Whereabouts {
                time: record.time,
                user: record.user,
                user_id: record.user_id,
                is_join: record.kind == Kind::Join,
                position: placed.position,
                walked_m: placed.walked_m,
            };
            links.clear();
            self.links(&at, &mut links).and_then(|()| check.run(&links)).map_err(|error| {
                error.about(&format!("in the channel, for user {} at {} s", at.user_id, at.time))
            })?;
            let first = batch.links.len() as u32;
            batch.links.extend_from_slice(&links);
            record.links = first..batch.links.len() as u32;
        }
        Ok(())
    }

    /// Lets [`hear`](Self::hear) share out its work on the current thread pool.
    #[doc(hidden)]
    fn spread_over(&mut self, _threads: usize) {}
}

/// A batch that awaits its links. Nobody outside the crate can name it, and so skip the checks.
pub struct Hearing<'a> {
    pub(crate) batch: &'a mut Batch,
    /// How many cells there are, unless the grid grows.
    pub(crate) cells: Option<usize>,
}

/// How many cells a foreign channel has, if they are sound.
pub(super) fn count_cells(channel: &dyn Channel) -> Result<usize> {
    let cells = channel.cells();
    if !(1..=MAX_CELLS).contains(&cells.len()) {
        return Err(Error::input(format!("the channel has {} cells", cells.len()))
            .remedy(format!("a network has 1 to {MAX_CELLS} cells")));
    }
    let is_sound = |place: &CellPlace| {
        place.position.distance_m(Point::default()) <= MAX_COORDINATE_M
            && place.azimuth_deg.is_finite()
            && (place.site as usize) < MAX_CELLS
    };
    match cells.iter().position(|place| !is_sound(place)) {
        Some(cell) => Err(Error::input(format!("the channel's cell {cell} is {:?}", cells[cell]))
            .remedy(format!(
                "give a site under {MAX_CELLS}, a position within {MAX_COORDINATE_M:e} m, and a finite bearing"
            ))),
        None => Ok(cells.len()),
    }
}
