//! Signalling, the decoder's choice and forced updating.

use idct_core::Algorithm;
use idct_core::annex_w::Edition;
use idct_core::h263::{ForcedUpdate, SignalError, decoder_algorithm, parse, signal};

#[test]
fn each_edition_is_written_and_read_back() {
    for (edition, octets) in [(Edition::Draft, &[0xd0][..]), (Edition::Published, &[0xd1, 0])] {
        assert_eq!(signal(edition), octets);
        assert_eq!(parse(octets), Ok(Some(edition)));
        assert_eq!(parse(&octets.repeat(2)), Ok(Some(edition)));
    }
}

#[test]
fn other_functions_are_skipped_with_their_data() {
    assert_eq!(parse(&[]), Ok(None));
    assert_eq!(parse(&[0x10, 0xe2, 0xd1, 0x00]), Ok(None));
    assert_eq!(parse(&[0xe1, 0xd0, 0xd1, 0x00, 0x10]), Ok(Some(Edition::Published)));
}

#[test]
fn an_extended_type_of_13_is_not_the_idct() {
    assert_eq!(parse(&[0xf0, 0xd0]), Ok(None));
    assert_eq!(parse(&[0xf0, 0xd1, 0x07, 0xd0]), Ok(Some(Edition::Draft)));
}

#[test]
fn malformed_functions_are_errors_that_say_why() {
    for (octets, error, words) in [
        (&[0xd1][..], SignalError::Truncated { offset: 0 }, "octet 0 is truncated"),
        (&[0xd0, 0x34, 1, 2, 3], SignalError::Truncated { offset: 1 }, "octet 1 is truncated"),
        (&[0x10, 0xf0], SignalError::Truncated { offset: 1 }, "octet 1 is truncated"),
        (&[0xd1, 9], SignalError::ReservedIdct { idct: 9 }, "IDCT 9 is reserved"),
        (&[0xd2, 0, 0], SignalError::ReservedSize { dsize: 2 }, "DSIZE 2 is reserved"),
        (&[0xd0, 0xd1, 0], SignalError::BothEditions, "both editions"),
    ] {
        assert_eq!(parse(octets), Err(error));
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_decoder_follows_the_signal() {
    let choice = |signalled| decoder_algorithm(signalled, Algorithm::Fast);
    assert_eq!(choice(None), Algorithm::Fast);
    assert_eq!(choice(Some(Edition::Draft)), Algorithm::AnnexW);
    assert_eq!(choice(Some(Edition::Published)), Algorithm::AnnexWPublished);
}

fn intra_codings(count: &mut ForcedUpdate, idct_is_signalled: bool) -> Vec<u32> {
    let is_intra = |_: &u32| {
        let intra = count.intra_is_due(idct_is_signalled);
        count.record(intra);
        intra
    };
    (1..=512).filter(is_intra).collect()
}

#[test]
fn every_132nd_coding_is_intra() {
    assert_eq!(intra_codings(&mut ForcedUpdate::default(), false), [132, 264, 396]);
}

#[test]
fn signalling_lifts_the_rule_only_while_it_lasts() {
    let mut count = ForcedUpdate::default();
    assert!(intra_codings(&mut count, true).is_empty());
    assert_eq!(intra_codings(&mut count, false), [1, 133, 265, 397]);
}
