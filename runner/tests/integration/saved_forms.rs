//! What spreadsheets, numerical tools and programmers save gives the clean block, or the cause.

use std::fs;

use crate::support::{Folder, Ran, repo};

fn echoed(folder: &Folder, text: &str, options: &[&str]) -> Ran {
    folder.run_with_input(&[&["apply", "exec:cat"], options].concat(), text.as_bytes())
}

/// Eight rows of `zero`, of which the first starts with `start`: two values.
fn rows(start: &str, zero: &str, gap: &str, end: &str) -> String {
    let rest = |count| vec![zero; count].join(gap);
    format!("{start}{gap}{}{}", rest(6), format!("{end}{}", rest(8)).repeat(7))
}

fn spaced(start: &str) -> String {
    rows(start, "0", " ", "\n")
}

fn listed(start: &str) -> String {
    rows(start, "0", ", ", ",\n")
}

#[test]
fn each_stored_file_gives_the_clean_block() {
    let folder = Folder::new();
    let apply = |name: &str| {
        folder.run(&["apply", "builtin:ideal", &repo(&format!("runner/tests/blocks/{name}"))])
    };
    let clean = apply("clean.txt");
    clean.exits(0).prints("126 127 127 128 128 129 129 130");
    for file in fs::read_dir(repo("runner/tests/blocks")).unwrap() {
        match file.unwrap().file_name().to_str().unwrap() {
            name @ "decimal-comma.csv" => apply(name).refuses(&["line 1", "decimal comma"]),
            name => assert_eq!(apply(name), clean, "{name}"),
        }
    }
}

#[test]
fn other_forms_give_the_clean_block() {
    let (plain, list) = (spaced("1024 -10"), listed("1024, -10"));
    let nested = rows("1024, -10", "0", ", ", "],\n [");
    let forms = [
        format!("Coefficients of frame 12, block 3 (8x8)\n=======\n\n{plain}\nEnd of block 3"),
        format!("\"u0\",\"u1\",\"u2\"\n{list}"),
        format!(
            "#ifndef BLOCK_H\n#ifdef __cplusplus\n#endif\n# if in doubt\n{plain}\n#endif\nframe=2"
        ),
        format!("Column 1\n{}", plain.replace(' ', "\n")),
        format!(">> F\n\nF =\n\n  8\u{d7}8 int16 matrix\n\n{plain}\n\n>> "),
        format!("val(:,:,1) =\n\n{plain}"),
        format!("%{{\n1 2 3\n%}}\nF = int16([ ... % 5\n{plain}]);"),
        format!(
            "F =\n Columns 1 through 6:\n1024 -10 0 0 0 0\n{}\n Columns 7 and 8:\n{}",
            "0 0 0 0 0 0\n".repeat(7),
            "0 0\n".repeat(8)
        ),
        format!(
            "# name: F\n# type: int16 matrix\n# ndims: 2\n 8 8\n 1024\n{} -10\n{}",
            " 0\n".repeat(7),
            " 0\n".repeat(55)
        ),
        format!("# name: F\n# type: matrix\n# rows: 8\n# columns: 8\n{plain}"),
        format!("[[{}]]", rows("1024. -10.", "-0.", " ", "]\n [")),
        format!("Out[3]: array([[{nested}]], shape=(8, 8),\n      dtype=int16)"),
        format!("import numpy as np\nF = np.array([{list}], dtype=np.int16).reshape(8, 8)"),
        format!("tensor([[{nested}]], dtype=torch.int16)"),
        format!("#include <stdint.h>\nconst int N = 64;\nstatic const short\nb[N] =\n{{{list}}};"),
        format!("DECLARE_ALIGNED(16, int16_t, b)[64] = {{{}}};", listed("0x400U, 0xFFF6u")),
        format!("int b[] = {{{}}};", listed("1024L, (int16_t)0xfff6")),
        format!("int32_t b[64] = {{{}}};", listed("02000, 0xfffffff6")),
        format!("float b[64] = {{{}}};", listed("1024.0f, -10.f")),
        format!(
            "namespace a {{\nconstexpr auto b = std::array<short, 64>{{{}}};\n}}",
            listed("1'024, -012")
        ),
        format!("#[rustfmt::skip]\npub const B: [[i16; 8]; 8] = [[{nested}]];"),
        format!("let b = vec![{}];", listed("1_024i16, 0xfff6_u16 as i16")),
        format!("let b = [{}];", listed("01024, -010")),
        format!("extern \"C\" {{\nalignas(16)\nshort b[64] = {{{list}}};\n}}"),
        format!("F(:,:,1) = [{plain}];"),
        format!("--- block 3 (qp=12) ---\n{plain}\n*** end, mode=intra ***"),
        format!("Block [3]\nshort b[64] = {{{list}}};"),
        format!("frame=2\n{{{list}}}"),
        format!("F = \\\n np.array([{list}]).astype(np.int32)"),
        spaced("01024 -010"),
        rows("1024.000 -10.000", "0.000", " ", "\n"),
        format!("```text\n{plain}\n```"),
        rows("1024,-010", "0000", ",", "\n"),
        format!("[{}]", rows("1024,-10", "0", ",", ";")),
    ];
    let folder = Folder::new();
    let clean = echoed(&folder, &plain, &[]);
    clean.exits(0).prints("1024 -10 0");
    for form in forms {
        assert_eq!(echoed(&folder, &form, &[]), clean, "{form}");
    }
}

