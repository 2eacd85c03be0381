//! Mobility traces and site lists, from the command line.
#![cfg(feature = "cli")]

use std::fs;
use std::process::Output;

use assert_cmd::cargo::cargo_bin_cmd;
use serde_json::Value;

fn morasim(words: &str, last: &[&str]) -> Output {
    cargo_bin_cmd!("morasim").args(words.split_whitespace()).args(last).output().unwrap()
}

fn json(words: &str, last: &[&str]) -> Value {
    let output = morasim(words, last);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}

fn file_with(text: &str) -> tempfile::TempPath {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    fs::write(&path, text).unwrap();
    path
}

#[test]
fn the_shipped_traces_are_told_apart_and_replayed() {
    for (file, format, users, path_length_m) in [
        ("traces/grid.fcd.xml", "SUMO FCD", 29, 28_270.1),
        ("traces/waypoint.ns2", "ns-2", 30, 15_971.6),
        ("traces/waypoint.movements.gz", "BonnMotion", 8, 6803.8),
        ("traces/walks.csv", "table", 5, 4175.1),
    ] {
        let found = json("inspect --json", &[file]);
        assert_eq!((&found["format"], &found["users"]), (&format.into(), &users.into()));
        assert!((found["path_length_m"].as_f64().unwrap() - path_length_m).abs() < 0.1, "{file}");
        assert!(
            json("replay --json", &[file])["handoffs"]["total"].as_u64().unwrap() > 0,
            "{file}"
        );
    }
}

#[test]
fn a_doubt_is_bad_input_and_names_the_option_that_settles_it() {
    let table = file_with("time,x,y\n01/02/2024 10:00,500,0\n02/02/2024 10:00,501,0\n");
    let table = [table.to_str().unwrap()];
    let refused = morasim("inspect", &table);
    assert_eq!(refused.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&refused.stderr).contains("--date-order day-first"));
    assert_eq!(json("inspect --json --date-order day-first", &table)["end_s"], 86_400.0);
}

#[test]
fn each_option_reaches_the_reader() {
    let table = file_with("0|1,500|7|a|Red\n9|1,600|7|a|Red\n30|1,900|7|a|Red\n");
    let options = "inspect --json --format table --time-column 1 --x-column 2 --y-column 3 \
                   --id-column 4 --operator-column 5 --decimal-mark point --coordinates meters \
                   --time-unit min --max-gap 600 --max-speed 0.1 --encoding cp1252";
    let found = json(options, &[table.to_str().unwrap()]);
    let measures =
        ["end_s", "path_length_m", "gaps", "jumps"].map(|key| found[key].as_f64().unwrap());
    assert_eq!(measures, [1800.0, 400.0, 1.0, 1.0]);
    assert_eq!(found["operators"][0], "Red");
}

#[test]
fn handoffs_name_the_traces_users_and_the_lists_cells() {
    let out = tempfile::tempdir().unwrap();
    let words = "replay traces/grid.fcd.xml --sites traces/grid.sites.csv --json --out";
    assert_eq!(json(words, &[out.path().to_str().unwrap()])["cells"], 14);
    let handoffs = fs::read_to_string(out.path().join("handoffs.csv")).unwrap();
    assert!(handoffs.contains(",west.0,") && handoffs.contains(",Market/270,"));
}

#[test]
fn an_area_and_named_columns_cut_a_network_out_of_a_list() {
    let list = file_with("a,b,c,d\nhere,-3.70,40.41,90\nnear,-3.71,40.42,90\nfar,2.17,41.38,90\n");
    let list = [list.to_str().unwrap()];
    let run = "run --json --duration 2 --warmup 0 --site-name-column a --site-x-column b \
               --site-y-column c --site-azimuth-column d --site-coordinates degrees";
    assert_eq!(morasim(&format!("{run} --sites"), &list).status.code(), Some(2));
    assert_eq!(json(&format!("{run} --area -4,40,-3,41 --sites"), &list)["cells"], 2);
}

#[test]
fn an_event_trace_may_write_whole_numbers_with_a_point() {
    let text = r#"{"format":"morasim-events","version":1.0,"cells":2.0,"operators":[{"name":"A","share":1}]}
        {"t":0,"event":"join","user":7.0,"operator":0.0,"rates":[[0.0,9.5]]}
        {"t":1,"event":"move","user":7,"rates":[[1.0,9.5]]}
        {"t":2,"event":"end"}"#;
    let replay = |text: &str| morasim("replay --json", &[file_with(text).to_str().unwrap()]);
    let summary: Value = serde_json::from_slice(&replay(text).stdout).unwrap();
    assert_eq!(summary["handoffs"]["forced"], 1);
    for (damaged, cause) in [
        (text.replace("7.0", "7.5"), "line 2: invalid value"),
        (format!("// a drive test\n{text}"), "line 1: the header is no JSON"),
    ] {
        assert!(String::from_utf8_lossy(&replay(&damaged).stderr).contains(cause), "{cause}");
    }
}
