//! `sweep`: the same bytes however it is run, and nothing lost or mixed.

use crate::sandbox::{SMALL, Sandbox};

pub fn tables(sandbox: &Sandbox, folder: &str) -> [String; 2] {
    ["runs.csv", "sweep.csv"].map(|file| sandbox.read(&format!("{folder}/{file}")))
}

fn stored_runs(sandbox: &Sandbox, folder: &str) -> usize {
    let names = sandbox.files(&format!("{folder}/runs")).into_keys();
    names.filter(|name| name.extension().is_some_and(|ending| ending == "json")).count()
}

#[test]
fn threads_shards_and_two_kills_all_give_the_same_bytes() {
    let sandbox = Sandbox::new();
    let sweep = format!(
        "sweep {SMALL} --vary m=0..2 slicing=dynamic,static mean_stay_s=5,50 --seeds 12 --out"
    );
    sandbox.run(&format!("{sweep} alone --threads 1"));
    sandbox.run(&format!("{sweep} threads --threads 40"));
    std::thread::scope(|scope| {
        for shard in 0..3 {
            let (sandbox, sweep) = (&sandbox, &sweep);
            scope.spawn(move || sandbox.run(&format!("{sweep} shards --shard {shard}/3")));
        }
    });
    for stored in [10, 60] {
        sandbox.kill_when(&format!("{sweep} killed --threads 1"), || {
            stored_runs(&sandbox, "killed") >= stored
        });
    }
    let stored = stored_runs(&sandbox, "killed");
    let (_, message) = sandbox.ends_with(0, &format!("{sweep} killed"));
    assert!(message.contains(&format!("{stored} runs stored")), "{message}");
    assert!(sandbox.files("killed") == sandbox.files("alone"));
    for folder in ["threads", "shards"] {
        assert!(tables(&sandbox, folder) == tables(&sandbox, "alone"), "{folder}");
    }
}

#[test]
fn each_row_equals_that_run_made_alone() {
    let sandbox = Sandbox::holding("traces");
    for (sweep, alone) in [
        (format!("sweep {SMALL}"), format!("run {SMALL}")),
        ("sweep --trace walks.csv".into(), "replay walks.csv".into()),
    ] {
        let folder = &alone[..3];
        sandbox.run(&format!("{sweep} --bound --vary policy=gllg,a3,centralized slicing=dynamic,static --seed 5 --seeds 2 --out {folder}"));
        let rows = sandbox.rows(&format!("{folder}/runs.csv"));
        assert_eq!(rows.len(), 12);
        for row in rows {
            let summary = sandbox.json(&format!(
                "{alone} --bound --policy {} --slicing {} --seed {}",
                row["policy"], row["slicing"], row["seed"]
            ));
            let found = ["utility", "handoffs_per_user_second", "utility_bound"]
                .map(|column| row[column].parse::<f64>().ok());
            assert_eq!(
                found,
                [
                    &summary["utility"],
                    &summary["handoffs"]["per_user_second"],
                    &summary["utility_bound"]
                ]
                .map(|value| value.as_f64())
            );
        }
    }
}

#[test]
fn more_seeds_and_values_extend_a_study_and_a_damaged_run_is_made_again() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("sweep {SMALL} --vary hysteresis=1,2 --seeds 2 --out grown"));
    let (damaged, _) = sandbox.files("grown/runs").pop_first().unwrap();
    sandbox.write(std::path::Path::new("grown/runs").join(damaged), "{\"setting\":");
    let larger = format!("sweep {SMALL} --vary hysteresis=1..2:0.5 --seeds 3 --out");
    let (_, message) = sandbox.ends_with(0, &format!("{larger} grown"));
    assert!(message.contains("3 runs stored, 6 runs to make"), "{message}");
    sandbox.run(&format!("{larger} fresh"));
    assert!(tables(&sandbox, "grown") == tables(&sandbox, "fresh"));
}

#[test]
fn a_folder_of_another_study_is_refused_with_the_difference() {
    let sandbox = Sandbox::holding("traces");
    let sweep = "sweep --trace walks.csv --seeds 2 --out study --vary";
    sandbox.run(&format!("{sweep} m=0,1"));
    let before = sandbox.files("study");
    sandbox.assert_refuses(
        &format!("{sweep} m=0,1 --hysteresis 2"),
        "`hysteresis` was 1.0, and is now 2.0",
    );
    sandbox
        .assert_refuses(&format!("{sweep} hysteresis=1,2"), "it varies m, and this one hysteresis");
    sandbox.assert_refuses("run --out study", "holds a study");
    let walks = sandbox.read("walks.csv");
    sandbox.write("walks.csv", walks.trim_end().rsplit_once('\n').unwrap().0);
    sandbox.assert_refuses(&format!("{sweep} m=0,1"), "its contents have changed");
    assert!(sandbox.files("study") == before);

    sandbox.write("walks.csv", walks);
    sandbox.write(
        "study/study.json",
        sandbox.read("study/study.json").replace("\"model_version\": ", "\"model_version\": 9"),
    );
    sandbox.assert_refuses(&format!("{sweep} m=0,1"), "simulates differently");
}

