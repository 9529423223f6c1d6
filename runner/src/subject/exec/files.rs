//! The local files that a command's words name.

use std::path::PathBuf;

use crate::sys::os;

/// These part two names even where no space does, as in `./a|./b` and `--table=file`.
const SEPARATORS: [char; 7] = [';', '&', '|', '(', ')', '<', '='];

/// In the order in which they stand. A file after `>` is written, and so is left out.
pub fn named_by(command: &str) -> Vec<PathBuf> {
    let words = os::split_words(command);
    let mut files = Vec::new();
    for (index, word) in words.iter().enumerate() {
        if index > 0 && words[index - 1].ends_with('>') {
            continue;
        }
        for name in [word.as_str()].into_iter().chain(word.split(SEPARATORS)) {
            let file = if index == 0 { os::local_program(name) } else { Some(name.into()) };
            files.extend(file.filter(|file| file.is_file() && !files.contains(file)));
        }
    }
    files
}

/// Whether it is one command. Of several, some may never run, and some may be in another folder.
pub fn is_single(command: &str) -> bool {
    !command.trim().replace(">&", ">").contains([';', '&', '|', '\n'])
}
