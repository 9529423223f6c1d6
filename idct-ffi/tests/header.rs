//! `include/idct.h` is what cbindgen writes.

use std::path::Path;
use std::{env, fs};

const CRATE: &str = env!("CARGO_MANIFEST_DIR");

fn generated() -> String {
    let root = Path::new(CRATE);
    let mut header = Vec::new();
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap())
        .with_src(root.join("src/lib.rs"))
        .generate()
        .unwrap()
        .write(&mut header);
    String::from_utf8(header).unwrap()
}

#[test]
fn is_fresh() {
    let path = Path::new(CRATE).join("../include/idct.h");
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, generated()).unwrap();
    }
    assert!(
        fs::read_to_string(path).unwrap() == generated(),
        "include/idct.h is stale: run `make header`"
    );
}

#[test]
fn documents_every_function_and_constant() {
    let header = generated();
    let lines: Vec<&str> = header.lines().collect();
    let declares = |line: &str| {
        let function = line.starts_with(char::is_lowercase) && line.contains('(');
        function || (line.starts_with("#define") && line != "#define IDCT_H")
    };
    let declarations: Vec<_> = lines.windows(2).filter(|two| declares(two[1])).collect();
    assert!(declarations.len() > 30);
    for two in declarations {
        assert_eq!(two[0], " */", "no comment above {}", two[1]);
    }
}
