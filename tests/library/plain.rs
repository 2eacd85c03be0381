//! The model once more, slow and obvious: every gain is found by making the move and measuring.

use std::collections::BTreeMap;

use morasim::{ChainDirection, Network, PolicyKind, Procedure, Scenario, Slicing};

use crate::cases::{Case, Deed, Rates};

#[derive(Debug, Clone)]
pub struct PlainUser {
    pub operator: usize,
    pub rates: Rates,
    pub cell: u32,
    /// A timed handoff or a recovery of hers is under way.
    pub is_busy: bool,
}

#[derive(Debug, Clone)]
pub struct PlainNetwork {
    shares: Vec<f64>,
    slicing: Slicing,
    pub users: BTreeMap<u64, PlainUser>,
}

impl PlainNetwork {
    pub fn new(shares: &[f64], slicing: Slicing) -> Self {
        let shares = shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect();
        Self { shares, slicing, users: BTreeMap::new() }
    }

    /// A copy of who hears what, and who is where.
    pub fn copy_of(network: &Network, shares: &[f64]) -> Self {
        let copy = |user| PlainUser {
            operator: network.operator(user).index(),
            rates: network
                .links(user)
                .map(|link| (link.cell.index() as u32, link.rate_mbps))
                .collect(),
            cell: network.cell(user).index() as u32,
            is_busy: !network.is_served(user),
        };
        let users = network.users().map(|user| (network.user_id(user), copy(user))).collect();
        Self { users, ..Self::new(shares, network.slicing()) }
    }

    fn weight(&self, user: &PlainUser) -> f64 {
        self.shares[user.operator]
            / self.users.values().filter(|other| other.operator == user.operator).count() as f64
    }

    pub fn rate(&self, id: u64) -> f64 {
        let (user, is_shared) = (&self.users[&id], self.slicing == Slicing::Dynamic);
        let is_rival = |other: &&PlainUser| {
            other.cell == user.cell && (is_shared || other.operator == user.operator)
        };
        let load: f64 = self.users.values().filter(is_rival).map(|other| self.weight(other)).sum();
        let alone = user.rates.iter().find(|link| link.0 == user.cell).unwrap().1;
        f64::from(alone) * self.weight(user) / load
            * if is_shared { 1.0 } else { self.shares[user.operator] }
    }

    fn weighted_logs(&self) -> f64 {
        self.users.iter().map(|(&id, user)| self.weight(user) * libm::log(self.rate(id))).sum()
    }

    /// As it is reported: over the shares of the operators that have users.
    pub fn utility(&self) -> f64 {
        self.weighted_logs() / self.users.values().map(|user| self.weight(user)).sum::<f64>()
    }

    fn after(&self, id: u64, cell: u32) -> Self {
        let mut network = self.clone();
        network.users.get_mut(&id).unwrap().cell = cell;
        network
    }

    pub fn every_association(&self) -> Vec<Self> {
        self.users.iter().fold(vec![self.clone()], |networks, (&id, user)| {
            networks
                .iter()
                .flat_map(|network| user.rates.iter().map(move |link| network.after(id, link.0)))
                .collect()
        })
    }

    fn moves(&self) -> impl Iterator<Item = (u64, u32)> {
        let users = self.users.iter().filter(|(_, user)| !user.is_busy);
        users.flat_map(|(&id, user)| {
            user.rates.iter().filter(|link| link.0 != user.cell).map(move |link| (id, link.0))
        })
    }

    fn rate_gain(&self, (id, cell): (u64, u32)) -> f64 {
        libm::log(self.after(id, cell).rate(id) / self.rate(id))
    }
}

/// The one with the highest score. Ties go to the lowest.
pub fn best<T: Ord + Copy>(
    candidates: impl Iterator<Item = T>,
    score: impl Fn(T) -> f64,
) -> Option<T> {
    let scored: Vec<_> = candidates.map(|candidate| (candidate, score(candidate))).collect();
    let highest = scored.iter().map(|entry| entry.1).fold(f64::MIN, f64::max);
    scored.iter().filter(|entry| entry.1 > highest - 1e-12).map(|entry| entry.0).min()
}

pub struct PlainRun<'a> {
    scenario: &'a Scenario,
    pub network: PlainNetwork,
    pub handoffs: Vec<(u64, usize, usize, &'static str)>,
}

/// What a policy's choice rests on beside the rates.
#[derive(Default, Clone, Copy)]
pub struct Leaning {
    /// The cell that she wants, where it is found by SINRs or powers.
    pub cell: Option<u32>,
    pub ignores_hysteresis: bool,
}

/// In the form of [`Case::handoffs`].
pub fn plain_handoffs(case: &Case, scenario: &Scenario) -> Vec<(u64, usize, usize, &'static str)> {
    let mut run = PlainRun::new(case, scenario);
    case.events
        .iter()
        .for_each(|(_, user, deed)| run.handle(*user, deed.clone(), Leaning::default()));
    run.handoffs
}

