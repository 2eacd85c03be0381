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

/// Settings, their utility less GLLG's, the noise of that, and their handoffs per user and second.
/// The known utilities have four decimals, so no noise is under 0.0001.
type Row<'a> = (&'a str, f64, f64, f64);

/// The noise of a handoff rate, and of its difference from GLLG's on the same seeds.
const HANDOFF_NOISE: f64 = 0.02;
const PAIRED_NOISE: f64 = 0.006;

/// Each row must fit its own runs, and those of no other row. The last row is GLLG's.
fn check_rows(name: &str, rows: &[Row]) {
    let measure = |&(settings, ..): &Row| {
        let runs = runs(name, settings);
        (mean(&runs, |run| run.utility), mean(&runs, |run| run.handoffs.per_user_second))
    };
    let found: Vec<_> = rows.iter().map(measure).collect();
    let (gllg, known_gllg_rate) = (found[found.len() - 1], rows[rows.len() - 1].3);
    let fits = |&(_, lead, noise, known_rate): &Row, (utility, rate): (f64, f64)| {
        (utility - gllg.0 - lead).abs() <= noise
            && (rate - known_rate).abs() <= HANDOFF_NOISE
            && ((rate - gllg.1) - (known_rate - known_gllg_rate)).abs() <= PAIRED_NOISE
    };
    for row in rows {
        for (other, &figures) in rows.iter().zip(&found) {
            let is_own = row.0 == other.0;
            assert_eq!(
                fits(row, figures),
                is_own,
                "{row:?} on {}: {figures:?}, GLLG {gllg:?}",
                other.0
            );
        }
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
            ("hysteresis=1.25", -0.0031, 0.0006, 0.150),
            ("hysteresis=2", -0.027, 0.003, 0.102),
            ("m=3", 0.0, 0.0, 0.242),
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

/// The known figures are from 4 seeds of 20 s on a path-loss slope of 36.7, and these from 2 of 15 s.
#[test]
fn on_urban_gllg_has_more_rate_than_a3_for_as_many_handoffs_and_fewer_failures() {
    let figures = |settings: &str| {
        let run = |seed| {
            let scenario =
                scenario("urban", &format!("seed={seed} warmup=2 duration=15 {settings}"));
            Simulation::new(&scenario).unwrap().with_threads(2).run().unwrap()
        };
        let runs = [1, 2].map(run);
        let decided = |run: &Summary| (run.handoffs.total - run.handoffs.recovery) as f64;
        let rate = mean(&runs, |run| Some(decided(run) / (run.mean_users * run.duration_s)));
        (mean(&runs, |run| run.utility), rate, mean(&runs, |run| run.failures?.per_handoff))
    };
    let (a3, gllg) = (figures("policy=a3"), figures(""));
    let told_once_a_second = figures("hysteresis=1 decision_period_s=1");
    for (found, lead, rate) in
        [(a3, 0.0, 0.092), (gllg, 0.038, 0.093), (told_once_a_second, -0.030, 0.134)]
    {
        assert_near(found.0 - a3.0, lead, 0.01);
        assert_near(found.1, rate, 0.1 * rate);
    }
    assert!(gllg.2 < a3.2 / 2.0 && told_once_a_second.2 > 2.0 * a3.2);
}
