//! The C library is itself a target, and it conforms.

use std::env;

use crate::support::Folder;
use serde_json::json;

/// The shared library that cargo built for this test, as a development dependency.
pub fn libidct() -> String {
    let name = format!("libidct{}", env::consts::DLL_SUFFIX);
    env::current_exe().unwrap().with_file_name(name).display().to_string()
}

#[test]
fn passes_all_three_parts_without_a_warning() {
    let ran =
        Folder::new().run(&["check", &libidct(), "--strict", "--cpus", "host", "--format", "json"]);
    let parts = json!({"main": "pass", "annex-a": "pass", "annex-b": "pass"});
    assert_eq!(ran.exits(0).json()["targets"][0]["parts"], parts);
}

#[test]
fn each_export_equals_the_built_in_of_its_name() {
    let folder = Folder::new();
    for algorithm in idct_core::Algorithm::ALL {
        let name = algorithm.name();
        let export = format!("{}:idct_{}", libidct(), name.replace('-', "_"));
        let builtin = format!("builtin:{name}");
        folder.run(&["compare", &export, &builtin, "--blocks", "65536", "--cpus", "host"]).exits(0);
    }
}