impl<'a> PlainRun<'a> {
    pub fn new(case: &Case, scenario: &'a Scenario) -> Self {
        let network = PlainNetwork::new(&case.shares, scenario.slicing);
        Self { scenario, network, handoffs: Vec::new() }
    }

    pub fn handle(&mut self, id: u64, deed: Deed, leaning: Leaning) {
        match deed {
            Deed::Join { operator, rates } => {
                self.network
                    .users
                    .insert(id, PlainUser { operator, rates, cell: u32::MAX, is_busy: false });
                let cell = leaning.cell.unwrap_or_else(|| self.best_cell(id));
                self.network = self.network.after(id, cell);
                self.balance(ChainDirection::Outward, cell, operator);
            }
            Deed::Leave => {
                let user = self.network.users.remove(&id).unwrap();
                self.balance(self.scenario.leave_chain, user.cell, user.operator);
            }
            Deed::Report(rates) => {
                let user = self.network.users.get_mut(&id).unwrap();
                user.rates = rates;
                let from = user.cell;
                let is_lost = user.rates.iter().all(|link| link.0 != from);
                let to = leaning.cell.unwrap_or_else(|| self.best_cell(id));
                let gain = || self.appeal(id, to) - self.appeal(id, from);
                if is_lost {
                    self.hand_off_with_chains((id, to), "forced");
                } else if match self.scenario.policy {
                    PolicyKind::A3 => to != from,
                    _ if leaning.ignores_hysteresis => gain() > 1e-9,
                    _ => self.is_worth_it(gain()),
                } {
                    self.hand_off_with_chains((id, to), "direct");
                } else if matches!(self.scenario.policy, PolicyKind::Dg | PolicyKind::Glg) {
                    self.settle();
                }
            }
        }
    }

    pub fn hand_off_with_chains(&mut self, (id, to): (u64, u32), cause: &'static str) {
        let PlainUser { cell: from, operator, .. } = self.network.users[&id];
        self.hand_off((id, to), cause);
        self.balance(self.scenario.leave_chain, from, operator);
        self.balance(ChainDirection::Outward, to, operator);
    }

    /// What she picks her own cell by, in nats.
    fn appeal(&self, id: u64, cell: u32) -> f64 {
        libm::log(match self.scenario.policy {
            PolicyKind::Strongest => {
                self.network.users[&id].rates.iter().find(|link| link.0 == cell).unwrap().1.into()
            }
            _ => self.network.after(id, cell).rate(id),
        })
    }

    fn best_cell(&self, id: u64) -> u32 {
        best(self.network.users[&id].rates.iter().map(|link| link.0), |cell| self.appeal(id, cell))
            .unwrap()
    }

    fn is_worth_it(&self, gain: f64) -> bool {
        gain > libm::log(self.scenario.hysteresis) + 1e-9
    }

    fn hand_off(&mut self, (id, to): (u64, u32), cause: &'static str) {
        self.handoffs.push((id, self.network.users[&id].cell as usize, to as usize, cause));
        self.network = self.network.after(id, to);
        self.network.users.get_mut(&id).unwrap().is_busy =
            self.scenario.handover.procedure == Procedure::Timed;
    }

    fn balance(&mut self, direction: ChainDirection, cell: u32, operator: usize) {
        match self.scenario.policy {
            PolicyKind::Gllg => self.chain(direction, cell, operator),
            PolicyKind::Dg | PolicyKind::Glg => self.settle(),
            _ => {}
        }
    }

    fn chain(&mut self, direction: ChainDirection, start: u32, operator: usize) {
        let mut focus = [start, start];
        for step in 1..=self.scenario.m {
            let network = &self.network;
            let in_view = network.moves().filter(|&(id, to)| {
                let user = &network.users[&id];
                (network.slicing == Slicing::Dynamic || user.operator == operator)
                    && focus.contains(if direction == ChainDirection::Outward {
                        &user.cell
                    } else {
                        &to
                    })
            });
            let chosen = if step < self.scenario.m {
                let worthwhile = in_view.filter(|&step| self.is_worth_it(network.rate_gain(step)));
                best(worthwhile, |step| network.rate_gain(step))
            } else {
                let rise =
                    |(id, to)| network.after(id, to).weighted_logs() - network.weighted_logs();
                best(
                    in_view.filter(|&step| {
                        self.is_worth_it(rise(step) / network.weight(&network.users[&step.0]))
                    }),
                    rise,
                )
            };
            let Some(chosen) = chosen else { return };
            focus = [network.users[&chosen.0].cell, chosen.1];
            self.hand_off(chosen, "chain");
        }
    }

    fn settle(&mut self) {
        loop {
            let network = &self.network;
            let worthwhile =
                || network.moves().filter(|&step| self.is_worth_it(network.rate_gain(step)));
            let Some((first_user, _)) = worthwhile().min() else { return };
            let has_turn =
                |step: &(u64, u32)| self.scenario.policy == PolicyKind::Glg || step.0 == first_user;
            let chosen =
                best(worthwhile().filter(has_turn), |step| network.rate_gain(step)).unwrap();
            self.hand_off(chosen, "chain");
        }
    }
}
