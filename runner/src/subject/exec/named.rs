//! Finds the local files that a shell command names, without running it.

use std::env;
use std::fs::File;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex_lite::{Captures, Regex};

use crate::formats::pattern;

/// Programs whose first file is the script that they run, named without a version.
const INTERPRETERS: [&str; 20] = [
    "python",
    "pypy",
    "perl",
    "ruby",
    "node",
    "lua",
    "luajit",
    "sh",
    "bash",
    "dash",
    "zsh",
    "tclsh",
    "octave",
    "octave-cli",
    "Rscript",
    "julia",
    "java",
    "php",
    "vvp",
    "awk",
];
const SCRIPT_EXTENSIONS: [&str; 12] =
    ["py", "pl", "rb", "js", "lua", "sh", "tcl", "m", "R", "jl", "jar", "vvp"];
/// Programs that run the next one.
const WRAPPERS: [&str; 10] =
    ["env", "exec", "command", "nice", "nohup", "setsid", "stdbuf", "taskset", "time", "timeout"];
const SYSTEM_FOLDERS: [&str; 4] = ["/bin", "/sbin", "/usr/bin", "/usr/sbin"];
const OUTPUT_OPTIONS: [&str; 7] =
    ["-o", "--out", "--output", "--log", "--logfile", "--log-file", "--trace"];
const OPERATORS: [char; 8] = [';', '&', '|', '(', ')', '<', '>', '='];
const MOST_NESTED_QUOTES: usize = 4;

/// How likely a file is to hold the IDCT, from the least to the most.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    /// An interpreter or a wrapper.
    Tool,
    Other,
    /// A program with a relative path.
    Program,
    Script,
}

pub struct Named {
    pub path: PathBuf,
    pub role: Role,
}

impl Named {
    /// Only this can be a log.
    pub fn is_data(&self) -> bool {
        self.role == Role::Other && !is_executable(&self.path)
    }
}

/// In the order in which they stand. What the command plainly writes to is left out.
pub fn files(command: &str) -> Vec<Named> {
    let mut walk = Walk { expects_program: true, ..Walk::default() };
    for word in words(&command.replace("$(pwd)", ".").replace("`pwd`", "."), MOST_NESTED_QUOTES) {
        walk.take(&word);
        walk.before = [word, std::mem::take(&mut walk.before[0])];
    }
    walk.found.retain(|file| !walk.written.contains(&file.path));
    walk.found
}

