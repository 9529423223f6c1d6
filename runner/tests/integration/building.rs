//! What is judged is what the user built, and the report says what that was.

use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::support::{Folder, HASTY_CC, Ran, codes, paths, repo};

fn check(folder: &Folder, environment: &str, arguments: &str) -> Ran {
    folder.shell(&format!(
        "{environment} idct-runner check --profile quick.json --no-warnings {arguments}"
    ))
}

fn report(folder: &Folder, environment: &str, arguments: &str, status: i32) -> Value {
    let ran = check(folder, environment, &format!("--format json {arguments}"));
    ran.exits(status).json()["targets"][0].take()
}

#[test]
fn the_compilers_variables_mean_what_they_mean_to_make() {
    let folder = Folder::with_cases();
    folder.write("note.h", "_Static_assert(sizeof NOTE == 4, \"the quotes were kept\");");
    folder.shell("mkdir 'my bin' && ln -s \"$(command -v cc)\" 'my bin/cc'").exits(0);
    for (environment, status) in [
        ("CC='cc -DROUNDS=0'", 1),
        ("CC='env cc'", 0),
        ("CC='nice -n 1 env X=1 cc -DROUNDS=0'", 1),
        ("CC='X=1 cc'", 0),
        ("CC='\"my bin/cc\" -DROUNDS=0'", 1),
        ("CFLAGS='-DNOTE=\"a b\"'", 0),
        (r#"CFLAGS='-DNOTE=\"a\ b\" -include note.h'"#, 0),
        ("CFLAGS='`echo -DROUNDS=0` -MMD -MF theirs.d'", 1),
        ("CPPFLAGS=-DROUNDS=0", 1),
        (
            "CFLAGS='-std=c99 -pedantic -Wall -Wextra -Wmissing-declarations -Wno-error=missing-declarations -Werror'",
            0,
        ),
    ] {
        let report = report(&folder, environment, "switch.c", status);
        folder.shell(report["repeat"].as_str().unwrap()).exits(status);
    }
    assert!(!folder.path("theirs.d").exists());
    check(&folder, "CFLAGS='-DA=\"'", "switch.c").refuses(&["CFLAGS", "quotes"]);

    folder.write("level.c", "#ifdef __OPTIMIZE__\n#define ROUNDS 0\n#endif\n#include \"switch.c\"");
    check(&folder, "", "level.c").exits(1);
    check(&folder, "CC='cc -O0'", "level.c").exits(0);
}

#[test]
fn a_report_names_the_headers_the_flags_and_the_output() {
    let folder = Folder::with_cases();
    let [rounding, truncating] = [("switch.c", 0), ("switch.c -- -DROUNDS=0", 1)]
        .map(|(arguments, status)| report(&folder, "", arguments, status));
    assert_eq!(paths(&rounding), ["switch.c", "sound.h"]);
    assert_eq!(
        rounding["files"][1]["sha256"],
        format!("{:x}", Sha256::digest(folder.read("sound.h")))
    );
    assert_eq!(rounding["sha256"], truncating["sha256"]);
    assert_ne!(rounding["output_sha256"], truncating["output_sha256"]);
    check(&folder, "", "switch.c -- -DROUNDS=0").prints("-DROUNDS=0").prints("sound.h");

    folder.library("switch");
    for arguments in ["switch.so -j1", "switch.c -- -O0", "switch.c --run-with env"] {
        assert_eq!(
            report(&folder, HASTY_CC, arguments, 0)["output_sha256"],
            rounding["output_sha256"]
        );
    }

    folder.shell("mkdir 'an sdk' && mv sound.h 'an sdk' && echo -DROUNDS=1 >flags").exits(0);
    let elsewhere = report(&folder, "", "switch.c -- -isystem 'an sdk' @flags", 0);
    let names = paths(&elsewhere);
    assert!(
        names.len() == 3 && names[1].ends_with("an sdk/sound.h") && names[2] == "flags",
        "{names:?}"
    );
}

#[test]
fn a_library_found_through_its_folder_is_named() {
    let folder = Folder::with_cases();
    folder.write("glue.c", "void idct(short *); void glue(short *block) { idct(block); }");
    folder.shell("cc -O2 -c switch.c && ar rc libswitch.a switch.o").exits(0);
    assert!(
        paths(&report(&folder, "", "glue.c:glue -- -L. -lswitch", 0))[1].ends_with("libswitch.a")
    );
}

#[test]
fn our_own_link_causes_no_warning() {
    let folder = Folder::new();
    let vendor = repo("c-examples/vendor_idct.c");
    let x87 = if cfg!(target_arch = "x86_64") { "-mpc32" } else { "" };
    let in_compiler = format!("CC='cc -funsafe-math-optimizations {x87}'");
    for (environment, flags) in [("", "-Ofast"), ("CFLAGS=-ffast-math", x87), (&in_compiler, "")] {
        let options = format!("--profile brief.json --format json -- {flags}");
        let ran = folder.shell(&format!("{environment} idct-runner check '{vendor}' {options}"));
        let report = &ran.exits(0).json()["targets"][0];
        assert_eq!(codes(&report["warnings"]), [""; 0], "{environment} {flags}");
        assert!(!codes(&report["unchecked"]).contains(&"fp-state"));
    }
}

#[test]
fn a_targets_own_symbols_win() {
    let folder = Folder::with_cases();
    folder.write(
        "everyday.c",
        "#include \"sound.h\"\nint read = 1, write = 1, open = 1, close = 1, poll = 1, kill = 1, time = 1, exchange = 1, serve = 1;\n\
         void idct(int16_t *block) { in_place(block, read + write + open + close + poll + kill + time + exchange + serve == 9); }",
    );
    for (name, status) in [("own_round", 1), ("own_step", 0), ("everyday", 0)] {
        folder.library(name);
        for target in [format!("{name}.so"), format!("{name}.c")] {
            for far in ["", "--run-with env"] {
                // Optimising may add calls to the host, which only `everyday` would mind.
                let compiler = if name == "everyday" { "" } else { HASTY_CC };
                check(&folder, compiler, &format!("{target} {far} -- -fno-builtin")).exits(status);
            }
        }
    }
}

#[test]
#[ignore = "needs GCC's AddressSanitizer"]
fn under_a_preloaded_sanitizer_a_symbol_that_would_lose_is_refused() {
    let folder = Folder::with_cases();
    for name in ["round", "step"] {
        folder.library(&format!("own_{name}"));
        let preload = "ASAN_OPTIONS=detect_leaks=0 LD_PRELOAD=$(cc -print-file-name=libasan.so)";
        check(&folder, preload, &format!("own_{name}.so")).refuses(&[&format!("`{name}`")]);
    }
}

#[test]
fn a_source_that_is_replaced_while_it_compiles_is_built_again() {
    let folder = Folder::with_cases();
    folder.write("rounds.h", "#define ROUNDS 1\n");
    folder.write(
        "saving.sh",
        "cc \"$@\" || exit\ncase \"$*\" in *switch.c*) eval \"$EDIT\" ;; esac\n",
    );
    let saving = |edit: &str| format!("EDIT='{edit}' CC='sh saving.sh'");
    let edited = report(
        &folder,
        &saving("echo \"#define ROUNDS 0\" >rounds.h"),
        "switch.c -- -include rounds.h",
        1,
    );
    assert_eq!(edited["files"][1]["sha256"], format!("{:x}", Sha256::digest("#define ROUNDS 0\n")));
    check(&folder, &saving("echo >>switch.c"), "switch.c").refuses(&["switch.c keeps changing"]);
}

#[test]
fn a_library_still_finds_what_lies_beside_it() {
    let folder = Folder::with_cases();
    folder.write("outer.c", "void idct(short *); void outer(short *block) { idct(block); }");
    let build = "mkdir lib plugins && cc -O2 -shared -fPIC switch.c -o lib/libinner.so && \
        cc -shared -fPIC outer.c -o plugins/outer.so -Llib -linner '-Wl,-rpath,$ORIGIN/../lib'";
    folder.shell(build).exits(0);
    check(&folder, "", "plugins/outer.so:outer").exits(0);
    assert!(folder.path("lib/libinner.so").exists());
}

#[test]
fn what_a_sanitizer_prints_in_a_search_reaches_the_user() {
    let folder = Folder::new();
    let source = format!(
        "#define idct sound\n#include {:?}\n#undef idct\nvolatile int sink;\n\
         void idct(int16_t *block) {{ if (block[9] > 2000) sink = block[9] * 2000000; sound(block); }}",
        repo("c-examples/vendor_idct.c")
    );
    folder.write("wraps.c", source);
    let report = folder.report(
        &["wraps.c", "--profile", "quick.json", "--", "-fsanitize=signed-integer-overflow"],
        0,
    );
    assert!(report["output"].as_str().unwrap().contains("signed integer overflow"), "{report}");
    assert_eq!(codes(&report["warnings"]), [""; 0]);
}
