//! Reaching an IDCT as its vendor ships it.

use crate::support::{Folder, codes, repo};
use serde_json::{Value, json};

fn quick<'a>(arguments: &[&'a str]) -> Vec<&'a str> {
    [&["--profile", "quick.json"], arguments].concat()
}

#[test]
fn objects_and_archives_need_not_be_position_independent() {
    let folder = Folder::new();
    let source = repo("runner/tests/plugins/signatures.c");
    folder.compile("cc", &["-c", "-fno-pic", "-fvisibility=hidden", &source, "-o", "plain.o"]);
    folder.compile("cc", &["-c", "-flto", "-ffat-lto-objects", &source, "-o", "fat.o"]);
    folder.compile("cc", &["-c", "-flto", &source, "-o", "slim.o"]);
    folder.shell("ar rc plain.a plain.o && ar rcT thin.a plain.o").exits(0);
    for (file, kind) in [
        ("plain.o", "object"),
        ("fat.o", "object"),
        ("slim.o", "object"),
        ("plain.a", "archive"),
        ("thin.a", "archive"),
    ] {
        let report = folder.report(
            &quick(&[file, "--symbol", "unclipped", "--init", "setup", "--no-warnings"]),
            0,
        );
        assert_eq!(report["kind"], kind);
        folder.run(&["check", file, "--symbol", "idct_table"]).refuses(&["data, not a function"]);
    }
}

#[test]
fn a_source_may_have_a_main_further_sources_and_flags() {
    let (folder, vendor) = (Folder::new(), repo("c-examples/vendor_idct.c"));
    folder.write("glue.c", "void INNER(short *), absent(void);\nvoid glue(short *b) { INNER(b); }\nint main(void) { absent(); }");
    let report = folder.report(
        &quick(&["glue.c:glue", "--no-warnings", "--", "-D", "INNER=idct", &vendor, "-lm"]),
        0,
    );
    assert_eq!(report["files"][1]["path"], vendor);
    assert!(report["compiler"].as_str().unwrap().ends_with("-D INNER=idct"));
    folder.shell(report["repeat"].as_str().unwrap()).exits(0);
    folder.report(&quick(&[&vendor, "--no-warnings", "--", "-DTRUNCATE"]), 1);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn cpp_names_are_written_as_people_write_them() {
    let folder = Folder::new();
    let source = "#include <vector>\n#include <algorithm>\nnamespace c {\n#include VENDOR\n}\n\
        namespace vendor {\n\
        void idct(short *b) { std::vector<short> v(b, b + 64); c::idct(v.data()); std::copy(v.begin(), v.end(), b); }\n\
        void twice(short *b) { idct(b); }\nvoid twice(int *, long) {}\n}\n";
    folder.write(
        "v.cpp",
        source.replace("VENDOR", &format!("{:?}", repo("c-examples/vendor_idct.c"))),
    );
    folder.compile("c++", &["-shared", "-fPIC", "v.cpp", "-o", "v.so"]);
    folder.compile("c++", &["-c", "-fno-pic", "v.cpp", "-o", "v.o"]);
    for target in [
        "v.cpp:vendor::idct",
        "v.so:vendor::idct",
        "v.o:vendor::idct",
        "v.so:vendor::twice(int16_t *)",
        "v.so:_ZN6vendor4idctEPs",
    ] {
        folder.report(&quick(&[target, "--no-warnings"]), 0);
    }
    folder.run(&["check", "v.so"]).refuses(&["no symbol `idct`", "vendor::idct(short*)"]);
    folder
        .run(&["check", "v.so:vendor::twice"])
        .refuses(&["overloaded", "vendor::twice(int*, long)"]);
}

#[test]
fn a_target_is_read_alike_whatever_files_there_are() {
    let folder = Folder::new();
    folder.compile("cc", &["-shared", "-fPIC", &repo("c-examples/vendor_idct.c"), "-o", "first"]);
    folder.shell("mkdir os=a,cpu=b 12:30").exits(0);
    for (name, suffix) in [
        ("a:b,c.so", ""),
        ("a:b,c.so", ":idct,timeout=5"),
        ("os=a,cpu=b/first", ""),
        ("12:30/first", ":idct"),
        ("libm.so.6", ""),
    ] {
        std::fs::copy(folder.path("first"), folder.path(name)).unwrap();
        let report = folder.report(&quick(&[&format!("{name}{suffix}"), "--no-warnings"]), 0);
        assert_eq!(report["files"][0]["path"], name);
    }
    for (target, path) in
        [("builtin:fast", "idct-runner"), ("first:idct", "first"), ("first,timeout=5", "first")]
    {
        folder.write(target, "a file of that very name");
        assert_eq!(folder.report(&quick(&[target, "--no-warnings"]), 0)["files"][0]["path"], path);
    }
}

#[test]
#[ignore = "takes seconds"]
fn each_signature_passes_when_sound() {
    assert_signatures(&[
        ("out_of_place", "out-of-place", 0),
        ("wide", "int32", 0),
        ("add", "add", 0),
    ]);
}

#[test]
#[ignore = "takes seconds"]
fn each_signature_fails_when_not_sound() {
    let folder = assert_signatures(&[
        ("skips_empty_blocks", "out-of-place", 1),
        ("add_without_negatives", "add", 1),
        ("add_without_ceiling", "add", 1),
        ("add_to_swapped_rows", "add", 1),
        ("put", "add", 1),
        ("put_unclamped", "put", 1),
        ("add", "put", 1),
    ]);
    let report =
        folder.report(&["signatures.so:add_nine_wide,signature=add", "--profile", "brief.json"], 1);
    assert_eq!(codes(&report["warnings"]), ["out-of-bounds", "stride"]);
}

/// Each case is a function, its signature, and the exit status.
#[track_caller]
fn assert_signatures(cases: &[(&str, &str, i32)]) -> Folder {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    for &(symbol, signature, status) in cases {
        let report = folder.report(
            &quick(&[
                "signatures.so",
                "--symbol",
                symbol,
                "--signature",
                signature,
                if status == 0 { "--strict" } else { "--no-warnings" },
            ]),
            status,
        );
        assert_eq!(report["call"]["signature"], signature);
        assert_eq!(report["unseen"].is_string(), ["add", "put"].contains(&signature));
    }
    folder
}

#[test]
fn put_is_never_full_conformance() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    for (flags, status) in [("--strict", 2), ("--allow-incomplete --no-warnings", 0)] {
        let target = "signatures.so:put,signature=put --profile quick.json";
        let text = folder.shell(&format!("idct-runner check {target} {flags} -o report.json"));
        text.exits(status);
        let report: Value = serde_json::from_str(&folder.read("report.json")).unwrap();
        let report = &report["targets"][0];
        assert_eq!(
            (&report["verdict"], &report["parts"]["main"]),
            (&json!("incomplete"), &json!("incomplete"))
        );
        assert_eq!(
            (&report["tests"][0]["limits"], &report["warnings"]),
            (&json!({"pae": 1, "mse": 0.06, "omse": 0.02}), &json!([]))
        );
        assert!(
            !text.prints("INCOMPLETE").prints("only 0..255").stdout.to_lowercase().contains("pass")
        );
    }
}

