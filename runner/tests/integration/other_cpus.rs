//! `--run-with`: hosts behind an emulator or a remote shell.

use serde_json::Value;

use crate::support::{Folder, HASTY_CC, Ran, codes, repo};

fn check(folder: &Folder, cpu: &str, arguments: &str) -> Ran {
    folder.shell(&format!(
        "CC={cpu}-linux-gnu-gcc idct-runner check --format json --run-with 'qemu-{cpu} -L /usr/{cpu}-linux-gnu' {arguments}"
    ))
}

fn target(ran: &Ran, status: i32) -> Value {
    ran.exits(status).json()["targets"][0].take()
}

fn reports_as_it_does_natively(cpu: &str, unchecked: &[&str]) {
    let (folder, vendor) = (Folder::with_cases(), repo("c-examples/vendor_idct.c"));
    let compiler = format!("{cpu}-linux-gnu-gcc");
    let native = folder.report(&[&vendor, "--profile", "h263", "--no-warnings"], 0);
    let far = target(&check(&folder, cpu, &format!("'{vendor}' --profile h263 --strict")), 0);
    assert_eq!(
        [&far["tests"], &far["output_sha256"]],
        [&native["tests"], &native["output_sha256"]]
    );
    assert_eq!(codes(&far["unchecked"]), unchecked);

    // Each signature has values of other sizes to put into the target's byte order.
    folder.write("short.json", r#"{"name": "short", "tests": [{"part": "main", "kind": "random", "low": 256, "high": 255, "blocks": 200, "limits": {"ame": 1, "mse": 1, "ome": 1, "omse": 1}}]}"#);
    for name in ["shapes", "signatures", "unruly", "suspect"] {
        let source = repo(&format!("runner/tests/plugins/{name}.c"));
        folder
            .compile(&compiler, &["-shared", "-fPIC", &source, "-o", &format!("{name}.so"), "-lm"]);
    }
    let sound = "signatures.so:wide,signature=int32 shapes.so:add10,signature=add,bit-depth=10 shapes.so:jpeg,signature=jpeg";
    check(&folder, cpu, &format!("{sound} --profile short.json --no-warnings")).exits(0);
    for (plugin, code) in [
        ("shared_scratch.c", "threads"),
        ("pixels.c:short_stride_add,signature=add", "stride"),
        ("spoils_input.c,signature=out-of-place", "input"),
        ("suspect.so:reads_after", "out-of-bounds"),
    ] {
        let ran = check(&folder, cpu, &format!("{plugin} --profile short.json"));
        let report = target(&ran, (code == "out-of-bounds").into());
        assert_eq!(codes(&report["warnings"]), [code], "{plugin}");
    }

    for (how, text) in [
        ("crash", "SIGSEGV (segmentation fault) at block 4321"),
        ("exit", "status 0 at block 4321"),
        ("loop", "--timeout) at block 4321"),
    ] {
        let ran = folder.shell(&format!(
            "CC={compiler} HOW={how} WHEN=4321 idct-runner check unruly.so --timeout 2 --profile h263 --run-with 'qemu-{cpu} -L /usr/{cpu}-linux-gnu'"
        ));
        ran.exits(1).prints(text);
    }

    let refusal =
        folder.run(&["check", "shapes.so:vendor_idct", "--profile", "short.json", "--no-warnings"]);
    refusal.refuses(&[&format!("another architecture ({cpu}")]);
    folder.shell(refusal.stderr.lines().last().unwrap()).exits(0);
    folder
        .run(&["check", "shapes.so:put", "--run-with", "env"])
        .refuses(&[&format!("CC={compiler}")]);
}

#[test]
#[ignore = "needs gcc-aarch64-linux-gnu and qemu-user"]
fn aarch64() {
    reports_as_it_does_natively("aarch64", &[]);

    let folder = Folder::new();
    folder.write(
        "careless.S",
        ".globl idct\nidct: mov x20, #0\n fmov d14, xzr\n mov x1, #1 << 24\n msr fpcr, x1\n ret\n",
    );
    folder.write("zero.json", r#"{"name": "zero", "tests": [{"part": "main", "kind": "zero"}]}"#);
    let warnings =
        target(&check(&folder, "aarch64", "careless.S --profile zero.json"), 1)["warnings"].take();
    assert_eq!(codes(&warnings), ["fp-state", "registers"]);
    assert!(warnings[1]["message"].as_str().unwrap().contains("x20, d14"));

    folder.write("high.S", ".globl idct\nidct: str x0, [sp, #8]\n ret\n");
    let report = target(&check(&folder, "aarch64", "high.S --profile zero.json"), 1);
    assert_eq!(codes(&report["warnings"]), ["stack"]);

    // It parks the block's first words just below the stack pointer, and 2 KiB below.
    for distance in [16, 2048] {
        let park = format!("sub x3, sp, #{distance}\n ldr x1, [x0]\n str x1, [x3]\n mov x2, #2000");
        let fetch = "1: subs x2, x2, #1\n b.ne 1b\n ldr x1, [x3]\n str x1, [x0]\n ret";
        folder.write("low.S", format!(".globl idct\nidct: {park}\n {fetch}\n"));
        let report = target(&check(&folder, "aarch64", "low.S --profile zero.json"), 1);
        assert_eq!(codes(&report["warnings"]), ["stack"], "{distance}");
    }
}

#[test]
#[ignore = "needs gcc-s390x-linux-gnu and qemu-user"]
fn big_endian_s390x() {
    reports_as_it_does_natively("s390x", &["fp-state", "registers"]);
}

/// Like ssh, it greets, joins its arguments into a command line, and passes on only the standard
/// streams. The runner's files are not to be found there.
const REMOTE_SHELL: &str = r#"echo "Welcome to the board"
case "$*" in "$TMPDIR"/*) set -- /absent ;; esac
echo "$*" >>commands
cd / && exec env -i sh -c "$*"
"#;

#[test]
fn a_remote_shell_gets_a_copy_and_keeps_nothing() {
    let folder = Folder::with_cases();
    folder.library("switch");
    folder.write("remote.sh", REMOTE_SHELL);
    for target in ["switch.so", "switch.c"] {
        folder.report(
            &[target, "--run-with", "sh remote.sh", "--profile", "h263", "--no-warnings"],
            0,
        );
        let commands = folder.read("commands");
        let removed = commands.lines().last().unwrap().strip_prefix("rm -rf ").unwrap();
        assert!(
            commands.contains(&format!("{removed}/host\n"))
                && !std::path::Path::new(removed).exists()
        );
    }
}

#[test]
fn a_broken_connection_is_no_verdict() {
    let folder = Folder::with_cases();
    folder.library("switch");
    folder.write("cut.sh", "\"$1\" | { dd bs=1 count=20000 2>/dev/null; kill 0; }");
    for (command, text) in [
        ("no-such-emulator", "no-such-emulator"),
        ("false", "before the host started"),
        ("sh cut.sh", "while the host was at work"),
    ] {
        folder
            .shell(&format!(
                "{HASTY_CC} idct-runner check switch.so --run-with '{command}' --profile h263"
            ))
            .refuses(&["--run-with", text]);
    }
}

#[test]
#[ignore = "takes seconds"]
fn a_slow_connection_is_no_hang() {
    let folder = Folder::new();
    // Each request starts with a call that takes a moment. The last needs 3 seconds to arrive.
    folder.write("blocks.txt", ("1 ".repeat(64) + &"0 ".repeat(64 * 255)).repeat(16));
    folder.write("k.c", "#include <unistd.h>\nvoid idct(short *b) { if (*b) usleep(50000); }");
    folder.write(
        "slow.sh",
        "while dd bs=4096 count=1 >$$ && [ -s $$ ]; do cat $$; sleep 0.05; done 2>/dev/null | \"$1\"",
    );
    folder
        .run(&["apply", "k.c", "blocks.txt", "--run-with", "sh slow.sh", "--timeout", "2"])
        .exits(0);
}

#[test]
#[ignore = "waits for 30 seconds"]
fn a_silent_connection_is_no_verdict() {
    let folder = Folder::with_cases();
    folder.write("mute.sh", "\"$1\" | { dd bs=1 count=200 2>/dev/null; sleep 1000; }");
    folder
        .run(&["check", "switch.c", "--run-with", "sh mute.sh", "--profile", "h263"])
        .refuses(&["--run-with fell silent while the host was at work"]);
}
