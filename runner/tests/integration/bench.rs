//! `idct-runner bench`. No test here depends on how fast the machine is.

use crate::support::{Folder, repo};
use serde_json::Value;

fn results<'a>(report: &'a Value, target: &str) -> Vec<&'a Value> {
    let all = report["results"].as_array().unwrap();
    all.iter().filter(|result| result["target"] == target).collect()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn a_plugin_and_a_built_in_side_by_side() {
    let (plugin, builtin) = (repo("c-examples/vendor_idct.c"), "builtin:fast,isa=scalar");
    let folder = Folder::new();
    folder
        .run(&["bench", &plugin, builtin, "--rounds", "1", "-o", "times.json"])
        .exits(0)
        .prints("in-place dense sparse dc-only")
        .prints("(harness)")
        .prints("ran its scalar path");
    let report: Value = serde_json::from_str(&folder.read("times.json")).unwrap();

    let (theirs, ours) = (results(&report, &plugin), results(&report, builtin));
    assert_eq!((theirs.len(), ours.len()), (3, 12));
    assert_eq!(report["harness"].as_array().unwrap().len(), 12);
    for result in ours {
        let time = number(&result["ns_per_block"]);
        let (baseline, their_time) = match result["operation"].as_str().unwrap() {
            "put" | "add" => (builtin, time),
            _ => {
                let same = theirs.iter().find(|other| other["blocks"] == result["blocks"]);
                (plugin.as_str(), number(&same.unwrap()["ns_per_block"]))
            }
        };
        assert_eq!(result["baseline"], baseline);
        assert!((number(&result["ratio"]) * time / their_time - 1.0).abs() < 1e-9);
    }
    for target in report["targets"].as_array().unwrap() {
        assert_eq!(target["samples_are_right"], true);
    }
}

/// Each function aborts unless it is called as its signature says, on a fresh and aligned block.
const PICKY: &str = r"
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#define SPOILT 30000
#define TAKE(block) if ((uintptr_t)block % 64 || block[5] == SPOILT) abort(); block[5] = SPOILT
void in_place(int16_t *block) { TAKE(block); }
void wide(int32_t *block) { TAKE(block); if (abs(block[63]) > 2048) abort(); }
void apart(int16_t *in, int16_t *out) { TAKE(in); if (in == out) abort(); out[63] = 0; }
void pixels(uint8_t *dest, ptrdiff_t stride, int16_t *block) { TAKE(block); dest[7 * stride + 7] = 0; }
";

#[test]
fn every_signature_gets_refilled_blocks_and_wrong_samples_are_named() {
    let folder = Folder::new();
    folder.write("picky.c", PICKY);
    folder.compile("cc", &["-shared", "-fPIC", "picky.c", "-o", "picky.so"]);
    for (target, operation) in [
        ("picky.so:in_place", "in-place"),
        ("picky.so:wide,signature=int32", "in-place"),
        ("picky.so:apart,signature=out-of-place", "in-place"),
        ("picky.so:pixels,signature=put", "put"),
        ("picky.so:pixels,signature=add", "add"),
    ] {
        let report = folder.run(&["bench", target, "--rounds=1", "--format=json"]).exits(0).json();
        assert_eq!(results(&report, target)[0]["operation"], operation);
        assert_eq!(report["targets"][0]["samples_are_right"], false);
    }
    folder.run(&["bench", "picky.so:in_place", "--rounds=1"]).prints("gives wrong samples");
}

#[test]
fn blocks_arrive_permuted() {
    let folder = Folder::new();
    let blocks = |permutation| {
        let ran = folder.run(&["bench", "spy.c", "--rounds=1", "--permutation", permutation]);
        ran.exits(2).stderr.split("saw ").nth(1).unwrap().trim().to_owned()
    };
    // Call 1000 is a timed one, since fewer blocks are verified.
    folder.write(
        "spy.c",
        r#"#include <stdio.h>
           #include <stdlib.h>
           void idct(short *b) { static int calls; if (++calls == 1000) { printf("saw %d %d", b[1], b[8]); exit(3); } }"#,
    );
    let (plain, transposed) = (blocks("none"), blocks("transpose"));
    assert_ne!(plain, transposed);
    assert!(plain.split(' ').eq(transposed.split(' ').rev()), "{plain}, {transposed}");
}

#[test]
fn a_slow_plugin_is_timed_on_few_blocks() {
    let folder = Folder::new();
    folder.write("slow.c", "#include <unistd.h>\nvoid idct(short *b) { (void)b; usleep(500); }");
    let ran = folder.run(&["bench", "slow.c", "--rounds=2", "--format=json", "--timeout=5"]);
    let report = ran.exits(0).json();
    assert!(number(&results(&report, "slow.c")[0]["ns_per_block"]) >= 500_000.0);
}

#[test]
fn what_cannot_be_timed_is_refused() {
    let folder = Folder::new();
    folder.write("late.c", "#include <stdlib.h>\nvoid idct(short *b) { static int n; if (++n > 2000) abort(); (void)b; }");
    folder.run(&["bench", "late.c"]).refuses(&["late.c", "while it was timed"]);
    folder.run(&["bench", "exec:cat"]).refuses(&["exec:cat", "only a function can be timed"]);
    folder.run(&["bench", "builtin:fast", "--rounds=0"]).refuses(&["--rounds"]);
    folder.run(&["bench", "late.c", "-o", "late.c"]).refuses(&["is an input"]);
}
