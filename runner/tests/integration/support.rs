//! Runs the program as a user would, in a folder of the test's own.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex, OnceLock};

use serde_json::Value;
use tempfile::TempDir;

pub const RUNNER: &str = env!("CARGO_BIN_EXE_idct-runner");

/// The absolute path of a file that is named from the workspace's root.
pub fn repo(path: &str) -> String {
    format!("{}/../{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The Annex W listing, which is not ours to ship.
pub fn listing() -> String {
    repo("../shared/standards/annex_w_listing.c")
}

/// Enough blocks to tell a sound IDCT from a broken one, and to run every search for warnings.
const QUICK: &str = r#"{"name": "quick", "tests": [
    {"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 4000,
     "limits": {"pae": 1, "ame": 0.015, "mse": 0.06, "ome": 0.0015, "omse": 0.02}},
    {"part": "main", "kind": "zero", "limits": {"pae": 0}}]}"#;
/// So few blocks leave out the long searches: `dc-bias`, `sparse`, `overflow` and `state`.
const BRIEF: &str = r#"{"name": "brief", "tests": [{"part": "main", "kind": "zero"}]}"#;
const T83: &str =
    r#"{"name": "t83", "tests": [{"part": "t83", "kind": "t83", "table": 1, "blocks": 2000}]}"#;

/// Each `--run-with` compiles a host, which takes a third of the time if it is not optimised.
pub const HASTY_CC: &str = r#"CC='sh -c "exec cc \"\$@\" -O0" cc'"#;

/// A current folder, with a `TMPDIR` of its own inside, and the profiles `quick.json`, `brief.json`
/// and `t83.json`. A test uses the smallest profile that shows what it looks at, and `--no-warnings`
/// unless it looks at warnings.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(TempDir::new().unwrap());
        fs::create_dir(folder.path("tmp")).unwrap();
        folder.write("quick.json", QUICK);
        folder.write("brief.json", BRIEF);
        folder.write("t83.json", T83);
        folder
    }

    /// With a copy of the C files and the profile in `tests/cases`.
    pub fn with_cases() -> Self {
        let folder = Self::new();
        for entry in fs::read_dir(repo("runner/tests/cases")).unwrap().flatten() {
            if entry.path().is_file() {
                fs::copy(entry.path(), folder.0.path().join(entry.file_name())).unwrap();
            }
        }
        folder
    }

    /// Builds its own `NAME.c` as `NAME.so`.
    pub fn library(&self, name: &str) {
        let (source, library) = (format!("{name}.c"), format!("{name}.so"));
        self.shared_library(&self.read(&source), &["-fno-builtin", &source], &library);
    }

    /// Many tests need the same library, so each is compiled once for its `text` and `arguments`.
    pub fn shared_library(&self, text: &str, arguments: &[&str], name: &str) {
        self.made_once(format!("{arguments:?}{text}"), name, || {
            self.compile("cc", &[&["-shared", "-fPIC", "-o", name], arguments].concat());
        });
    }

    /// The first test with this `key` calls `make` for the file `name`, and the others get a copy.
    pub fn made_once(&self, key: String, name: &str, make: impl FnOnce()) {
        type Made = Arc<OnceLock<Vec<u8>>>;
        static MADE: Mutex<BTreeMap<String, Made>> = Mutex::new(BTreeMap::new());
        let made = MADE.lock().unwrap().entry(key).or_default().clone();
        let bytes = made.get_or_init(|| {
            make();
            fs::read(self.path(name)).unwrap()
        });
        self.write(name, bytes);
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        let inherited = std::env::var_os("PATH").unwrap();
        let ours = Path::new(RUNNER).parent().map(PathBuf::from);
        let path = std::env::join_paths(ours.into_iter().chain(std::env::split_paths(&inherited)));
        command.current_dir(self.0.path()).env("PATH", path.unwrap());
        command.envs(["TMPDIR", "TMP"].map(|name| (name, self.path("tmp"))));
        command.env_remove("CLICOLOR_FORCE");
        command
    }

    /// Runs `idct-runner`, and checks that it leaves no temporary file.
    pub fn run(&self, arguments: &[&str]) -> Ran {
        self.run_with_input(arguments, b"")
    }

    pub fn run_with_input(&self, arguments: &[&str], input: &[u8]) -> Ran {
        self.finish(self.command(RUNNER).args(arguments), input)
    }

    /// Runs a shell command, with `idct-runner` on its path.
    pub fn shell(&self, script: &str) -> Ran {
        self.finish(self.command("sh").args(["-c", script]), b"")
    }

    /// Runs a compiler with warnings as errors.
    pub fn compile(&self, compiler: &str, arguments: &[&str]) {
        let flags = ["-O2", "-Wall", "-Wextra", "-Werror"];
        self.finish(self.command(compiler).args(flags).args(arguments), b"").exits(0);
    }

    /// Builds `tests/plugins/NAME.c` as `NAME.so`.
    pub fn plugin(&self, name: &str, flags: &[&str]) {
        let (source, library) =
            (repo(&format!("runner/tests/plugins/{name}.c")), format!("{name}.so"));
        self.shared_library("", &[&[&source, "-lm"], flags].concat(), &library);
    }

    /// The JSON report on the one target of `check ARGUMENTS`, which must exit with `status`.
    #[track_caller]
    pub fn report(&self, arguments: &[&str], status: i32) -> Value {
        self.run(&[&["check", "--format", "json"], arguments].concat())
            .exits(status)
            .json()["targets"][0]
            .take()
    }

    pub fn finish(&self, command: &mut Command, input: &[u8]) -> Ran {
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        // The program may refuse the input before its end.
        let _ = child.stdin.take().unwrap().write_all(input);
        let output = child.wait_with_output().unwrap();
        assert_eq!(fs::read_dir(self.path("tmp")).unwrap().count(), 0, "temporary files are left");
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Ran {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(&self, status: i32) -> &Self {
        assert_eq!(self.status, Some(status), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts that standard output has `text`, wherever its lines break.
    #[track_caller]
    pub fn prints(&self, text: &str) -> &Self {
        let unwrapped = self.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(unwrapped.contains(text), "no `{text}` in:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Asserts exit status 2, with each of `texts` on standard error.
    #[track_caller]
    pub fn refuses(&self, texts: &[&str]) {
        self.exits(2);
        for text in texts {
            assert!(self.stderr.contains(text), "no `{text}` in:\n{}", self.stderr);
        }
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}:\n{}{}", self.stdout, self.stderr))
    }
}

/// For cases that mostly wait.
pub fn side_by_side<T: Send>(cases: impl IntoIterator<Item = T>, test: impl Fn(T) + Sync) {
    std::thread::scope(|scope| cases.into_iter().for_each(|case| _ = scope.spawn(|| test(case))));
}

/// The `path` of each of a target's files.
pub fn paths(target: &Value) -> Vec<&str> {
    target["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap()).collect()
}

/// The `code` of each entry of a report's list.
pub fn codes(list: &Value) -> Vec<&str> {
    list.as_array().unwrap().iter().map(|entry| entry["code"].as_str().unwrap()).collect()
}
