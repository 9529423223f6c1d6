//! Every format agrees with the exit status, and keeps names and output as plain text.

use pulldown_cmark::{Event, Options, Parser, Tag};

use crate::support::{self, Folder, repo};

const PROFILE: &str = r#"{"name": "short", "tests": [
    {"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 2000},
    {"part": "main", "kind": "zero"},
    {"part": "annex-a", "kind": "near-dc"}]}"#;

const PLUGIN: &str = r#"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void truncating(int16_t *block) {
    idct(block);
    for (int i = 0; i < 64; i++) block[i] -= block[i] & 1;
}

void shortcut(int16_t *block) {
    static const int16_t zeros[63];
    if (memcmp(block + 1, zeros, sizeof zeros)) return idct(block);
    for (int i = 63; i >= 0; i--) block[i] = block[0] >> 3;
}

void put(uint8_t *pixels, long stride, int16_t *block) {
    idct(block);
    for (int i = 0; i < 64; i++) pixels[i / 8 * stride + i % 8] = block[i] < 0 ? 0 : block[i];
}

void aborting(int16_t *block) {
    (void)block;
    fputs("\033]0;title\007<script>alert(1)</script>]]>\rok 99\nBail out!\n1..0\n\xff\xef\xbf\xbf\xc2\x9b", stderr);
    abort();
}

void oddly_named(int16_t *) __asm__("\"<script>&amp;\"");
void oddly_named(int16_t *block) { truncating(block); }
"#;

/// Arguments, the exit status, and the verdict on the whole.
const CASES: [(&str, i32, &str); 12] = [
    ("builtin:fast --strict", 0, "pass"),
    ("lib.so:truncating", 1, "fail"),
    ("lib.so:shortcut", 0, "pass"),
    ("lib.so:shortcut --strict", 1, "fail"),
    ("lib.so:shortcut --strict --allow sparse", 1, "fail"),
    ("lib.so:shortcut --strict --allow dc-bias,sparse --allow state", 0, "pass"),
    ("lib.so:aborting", 1, "fail"),
    ("lib.so:put,signature=put", 2, "incomplete"),
    ("lib.so:put,signature=put --allow-incomplete", 0, "incomplete"),
    ("lib.so:truncating lib.so:put,signature=put", 2, "incomplete"),
    ("lib.so lib.so:truncating", 1, "fail"),
    ("lib.so:truncating missing.so lib.so", 2, "error"),
];

const HOSTILE_NAME: &str = "<script>\"'&\u{1b}[31m\u{202e}\u{9b}\nok 1 # SKIP \\# TODO.so";

fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("short.json", PROFILE);
    folder.write("lib.c", PLUGIN);
    let vendor = repo("c-examples/vendor_idct.c");
    folder.shared_library(PLUGIN, &["-include", &vendor, "lib.c"], "lib.so");
    std::fs::copy(folder.path("lib.so"), folder.path(HOSTILE_NAME)).unwrap();
    folder
}

/// Warnings take most of the time, so they are sought only where a case is about them.
fn check(folder: &Folder, arguments: &str) -> support::Ran {
    let is_about_warnings = arguments.contains("shortcut") || arguments.contains("--strict");
    let warnings = if is_about_warnings { "" } else { "--no-warnings" };
    folder.shell(&format!("idct-runner check --profile short.json {warnings} {arguments}"))
}

/// The report that `--output` writes to `file`.
fn report(folder: &Folder, arguments: &str, file: &str, status: i32) -> String {
    check(folder, &format!("{arguments} -o {file}")).exits(status);
    folder.read(file)
}

fn hostile_report(folder: &Folder, format: &str, more: &[&str]) -> support::Ran {
    let targets = ["aborting", "<script>&amp;"].map(|symbol| format!("{HOSTILE_NAME}:{symbol}"));
    let arguments = [
        "check",
        "--profile",
        "short.json",
        "--no-warnings",
        "--format",
        format,
        &targets[0],
        &targets[1],
    ];
    folder.run(&[&arguments, more].concat())
}

fn failed_points(tap: &str) -> usize {
    let points: Vec<_> = tap.lines().skip(2).filter(|line| !line.starts_with("# ")).collect();
    assert!(tap.starts_with(&format!("TAP version 13\n1..{}\n", points.len())), "{tap}");
    for (point, number) in points.iter().zip(1..) {
        assert!(
            point.trim_start_matches("not ").starts_with(&format!("ok {number} - ")),
            "{point}"
        );
    }
    points.iter().filter(|point| point.starts_with("not ok") && !point.contains('#')).count()
}

