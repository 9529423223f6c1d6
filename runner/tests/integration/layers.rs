//! The folders of each crate are layers: a module uses only those below it.

use std::fs;
use std::path::{Path, PathBuf};

/// From the top down. The modules of one layer may use each other.
type Layers<'a> = &'a [&'a [&'a str]];

const RUNNER: Layers =
    &[&["commands"], &["output"], &["tools"], &["check"], &["subject"], &["formats"], &["sys"]];
const CORE: Layers =
    &[&["conformance"], &["kernels"], &["jpeg", "h263"], &["transforms"], &["simd"], &["array"]];

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|extension| extension == "rs") => vec![path.into()],
        Err(_) => Vec::new(),
    }
}

/// The first name of each path that starts with `root`, also within `root{a::b, c}`.
fn first_names(source: &str, root: &str) -> Vec<String> {
    let code: Vec<_> = source.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let name = |text: &str| -> String {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names = Vec::new();
    for path in code.join("\n").split(root).skip(1) {
        names.push(name(path));
        let mut depth = 0;
        for (at, character) in path.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (..=0, _) => break,
                (1, '{' | ',') => names.push(name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

fn upward_uses(folder: &Path, layers: Layers) -> Vec<String> {
    let level = |module: &str| layers.iter().position(|layer| layer.contains(&module));
    let mut found = Vec::new();
    for file in sources(folder) {
        let inner = file.strip_prefix(folder).unwrap().with_extension("");
        let mut modules: Vec<_> = inner.iter().map(|part| part.to_str().unwrap()).collect();
        modules.retain(|module| *module != "mod");
        if ["lib", "main"].contains(&modules[0]) || modules.contains(&"tests") {
            continue;
        }
        let ours = level(modules[0]).unwrap_or_else(|| panic!("{} is in no layer", modules[0]));
        let source = fs::read_to_string(&file).unwrap();
        // Tests may use any layer.
        let source = source.split("\nmod tests {").next().unwrap();
        for root in ["crate::".into(), "super::".repeat(modules.len())] {
            let above = |name: &String| level(name).is_some_and(|theirs| theirs < ours);
            let names = first_names(source, &root).into_iter().filter(above);
            found.extend(names.map(|name| format!("{} uses {name}", inner.display())));
        }
    }
    found.sort();
    found
}

#[test]
fn no_module_of_the_runner_uses_one_above_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    assert_eq!(upward_uses(&folder, RUNNER), [""; 0]);
}

#[test]
fn no_module_of_the_core_uses_one_above_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../idct-core/src");
    assert_eq!(upward_uses(&folder, CORE), [""; 0]);
}

#[test]
fn an_upward_path_is_found_however_it_is_written() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("sys")).unwrap();
    for (name, source) in [
        ("sys/a.rs", "fn f() { crate::output::print() }"),
        ("sys/b.rs", "use crate::{sys::{a, check}, tools::drift};"),
        ("sys/mod.rs", "use super::formats;\n// Unlike crate::commands."),
        ("output.rs", "use crate::sys::a;"),
    ] {
        fs::write(folder.path().join(name), source).unwrap();
    }
    let expected = ["sys/a uses output", "sys/b uses tools", "sys/mod uses formats"];
    assert_eq!(upward_uses(folder.path(), RUNNER), expected);
}

#[test]
fn only_sys_knows_the_operating_system() {
    const SIGNS: [&str; 13] = [
        "std::os",
        "libc::",
        "rustix",
        "signal_hook",
        "memmap2",
        "windows_sys::",
        "target_os",
        "target_family",
        "(unix",
        "(windows)",
        "\"/proc",
        "\"/dev",
        "\"/bin",
    ];
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let knows = |file: &PathBuf| {
        let source = fs::read_to_string(file).unwrap();
        SIGNS.iter().any(|sign| source.contains(sign))
    };
    let (inside, outside): (Vec<_>, Vec<_>) = (sources(&folder).into_iter().filter(knows))
        .partition(|file| file.starts_with(folder.join("sys/os")));
    assert!(!inside.is_empty() && outside.is_empty(), "{outside:?}");
}
