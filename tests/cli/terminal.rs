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
