//! The command line, as people and their scripts use it.

mod bad_input;
mod install;
mod reports;
mod runs;
mod sandbox;
#[cfg(target_os = "linux")]
mod slurm;
mod stored;
mod sweeps;
mod terminal;
mod traces;
