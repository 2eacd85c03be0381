//! Whole runs against the figures of a separate, plain implementation, and against a calibration curve.

use morasim::{Simulation, Summary};

use crate::cases::{assert_near, scenario};

fn runs(name: &str, settings: &str) -> Vec<Summary> {
    let run = |seed| {
        let scenario = scenario(name, &format!("seed={seed} warmup=5 duration=25 {settings}"));
        Simulation::new(&scenario).unwrap().run().unwrap()
    };
    (1..=4).map(run).collect()
}

fn mean(runs: &[Summary], measure: impl Fn(&Summary) -> Option<f64>) -> f64 {
    runs.iter().map(|run| measure(run).unwrap()).sum::<f64>() / runs.len() as f64
}

/// Each row has settings, its utility less GLLG's, the noise of that, and its handoffs per user
/// and second. The known utilities have four decimals, so no noise is under 0.0001.
fn check_rows(name: &str, rows: &[(&str, f64, f64, f64)]) {
    let gllg = mean(&runs(name, ""), |run| run.utility);
    for &(settings, lead, noise, handoff_rate) in rows {
        println!("{name} with {settings}");
        let runs = runs(name, settings);
        assert_near(mean(&runs, |run| run.utility) - gllg, lead, noise);
        assert_near(mean(&runs, |run| run.handoffs.per_user_second), handoff_rate, 0.02);
    }
}

#[test]
fn the_papers_scenario_gives_the_known_rows() {
    check_rows(
        "paper",
        &[
            ("policy=strongest slicing=static", -0.150, 0.015, 0.468),
            ("slicing=static", -0.079, 0.012, 0.704),
            ("policy=strongest", -0.040, 0.004, 0.468),
            ("m=0", -0.0075, 0.0007, 0.485),
            ("m=1", 0.0001, 0.00015, 0.725),
            ("m=2", 0.0001, 0.00015, 0.765),
            ("m=3", 0.0, 0.0, 0.741),
        ],
    );
}

#[test]
fn the_pedestrian_scenario_gives_the_known_rows() {
    check_rows(
        "pedestrian",
        &[
            ("policy=strongest", -0.040, 0.007, 0.156),
            ("m=0", -0.0024, 0.0005, 0.163),
            ("m=3", 0.0, 0.0, 0.242),
            ("hysteresis=1.25", -0.0031, 0.0006, 0.150),
            ("hysteresis=2", -0.027, 0.003, 0.102),
        ],
    );
}

#[test]
fn the_papers_channel_gives_the_known_sinr_and_utility() {
    let (shannon, cqi) = (runs("paper", ""), runs("paper", "rates=cqi"));
    assert_near(mean(&shannon, |run| run.utility), 0.267, 0.04);
    assert_near(mean(&shannon, |run| run.utility) - mean(&cqi, |run| run.utility), 0.639, 0.01);
    assert_near(mean(&shannon, |run| run.best_sinr_db.p5), -4.0, 0.15);
    assert_near(mean(&shannon, |run| run.best_sinr_db.p50), 2.6, 0.2);
    assert_near(mean(&shannon, |run| run.best_sinr_db.p95), 14.8, 0.3);
}

#[test]
fn itu_umi_is_within_six_tenths_of_a_decibel_of_the_winner_curve() {
    let sinr_db =
        Simulation::new(&scenario("itu-umi", "duration=1")).unwrap().run().unwrap().best_sinr_db;
    assert_near(sinr_db.p5, -3.01, 0.6);
    assert_near(sinr_db.p50, 5.57, 0.6);
    assert_near(sinr_db.p95, 15.33, 0.6);
}

#[test]
fn sharing_gains_most_where_operators_crowd_different_places() {
    let gain = |name| {
        mean(&runs(name, ""), |run| run.utility)
            - mean(&runs(name, "slicing=static"), |run| run.utility)
    };
    assert!(gain("hotspots") > 4.0 * gain("pedestrian"));
}
