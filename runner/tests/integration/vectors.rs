//! `vectors`, and `check recorded:DIR`.

use std::fs;

use rustix::process::{Pid, Signal, kill_process};

use crate::support::{Folder, RUNNER, Ran, repo};
use crate::survival::eventually;
use serde_json::Value;

const PROFILE: &str = r#"{"name": "short", "tests": [
    {"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 40, "limits": {"ame": 0.2, "mse": 0.2, "ome": 0.01}},
    {"part": "main", "kind": "zero"}]}"#;
const PLUS: &str = "01-main-random-256-255-plus";
const MINUS: &str = "02-main-random-256-255-minus";
const FORMATS: [(&str, &str); 3] = [("binary", "bin"), ("text", "txt"), ("hex", "hex")];

/// A folder with the vectors in `set`, and a perfect recording.
fn recorded(options: &str) -> Folder {
    let folder = Folder::new();
    folder.write("short.json", PROFILE);
    folder.shell(&format!("idct-runner vectors -o set --profile short.json {options} && cp set/expected/* set/output")).exits(0);
    folder
}

fn check(folder: &Folder) -> Ran {
    folder.run(&["check", "recorded:set"])
}

/// Checks a perfect recording after `script` ran in the set's folder, with `$plus` and `$minus`.
fn check_after(format: &str, script: &str) -> Ran {
    let folder = recorded(&format!("--format {format}"));
    folder.shell(&format!("cd set && plus={PLUS} minus={MINUS} && {script}")).exits(0);
    check(&folder)
}

fn decimals(text: &str) -> Vec<i32> {
    text.split_whitespace().map(|value| value.parse().unwrap()).collect()
}

#[test]
fn the_three_formats_hold_the_same_values_and_the_ideal_samples() {
    for (depth, word) in [(8, 2), (12, 2), (16, 4)] {
        let [binary, text, hex] =
            FORMATS.map(|(format, _)| recorded(&format!("--format {format} --bit-depth {depth}")));
        let name = format!("01-main-random-{}-{}-plus", 1 << depth, (1 << depth) - 1);
        for side in ["input", "expected"] {
            let values = decimals(&text.read(&format!("set/{side}/{name}.txt")));
            assert_eq!(values.len(), 40 * 64);
            let bytes: Vec<_> =
                values.iter().flat_map(|value| value.to_le_bytes()[..word].to_vec()).collect();
            assert_eq!(fs::read(binary.path(&format!("set/{side}/{name}.bin"))).unwrap(), bytes);
            let lines =
                values.iter().map(|value| format!("{value:08x}\n")[8 - 2 * word..].to_string());
            assert_eq!(hex.read(&format!("set/{side}/{name}.hex")), lines.collect::<String>());
        }
        let ideal = text.shell(&format!(
            "idct-runner apply builtin:ideal set/input/{name}.txt --bit-depth {depth}"
        ));
        assert_eq!(
            decimals(&ideal.stdout),
            decimals(&text.read(&format!("set/expected/{name}.txt")))
        );
        for folder in [binary, text, hex] {
            check(&folder).exits(0).prints(&format!("bit depth {depth}"));
        }
    }
}

#[test]
fn a_recording_gets_the_report_of_the_idct_itself() {
    let folder = Folder::new();
    folder.compile(
        "cc",
        &[&repo("c-examples/filter.c"), &repo("c-examples/vendor_idct.c"), "-o", "sound"],
    );
    folder.compile(
        "cc",
        &[
            &repo("c-examples/filter.c"),
            &repo("c-examples/vendor_idct.c"),
            "-DTRUNCATE",
            "-o",
            "broken",
        ],
    );
    folder
        .run(&["vectors", "-o", "set", "--profile", "h263"])
        .exits(0)
        .prints("idct-runner check recorded:set");
    for (device, status) in [("sound", 0), ("broken", 1)] {
        folder
            .shell(&format!(
                "cd set/input && for f in *; do ../../{device} <$f >../output/$f; done"
            ))
            .exits(0);
        let recorded =
            folder.run(&["check", "recorded:set", "--format", "json"]).exits(status).json();
        let called = folder
            .shell(&format!(
                "idct-runner check exec:./{device} --profile h263 --no-warnings --format json"
            ))
            .json();
        for field in ["tests", "parts", "profile", "profile_builtin"] {
            assert_eq!(recorded["targets"][0][field], called["targets"][0][field], "{field}");
        }
        assert_eq!(recorded["targets"][0]["failure"]["example"]["actual"].is_array(), status == 1);
        let digest = folder.shell("cd set/output && sha256sum * | sha256sum");
        digest.prints(recorded["targets"][0]["sha256"].as_str().unwrap());
        folder.run(&["check", "recorded:set", "--format", "html"]).exits(status).prints(PLUS);
    }
}

