//! Certifies the real kernels of other projects as they are shipped, and keeps docs/peers.md true.

use crate::support::{Folder, codes, repo};
use serde_json::Value;
use sha2::{Digest, Sha256};

fn page() -> String {
    std::fs::read_to_string(repo("docs/peers.md")).unwrap()
}

/// Runs the one command of the page that has `part`, with further `options`.
fn documented(folder: &Folder, part: &str, options: &str) -> Value {
    let page = page().replace("\\\n", "");
    let commands: Vec<_> =
        page.lines().filter_map(|line| line.strip_prefix("idct-runner check ")).collect();
    let [command] = commands.into_iter().filter(|line| line.contains(part)).collect::<Vec<_>>()[..]
    else {
        panic!("docs/peers.md should have one command with {part}");
    };
    let command = command.replace("c-examples", &repo("c-examples"));
    let ran = folder.shell(&format!(
        "lib=$(dirname $(cc -print-file-name=libjpeg.a)); idct-runner check --format json --cpus host {options} {command}"
    ));
    let report = ran.json()["targets"][0].take();
    assert_eq!(report["error"], Value::Null);
    let has_defect = report["warnings"].as_array().unwrap().iter().any(|it| it["defect"] == true);
    ran.exits(i32::from(report["verdict"] != "pass" || has_defect));
    report
}

fn worst(report: &Value, statistic: &str) -> f64 {
    let tests = report["tests"].as_array().unwrap().iter();
    let tests = tests.filter(|test| !test["part"].as_str().unwrap().starts_with("annex"));
    tests.map(|test| test["metrics"][statistic].as_f64().unwrap()).fold(0.0, f64::max)
}

