//! `host/protocol.h` is what cbindgen writes.

use crate::support::repo;

#[test]
fn is_fresh() {
    let (mut generated, path) = (Vec::new(), repo("runner/host/protocol.h"));
    cbindgen::Builder::new()
        .with_config(cbindgen::Config::from_file(repo("runner/host/cbindgen.toml")).unwrap())
        .with_src(repo("runner/src/subject/host/protocol.rs"))
        .generate()
        .unwrap()
        .write(&mut generated);
    if std::env::var_os("UPDATE_HEADER").is_some() {
        std::fs::write(&path, &generated).unwrap();
    }
    assert!(std::fs::read(path).unwrap() == generated, "protocol.h is stale: run `make header`");
}