#[test]
fn bit_exactness_can_be_recorded() {
    let folder = Folder::new();
    folder.write("w.json", r#"{"name": "w", "tests": [{"part": "w", "kind": "bit-exact", "reference": "annex-w", "blocks": 2000}]}"#);
    folder.shell("idct-runner vectors -o set --profile w.json --format text").exits(0);
    for (kernel, status) in [("annex-w", 0), ("annex-w-published", 1)] {
        folder
            .shell(&format!(
                "idct-runner apply builtin:{kernel} set/input/* >set/output/01-w-bit-exact.txt"
            ))
            .exits(0);
        check(&folder).exits(status).prints(&format!("equals {kernel} with"));
    }
}

#[test]
fn a_set_of_schema_1_still_opens() {
    // Never regenerate it: it stands for the sets that users keep.
    let stored = repo("runner/tests/stored-vectors");
    let report = Folder::new()
        .run(&["check", &format!("recorded:{stored}"), "--format", "json"])
        .exits(0)
        .json();
    let target = &report["targets"][0];
    assert_eq!((&target["profile"], &target["bit_depth"]), (&"stored".into(), &8.into()));
    let tests = target["tests"].as_array().unwrap();
    assert_eq!(tests.iter().map(|test| &test["blocks"]).collect::<Vec<_>>(), [4, 4, 1, 8]);
    assert_eq!(tests[0]["metrics"]["omse"], 0.01171875);
}

#[test]
fn expected_samples_are_never_taken_for_a_recording() {
    for (format, extension) in FORMATS {
        check_after(format, "rm output/*")
            .refuses(&[&format!("set/output/{PLUS}.{extension} is missing"), "block 0"]);
    }
    for script in ["rm -r output && ln -s expected output", "cd output && ln -sf ../expected/* ."] {
        check_after("hex", script).refuses(&[PLUS, "link to the expected samples"]);
    }
    recorded("")
        .run(&["check", "recorded:set/expected"])
        .refuses(&["there is no set/expected/manifest.json"]);
}

#[test]
fn short_and_long_recordings_name_the_file_and_the_block() {
    for (format, script, cause, block) in [
        ("binary", "truncate -s -1 output/$minus.bin", "too short", "block 39"),
        ("binary", "truncate -s 1280 output/$minus.bin", "too short", "block 10"),
        ("binary", "truncate -s +1 output/$minus.bin", "too long", "block 40"),
        ("text", ": >output/$minus.txt", "too short", "block 0"),
        ("text", "sed -i 8d output/$minus.txt", "too short", "block 39"),
        ("text", "echo 0 >>output/$minus.txt", "too long", "block 40"),
        ("hex", "sed -i '200,$d' output/$minus.hex", "too short", "block 3"),
        ("hex", "echo xxxx >>output/$minus.hex", "too long", "block 40"),
    ] {
        check_after(format, script).refuses(&[&format!("set/output/{MINUS}"), cause, block]);
    }
}

#[test]
fn words_that_cannot_be_read_name_the_line_and_the_block() {
    for (format, line, word, cause) in [
        ("hex", 130, "xxxx", "unknown bits"),
        ("hex", 130, "0x1f", "unknown bits"),
        ("hex", 130, "00Z3", "undriven"),
        ("hex", 130, "1ff", "sign-extended to 4 digits"),
        ("hex", 130, "000100020003", "one value in each word"),
        ("hex", 130, "-12", "`-12` is not a hexadecimal word"),
        ("hex", 130, "@90", "the address here is @81, not @90"),
        ("text", 3, "X", "unknown bits"),
        ("text", 3, "1.5", "`1.5` is not an integer"),
    ] {
        let ran = check_after(format, &format!("sed -i '{line}s/.*/{word}/' output/$plus.*"));
        ran.refuses(&[PLUS, "block 2", &format!("line {line}"), cause]);
    }
}

#[test]
fn mismatched_recordings_get_no_verdict() {
    let unsigned = |modulus| {
        format!(
            "awk '{{for (i = 1; i <= NF; i++) print ($i + {modulus}) % {modulus}}}' expected/$plus.txt >output/$plus.txt"
        )
    };
    for (format, script, causes) in [
        ("hex", "cp output/$minus.hex output/$plus.hex", ["block 0", MINUS]),
        ("text", &unsigned(512), ["block 0", "9-bit numbers that have lost their sign"]),
        ("text", &unsigned(65536), ["block 0", "16-bit"]),
        ("binary", "dd conv=swab <expected/$plus.bin >output/$plus.bin", ["block 0", "big-endian"]),
        ("hex", "sed -i '700s/.*/07ff/' input/$plus.hex", ["set/input/", "changed at block 10"]),
        ("hex", "touch output/$plus.bin", [".bin and ", "the same run"]),
        ("hex", "sed -i 's/: 255,/: 254,/' manifest.json", ["manifest.json", "was changed"]),
    ] {
        check_after(format, script).refuses(&[PLUS, causes[0], causes[1]]);
    }
}

#[test]
fn a_dead_device_fails() {
    check_after("hex", "sed -i 's/.*/0000/' output/*").exits(1);
    check_after("hex", "cp input/* output").exits(1);
}

#[test]
fn only_the_manifest_and_the_recordings_need_come_back() {
    check_after("hex", "rm -r input expected").exits(0);
    check_after("hex", r"sed -i 's/$/\r/' input/* manifest.json").exits(0);
}

#[test]
fn another_profile_is_judged_only_if_its_runs_were_recorded() {
    let folder = recorded("");
    folder.write("zero.json", r#"{"name": "zero", "tests": [{"part": "other", "kind": "zero"}]}"#);
    fs::remove_file(folder.path(&format!("set/output/{PLUS}.bin"))).unwrap();
    for (options, cause) in
        [("--profile h263", "lacks the run"), ("--bit-depth 9", "a bit depth of 8, not 9")]
    {
        folder
            .shell(&format!("idct-runner check recorded:set {options}"))
            .refuses(&["set/manifest.json", cause]);
    }
    folder.run(&["check", "recorded:set", "--profile", "zero.json"]).exits(0);
    folder.run(&["compare", "recorded:set", "builtin:fast"]).refuses(&["only `check`"]);
}

#[test]
fn a_damaged_manifest_is_refused() {
    for (script, cause) in [
        ("echo '{\"schema\": 2}' >manifest.json", "use a newer idct-runner"),
        ("truncate -s 100 manifest.json", "line"),
        ("truncate -s 1G manifest.json", "larger than 16 MiB"),
        ("sed -i 's/\"blocks\": 1,/\"blocks\": 2,/' manifest.json", "not those of its profile"),
        ("sed -i 's|\"01-|\"../expected/01-|' manifest.json", "not a plain file name"),
    ] {
        check_after("hex", script).refuses(&["set/manifest.json", cause]);
    }
}

#[test]
fn nothing_in_the_folder_is_ever_replaced() {
    let folder = recorded("--format text");
    let recording = format!("set/output/{PLUS}.txt");
    folder.write(&recording, "hours of simulation");
    folder.write("set/notes", "mine");
    let listing = || folder.shell("find set -type f -exec sha256sum {} + -o -print | sort").stdout;
    let before = listing();

    let vectors = |options| {
        folder.shell(&format!("idct-runner vectors -o set --profile short.json {options}"))
    };
    fs::remove_file(folder.path(&format!("set/input/{PLUS}.txt"))).unwrap();
    vectors("--format text -j 1").exits(0);
    for options in ["--format hex", "--format text --bit-depth 9"] {
        vectors(options).refuses(&["set/manifest.json exists", "choose another folder"]);
    }
    for file in [&recording, "set/manifest.json"] {
        folder.run(&["check", "recorded:set", "-o", file]).refuses(&["belongs to a vector set"]);
    }
    assert_eq!(listing(), before);

    folder.write(&format!("set/input/{PLUS}.txt"), "edited");
    vectors("--format text").refuses(&[PLUS, "exists with other contents"]);
}

#[test]
fn a_set_that_does_not_fit_leaves_no_file() {
    let folder = Folder::new();
    folder
        .shell("ulimit -f 100; idct-runner vectors -o set --profile h263")
        .refuses(&["cannot write vectors to set", "too large"]);
    let huge = r#"{"part": "main", "kind": "random", "low": 5, "high": 5, "blocks": 1000000000},"#;
    folder.write("huge.json", format!(r#"{{"name": "huge", "tests": [{}]}}"#, huge.repeat(1000)));
    folder
        .shell("ulimit -f 100; idct-runner vectors -o set --profile huge.json")
        .refuses(&["they need at least"]);
    assert_eq!(fs::read_dir(folder.path("set")).unwrap().count(), 0);
}

#[test]
fn the_manifest_has_each_files_digest_and_a_part_cannot_name_a_path() {
    let folder = Folder::new();
    folder
        .write("odd.json", r#"{"name": "odd", "tests": [{"part": "../a b", "kind": "near-dc"}]}"#);
    folder.run(&["vectors", "-o", "set", "--profile", "odd.json"]).exits(0);
    let manifest: Value = serde_json::from_str(&folder.read("set/manifest.json")).unwrap();
    for side in ["input", "expected"] {
        let digest = manifest["runs"][0][format!("{side}_sha256")].as_str().unwrap();
        folder
            .shell(&format!("sha256sum set/{side}/01----a-b-near-dc.bin"))
            .exits(0)
            .prints(digest);
    }
}

#[test]
fn a_manifest_cannot_loosen_a_built_in_profile() {
    let folder = Folder::new();
    let ours = folder.run(&["list", "--profile", "h263"]).stdout;
    folder.write("loose.json", ours.replace("10000}", r#"10000, "limits": {"omse": 9}}"#));
    folder
        .run(&["vectors", "--profile", "loose.json", "--format", "binary", "--output", "set"])
        .exits(0);
    folder.shell("cp set/expected/* set/output/").exits(0);
    folder.run(&["check", "recorded:set"]).refuses(&["other tests or limits", "--profile"]);
    folder.run(&["check", "recorded:set", "--profile", "h263"]).exits(0);
    folder
        .run(&["check", "recorded:set", "--profile", "loose.json"])
        .exits(0)
        .prints("user's profile");
}

#[test]
fn an_interrupt_leaves_no_staging_folder() {
    let folder = Folder::new();
    // Many short runs, so that files are being made while the folder is removed.
    let test = r#"{"part": "p", "kind": "random", "low": 5, "high": 5, "blocks": 9}"#;
    folder.write("many", format!(r#"{{"name": "many", "tests": [{}]}}"#, [test; 1000].join(",")));
    for set in ["a", "b", "c", "d", "e"] {
        let arguments = ["vectors", "--profile", "many", "-q", "-j", "8", "-o", set];
        let mut runner = folder.command(RUNNER).args(arguments).spawn().unwrap();
        let entries = || folder.path(set).read_dir().into_iter().flatten().flatten();
        eventually("files are written", || {
            entries().any(|entry| {
                entry.path().join("input").read_dir().is_ok_and(|files| files.count() > 0)
            })
        });
        kill_process(Pid::from_child(&runner), Signal::INT).unwrap();
        runner.wait().unwrap();
        assert!(!entries().any(|entry| entry.file_name().to_string_lossy().starts_with('.')));
    }
}