#[test]
fn a_target_overrides_the_shared_options() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    let targets = [
        "signatures.so:add",
        "signatures.so:after_setup,signature=in-place,init=setup",
        "builtin:fast",
    ];
    let ran = folder.run(
        &[
            &["check", "--signature", "add", "--no-warnings", "--format", "json"],
            &quick(&targets)[..],
        ]
        .concat(),
    );
    assert_eq!(
        ran.exits(0).json()["targets"][1]["call"],
        json!({"symbol": "after_setup", "init": "setup", "signature": "in-place", "permutation": "none"})
    );
    let report = folder.report(&quick(&["signatures.so:after_setup", "--no-warnings"]), 1);
    assert_eq!(codes(&report["failure"]["causes"]), ["call"]);
}

#[test]
fn permutations_are_given_or_found() {
    let folder = Folder::new();
    folder.plugin("inaccurate", &["-DEXTRA=0"]);
    let table: Vec<_> = (0..64).map(|i| (i & 56) | (i & 6) >> 1 | (i & 1) << 2).collect();
    folder.write("order.txt", format!("{table:?}"));
    let call = |target: &str, status| {
        folder.report(&quick(&[target, "--no-warnings"]), status)["call"].take()
    };
    for permutation in ["auto", "order.txt"] {
        assert_eq!(
            call(&format!("inaccurate.so:permuted,permutation={permutation}"), 0)["permutation_table"],
            json!(table)
        );
    }
    for permutation in ["auto", "transpose"] {
        assert_eq!(
            call(&format!("inaccurate.so:transposed,permutation={permutation}"), 0)["permutation"],
            "transpose"
        );
    }
    assert_eq!(call("inaccurate.so:vendor_idct,permutation=auto", 0)["permutation"], "none");
    call("inaccurate.so:permuted,permutation=transpose", 1);
    folder.run(&["check", "exec:cat,permutation=auto"]).refuses(&["cannot find the permutation"]);
}

