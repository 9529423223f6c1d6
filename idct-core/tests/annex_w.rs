//! Annex W's results, pinned to those of the annex's own program.

use crate::annex_w_digests::{DIGESTS, digest};
use idct_core::Block;
use idct_core::annex_w::{self, Edition, LongWidth};
use idct_core::conformance::{Profile, check};

#[test]
fn outputs_have_the_digests_of_the_listing() {
    for (edition, long, expected) in DIGESTS {
        let reference = digest(|block| annex_w::reference(block, edition, long));
        assert_eq!(reference, expected, "{edition:?}, {long:?}");
        match (edition, long) {
            (Edition::Draft, LongWidth::Bits64) => assert_eq!(digest(annex_w::idct), expected),
            (Edition::Published, LongWidth::Bits64) => {
                assert_eq!(digest(annex_w::idct_published), expected);
            }
            (_, LongWidth::Bits32) => {}
        }
    }
}

fn response(idct: fn(&mut Block), position: usize, coefficient: i16) -> Block {
    let mut block = [0; 64];
    block[position] = coefficient;
    idct(&mut block);
    block
}

#[test]
fn one_small_coefficient_tells_the_editions_apart() {
    assert_eq!(response(annex_w::idct, 5, -5)[7], 1);
    assert_eq!(response(annex_w::idct_published, 5, -5)[7], 0);
}

#[test]
fn one_legal_coefficient_wraps_the_registers() {
    for idct in [annex_w::idct, annex_w::idct_published] {
        assert_eq!(response(idct, 1, -1476)[0], -256);
        assert_eq!(response(idct, 1, -1477)[0], 255);
    }
}

#[test]
fn the_width_of_long_does_not_show_in_the_main_body() {
    let profile = Profile::builtin("23002-1-main").unwrap();
    for edition in [Edition::Draft, Edition::Published] {
        let outcome = check(&profile, |block| {
            let mut narrow = *block;
            annex_w::reference(&mut narrow, edition, LongWidth::Bits32);
            annex_w::reference(block, edition, LongWidth::Bits64);
            assert_eq!(*block, narrow);
        });
        assert!(outcome.passed(), "{outcome}");
    }
}
