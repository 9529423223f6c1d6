//! Calling a kernel as it is shipped: static, in a header, scaled, or in a shape of its own.

use serde_json::{Value, json};

use crate::support::{Folder, paths, repo};

fn report(folder: &Folder, arguments: &[&str], status: i32) -> Value {
    folder.report(&[&["--profile", "quick.json", "--no-warnings"], arguments].concat(), status)
}

#[test]
fn static_functions_and_headers_are_targets() {
    let folder = Folder::with_cases();
    let text = "#include \"sound.h\"\nstatic int rounds;\nstatic int table[64];\nstatic void setup(void) { rounds = 1 + table[0]; }\n\
        static void idct(int16_t *block) { in_place(block, rounds); }\n";
    for (file, kind) in [("private.c", "source"), ("private.h", "header")] {
        folder.write(file, text);
        let found = report(
            &folder,
            &[file, "--init", "setup", "--", "-Wall", "-Wextra", "-pedantic", "-Werror"],
            0,
        );
        assert_eq!((&found["kind"], &found["call"]["symbol"]), (&json!(kind), &json!("idct")));
        assert_eq!(paths(&found), [file, "sound.h"]);
        report(&folder, &[file], 1);
        folder.run(&["check", file, "--symbol", "table"]).refuses(&["table"]);
        folder.run(&["check", file, "--symbol", "absent"]).refuses(&["absent"]);
        folder.run(&["check", file, "--init", "absent"]).refuses(&["absent"]);
    }
    folder.write("api.h", "void idct(int16_t *block);");
    assert_eq!(
        paths(&report(&folder, &["api.h", "--", "switch.c"], 0)),
        ["api.h", "switch.c", "sound.h"]
    );
}

#[test]
#[ignore = "needs a C++ compiler"]
fn private_cpp_functions_are_targets() {
    let folder = Folder::with_cases();
    let text = "#include \"sound.h\"\nnamespace { void hidden(int16_t *b) { in_place(b, 1); } }\n\
        static void twice(int16_t *b) { in_place(b, 1); } static void twice(int32_t *) {}\n\
        struct Codec { static void idct(int16_t *b) { in_place(b, 1); } template <int R> void run(int16_t *b) { in_place(b, R); } };\n";
    for file in ["codec.cpp", "codec.hpp", "codec.h"] {
        folder.write(file, text);
        report(&folder, &[&format!("{file}:hidden")], 0);
        report(&folder, &[&format!("{file}:Codec::idct")], 0);
        report(&folder, &[&format!("{file}:twice(short*)")], 0);
        folder.run(&["check", &format!("{file}:twice")]).refuses(&["--call"]);
        report(&folder, &[file, "--call", "Codec().run<0>(block)"], 1);
    }
}

#[test]
fn a_statement_reaches_any_other_shape() {
    let folder = Folder::with_cases();
    let called = report(&folder, &["sound.h", "--call", "in_place(block, 1)"], 0);
    assert_eq!(called["call"]["statement"], "in_place(block, 1)");
    folder.shell(called["repeat"].as_str().unwrap()).exits(0);
    let truncating = report(&folder, &["sound.h,call=in_place(block, 0),timeout=20"], 1);
    folder.shell(truncating["failure"]["example"]["replay"].as_str().unwrap()).exits(0);
    report(
        &folder,
        &[
            "sound.h",
            "--signature",
            "out-of-place",
            "--call",
            "memcpy(out, block, 128); in_place(out, 1); // done",
        ],
        0,
    );
    report(
        &folder,
        &["pixels.c", "--signature", "add", "--call", "sound_add(dest, stride, block)"],
        0,
    );
    folder
        .run(&["check", "sound.h", "--call", "in_place(dest, 1)"])
        .refuses(&["dest", "may use block"]);
}

#[test]
fn a_slip_in_a_statement_is_pointed_out() {
    let folder = Folder::with_cases();
    let notices = |statement, status| {
        let arguments = ["pixels.c", "--signature", "add", "--call", statement];
        report(&folder, &arguments, status)["notices"].to_string()
    };
    assert_eq!(notices("sound_add(dest, stride, block)", 0), "null");
    assert!(notices("sound_add(block, stride, dest)", 1).contains("incompatible pointer"));
    assert!(notices("sound_add", 1).contains("The compiler warns about --call"));
}

