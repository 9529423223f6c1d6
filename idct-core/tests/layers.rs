//! A module uses only the layers below its own.

use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom: each layer's modules, and what the crate's root exports from them.
const LAYERS: [(&[&str], &[&str]); 5] = [
    (&["simd"], &["Isa", "UnsupportedIsa"]),
    (&["transforms"], &["Algorithm", "annex_w", "fast", "ideal", "iso23002_2", "matrix"]),
    (&["jpeg", "h263"], &[]),
    (&["kernels"], &["Kernels", "DequantisingKernels"]),
    (&["conformance"], &[]),
];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.with_extension("rs")],
    }
}

/// The words that come after `crate::` in code, up to the end of the path or of the import.
fn used_names(source: &str) -> Vec<String> {
    let lines = source.lines().filter(|line| !line.trim_start().starts_with("//"));
    let code: String = lines.take_while(|&line| line != "mod tests {").collect();
    let is_separator = |c: char| !c.is_alphanumeric() && c != '_';
    let paths = code.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list[..list.find('}').unwrap()].split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim().split(is_separator).next().map(str::to_owned)).collect()
}

#[test]
fn no_module_uses_one_above_it() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for (level, (modules, _)) in LAYERS.iter().enumerate() {
        let above: Vec<&str> =
            LAYERS[level + 1..].iter().flat_map(|l| [l.0, l.1].concat()).collect();
        let files = modules.iter().flat_map(|module| sources(&root.join(module)));
        let is_test =
            |file: &PathBuf| file.strip_prefix(&root).unwrap().iter().any(|p| p == "tests");
        for file in files.filter(|file| file.exists() && !is_test(file)) {
            for name in used_names(&fs::read_to_string(&file).unwrap()) {
                assert!(!above.contains(&name.as_str()), "{} uses {name}", file.display());
            }
        }
    }
}
