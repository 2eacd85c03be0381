//! No damage to a map or a log makes a reader panic or hang.

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::logs::{LONG, NEIGHBOURS, WIDE};
use super::npz::{npz, radio_map};
use super::{Setup, maps};

const RUBBISH: [&[u8]; 14] = [
    b"\"",
    b"\n",
    b",",
    b";",
    b"-",
    b"0",
    b"(",
    b"\0",
    b"\xff",
    b"\x7f",
    b"\xc3\xa9",
    b"NaN",
    b"1e999",
    b"9999999",
];

type Wound = (Index, usize, &'static [u8]);

fn wounded(whole: impl Into<Vec<u8>>, wounds: &[Wound]) -> Vec<u8> {
    let mut bytes = whole.into();
    for &(place, lost, rubbish) in wounds {
        let start = place.index(bytes.len());
        bytes.splice(start..bytes.len().min(start + lost), rubbish.iter().copied());
    }
    bytes
}

fn assert_refused_or_sound(setup: &Setup) {
    match setup.try_run() {
        Ok(summary) => assert!(summary.utility.is_none_or(f64::is_finite), "{summary:?}"),
        Err(error) => assert!(error.is_bad_input(), "{error}"),
    }
}

fn wounds() -> impl Strategy<Value = Vec<Wound>> {
    prop::collection::vec((any::<Index>(), 0..4_usize, select(&RUBBISH[..])), 1..4)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_log_is_refused_or_sound(wounds in wounds()) {
        for log in [WIDE, LONG, NEIGHBOURS] {
            assert_refused_or_sound(&Setup::trace(wounded(log, &wounds)).with("duration=5"));
        }
    }

    #[test]
    fn a_damaged_map_is_refused_or_sound(wounds in wounds()) {
        let table = maps::table("x,y,cell,rsrp", |x, y, cell, dbm| format!("{x},{y},{cell},{dbm:.1}"));
        let [gains, centres] = radio_map([2, 2, 3], |_, _, _| 1e-9);
        // Damage within a sound archive gets past its checksums.
        let within = |(name, bytes): &(&'static str, Vec<u8>)| (*name, wounded(bytes.clone(), &wounds));
        for map in [
            wounded(table, &wounds),
            wounded(maps::arrays(), &wounds),
            npz(&[within(&gains), centres.clone()], false),
            npz(&[gains.clone(), within(&centres)], false),
        ] {
            assert_refused_or_sound(&Setup::map(map).with("warmup=0 duration=2"));
        }
    }
}
