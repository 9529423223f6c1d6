//! Kernels as decoders have them: told where the block ends, or scaled down.

use serde_json::{Value, json};

use crate::support::{Folder, codes};

fn called(folder: &Folder, statement: &str, more: &[&str], status: i32) -> Value {
    let options =
        ["mistakes.c", "--signature", "add", "--profile", "quick.json", "--call", statement];
    folder.report(&[&options, more].concat(), status)
}

#[test]
#[ignore = "takes seconds"]
fn a_statement_is_told_the_last_coefficient() {
    let folder = Folder::with_cases();
    let sound = called(&folder, "with_last(last, block, dest, stride)", &[], 0);
    assert_eq!([&sound["warnings"], &sound["unchecked"]], [&json!([]); 2]);
    let wrong = called(&folder, "last_too_far(last, block, dest, stride)", &[], 1);
    assert_eq!((&wrong["verdict"], codes(&wrong["warnings"])[0]), (&json!("pass"), "corrupt"));
    let own = "int last = 63; with_last(last, block, dest, stride)";
    called(&folder, own, &["--no-warnings"], 0);
}

#[test]
fn last_follows_the_coefficients_wherever_they_are_stored() {
    let folder = Folder::new();
    folder.write("empty.h", "");
    for (permutation, position, expected) in
        [("none", 0, 0), ("none", 1, 1), ("none", 8, 2), ("transpose", 8, 2), ("transpose", 62, 62)]
    {
        let block: String = (0..64).map(|i| if i == position { "9 " } else { "0 " }).collect();
        let arguments =
            ["apply", "empty.h", "--call", "block[0] = last", "--permutation", permutation];
        let ran = folder.run_with_input(&arguments, block.as_bytes());
        assert_eq!(ran.exits(0).stdout.split_whitespace().next(), Some(&*expected.to_string()));
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_scaled_idct_is_held_to_its_own_definition() {
    let folder = Folder::with_cases();
    folder.library("mistakes");
    let check = |arguments: &str| {
        folder.shell(&format!("idct-runner check --profile t83.json --signature jpeg {arguments}"))
    };
    check("mistakes.so:half_size").refuses(&["4x4 pixels, not 8x8; give --output-size 4"]);
    check("mistakes.so:half_size --output-size 2").refuses(&["not 2x2; give --output-size 4"]);
    let ran = check(
        "mistakes.so:half_size --output-size 4 --strict --save-baseline b.json --also r.json",
    );
    ran.exits(0).prints("low-pass pass, no warnings").prints("this rule is our own");
    let report: Value = serde_json::from_str(&folder.read("r.json")).unwrap();
    let target = &report["targets"][0];
    assert_eq!(
        [&target["definition"], &target["tests"][0]["limits"]],
        [&json!("low-pass"), &json!({"pae": 1})]
    );
    assert!(folder.read("b.json").contains(r#""output_size":4"#));
}

#[test]
fn every_size_works_in_place_and_on_pixels() {
    let folder = Folder::with_cases();
    folder.library("scaled");
    for (target, verdict) in [
        ("averaged_4,output-size=4", "averaged pass"),
        ("averaged_1,output-size=1", "averaged pass"),
        ("adding_2,output-size=2,signature=add", "averaged pass"),
        ("corner_2,output-size=2", "fail"),
    ] {
        let target = format!("scaled.so:{target}");
        let ran = folder.run(&["check", &target, "--profile", "quick.json", "--no-warnings"]);
        ran.exits(i32::from(verdict == "fail")).prints(verdict);
    }
    let wide = ["scaled.so:adding_2_of_4,output-size=2,signature=add", "--profile", "brief.json"];
    assert_eq!(codes(&folder.report(&wide, 1)["warnings"]), ["out-of-bounds"]);
    let ran = folder.run(&["compare", "scaled.so:averaged_4,output-size=4", "builtin:fast"]);
    ran.refuses(&["the same --output-size"]);
}
