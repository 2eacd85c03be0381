//! Each measure, on a case that can be worked out by hand.

use libm::log;
use morasim::Scenario;

use crate::cases::{Case, assert_near};

/// One cell of 12 Mbit/s. Operator 0 has 3/4 of it and two users, operator 1 has one user.
fn one_cell() -> Case {
    let rates = [(0, 12.0)];
    Case::new(&[3.0, 1.0])
        .join(0.0, 1, 0, &rates)
        .join(0.0, 2, 0, &rates)
        .join(0.0, 3, 1, &rates)
        .until(10.0)
}

#[test]
fn utility_rates_and_resources_follow_the_shares() {
    let summary = one_cell().run("");
    assert_near(summary.utility, 0.75 * log(4.5) + 0.25 * log(3.0), 1e-12);
    assert_near(summary.rate_mbps.mean, 4.0, 1e-12);
    assert_near(summary.rate_mbps.p5, 3.0, 0.003);
    for (operator, (rate_mbps, part)) in summary.operators.iter().zip([(4.5, 0.75), (3.0, 0.25)]) {
        assert_near(operator.geometric_mean_rate_mbps, rate_mbps, 1e-12);
        assert_near(operator.resource_part, part, 1e-12);
    }
    assert_eq!((summary.events, summary.samples, summary.mean_users), (3, 10, 3.0));
}

#[test]
fn an_operator_without_users_is_left_out_but_keeps_its_static_slice() {
    let case = Case::new(&[3.0, 1.0]).join(0.0, 1, 1, &[(0, 12.0)]).until(2.0);
    assert_near(case.run("").utility, log(12.0), 1e-12);
    assert_near(case.run("slicing=static").utility, log(3.0), 1e-12);
    assert_eq!(case.run("").operators[0].utility, None);
}

#[test]
fn an_instant_with_nobody_is_left_out_and_a_mean_of_nothing_is_none() {
    let visit = |leaves_s| {
        Case::new(&[1.0]).join(2.25, 1, 0, &[(0, 5.0)]).leave(leaves_s, 1).until(10.0).run("")
    };
    assert_near(visit(4.5).utility, log(5.0), 1e-12);
    assert_eq!((visit(4.5).samples, visit(4.5).mean_users), (2, 0.225));
    assert_eq!((visit(2.75).utility, visit(2.75).rate_mbps.p50), (None, None));
}

#[test]
fn a_sample_comes_after_the_events_of_its_instant() {
    let case = Case::new(&[1.0]).join(0.5, 1, 0, &[(0, 5.0)]).report(1.0, 1, &[(0, 7.0)]);
    assert_near(case.run("").utility, log(7.0), 1e-12);
}

#[test]
fn handoffs_give_stays_ping_pongs_and_a_net_utility() {
    let hop = |case: Case, (time_s, cell)| case.report(time_s, 1, &[(cell, 5.0)]);
    let joined = Case::new(&[1.0]).join(0.0, 1, 0, &[(0, 5.0)]);
    // Back after exactly 1 s, back after 3 s, and on to a third cell at once.
    let case = [(2.0, 1), (3.0, 0), (6.0, 1), (6.5, 2)].into_iter().fold(joined, hop).until(10.0);
    let summary = case.run("interruption_s=0.5");
    assert_eq!((summary.handoffs.forced, summary.handoffs.ping_pongs), (4, 1));
    assert_near(summary.handoffs.per_user_second, 0.4, 1e-12);
    assert_near(summary.stay_s.mean, 6.5 / 4.0, 1e-12);
    assert_near(summary.net_utility, log(5.0 * 0.8), 1e-12);
    assert_eq!(case.run("interruption_s=3").net_utility, None);

    let after_warmup = case.run("trace.warmup_s=5");
    assert_eq!((after_warmup.handoffs.total, after_warmup.duration_s), (2, 5.0));
}

#[test]
fn downloads_run_back_to_back_within_and_across_seconds() {
    let alone = |rate_mbps| {
        Case::new(&[1.0])
            .join(0.0, 1, 0, &[(0, rate_mbps)])
            .until(40.0)
            .run("file_mbit=8")
            .download_s
    };
    assert_near(alone(3.0).mean, 8.0 / 3.0, 1e-9);
    assert_near(alone(100.0).mean, 0.08, 1e-9);
    assert_eq!(alone(0.1).mean, None);
}

#[test]
fn latency_counts_each_kind_of_event_and_the_work_that_it_took() {
    let case = Case::new(&[1.0])
        .join(0.1, 1, 0, &[(0, 10.0), (1, 8.0)])
        .join(0.2, 2, 0, &[(0, 10.0)])
        .report(0.3, 2, &[(0, 9.0)]);
    let summary = case.simulation(&Scenario::default()).with_latency().run().unwrap();
    let latency = summary.latency_ns.unwrap();
    assert_eq!(
        [&latency.join, &latency.report, &latency.leave].map(|kind| kind.time.count),
        [2, 1, 0]
    );
    assert_eq!(
        latency.join.by_chain_length.iter().map(|tail| tail.count).collect::<Vec<_>>(),
        [1, 1]
    );
    // The first join weighs its two links and one move. The second weighs one link, and a move at each of two steps.
    assert_eq!((latency.join.candidates.mean, latency.join.cells.max), (Some(3.0), Some(2)));
    assert_eq!((latency.report.candidates.max, latency.report.cells.max), (Some(0), Some(1)));
}
