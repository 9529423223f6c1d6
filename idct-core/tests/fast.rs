//! The accuracy of `fast`, and its bits, which may never change.

use crate::block_families::Family;
use idct_core::conformance::{self, Finding, Outcome, Profile, Statistic};
use idct_core::{Algorithm, Block, Isa, Kernels, fast, ideal};
use sha2::{Digest, Sha256};

fn passes(profile: &Profile) -> Outcome {
    let outcome = conformance::check(profile, fast::idct);
    println!("{outcome}");
    assert!(outcome.passed());
    outcome
}

fn errors(coefficients: &Block) -> [i32; 64] {
    let (mut actual, mut expected) = (*coefficients, *coefficients);
    fast::idct(&mut actual);
    ideal::idct(&mut expected);
    std::array::from_fn(|i| i32::from(actual[i] - expected[i]))
}

/// The mean error of the position where it is largest.
fn worst_bias(blocks: impl Iterator<Item = Block>) -> f64 {
    let (mut sums, mut count) = ([0; 64], 0);
    for block in blocks {
        sums.iter_mut().zip(errors(&block)).for_each(|(sum, error)| *sum += error);
        count += 1;
    }
    f64::from(sums.map(i32::abs).into_iter().max().unwrap()) / f64::from(count)
}

#[test]
fn passes_the_whole_standard() {
    let _ = passes(&Profile::builtin("23002-1").unwrap());
}

#[test]
fn is_as_accurate_as_ffmpeg_in_every_main_body_run() {
    for (run, finding) in passes(&Profile::builtin("23002-1-main").unwrap()).findings() {
        let Finding::Accuracy(statistics, _) = finding else { panic!("{run} has no figures") };
        assert!(statistics.figure(Statistic::Omse) <= 0.0074, "{run}");
    }
}

#[test]
fn passes_the_main_body_limits_on_further_sets() {
    let tests = [(1, 1), (384, 383), (512, 512), (1805, 1804)].map(|(low, high)| {
        serde_json::json!({"part": "main", "kind": "random", "low": low, "high": high, "blocks": 10000})
    });
    let profile = serde_json::json!({"name": "further-sets", "tests": tests});
    let _ = passes(&Profile::from_json(&profile.to_string()).unwrap());
}

#[test]
fn is_within_one_on_legal_blocks() {
    let signs = Family::TwelveBit.blocks().map(|block| block.map(|value| (value >> 15) ^ 2047));
    let random = [Family::Realistic, Family::Sparse, Family::TwelveBit]
        .map(|family| family.blocks().take(50_000));
    for block in signs.take(50_000).chain(random.into_iter().flatten()) {
        assert!(errors(&block).iter().all(|error| error.abs() <= 1), "{block:?}");
    }
}

#[test]
fn never_wraps_beyond_the_legal_range() {
    for block in [Family::FullRange, Family::Edges]
        .into_iter()
        .flat_map(|family| family.blocks().take(50_000))
    {
        assert!(errors(&block).iter().all(|error| error.abs() <= 6), "{block:?}");
    }
}

#[test]
fn a_lone_dc_is_exact_with_halves_toward_zero() {
    let lone = |dc| std::array::from_fn(|i| if i == 0 { dc } else { 0 });
    for dc in -2048..2048 {
        let mut block = lone(dc);
        fast::idct(&mut block);
        assert_eq!(block, [((dc + 3 * dc.signum()) / 8).min(255); 64]);
    }
    assert!(worst_bias((-2048..2048).map(lone)) <= 0.07);
}

/// An error that always has one sign adds up over predicted pictures.
#[test]
fn small_blocks_err_up_and_down_alike() {
    for (first, second) in (0..64).flat_map(|place| [(place, 0), (place, 4), (place, 32)]) {
        let blocks = (0..63 * 63).map(|n| {
            let mut block = [0; 64];
            block[first] += n % 63 - 31;
            block[second] += n / 63 - 31;
            block
        });
        assert!(worst_bias(blocks) <= 0.005, "coefficients {first} and {second}");
    }
}

#[test]
fn sparse_blocks_show_no_bias() {
    for family in [Family::Realistic, Family::Sparse] {
        let bias = worst_bias(family.blocks().take(200_000));
        println!("{family:?}: {bias}");
        assert!(bias <= 0.015);
    }
}

#[test]
fn the_bits_are_frozen_on_every_instruction_set() {
    let digests = [
        "a1e1e706ea72aed2bb6c270426593e9af418e4c3025211b4ad63d37a2fec37bc",
        "2a599e20245f299e25af8dc470b52481891c899c7cafb5e34438bfe6776271bc",
        "db746e70b1a4534e09a6abb0f41ec1fe27845af3f53f42c16d3213aea2d28b65",
        "86e65cd662c04172c45f66f92b5e4cf41e46e5170c52d6bdc47f5283d5c815ae",
        "2a382178e7d27c814a1a2695b1c3b235fba6ea30d68c549fb6a405597d81e1bf",
    ];
    for kernels in Isa::ALL.iter().filter_map(|&isa| Kernels::new(Algorithm::Fast, isa).ok()) {
        let actual = Family::ALL.map(|family| {
            let mut blocks: Vec<Block> = family.blocks().take(50_000).collect();
            kernels.batch(&mut blocks);
            let bytes: Vec<u8> =
                blocks.as_flattened().iter().flat_map(|sample| sample.to_le_bytes()).collect();
            format!("{:x}", Sha256::digest(bytes))
        });
        assert_eq!(actual, digests, "{:?}", kernels.isa());
    }
}
