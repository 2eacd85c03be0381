//! SUMO's floating car data: `<timestep>` elements that list the vehicles and persons present.

use std::num::NonZeroU32;

use crate::error::{Error, Result};
use crate::input::xml::{Node, Tag, Xml};
use crate::input::{Place, TextFile, calendar, number, quoted};
use crate::movement::roster::Kind;
use crate::movement::sample::{Ledger, Reader, Sample, timestep_ms};
use crate::time::Time;

/// Of `<timestep>`, with the root at 1.
const TIMESTEP_DEPTH: usize = 2;

pub(super) struct Fcd {
    xml: Xml,
    buffer: Vec<u8>,
    state: State,
}

#[derive(Default)]
struct State {
    is_in_timestep: bool,
    time: Option<Time>,
    timestep_ms: Option<NonZeroU32>,
    /// Of the open `<vehicle>`, whose riders need no position of their own.
    vehicle_place: Option<Place>,
}

impl Fcd {
    pub fn open(file: &TextFile) -> Result<Self> {
        Ok(Self { xml: Xml::open(file)?, buffer: Vec::new(), state: State::default() })
    }
}

impl Reader for Fcd {
    fn read(&mut self, ledger: &mut Ledger) -> Result<bool> {
        let Self { xml, buffer, state } = self;
        match xml.next(buffer)? {
            Node::Open { tag, is_empty } => match tag.name() {
                "timestep" => state.begin_timestep(&tag, is_empty).map_err(|e| xml.blame(e))?,
                "vehicle" => {
                    let place = state.add(Kind::Main, &tag, ledger).map_err(|e| xml.blame(e))?;
                    state.vehicle_place = (!is_empty).then_some(place);
                }
                "person" => _ = state.add(Kind::Person, &tag, ledger).map_err(|e| xml.blame(e))?,
                "container" => ledger.remarks.pass_over("samples of freight", || xml.location()),
                _ if state.is_in_timestep && state.vehicle_place.is_none() => {
                    ledger.remarks.lose("unknown elements", || xml.location());
                }
                _ => {}
            },
            Node::Close if xml.depth() <= TIMESTEP_DEPTH => {
                state.vehicle_place = None;
                state.is_in_timestep &= xml.depth() == TIMESTEP_DEPTH;
            }
            Node::Text(text) if !text.trim_ascii().is_empty() => {
                ledger.remarks.lose("text between elements", || xml.location());
            }
            Node::End => {
                xml.remark(&mut ledger.remarks);
                return Ok(false);
            }
            _ => {}
        }
        Ok(true)
    }

    fn part_read(&self) -> f64 {
        self.xml.text().part_read()
    }
}

impl State {
    fn begin_timestep(&mut self, tag: &Tag, is_empty: bool) -> Result<()> {
        let [text] = tag.attributes(["time"])?;
        let text = text.unwrap_or_default();
        let time = calendar::elapsed(text.trim()).ok_or_else(|| {
            Error::input(format!("a timestep's time is {}", quoted(&text)))
                .remedy("write it as seconds or as HH:MM:SS")
        })?;
        if self.time != Some(time) {
            self.timestep_ms = self.time.and_then(|before| timestep_ms(time - before));
        }
        (self.time, self.is_in_timestep) = (Some(time), !is_empty);
        Ok(())
    }

    fn add(&self, kind: Kind, tag: &Tag, ledger: &mut Ledger) -> Result<Place> {
        let Some(time) = self.time.filter(|_| self.is_in_timestep) else {
            let cause = format!("a <{}> lies outside any <timestep>", tag.name());
            return Err(Error::input(cause).remedy("give what SUMO writes with --fcd-output"));
        };
        let (id, place) = match (tag.attributes(["id", "x", "y"])?, self.vehicle_place) {
            ([Some(id), Some(x), Some(y)], _) => {
                (id, Place { x: number::required(&x, "x")?, y: number::required(&y, "y")? })
            }
            ([Some(id), None, None], Some(ride)) => (id, ride),
            _ => {
                return Err(Error::input(format!("a <{}> lacks its id, x or y", tag.name()))
                    .remedy("run SUMO with x and y among the --fcd-output.attributes"));
            }
        };
        let mover = ledger.roster.find(kind, &id);
        ledger.push(Sample { time, place, mover, timestep_ms: self.timestep_ms })?;
        Ok(place)
    }
}