#[test]
fn the_statistics_follow_from_the_runs() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("sweep {SMALL} --vary m=3,0 --baseline m=0 --seeds 5 --out study"));
    let runs = |column| sandbox.numbers("study/runs.csv", column)[..5].to_vec();
    let found = |column| sandbox.numbers("study/sweep.csv", column)[0];
    let less_none = |column| {
        runs(column)
            .iter()
            .zip(runs("utility_without_chains"))
            .map(|(a, b)| a - b)
            .collect::<Vec<_>>()
    };
    let mean = |values: &[f64]| values.iter().sum::<f64>() / 5.0;
    let half_width = |values: &[f64]| {
        let squares: f64 =
            values.iter().map(|value| (value - mean(values)) * (value - mean(values))).sum();
        2.776_445 * (squares / 4.0 / 5.0).sqrt()
    };
    for (column, wanted) in [
        ("utility", mean(&runs("utility"))),
        ("utility_ci95", half_width(&runs("utility"))),
        ("utility_diff", mean(&less_none("utility"))),
        ("utility_diff_ci95", half_width(&less_none("utility"))),
        ("g_w", mean(&less_none("utility")) / mean(&less_none("utility_under_glg"))),
    ] {
        assert!((found(column) - wanted).abs() < 1e-9, "{column}");
    }
    assert_eq!(
        sandbox.json(&format!("run {SMALL} --policy glg"))["utility"],
        runs("utility_under_glg")[0]
    );
}

#[test]
fn precision_adds_seeds_until_the_intervals_are_narrow_or_the_cap_is_reached() {
    let sandbox = Sandbox::new();
    let sweep = format!("sweep {SMALL} --seeds 3 --out study --precision");
    sandbox.run(&format!("{sweep} 6%"));
    let found = |column: &str| sandbox.numbers("study/sweep.csv", column)[0];
    assert!(found("seeds") > 3.0);
    for column in ["handoffs_per_user_second", "geometric_mean_rate_mbps"] {
        assert!(found(&format!("{column}_ci95")) <= 0.06 * found(column));
    }
    let (_, warning) = sandbox.ends_with(0, &format!("{sweep} 0.01% --max-seeds 7"));
    assert!(found("seeds") == 7.0 && warning.contains("still wider"));
}

#[test]
fn the_trade_off_marks_the_unbeaten_and_the_best_within_a_budget() {
    let sandbox = Sandbox::new();
    let settings = "--vary slicing=dynamic,static hysteresis=1,2,4 --bound --budget 0.1";
    let table = sandbox.run(&format!("sweep pedestrian {SMALL} {settings} --seeds 3 --out study"));
    let column = |name| sandbox.numbers("study/sweep.csv", name);
    let (utility, handoffs) = (column("utility"), column("handoffs_per_user_second"));
    let is_beaten = |one: usize| {
        (0..6).any(|other| utility[other] > utility[one] && handoffs[other] <= handoffs[one])
    };
    assert_eq!(
        column("unbeaten"),
        (0..6).map(|one| f64::from(!is_beaten(one))).collect::<Vec<_>>()
    );
    assert!((0..6).any(is_beaten) && handoffs[0] > 0.1);

    let best = (0..6)
        .filter(|&one| handoffs[one] <= 0.1)
        .max_by(|&a, &b| utility[a].total_cmp(&utility[b]));
    assert_eq!(column("best_within_budget").iter().position(|&mark| mark == 1.0), best);
    assert!(table.contains("the best setting is slicing=dynamic"), "{table}");
    assert!(column("ceiling_gap").iter().all(|&gap| gap >= 0.0));
    assert!(
        column("least_handoffs_per_user_second")
            .iter()
            .zip(&handoffs)
            .all(|(least, made)| least <= made)
    );
}

#[test]
fn a_sweep_over_traces_keeps_to_its_durations() {
    let sandbox = Sandbox::holding("traces");
    sandbox.run(
        "sweep --vary duration=5,50 trace=walks.csv,grid.fcd.xml --warmup 3 --seeds 1 --out study",
    );
    let rows = sandbox.rows("study/runs.csv");
    for row in &rows {
        let options = format!("--duration {} --warmup 3", row["duration"]);
        let alone = sandbox.json(&format!("replay {} {options}", row["trace"]));
        assert_eq!(alone["utility"], row["utility"].parse::<f64>().unwrap());
        assert_eq!(
            alone,
            sandbox.json(&format!("run {options} --set trace.files={}", row["trace"]))
        );
    }
    assert_eq!(rows.len(), 4);
    sandbox.assert_refuses("sweep --vary trace=walks.csv,[] --out mixed", "cannot mix");
}

#[test]
fn a_sweep_that_fails_before_its_first_run_leaves_its_folder_free() {
    let sandbox = Sandbox::holding("traces");
    let sweep = "sweep --trace small.events.jsonl --seeds 1 --out study";
    sandbox.assert_refuses(&format!("{sweep} --warmup 9999"), "shorten it with --warmup");
    sandbox.run(&format!("{sweep} --vary bound=false,true"));
    assert!(
        sandbox
            .ends_with(0, &format!("{sweep} --vary bound=true,false"))
            .1
            .contains("0 runs to make")
    );
}

#[test]
fn a_study_knows_a_radio_map_by_its_contents() {
    let sandbox = Sandbox::holding("traces");
    let sweep =
        |map: &str| format!("sweep --trace grid.fcd.xml --radio-map {map} --seeds 2 --out study");
    sandbox.run(&sweep("grid.map.npz"));
    let map = std::fs::read(sandbox.path("grid.map.npz")).unwrap();
    sandbox.write("moved.npz", &map);
    assert!(sandbox.ends_with(0, &sweep("moved.npz")).1.contains("2 runs stored, 0 runs to make"));
    sandbox.write("grid.map.npz", [map, vec![0]].concat());
    sandbox.assert_refuses(&sweep("grid.map.npz"), "`radio_map.file` is another file");
}
