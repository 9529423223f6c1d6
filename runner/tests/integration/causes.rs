//! No sound kernel fails, and a faulty one is told the true cause.

use serde_json::{Value, json};

use crate::support::{Folder, codes, repo};

#[track_caller]
fn assert_only(list: &Value, code: &str, text: &str) {
    assert_eq!(codes(list), [code], "{list}");
    assert!(list[0]["message"].as_str().unwrap().contains(text), "{list}");
}

#[test]
#[cfg(target_arch = "x86_64")]
#[ignore = "needs libjpeg-turbo's header, and AVX"]
fn what_the_abi_leaves_undefined_is_found() {
    let folder = Folder::with_cases();
    for (target, profile, code, text) in [
        ("below_stack", "h263", "stack", "below the stack pointer"),
        ("stale_stack", "h263", "stack", "a variable that it has not set"),
        ("wide_column,signature=libjpeg", "t83.json", "registers", "upper half"),
        ("no_vzeroupper", "brief.json", "fp-state", "GCC leaves it out at -O1 and -Os"),
    ] {
        let report =
            folder.report(&[&format!("abi.c:{target}"), "--profile", profile, "--strict"], 1);
        assert_only(&report["warnings"], code, text);
        assert_eq!(report["unchecked"], json!([]), "{target}");
    }
}

#[test]
fn reading_past_a_clip_table_is_not_taken_for_a_shared_buffer() {
    let report = Folder::with_cases().report(&["clip_table.c", "--profile", "brief.json"], 0);
    assert_eq!(report["warnings"], json!([]));
    assert!(!codes(&report["unchecked"]).contains(&"threads"));
}

#[test]
fn a_kernel_may_round_after_it_has_added() {
    let options =
        ["pixel_mistakes.c:float_add,signature=add", "--profile", "h263", "--no-warnings"];
    assert_eq!(Folder::with_cases().report(&options, 0)["verdict"], "pass");
}

#[test]
#[ignore = "takes seconds"]
fn a_jpeg_kernel_is_told_of_its_clamp_and_of_its_table() {
    let folder = Folder::with_cases();
    let report = |function: &str, status| {
        let target = format!("pixel_mistakes.c:{function},signature=jpeg");
        folder.report(&[&target, "--profile", "t83.json"], status)
    };
    assert_only(&report("never_white", 0)["warnings"], "accuracy", "no pixel is white");
    let zigzag = report("zigzag_table", 1);
    assert_only(&zigzag["failure"]["causes"], "table-order", "in zigzag order");
    assert!(!zigzag.to_string().contains("large quantisers"), "{}", zigzag["warnings"]);
}

#[test]
fn a_mistyped_constant_is_named_by_its_frequency() {
    let report =
        Folder::with_cases().report(&["mistakes.c:typo", "--profile", "h263", "--no-warnings"], 1);
    let text = "horizontal frequency 5, F[v][5], has a gain of 1.0";
    assert_only(&report["failure"]["causes"], "gain", text);
}

#[test]
fn a_clamp_a_stride_a_pointer_and_a_loop_are_each_named() {
    let folder = Folder::with_cases();
    folder.library("mistakes");
    let call = "counts pixels, not bytes. If that is meant, name its source or header without the function, and give --call 'stride_in_pixels(dest, stride / 2, block)'";
    for (target, code, text) in [
        ("clamps_to_256,signature=add", "wrap", "a pixel of 256 becomes 0"),
        ("stride_in_pixels,signature=add,bit-depth=10", "stride", call),
        ("half_a_pointer", "pointer", "the low half of its pointer"),
        ("loses_the_last,signature=jpeg,profile=t83.json", "ignored", "it ignores F[7][7]."),
    ] {
        let target = format!("mistakes.so:{target}");
        let report = folder.report(&[&target, "--profile", "quick.json", "--no-warnings"], 1);
        assert_only(&report["failure"]["causes"], code, text);
    }
    let mended = "mistakes.c --signature add --bit-depth 10 --profile quick.json --no-warnings";
    let call = call.split_once("give ").unwrap().1;
    folder.shell(&format!("idct-runner check {mended} {call}")).exits(0);
}

#[test]
#[ignore = "takes seconds"]
fn lost_coefficients_are_never_blamed_on_too_few_bits_or_an_overflow() {
    let folder = Folder::with_cases();
    folder.library("mistakes");
    let singles = [0, 1, 9, 28, 56, 63].map(|i| (1_u64 << i, format!("F[{}][{}].", i / 8, i % 8)));
    let groups = [(0xff << 40, "the row F[5][u]."), (3 << 62, "F[7][6], F[7][7].")];
    for (mask, name) in singles.into_iter().chain(groups.map(|(mask, name)| (mask, name.into()))) {
        let ran = folder.shell(&format!(
            "LOST={mask} idct-runner check mistakes.so:loses_some,init=read_lost --profile quick.json \
             --no-warnings --format json"
        ));
        let causes = &ran.exits(1).json()["targets"][0]["failure"]["causes"];
        assert_only(causes, "ignored", &format!("it ignores {name}"));
    }
    let report =
        folder.report(&["mistakes.so:jpeg_skips_a_row,signature=jpeg", "--profile", "t83.json"], 1);
    assert!(!codes(&report["warnings"]).contains(&"overflow"), "{}", report["warnings"]);
    assert_eq!(report["headroom"], Value::Null);
}

