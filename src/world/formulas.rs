//! The scenario's own channel: cells on a grid or from a site list, behind a path-loss model.

use super::Coverage;
use super::channel::{Channel, Hearing, Whereabouts};
use super::crowd::Area;
use super::layout::Layout;
use super::radio::Radio;
use crate::error::Result;
use crate::event::{Batch, CellTable, Kind, Link, Powers, Record, UserPosition};
use crate::geometry::CellPlace;
use crate::scenario::Scenario;
use crate::sites::SiteList;

#[derive(Debug)]
struct Formulas {
    layout: Layout,
    radio: Radio,
}

impl Coverage {
    /// The cells of the list, or else of the grid, which under a trace has no end.
    pub fn of_formulas(scenario: &Scenario, sites: Option<&SiteList>) -> Result<Self> {
        let layout = match sites {
            Some(list) => Layout::of_list(list, &scenario.layout),
            None if scenario.replays_trace() => Layout::endless(&scenario.layout),
            None => Layout::rings(&scenario.layout),
        };
        let listed = sites.iter().flat_map(|list| &list.sites).flat_map(|site| &site.cells);
        Ok(Self {
            area: match (&layout, sites) {
                (Layout::List(index), Some(_)) => Area::near(index.clone(), scenario.sites.reach_m),
                _ => Area::hexagons(&scenario.layout),
            },
            crowd_cells: layout.cells_so_far(),
            cells: (!layout.is_endless()).then(|| layout.cells_so_far()),
            cell_names: listed.map(|cell| cell.name.clone()).collect(),
            cell_table: CellTable::default(),
            powers: Powers::FollowSinr,
            channel: Box::new(Formulas { radio: Radio::new(scenario, &layout), layout }),
        })
    }
}

impl Channel for Formulas {
    fn cells(&self) -> Vec<CellPlace> {
        self.layout.cell_places()
    }

    fn links(&mut self, at: &Whereabouts, links: &mut Vec<Link>) -> Result<()> {
        let kind = if at.is_join { Kind::Join } else { Kind::Move };
        let mut batch = Batch::default();
        batch.records.push(Record::new(at.time, kind, at.user, at.user_id));
        let (position, walked_m) = (at.position, at.walked_m);
        batch.positions.push(UserPosition { position, walked_m, ..UserPosition::default() });
        self.hear(Hearing { batch: &mut batch, cells: None })?;
        links.append(&mut batch.links);
        Ok(())
    }

    fn hear(&mut self, Hearing { batch, .. }: Hearing<'_>) -> Result<()> {
        self.layout.grow_round(&batch.positions)?;
        self.radio.hear(&self.layout, batch);
        Ok(())
    }

    fn spread_over(&mut self, threads: usize) {
        self.radio.spread_over(threads, &self.layout);
    }
}
