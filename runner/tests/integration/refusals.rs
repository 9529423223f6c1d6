//! What cannot be tested gets exit status 2, the cause, and what to do.

use crate::support::{Folder, repo};

#[test]
fn files_that_are_no_target() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    let library = std::fs::read(folder.path("signatures.so")).unwrap();
    folder.write("notes.so", "not a library, though named like one");
    folder.write("empty.so", "");
    folder.write("kernel.rs", "pub fn idct() {}");
    folder.write("short.so", &library[..library.len() / 2]);
    // e_machine, set to s390.
    folder.write("foreign.so", [&library[..18], &[22, 0], &library[20..]].concat());
    folder.write("broken.c", "void idct(short *block) { block[0] = oops; }");
    folder
        .write("needy.c", "void helper(void); void idct(short *block) { helper(); block[0] = 0; }");
    folder.compile("cc", &["-shared", "-fPIC", "needy.c", "-o", "needy.so"]);
    folder.compile(
        "cc",
        &[&repo("c-examples/filter.c"), &repo("c-examples/vendor_idct.c"), "-o", "program"],
    );
    for (target, texts) in [
        ("missing.so", &["missing.so", "no such file", "check the path"][..]),
        ("fast", &["builtin:fast"]),
        ("tmp", &["folder"]),
        ("kernel.rs", &["cdylib", "docs/recipes.md"]),
        ("notes.so", &["not a shared library", "name one of those"]),
        ("empty.so", &["not a shared library"]),
        ("short.so", &["cut short"]),
        ("foreign.so", &["another architecture (s390x", "exec:COMMAND"]),
        ("broken.c", &["does not compile", "oops", "after --"]),
        ("needy.c", &["does not link", "helper", "after --"]),
        ("needy.so", &["cannot be loaded", "helper"]),
        ("program", &["exec:./program"]),
        ("builtin:fsat", &["unknown built-in", "fast"]),
        ("builtin:fast,c=3", &["unknown option `c`"]),
        ("signatures.so,signatur=add", &["unknown option `signatur`"]),
        ("signatures.so,signature=plus", &["'plus'", "--signature", "add"]),
        ("exec:cat -,bit_depth=10", &["unknown option `bit_depth`", "bit-depth"]),
        ("exec:cat,init=setup", &["`init=setup` is for libraries"]),
        ("exec:no-such-program", &["cannot be run", "no-such-program"]),
    ] {
        folder.run(&["check", target]).refuses(texts);
    }
}

#[test]
fn symbols_that_cannot_be_called() {
    let folder = Folder::new();
    folder.plugin("signatures", &[]);
    folder.write(
        "hidden.c",
        "__attribute__((used)) static void idct(short *block) { block[0] = 0; }",
    );
    folder.run(&["check", "signatures.so"]).refuses(&[
        "no symbol `idct`",
        "--symbol",
        "vendor_idct",
    ]);
    folder.run(&["check", "signatures.so:idct_table"]).refuses(&["data, not a function"]);
    folder.run(&["check", "signatures.so:put,init=stup"]).refuses(&["`stup`", "setup"]);
    folder.compile("cc", &["-c", "hidden.c"]);
    folder.run(&["check", "hidden.o"]).refuses(&["static or hidden"]);
}

#[test]
fn an_idct_from_a_dependency_is_never_certified() {
    let (folder, vendor) = (Folder::new(), repo("c-examples/vendor_idct.c"));
    folder.write("wrapper.c", "void idct(short *); void decode(short *block) { idct(block); }");
    folder.write("weak.c", "__attribute__((weak)) void idct(short *block) { block[0] = 1; }");
    folder.compile("cc", &["-shared", "-fPIC", &vendor, "-o", "libother.so"]);
    folder.compile(
        "cc",
        &[
            "-shared",
            "-fPIC",
            "wrapper.c",
            "-o",
            "wrapper.so",
            "-L.",
            "-lother",
            "-Wl,-rpath,$ORIGIN",
        ],
    );
    folder.run(&["check", "wrapper.so"]).refuses(&["does not define `idct`", "another file"]);
    folder
        .run(&["check", "wrapper.c", "--", "-L.", "-lother"])
        .refuses(&["does not define `idct`", "libother.so"]);
    folder
        .run(&["check", "wrapper.c", "--", &vendor])
        .refuses(&["does not define `idct`", "vendor_idct.c"]);
    folder.run(&["check", "weak.c", "--", &vendor]).refuses(&["vendor_idct.c defines `idct` too"]);
    folder.write("both.c", format!("#include {vendor:?}\nvoid helper(void) {{}}"));
    folder.write(
        "weak_user.c",
        "void helper(void); __attribute__((weak)) void idct(short *b) { helper(); b[0] = 1; }",
    );
    folder.shell("cc -c both.c && ar rc libboth.a both.o").exits(0);
    folder
        .run(&["check", "weak_user.c", "--", "-L.", "-lboth"])
        .refuses(&["libboth.a defines `idct` too"]);
    // A wrapper that is named on purpose may call into anything.
    folder
        .run(&[
            "check",
            "wrapper.so:decode",
            "wrapper.c:decode",
            "--profile",
            "quick.json",
            "--no-warnings",
            "--",
            "-L.",
            "-lother",
        ])
        .exits(0);
}

#[test]
fn profiles_that_cannot_run() {
    let folder = Folder::new();
    folder.write(
        "typo.json",
        "{\"name\": \"x\",\n \"tests\": [{\"part\": \"main\", \"kind\": \"zero\", \"limts\": {}}]}",
    );
    let check =
        |profile| folder.run(&["check", "builtin:ideal", "--profile", profile, "--bit-depth", "9"]);
    check("typo.json").refuses(&["typo.json", "`limts`", "line 2", "idct-runner list --profile"]);
    check("h264").refuses(&["neither a file nor built in", "23002-1-main"]);
    check("h263-annex-w").refuses(&["bit depth of 8"]);
}

#[test]
fn no_verdict_wins_over_a_failure_and_stops_no_other_target() {
    let ran = Folder::new().run(&[
        "check",
        "missing.so",
        "builtin:matrix,c=8",
        "builtin:fast",
        "--profile",
        "quick.json",
        "--no-warnings",
        "--format",
        "json",
    ]);
    let report = ran.exits(2).json();
    assert_eq!(report["verdict"], "error");
    assert_eq!([0, 1, 2].map(|i| &report["targets"][i]["verdict"]), ["error", "fail", "pass"]);
    assert_eq!(report["targets"][0]["parts"]["main"], "skipped");
}

#[test]
fn the_report_never_replaces_an_input() {
    let folder = Folder::new();
    folder.write("idct.c", "precious");
    folder.run(&["check", "idct.c", "--output", "./idct.c"]).refuses(&["is an input"]);
    folder.run(&["check", "exec:sh idct.c", "--output", "idct.c"]).refuses(&["is an input"]);
    folder.run(&["check", "--output", "idct.c", "builtin:fast"]).refuses(&["is not a report"]);
    assert_eq!(folder.read("idct.c"), "precious");
}

#[test]
fn a_file_of_blocks_is_checked_whole_however_few_are_compared() {
    let folder = Folder::new();
    let row = |index| format!("{index} {}\n", "0 ".repeat(64));
    folder.write("indexed.txt", (0..10).map(row).collect::<String>());
    folder.write("cut.bin", [0; 1000]);
    for (file, text) in [("indexed.txt", "65"), ("cut.bin", "cut short")] {
        let compare = ["compare", "builtin:fast", "builtin:fast", "--input", file, "--blocks", "2"];
        folder.run(&compare).refuses(&[text]);
    }
}
