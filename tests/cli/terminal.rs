//! What people expect of any command.

use std::process::Stdio;

use crate::sandbox::{SMALL, Sandbox};

const COMMANDS: [&str; 8] =
    ["run", "replay", "inspect", "sweep", "paper", "report", "scenario", "completions"];

#[test]
fn each_command_has_an_example_and_completions() {
    let sandbox = Sandbox::new();
    for command in COMMANDS {
        assert!(
            sandbox
                .run(&format!("{command} --help"))
                .contains(&format!(":\n  morasim {command} ").trim_end().to_owned())
        );
    }
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let script = sandbox.run(&format!("completions {shell}"));
        assert!(
            COMMANDS.iter().chain(&["hysteresis"]).all(|word| script.contains(word)),
            "{shell}"
        );
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    for arguments in [&format!("run {SMALL} -v"), "scenario", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(arguments);
        let status = command
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .status();
        assert!(status.unwrap().success(), "{arguments}");
    }
}

#[test]
fn away_from_a_terminal_there_is_no_colour_and_no_bar() {
    let sandbox = Sandbox::new();
    let (table, messages) = sandbox.ends_with(0, "run");
    assert!(
        table.contains("geometric mean rate") && !table.contains('\x1b') && messages.is_empty()
    );
    assert!(!sandbox.run("--help").contains('\x1b'));
    assert_eq!(sandbox.ends_with(0, &format!("run {SMALL} --latency --out results -q")).1, "");
}

#[test]
fn a_printed_scenario_runs_as_the_built_in_one() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.ron", sandbox.run("scenario vehicles"));
    assert_eq!(
        sandbox.run(&format!("run mine.ron {SMALL}")),
        sandbox.run(&format!("run vehicles {SMALL}"))
    );
}

#[test]
fn a_setting_that_changes_nothing_is_warned_of() {
    let sandbox = Sandbox::holding("traces");
    for (index, (arguments, key)) in [
        ("run --policy a3 -m 1", Some("m")),
        ("run --area 0,0,1,1", Some("sites.area")),
        ("replay walks.csv --rings 4", Some("layout.rings")),
        ("replay small.events.jsonl --set sigma_db=0", Some("shadowing.sigma_db")),
        (
            "sweep --seeds 1 --trace walks.csv --vary users-per-cell=5,50",
            Some("population.users_per_cell"),
        ),
        ("sweep --seeds 1 --vary operators=2,3 --set operators.0.share=9", Some("operators")),
        ("sweep --seeds 1 --vary policy=a3,gllg m=0,1", None),
        ("replay walks.csv --operators 2 --max-gap 900", None),
    ]
    .into_iter()
    .enumerate()
    {
        let (_, messages) =
            sandbox.ends_with(0, &format!("{arguments} --duration 2 --out {index}"));
        assert_eq!(
            messages.split_once("` has no effect").and_then(|(head, _)| head.rsplit('`').next()),
            key,
            "{arguments}"
        );
    }
}
