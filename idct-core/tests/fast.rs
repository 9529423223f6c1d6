//! The accuracy of `fast`, and its bits, which may never change.

mod block_families;

use block_families::Family;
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
        sums.iter_mut()
            .zip(errors(&block))
            .for_each(|(sum, error)| *sum += error);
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
        let Finding::Accuracy(statistics, _) = finding else {
            panic!("{run} has no figures")
        };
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
    let signs = Family::TwelveBit
        .blocks()
        .map(|block| block.map(|value| (value >> 15) ^ 2047));
    let random = [Family::Realistic, Family::Sparse, Family::TwelveBit]
        .map(|family| family.blocks().take(50_000));
    for block in signs.take(50_000).chain(random.into_iter().flatten()) {
        assert!(
            errors(&block).iter().all(|error| error.abs() <= 1),
            "{block:?}"
        );
    }
}

#[test]
fn never_wraps_beyond_the_legal_range() {
    for block in [Family::FullRange, Family::Edges]
        .into_iter()
        .flat_map(|family| family.blocks().take(50_000))
    {
        assert!(
            errors(&block).iter().all(|error| error.abs() <= 9),
            "{block:?}"
        );
    }
}

#[test]
fn a_lone_dc_is_exact_with_halves_rounded_up() {
    let lone = |dc| std::array::from_fn(|i| if i == 0 { dc } else { 0 });
    for dc in -2048..2048 {
        let mut block = lone(dc);
        fast::idct(&mut block);
        assert_eq!(block, [((dc + 4) >> 3).min(255); 64]);
    }
    assert!(worst_bias((-2048..2048).map(lone)) <= 0.07);
}

/// What bias there is comes from exact halves, which the ideal rounds away from zero.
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
        "efc8ac32ee18d01a75fa49d7a790695bc151b4dca0dd77240c87b69a2f43b87d",
        "c06ff43577ac59c6b3b91f55875eff160a8cce80add9886063554a587bf082ff",
        "3d0fcec1d3ff1df5a5f37dc2ca928bc9e571e725b260bbce346ecc082c863355",
        "2bc6a0514c2e23271dcd2f44ca051a08178a65df1a37e407f264ed0f6c866e3f",
        "7e37a27af93a95c5af74ed869ba9105d48be6a9e095fa468be81b0cec78a1e6e",
    ];
    for kernels in Isa::ALL
        .iter()
        .filter_map(|&isa| Kernels::new(Algorithm::Fast, isa).ok())
    {
        let actual = Family::ALL.map(|family| {
            let mut blocks: Vec<Block> = family.blocks().take(50_000).collect();
            kernels.batch(&mut blocks);
            let bytes: Vec<u8> = blocks
                .as_flattened()
                .iter()
                .flat_map(|sample| sample.to_le_bytes())
                .collect();
            format!("{:x}", Sha256::digest(bytes))
        });
        assert_eq!(actual, digests, "{:?}", kernels.isa());
    }
}
