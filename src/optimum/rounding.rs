//! From the relaxed problem's bids to one cell for each user.

use super::Problem;
use super::problem::{Bidder, gain_of_taking};

/// Passes end as soon as one changes nothing, which usually takes two or three.
const MAX_PASSES: usize = 100;
/// A change must gain this many nats, times her weight.
const LEAST_GAIN_NATS: f64 = 1e-9;

/// The index of one offer for each bidder.
///
/// Heaviest first, each user withdraws her bids and goes where she adds most to `W`,
/// given everyone else's bids or choices. That spreads split users over their cells,
/// where taking the largest bid would pile equal users into one. Further passes repeat
/// this until no single move raises `W`.
pub(crate) fn round(problem: &Problem, bids: &[f64]) -> Vec<usize> {
    let (bidders, offers) = (problem.bidders(), problem.offers());
    let mut loads = vec![0.0; problem.goods()];
    offers.iter().zip(bids).for_each(|(offer, bid)| loads[offer.good] += bid);

    let mut order: Vec<usize> = (0..bidders.len()).collect();
    order.sort_by(|&a, &b| {
        let (a, b) = (&bidders[a], &bidders[b]);
        b.weight.total_cmp(&a.weight).then(a.user_id.cmp(&b.user_id))
    });

    let mut choices = vec![0; bidders.len()];
    for &index in &order {
        let bidder = &bidders[index];
        bidder.offers.clone().for_each(|offer| loads[offers[offer].good] -= bids[offer]);
        choices[index] = place(problem, bidder, bidder.offers.start, &mut loads);
    }
    for _ in 0..MAX_PASSES {
        let mut is_at_rest = true;
        for &index in order.iter().filter(|&&index| bidders[index].offers.len() > 1) {
            let (bidder, held) = (&bidders[index], choices[index]);
            loads[offers[held].good] -= bidder.weight;
            choices[index] = place(problem, bidder, held, &mut loads);
            is_at_rest &= choices[index] == held;
        }
        if is_at_rest {
            break;
        }
    }
    choices
}

/// Adds her weight where it gains most, keeping `default` unless another offer is better.
fn place(problem: &Problem, bidder: &Bidder, default: usize, loads: &mut [f64]) -> usize {
    let offers = problem.offers();
    let gain =
        |index: usize| gain_of_taking(bidder.weight, &offers[index], loads[offers[index].good]);
    let (mut best, mut best_gain) = (default, gain(default));
    for index in bidder.offers.clone().filter(|&index| index != default) {
        let gain = gain(index);
        if gain > best_gain + LEAST_GAIN_NATS * bidder.weight {
            (best, best_gain) = (index, gain);
        }
    }
    loads[offers[best].good] += bidder.weight;
    best
}
