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
