//! The bound on the optimum, from a market in which users may buy parts of several cells.
//!
//! Give each user her weight as a budget. If the prices add up to the budgets, then
//! `Σ w ln(w · her best rate per price)` is at least the `W` of any association. Rounds of
//! proportional response tighten it: prices are the sums of the bids, and each budget is
//! spread anew according to what its bids have just bought.

use rustc_hash::FxHashMap;

use super::Problem;

const ROUNDS_PER_CHECK: usize = 25;
const MAX_CHECKS: usize = 20;
/// Bidding stops once the bound is this near, in nats, to the relaxed optimum.
const TOLERANCE_NATS: f64 = 5e-5;
/// No bid falls below this part of a weight: it could not recover, and subnormals are slow.
const LEAST_BID: f64 = 1e-12;

#[derive(Debug, Default)]
pub(crate) struct Market {
    /// By offer.
    bids: Vec<f64>,
    /// By good.
    prices: Vec<f64>,
    next_prices: Vec<f64>,
    tightest_prices: Vec<f64>,
    /// By key, from the last instant at which the good was heard.
    remembered_prices: FxHashMap<usize, f64>,
    rounds: usize,
}

impl Market {
    /// Runs the bidding, and gives the tightest bound on `W` that it met.
    pub fn clear(&mut self, problem: &Problem) -> f64 {
        self.rounds = 0;
        self.open(problem);
        let mut tightest = f64::INFINITY;
        for _ in 0..MAX_CHECKS {
            (0..ROUNDS_PER_CHECK).for_each(|_| self.respond(problem));
            let (relaxed, bound) = self.relaxed_utility_and_bound(problem);
            if bound < tightest {
                tightest = bound;
                self.tightest_prices.clone_from(&self.prices);
            }
            if tightest - relaxed <= TOLERANCE_NATS * problem.total_weight() {
                break;
            }
        }
        self.remember(problem);
        tightest
    }

    /// How many rounds of bidding the last bound took.
    pub fn rounds(&self) -> usize {
        self.rounds
    }

    pub fn bids(&self) -> &[f64] {
        &self.bids
    }

    /// The prices behind the last bound, by good.
    pub fn tightest_prices(&self) -> &[f64] {
        &self.tightest_prices
    }

    /// Places the first bids mostly where the last instant's prices make rate cheap.
    fn open(&mut self, problem: &Problem) {
        let mean_price = problem.total_weight() / problem.goods() as f64;
        let old_price = |key: &usize| {
            // Halfway to the mean, or a good that was idle last time would draw every bid.
            let price = self.remembered_prices.get(key).filter(|&&price| price > 0.0);
            price.map_or(mean_price, |price| (price + mean_price) / 2.0)
        };
        self.prices.clear();
        self.prices.extend(problem.keys().iter().map(old_price));
        self.bids.clear();
        self.bids
            .extend(problem.offers().iter().map(|offer| offer.rate_mbps / self.prices[offer.good]));
        self.respond(problem);
    }

    fn respond(&mut self, problem: &Problem) {
        self.rounds += 1;
        self.next_prices.clear();
        self.next_prices.resize(problem.goods(), 0.0);
        for bidder in problem.bidders() {
            let (offers, bids) = (problem.offers_of(bidder), &mut self.bids[bidder.offers.clone()]);
            let mut rate_mbps = 0.0;
            for (offer, bid) in offers.iter().zip(bids.iter_mut()) {
                *bid *= offer.rate_mbps / self.prices[offer.good];
                rate_mbps += *bid;
            }
            let scale = bidder.weight / rate_mbps;
            for (offer, bid) in offers.iter().zip(bids) {
                *bid = (*bid * scale).max(LEAST_BID * bidder.weight);
                self.next_prices[offer.good] += *bid;
            }
        }
        std::mem::swap(&mut self.prices, &mut self.next_prices);
    }

    /// The optimum of the relaxed problem lies between the two.
    fn relaxed_utility_and_bound(&self, problem: &Problem) -> (f64, f64) {
        let (mut relaxed, mut bound) = (0.0, 0.0);
        for bidder in problem.bidders() {
            let (mut rate_mbps, mut best_per_price) = (0.0, 0.0_f64);
            for (offer, bid) in
                problem.offers_of(bidder).iter().zip(&self.bids[bidder.offers.clone()])
            {
                let per_price = offer.rate_mbps / self.prices[offer.good];
                rate_mbps += bid * per_price;
                best_per_price = best_per_price.max(per_price);
            }
            relaxed += bidder.weight * libm::log(rate_mbps);
            bound += bidder.weight * libm::log(bidder.weight * best_per_price);
        }
        // The least bids leave the prices' sum a little above `Σ w`. This makes up for it.
        let (weight, price) = (problem.total_weight(), self.prices.iter().sum::<f64>());
        (relaxed, bound + weight * libm::log(price / weight))
    }

    fn remember(&mut self, problem: &Problem) {
        let prices = problem.keys().iter().zip(&self.tightest_prices);
        self.remembered_prices.extend(prices.map(|(&key, &price)| (key, price)));
    }
}
