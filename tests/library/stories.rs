//! Each policy's rule, in a story short enough to work out by hand.

use morasim::{CellId, Network, Policy, Report, Scenario};

use crate::cases::Case;

fn one_operator() -> Case {
    Case::new(&[1.0])
}

#[test]
fn a_leave_draws_a_user_into_the_lighter_cell_unless_its_chain_runs_outward() {
    let case = one_operator()
        .join(0.1, 1, 0, &[(0, 10.0)])
        .join(0.2, 2, 0, &[(0, 10.0), (1, 8.0)])
        .leave(0.3, 1);
    assert_eq!(case.handoffs(""), [(2, 1, 0, "chain")]);
    assert_eq!(case.handoffs("leave_chain=outward"), []);
    assert_eq!(case.handoffs("hysteresis=1.25"), []);
}

#[test]
fn the_last_step_of_a_chain_serves_the_network_and_not_the_user() {
    // She would gain 10% in cell 1, but halve the rate of its user. In cell 0 she harms nobody.
    let case = one_operator()
        .join(0.1, 1, 0, &[(1, 10.0)])
        .join(0.2, 2, 0, &[(1, 10.0)])
        .join(0.3, 3, 0, &[(0, 10.0), (1, 22.0)])
        .leave(0.4, 2);
    assert_eq!(case.handoffs("m=1"), []);
    assert_eq!(case.handoffs("m=2"), [(3, 0, 1, "chain"), (3, 1, 0, "chain")]);
}

#[test]
fn a_lost_cell_forces_a_handoff_whatever_the_hysteresis() {
    let case = one_operator().join(0.1, 1, 0, &[(0, 10.0)]).report(1.1, 1, &[(1, 1.0), (2, 2.0)]);
    for policy in ["gllg", "strongest", "a3", "dg", "glg", "centralized"] {
        assert_eq!(
            case.handoffs(&format!("policy={policy} hysteresis=1000")),
            [(1, 0, 2, "forced")]
        );
    }
}

#[test]
fn a3_waits_until_one_target_has_led_by_the_offset_for_the_time_to_trigger() {
    // Received power is 1 − 2^(−rate / 10) of the total, so 3 dB over a rate of 2 takes a rate of 4.31.
    let (ahead, barely, other) = ([(0, 2.0), (1, 4.4)], [(0, 2.0), (1, 4.2)], [(0, 2.0), (2, 4.4)]);
    let time_of_handoff = |reports: &[[(u32, f32); 2]]| {
        let joined = one_operator().join(0.0, 1, 0, &[(0, 2.0)]);
        let case = (1..)
            .zip(reports)
            .fold(joined, |case, (tick, rates)| case.report(0.2 * f64::from(tick), 1, rates));
        let mut times_s = Vec::new();
        case.watch("policy=a3", |run| {
            times_s.extend(run.handoffs().iter().map(|handoff| handoff.time.seconds()));
        });
        times_s.first().copied()
    };
    assert_eq!(time_of_handoff(&[ahead; 4]), Some(0.6));
    assert_eq!(time_of_handoff(&[barely; 6]), None);
    assert_eq!(time_of_handoff(&[ahead, ahead, barely, ahead, ahead, ahead]), Some(1.2));
    assert_eq!(time_of_handoff(&[other, other, ahead, ahead, ahead]), Some(1.0));
}

#[test]
fn a_newcomer_does_not_inherit_a3s_timer_from_one_who_left() {
    let ahead = [(0, 2.0), (1, 9.0)];
    let case = one_operator().join(0.0, 1, 0, &[(0, 2.0)]).report(1.0, 1, &ahead).leave(1.5, 1);
    assert_eq!(case.join(1.6, 2, 0, &[(0, 2.0)]).report(2.6, 2, &ahead).handoffs("policy=a3"), []);
}

#[test]
fn centralized_spreads_equal_users_over_equal_cells_at_the_sample() {
    let joined = (0..6).fold(one_operator(), |case, user| case.join(0.1, user, 0, &[(0, 5.0)]));
    let case =
        (0..6).fold(joined, |case, user| case.report(0.2, user, &[(0, 5.0), (1, 5.0), (2, 5.0)]));
    let summary = case.run("policy=centralized hysteresis=100");
    assert_eq!((summary.handoffs.chain, summary.handoffs.total), (4, 4));
    assert_eq!(summary.rate_mbps.p5, Some(2.5));
}

#[test]
fn a_policy_that_picks_a_cell_out_of_reach_gets_an_error() {
    struct Deaf;
    impl Policy for Deaf {
        fn choose_cell(&mut self, _: &Network, _: &Report<'_>) -> CellId {
            CellId::new(9)
        }
    }
    let simulation = one_operator().join(0.1, 4, 0, &[(0, 1.0)]).simulation(&Scenario::default());
    let error = simulation.with_policy(Deaf).run().unwrap_err();
    assert!(error.to_string().contains("cell 9 for user 4"), "{error}");
}
