//! The time in the handlers for each event, on recorded events, so that the world's cost stays out.
//!
//! Every time includes one reading of the clock, which `clock` shows alone.

mod common;

use std::time::Instant;

use common::{brisk, scenario};
use criterion::{Criterion, criterion_main};
use morasim::workloads::Tape;

const KINDS: [&str; 3] = ["join", "move", "leave"];
const POLICIES: [&str; 3] = ["gllg", "dg", "glg"];

/// `settings` change the default scenario.
fn bench(criterion: &mut Criterion, name: &str, kinds: &[&str], settings: &str) {
    // Recorded on first use, as a filter may leave this case out.
    let mut tape = None;
    criterion.bench_function(name, |bencher| {
        let tape = tape.get_or_insert_with(|| {
            let scenario = scenario("default", &format!("warmup=2 duration=30 {settings}"));
            let mut tape = Tape::of(&scenario).unwrap();
            // Past the start, or criterion would take that for the cost of an event and time too few.
            tape.play(kinds, 1).unwrap();
            tape
        });
        bencher.iter_custom(|events| tape.play(kinds, events).unwrap());
    });
}

fn benches() {
    let criterion = &mut brisk().configure_from_args();
    criterion.bench_function("clock", |bencher| {
        bencher.iter_custom(|readings| (0..readings).map(|_| Instant::now().elapsed()).sum());
    });
    for kind in KINDS {
        for setting in ["m=0", "m=1", "m=3", "m=10", "policy=dg", "policy=glg"] {
            // Short stays, so that joins and leaves are common.
            bench(
                criterion,
                &format!("{kind}/{setting}"),
                &[kind],
                &format!("mean_stay_s=10 {setting}"),
            );
        }
    }
    for (key, values) in [
        ("users_per_cell", [5, 10, 20, 40]),
        ("operators", [1, 3, 6, 24]),
        ("rings", [2, 4, 8, 12]),
    ] {
        for (policy, value) in
            POLICIES.iter().flat_map(|policy| values.map(|value| (policy, value)))
        {
            bench(
                criterion,
                &format!("{key}/{policy}/{value}"),
                &KINDS,
                &format!("policy={policy} {key}={value}"),
            );
        }
    }
    // At these sizes `dg` and `glg` take minutes just to seat the first users.
    for rings in [36, 105] {
        bench(
            criterion,
            &format!("rings/gllg/{rings}"),
            &KINDS,
            &format!("rings={rings} duration=4"),
        );
    }
}

criterion_main!(benches);
