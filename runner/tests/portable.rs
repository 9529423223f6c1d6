//! What must hold on Linux, macOS and Windows alike. These tests need a C compiler, and no shell.
//! On Linux the integration tests cover more, so there these run only on request.

#[allow(dead_code, reason = "the integration tests use the rest")]
#[path = "integration/support.rs"]
mod support;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fs;
use std::path::MAIN_SEPARATOR;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use support::{Folder, RUNNER, codes, paths, repo};

const CC: &str = if cfg!(windows) { "gcc" } else { "cc" };
const SHORT: &str = r#"{"name": "short", "tests": [{"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 200, "limits": {"ame": 1, "mse": 1, "ome": 1, "omse": 1}}]}"#;

fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("short.json", SHORT);
    folder
}

/// Builds a shared library, and returns its name.
fn library(folder: &Folder, source: &str) -> String {
    let name = format!("plugin{DLL_SUFFIX}");
    folder.compile(CC, &["-shared", "-fPIC", &repo(source), "-o", &name, "-lm"]);
    name
}

/// Builds the example filter, and returns it as a target.
fn filter(folder: &Folder) -> String {
    let sources = [repo("c-examples/filter.c"), repo("c-examples/vendor_idct.c")];
    folder.compile(CC, &[&sources[0], &sources[1], "-o", &format!("filter{EXE_SUFFIX}")]);
    format!("exec:.{MAIN_SEPARATOR}filter")
}

fn briefly<'a>(arguments: &[&'a str]) -> Vec<&'a str> {
    [&["--profile", "short.json", "--no-warnings"], arguments].concat()
}

