//! The manual pages.

use crate::support::{Folder, repo};

#[test]
fn every_page_has_the_usual_sections() {
    let folder = Folder::new();
    folder.run(&["man", "--output", "pages"]).exits(0);
    let pages: Vec<_> = std::fs::read_dir(folder.path("pages")).unwrap().collect();
    assert_eq!(pages.len(), 11);
    for entry in pages {
        let page = std::fs::read_to_string(entry.unwrap().path()).unwrap();
        let sections: Vec<_> = page.lines().filter_map(|line| line.strip_prefix(".SH ")).collect();
        assert!(sections.ends_with(&["\"EXIT STATUS\"", "EXAMPLES", "\"SEE ALSO\""]), "{page}");
        assert!(!sections.contains(&"EXTRA"), "{page}");
        assert!(page.contains(".SH EXAMPLES\n.PP"), "{page}");
    }
    let check = folder.read("pages/idct-runner-check.1");
    let (_, targets) = check.split_once(".SH TARGETS").unwrap();
    assert!(targets.contains("builtin:NAME"), "{check}");
}

#[test]
#[ignore = "takes seconds"]
fn every_example_succeeds() {
    let folder = Folder::new();
    folder.run(&["man", "--output", "pages"]).exits(0);
    let page = folder.read("pages/idct-runner.1").replace("\\-", "-");
    let (_, examples) = page.split_once(".SH EXAMPLES").unwrap();
    let commands: Vec<_> =
        examples.lines().filter(|line| line.starts_with("  idct-runner ")).collect();
    assert_eq!(commands.len(), 13, "{examples}");
    let aliases = ["portable", "simd", "vendor_idct"]
        .map(|name| format!("void {name}(int16_t *b) {{ idct(b); }}\n"));
    folder.write(
        "idct.c",
        format!("#include \"{}\"\n{}", repo("c-examples/vendor_idct.c"), aliases.concat()),
    );
    folder.compile("cc", &["-shared", "-fPIC", "idct.c", "-o", "libvendor.so"]);
    folder.write("blocks.txt", "8 ".repeat(64));
    for command in commands {
        // Each gets an option that makes it short, or the files that it reads.
        let script = match command.split_whitespace().nth(1).unwrap() {
            _ if command.contains("recorded:") => {
                format!("cp vectors/expected/* vectors/output; {command}")
            }
            "check" | "sweep" => format!("{command} --profile brief.json"),
            "compare" => format!("{command} --blocks 10"),
            "drift" => format!("{command} --frames 2"),
            "bench" => format!("{command} --rounds 1"),
            _ => command.into(),
        };
        folder.shell(&script).exits(0);
    }
}
