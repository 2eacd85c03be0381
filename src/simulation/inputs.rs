//! The files that a scenario names, read and checked once for any number of runs.

use std::path::PathBuf;

use crate::error::{Error, Result};
use crate::event::{Checked, EventReader, Feed, is_event_trace};
use crate::geometry::Point;
use crate::movement::MobilityTrace;
use crate::scenario::Scenario;
use crate::sites::SiteList;
use crate::world::World;

enum Users {
    Generated,
    Events(PathBuf),
    Moving(Box<MobilityTrace>),
}

pub(crate) struct Inputs {
    users: Users,
    sites: Option<SiteList>,
}

impl Inputs {
    /// `progress` is told how far the survey of a mobility trace has come.
    pub fn open(scenario: &Scenario, progress: &(dyn Fn(f64) + Sync)) -> Result<Self> {
        scenario.check()?;
        let users = match scenario.trace.files.as_slice() {
            [] => Users::Generated,
            [file] if is_event_trace(file) => Users::Events(file.clone()),
            files => match files.iter().find(|file| is_event_trace(file)) {
                Some(file) => {
                    return Err(Error::input("an event trace cannot be joined with other files")
                        .in_file(file)
                        .remedy("replay it alone"));
                }
                None => Users::Moving(Box::new(MobilityTrace::open(&scenario.trace, progress)?)),
            },
        };
        let sites = match (&users, &scenario.sites.file) {
            (Users::Generated, Some(_)) => Some(SiteList::read(&scenario.sites, None)?),
            (Users::Moving(trace), Some(_)) => Some(SiteList::read(&scenario.sites, Some(trace))?),
            _ => None,
        };
        Ok(Self { users, sites })
    }

    /// The events of `scenario`, which must name the same files in the same way.
    pub fn feed(&self, scenario: &Scenario) -> Result<Box<dyn Feed>> {
        Ok(match &self.users {
            Users::Generated => Box::new(World::generated(scenario, self.sites.as_ref())?),
            Users::Moving(trace) => {
                Box::new(World::replayed(scenario, trace, self.sites.as_ref())?)
            }
            Users::Events(path) => {
                let reader = EventReader::open(path, scenario.radio.bandwidth_mhz)?;
                Box::new(Checked::new(reader, &scenario.trace, EventReader::part_read)?)
            }
        })
    }

    pub fn mobility_trace(&self) -> Option<&MobilityTrace> {
        match &self.users {
            Users::Moving(trace) => Some(trace),
            _ => None,
        }
    }

    pub fn sites(&self) -> Option<&SiteList> {
        self.sites.as_ref()
    }

    /// The latitude and longitude of a point, if the trace or the site list is in degrees.
    pub fn degrees_of(&self, point: Point) -> Option<(f64, f64)> {
        match (&self.sites, &self.users) {
            (Some(sites), _) => sites.degrees_of(point),
            (None, Users::Moving(trace)) => trace.degrees_of(point),
            _ => None,
        }
    }

    /// Every file of the trace, with folders opened up.
    pub fn trace_files(&self) -> &[PathBuf] {
        match &self.users {
            Users::Generated => &[],
            Users::Events(path) => std::slice::from_ref(path),
            Users::Moving(trace) => trace.files(),
        }
    }
}
