//! `compare --input` judges kernels on a user's own blocks.

use serde_json::Value;

use crate::support::{Folder, Ran};

const COMPARE: &str = "idct-runner compare builtin:annex-w builtin:ideal --clip";
const RUN: &str = "input/01-p-random-256-255-plus";

/// The same 3000 blocks as `blocks.bin`, `blocks.txt` and `blocks.hex`.
fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("p", r#"{"name": "p", "tests": [{"part": "p", "kind": "random", "low": 256, "high": 255, "blocks": 3000}]}"#);
    for (format, extension) in [("binary", "bin"), ("text", "txt"), ("hex", "hex")] {
        let write = format!("idct-runner vectors --profile p --format {format} -o {format}");
        folder
            .shell(&format!("{write} && cp {format}/{RUN}.{extension} blocks.{extension}"))
            .exits(0);
    }
    folder
}

fn samples(ran: &Ran) -> Vec<i32> {
    ran.exits(0).stdout.split_whitespace().map(|value| value.parse().unwrap()).collect()
}

#[test]
fn the_figures_are_those_of_the_blocks_in_any_form() {
    let folder = prepared();
    let [first, second] = ["builtin:annex-w", "builtin:ideal"]
        .map(|target| samples(&folder.run(&["apply", target, "blocks.txt", "--clip"])));
    let errors: Vec<_> = first.iter().zip(second).map(|(a, b)| a.abs_diff(b)).collect();
    let differs = || errors.chunks(64).map(|block| block.iter().any(|&error| error > 0));
    let digest = folder.shell("sha256sum blocks.bin").stdout[..64].to_string();
    for script in [
        "$compare --input blocks.bin",
        "$compare --input blocks.txt",
        "$compare --input blocks.hex",
        "cp blocks.bin capture; $compare --input capture",
        "cat blocks.bin | $compare --input -",
        "(echo Frame 1; cat blocks.txt) | $compare --input /dev/stdin",
        "cat blocks.bin /dev/zero | $compare --input - --blocks 3000",
    ] {
        let result =
            folder.shell(&format!("compare='{COMPARE} --format json'; {script}")).exits(1).json();
        let expected: [(_, Value); 5] = [
            ("blocks", 3000.into()),
            ("differing_blocks", differs().filter(|&differs| differs).count().into()),
            ("differing_samples", errors.iter().filter(|&&error| error > 0).count().into()),
            ("peak_difference", errors.iter().copied().max().into()),
            ("first_difference", differs().position(|differs| differs).into()),
        ];
        for (field, value) in expected {
            assert_eq!(result[field], value, "{field} of {script}");
        }
        assert_eq!(result["input"]["sha256"], digest, "{script}");
    }
    folder
        .run(&["compare", "exec:cat", "exec:cat", "--input", "blocks.bin"])
        .exits(0)
        .prints("IDENTICAL on the 3000 blocks of the input");
}

#[test]
fn a_file_that_is_not_whole_blocks_names_the_cause() {
    let folder = prepared();
    let values = folder.read("blocks.txt");
    let wide =
        values.split_whitespace().flat_map(|value| value.parse::<i32>().unwrap().to_le_bytes());
    folder.write("wide", wide.collect::<Vec<_>>());
    let reals = || values.split_whitespace().map(|value| value.parse::<f32>().unwrap());
    folder.write("f32", reals().flat_map(f32::to_le_bytes).collect::<Vec<_>>());
    folder.write("f64", reals().map(f64::from).flat_map(f64::to_le_bytes).collect::<Vec<_>>());
    folder.write("unrounded", reals().flat_map(|it| (it / 3.0).to_le_bytes()).collect::<Vec<_>>());
    for (script, name, cause) in [
        (":", "in", "it is empty"),
        ("echo '# nothing'", "in", "holds no block"),
        ("head -c 1000 blocks.bin", "in", "the last block has 104 of its 128 bytes"),
        ("head -100 blocks.hex", "in.hex", "the last block has 36 values"),
        ("head -c 1280 blocks.txt", "in.bin", "it is text"),
        ("cat blocks.bin", "in.txt", "it is binary"),
        ("head -c 1280 blocks.txt | iconv -t UTF-16LE", "in", "UTF-16"),
        ("dd conv=swab status=none <blocks.bin", "in", "big-endian"),
        ("cat wide", "in", "32 bits"),
        ("cat f32", "in", "floating-point"),
        ("cat f64", "in", "floating-point"),
        ("cat unrounded", "in.bin", "floating-point"),
        ("head -c 4 f32; head -c 252 /dev/zero", "in", "floating-point"),
        ("gzip <blocks.bin", "in", "zcat"),
        ("printf '\\223NUMPY%122s' ''; cat blocks.bin", "in", "NumPy"),
    ] {
        folder
            .shell(&format!("({script}) >{name}; {COMPARE} --input {name}"))
            .refuses(&[name, cause]);
    }
    folder.shell(&format!("{COMPARE} --input blocks.txt -o blocks.txt")).refuses(&["is an input"]);
    folder
        .shell(&format!("{COMPARE} --input - <blocks.txt -o blocks.txt"))
        .refuses(&["is an input"]);
}

#[test]
fn blocks_beyond_the_bit_depth_are_counted() {
    let blocks = format!("2048 {}\n-2048 {0}", "0 ".repeat(63));
    let arguments = ["compare", "builtin:ideal", "builtin:ideal", "--input", "-"];
    Folder::new()
        .run_with_input(&arguments, blocks.as_bytes())
        .exits(0)
        .prints("1 of the 2 blocks");
}

#[test]
fn a_file_may_be_larger_than_memory() {
    let script = "truncate -s 128M long; ulimit -d 65536
        idct-runner compare builtin:fast builtin:fast --input long";
    Folder::new().shell(script).exits(0).prints("on the 1048576 blocks");
}
