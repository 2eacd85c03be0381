//! The files that say where handoffs and failures happened agree with the summary.

use std::collections::BTreeMap;

use crate::sandbox::{SMALL, Sandbox};

fn total(sandbox: &Sandbox, file: &str, column: &str) -> u64 {
    sandbox.numbers(&format!("out/{file}"), column).iter().sum::<f64>() as u64
}

#[test]
fn every_handoff_and_failure_is_in_one_square_and_one_pair() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json(&format!(
        "run urban {SMALL} --set decision_period_s=2 --set ping_pong_s=20 --out out"
    ));
    let count =
        |section: &str, key: &str| summary[section][key].as_u64().filter(|&n| n > 0).unwrap();
    for file in ["squares.csv", "cell_pairs.csv"] {
        assert_eq!(total(&sandbox, file, "handoffs"), count("handoffs", "total"));
        assert_eq!(total(&sandbox, file, "failures"), count("failures", "total"));
    }
    assert_eq!(total(&sandbox, "cell_pairs.csv", "ping_pongs"), count("handoffs", "ping_pongs"));

    let (handoffs, failures) = (sandbox.rows("out/handoffs.csv"), sandbox.rows("out/failures.csv"));
    assert_eq!(failures.len() as u64, count("failures", "total"));
    let recoveries: Vec<_> = handoffs.iter().filter(|row| row["cause"] == "recovery").collect();
    assert_eq!(recoveries.len() as u64, count("handoffs", "recovery"));
    for row in recoveries {
        let is_its_failure = |failure: &BTreeMap<_, _>| {
            failure["time_s"] == row["time_s"] && failure["user"] == row["trigger_user"]
        };
        assert!(row["trigger_event"] == "failure" && failures.iter().any(is_its_failure));
    }
}

#[test]
fn a_handoff_is_counted_where_its_user_reported() {
    let sandbox = Sandbox::new();
    sandbox.write("walk.csv", "time,id,x,y\n0,ann,0,5\n100,ann,1000,5\n");
    sandbox.write("sites.csv", "name,x,y,azimuth\nWest,0,5,90\nEast,1000,5,270\n");
    let options = "--policy strongest --set shadowing.sigma_db=0 --coordinates metres";
    sandbox.run(&format!("replay walk.csv --sites sites.csv {options} --out out"));
    assert_eq!(sandbox.read("out/squares.csv"), "x_m,y_m,side_m,handoffs,failures\n505,5,10,1,0\n");
    assert!(sandbox.read("out/cell_pairs.csv").ends_with("\nWest,East,1,0,0\n"));
    assert!(!sandbox.path("out/failures.csv").exists());
}

#[test]
fn the_drive_test_has_one_users_recorded_links_round_a_failure_of_hers() {
    let sandbox = Sandbox::new();
    let options = "--policy a3 --set a3.offset_db=5 --out out --record events.jsonl";
    sandbox.run(&format!("run urban {SMALL} {options}"));
    let rows = sandbox.rows("out/drive_test.csv");
    let (user, times_s) = (&rows[0]["user"], sandbox.numbers("out/drive_test.csv", "time_s"));
    let is_in_stretch = |row: &&BTreeMap<String, String>| {
        let time_s = row["time_s"].parse().unwrap();
        row["user"] == *user && (times_s[0]..=times_s[times_s.len() - 1]).contains(&time_s)
    };
    assert!(sandbox.rows("out/failures.csv").iter().any(|row| is_in_stretch(&row)));

    let mut powers_dbm = BTreeMap::new();
    for line in
        sandbox.read("events.jsonl").lines().filter(|line| line.contains(&format!(":{user},")))
    {
        let event: serde_json::Value = serde_json::from_str(line).unwrap();
        for link in event["rates"].as_array().into_iter().flatten() {
            let key = format!("{:.6} {} {}", event["t"].as_f64().unwrap(), event["user"], link[0]);
            powers_dbm.insert(key, link[3].as_f64().unwrap());
        }
    }
    for row in &rows {
        let recorded_dbm =
            powers_dbm[&format!("{} {} {}", row["time_s"], row["user"], row["cell"])];
        assert!((row["power_dbm"].parse::<f64>().unwrap() - recorded_dbm).abs() < 0.006);
    }
}
