//! Each requirement of the procedure, with an IDCT just inside it and one just outside.

use idct_core::annex_w::{self, Edition, LongWidth};
use idct_core::conformance::Statistic::{self, Ame, Mse, Ome, Omse, Pae};
use idct_core::conformance::{BitDepth, Finding, Kind, Outcome, Profile, check, check_wide};
use idct_core::{Block, ideal};

fn profile(test: &str) -> Profile {
    Profile::from_json(&format!(r#"{{"name": "test", "tests": [{{"part": "main", {test}}}]}}"#))
        .unwrap()
}

fn exceeded(outcome: &Outcome) -> Vec<Statistic> {
    let (_, Finding::Accuracy(statistics, limits)) = &outcome.findings()[0] else {
        panic!("no statistics")
    };
    statistics.exceeded(limits)
}

/// What an ideal IDCT exceeds when `error(block, position)` is added to its samples.
fn exceeded_with(error: impl Fn(usize, usize) -> i16) -> Vec<Statistic> {
    let mut index = 0;
    let profile = profile(r#""kind": "random", "low": 5, "high": 5, "blocks": 10000"#);
    let outcome = check(&profile, |block| {
        ideal::idct(block);
        block.iter_mut().enumerate().for_each(|(i, sample)| *sample += error(index % 10_000, i));
        index += 1;
    });
    assert_eq!(outcome.passed(), exceeded(&outcome).is_empty());
    exceeded(&outcome)
}

#[test]
fn a_figure_on_its_limit_passes_and_one_more_error_fails() {
    let alternating = |z: usize| 1 - 2 * (z % 2) as i16;
    for extra in [0, 1] {
        let only = |statistic| if extra == 0 { vec![] } else { vec![statistic] };
        assert_eq!(
            exceeded_with(|z, i| i16::from((z, i) == (7, 9)) * (1 + extra as i16)),
            only(Pae)
        );
        assert_eq!(exceeded_with(|z, i| -i16::from(i == 9 && z < 150 + extra)), only(Ame));
        assert_eq!(
            exceeded_with(|z, i| i16::from(i == 9 && z < 600 + extra) * alternating(z)),
            only(Mse)
        );
        assert_eq!(exceeded_with(|z, i| -i16::from(64 * z + i < 960 + extra)), only(Ome));
        assert_eq!(
            exceeded_with(|z, i| i16::from(64 * z + i < 12_800 + extra) * alternating(z)),
            only(Omse)
        );
    }
}

#[test]
fn limits_depend_on_the_number_of_blocks() {
    let limits = |blocks: u32| {
        let test = format!(
            r#""kind": "random", "low": 1, "high": 1, "blocks": {blocks}, "limits": {{"mse": 0.5}}"#
        );
        let limits = profile(&test).runs(BitDepth::default()).unwrap()[0].limits();
        Statistic::ALL.map(|statistic| limits.get(statistic).unwrap())
    };
    assert_eq!(limits(10_000), [1.0, 0.015, 0.5, 0.0015, 0.02]);
    assert_eq!(limits(10_001), [2.0, 2.0, 0.5, 2.0, 4.0]);
}

#[test]
fn zero_allows_no_error_and_near_dc_allows_one() {
    let offset = |by: i16| {
        move |block: &mut Block| {
            ideal::idct(block);
            block[5] += by;
        }
    };
    assert!(check(&profile(r#""kind": "zero""#), offset(0)).passed());
    assert_eq!(exceeded(&check(&profile(r#""kind": "zero""#), offset(1))), [Pae]);
    assert!(check(&profile(r#""kind": "near-dc""#), offset(1)).passed());
    assert_eq!(exceeded(&check(&profile(r#""kind": "near-dc""#), offset(2))), [Pae]);
}

#[test]
fn sets_scale_with_the_bit_depth_and_the_test_clips() {
    let (profile, depth) = (Profile::builtin("mpeg2").unwrap(), BitDepth::new(10).unwrap());
    let runs = profile.runs(depth).unwrap();
    let sets = runs.iter().filter_map(|run| match run.kind() {
        Kind::Random { low, high, sign: 1 } => Some((low, high)),
        _ => None,
    });
    assert!(sets.eq([(1024, 1023), (20, 20), (1200, 1200), (1024, 1023), (20, 20), (1536, 1535)]));
    assert_eq!(runs[7].blocks(), 16_384);

    let (main, deepest) = (Profile::builtin("h261").unwrap(), BitDepth::new(16).unwrap());
    assert!(check_wide(&main, deepest, |block| *block = ideal::idct_wide(block)).unwrap().passed());
}

#[test]
fn huge_errors_do_not_overflow() {
    let zero_samples = profile(r#""kind": "random", "low": 0, "high": 0, "blocks": 300"#);
    let outcome =
        check_wide(&zero_samples, BitDepth::new(16).unwrap(), |block| block.fill(i32::MIN))
            .unwrap();
    let (_, Finding::Accuracy(statistics, _)) = &outcome.findings()[0] else {
        panic!("no statistics")
    };
    let (error, square) = (65_536.0, 65_536.0 * 65_536.0);
    assert_eq!(
        Statistic::ALL.map(|statistic| statistics.figure(statistic)),
        [error, error, square, error, square]
    );
}

#[test]
fn bit_exactness_accepts_either_long_but_not_a_mixture() {
    let profile = profile(r#""kind": "bit-exact", "reference": "annex-w", "blocks": 4000"#);
    let widths = [LongWidth::Bits32, LongWidth::Bits64];
    for long in widths {
        assert!(check(&profile, |block| annex_w::reference(block, Edition::Draft, long)).passed());
    }
    let mut calls = 0;
    let mixture = check(&profile, |block| {
        annex_w::reference(block, Edition::Draft, widths[calls / 2000]);
        calls += 1;
    });
    assert!(!mixture.passed());
    let other = check(&profile, annex_w::idct_published);
    assert!(!other.passed() && other.to_string().contains("equal to annex-w-published"), "{other}");
}

#[test]
fn profiles_may_be_written_loosely() {
    let loose = "\u{feff}// ours\r\n{\"name\": \"a // b\", /* one\r\ntest */\t\"tests\": [\r\n\r\n\
        {\"part\": \"annex-a\", \"kind\": \"near-dc\",}, # last\r\n],}";
    let profile = Profile::from_json(loose).unwrap();
    assert_eq!((profile.name(), profile.reconstructed()), ("a // b", &["annex-a".to_string()][..]));
    assert_eq!(profile.runs(BitDepth::default()).unwrap()[0].kind(), Kind::NearDc);
    assert!(serde_json::from_str::<serde_json::Value>(profile.json()).is_ok());
}

#[test]
fn a_malformed_test_is_refused_with_its_line_and_cause() {
    for (test, cause) in [
        (r#""kind": "zero", "limts": {}"#, "unknown field `limts`"),
        (r#""kind": "zero", "limits": {"peak": 1}"#, "unknown field `peak`"),
        (r#""kind": "zero", "limits": {"pae": -1}"#, "not from 0"),
        (r#""kind": "zero", "limits": {"pae": 1, "pae": 9}"#, "duplicate field `pae`"),
        (r#""kind": "zero", "limits": {"pae": null}"#, "null"),
        (r#""kind": "zero", "blocks": 5"#, "`blocks` does not belong"),
        (r#""kind": "randon""#, "unknown variant `randon`"),
        (r#""kind": "random", "low": 5, "high": 5"#, "needs `blocks`"),
        (r#""kind": "random", "low": 5, "high": 5, "blocks": 0"#, "`blocks` must be from 1"),
        (r#""kind": "random", "low": -5, "high": 5, "blocks": 1"#, "from -low to high"),
    ] {
        let text = format!("{{\"name\": \"x\", \"tests\": [\n{{\"part\": \"main\", {test}}}]}}");
        let message = Profile::from_json(&text).unwrap_err().to_string();
        assert!(message.contains(cause) && message.contains("line 2"), "{message}");
    }
    assert!(Profile::from_json(r#"{"name": "x", "tests": []}"#).is_err());
}