#[test]
#[ignore = "takes seconds"]
fn every_format_agrees_with_the_exit_status_and_says_what_is_reconstructed() {
    let folder = prepared();
    for (arguments, status, verdict) in CASES {
        check(&folder, &format!("{arguments} -o r.tap --also r.xml --also r.html --also r.md"))
            .exits(status);
        let [tap, xml, html, markdown] =
            ["r.tap", "r.xml", "r.html", "r.md"].map(|file| folder.read(file));
        assert_eq!(failed_points(&tap) > 0, status != 0, "{arguments}: {tap}");
        let from_xml = if xml.contains("<error") { 2 } else { i32::from(xml.contains("<failure")) };
        assert_eq!(from_xml, status, "{arguments}: {xml}");
        let (_, banner) = html.split_once("class=\"banner ").unwrap();
        assert!(banner.starts_with(verdict), "{arguments}");
        assert!(markdown.starts_with(&format!("## IDCT check: {}\n", verdict.to_uppercase())));
        for rendered in [tap, xml, html, markdown] {
            assert!(rendered.contains("annex-a is reconstructed"), "{arguments}: {rendered}");
        }
    }
}

#[test]
fn tests_that_did_not_run_and_tolerated_warnings_are_shown_as_such() {
    let folder = prepared();
    let tap = report(&folder, "lib.so:aborting", "r.tap", 1);
    assert!(tap.contains("ok 4 - lib.so:aborting: annex-a near-dc # SKIP not run"), "{tap}");
    let tap = report(&folder, "lib.so:shortcut", "r.tap", 0);
    assert!(tap.contains("not ok 5 - lib.so:shortcut: warning dc-bias # TODO "), "{tap}");
    let xml = report(&folder, "lib.so:put,signature=put --allow-incomplete", "r.xml", 0);
    assert_eq!(xml.matches("<skipped message=\"incomplete").count(), 4, "{xml}");
}

#[test]
fn an_allowed_warning_is_still_reported_and_marked() {
    let folder = prepared();
    let formats = "--also r.txt --also r.md --also r.html --also r.tap --also r.xml --also r.json";
    check(&folder, &format!("lib.so:shortcut --strict --allow dc-bias,sparse {formats}")).exits(0);
    for (file, mark) in [
        ("r.txt", "warning dc-bias (allowed): "),
        ("r.md", "**warning dc-bias (allowed):** "),
        ("r.html", "<strong>warning dc-bias (allowed)</strong>"),
        ("r.tap", "warning dc-bias # TODO allowed: "),
        ("r.xml", "<skipped message=\"allowed: "),
        ("r.json", "\"allowed\": true"),
    ] {
        let rendered = folder.read(file);
        assert!(rendered.contains(mark), "{rendered}");
    }
    assert!(folder.read("r.json").contains("--allow dc-bias,sparse --strict"));
    check(&folder, "lib.so --also r.pdf").refuses(&["extension must be"]);
    check(&folder, "lib.so --allow sparse,spares")
        .refuses(&["spares", "dc-bias, sparse, overflow"]);
}

#[test]
fn every_format_says_what_was_built_and_what_it_was_held_to() {
    let folder = prepared();
    folder.write("further.c", "int further;");
    let vendor = repo("c-examples/vendor_idct.c");
    let check = |format| check(&folder, &format!("{vendor} --format {format} -- -DFLAG further.c"));
    let json = check("json").json();
    let target = &json["targets"][0];
    let compiler = target["compiler"].as_str().unwrap().split(' ').nth(1).unwrap();
    let digests = ["sha256", "output_sha256"].map(|key| target[key].as_str());
    for format in ["text", "markdown", "html", "tap", "junit"] {
        let ran = check(format);
        let depth = match format {
            "tap" => "# bit_depth: 8",
            "junit" => "name=\"bit_depth\" value=\"8\"",
            _ => "revision 1, bit depth 8",
        };
        for text in [compiler, "-DFLAG", "further.c", depth]
            .into_iter()
            .chain(digests.into_iter().flatten())
        {
            ran.prints(text);
        }
    }
}

#[test]
fn junit_suits_jenkins_and_gitlab() {
    let folder = prepared();
    std::fs::copy(folder.path("lib.so"), folder.path("lib.1.so")).unwrap();
    std::fs::copy(folder.path("lib.so"), folder.path("lib_1.so")).unwrap();
    let xml = report(&folder, "lib.1.so lib_1.so", "r.xml", 0);
    let classes = xml.split("classname=\"").skip(1).map(|rest| rest.split('"').next().unwrap());
    let mut classes: Vec<_> = classes.collect();
    classes.dedup();
    assert_eq!(classes, ["lib_1_so", "lib_1_so (2)"]);
    assert!(xml.contains("<testsuite name=\"lib.1.so\""), "{xml}");
    assert!(xml.contains("<testcase name=\"notice: annex-a is reconstructed"), "{xml}");
}