#[test]
fn the_rest_is_refused_with_its_cause() {
    let (plain, list) = (spaced("1024 -10"), listed("1024, -10"));
    let indexed: String = plain.lines().zip(0..).map(|(row, i)| format!("{i} {row}\n")).collect();
    let counting: Vec<_> = (0..64).map(|i| i.to_string()).collect();
    let half = "1, ".repeat(32);
    let forms = [
        (rows("1024,0\t-10,0", "0,0", "\t", "\n"), "decimal comma"),
        (rows("1,024E+03;-1,000E+01", "0", ";", "\n"), "decimal comma"),
        (rows("\"1,024\",-10", "0", ",", "\n"), "groups thousands"),
        (format!("{{{}}}", listed("02000, -10")), "leading zero"),
        (listed("02000, -10"), "leading zero"),
        (format!("short b[] = {{{}}};", listed("1024, 089")), "leading zero"),
        (format!("int b[] = {{{}}};", listed("1024, 0xfff6")), "0xfff6 is outside"),
        (format!("F =\n  1.0e+03 *\n{}", spaced("1 0")), "scale factor"),
        (format!("[[1024 -10 0 ... 0 0 0]\n{plain}]"), "left out"),
        (format!("{plain}\n ...\n{plain}"), "left out"),
        (format!("F = [{plain}]';"), "transposition"),
        (format!("F = np.array([{list}]).T"), "transposition"),
        (format!("F = [{plain}];\nF = F * 2;"), "is not run"),
        (format!("F = uint16([{plain}]);"), "conversion to uint16"),
        (format!("np.array([{list}],\n dtype=np.uint32)"), "conversion to uint32"),
        (format!("np.array([{list}]).astype(np.int8)"), "conversion to int8"),
        (format!("np.array([{list}]).astype(bool)"), "astype(bool"),
        (format!("np.array([{list}], dtype=bool)"), "dtype=bool"),
        (format!("F = 2 * ...\n[{plain}];"), "is not run"),
        (format!("F = 2 * [{plain}];"), "is not run"),
        (format!("F = 2 * np.array(\n[{list}])"), "is not run"),
        (format!("auto b = 2 * Block{{{list}}};"), "is not run"),
        (format!("F = -\n[{plain}];"), "is not run"),
        (format!("F =\n scale *\n[{plain}];"), "is not run"),
        (format!("flipud(\n{plain}\n)"), "is not run"),
        (format!("{plain}\nflipud(\n1"), "is not run"),
        (format!("F = reshape([\n{plain}\n], 8, 8)"), "line 1"),
        (format!("Columns 9 through 16\n{plain}"), "does not follow"),
        (format!("Columns 1 through 6\n{plain}"), "8 values stand under a heading of 6"),
        (indexed.repeat(8), "an index"),
        (",1,2,3,4,5,6,0\n".repeat(64), "a column seems to be empty"),
        (spaced("1 024 -10"), "line 1 has 9 values, and line 2 has 8"),
        (format!("0,1,2,3,4,5,6,7\n{list}"), "header"),
        (format!("0,1,2,3,4,5,6,7\n{list}\n").repeat(8), "header"),
        (format!("{}\n{}", counting.join(","), "0,".repeat(64)), "header"),
        (format!("short b[2][64] = {{{{{half}}}, {{{half}}}}};"), "32 of their 64"),
        (format!("short a[64] = {{{half}}};\nshort b[64] = {{{half}}};"), "32 of their 64"),
        (format!("let b = [{}];", "[0; 8], ".repeat(32)), "repeats a value"),
        (format!("#if 0\n{plain}\n#endif\n{plain}"), "preprocessor"),
        (format!("#if(0)\n{plain}\n#endif"), "preprocessor"),
        (format!("#ifndef GUARD\n# if OLD\n{plain}\n# endif\n#endif"), "preprocessor"),
        (format!("001f 01e2 {}", "0000 ".repeat(62)), "`001f` is not an integer"),
        (format!("{}01e2", "0000 ".repeat(63)), "a hexadecimal one needs `0x`"),
        (format!("short b[64] = {{{list}}};\nb[0] *= 100;"), "is not run"),
        (format!("short b[64] = {{{list}}};\ntranspose (b);"), "is not run"),
        (format!("short b[64] = {{{list}}};\nb[0]++;"), "`b` is not an integer"),
        (format!("F = [{plain}] ...\n * scale"), "is not run"),
        (format!("let b = [{list}]\n.map(|value| value * 2);"), "is not run"),
        (format!("{plain}\nF = F * 2"), "is not run"),
        ("F(:,1) = [1 2 3 4 5 6 7 8];\n".repeat(8), "is not run"),
        (format!("np.array([{list}]).reshape(8, 8, order='F')"), "is not run"),
        (format!("  #if 0 // old\n{plain}\n#endif\n{plain}"), "preprocessor"),
        (format!("u0,u2,u1,u3,u4,u5,u6,u7\n{list}"), "not in order"),
        (format!("#ifdef OLD\n{plain}\n#endif\n{plain}"), "preprocessor"),
        (format!("#ifndef NEW\n{plain}\n#else /* new */\n{plain}"), "preprocessor"),
        (format!("F = [{plain}];\nF=F';"), "is not run"),
        (format!("F = [{plain}];\nF(1,2)=500;"), "is not run"),
        (format!("F = [{plain}];\nF*=2"), "is not run"),
        (format!("short b[64] = {{{list}}};\nb[1]=500;"), "is not run"),
        (format!("F = np.array([{list}])\nF.transpose()"), "is not run"),
        ((0..64).map(|i| format!("0,{},{},5\n", i / 8, i % 8)).collect(), "an index"),
        (format!("{plain}\n{}\n{plain}", "NaN ".repeat(64)), "`NaN`"),
        (format!("{plain}\nBlock 2: {}", "0 ".repeat(64)), "`Block`"),
        (plain.replacen('\n', "\nsecond row\n", 1), "only between blocks"),
        (format!("DC 1024\n{}", "0\n".repeat(63)), "line 1 was taken for a title"),
    ];
    let folder = Folder::new();
    for (form, cause) in forms {
        let ran = echoed(&folder, &form, &[]);
        assert!(ran.stdout.is_empty() && ran.stderr.contains(cause), "{form}\n{ran:?}");
        ran.refuses(&["standard input, line"]);
    }
}

