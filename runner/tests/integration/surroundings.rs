//! What else goes on in the runner's folders and in its process changes no verdict.

use std::fs;

use crate::filters::PROFILE;
use crate::support::Folder;

const BRIEFLY: &str = "--profile p --no-warnings";

fn prepared() -> Folder {
    let folder = Folder::with_cases();
    folder.write("p", PROFILE);
    folder
}

#[test]
fn an_ignored_sigchld_is_harmless() {
    let check = format!("idct-runner check switch.c exec:cat {BRIEFLY}");
    prepared().shell(&format!("timeout 100 env --ignore-signal=CHLD {check}")).exits(0);
}

#[test]
fn without_threads_there_is_a_message_and_no_verdict() {
    // No thread can get a stack of this size.
    let check = format!("RUST_MIN_STACK={} idct-runner check builtin:fast {BRIEFLY}", 1_u64 << 60);
    prepared().shell(&check).refuses(&["cannot start a thread"]);
}

#[test]
fn the_old_report_may_be_read_during_a_run() {
    let folder = prepared();
    folder.write("report.txt", "an excerpt of the last one");
    let check = format!("idct-runner check 'exec:cat r*.txt >&2; cat' {BRIEFLY} -o report.txt");
    folder.shell(&check).exits(0);
    assert!(folder.read("report.txt").contains("PASS"));
}

#[test]
fn an_input_is_kept_whatever_it_holds_and_even_if_the_build_fails() {
    const TABLE: &str = "1, /*\nERROR 0.5 at most */ 2";
    let folder = prepared();
    folder.write("table.txt", TABLE);
    folder.write("broken.c", "int table[] = {\n#include \"table.txt\"\n}; oops");
    for arguments in ["broken.c -o", "broken.c --also", "'exec:cat table.txt' -o"] {
        folder.shell(&format!("idct-runner check {arguments} table.txt")).refuses(&["is an input"]);
    }
    assert_eq!(folder.read("table.txt"), TABLE);
    folder.write("old.txt", "PASS");
    folder.run(&["check", "broken.c", "-o", "old.txt"]).exits(2);
    assert!(folder.read("old.txt").contains("broken.c"));
}

/// So the files around it cost no time, however many they are.
#[test]
fn a_library_is_loaded_where_it_is() {
    let folder = prepared();
    folder.write(
        "placed.c",
        "#define _GNU_SOURCE\n#include <dlfcn.h>\n#include <stdio.h>\n#include \"switch.c\"\n\
         static int mark;\nvoid setup(void) { Dl_info it; dladdr(&mark, &it); puts(it.dli_fname); }",
    );
    folder.library("placed");
    let report = folder.report(&["placed.so,init=setup", "--profile", "p", "--no-warnings"], 0);
    let path = fs::canonicalize(folder.path("placed.so")).unwrap();
    assert_eq!(report["output"], path.to_str().unwrap());
}

#[test]
fn a_library_that_is_replaced_meanwhile_gives_no_verdict() {
    let folder = prepared();
    folder.compile("cc", &["-shared", "-fPIC", "-DROUNDS=0", "switch.c", "-o", "next.so"]);
    for (command, status) in [
        ("cp next.so new.so; mv new.so built.so", 2),
        ("cat next.so >built.so", 2),
        ("touch built.so", 0),
    ] {
        // It happens in the very last call.
        let source = format!(
            "#include <stdlib.h>\n#include \"switch.c\"\n\
             void last(int16_t *block) {{ idct(block); if (system({command:?})) abort(); }}"
        );
        folder.write("built.c", source);
        folder.library("built");
        let ran = folder.shell(&format!("idct-runner check built.so:last {BRIEFLY}"));
        assert_eq!(ran.exits(status).stderr.contains("built.so changed during"), status == 2);
    }
}

#[test]
#[ignore = "needs a C++ compiler"]
fn an_overload_is_named_by_whole_words() {
    let folder = prepared();
    folder.write(
        "put.cpp",
        "#include <cstddef>\n#include <cstdint>\nstruct constants;\nstruct ants;\n\
         void put(uint8_t *, ptrdiff_t, int16_t *) {}\nvoid put(uint16_t *, ptrdiff_t, int16_t *) {}\n\
         void put(constants *) {}\nvoid put(ants *) {}\n",
    );
    folder.compile("c++", &["-shared", "-fPIC", "put.cpp", "-o", "put.so"]);
    folder.compile("c++", &["-c", "-flto", "put.cpp"]);
    for (file, parameters, symbol) in [
        ("put.so", "uint16_t*, ptrdiff_t, int16_t*", "_Z3putPtlPs"),
        ("put.so", "std::uint8_t *, long, short[64]", "_Z3putPhlPs"),
        ("put.so", "ants*", "_Z3putP4ants"),
        ("put.o", "uint16_t*, ptrdiff_t, int16_t*", "_Z3putPtlPs"),
    ] {
        let target = format!("{file}:put({parameters})");
        let report = folder.report(&[&target, "--profile", "p", "--no-warnings"], 0);
        assert_eq!(report["call"]["symbol"], symbol);
    }
}

#[test]
#[ignore = "needs GCC's AddressSanitizer"]
fn a_sanitizers_stack_trace_reaches_the_user() {
    let folder = prepared();
    folder.write(
        "overruns.c",
        "#include <stdio.h>\nint table[4], calls;\n\
         __attribute__((noinline)) int look_up(int index) { return table[index]; }\n\
         void idct(short *block) {\n\
             for (int line = 0; calls == 4 && line < 2000; line++) puts(\"much else\");\n\
             block[0] = look_up(calls++);\n}",
    );
    let check = "idct-runner check overruns.c --profile h263 --no-warnings -o report.json";
    let ran = folder.shell(&format!("{check} -- -g -fsanitize=address"));
    for text in ["global-buffer-overflow", "in look_up", "overruns.c:6"] {
        ran.exits(1).prints(text);
        assert!(folder.read("report.json").contains(text), "{text}");
    }
}