/// Operators become words, and so do the words of a quoted command, as after `sh -c`.
fn words(command: &str, nesting: usize) -> Vec<String> {
    static QUOTED_OR_OPERATOR: LazyLock<Regex> =
        LazyLock::new(|| pattern(r#"(?s)'[^']*'|"(?:\\.|[^"\\])*"|\\.|([;&|()<>\n])"#));
    let command = QUOTED_OR_OPERATOR.replace_all(command, |found: &Captures| match found.get(1) {
        Some(operator) => format!(" {} ", operator.as_str().replace('\n', ";")),
        None => found[0].into(),
    });
    let split = shlex::split(&command)
        .unwrap_or_else(|| command.split_whitespace().map(String::from).collect());
    let mut found = Vec::new();
    for word in split {
        let is_compound = word.len() > 1 && word.contains(|c| c == ' ' || OPERATORS.contains(&c));
        if !is_compound || nesting == 0 || Path::new(&expanded(&word)).exists() {
            found.push(expanded(&word));
            continue;
        }
        found.extend(words(&word.replace('=', " = "), nesting - 1));
        // It may be a file with a space, in the folder of a `cd`.
        found.extend(word.contains(' ').then_some(word));
    }
    found
}

fn expanded(word: &str) -> String {
    static VARIABLE: LazyLock<Regex> = LazyLock::new(|| pattern(r"^~\B|\$(\w+)|\$\{(\w+)\}"));
    let value = |found: &Captures| {
        let name = found.get(1).or(found.get(2)).map_or("HOME", |name| name.as_str());
        env::var(name).unwrap_or_else(|_| found[0].into())
    };
    VARIABLE.replace_all(word, value).into()
}

#[derive(Default)]
struct Walk {
    /// The last two words, the latest first.
    before: [String; 2],
    folder: PathBuf,
    /// To return to after each subshell.
    outer_folders: Vec<PathBuf>,
    /// Set by `PATH=` and `PYTHONPATH=` in the command.
    searched: Vec<PathBuf>,
    expects_program: bool,
    expects_script: bool,
    is_tee: bool,
    found: Vec<Named>,
    written: Vec<PathBuf>,
}

impl Walk {
    fn take(&mut self, word: &str) {
        let path = self.folder.join(word);
        let option = &self.before[usize::from(self.before[0] == "=")];
        let is_output = OUTPUT_OPTIONS.contains(&option.as_str());
        match (self.before[0].clone().as_str(), word) {
            (_, ")") => self.folder = self.outer_folders.pop().unwrap_or_default(),
            (_, ";" | "&" | "|" | "(") if self.before[0] != ">" => {
                self.outer_folders.extend((word == "(").then(|| self.folder.clone()));
                (self.expects_program, self.expects_script, self.is_tee) = (true, false, false);
            }
            ("cd", _) if path.is_dir() => self.folder = path,
            ("=", _) if option.ends_with("PATH") => {
                self.searched.extend(word.split(':').map(|folder| self.folder.join(folder)));
            }
            ("-m" | "import" | "from", _) if self.take_module(word) => {}
            (before, _) if before == ">" || self.is_tee || word.ends_with(".log") => {
                self.written.push(path);
            }
            _ if is_output && !is_executable(&path) => self.written.push(path),
            _ => self.take_argument(word, path),
        }
    }

    fn take_argument(&mut self, word: &str, path: PathBuf) {
        let name = word.rsplit('/').next().unwrap_or(word);
        let is_interpreter =
            INTERPRETERS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '.'));
        let is_tool = is_interpreter || WRAPPERS.contains(&name);
        let may_run = (self.expects_program || self.before[0] == "-c") && self.before[0] != "=";
        let on_path = (may_run && name == word).then(|| self.search("PATH", word)).flatten();
        let on_path = on_path.filter(|path| is_executable(path));
        if may_run && (on_path.is_some() || is_executable(&path)) {
            (self.expects_program, self.is_tee) = (is_tool && !is_interpreter, name == "tee");
        }
        let is_script = self.expects_script && !["<", "="].contains(&self.before[0].as_str())
            || SCRIPT_EXTENSIONS.iter().any(|known| path.extension() == Some(known.as_ref()));
        match on_path {
            Some(path) if is_tool || path.parent().is_some_and(is_system_folder) => {}
            Some(path) if has_shebang(&path) => self.add(path, Role::Script),
            Some(path) => self.add(path, Role::Other),
            None if !path.is_file() => {}
            None if is_tool => self.add(path, Role::Tool),
            None if is_script => self.add(path, Role::Script),
            None if Path::new(word).is_relative() && is_executable(&path) => {
                self.add(path, Role::Program);
            }
            None if may_run && has_shebang(&path) => self.add(path, Role::Script),
            None => self.add(path, Role::Other),
        }
        self.expects_script |= is_interpreter;
    }

    /// A Python module, or all the modules of a package.
    fn take_module(&mut self, name: &str) -> bool {
        let stem = name.replace('.', "/");
        let find = |file: String| {
            let local = Some(self.folder.join(&file)).filter(|path| path.exists());
            local.or_else(|| self.search("PYTHONPATH", &file))
        };
        let package = || find(stem.clone())?.read_dir().ok();
        let mut modules: Vec<_> = match find(format!("{stem}.py")) {
            Some(module) => vec![module],
            None => package().into_iter().flatten().flatten().map(|file| file.path()).collect(),
        };
        modules.retain(|path| path.is_file() && path.extension() == Some("py".as_ref()));
        modules.sort();
        modules.iter().for_each(|module| self.add(module.clone(), Role::Script));
        !modules.is_empty()
    }

    fn search(&self, variable: &str, file: &str) -> Option<PathBuf> {
        let inherited = env::var_os(variable).unwrap_or_default();
        let folders = self.searched.iter().cloned().chain(env::split_paths(&inherited));
        folders.map(|folder| folder.join(file)).find(|path| path.exists())
    }

    fn add(&mut self, path: PathBuf, role: Role) {
        self.expects_script &= role == Role::Tool;
        match self.found.iter_mut().find(|file| file.path == path) {
            Some(file) => file.role = file.role.max(role),
            None => self.found.push(Named { path, role }),
        }
    }
}

fn is_system_folder(folder: &Path) -> bool {
    SYSTEM_FOLDERS.iter().any(|system| folder == Path::new(system))
}

fn has_shebang(path: &Path) -> bool {
    let mut start = [0; 2];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == *b"#!"
}

fn is_executable(path: &Path) -> bool {
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
}
