//! The largest inputs that morasim takes. Past these it refuses at once, rather
//! than run out of memory or never finish.

/// Cells in one network.
pub(crate) const MAX_CELLS: usize = 4_000_000;
/// Cells on one site of a site list.
pub(crate) const MAX_CELLS_PER_SITE: usize = 24;
/// Users present at one time.
pub(crate) const MAX_USERS: usize = 60_000_000;
/// Operators that share one network.
pub(crate) const MAX_OPERATORS: usize = 64;
/// A generated run, or one unbroken stay in a trace: 366 days.
pub(crate) const MAX_DURATION_S: f64 = 366.0 * 86_400.0;
/// The distance of a coordinate from its origin.
pub(crate) const MAX_COORDINATE_M: f64 = 1e8;
