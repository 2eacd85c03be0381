//! `run` and `replay`: the same bytes every time, and results that agree with each other.

use crate::sandbox::{SMALL, Sandbox};

#[test]
fn one_seed_gives_the_same_bytes_on_any_number_of_threads() {
    let sandbox = Sandbox::new();
    for scenario in ["default", "vehicles"] {
        let run = |seed: u32, threads: u32| {
            let folder = format!("{scenario}-{seed}-{threads}");
            let options = format!(
                "--users-per-cell 3 --duration 40 --bound --seed {seed} --threads {threads}"
            );
            let table = sandbox.run(&format!(
                "run {scenario} {options} --out {folder} --record {folder}/events.gz"
            ));
            (table, sandbox.files(&folder))
        };
        let alone = run(1, 1);
        assert!(alone == run(1, 2) && alone == run(1, 7) && alone.0 != run(2, 1).0, "{scenario}");
    }
}

#[test]
fn the_world_is_the_same_under_every_policy() {
    let sandbox = Sandbox::new();
    let events = |options: &str| {
        sandbox.run(&format!("run {SMALL} {options} --record events.jsonl"));
        sandbox.read("events.jsonl")
    };
    let under_gllg = events("");
    for policy in ["strongest", "a3", "dg", "glg", "centralized", "gllg -m 0 --slicing static"] {
        assert!(events(&format!("--policy {policy}")) == under_gllg, "{policy}");
    }
}

#[test]
fn a_recording_replays_to_the_live_run_also_under_other_settings() {
    let sandbox = Sandbox::holding("traces");
    for world in [&format!("run {SMALL}"), "replay grid.fcd.xml --sites grid.sites.csv"] {
        sandbox.run(&format!("{world} --record events.jsonl.gz"));
        for options in ["", "-m 1", "--policy a3", "--policy centralized --slicing static --bound"]
        {
            sandbox.run(&format!("{world} {options} --out live"));
            sandbox.run(&format!("replay events.jsonl.gz {options} --out replayed"));
            for file in ["handoffs.csv", "samples.csv", "summary.json"] {
                // A recording has no positions.
                let [live, replayed] = ["live", "replayed"].map(|folder| {
                    let text = sandbox.read(&format!("{folder}/{file}"));
                    Vec::from_iter(
                        text.lines().filter(|line| !line.contains("\"per_km\"")).map(String::from),
                    )
                });
                assert!(live == replayed && live.len() > 10, "{world} {options}: {file}");
            }
        }
    }
}

#[test]
fn the_stored_scenario_gives_the_same_results() {
    let sandbox = Sandbox::holding("traces");
    for command in [
        &format!("run hotspots {SMALL} --set fading=rayleigh -m 2"),
        "replay waypoint.ns2 --warmup 5",
    ] {
        sandbox.run(&format!("{command} --out first"));
        sandbox.run("run first/scenario.ron --out second");
        assert!(sandbox.files("first") == sandbox.files("second"), "{command}");
    }
}

#[test]
fn the_files_and_the_log_agree_with_the_summary() {
    let sandbox = Sandbox::new();
    let summary = sandbox.json(&format!("run {SMALL} --out results"));
    let handoffs = sandbox.rows("results/handoffs.csv");
    for cause in ["direct", "forced", "chain"] {
        assert_eq!(
            summary["handoffs"][cause],
            handoffs.iter().filter(|row| row["cause"] == cause).count()
        );
    }
    assert_eq!(
        summary["operators"][1]["handoffs"],
        handoffs.iter().filter(|row| row["operator"] == "B").count()
    );
    assert!(
        handoffs.iter().all(|row| row["cause"] == "forced" || !row["gain_nats"].starts_with('-'))
    );

    let times_s = sandbox.numbers("results/handoffs.csv", "time_s");
    assert!(times_s.is_sorted() && times_s[0] >= 2.0);
    let utilities = sandbox.numbers("results/samples.csv", "utility");
    assert_eq!(summary["utility"], utilities.iter().sum::<f64>() / 20.0);

    let (_, log) =
        sandbox.ends_with(0, "run --rings 1 --users-per-cell 3 --duration 22 --warmup 0 -v");
    let in_warmup = |line: &&str| line.starts_with("debug: 0.") || line.starts_with("debug: 1.");
    assert_eq!(
        log.lines().filter(|line| line.contains("handoff of user") && !in_warmup(line)).count(),
        handoffs.len()
    );
}

#[test]
fn timing_changes_no_result_and_the_work_is_the_same_every_time() {
    let sandbox = Sandbox::new();
    let run = || {
        let mut summary = sandbox.json(&format!("run {SMALL} --latency"));
        let latency = summary.as_object_mut().unwrap().shift_remove("latency_ns").unwrap();
        (summary, latency)
    };
    let ((summary, latency), (_, again)) = (run(), run());
    assert_eq!(summary, sandbox.json(&format!("run {SMALL}")));
    let kinds = ["join", "move", "leave"];
    assert_eq!(
        summary["events"],
        kinds.map(|kind| latency[kind]["count"].as_u64().unwrap()).iter().sum::<u64>()
    );
    for kind in kinds {
        assert!(
            ["p50", "p90", "p99", "p99_9", "max"]
                .map(|key| latency[kind][key].as_u64().unwrap())
                .is_sorted()
        );
        assert!(["candidates", "cells"].iter().all(|key| latency[kind][key] == again[kind][key]));
    }
}

#[test]
fn a_failed_or_killed_run_spoils_no_earlier_result_and_leaves_none_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.run("run --duration 5 --out results --record results/events.jsonl");
    let earlier = sandbox.files("results");
    sandbox.write(
        "faulty.jsonl",
        sandbox.read("results/events.jsonl").replace(r#""end"}"#, r#""stop"}"#),
    );
    for folder in ["results", "fresh"] {
        sandbox.assert_refuses(
            &format!("replay faulty.jsonl --out {folder} --record {folder}/events.jsonl"),
            "unknown event",
        );
    }
    assert!(sandbox.files("results") == earlier && sandbox.files("fresh").is_empty());

    let bytes =
        |folder| sandbox.files(folder).into_values().map(|contents| contents.len()).sum::<usize>();
    let before = bytes("results");
    sandbox.kill_when("run --duration 1e6 --out results --record results/events.jsonl", || {
        bytes("results") > before + 500_000
    });
    let mut visible = sandbox.files("results");
    visible.retain(|name, _| !name.to_string_lossy().starts_with('.'));
    assert!(visible == earlier);

    sandbox.run("run --duration 5 --out results --record results/events.jsonl");
    assert!(
        sandbox.files("results") == earlier,
        "the next run clears away what the killed one left"
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_a_failure_that_names_the_file() {
    let (_, message) = Sandbox::new().ends_with(1, &format!("run {SMALL} --record /dev/full"));
    assert!(message.contains("/dev/full: cannot be written"), "{message}");
}
