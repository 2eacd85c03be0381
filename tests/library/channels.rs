//! Channels of one's own.

use std::sync::mpsc;

use morasim::{
    CellId, CellPlace, Channel, Error, Link, Point, Result, Simulation, Summary, Whereabouts,
    cell_places,
};

use crate::cases::scenario;

struct Own<F>(Vec<CellPlace>, F);

impl<F: FnMut(&Whereabouts) -> Result<Vec<Link>> + Send> Channel for Own<F> {
    fn cells(&self) -> Vec<CellPlace> {
        self.0.clone()
    }

    fn links(&mut self, at: &Whereabouts, links: &mut Vec<Link>) -> Result<()> {
        links.extend((self.1)(at)?);
        Ok(())
    }
}

fn two_cells() -> Vec<CellPlace> {
    vec![CellPlace::new(0, Point::default(), 270.0), CellPlace::new(0, Point::default(), 90.0)]
}

fn link(cell: u32) -> Link {
    Link::from_rate(CellId::new(cell), 10.0, 10.0)
}

fn run(channel: impl Channel + 'static, threads: usize) -> Result<Summary> {
    let scenario = scenario("vehicles", "warmup=0 duration=30 users_per_cell=2");
    Simulation::on_channel(&scenario, channel)?.with_threads(threads).run()
}

#[test]
fn the_scenarios_users_change_cell_where_the_channel_says() {
    let plain = Simulation::new(&scenario("vehicles", "warmup=0 duration=30 users_per_cell=2"));
    let plain = plain.unwrap().run().unwrap();
    for threads in [1, 2] {
        let (crossing, crossings) = mpsc::channel();
        let mut was_east = vec![false; 1000];
        let by_side = move |at: &Whereabouts| {
            let is_east = at.position.x_m > 0.0;
            if std::mem::replace(&mut was_east[at.user.index()], is_east) != is_east && !at.is_join
            {
                crossing.send(()).unwrap();
            }
            Ok(vec![link(is_east.into())])
        };
        let summary = run(Own(two_cells(), by_side), threads).unwrap();
        assert_eq!(summary.events, plain.events);
        assert!(summary.handoffs.total > 5);
        assert_eq!(summary.handoffs.forced, crossings.iter().count() as u64);
    }
}

#[test]
fn a_channel_that_makes_no_sense_is_refused_with_its_user_and_time() {
    let cell = CellId::new(0);
    for (links, words) in [
        (Ok(vec![]), "0 links"),
        (Ok(vec![link(2)]), "unknown cell 2"),
        (Ok(vec![link(1), link(0), link(1)]), "cell 1 is listed twice"),
        (Ok(vec![Link::new(cell, 0.0, 1.0)]), "the rate of cell 0"),
        (Ok(vec![Link::new(cell, 1.0, -3.0)]), "the SINR of cell 0"),
        (Ok(vec![link(0).with_power_dbm(f32::NAN)]), "the power of cell 0"),
        (Err("the ray tracer is down"), "the ray tracer is down"),
    ] {
        let always = move |_: &Whereabouts| links.clone().map_err(Error::failure);
        let error = run(Own(two_cells(), always), 1).unwrap_err().to_string();
        assert!(error.contains(words) && error.contains("for user") && error.contains("at 0 s"));
    }
    let nowhere = vec![CellPlace::new(0, Point::new(f64::NAN, 0.0), 0.0)];
    for (cells, words) in [(vec![], "has 0 cells"), (nowhere, "cell 0 is")] {
        let error = run(Own(cells, |_: &Whereabouts| Ok(vec![link(0)])), 1).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_channel_can_keep_the_scenarios_cells() {
    let places = cell_places(&scenario("paper", "")).unwrap();
    assert_eq!(places.len(), 57);
    assert_eq!(places[4], CellPlace::new(1, Point::new(200.0, 0.0), 330.0));
}
