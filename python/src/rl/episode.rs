//! One run, which an agent drives a step at a time.

use morasim::{Event, EventKind, EventSource, Result, Simulation, Summary, Time};
use rustc_hash::FxHashSet;

use super::agent::{Agent, Wish};
use super::observation::Observation;
use super::rules::{Rules, Steps, ends_run};
use super::seats::Seats;

/// One seat's part in the last step. All 0 but the handoffs, unless she was present at its end.
#[derive(Debug, Clone, Copy, Default)]
pub struct Part {
    pub rate_mbps: f64,
    pub utility: f64,
    /// In `W`.
    pub weight: f64,
    pub handoffs: i64,
}

/// What the last step gave.
#[derive(Debug, Clone, Default)]
pub struct Outcome {
    pub reward: f64,
    pub time_s: f64,
    pub is_warmup: bool,
    pub utility: f64,
    pub users: i64,
    pub unseated: i64,
    pub handoffs: i64,
    pub failures: i64,
    pub parts: Vec<Part>,
    /// Set by the last step.
    pub summary: Option<Summary>,
}

pub struct Episode {
    pub seed: u64,
    pub observation: Observation,
    pub outcome: Outcome,
    /// By seat: the id of its user in the coming step.
    pub holders: Vec<Option<u64>>,
    simulation: Simulation,
    agent: Agent,
    measured_from: Time,
    steps: Steps,
    /// Of the coming step.
    events: Vec<Event>,
    seats: Seats,
    /// By seat.
    wishes: Vec<Wish>,
}

impl Episode {
    pub fn new(rules: &Rules, seed: u64) -> Result<Self> {
        let (steps, agent) = (rules.steps(seed)?, Agent::default());
        let header = steps.source.header();
        let start = header.start();
        let mut episode = Self {
            seed,
            observation: Observation::new(rules.seats, rules.links),
            outcome: Outcome { parts: vec![Part::default(); rules.seats], ..Outcome::default() },
            holders: vec![None; rules.seats],
            measured_from: header.measured_from(),
            simulation: Simulation::driven(&rules.scenario, header)?.with_policy(agent.clone()),
            agent,
            steps,
            events: Vec::new(),
            seats: Seats::new(rules.seats),
            wishes: vec![Wish::Stay; rules.seats],
        };
        episode.take_events()?;
        episode.attach_initial_users(start)?;
        episode.measure(0.0);
        episode.observe();
        Ok(episode)
    }

    pub fn has_ended(&self) -> bool {
        self.outcome.summary.is_some()
    }

    /// `actions` has a link's place for each seat.
    pub fn step(&mut self, rules: &Rules, actions: &[i64]) -> Result<()> {
        for (seat, (wish, &action)) in self.wishes.iter_mut().zip(actions).enumerate() {
            *wish = self.observation.wish(seat, action as usize);
        }
        (self.outcome.handoffs, self.outcome.failures) = (0, 0);
        self.outcome.parts.fill(Part::default());
        for index in 0..self.events.len() {
            let event = &self.events[index];
            let seat = event.user_id().and_then(|user_id| self.seats.of(user_id));
            self.agent.set_wish(seat.map_or(Wish::Strongest, |seat| self.wishes[seat]));
            self.simulation.handle(event)?;
            if let Some(seat) = seat {
                self.wishes[seat] = self.agent.wish();
            }
            self.count_handoffs();
        }
        if ends_run(&self.events) {
            self.outcome.summary = Some(self.simulation.summary()?);
        } else {
            self.simulation.run_until(self.steps.end)?;
            self.count_handoffs();
        }
        self.measure(rules.toll);

        self.seats.dismiss(&self.events, |seat| self.holders[seat] = None);
        match self.has_ended() {
            true => self.events.clear(),
            false => self.take_events()?,
        }
        self.observe();
        Ok(())
    }

    fn take_events(&mut self) -> Result<()> {
        self.steps.take_next(&mut self.events)?;
        self.seats.admit(&self.events, |seat, user_id| self.holders[seat] = Some(user_id));
        Ok(())
    }

    /// Those who are there from the start report within the first step, and one action cannot
    /// answer both that and the join. So they begin on their strongest cells.
    fn attach_initial_users(&mut self, start: Time) -> Result<()> {
        let joins_at_start =
            |event: &&Event| (event.kind(), event.time()) == (EventKind::Join, start);
        let count = self.events.iter().take_while(joins_at_start).count();
        let (joins, later) = self.events.split_at(count);
        let initial: FxHashSet<_> = joins.iter().map(Event::user_id).collect();
        let reports =
            |event: &Event| event.kind() == EventKind::Report && initial.contains(&event.user_id());
        if later.iter().any(reports) {
            for join in self.events.drain(..count) {
                self.agent.set_wish(Wish::Strongest);
                self.simulation.handle(&join)?;
            }
        }
        Ok(())
    }

    fn count_handoffs(&mut self) {
        self.outcome.failures += self.simulation.failures().len() as i64;
        for handoff in self.simulation.handoffs() {
            self.outcome.handoffs += 1;
            if let Some(seat) = self.seats.of(handoff.user_id) {
                self.outcome.parts[seat].handoffs += 1;
            }
        }
    }

    fn measure(&mut self, toll: f64) {
        let Self { simulation, outcome, seats, .. } = self;
        let network = simulation.network();
        let is_active = |operator: &_| network.weight(*operator) > 0.0;
        let active_share: f64 =
            network.operators().filter(is_active).map(|operator| network.share(operator)).sum();
        outcome.users = 0;
        for user in network.users() {
            outcome.users += 1;
            if let Some(seat) = seats.of(network.user_id(user)) {
                let part = &mut outcome.parts[seat];
                part.rate_mbps = simulation.true_rate_mbps(user);
                part.utility = libm::log(part.rate_mbps);
                part.weight = network.weight(network.operator(user)) / active_share;
            }
        }
        outcome.time_s = network.now().seconds();
        outcome.is_warmup = network.now() <= self.measured_from;
        outcome.unseated = seats.unseated() as i64;
        outcome.utility = simulation.utility().unwrap_or(0.0);
        outcome.reward =
            outcome.utility - toll * outcome.handoffs as f64 / outcome.users.max(1) as f64;
    }

    fn observe(&mut self) {
        let Self { simulation, observation, .. } = self;
        let network = simulation.network();
        let standing = |user| (network.operator(user), Some(network.cell(user)));
        observation.clear();
        for event in self.events.iter().filter(|event| !event.links().is_empty()) {
            let Some(user_id) = event.user_id() else { continue };
            let seat = self.seats.of(user_id).filter(|&seat| !observation.is_shown(seat));
            let her_standing = match event.operator() {
                Some(index) => network.operators().nth(index).map(|operator| (operator, None)),
                None => simulation.user(user_id).map(standing),
            };
            if let Some((seat, her_standing)) = seat.zip(her_standing) {
                let links = simulation.known_links(event);
                observation.show(seat, network, her_standing, links.iter().copied());
            }
        }
        // Who will not report in the step is shown as the policy last knew her.
        for (seat, holder) in self.holders.iter().enumerate() {
            let silent = holder.filter(|_| !observation.is_shown(seat));
            if let Some(user) = silent.and_then(|user_id| simulation.user(user_id)) {
                observation.show(seat, network, standing(user), network.links(user));
            }
        }
    }
}