#[test]
fn a_recording_is_found_under_its_usual_names() {
    let folder = Folder::new();
    folder.write("p", r#"{"name": "p", "tests": [{"part": "p", "kind": "near-dc"}]}"#);
    folder
        .shell(
            "for f in text hex binary; do idct-runner vectors --profile p --format $f -o $f; done",
        )
        .exits(0);
    let check = |script: &str| {
        let place = "rm -f text/output/*; out=text/output/01-p-near-dc";
        folder.shell(&format!("{place}; {script}; idct-runner check recorded:text"))
    };
    for script in [
        "(echo s00,s01,s02; cat text/expected/* | tr ' ' ,) >$out.csv",
        "cp text/expected/* $out.TXT",
        "cp hex/expected/* $out.mem",
        "cp binary/expected/* $out.BIN",
        "sed s/^/0x/ hex/expected/* >$out.txt",
        "cp text/expected/* $out.txt; echo notes >$out.md",
    ] {
        check(script).exits(0);
    }
    check("cp text/expected/* $out.txt; cp text/expected/* $out.csv").refuses(&["the same run"]);
    check("cp text/expected/* $out.dat").refuses(&["is missing", ".bin, .txt or .hex"]);
    check("cat -n text/expected/* >$out.txt").refuses(&["too long", "an index"]);
    check("echo 1111111100000000 >$out.mem").refuses(&["$writememb"]);
}
