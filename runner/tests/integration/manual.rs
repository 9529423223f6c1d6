//! The manual pages.

use crate::support::Folder;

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
fn every_example_is_a_valid_command() {
    let folder = Folder::new();
    folder.run(&["man", "--output", "pages"]).exits(0);
    let page = folder.read("pages/idct-runner.1").replace("\\-", "-");
    let (_, examples) = page.split_once(".SH EXAMPLES").unwrap();
    let commands: Vec<_> =
        examples.lines().filter(|line| line.starts_with("  idct-runner ")).collect();
    assert_eq!(commands.len(), 13, "{examples}");
    for command in commands {
        // Most name a file that is not here, which is another error than one of usage.
        let ran = folder.shell(command);
        assert!(ran.status.is_some() && !ran.stderr.contains("--help"), "{command}: {ran:?}");
    }
}
