//! What a policy is shown. These are copies, which it may keep.

use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// A cell that a user can hear, and how well.
#[pyclass(frozen, get_all, eq, module = "morasim")]
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Link {
    /// The cell's number.
    cell: usize,
    /// The rate that she would get alone in that cell.
    rate_mbps: f32,
    /// The signal to interference and noise ratio, as a plain ratio.
    sinr: f32,
    /// The received power.
    power_dbm: f32,
}

#[pymethods]
impl Link {
    /// The SINR in dB.
    #[getter]
    fn sinr_db(&self) -> f64 {
        10.0 * libm::log10(self.sinr.into())
    }

    fn __repr__(&self) -> String {
        let Self { cell, rate_mbps, sinr, power_dbm } = self;
        format!("Link(cell={cell}, rate_mbps={rate_mbps}, sinr={sinr}, power_dbm={power_dbm})")
    }
}

impl From<morasim::Link> for Link {
    fn from(link: morasim::Link) -> Self {
        let morasim::Link { cell, rate_mbps, sinr, power_dbm, .. } = link;
        Self { cell: cell.index(), rate_mbps, sinr, power_dbm }
    }
}

/// What a user who joins or reports tells the network.
#[pyclass(frozen, get_all, module = "morasim")]
pub struct Report {
    /// When she reports.
    pub time_s: f64,
    /// Her id.
    pub user: u64,
    /// Her operator's place in the list, from 0.
    operator: usize,
    /// The cells that she hears, or under the timed handover her known links. Never empty.
    links: Py<PyTuple>,
    /// The link to her own cell, unless she is joining or has lost that cell.
    serving: Option<Link>,
}

#[pymethods]
impl Report {
    fn __repr__(&self, py: Python<'_>) -> String {
        let Self { time_s, user, operator, links, serving } = self;
        let serving = serving.as_ref().map_or_else(|| "None".to_owned(), Link::__repr__);
        format!(
            "Report(time_s={time_s}, user={user}, operator={operator}, links={:?}, serving={serving})",
            links.bind(py)
        )
    }
}

impl Report {
    pub fn new(
        py: Python<'_>,
        network: &morasim::Network,
        report: &morasim::Report<'_>,
    ) -> PyResult<Self> {
        Ok(Self {
            time_s: network.now().seconds(),
            user: network.user_id(report.user),
            operator: report.operator.index(),
            links: PyTuple::new(py, report.links.iter().copied().map(Link::from))?.unbind(),
            serving: report.serving.map(Link::from),
        })
    }
}

/// A handoff that could be made. Its gains hold until the network next changes.
#[pyclass(frozen, module = "morasim")]
pub struct Move {
    /// The id of the user who would move.
    #[pyo3(get)]
    pub user: u64,
    pub weighed: morasim::Move,
}

#[pymethods]
impl Move {
    /// Her cell.
    #[getter(from_cell)]
    fn source(&self) -> usize {
        self.weighed.from.index()
    }

    /// The cell that she would go to.
    #[getter(to_cell)]
    fn target(&self) -> usize {
        self.weighed.to.index()
    }

    /// Her rate after the move, over her rate now.
    #[getter]
    fn rate_factor(&self) -> f64 {
        self.weighed.rate_factor()
    }

    /// The change of the network's utility `W`, divided by her weight, in nats.
    #[getter]
    fn utility_gain(&self) -> f64 {
        self.weighed.utility_gain()
    }

    fn __repr__(&self) -> String {
        let (user, from, to) = (self.user, self.source(), self.target());
        let factor = self.rate_factor();
        format!("Move(user={user}, from_cell={from}, to_cell={to}, rate_factor={factor})")
    }
}

/// The loss of a user's connection, under the timed handover.
#[pyclass(frozen, get_all, module = "morasim")]
pub struct Failure {
    /// When she was lost.
    time_s: f64,
    /// Her id.
    user: u64,
    /// Her operator's place in the list, from 0.
    operator: usize,
    /// The cell that was lost: the source of a failed command, the target of a failed access.
    cell: usize,
    /// `link`, `command` or `access`.
    kind: &'static str,
    /// The cause of the handoff that failed, if one did.
    cause: Option<&'static str>,
    /// The cell that she was on, or had come from.
    source: usize,
    /// The cell that the failed handoff was to.
    target: Option<usize>,
    /// Her true SINR in the lost cell as a plain ratio, if she heard it.
    sinr: Option<f32>,
    /// The cell that she recovers in.
    recovery_cell: usize,
}

#[pymethods]
impl Failure {
    fn __repr__(&self) -> String {
        let Self { time_s, user, cell, kind, .. } = self;
        format!("Failure(time_s={time_s}, user={user}, cell={cell}, kind='{kind}')")
    }
}

impl From<&morasim::Failure> for Failure {
    fn from(failure: &morasim::Failure) -> Self {
        Self {
            time_s: failure.time.seconds(),
            user: failure.user_id,
            operator: failure.operator.index(),
            cell: failure.cell.index(),
            kind: failure.kind.name(),
            cause: failure.cause.map(morasim::Cause::name),
            source: failure.source.index(),
            target: failure.target.map(morasim::CellId::index),
            sinr: failure.sinr,
            recovery_cell: failure.recovery_cell.index(),
        }
    }
}
