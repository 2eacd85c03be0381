//! The `morasim` command.

fn main() -> std::process::ExitCode {
    morasim::cli::main()
}