#[test]
fn markdown_keeps_markup_and_mentions_in_code() {
    const MARKUP: &str = r"`*a*|b\|c`` @team #12 [x](y) <img> $m$ ~~s~~ www.example.org &lt;";
    let folder = prepared();
    let name = format!("{MARKUP}.so");
    std::fs::copy(folder.path("lib.so"), folder.path(&name)).unwrap();
    let tests = [serde_json::json!({"part": MARKUP, "kind": "zero"})];
    let profile = serde_json::json!({"name": MARKUP, "reconstructed": [MARKUP], "tests": tests});
    folder.write("markup.json", profile.to_string());
    let printer = "exec:printf '```\\n# @team\\n````\\n' >&2; cat";
    let arguments = ["--profile", "markup.json", "--no-warnings", "--format", "markdown"];
    let targets =
        ["check", &name, &format!("{name}:aborting"), &format!("{name}:{MARKUP}"), printer];
    let ran = folder.run(&[&targets[..], &arguments].concat());

    let (mut is_fenced, mut prose, mut code) = (false, String::new(), Vec::new());
    for event in
        Parser::new_ext(&ran.exits(2).stdout, Options::all() - Options::ENABLE_SMART_PUNCTUATION)
    {
        match event {
            Event::Start(tag) => {
                is_fenced = matches!(tag, Tag::CodeBlock(_));
                assert!(
                    !matches!(tag, Tag::Link { .. } | Tag::Emphasis | Tag::Strikethrough),
                    "{tag:?}"
                );
            }
            Event::Text(text) if !is_fenced => prose += &text,
            Event::Code(text) => code.push(text.to_string()),
            Event::Text(_) | Event::End(_) => {}
            other => panic!("{other:?} in {}", ran.stdout),
        }
    }
    assert!(!prose.contains(['@', '#', '`', '|', '<', '$']) && !prose.contains("www"), "{prose}");
    assert!(code.contains(&name), "{code:?}");
}

