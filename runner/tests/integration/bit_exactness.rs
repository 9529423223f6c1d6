//! `compare`, and the profiles that ask for Annex W's very bits.

use crate::support::{Folder, listing, repo};
use serde_json::json;

#[test]
fn compare_reduces_the_first_difference() {
    let folder = Folder::new();
    folder
        .run(&["compare", "builtin:fast,profile=h263", "builtin:fast,isa=scalar"])
        .exits(0)
        .prints("IDENTICAL on 1538145");
    let ran = folder.run(&[
        "compare",
        "builtin:annex-w",
        "builtin:annex-w-published",
        "--blocks",
        "5000",
        "--format",
        "json",
    ]);
    let example = ran.exits(1).json()["example"].take();
    assert!(
        example["coefficients"].as_array().unwrap().iter().filter(|value| **value != 0).count()
            <= 2,
        "{example}"
    );
    assert_ne!(example["expected"], example["actual"]);
    let replayed = folder.shell(example["replay"].as_str().unwrap());
    assert!(
        replayed.stdout.split_whitespace().eq(example["actual"]
            .as_array()
            .unwrap()
            .iter()
            .map(|value| value.to_string()))
    );
}

#[test]
fn compare_tells_clipping_and_faults_apart() {
    let folder = Folder::new();
    folder.plugin("suspect", &[]);
    folder.write(
        "loose.c",
        std::fs::read_to_string(repo("c-examples/vendor_idct.c"))
            .unwrap()
            .replace("> 255 ? 255", "> 300 ? 300"),
    );
    let compare = |arguments: &[&str]| {
        folder
            .run(&[&["compare", "suspect.so:vendor_idct", "--blocks", "50000"], arguments].concat())
    };
    compare(&["loose.c"]).exits(1).prints("differ only in how they clip");
    compare(&["loose.c", "--clip"]).exits(0);
    compare(&["suspect.so:crashes_on_a_single"]).exits(1).prints("SIGABRT");
    compare(&["missing.so"]).refuses(&["no such file"]);
}

#[test]
fn an_idct_that_matches_the_other_edition_is_told_so() {
    let folder = Folder::new();
    for [asked, other] in [["annex-w", "annex-w-published"], ["annex-w-published", "annex-w"]] {
        let check = |name: &str, profile: &str| {
            folder.run(&[
                "check",
                &format!("builtin:{name}"),
                "--profile",
                profile,
                "--no-warnings",
            ])
        };
        check(asked, &format!("h263-{asked}")).exits(0);
        let test = json!({"part": "w", "kind": "bit-exact", "reference": asked, "blocks": 20000});
        folder.write("short.json", json!({"name": "short", "tests": [test]}).to_string());
        check(other, "short.json")
            .exits(1)
            .prints(&format!("differs from {asked} at block"))
            .prints(&format!("but equals {other} with"));
    }
}

#[test]
#[ignore = "needs ../shared"]
fn the_listing_passes_with_either_long_and_fails_with_any_change() {
    let folder = Folder::new();
    let source = String::from_utf8_lossy(&std::fs::read(listing()).unwrap()).into_owned();
    let exactness = |source: &str, status| {
        folder.write("w.c", source);
        let report = folder.report(
            &["w.c", "--profile", "h263-annex-w", "--no-warnings", "--", "-fwrapv"],
            status,
        );
        assert_eq!(report["failure"]["example"]["replay"].is_string(), status == 1);
        report["tests"][0]["bit_exactness"].clone()
    };
    assert_eq!(exactness(&source, 0)["long_bits"], 64);
    assert_eq!(exactness(&source.replace("long int", "int"), 0)["long_bits"], 32);

    let one_rounding = source.replacen("0x00007fFF", "0x00008000", 1);
    let dc_shortcut = format!(
        "#define idct listed\n{source}\n#undef idct\nvoid idct(short *b) {{ int ac = 0, dc = b[0];\n\
         for (int i = 1; i < 64; i++) ac |= b[i];\nlisted(b);\nif (!ac && dc == -4) b[0] = -1; }}"
    );
    for changed in [one_rounding, dc_shortcut] {
        assert_eq!(exactness(&changed, 1)["matches"], json!(null));
    }
    folder.run(&["compare", &listing(), "builtin:annex-w"]).exits(0);
}
