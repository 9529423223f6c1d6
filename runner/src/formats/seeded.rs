//! Runs a property of a parser on seeded cases, which are the same in every run.
//!
//! With `IDCT_FUZZ_SECONDS` set, each property goes on with fresh seeds for that long.

use std::time::{Duration, Instant, SystemTime};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const CASES: u32 = 500;

pub fn for_all<S: Strategy>(values: S, property: impl Fn(S::Value)) {
    let seconds = std::env::var("IDCT_FUZZ_SECONDS").map_or(0, |text| text.parse().unwrap());
    let (start, mut seed, mut cases) = (Instant::now(), 23002, 0);
    loop {
        let rng_seed = RngSeed::Fixed(seed);
        let config =
            Config { cases: CASES, rng_seed, failure_persistence: None, ..Config::default() };
        let result = TestRunner::new(config).run(&values, |value| {
            property(value);
            Ok(())
        });
        result.unwrap_or_else(|error| panic!("with the seed {seed}: {error}"));
        cases += CASES;
        if start.elapsed() >= Duration::from_secs(seconds) {
            return println!("{cases} cases");
        }
        seed = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_nanos() as u64;
    }
}

/// A sound file in which a few places are cut, or replaced by noise or by one of `fragments`.
pub fn damaged(
    sound: impl Strategy<Value = Vec<u8>>,
    fragments: &'static [&'static str],
) -> impl Strategy<Value = Vec<u8>> {
    let fragment = select(fragments).prop_map(|text| text.as_bytes().to_vec());
    let edit = (any::<Index>(), 0..6usize, prop_oneof![3 => fragment, 1 => vec(any::<u8>(), 0..4)]);
    (sound, vec(edit, 1..8)).prop_map(|(mut bytes, edits)| {
        for (at, cut, insert) in edits {
            let at = at.index(bytes.len() + 1);
            bytes.splice(at..bytes.len().min(at + cut), insert);
        }
        bytes
    })
}
