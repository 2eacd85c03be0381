//! The exact optimum of a small network, by branch and bound.

use super::problem::gain_of_taking;
use super::{Market, Problem, round};
use crate::error::{Error, Result};
use crate::event::{CellId, User};
use crate::network::Network;

/// The most users with a choice of cells that the search takes on.
const MAX_CHOOSERS: usize = 120;
/// The search gives up after weighing this many links: a few seconds, and the
/// same verdict on every machine.
const MAX_WORK: u64 = 100_000_000;
/// Associations this close in `W` are equally good.
const TIE_NATS: f64 = 1e-12;

/// The best association of a network's users.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Optimum {
    /// Its utility `W`, scaled as the summary's is when an operator has no users.
    pub utility: f64,
    /// Each user's cell.
    pub cells: Vec<(User, CellId)>,
}

/// The association with the highest utility, under the network's own slicing.
///
/// # Errors
/// The problem is NP-hard. This refuses a network in which more than 120 users have a
/// choice of cells, gives up on a smaller one after a few seconds' worth of steps, and
/// has no answer for a network without users.
pub fn exact_optimum(network: &Network) -> Result<Optimum> {
    let mut problem = Problem::default();
    problem.read(network, |user| network.links(user));
    let bidders = problem.bidders();
    let too_hard = |cause: String| {
        Error::input(cause)
            .remedy("use fewer users, or the bound on the optimum (`measures.bound`)")
    };
    let choosers = bidders.iter().filter(|bidder| bidder.offers.len() > 1).count();
    if bidders.is_empty() {
        return Err(Error::input("a network without users has no optimum"));
    }
    if choosers > MAX_CHOOSERS {
        return Err(too_hard(format!(
            "{choosers} users have a choice of cells, and the exact optimum takes at most {MAX_CHOOSERS}"
        )));
    }
    let mut market = Market::default();
    market.clear(&problem);
    let choices = Search::new(&problem, &market).run().ok_or_else(|| {
        too_hard(format!("the exact optimum for {} users cannot be found in time", bidders.len()))
    })?;
    let cell = |choice: usize| problem.offers()[choice].cell;
    Ok(Optimum {
        utility: problem.utility(&choices) / problem.total_weight(),
        cells: bidders
            .iter()
            .zip(&choices)
            .map(|(bidder, &choice)| (bidder.user, cell(choice)))
            .collect(),
    })
}

struct Search<'a> {
    problem: &'a Problem,
    log_prices: Vec<f64>,
    prices: &'a [f64],
    /// The bidders who have a choice, in the order in which it is made.
    order: Vec<usize>,
    /// By depth: the most that the bidders from there on can add at the market's prices.
    priced_rest: Vec<f64>,
    loads: Vec<f64>,
    choices: Vec<usize>,
    best_choices: Vec<usize>,
    best_utility: f64,
    work: u64,
}

impl<'a> Search<'a> {
    fn new(problem: &'a Problem, market: &'a Market) -> Self {
        let bidders = problem.bidders();
        let log_prices: Vec<f64> =
            market.tightest_prices().iter().map(|&price| libm::log(price)).collect();
        let mut order: Vec<_> =
            (0..bidders.len()).filter(|&index| bidders[index].offers.len() > 1).collect();
        // Neighbours together, so that a cell's load is soon final and the bounds bite.
        order.sort_by_key(|&index| problem.offers_of(&bidders[index])[0].good);

        let mut priced_rest = vec![0.0; order.len() + 1];
        for (depth, &index) in order.iter().enumerate().rev() {
            let weight = bidders[index].weight;
            let best = (problem.offers_of(&bidders[index]).iter())
                .map(|offer| libm::log(weight * offer.rate_mbps) - log_prices[offer.good])
                .fold(f64::NEG_INFINITY, f64::max);
            priced_rest[depth] = priced_rest[depth + 1] + weight * (best - 1.0);
        }
        let best_choices = round(problem, market.bids());
        Self {
            problem,
            log_prices,
            prices: market.tightest_prices(),
            order,
            priced_rest,
            loads: vec![0.0; problem.goods()],
            choices: best_choices.clone(),
            best_utility: problem.utility(&best_choices),
            best_choices,
            work: 0,
        }
    }

    fn run(mut self) -> Option<Vec<usize>> {
        let mut utility = 0.0;
        for bidder in self.problem.bidders() {
            if let [only] = self.problem.offers_of(bidder) {
                utility += gain_of_taking(bidder.weight, only, self.loads[only.good]);
                self.loads[only.good] += bidder.weight;
            }
        }
        self.branch(0, utility);
        (self.work <= MAX_WORK).then_some(self.best_choices)
    }

    /// `utility` is the `W` of the users placed so far.
    fn branch(&mut self, depth: usize, utility: f64) {
        let Some(&index) = self.order.get(depth) else {
            if utility > self.best_utility + TIE_NATS {
                self.best_utility = utility;
                self.best_choices.clone_from(&self.choices);
            }
            return;
        };
        let needed = self.best_utility + TIE_NATS - utility;
        if self.work > MAX_WORK
            || self.priced_bound(depth) <= needed
            || self.lone_bound(depth) <= needed
        {
            return;
        }
        let bidder = &self.problem.bidders()[index];
        for choice in bidder.offers.clone() {
            let offer = &self.problem.offers()[choice];
            let load = self.loads[offer.good];
            self.choices[index] = choice;
            self.loads[offer.good] += bidder.weight;
            self.branch(depth + 1, utility + gain_of_taking(bidder.weight, offer, load));
            self.loads[offer.good] = load;
        }
    }

    /// The most that the rest can add, by duality: each pays `1 + ln price` a unit of weight,
    /// and a good whose load is still under its price gets back what it can save by filling up.
    fn priced_bound(&mut self, depth: usize) -> f64 {
        self.work += self.loads.len() as u64;
        let refund = |((&load, &price), &log_price): ((&f64, &f64), &f64)| match load {
            _ if load >= price => 0.0,
            0.0 => price,
            _ => price - load + load * (libm::log(load) - log_price),
        };
        let refunds: f64 =
            self.loads.iter().zip(self.prices).zip(&self.log_prices).map(refund).sum();
        self.priced_rest[depth] + refunds
    }

    /// The most that the rest can add, if none of them got in another's way.
    fn lone_bound(&mut self, depth: usize) -> f64 {
        let mut bound = 0.0;
        for &index in &self.order[depth..] {
            let bidder = &self.problem.bidders()[index];
            self.work += 3 * bidder.offers.len() as u64;
            bound += (self.problem.offers_of(bidder).iter())
                .map(|offer| gain_of_taking(bidder.weight, offer, self.loads[offer.good]))
                .fold(f64::NEG_INFINITY, f64::max);
        }
        bound
    }
}