#[test]
fn a_set_that_comes_twice_gets_two_names() {
    let folder = Folder::new();
    let zero = r#"{"part": "main", "kind": "zero"}"#;
    folder.write("short.json", format!(r#"{{"name": "twice", "tests": [{zero}, {zero}]}}"#));
    let xml = report(&folder, "builtin:fast", "r.xml", 0);
    assert!(xml.contains("\"main zero\"") && xml.contains("\"main zero (2)\""), "{xml}");
}

#[test]
fn the_page_is_self_contained_and_has_the_evidence() {
    let folder = prepared();
    let page = report(&folder, "lib.so lib.so:truncating", "r.html", 1);
    let json = check(&folder, "lib.so:truncating --format json").json();
    let target = &json["targets"][0];
    let omse = target["tests"][0]["metrics"]["omse"].as_f64().unwrap();
    for text in [
        target["sha256"].as_str().unwrap(),
        target["repeat"].as_str().unwrap(),
        target["failure"]["example"]["replay"].as_str().unwrap(),
        &format!("{omse:.4} <small>&gt; 0.02</small>"),
        "1 passed, 1 failed.",
        "the user-defined profile short",
        "aria-label=\"Mean square error\"",
        "aria-label=\"Actual samples\"",
    ] {
        assert!(page.contains(text), "no `{text}`");
    }
    for reference in ["src=", "url(", "@import", "<link", "<script", "http:", "https:"] {
        assert!(!page.contains(reference), "{reference}");
    }
}

#[test]
fn the_banner_has_every_warning_and_the_page_says_when_and_where_it_ran() {
    let folder = prepared();
    let command = "idct-runner check --profile short.json lib.so:shortcut";
    let ran =
        folder.shell(&format!("SOURCE_DATE_EPOCH=951782400 {command} --format json --also r.html"));
    let page = folder.read("r.html");
    let (_, banner) = page.split_once("<div class=\"banner pass warned\">").unwrap();
    let (banner, _) = banner.split_once("</div>").unwrap();
    let warnings = ran.exits(0).json()["targets"][0]["warnings"].take();
    assert_eq!(support::codes(&warnings), ["dc-bias"]);
    for warning in warnings.as_array().unwrap() {
        assert!(banner.contains(warning["message"].as_str().unwrap()), "{banner}");
    }
    for text in [
        "2000-02-29 00:00:00 UTC",
        concat!("idct-runner ", env!("CARGO_PKG_VERSION")),
        std::env::consts::ARCH,
        "PAE<small>peak absolute error</small>",
        "</summary><pre>echo ",
    ] {
        assert!(page.contains(text), "no `{text}`");
    }
    folder
        .shell(&format!("SOURCE_DATE_EPOCH=noon {command} --no-warnings --format html"))
        .refuses(&["SOURCE_DATE_EPOCH", "noon"]);
}

#[test]
fn the_page_shows_which_family_changed_and_a_block_that_is_wrong_now() {
    let folder = prepared();
    let check = "idct-runner check --profile short.json --no-warnings --name codec";
    folder.shell(&format!("{check} lib.so --save-baseline base.json")).exits(0);
    let page =
        folder.shell(&format!("{check} lib.so:truncating --baseline base.json --format html"));
    let row = |title: &str| {
        page.stdout.lines().find(|line| line.contains(&format!("<tr><th>{title}"))).unwrap()
    };
    page.exits(1).prints("<h3>Baseline</h3> <p class=\"banner fail\">").prints("Actual samples");
    assert!(row("DC-only blocks").contains("class=\"fail\">changed"));
    let same = folder.shell(&format!("{check} lib.so --baseline base.json --format html"));
    assert_eq!(same.exits(0).stdout.matches("<td>unchanged</td>").count(), 7);
}

#[test]
fn the_page_shows_bit_exactness_and_every_kind_of_target() {
    let page = Folder::new().shell(
        r#"echo '{"name": "w", "tests": [{"part": "w", "kind": "bit-exact", "reference": "annex-w", "blocks": 3000}]}' >w.json
           idct-runner check builtin:annex-w-published exec:cat --profile w.json --no-warnings --format html"#,
    );
    page.exits(1).prints("but equals annex-w-published").prints("<h2>exec:cat</h2>");
}

#[test]
fn names_symbols_and_output_stay_plain_text() {
    let folder = prepared();
    let files = ["r.json", "r.xml", "r.tap", "r.html", "r.md"];
    let ran = hostile_report(&folder, "text", files.map(|file| ["--also", file]).as_flattened());
    let reports = files.map(|file| (file, folder.read(file)));
    for (format, rendered) in reports.iter().chain([&("text", ran.exits(1).stdout.clone())]) {
        assert!(
            rendered.contains("Bail out!") && rendered.contains("amp;"),
            "{format}: {rendered}"
        );
        let acts =
            |c: char| (c.is_control() && c != '\n') || (c == '\u{202e}' && *format != "r.json");
        assert!(!rendered.contains(acts), "{format}: {rendered:?}");
        match *format {
            "r.xml" | "r.html" => {
                assert!(!rendered.contains("<script") && !rendered.contains("]]>"))
            }
            _ => assert!(
                !rendered.contains("\nBail out!") && !rendered.contains("\nok 1 #"),
                "{format}: {rendered}"
            ),
        }
        if *format == "r.tap" {
            assert_eq!(failed_points(rendered), rendered.matches("\nnot ok").count());
        }
    }
}

#[test]
fn a_terminal_gets_our_colours_but_not_those_in_a_name() {
    let folder = prepared();
    let mut command = folder.command(support::RUNNER);
    command.args([
        "check",
        "--profile",
        "short.json",
        &format!("{HOSTILE_NAME}:aborting"),
        "\u{1b}[5m.so",
    ]);
    let output = command.env("CLICOLOR_FORCE", "1").env_remove("NO_COLOR").output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(text.contains("\u{1b}[1m") && text.contains(r"\u{1b}[5m.so"), "{text}");
    for sequence in ["\u{1b}[5m", "\u{1b}]", "&\u{1b}", "\u{7}", "\r"] {
        assert!(!text.contains(sequence), "{text:?}");
    }
}

/// Holds each consumer's verdict against the runner's, after `write` made its file.
fn assert_consumers_agree(folder: &Folder, passes: bool, write: impl Fn(&str, &str)) {
    write("tap", "r.tap");
    let proved = folder.shell("prove --norc --exec cat r.tap");
    proved.exits(i32::from(!passes)).prints(if passes { "Result: PASS" } else { "Result: FAIL" });
    assert!(
        !proved.stdout.contains("Parse errors") && !proved.stdout.contains("Bailout"),
        "{}",
        proved.stdout
    );

    write("junit", "r.xml");
    folder.shell("xmllint --noout r.xml && junitparser merge r.xml merged.xml").exits(0);
    let verified = folder.shell("junitparser verify r.xml");
    assert_eq!(verified.exits(i32::from(!passes)).stderr, "");
}

#[test]
#[ignore = "needs prove, xmllint and junitparser"]
fn real_consumers_reach_the_same_verdict() {
    let folder = prepared();
    for (arguments, status, _) in CASES {
        assert_consumers_agree(&folder, status == 0, |_, file| {
            _ = report(&folder, arguments, file, status)
        });
    }
    assert_consumers_agree(&folder, false, |format, file| {
        _ = hostile_report(&folder, format, &["-o", file]).exits(1)
    });
}
