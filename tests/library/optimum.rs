//! The exact optimum, the bound and the ceiling, against trying everything.

use std::f64::consts::LN_2;

use morasim::{Simulation, exact_optimum};

use crate::cases::{Case, Size, assert_near, scenario};
use crate::plain::PlainNetwork;

fn slicing_of(seed: u64) -> &'static str {
    ["slicing=dynamic", "slicing=static"][seed as usize % 2]
}

/// Looks at the network at each sampling instant at which somebody is present.
fn at_samples<T>(case: &Case, settings: &str, look: impl Fn(&morasim::Network) -> T) -> Vec<T> {
    let mut seen = Vec::new();
    case.watch(settings, |simulation| {
        let network = simulation.network();
        if network.now().seconds().fract() == 0.0 && network.users().next().is_some() {
            seen.push(look(network));
        }
    });
    seen
}

#[test]
fn the_exact_optimum_is_the_best_of_all_associations() {
    for seed in 0..60 {
        let case = Case::random(seed, Size { cells: 4, users: 7, events: 16 });
        at_samples(&case, slicing_of(seed), |network| {
            let (optimum, mut plain) =
                (exact_optimum(network).unwrap(), PlainNetwork::copy_of(network, &case.shares));
            let best = plain
                .every_association()
                .iter()
                .map(PlainNetwork::utility)
                .fold(f64::MIN, f64::max);
            assert!((optimum.utility - best).abs() < 1e-9, "seed {seed}");
            for (user, cell) in optimum.cells {
                plain.users.get_mut(&network.user_id(user)).unwrap().cell = cell.index() as u32;
            }
            assert_near(plain.utility(), best, 1e-9);
        });
    }
}

#[test]
fn the_exact_optimum_refuses_what_it_cannot_finish() {
    let mut simulation = Simulation::new(&scenario("paper", "")).unwrap();
    assert!(exact_optimum(simulation.network()).is_err());
    (0..570).for_each(|_| assert!(simulation.step().unwrap()));
    assert!(exact_optimum(simulation.network()).unwrap_err().to_string().contains("at most 120"));
}

#[test]
fn the_bound_is_never_below_the_exact_optimum() {
    for seed in 0..200 {
        let case = Case::random(seed, Size { cells: 5, users: 14, events: 4 + seed as usize % 40 });
        let Some(optimum) =
            at_samples(&case, slicing_of(seed), |network| exact_optimum(network).unwrap().utility)
                .pop()
        else {
            continue;
        };
        let summary = case.run(&format!(
            "{} bound=true trace.warmup_s={}",
            slicing_of(seed),
            case.end_s - 1.0
        ));
        assert!(summary.utility_bound.is_none_or(|bound| bound >= optimum - 1e-9), "seed {seed}");
    }
}

#[test]
fn centralized_is_within_ln_2_of_the_exact_optimum() {
    for seed in 0..100 {
        let case = Case::random(seed, Size { cells: 5, users: 14, events: 40 });
        let gaps =
            at_samples(&case, &format!("policy=centralized {}", slicing_of(seed)), |network| {
                exact_optimum(network).unwrap().utility
                    - PlainNetwork::copy_of(network, &case.shares).utility()
            });
        assert!(gaps.iter().all(|gap| (-1e-9..LN_2).contains(gap)), "seed {seed}: {gaps:?}");
    }
}

#[test]
fn on_the_papers_scenario_gllg_and_centralized_nearly_reach_the_bound() {
    let gap = |settings: &str| {
        let scenario = scenario("paper", &format!("bound=true warmup=3 duration=10 {settings}"));
        let summary = Simulation::new(&scenario).unwrap().run().unwrap();
        summary.utility_bound.unwrap() - summary.utility.unwrap()
    };
    assert_near(gap(""), 0.001, 0.001);
    assert_near(gap("policy=centralized"), 0.001, 0.001);
    assert_near(gap("m=0"), 0.008, 0.002);
}

#[test]
fn no_sequence_of_associations_lies_above_the_ceiling() {
    let mut closest = f64::MAX;
    for seed in 0..60 {
        // Three users who report anew before each of four instants: at most 12^4 sequences.
        let reports =
            Case::random(seed, Size { cells: 3, users: 1, events: 40 }).events.into_iter();
        let mut rates = reports.filter_map(|event| match event.2 {
            crate::cases::Deed::Report(rates) => Some(rates),
            _ => None,
        });
        let mut case = Case::new(&[1.0, 2.0]);
        for (second, user) in
            (0..4).flat_map(|second| (0..3).map(move |user| (f64::from(second), user)))
        {
            let rates = rates.next().unwrap();
            case = if second == 0.0 {
                case.join(0.5, user, user as usize % 2, &rates)
            } else {
                case.report(second + 0.5, user, &rates)
            };
        }
        let instants = at_samples(&case, slicing_of(seed), |network| {
            PlainNetwork::copy_of(network, &case.shares).every_association()
        });
        let summary = case.run(&format!("ceiling=true {}", slicing_of(seed)));

        // Each sequence as its last association, its sum of utilities and its handoffs.
        let mut sequences: Vec<_> =
            instants[0].iter().map(|first| (first, first.utility(), 0)).collect();
        for associations in &instants[1..] {
            let options: Vec<_> = associations.iter().map(|next| (next, next.utility())).collect();
            let extended = sequences.iter().flat_map(|&(last, sum, handoffs)| {
                options.iter().map(move |&(next, utility)| {
                    let moved = last
                        .users
                        .values()
                        .zip(next.users.values())
                        .filter(|(a, b)| a.cell != b.cell);
                    (next, sum + utility, handoffs + moved.count())
                })
            });
            sequences = extended.collect();
        }
        for (_, sum, handoffs) in sequences {
            let rate = handoffs as f64 / (summary.mean_users * summary.duration_s);
            let ceiling = summary
                .ceiling
                .iter()
                .map(|line| line.intercept + line.slope * rate)
                .fold(f64::MAX, f64::min);
            assert!(sum / 4.0 <= ceiling + 1e-9, "seed {seed}");
            closest = closest.min(ceiling - sum / 4.0);
        }
    }
    assert!(closest < 0.01, "the ceiling is loose everywhere: {closest}");
}
