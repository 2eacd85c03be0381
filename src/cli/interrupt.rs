//! A command that is told to end leaves no partial file. The library itself handles no signal.

use std::ffi::c_int;
use std::sync::Once;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use signal_hook::low_level::emulate_default_handler;

use crate::results::partial::remove_partial_files_and;

/// The process still dies of the signal, so that a shell's loop stops too.
pub(super) fn clean_up_at_signals() {
    static STARTED: Once = Once::new();
    STARTED.call_once(|| {
        let (ready, is_ready) = std::sync::mpsc::channel();
        // The handlers are set by the thread that serves them: without it they would swallow signals.
        let _ = std::thread::Builder::new().spawn(move || {
            let signals = Signals::new([SIGINT, SIGTERM, SIGHUP].into_iter().filter(is_fatal));
            let _ = ready.send(());
            if let Some(signal) = signals.ok().and_then(|mut signals| signals.forever().next()) {
                remove_partial_files_and(|| _ = emulate_default_handler(signal));
            }
        });
        let _ = is_ready.recv();
    });
}

/// What `nohup` or a shell has set to be ignored must stay so. Only Linux tells that without `unsafe`.
fn is_fatal(signal: &c_int) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok()) {
        Some(mask) => mask >> (signal - 1) & 1 == 0,
        None => *signal != SIGHUP,
    }
}
