//! Sorts a compiler's arguments into the steps of a build.

use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

/// Flags whose value is the next argument.
const WITH_VALUE: &str = "-B -D -I -L -MF -MQ -MT -T -U -Xassembler -Xlinker -Xpreprocessor -arch \
    -framework -idirafter -imacros -include -iquote -isysroot -isystem -l -mllvm -target -u -x -z \
    --param --sysroot";

/// What follows `--`.
pub struct Arguments {
    pub compile: Vec<String>,
    /// Flags and files, in the user's order.
    pub link: Vec<String>,
    pub files: Vec<PathBuf>,
    pub library_folders: Vec<PathBuf>,
    /// Those that `-l` finds in these folders.
    pub libraries: Vec<PathBuf>,
    /// The names that the other libraries of `-l` may have.
    pub system_libraries: Vec<String>,
}

impl Arguments {
    pub fn sort(arguments: &[String], may_be_static: bool) -> Result<Self> {
        let is_file = |word: &str| !word.starts_with(['-', '@']);
        for word in groups(arguments).map(|group| group[0].as_str()) {
            ensure!(!is_file(word) || Path::new(word).is_file(), "{word}, after --: no such file");
            ensure!(
                !["-o", "-E", "-S"].contains(&word) && (word != "-static" || may_be_static),
                "{word} cannot follow --, as the runner links the program itself"
            );
        }
        // A library's own build has these, and they do no harm by being left out.
        let is_needless = |flag: &str| ["-c", "-shared", "-pie"].contains(&flag);
        let words = select(arguments, &|flag| !is_needless(flag) && !lists_headers(flag));
        let for_linker = ["-l", "-L", "-Wl,", "-Xlinker", "-z", "-T", "-framework"];
        let is_for_linker =
            |word: &str| is_file(word) || word == "-static" || starts_with_any(word, &for_linker);
        let values = |flag| {
            let given = groups(&words).filter(move |group| group[0].starts_with(flag));
            given.map(|group| group.concat().split_off(2))
        };
        let mut sorted = Self {
            compile: select(&words, &|flag| !is_for_linker(flag)),
            link: select(&words, &|flag| !flag.starts_with("-x")),
            files: select(&words, &is_file).iter().map(PathBuf::from).collect(),
            library_folders: values("-L").filter_map(|it| std::path::absolute(it).ok()).collect(),
            libraries: Vec::new(),
            system_libraries: Vec::new(),
        };
        for library in values("-l") {
            let usual = ["so", "dylib", "dll.a", "a"].map(|end| format!("lib{library}.{end}"));
            let names = library.strip_prefix(':').map_or(usual.into(), |file| vec![file.into()]);
            let in_folder = |folder: &PathBuf| -> Vec<_> {
                names.iter().map(|name| folder.join(name)).filter(|file| file.is_file()).collect()
            };
            match sorted.library_folders.iter().map(in_folder).find(|files| !files.is_empty()) {
                Some(files) => sorted.libraries.extend(files),
                None => sorted.system_libraries.extend(names),
            }
        }
        Ok(sorted)
    }
}

/// Each flag together with its value, and each other word alone.
fn groups(mut words: &[String]) -> impl Iterator<Item = &[String]> {
    std::iter::from_fn(move || {
        let first = words.first()?;
        let has_value = WITH_VALUE.split(' ').any(|flag| flag == first) && words.len() > 1;
        words.split_off(..1 + usize::from(has_value))
    })
}

/// The flags that are wanted, with their values.
pub fn select(words: &[String], is_wanted: &dyn Fn(&str) -> bool) -> Vec<String> {
    Vec::from_iter(groups(words).filter(|group| is_wanted(&group[0]))).concat()
}

/// A build's own flags for listing headers would compete with ours, and write into its folders.
pub fn lists_headers(flag: &str) -> bool {
    starts_with_any(flag, &["-M", "-Wp,-M"])
}

pub fn starts_with_any(word: &str, prefixes: &[&str]) -> bool {
    prefixes.iter().any(|prefix| word.starts_with(prefix))
}