#[test]
fn auto_finds_an_output_that_comes_first() {
    let options = ["mistakes.c:output_first,signature=auto", "--profile", "brief.json"];
    let report = Folder::with_cases().report(&options, 0);
    assert_eq!(
        [&report["call"]["signature"], &report["warnings"]],
        [&json!("out-first"), &json!([])]
    );
}

#[test]
fn a_filter_may_add_the_level_shift() {
    let folder = Folder::with_cases();
    folder.compile("cc", &["jpeg_filter.c", "-o", "filter"]);
    let report = folder.report(&["exec:./filter", "--level-shift", "--profile", "t83.json"], 0);
    assert_eq!([&report["call"]["level_shift"], &report["warnings"]], [&json!(true), &json!([])]);
    let usual = folder.report(&["exec:./filter,level-shift", "--no-warnings"], 0);
    assert_eq!(usual["profile"], "jpeg");
    let video = ["exec:./filter", "--level-shift", "--profile", "h263", "--no-warnings"];
    assert_eq!(folder.report(&video, 2)["verdict"], "incomplete");
}

#[test]
fn an_example_never_shows_a_right_sample_as_the_fault() {
    let folder = Folder::with_cases();
    folder.plugin("shapes", &[]);
    let target = "shapes.so:put10_without_ceiling,signature=put,bit-depth=10";
    let ran = folder.run(&["check", target, "--profile", "h263", "--no-warnings"]);
    ran.exits(1).prints("where no pixel is above 1023");
    assert!(!ran.stdout.contains(" gives "), "{}", ran.stdout);
}

#[test]
#[ignore = "needs libjpeg-turbo"]
fn a_scaled_idct_has_no_verdict_without_its_size() {
    for size in ["1x1", "4x4", "16x16"] {
        let ran = Folder::with_cases().shell(&format!(
            "idct-runner check $(cc -print-file-name=libjpeg.so):jpeg_idct_{size} --signature libjpeg \
             --profile t83.json"
        ));
        ran.refuses(&[&format!("its output is {size} pixels, not 8x8")]);
    }
}

/// Where `.ci/run` installs a package of conda-forge.
fn libjpeg(package: &str) -> String {
    repo(&format!("target/libjpegs/{package}"))
}

#[test]
#[ignore = "needs the libjpegs that .ci/run installs"]
fn the_methods_of_other_libjpegs_conform() {
    let folder = Folder::with_cases();
    let turbo = ["libjpeg-turbo-3.1.2", "libjpeg-turbo-3.2.0"];
    let deep = turbo.map(|package| (package, "libjpeg.so:jpeg12", "12"));
    let shallow = [turbo[0], turbo[1], "jpeg"].map(|package| (package, "libjpeg.so:jpeg", "8"));
    let archived = (turbo[0], "libjpeg.a:jpeg12", "12");
    for (package, prefix, depth) in deep.into_iter().chain(shallow).chain([archived]) {
        let root = libjpeg(package);
        let target = |method: &str| format!("{root}/lib/{prefix}_idct_{method},bit-depth={depth}");
        // The floating method differs only in its table, which a few blocks show.
        let slow = target("islow,signature=libjpeg");
        let floating = target("float,signature=libjpeg-float,profile=t83.json");
        let include = format!("-I{root}/include");
        folder.run(&["check", &slow, &floating, "--no-warnings", "--", &include]).exits(0);
    }
}

#[test]
#[ignore = "needs the libjpegs that .ci/run installs"]
fn a_header_of_another_libjpeg_gives_no_verdict() {
    for library in ["libjpeg.so", "libjpeg.a"] {
        let target = format!("{}/lib/{library}:jpeg_idct_islow", libjpeg("libjpeg-turbo-3.1.2"));
        let ran = Folder::with_cases().run(&["check", &target, "--signature", "libjpeg"]);
        ran.refuses(&["library is 80, caller expects 62", "pass -I"]);
    }
}

#[test]
fn a_kernel_that_gives_only_zeros_is_asked_for_its_init_function() {
    let folder = Folder::with_cases();
    folder.write("unfilled.c", "void idct(short *b) { for (int i = 0; i < 64; i++) b[i] = 0; }");
    let report = folder.report(&["unfilled.c", "--profile", "h263", "--no-warnings"], 1);
    assert_only(&report["failure"]["causes"], "call", "--init");
}
