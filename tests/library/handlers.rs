//! The handlers on random events: against the plain model, and against what must always hold.

use std::collections::BTreeMap;

use morasim::{Cause, Network, Simulation, Slicing};

use crate::cases::{Case, Size, assert_near, scenario};
use crate::plain::{PlainNetwork, plain_handoffs};

const SIZE: Size = Size { cells: 7, users: 14, events: 80 };

#[test]
fn the_handlers_make_the_handoffs_of_the_plain_model() {
    let policies = [
        "m=0",
        "m=1",
        "m=2",
        "m=5",
        "m=3 leave_chain=Outward",
        "policy=strongest",
        "policy=dg",
        "policy=glg",
    ];
    for policy in policies {
        let mut chained = 0;
        for seed in 0..36 {
            let slicing = ["dynamic", "static"][seed as usize % 2];
            let settings = format!(
                "{policy} slicing={slicing} hysteresis={}",
                [1.0, 1.0, 1.25][seed as usize / 12]
            );
            let case = Case::random(seed, SIZE);
            let handoffs = case.handoffs(&settings);
            assert_eq!(
                handoffs,
                plain_handoffs(&case, &scenario("default", &settings)),
                "seed {seed}, {settings}"
            );
            chained += handoffs.iter().filter(|handoff| handoff.3 == "chain").count();
        }
        assert_eq!(
            chained > 100,
            !["m=0", "policy=strongest"].contains(&policy),
            "{policy}: {chained}"
        );
    }
}

fn check_books(network: &Network, shares: &[f64]) {
    let plain = PlainNetwork::copy_of(network, shares);
    let (mut counts, mut fractions) = (BTreeMap::new(), BTreeMap::new());
    for user in network.users() {
        let (cell, operator) = (network.cell(user), network.operator(user));
        assert_eq!(network.links(user).filter(|link| link.cell == cell).count(), 1);
        assert_near(network.rate_mbps(user) / plain.rate(network.user_id(user)), 1.0, 1e-12);
        *counts.entry((cell, operator)).or_insert(0) += 1;
        let slice = (network.slicing() == Slicing::Static).then_some(operator);
        *fractions.entry((cell, slice)).or_insert(0.0) += network.fraction(user);
        for step in network.moves_of(user) {
            let lists = |other: &morasim::Move| (other.user, other.to) == (user, step.to);
            assert_eq!(network.moves_from(cell, operator).filter(lists).count(), 1);
            assert_eq!(network.moves_into(step.to, operator).filter(lists).count(), 1);
        }
    }
    assert!(
        counts.iter().all(|(&(cell, operator), &count)| network.users_in(cell, operator) == count)
    );
    for ((_, slice), sum) in fractions {
        assert_near(
            sum,
            slice.map_or(1.0, |operator| shares[operator.index()] / shares.iter().sum::<f64>()),
            1e-12,
        );
    }
}

#[test]
fn the_books_balance_after_every_event_under_every_policy() {
    for policy in ["gllg", "strongest", "a3", "dg", "glg", "centralized"] {
        for seed in 0..12 {
            let case = Case::random(seed, SIZE);
            let settings =
                format!("policy={policy} slicing={}", ["dynamic", "static"][seed as usize % 2]);
            println!("seed {seed}, {settings}");
            case.watch(&settings, |simulation| check_books(simulation.network(), &case.shares));
        }
    }
}

#[test]
fn in_a_generated_world_the_books_balance_and_no_chain_passes_m() {
    let scenario =
        scenario("default", "m=2 rings=1 users_per_cell=2 mean_stay_s=5 warmup=0 duration=30");
    let (mut simulation, mut longest) = (Simulation::new(&scenario).unwrap(), 0);
    while simulation.step().unwrap() {
        check_books(simulation.network(), &[1.0; 3]);
        let chained =
            || simulation.handoffs().iter().filter(|handoff| handoff.cause == Cause::Chain);
        assert!(chained().count() <= 4);
        longest = chained().map(|handoff| handoff.step).fold(longest, u32::max);
    }
    assert_eq!(longest, 2);
}
