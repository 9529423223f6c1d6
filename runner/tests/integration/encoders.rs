//! Forward DCTs and JPEG encoders.

use serde_json::{Value, json};

use crate::libidct::libidct;
use crate::support::{Folder, codes, repo};

/// With short forms of the profiles `jpeg` and `residual`.
fn forward() -> Folder {
    let folder = Folder::with_cases();
    folder.library("forward");
    for name in ["jpeg", "residual"] {
        let profile = folder.run(&["list", "--profile", name]).stdout;
        folder.write(
            &format!("{name}.json"),
            profile.replace("0000}", "00}").replacen(name, "short", 1),
        );
    }
    folder
}

fn report(folder: &Folder, target: &str, profile: &str, status: i32) -> Value {
    let (target, profile) = (format!("forward.so:{target}"), format!("{profile}.json"));
    folder.report(&[&target, "--profile", &profile, "--strict"], status)
}

#[test]
fn sound_ones_pass_without_a_warning() {
    let folder = forward();
    for (target, profile) in [
        ("sound_forward,signature=forward", "jpeg"),
        ("sound_forward,signature=forward", "residual"),
        ("sound_encoder,signature=jpeg-encode", "jpeg"),
    ] {
        let report = report(&folder, target, profile, 0);
        assert_eq!([&report["warnings"], &report["unchecked"]], [&json!([]); 2], "{target}");
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_bias_or_a_wrong_quantiser_is_a_warning() {
    let folder = forward();
    for (target, profile, text) in [
        ("truncates,signature=forward", "jpeg", "its coefficients have a bias of 0.5"),
        ("truncates,signature=forward", "residual", "toward zero"),
        ("loses_ones,signature=forward", "jpeg", "coefficients of 1 or -1"),
        ("truncating_encoder,signature=jpeg-encode", "jpeg", "toward zero"),
        ("loses_quantiser_one,signature=jpeg-encode", "jpeg", "with a quantiser of 1,"),
        ("signed_byte_encoder,signature=jpeg-encode", "jpeg", "with a quantiser of 128,"),
    ] {
        let report = report(&folder, target, profile, 1);
        let is_gross = target.starts_with("loses_quantiser_one");
        let expected = &["corrupt", "accuracy"][usize::from(!is_gross)..];
        assert_eq!(
            (&report["verdict"], &codes(&report["warnings"])[..]),
            (&json!("pass"), expected)
        );
        let warning = &report["warnings"][expected.len() - 1];
        assert!(warning["message"].as_str().unwrap().contains(text), "{target}: {warning}");
        let replayed = folder.shell(warning["example"]["replay"].as_str().unwrap());
        let values = replayed.exits(0).stdout.split_whitespace().map(|word| word.parse().unwrap());
        assert_eq!(json!(values.collect::<Vec<i64>>()), warning["example"]["actual"], "{target}");
    }
}

#[test]
fn a_fault_with_quantisers_above_255_is_only_an_overflow() {
    let warnings =
        &report(&forward(), "byte_table_encoder,signature=jpeg-encode", "jpeg", 1)["warnings"];
    assert_eq!(codes(warnings), ["overflow"]);
    assert!(warnings[0]["message"].as_str().unwrap().contains("quantiser of 256,"), "{warnings}");
}

#[test]
fn a_dct_with_too_few_bits_for_residuals_fails_only_our_own_rule() {
    let (folder, target) = (forward(), "wraps_on_residuals,signature=forward");
    report(&folder, target, "jpeg", 0);
    let failed = report(&folder, target, "residual", 1);
    assert_eq!(failed["verdict"], "fail");
    assert!(failed["notices"].to_string().contains("this rule is our own"));
}

#[test]
fn residual_is_the_profile_where_jpeg_has_no_depth_and_needs_a_forward_dct() {
    let folder = forward();
    let deep = ["builtin:ideal", "--signature", "forward", "--bit-depth", "10", "--strict"];
    assert_eq!(folder.report(&deep, 0)["profile"], "residual");
    let check = |arguments: &str| folder.shell(&format!("idct-runner check {arguments}"));
    check("builtin:ideal --profile residual").refuses(&["give --signature forward"]);
    check("builtin:ideal --profile residual --signature forward --bit-depth 13")
        .refuses(&["8 to 12"]);
    check("builtin:ideal --profile residual --signature jpeg-encode").refuses(&["--profile jpeg"]);
    check("exec:cat --signature jpeg-encode").refuses(&["cannot be given a quantisation table"]);
    check("forward.so:sound_forward --signature auto --profile residual.json --no-warnings")
        .exits(0);

    folder.run(&["vectors", "--profile", "residual.json", "-o", "set"]).exits(0);
    folder.shell("rm -rf set/output; cp -r set/expected set/output").exits(0);
    assert_eq!(folder.report(&["recorded:set"], 0)["warnings"], json!([]));
}

#[test]
fn an_encoder_works_with_every_command() {
    let folder = forward();
    let run = |arguments: &str| folder.shell(&format!("idct-runner {arguments}"));
    let brief = "--profile jpeg.json --no-warnings";
    run(&format!("check forward.so:sound_encoder --signature auto {brief} --save-baseline b.json"))
        .exits(0)
        .prints("found --signature jpeg-encode");
    let encode = "--signature jpeg-encode";
    let call = "--call 'sound_encoder(out, source, stride, quantisers)'";
    run(&format!("check forward.c {call} {encode} {brief} --baseline b.json")).exits(0);
    run(&format!("check forward.so:loses_quantiser_one {encode} {brief} --baseline b.json"))
        .exits(1)
        .prints("Flat blocks: peak error")
        .prints("dense blocks unchanged");

    run(&format!("check forward.so:loses_quantiser_two {encode} {brief} --baseline b.json"))
        .exits(1);

    let compare = |other: &str| {
        run(&format!("compare forward.so:sound_encoder {other} {encode} --blocks 500"))
    };
    compare("forward.so:sound_encoder").exits(0);
    compare("forward.so:loses_quantiser_one").exits(1);
    compare("forward.so:sound_forward,signature=forward").refuses(&["only one of them quantises"]);
    let timed = run(&format!("bench forward.so:sound_encoder {encode} --rounds 1 --format json"));
    assert_eq!(timed.exits(0).json()["targets"][0]["samples_are_right"], true);
    folder.write("white.txt", "255 ".repeat(64));
    run(&format!("apply forward.so:sound_encoder white.txt {encode}")).refuses(&["255"]);
}

#[test]
fn our_own_encoders_conform() {
    for function in ["idct_jpeg_forward", "idct_jpeg_forward12,bit-depth=12"] {
        let target = format!("{}:{function}", libidct());
        let options = [&target, "--signature", "jpeg-encode", "--strict", "--cpus", "host"];
        let report = Folder::new().report(&options, 0);
        assert_eq!([&report["same_as"], &report["unchecked"]], [&json!(["ideal"]), &json!([])]);
    }
}

#[test]
fn same_as_knows_the_forward_twins() {
    let folder = forward();
    folder.write(
        "twins.c",
        r#"#include <idct.h>
        void encode(int16_t *out, const uint8_t *source, ptrdiff_t stride, const uint16_t *table) {
            IdctLibjpegDivisors divisors;
            idct_libjpeg_divisors_init(&divisors, table);
            idct_libjpeg_islow_forward(out, source, stride, &divisors);
        }
        void exact(int16_t *block) { idct_ffmpeg_forward10(block); }
        /* The same once the scale is rounded away. */
        void nearly(int16_t *block) { exact(block); block[0] += block[0] % 4 == 0; }"#,
    );
    let include = format!("-I{}", repo("include"));
    folder.compile("cc", &["-shared", "-fPIC", &include, "twins.c", &libidct(), "-o", "twins.so"]);
    let deep = "signature=forward,output-scale=4,bit-depth=10,profile=residual.json";
    for (target, twin, expected) in [
        ("encode,signature=jpeg-encode,profile=jpeg.json".into(), "libjpeg-islow-forward", true),
        (format!("exact,{deep}"), "ffmpeg-forward10", true),
        (format!("nearly,{deep}"), "ffmpeg-forward10", false),
    ] {
        let target = format!("twins.so:{target}");
        let report = folder.report(&[&target, "--no-warnings", "--cpus", "host"], 0);
        assert_eq!(report["same_as"], json!(Vec::from_iter(expected.then_some(twin))), "{target}");
        let compared =
            folder.run(&["compare", &target, &format!("builtin:{twin}"), "--blocks", "500"]);
        compared.exits(i32::from(!expected));
    }
    let listed = folder.run(&["list", "--format", "json"]).json()["forward_dcts"].take();
    for index in 0..2 {
        folder.run(&["check", listed[index]["name"].as_str().unwrap(), "--strict"]).exits(0);
    }
}