fn listed(names: Vec<&str>) -> String {
    let names: Vec<_> = names.iter().map(|name| format!("`{name}`")).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

/// Each peer is its name, a part of its command, and further options.
fn assert_rows_are_on_the_page(peers: &[(&str, &str, &str)]) {
    let folder = Folder::new();
    let row = |(name, part, options): &(&str, &str, &str)| {
        let report = documented(&folder, part, options);
        let same_as = report["same_as"].as_array().unwrap().iter().flat_map(Value::as_str);
        format!(
            "| {name} | {} | {} | {} | {:.4} | {} | {} |\n",
            listed(
                [&report["profile"], &report["definition"]]
                    .into_iter()
                    .flat_map(Value::as_str)
                    .collect()
            ),
            report["verdict"].as_str().unwrap(),
            worst(&report, "pae"),
            worst(&report, "omse"),
            listed(same_as.collect()),
            listed(codes(&report["warnings"])),
        )
    };
    let rows: String = peers.iter().map(row).collect();
    assert!(page().contains(&rows), "docs/peers.md should have:\n{rows}");
}

#[test]
#[ignore = "needs FFmpeg"]
fn ffmpegs_kernels() {
    let choice = |name| format!("--symbol idct_{name}");
    let names = ["simple", "xvid", "int", "faani"].map(choice);
    assert_rows_are_on_the_page(&[
        ("FFmpeg `simple`", "avdct", &names[0]),
        ("FFmpeg `xvid`", "avdct", &names[1]),
        ("FFmpeg `int`", "avdct", &names[2]),
        ("FFmpeg `faani`", "avdct", &names[3]),
        ("FFmpeg `simple`, AVX, `add`", "idct8_add_avx", ""),
        ("FFmpeg 10-bit, AVX", "idct10_avx", ""),
        ("FFmpeg 10-bit, C, `add`", "add_int16_10bit", "--profile h263"),
        ("FFmpeg 12-bit, AVX", "idct12_avx", "--profile h263"),
        ("FFmpeg 12-bit, C, `add`", "add_int16_12bit", "--profile h263"),
    ]);
}

#[test]
#[ignore = "needs FFmpeg"]
fn ffmpegs_forward_kernels() {
    assert_rows_are_on_the_page(&[
        ("FFmpeg forward, SSE2", "ff_fdct_sse2", ""),
        ("FFmpeg forward `islow`, C", "ff_jpeg_fdct_islow_8", ""),
    ]);
}

#[test]
#[ignore = "needs xvid and libmpeg2"]
fn xvids_and_libmpeg2s_kernels() {
    assert_rows_are_on_the_page(&[
        ("xvid `idct_sse2_skal`", "xvidcore", "--symbol idct_sse2_skal"),
        ("xvid `idct_int32`", "xvidcore", "--symbol idct_int32"),
        ("xvid `idct_mmx`", "xvidcore", "--symbol idct_mmx"),
        ("libmpeg2, SSE2, `add`", "mpeg2.h", ""),
    ]);
    Folder::new()
        .shell("idct-runner check $(cc -print-file-name=libxvidcore.a)")
        .refuses(&["data, not a function", "idct_sse2_skal"]);
}

#[test]
#[ignore = "needs libjpeg-turbo and stb"]
fn libjpeg_turbos_and_stbs_kernels() {
    assert_rows_are_on_the_page(&[
        ("libjpeg-turbo `islow`, C", "jpeg_idct_islow", ""),
        ("libjpeg-turbo `islow`, C", "jpeg_idct_islow", "--profile 23002-1"),
        ("libjpeg-turbo `islow`, SIMD", "jsimd_idct_islow", ""),
        ("libjpeg-turbo `ifast`", "jpeg_idct_ifast", ""),
        ("libjpeg-turbo `float`", "jpeg_idct_float", ""),
        ("libjpeg-turbo forward `islow`", ":jpeg_fdct_islow", ""),
        ("stb_image, C", "stbi__idct_block", ""),
        ("stb_image, C", "stbi__idct_block", "--profile h263"),
        ("stb_image, SSE2", "stbi__idct_simd", ""),
        ("stb_image, SSE2", "stbi__idct_simd", "--profile h263"),
    ]);
}

#[test]
#[ignore = "needs libjpeg-turbo and FFmpeg"]
fn scaled_kernels() {
    assert_rows_are_on_the_page(&[
        ("libjpeg-turbo 4x4", "idct_4x4", ""),
        ("libjpeg-turbo 2x2", "idct_2x2", ""),
        ("libjpeg-turbo 1x1", "idct_1x1", ""),
        ("FFmpeg 4x4", "rev_dct4", ""),
        ("FFmpeg 2x2", "rev_dct2", ""),
    ]);
}

#[test]
#[ignore = "needs libjpeg-turbo"]
fn a_method_that_misreads_libjpegs_arguments_fails() {
    let (folder, source) = (Folder::new(), repo("runner/tests/plugins/libjpeg_methods.c"));
    for (method, signature) in [
        ("slow_without_column", "libjpeg"),
        ("slow_with_short_column", "libjpeg"),
        ("fast_without_last_coefficient", "libjpeg-ifast"),
        ("float_with_swapped_rows", "libjpeg-float"),
    ] {
        let target = format!("{source}:{method},signature={signature}");
        folder.report(&[&target, "--no-warnings", "--", "-l:libjpeg.a", "-Wall", "-Werror"], 1);
    }
}

#[test]
#[ignore = "needs libjpeg-turbo"]
fn a_method_gets_the_tables_and_the_uneven_rows_of_a_real_decoder() {
    let (folder, source) = (Folder::new(), repo("runner/tests/plugins/libjpeg_methods.c"));
    let warnings = |method: &str| {
        let target = format!("{source}:{method},signature=libjpeg");
        folder.report(&[&target, "--", "-l:libjpeg.a"], 0)["warnings"].take()
    };
    assert_eq!(codes(&warnings("slow_from_the_stored_table")), [""; 0]);
    let message = "with rows that are not evenly spaced it gives other samples";
    assert_eq!(warnings("slow_with_even_rows")[0]["message"], message);
}

#[test]
#[ignore = "needs libjpeg-turbo"]
fn auto_tells_libjpegs_methods_apart() {
    let folder = Folder::new();
    for (method, found) in [("islow", "libjpeg"), ("ifast", "libjpeg-ifast")] {
        let ran = folder.shell(&format!(
            "idct-runner apply $(cc -print-file-name=libjpeg.so):jpeg_idct_{method} --signature auto <<END\n{}\nEND",
            "0 ".repeat(64)
        ));
        assert!(ran.exits(0).stderr.contains(&format!("found --signature {found}\n")), "{ran:?}");
    }
}

#[test]
#[ignore = "needs FFmpeg 5.1"]
fn ffmpegs_simple_gives_the_known_answers() {
    let (folder, shim) = (Folder::new(), repo("c-examples/ffmpeg_avdct.c"));
    folder.compile(
        "cc",
        &[&repo("c-examples/filter.c"), &shim, "-o", "filter", "-lavcodec", "-lavutil"],
    );
    let report = folder.report(&[&shim, "--no-warnings", "--", "-lavcodec", "-lavutil"], 0);
    let known: Value = serde_json::from_slice(
        &std::fs::read(repo("idct-core/tests/data/known-answers.json")).unwrap(),
    )
    .unwrap();
    let runs = idct_core::conformance::Profile::builtin("23002-1")
        .unwrap()
        .runs(Default::default())
        .unwrap();

    for answer in known["runs"].as_array().unwrap() {
        let is_same = |test: &Value| {
            ["kind", "low", "high", "sign", "blocks"].iter().all(|key| test[key] == answer[key])
        };
        let index = report["tests"].as_array().unwrap().iter().position(is_same).unwrap();
        let simple = &answer["idcts"]["ffmpeg-5.1-simple"];
        for (statistic, figure) in report["tests"][index]["metrics"].as_object().unwrap() {
            assert!(
                (figure.as_f64().unwrap() - simple[statistic].as_f64().unwrap()).abs() < 0.6e-10,
                "{}: {statistic}",
                runs[index]
            );
        }

        let mut inputs = Vec::new();
        for block in 0..runs[index].blocks() {
            let mut coefficients = [[0; 64]];
            runs[index].coefficients(block, &mut coefficients);
            inputs.extend(coefficients[0].map(|value| (value as i16).to_le_bytes()).as_flattened());
        }
        folder.write("in", inputs);
        folder.shell("./filter <in >out").exits(0);
        let mut outputs = std::fs::read(folder.path("out")).unwrap();
        for pair in outputs.as_chunks_mut().0 {
            *pair = i16::from_le_bytes(*pair).clamp(-256, 255).to_le_bytes();
        }
        assert_eq!(
            simple["output_sha256"],
            format!("{:x}", Sha256::digest(outputs)),
            "{}",
            runs[index]
        );
    }
}
