//! The paper's theorems. The fifth starts from a network that is not at rest, and is tested beside `glg`.

use std::f64::consts::LN_2;

use morasim::exact_optimum;

use crate::cases::{Case, Size, assert_near};
use crate::plain::PlainNetwork;

const SIZE: Size = Size { cells: 5, users: 12, events: 40 };

/// How far the utility is below the exact optimum, after each step at which somebody is present.
fn gaps(case: &Case, settings: &str) -> Vec<f64> {
    let mut gaps = Vec::new();
    case.watch(settings, |simulation| {
        let network = simulation.network();
        if network.users().next().is_some() {
            gaps.push(
                exact_optimum(network).unwrap().utility
                    - PlainNetwork::copy_of(network, &case.shares).utility(),
            );
        }
    });
    gaps
}

#[test]
fn theorem_1_for_one_association_no_operator_does_worse_than_under_static_slicing() {
    let mut greatest_gain: f64 = 0.0;
    for seed in 0..300 {
        // The strongest cell does not depend on the slicing, so both runs have one association.
        let case = Case::random(seed, Size { events: 4 + seed as usize % 30, ..SIZE });
        let last_instant = format!("policy=strongest trace.warmup_s={}", case.end_s - 1.0);
        let [shared, sliced] = ["dynamic", "static"]
            .map(|slicing| case.run(&format!("{last_instant} slicing={slicing}")));
        for (shared, sliced) in shared.operators.iter().zip(&sliced.operators) {
            let gain =
                shared.utility.zip(sliced.utility).map_or(0.0, |(shared, sliced)| shared - sliced);
            assert!(gain > -1e-12, "seed {seed}");
            greatest_gain = greatest_gain.max(gain);
        }
    }
    assert!(greatest_gain > 1.0);
}

#[test]
fn theorem_3_a_policy_that_never_reassociates_falls_ever_further_behind() {
    for crowd in [2_u16, 10, 100] {
        let full = (1..=crowd)
            .fold(Case::new(&[1.0]), |case, user| case.join(0.1, user.into(), 0, &[(0, 1.0)]));
        let turned_away = full.join(0.2, 0, 0, &[(0, crowd.into()), (1, 1.0)]);
        let case = (1..=crowd).fold(turned_away, |case, user| case.leave(0.3, user.into()));
        assert_near(gaps(&case, "m=0").pop(), libm::log(crowd.into()), 1e-9);
        assert_near(gaps(&case, "m=3").pop(), 0.0, 1e-9);
    }
}

#[test]
fn theorem_4_dg_at_rest_is_within_one_nat_of_the_optimum() {
    let mut widest: f64 = 0.0;
    for seed in 0..60 {
        let gap = gaps(&Case::random(seed, SIZE), "policy=dg").into_iter().fold(0.0, f64::max);
        assert!(gap <= 1.0, "seed {seed}");
        widest = widest.max(gap);
    }
    assert!(widest > 0.1, "the cases are too easy: {widest}");
}

#[test]
fn theorem_4_one_case_is_ln_2_short() {
    // Each sits in the other's better cell, and would gain nothing by moving alone.
    let case = Case::new(&[1.0]).join(0.1, 1, 0, &[(0, 1.0)]).join(0.1, 2, 0, &[(1, 1.0)]);
    let case = case.report(0.2, 1, &[(0, 1.0), (1, 2.0)]).report(0.2, 2, &[(0, 2.0), (1, 1.0)]);
    assert_near(gaps(&case, "policy=dg").pop(), LN_2, 1e-9);
}
