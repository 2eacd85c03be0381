//! A sweep gives no number that misleads, and says what it leaves out.

use crate::sandbox::{SMALL, Sandbox};

#[test]
fn no_setting_wins_by_reporting_less_often() {
    let sandbox = Sandbox::new();
    let sweep =
        format!("sweep pedestrian {SMALL} --seeds 2 --budget 5 --vary report_period_s=1,10");
    let (table, warning) = sandbox.ends_with(0, &format!("{sweep} --out alone"));
    assert!(warning.contains("no setting is named the best") && !table.contains("best setting"));
    for mark in ["unbeaten", "best_within_budget"] {
        assert_eq!(sandbox.numbers("alone/sweep.csv", mark), [0.0; 2]);
    }
    let table = sandbox.run(&format!("{sweep} slicing=static,dynamic --out crossed"));
    assert_eq!(sandbox.numbers("crossed/sweep.csv", "best_within_budget"), [0.0, 1.0, 0.0, 1.0]);
    assert!(table.contains("the best setting for report_period_s=10 is"), "{table}");
}

#[test]
fn a_measure_that_some_seeds_lack_has_no_mean() {
    let sandbox = Sandbox::new();
    let sweep = "sweep paper --rings 1 --duration 10 --vary interruption_s=0.05,1.48 --out study";
    let (table, warning) = sandbox.ends_with(0, sweep);
    let runs = sandbox.rows("study/runs.csv");
    assert_eq!(runs.iter().filter(|run| run["net_utility"].is_empty()).count(), 5);
    let rows = sandbox.rows("study/sweep.csv");
    for column in ["net_utility", "net_utility_ci95", "net_utility_diff"] {
        assert!(!rows[0][column].is_empty() && rows[1][column].is_empty(), "{column}");
    }
    let note = "interruption_s=1.48, there is no mean of net_utility: missing on 5 of 10 seeds";
    assert!(table.contains(note) && warning.contains(note), "{table}");
}

#[test]
fn a_precision_is_not_judged_on_a_few_seeds() {
    let sandbox = Sandbox::new();
    let findings = sandbox.json(&format!("sweep {SMALL} --seeds 2 --precision 90% --out study"));
    assert_eq!(findings["seeds"], 30);
}

#[test]
fn g_w_is_left_out_of_a_large_network_unless_it_is_asked_for() {
    let sandbox = Sandbox::new();
    let sweep = "sweep pedestrian --duration 1 --warmup 0 --users-per-cell 36 --vary m=1 --seeds 1 --out study";
    assert!(sandbox.run(sweep).contains("--always-g-w adds it"));
    assert!(
        sandbox.files("study/runs").len() == 1
            && sandbox.rows("study/sweep.csv")[0]["g_w"].is_empty()
    );
    assert!(!sandbox.run(&format!("{sweep} --always-g-w")).contains("left out"));
    assert!(sandbox.numbers("study/sweep.csv", "g_w")[0] > 0.0);
}
