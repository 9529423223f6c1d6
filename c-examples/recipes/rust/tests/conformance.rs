use idct_core::conformance::{Profile, check};

#[test]
fn the_idct_conforms() {
    let profile = Profile::builtin("23002-1").unwrap();
    let outcome = check(&profile, my_idct::inverse);
    assert!(outcome.passed(), "{outcome}");
}
