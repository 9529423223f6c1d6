//! Certifies the real kernels of other projects, and keeps the table in the docs true.

use crate::support::{Folder, codes, repo};
use serde_json::Value;
use sha2::{Digest, Sha256};

#[test]
#[ignore = "needs FFmpeg, xvid, libmpeg2 and libjpeg-turbo"]
fn the_table_of_peers_is_what_check_finds() {
    let folder = Folder::new();
    let archive =
        |name: &str| folder.shell(&format!("cc -print-file-name={name}")).stdout.trim().to_string();
    let (avdct, xvid, jpeg) = (
        repo("c-examples/ffmpeg_avdct.c"),
        archive("libxvidcore.a"),
        repo("c-examples/peers/libjpeg.c"),
    );
    let (avcodec, mpeg2) = (archive("libavcodec.a"), repo("c-examples/peers/libmpeg2.c"));
    let ffmpeg = "-lavcodec -lavutil";
    let peers = [
        ("FFmpeg `simple`", format!("{avdct}:idct_simple"), ffmpeg),
        ("FFmpeg `xvid`", format!("{avdct}:idct_xvid"), ffmpeg),
        ("FFmpeg `int`", format!("{avdct}:idct_int"), ffmpeg),
        ("FFmpeg `faani`", format!("{avdct}:idct_faani"), ffmpeg),
        (
            "FFmpeg `ff_simple_idct8_add_avx`",
            format!("{avcodec}:ff_simple_idct8_add_avx,signature=add,permutation=auto"),
            "",
        ),
        ("xvid `idct_sse2_skal`", format!("{xvid}:idct_sse2_skal"), ""),
        ("xvid `idct_int32`", format!("{xvid}:idct_int32"), ""),
        ("xvid `idct_mmx`", format!("{xvid}:idct_mmx"), ""),
        (
            "libmpeg2 `mpeg2_idct_add_sse2`",
            format!("{mpeg2},signature=add,permutation=auto"),
            "-lmpeg2",
        ),
        ("libjpeg-turbo `islow`, C", jpeg.clone(), "-l:libjpeg.a"),
        ("libjpeg-turbo `islow`, AVX2", format!("{jpeg}:idct_avx2"), "-l:libjpeg.a"),
    ];
    let row = |(name, target, libraries): &(&str, String, &str)| {
        let mut arguments = vec![target.as_str(), "--", "-Wall", "-Wextra", "-Werror"];
        arguments.extend(libraries.split_whitespace());
        let report = folder.report(&arguments, 0);
        let parts =
            ["main", "annex-a", "annex-b"].map(|part| report["parts"][part].as_str().unwrap());
        let main = report["tests"].as_array().unwrap().iter().filter(|test| test["part"] == "main");
        let omse = main.map(|test| test["metrics"]["omse"].as_f64().unwrap()).fold(0.0, f64::max);
        let warnings: Vec<_> =
            codes(&report["warnings"]).iter().map(|code| format!("`{code}`")).collect();
        let warnings = if warnings.is_empty() { "none".into() } else { warnings.join(", ") };
        assert_eq!(codes(&report["unchecked"]), [""; 0]);
        format!("| {name} | {} | {omse:.4} | {warnings} |\n", parts.join(" | "))
    };
    let table: String = peers.iter().map(row).collect();
    let page = std::fs::read_to_string(repo("docs/peers.md")).unwrap_or_default();
    assert!(page.contains(&table), "docs/peers.md should have:\n{table}");
    folder.run(&["check", &xvid]).refuses(&["data, not a function", "idct_sse2_skal"]);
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
