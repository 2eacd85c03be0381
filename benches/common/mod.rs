//! What the benchmarks share.

use std::time::Duration;

use criterion::Criterion;
use morasim::Scenario;

/// A built-in scenario with settings such as `m=1 slicing=static`.
pub fn scenario(name: &str, settings: &str) -> Scenario {
    let mut scenario = Scenario::named(name).unwrap();
    for setting in settings.split_whitespace() {
        let (key, value) = setting.split_once('=').unwrap();
        scenario.set(key, value).unwrap();
    }
    scenario
}

/// There are dozens of cases, and each is steady within a second.
pub fn brisk() -> Criterion {
    Criterion::default()
        .warm_up_time(Duration::from_millis(500))
        .measurement_time(Duration::from_secs(2))
        .sample_size(20)
        .nresamples(10_000)
}
