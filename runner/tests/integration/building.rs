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
#[ignore = "takes seconds"]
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
#[ignore = "takes seconds"]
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
fn a_file_that_is_replaced_while_it_compiles_gives_no_verdict() {
    let folder = Folder::with_cases();
    folder.write(
        "saving.sh",
        "cc \"$@\" || exit\ncase \"$*\" in *switch.c*) echo >>$EDITED ;; esac\n",
    );
    for file in ["sound.h", "switch.c"] {
        check(&folder, &format!("EDITED={file} CC='sh saving.sh'"), "switch.c")
            .refuses(&[&format!("{file} changed during the run")]);
    }
}

#[test]
fn a_header_has_its_digest_whatever_its_folder_is_called() {
    let folder = Folder::with_cases();
    let sdk = r#""$(printf 'caf\351 #1 $')""#;
    folder.shell(&format!("mkdir {sdk} && mv sound.h {sdk}")).exits(0);
    let header = &report(&folder, &format!("CPATH={sdk}"), "switch.c", 0)["files"][1];
    assert_eq!(header["path"], "caf\u{fffd} #1 $/sound.h");
    assert_eq!(header["sha256"], folder.shell("cat caf*/sound.h | sha256sum").stdout[..64]);
}

#[test]
fn a_file_is_what_it_holds_and_not_what_it_is_called() {
    let folder = Folder::with_cases();
    folder.write("glue.c", "void idct(short *); void glue(short *block) { idct(block); }");
    folder.write("both.c", "#include \"switch.c\"\nvoid helper(void) {}");
    folder.write(
        "weak.c",
        "void helper(void); __attribute__((weak)) void idct(short *b) { helper(); b[0] = 1; }",
    );
    folder.write("arguments", "libv.so.1.p/libv.a");
    let build = "mkdir libv.so.1.p && cc -c both.c && ar rc libv.so.1.p/libv.a both.o && \
        cc -shared -fPIC -Wl,-soname,sound.bin both.c -o sound.bin";
    folder.shell(build).exits(0);
    for archive in ["libv.so.1.p/libv.a", "@arguments"] {
        check(&folder, "", &format!("weak.c -- {archive}"))
            .refuses(&["libv.a", "defines `idct` too"]);
    }
    check(&folder, "", "glue.c:glue -- sound.bin").exits(0);
    check(&folder, "", "sound.bin -- missing.c").refuses(&["missing.c", "no such file"]);
}

#[test]
#[ignore = "needs Clang"]
fn an_object_from_clang_may_hold_bitcode() {
    let folder = Folder::with_cases();
    let build = "clang -flto -O2 -c switch.c && ar rc switch.a switch.o && \
        clang -flto -O2 -DROUNDS=0 -c switch.c -o truncating.o";
    folder.shell(build).exits(0);
    for (target, status) in
        [("switch.o", 0), ("switch.a", 0), ("truncating.o", 1), ("switch.c -- -flto", 0)]
    {
        check(&folder, "CC=clang", target).exits(status);
    }
    check(&folder, "CC=gcc", "switch.o").refuses(&["-flto", "set CC"]);
}

#[test]
#[ignore = "needs a C++ compiler"]
fn cpp_may_include_the_intrinsics_within_a_namespace() {
    let folder = Folder::with_cases();
    let header = if cfg!(target_arch = "x86_64") { "emmintrin.h" } else { "arm_neon.h" };
    let idct = "void idct(short *block) { in_place(block, 1); }";
    let text = format!(
        "#include <stdlib.h>\nnamespace simd {{\n#include <{header}>\n#include \"sound.h\"\n{idct}\n}}"
    );
    folder.write("inner.cpp", text);
    let add = "for (int i = 0; i < 64; i++) dest[i / 8 * stride + i % 8] = simd::clamp(dest[i / 8 * stride + i % 8] + block[i], 0, 255)";
    check(&folder, "", &format!("inner.cpp --signature add --call 'simd::idct(block); {add}'"))
        .exits(0);
}

#[test]
#[ignore = "needs GCC's sanitizers"]
fn a_sanitizer_reaches_the_link() {
    let folder = Folder::with_cases();
    for sanitizer in ["address", "undefined", "thread"] {
        check(&folder, "", &format!("switch.c -- -fsanitize={sanitizer}")).exits(0);
    }
}

#[test]
fn the_files_for_gcov_get_a_folder_that_stays() {
    let folder = Folder::with_cases();
    folder.write("rare.c", "#include \"sound.h\"\nstatic void idct(int16_t *block) {\nif (block[0] == 9999)\nblock[1] = 0;\nin_place(block, 1);\n}");
    let ran = check(&folder, "", "rare.c -- --coverage -O0");
    let command = ran.exits(0).stderr.split_once("run: ").unwrap().1.trim();
    let lines = folder.shell(&format!("{} --stdout", command.replace("gcda", "gcno")));
    lines.exits(0).prints("#####: 4:block[1] = 0;");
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
         void idct(int16_t *block) {{ if (block[0] > 150) sink = block[0] * 9 * 2000000; sound(block); }}",
        repo("c-examples/vendor_idct.c")
    );
    folder.write("wraps.c", source);
    let report = folder.report(
        &["wraps.c", "--profile", "brief.json", "--", "-fsanitize=signed-integer-overflow"],
        1,
    );
    assert!(report["output"].as_str().unwrap().contains("signed integer overflow"), "{report}");
    assert_eq!(codes(&report["warnings"]), ["sanitizer"]);
}

/// libjpeg-turbo 3.2's 12-bit methods read the decoder's private state.
#[test]
#[ignore = "needs the libjpegs that .ci/run installs"]
fn a_method_that_needs_its_decoder_gives_no_verdict_without_it() {
    let (folder, root) = (Folder::new(), repo("target/libjpegs/libjpeg-turbo-3.2.0"));
    folder.write(
        "method.c",
        "#include <stdio.h>\n#include <jpeglib.h>\n\
         void idct(j_decompress_ptr decoder) { *(volatile char *)decoder->master; }",
    );
    let arguments = format!("method.c --signature libjpeg --bit-depth 12 -- '-I{root}/include'");
    check(&folder, "", &arguments).refuses(&["only its decoder can set up"]);
}
