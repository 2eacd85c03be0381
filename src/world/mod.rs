//! The world: who is where, and what she hears. It knows no policy.
//!
//! A batch is made in two stages. The *crowd* says who joins, reports and leaves, when
//! and where. The *radio* then works out each of those users' links.

mod crowd;
mod layout;
pub(crate) mod queue;
mod radio;
mod random;

use crate::error::{Error, Result};
use crate::event::{Batch, Feed, Header, Powers, Tenant};
use crate::geometry::CellPlace;
use crate::movement::MobilityTrace;
use crate::scenario::{Operator, Scenario};
use crate::sites::SiteList;
use crate::time::Time;
use crowd::{Area, Crowd, Replayed, Walkers};
use layout::Layout;
use radio::Radio;

pub(crate) struct World {
    header: Header,
    end: Time,
    now: Time,
    crowd: Box<dyn Crowd>,
    layout: Layout,
    radio: Radio,
}

impl World {
    /// Users who walk between random waypoints.
    pub fn generated(scenario: &Scenario, sites: Option<&SiteList>) -> Result<Self> {
        let layout = match sites {
            Some(list) => Layout::of_list(list, &scenario.layout),
            None => Layout::rings(&scenario.layout),
        };
        let area = match (&layout, sites) {
            (Layout::List(index), Some(_)) => Area::near(index.clone(), scenario.sites.reach_m),
            _ => Area::hexagons(&scenario.layout),
        };
        let warmup = Time::from_seconds(scenario.warmup_s);
        let header = Header { warmup, ..header(&scenario.operators, &layout, sites) };
        let end = warmup + Time::from_seconds(scenario.duration_s);
        let crowd = Walkers::new(scenario, area, layout.cells_so_far(), end)?;
        Ok(Self::new(scenario, header, end, Box::new(crowd), layout))
    }

    /// The users of a mobility trace.
    pub fn replayed(
        scenario: &Scenario,
        trace: &MobilityTrace,
        sites: Option<&SiteList>,
    ) -> Result<Self> {
        let layout = match sites {
            Some(list) => Layout::of_list(list, &scenario.layout),
            None => Layout::endless(&scenario.layout),
        };
        let operators = operators_of(trace, scenario);
        let warmup = Time::from_seconds(scenario.trace.warmup_s.unwrap_or(0.0));
        let header = Header { start: trace.start(), warmup, ..header(&operators, &layout, sites) };
        let trace_end = trace.end(Time::from_seconds(scenario.report_period_s));
        if header.measured_from() > trace_end {
            return Err(warmup_too_long(&header, trace_end));
        }
        let stop =
            scenario.trace.duration_s.map(|span| header.measured_from() + Time::from_seconds(span));
        let stop = stop.filter(|&stop| stop < trace_end);
        let crowd = Replayed::new(scenario, &operators, trace, stop)?;
        Ok(Self::new(scenario, header, stop.unwrap_or(trace_end), Box::new(crowd), layout))
    }

    fn new(
        scenario: &Scenario,
        header: Header,
        end: Time,
        crowd: Box<dyn Crowd>,
        layout: Layout,
    ) -> Self {
        Self { now: header.start, header, end, crowd, radio: Radio::new(scenario, &layout), layout }
    }

    /// The second stage of a batch.
    pub fn hear(&mut self, batch: &mut Batch) {
        self.radio.hear(&self.layout, batch);
    }
}

impl Feed for World {
    fn header(&self) -> &Header {
        &self.header
    }

    fn fill(&mut self, batch: &mut Batch, events: usize) -> Result<()> {
        self.crowd.fill(batch, events)?;
        if batch.records.len() < events {
            batch.end = Some(self.end);
        }
        self.now = batch.end.or(batch.records.last().map(|record| record.time)).unwrap_or(self.now);
        self.layout.grow_round(&batch.positions)?;
        self.hear(batch);
        Ok(())
    }

    fn part_done(&self) -> f64 {
        let start = self.header.start;
        (self.now - start).seconds() / (self.end - start).max(Time::TICK).seconds()
    }

    fn spread_over(&mut self, threads: usize) {
        self.radio.spread_over(threads, &self.layout);
    }

    fn cell_places(&self) -> Vec<CellPlace> {
        self.layout.cell_places()
    }
}

pub(crate) fn warmup_too_long(header: &Header, end: Time) -> Error {
    let length = end - header.start;
    Error::input(format!("the warm-up is {} s, but the trace lasts only {length} s", header.warmup))
        .remedy("shorten it with --warmup")
}

fn header(operators: &[Operator], layout: &Layout, sites: Option<&SiteList>) -> Header {
    let tenant = |(place, operator): (usize, &Operator)| Tenant {
        name: operator.name_at(place),
        share: operator.share,
    };
    let cells = sites.iter().flat_map(|list| &list.sites).flat_map(|site| &site.cells);
    Header {
        operators: operators.iter().enumerate().map(tenant).collect(),
        cells: (!layout.is_endless()).then(|| layout.cells_so_far()),
        cell_names: cells.map(|cell| cell.name.clone()).collect(),
        powers: Powers::FollowSinr,
        ..Header::default()
    }
}

/// A trace that names its operators takes their shares from the scenario, if that names them all.
fn operators_of(trace: &MobilityTrace, scenario: &Scenario) -> Vec<Operator> {
    if trace.operators().is_empty() {
        return scenario.operators.clone();
    }
    let in_scenario = |name: &String| {
        let mut known = scenario.operators.iter().enumerate();
        let (_, operator) = known.find(|(place, operator)| operator.name_at(*place) == *name)?;
        Some(Operator::new(name, operator.share))
    };
    trace.operators().iter().map(in_scenario).collect::<Option<_>>().unwrap_or_else(|| {
        if scenario.operators != Scenario::default().operators {
            tracing::warn!(
                "the trace's operators ({}) are not all in the scenario, so they get equal shares",
                trace.operators().join(", ")
            );
        }
        trace.operators().iter().map(|name| Operator::new(name, 1.0)).collect()
    })
}

#[cfg(test)]
mod tests;