#[test]
fn the_bits_that_an_output_scale_rounds_away_still_count_as_output() {
    let folder = Folder::with_cases();
    let [even, odd] = [0, 1].map(|low_bits| {
        let scaling = format!("for (int i = 0; i < 64; i++) block[i] = 8 * block[i] + {low_bits}");
        format!("sound.h,output-scale=8,call=in_place(block, 1); {scaling}")
    });
    let [first, second] = [&even, &odd].map(|target| report(&folder, &[target], 0));
    assert_eq!(first["tests"], second["tests"]);
    assert_ne!(first["output_sha256"], second["output_sha256"]);
    let compare = |other: &str| folder.run(&["compare", &even, other, "--blocks", "16"]);
    compare(&odd).exits(1).prints("by up to 1");
    compare("sound.h,call=in_place(block, 1)").exits(0).prints("hides its low bits");
}

#[test]
fn scales_are_undone_in_every_command() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    let scaled = "shapes.so:scaled_transposed,input-scale=16,permutation=auto";
    assert_eq!(
        report(&folder, &[scaled], 0)["output_sha256"],
        report(&folder, &["shapes.so:vendor_idct"], 0)["output_sha256"]
    );
    folder.run(&["compare", scaled, "shapes.so:vendor_idct", "--blocks", "4000"]).exits(0);
    folder
        .run(&["drift", scaled, "shapes.so:vendor_idct", "--frames", "2", "--format", "json"])
        .prints("\"identical\": true");
    let flat = format!("80 {}", "0 ".repeat(63));
    for target in [
        scaled,
        "shapes.so:times_8,output-scale=8",
        "shapes.so:shifted_put,signature=put,level-shift",
        "shapes.so:add10,signature=add,bit-depth=10",
    ] {
        let ran = folder.run_with_input(&["apply", target], flat.as_bytes());
        assert!(ran.exits(0).stdout.split_whitespace().eq(["10"; 64]), "{target}");
        let timed =
            folder.run(&["bench", target, "--rounds", "1", "--format", "json"]).exits(0).json();
        assert_eq!(timed["targets"][0]["samples_are_right"], true, "{target}");
    }
    folder
        .run_with_input(&["apply", scaled], flat.replace("80", "2048").as_bytes())
        .refuses(&["2048"]);
}

#[test]
#[ignore = "takes seconds"]
fn auto_finds_the_options_and_prints_them() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    folder.plugin("signatures", &[]);
    for (target, options) in [
        ("shapes.so:vendor_idct", "in-place"),
        ("signatures.so:out_of_place", "out-of-place"),
        ("signatures.so:wide", "int32"),
        ("shapes.so:put", "put"),
        ("shapes.so:add", "add"),
        ("shapes.so:shifted_put", "put --level-shift"),
        ("shapes.so:add10", "add --bit-depth 10"),
        ("shapes.so:shifted_put12", "put --level-shift --bit-depth 12"),
        ("shapes.so:jpeg", "jpeg"),
        ("shapes.so:jpeg12", "jpeg --bit-depth 12"),
        ("shapes.so:times_8", "in-place --output-scale 8"),
        ("shapes.so:scaled_transposed", "in-place --input-scale 16 --permutation transpose"),
        (
            "shapes.so:forward_times_8_transposed",
            "forward --output-scale 8 --permutation transpose",
        ),
    ] {
        let ran = folder
            .run_with_input(&["apply", target, "--signature", "auto"], "0 ".repeat(64).as_bytes());
        assert_eq!(ran.exits(0).stderr, format!("note: {target}: found --signature {options}\n"));
    }
    let found = folder.report(&["shapes.so:shifted_put,signature=auto", "--no-warnings"], 0);
    assert_eq!((&found["profile"], &found["call"]["level_shift"]), (&json!("jpeg"), &json!(true)));
    let deep = ["compare", "shapes.so:add10,signature=auto", "builtin:ideal", "--blocks", "64"];
    assert_eq!(folder.run(&[&deep[..], &["--format", "json"]].concat()).json()["bit_depth"], 10);
    let auto = |target| folder.run(&["check", target, "--signature", "auto"]);
    auto("shapes.so:in_place_or_not").refuses(&[
        "several",
        "--signature in-place",
        "--signature out-of-place",
    ]);
    auto("shapes.so:prescaled").refuses(&["no way to call it"]);
    auto("shapes.so:scaled_transposed,permutation=none").refuses(&["no way", "--permutation"]);
    auto("shapes.so:scaled_transposed,permutation=absent.txt").refuses(&["absent.txt"]);
    let order: Vec<_> = (0..64).map(|i| i % 8 * 8 + i / 8).collect();
    folder.write("order.txt", format!("{order:?}"));
    let given = "shapes.so:scaled_transposed,signature=auto,permutation=order.txt";
    assert!(
        report(&folder, &[given], 0)["notices"].to_string().contains("--permutation order.txt")
    );
}

