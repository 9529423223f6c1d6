//! What is sent to others: a picture that shows a fault, notes, and a JPEG kernel's page.

use serde_json::Value;

use crate::support::Folder;

const LOSES: &str = "mistakes.so:loses_the_last --signature jpeg --profile t83.json --no-warnings";

fn mistakes() -> Folder {
    let folder = Folder::with_cases();
    folder.write("t83.json", folder.read("t83.json").replace(r#""table": 1"#, r#""table": 3"#));
    folder.library("mistakes");
    folder
}

#[test]
#[ignore = "needs djpeg"]
fn a_sound_decoder_makes_the_expected_samples_of_the_picture() {
    let folder = mistakes();
    folder.plugin("shapes", &[]);
    let dense = "shapes.so:jpeg_biased --signature jpeg --profile t83.json --strict";
    for arguments in [LOSES, dense] {
        let ran = folder.shell(&format!("idct-runner check {arguments} -o bug.jpg --also r.json"));
        ran.exits(1).prints("FAIL");
        let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
        let target = &report["targets"][0];
        let first = target.get("failure").unwrap_or(&target["warnings"][0]);
        let decoded = folder.shell("djpeg -dct float bug.jpg | tail -c 64 | od -An -v -tu1");
        assert_eq!(decoded.exits(0).stderr, "");
        let pixels: Vec<i64> = decoded.stdout.split_whitespace().flat_map(str::parse).collect();
        let error = |which: &str| {
            let samples =
                first["example"][which].as_array().unwrap().iter().flat_map(Value::as_i64);
            samples.zip(&pixels).map(|(sample, pixel)| (sample + 128 - pixel).abs()).max().unwrap()
        };
        assert!(pixels.len() == 64 && error("expected") <= 1, "{arguments}: {pixels:?}");
        assert!(arguments == dense || error("actual") > 1, "{pixels:?}");
    }
}

#[test]
#[ignore = "takes seconds"]
fn where_there_is_no_picture_the_reason_is_given() {
    let folder = mistakes();
    folder.plugin("shapes", &[]);
    for (target, reason) in [
        ("builtin:fast --no-warnings", "no example block of a JPEG decoder"),
        ("shapes.so:jpeg_bytes --signature jpeg", "JPEG cannot hold the block"),
    ] {
        let ran =
            folder.shell(&format!("idct-runner check {target} --profile t83.json --also bug.jpg"));
        assert!(ran.exits(0).stderr.contains(reason), "{ran:?}");
        assert!(!folder.path("bug.jpg").exists());
    }
}

#[test]
fn notes_head_every_format_as_text() {
    let folder = mistakes();
    let files = ["r.txt", "r.json", "r.xml", "r.tap", "r.html", "r.md", "r.jpg"];
    let also = files.map(|file| format!("--also {file}")).join(" ");
    let notes = "--note 'Vendor: <b>@Acme</b>' --note 'Tester: A\nok 1 - B'";
    folder.shell(&format!("idct-runner check {LOSES} {also} {notes}")).exits(1);
    for file in files {
        let text = String::from_utf8_lossy(&std::fs::read(folder.path(file)).unwrap()).into_owned();
        let body = text.find("F[7][7]").unwrap();
        assert!(text.find("Acme").is_some_and(|at| at < body), "{file}");
        assert!(file == "r.jpg" || !text.contains("\nok 1 - B"), "{file}");
    }
    assert!(!folder.read("r.html").contains("<b>@") && !folder.read("r.xml").contains("<b>"));
    assert!(folder.read("r.md").contains("`Vendor: <b>@Acme</b>`"));
    folder.run(&["check", "builtin:fast", "--note", "no label"]).refuses(&["'LABEL: TEXT'"]);
}

#[test]
fn a_jpeg_page_leads_with_the_rule_the_figure_and_its_limit() {
    let ran = mistakes().shell(&format!("idct-runner check {LOSES} --format html"));
    let (head, rest) = ran.exits(1).stdout.split_once("What was tested").unwrap();
    assert!(
        head.contains("The largest error is <strong>") && head.contains("limit is <b>1</b>"),
        "{head}"
    );
    assert!(rest.contains("Only the T.83 column is judged") && !rest.contains("random (L,H)"));
}