fn with_filter(compiler: &str, linkage: &str) -> Folder {
    let (folder, sources) =
        (Folder::new(), [repo("c-examples/filter.c"), repo("c-examples/vendor_idct.c")]);
    folder.compile(compiler, &[linkage, &sources[0], &sources[1], "-o", "filter"]);
    folder.compile(compiler, &[linkage, "-DTRUNCATE", &sources[0], &sources[1], "-o", "broken"]);
    folder
}

#[test]
fn a_filter_may_buffer_all_of_its_input() {
    let folder = with_filter("cc", "-lc");
    let direct = folder.report(&quick(&[&repo("c-examples/vendor_idct.c"), "--no-warnings"]), 0);
    for command in [
        "exec:./filter",
        "exec:cat >in.$$; ./filter <in.$$",
        "exec:./filter | dd bs=100 2>/dev/null",
    ] {
        assert_eq!(folder.report(&quick(&[command, "--no-warnings"]), 0)["tests"], direct["tests"]);
    }
}

#[test]
fn a_filter_that_breaks_the_protocol_never_passes() {
    let folder = with_filter("cc", "-lc");
    for (command, kind, message) in [
        ("exec:true", "exit", "after writing 0 of 4000 blocks"),
        ("exec:./filter | head -c 511999", "exit", "after writing 3999 of 4000 blocks"),
        ("exec:./filter >out.$$; cat out.$$ out.$$", "protocol", "wrote more"),
        ("exec:./filter | tee out.$$; test ! -s out.$$", "exit", "status 1"),
        ("exec:head -c 1 | grep -qa '' && sleep 100; true,timeout=1", "hang", "timed out"),
    ] {
        let fault = &folder.report(&quick(&[command]), 1)["tests"][0]["fault"];
        assert!(
            fault["kind"] == kind && fault["message"].as_str().unwrap().contains(message),
            "{command}: {fault}"
        );
    }
}

#[test]
#[ignore = "needs gcc-aarch64-linux-gnu and qemu-user"]
fn a_cross_compiled_idct_is_tested_under_qemu() {
    let folder = with_filter("aarch64-linux-gnu-gcc", "-static");
    let report = folder.report(&["exec:qemu-aarch64 ./filter", "--strict"], 0);
    assert_eq!(report["files"][0]["path"], "./filter");
    let report = folder.report(&quick(&["exec:qemu-aarch64 ./broken", "--no-warnings"]), 1);
    assert_eq!(codes(&report["failure"]["causes"]), ["truncation"]);

    folder.compile(
        "aarch64-linux-gnu-gcc",
        &["-shared", &repo("c-examples/vendor_idct.c"), "-o", "arm.so"],
    );
    folder.run(&["check", "arm.so"]).refuses(&["another architecture (aarch64"]);
}

#[test]
fn apply_prints_the_samples_of_each_block() {
    let folder = Folder::new();
    let input = format!("80 {}\n-4000 {}", "0 ".repeat(63), "0 ".repeat(63));
    folder.plugin("signatures", &[]);
    for (arguments, last) in [
        (&["signatures.so:unclipped"][..], "-500"),
        (&["signatures.so:unclipped", "--clip"], "-256"),
        (&["builtin:ideal", "-"], "-256"),
    ] {
        let ran = folder.run_with_input(&[&["apply"], arguments].concat(), input.as_bytes());
        assert!(ran.exits(0).stdout.split_whitespace().eq([["10"; 64], [last; 64]].concat()));
    }
    folder.run_with_input(&["apply", "signatures.so:after_setup"], input.as_bytes()).exits(1);
}

#[test]
fn apply_goes_forward_where_that_is_defined() {
    let (folder, flat) = (Folder::new(), "10 ".repeat(64));
    let forward = |target| folder.run_with_input(&["apply", target, "--forward"], flat.as_bytes());
    // With 4 bits, the matrix element 0.354 becomes 0.375.
    for (target, dc) in
        [("builtin:ideal", "80"), ("builtin:tdc1010", "80"), ("builtin:matrix,c=4", "90")]
    {
        assert!(
            forward(target)
                .exits(0)
                .stdout
                .split_whitespace()
                .eq([dc].into_iter().chain(["0"; 63])),
            "{target}"
        );
    }
    forward("builtin:fast").refuses(&["forward transform"]);
}