/// The stored baseline was saved on Linux, and every system must pass it and save the same bytes.
#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn a_library_and_a_source_give_the_baseline_of_linux() {
    let (folder, stored) = (prepared(), repo("runner/tests/portable-baseline.json"));
    let source = "c-examples/vendor_idct.c";
    let check = |target: &str, option: &str, file: &str| {
        folder.report(&briefly(&[target, "--name", "vendor", option, file]), 0)
    };
    assert_eq!(check(&repo(source), "--baseline", &stored)["baseline"]["verdict"], "pass");
    check(&library(&folder, source), "--save-baseline", "saved.json");
    assert_eq!(folder.read("saved.json"), fs::read_to_string(&stored).unwrap());
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn every_subcommand_works() {
    let folder = prepared();
    let (library, filter) = (library(&folder, "c-examples/vendor_idct.c"), filter(&folder));
    let block = format!("80 {}", "0 ".repeat(63));
    for target in [&library, &filter, "builtin:fast"] {
        folder.run_with_input(&["apply", target], block.as_bytes()).exits(0).prints("10 10 10");
    }
    let [direct, filtered] = [&library, &filter].map(|it| folder.report(&briefly(&[it]), 0));
    assert_eq!(direct["output_sha256"], filtered["output_sha256"]);
    assert!(filtered["sha256"].is_string());
    let compare = ["compare", &library, &filter, "--input", "-", "-o", "same.html"];
    folder.run_with_input(&compare, block.repeat(100).as_bytes()).exits(0);
    folder
        .run(&["compare", &library, "builtin:annex-w", "--blocks", "999", "-o", "same.html"])
        .exits(1);
    assert!(folder.read("same.html").contains("The first difference"));
    folder.run(&["drift", &library, &filter, "--frames", "2"]).exits(0);
    folder.run(&["bench", &library, "--rounds", "3"]).exits(0).prints("ns");
    folder.run(&["sweep", "--profile", "short.json", "--b", "16", "--c", "14"]).exits(0);
    folder.run(&["list"]).exits(0).prints("annex-w");
    folder.run(&["completions", "powershell"]).exits(0).prints("idct-runner");
    folder.run(&["man", "-o", "pages"]).exits(0);
    assert!(folder.read("pages/idct-runner.1").contains(".TH"));

    folder.run(&["vectors", "--profile", "short.json", "-o", "set"]).exits(0);
    let _ = fs::remove_dir(folder.path("set/output"));
    fs::rename(folder.path("set/expected"), folder.path("set/output")).unwrap();
    folder.report(&[&format!("recorded:{}", folder.path("set").display())], 0);
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn our_own_library_has_the_bits_of_the_built_in() {
    let name = format!("{DLL_PREFIX}idct{DLL_SUFFIX}");
    let library = std::env::current_exe().unwrap().with_file_name(name);
    let compare = ["compare", library.to_str().unwrap(), "builtin:fast", "--blocks", "1000"];
    prepared().run(&compare).exits(0);
}

/// On Windows, these paths start with a drive letter and a colon.
#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn a_whole_path_may_have_a_symbol_and_options() {
    let folder = prepared();
    let path = folder.path(&format!("an \u{ef}dct{DLL_SUFFIX}")).display().to_string();
    let target = format!("{path}:idct,timeout=100");
    folder.run(&["check", &target]).refuses(&["no such file"]);
    fs::rename(folder.path(&library(&folder, "c-examples/vendor_idct.c")), &path).unwrap();
    assert_eq!(folder.report(&briefly(&[&target]), 0)["files"][0]["path"], path);
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn a_source_may_have_a_main_and_a_static_function() {
    let folder = prepared();
    fs::copy(repo("c-examples/vendor_idct.c"), folder.path("vendor.h")).unwrap();
    folder.write(
        "program.c",
        "#include \"vendor.h\"\nstatic void inner(int16_t *block) { idct(block); }\n\
         int main(void) { return 3; }",
    );
    let report = folder.report(&briefly(&["program.c:inner"]), 0);
    assert!(paths(&report).iter().any(|path| path.ends_with("vendor.h")), "{report}");
}

fn unruly(folder: &Folder, target: &str, how: &str, timeout: &str) -> Command {
    let mut command = folder.command(RUNNER);
    command.arg("check").args(briefly(&[target, "--timeout", timeout, "-o", "report.txt"]));
    command.envs([("HOW", how), ("WHEN", "123")]);
    command
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn a_crash_an_exit_and_a_hang_are_failures_that_name_the_block() {
    let folder = prepared();
    let library = library(&folder, "runner/tests/plugins/unruly.c");
    for (how, timeout, text) in [
        ("crash", "100", "SIGSEGV (segmentation fault) at block 123"),
        ("overflow the stack", "100", "SIGSEGV (segmentation fault) at block 123"),
        ("abort", "100", "SIGABRT (abort) at block 123"),
        ("exit", "100", "exited with status 0 at block 123"),
        ("loop", "3", "--timeout) at block 123"),
    ] {
        folder.finish(&mut unruly(&folder, &library, how, timeout), b"").exits(1).prints(text);
    }
}

#[cfg(unix)]
fn interrupted(_: &Folder, mut command: Command, await_start: impl Fn()) -> Child {
    use rustix::process::{Pid, Signal, kill_process};
    let runner = command.spawn().unwrap();
    await_start();
    kill_process(Pid::from_child(&runner), Signal::INT).unwrap();
    runner
}

/// The runner gets a console of its own, on which a small program presses Ctrl-C.
#[cfg(windows)]
fn interrupted(folder: &Folder, mut command: Command, await_start: impl Fn()) -> Child {
    use std::os::windows::process::CommandExt;
    use windows_sys::Win32::System::Threading::CREATE_NO_WINDOW;
    folder.write(
        "press.c",
        "#include <windows.h>\nint main(int count, char **words) {\n\
         return !(count == 2 && FreeConsole() && AttachConsole(atoi(words[1])) &&\n\
                  SetConsoleCtrlHandler(NULL, TRUE) && GenerateConsoleCtrlEvent(CTRL_C_EVENT, 0)); }",
    );
    folder.compile(CC, &["press.c", "-o", "press.exe"]);
    // SAFETY: a null handler only stops Ctrl-C from being ignored, which children would inherit.
    unsafe { windows_sys::Win32::System::Console::SetConsoleCtrlHandler(None, 0) };
    let runner = command.creation_flags(CREATE_NO_WINDOW).spawn().unwrap();
    await_start();
    let mut press = Command::new(folder.path("press.exe"));
    assert!(press.arg(runner.id().to_string()).status().unwrap().success());
    runner
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn ctrl_c_ends_the_plugin_and_leaves_no_file() {
    let folder = prepared();
    let mut command = unruly(&folder, &repo("runner/tests/plugins/unruly.c"), "tick", "100");
    command.stdout(Stdio::null());
    let ticks = || fs::metadata(folder.path("ticks")).map_or(0, |file| file.len());
    let start = Instant::now();
    let mut runner = interrupted(&folder, command, || {
        while ticks() == 0 {
            assert!(start.elapsed() < Duration::from_secs(100), "the plugin never starts");
            std::thread::sleep(Duration::from_millis(10));
        }
    });
    assert!(!matches!(runner.wait().unwrap().code(), Some(0..=2)));
    let [before, after] = [(); 2].map(|()| {
        std::thread::sleep(Duration::from_millis(500));
        ticks()
    });
    assert_eq!(before, after, "the plugin still runs");
    assert_eq!(fs::read_dir(folder.path("tmp")).unwrap().count(), 0);
    assert!(!folder.path("report.txt").exists());
}

#[test]
#[cfg_attr(target_os = "linux", ignore = "for other systems")]
fn faulty_plugins_get_their_warnings() {
    let folder = prepared();
    let library = library(&folder, "runner/tests/plugins/suspect.c");
    let mut cases = vec![
        ("vendor_idct", None),
        ("writes_after", Some(("out-of-bounds", "at byte 128"))),
        ("reads_before", Some(("out-of-bounds", "reads before"))),
        ("needs_32_bytes", Some(("alignment", "32 bytes"))),
        ("changes_rounding", Some(("fp-state", "rounding mode"))),
    ];
    if cfg!(target_arch = "x86_64") {
        let registers = cfg!(windows).then_some(("registers", "restore rsi, xmm6, xmm15, which"));
        cases
            .extend([("written_for_linux", registers), ("leaves_mmx", Some(("fp-state", "emms")))]);
    }
    for (symbol, warning) in cases {
        let is_defect = matches!(warning, Some(("out-of-bounds" | "registers", _)));
        let target = format!("{library}:{symbol}");
        let report = folder.report(&[&target, "--profile", "short.json"], is_defect.into());
        let (warnings, unchecked) = (&report["warnings"], codes(&report["unchecked"]));
        assert_eq!(
            codes(warnings),
            Vec::from_iter(warning.map(|(code, _)| code)),
            "{symbol}: {warnings}"
        );
        assert!(warnings.to_string().contains(warning.map_or("", |(_, text)| text)), "{warnings}");
        assert!(!unchecked.contains(&"registers"), "{symbol}");
        let can_interrupt = cfg!(all(target_os = "linux", not(feature = "posix-only")));
        assert!(can_interrupt || unchecked.contains(&"threads"), "{symbol}");
    }
}
