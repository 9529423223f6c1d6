//! `idct-runner sweep`.

use crate::support::{Folder, Ran};
use serde_json::{Value, json};

fn sweep(arguments: &str) -> Ran {
    Folder::new().shell(&format!("idct-runner sweep {arguments}"))
}

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

#[test]
fn settings_get_the_known_verdicts_and_margins() {
    let result = sweep("--c 12,16 --b 16,18 --format json").exits(0).json();
    assert_eq!(items(&result["settings"]).count(), 12);
    for (c, b, rounding, verdict, statistic, figure, limit) in [
        (16, 16, "toward-zero", "pass", "omse", 0.00959, 0.02),
        (16, 16, "floor", "fail", "ome", 0.00358, 0.0015),
        (16, 16, "round", "pass", "omse", 0.00462, 0.02),
        (12, 16, "toward-zero", "pass", "omse", 0.01868, 0.02),
        (12, 16, "round", "fail", "omse", 0.02011, 0.02),
    ] {
        let target = format!("builtin:matrix,c={c},b={b},rounding={rounding}");
        let setting =
            items(&result["settings"]).find(|setting| setting["target"] == *target).unwrap();
        assert_eq!(setting["verdict"], verdict, "{setting}");
        assert_eq!(setting["tightest"]["statistic"], statistic, "{setting}");
        assert!(
            (setting["tightest"]["figure"].as_f64().unwrap() - figure).abs() < 5e-6,
            "{setting}"
        );
        assert!(
            (setting["margin"].as_f64().unwrap() - (1.0 - figure / limit)).abs() < 0.005,
            "{setting}"
        );
    }
}

#[test]
fn the_cheapest_are_not_undercut_and_check_agrees() {
    let result = sweep("--c 12-14 --b 14..15 --rounding round --format json").exits(0).json();
    let cheapest: Vec<_> =
        items(&result["cheapest"]).map(|s| json!([s["c"], s["b"], s["cost"]])).collect();
    assert_eq!(cheapest, [json!([13, 15, 195]), json!([14, 14, 196])]);
    for setting in items(&result["settings"]) {
        let target = setting["target"].as_str().unwrap();
        let checked = Folder::new().run(&["check", target, "--profile", "h263", "--no-warnings"]);
        checked.exits(i32::from(setting["verdict"] != "pass"));
    }
}

#[test]
fn the_text_has_the_grid_and_the_cheapest() {
    sweep("--c 12,16 --b 16 --rounding round")
        .exits(0)
        .prints("rounding=round b=16 c=12 FAIL -1% c=16 pass 76%")
        .prints("builtin:matrix,c=16,b=16,rounding=round 256 76% OMSE 0.0046 (limit 0.02)")
        .prints("Annexes A and B were not run");
}

#[test]
fn a_grid_without_a_pass_exits_with_1() {
    sweep("--c 8 --b 11").exits(1).prints("No setting passes");
}

#[test]
fn the_result_does_not_depend_on_the_jobs() {
    let result = |jobs| sweep(&format!("--c 12 --b 15-16 --format json --jobs {jobs}"));
    assert_eq!(result(1).exits(0), &result(3));
}

#[test]
fn a_later_part_of_a_profile_can_fail_a_setting() {
    let folder = Folder::new();
    folder.write(
        "strict.json",
        r#"{"name": "strict", "tests": [
            {"part": "first", "kind": "zero"},
            {"part": "second", "kind": "near-dc", "limits": {"pae": 0}}]}"#,
    );
    let ran = folder.shell(
        "idct-runner sweep --c 12 --b 16 --rounding floor --profile strict.json -o out.json",
    );
    ran.exits(1).prints("c=12 FAIL");
    let result: Value = serde_json::from_str(&folder.read("out.json")).unwrap();
    assert_eq!(result["settings"][0]["tightest"]["statistic"], "pae");
}

#[test]
fn the_paper_is_reproduced_as_far_as_it_can_be() {
    let result = sweep("--paper --format json").exits(0).json();
    assert_eq!(result["matching_coefficients"], 64);
    for row in items(&result["round_trip"]["rows"]) {
        let (c, b) = (row["c"].as_u64().unwrap(), row["b"].as_u64().unwrap());
        let is_reproduced = matches!((c, b), (8 | 12 | 14, _) | (16, 11 | 14..=16));
        assert_eq!(row["ours"] == row["paper"], is_reproduced, "{row}");
    }
    sweep("--paper")
        .exits(0)
        .prints("8 12 45 3 45 3 30 2 36 2 differs")
        .prints("22 of 30 in the first table, 1 of 30 in the second");
}

#[test]
fn bad_usage_is_refused() {
    sweep("--c 1-8").refuses(&["`1` is not 2 to 32 bits"]);
    sweep("--b 12,,14").refuses(&["8,12,16"]);
    sweep("--rounding up").refuses(&["toward-zero, floor, round"]);
    sweep("--paper --c 12").refuses(&["--paper"]);
    sweep("--paper --rounding floor,round").refuses(&["one --rounding"]);
    sweep("--profile h263-annex-w").refuses(&["exact bits"]);
    sweep("--output missing/out.json").refuses(&["missing/out.json"]);
}

#[test]
fn the_pages_show_the_grid_and_the_papers_differences() {
    let grid = sweep("--c 12,16 --b 16 --rounding round --format html");
    grid.exits(0).prints("1 of 2").prints(">FAIL -1%<").prints(">pass 76%<");
    assert_eq!(grid.stdout.matches(r#"class="marked""#).count(), 1);
    let paper = sweep("--paper --format html");
    assert_eq!(paper.exits(0).stdout.matches(">differs<").count(), 8 + 29);
}