#[test]
#[ignore = "takes seconds"]
fn auto_waits_only_briefly_for_a_wrong_call() {
    let folder = Folder::with_cases();
    // It outlasts the first trial's limit only where its second argument is a stride.
    folder.write(
        "slow.c",
        "#include <unistd.h>\n#include \"sound.h\"\nvoid idct(int16_t *out, const int16_t *in) {\n\
         if (in && (uintptr_t)in < 4096) { sleep(2); fclose(fopen(\"waited\", \"w\")); }\n\
         memcpy(out, in, 128); in_place(out, 1); }",
    );
    let found = report(
        &folder,
        &["slow.c", "--signature", "auto", "--timeout", "4", "--", "-include", "stdio.h"],
        0,
    );
    assert_eq!(found["call"]["signature"], "out-first");
    assert!(!folder.path("waited").exists());
}

#[test]
#[ignore = "takes seconds"]
fn each_target_has_its_own_profile_and_depth() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    let targets = [
        "shapes.so:add10,signature=add,bit-depth=10",
        "builtin:fast,profile=t83",
        "builtin:ffmpeg-simple10",
    ];
    let ran = folder.run(
        &[&["check", "--profile", "h263", "--no-warnings", "--format", "json"], &targets[..]]
            .concat(),
    );
    let report = ran.exits(0).json();
    let held_to = [0, 1, 2]
        .map(|i| json!([report["targets"][i]["profile"], report["targets"][i]["bit_depth"]]));
    assert_eq!(
        held_to,
        [json!(["23002-1-main", 10]), json!(["jpeg", 8]), json!(["23002-1-main", 10])]
    );
}

#[test]
fn a_wrong_combination_names_the_right_one() {
    let folder = Folder::new();
    folder.plugin("shapes", &[]);
    let source = repo("runner/tests/plugins/shapes.c");
    for (arguments, text) in [
        ("shapes.so:put --level-shift", "is for --signature put"),
        ("shapes.so:jpeg --signature jpeg --level-shift", "leave it out"),
        ("shapes.so:jpeg --signature jpeg --bit-depth 10", "8 or 12"),
        ("shapes.so:put --signature put --profile jpeg --bit-depth 10", "8 and 12"),
        ("shapes.so:put --signature put --level-shift --bit-depth 10", "give --profile 23002-1"),
        ("shapes.so:put --signature put --bit-depth 13", "--signature int32"),
        ("shapes.so:put --signature put --output-scale 8", "--input-scale"),
        ("shapes.so:put --input-scale 32", "at most 16"),
        ("shapes.so:forward --signature forward --profile h263", "needs --profile jpeg"),
        ("shapes.so:put --signature auto --level-shift", "name the signature"),
        ("shapes.so --call 'put(block)'", "put this file after --"),
        (&format!("'{source}:put' --call 'put(block)'"), "leave out --symbol"),
        (&format!("'{source}' --signature libjpeg --call 'put(block)'"), "--signature jpeg"),
        ("shapes.so:put,levelshift", "unknown option `levelshift`"),
        ("builtin:ffmpeg-simple10 --bit-depth 12", "its bit depth is 10"),
    ] {
        folder.shell(&format!("idct-runner check {arguments}")).refuses(&[text]);
    }
}
