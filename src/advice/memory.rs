//! Running out of memory is a bare abort, so the need is estimated first.

use tracing::subscriber::NoSubscriber;

use super::allowance::{Allowance, allowances};
use super::case::Case;
use crate::error::{Error, Result};
use crate::event::Batch;
use crate::limits::{MAX_LINKS, MAX_USERS};
use crate::text::{counted, significant};

// Fitted to the peak resident size of runs with many users, links, heard sites and cells.
const WORLD_BYTES_PER_USER: f64 = 180.0;
const WORLD_BYTES_PER_HEARD_SITE: f64 = 8.0;
const RUN_BYTES_PER_USER: f64 = 200.0;
const RUN_BYTES_PER_LINK: f64 = 60.0;
const RUN_BYTES_PER_CELL: f64 = 100.0;
const RUN_BYTES_PER_CELL_AND_OPERATOR: f64 = 4.0;
const BOUND_BYTES_PER_LINK: f64 = 60.0;
/// Lists grow by doubling, so more is reserved than is touched.
const RESERVED_PER_TOUCHED: f64 = 1.5;

/// Enough to tell how many links a user has.
const PILOT_USERS: usize = 500;
const PILOT_RINGS: u32 = 6;

/// Refuses what cannot fit in memory. Each of `worlds` is the cases that run together on
/// the same events, and `at_once` of those are in memory at one time.
pub(crate) fn check_size(worlds: &[Vec<Case<'_>>], at_once: usize) -> Result<()> {
    let allowances = allowances();
    for cases in worlds {
        let Some(size) = cases.first().map(Size::of) else { continue };
        let need_bytes = |links| size.bytes(cases, links) * at_once as f64;
        // Most runs fit with any number of links, and are spared the pilot.
        if size.users > MAX_USERS as f64
            || passed(&allowances, need_bytes(MAX_LINKS as f64)).is_none()
        {
            continue;
        }
        let need_bytes = need_bytes(links_per_user(&cases[0], &size)?);
        if let Some((allowance, total_bytes)) = passed(&allowances, need_bytes) {
            return Err(refusal(&size, cases.len(), at_once, total_bytes, allowance));
        }
    }
    Ok(())
}

/// The first limit that this much more would pass, and the total as that limit counts it.
fn passed(allowances: &[Allowance], need_bytes: f64) -> Option<(&Allowance, f64)> {
    allowances.iter().find_map(|allowance| {
        let factor = if allowance.counts_reserved { RESERVED_PER_TOUCHED } else { 1.0 };
        let total_bytes = allowance.taken_bytes + need_bytes * factor;
        (total_bytes > allowance.limit_bytes).then_some((allowance, total_bytes))
    })
}

impl Case<'_> {
    /// How many are present at one time, or 0 if that is not known in advance.
    pub fn users(&self) -> f64 {
        Size::of(self).users
    }
}

/// Both are 0 where they are not known in advance.
struct Size {
    users: f64,
    cells: f64,
}

impl Size {
    fn of(case: &Case<'_>) -> Self {
        let scenario = case.scenario;
        let listed = (case.inputs.sites())
            .map(|list| list.sites.iter().map(|site| site.cells.len()).sum::<usize>() as f64);
        if scenario.replays_trace() {
            let present = case.mobility_trace().map(|trace| {
                let inspection = trace.inspection();
                inspection.user_time_s / (inspection.end_s - inspection.start_s).max(1.0)
            });
            return Self { users: present.unwrap_or(0.0), cells: listed.unwrap_or(0.0) };
        }
        let rings = f64::from(scenario.layout.rings);
        let cells = listed.unwrap_or(3.0 * (3.0 * rings * (rings + 1.0) + 1.0));
        Self { users: cells * scenario.population.users_per_cell, cells }
    }

    fn bytes(&self, cases: &[Case<'_>], links: f64) -> f64 {
        let world = cases[0].scenario;
        let heard_bytes = WORLD_BYTES_PER_HEARD_SITE * f64::from(world.layout.heard_sites);
        let counts_bytes = RUN_BYTES_PER_CELL_AND_OPERATOR * world.operators.len() as f64;
        let run_bytes = self.users * (RUN_BYTES_PER_USER + RUN_BYTES_PER_LINK * links)
            + self.cells * (RUN_BYTES_PER_CELL + counts_bytes);
        let has_bound = (cases.iter())
            .any(|case| case.scenario.measures.bound || case.scenario.measures.ceiling);
        let bound_bytes = if has_bound { BOUND_BYTES_PER_LINK * links } else { 0.0 };
        self.users * (WORLD_BYTES_PER_USER + heard_bytes + bound_bytes)
            + run_bytes * cases.len() as f64
    }
}

/// The mean over the first reports of a small world with the same radio.
fn links_per_user(case: &Case<'_>, size: &Size) -> Result<f64> {
    let mut pilot = case.scenario.clone();
    pilot.layout.rings = pilot.layout.rings.min(PILOT_RINGS);
    let cells = Size::of(&Case { scenario: &pilot, ..*case }).cells;
    pilot.population.users_per_cell = size.users.min(PILOT_USERS as f64) / cells.max(1.0);
    let mut batch = Batch::default();
    tracing::subscriber::with_default(NoSubscriber::default(), || {
        case.inputs.feed(&pilot)?.fill(&mut batch, PILOT_USERS)
    })?;
    Ok(batch.links.len() as f64 / batch.records.len().max(1) as f64)
}

fn refusal(size: &Size, runs: usize, at_once: usize, bytes: f64, allowance: &Allowance) -> Error {
    let users = counted(size.users.round() as u64, "user");
    let cells = (size.cells > 0.0).then(|| format!(" in {}", counted(size.cells as u64, "cell")));
    let together = (runs * at_once > 1).then(|| format!(", in {} runs at once,", runs * at_once));
    let cause = format!(
        "{users}{}{} need about {} of memory, but {} {}",
        cells.unwrap_or_default(),
        together.unwrap_or_default(),
        in_words(bytes),
        allowance.source,
        in_words(allowance.limit_bytes),
    );
    let fewer_runs = if at_once > 1 { "use fewer --threads, " } else { "" };
    Error::input(cause)
        .remedy(format!("{fewer_runs}simulate fewer users or cells, or allow more memory"))
}

fn in_words(bytes: f64) -> String {
    let (scale, unit) = if bytes < 1e9 { (1e6, "MB") } else { (1e9, "GB") };
    format!("{} {unit}", significant(bytes / scale))
}
