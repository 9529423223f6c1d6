//! `idct-runner drift`.

use crate::support::{Folder, Ran, listing, repo};
use serde_json::Value;

const LOOPS: [&str; 2] = ["without_forced_update", "with_forced_update"];

fn drift(folder: &Folder, arguments: &str) -> Ran {
    folder.shell(&format!("idct-runner drift {arguments}"))
}

fn measured(folder: &Folder, arguments: &str) -> Value {
    drift(folder, &format!("--format json {arguments}")).exits(0).json()
}

fn assert_no_drift(result: &Value) {
    assert_eq!(result["identical"], true);
    for outcome in LOOPS.map(|name| &result[name]) {
        assert_eq!(outcome["frames"].as_array().unwrap().len(), 300);
        assert_eq!((&outcome["peak_error"], &outcome["psnr"]), (&0.into(), &Value::Null));
        assert!(outcome["decoder_psnr"].as_f64().unwrap() > 35.0, "the loop follows the source");
    }
}

fn assert_drift_grows_until_the_forced_update(result: &Value) {
    let psnr = |name: &str, frame: usize| result[name]["frames"][frame]["psnr"].as_f64().unwrap();
    let [free, forced] = LOOPS;
    assert_eq!(result["identical"], false);
    assert!([1, 10, 50, 131, 299].map(|frame| psnr(free, frame)).is_sorted_by(|a, b| *a > b + 2.0));
    assert!(
        result[free]["peak_error"].as_u64() > result[free]["frames"][10]["peak_error"].as_u64()
    );
    assert_eq!(psnr(forced, 131), psnr(free, 131));
    assert!(psnr(forced, 132) > psnr(free, 132) + 10.0);
    assert_eq!(result[free]["forced_updates"], 0);
    assert_eq!(result[forced]["forced_updates"], 2 * 99);
}

/// A clip whose luma is the same in every colour space.
fn clip(
    header: &str,
    (width, height): (usize, usize),
    chroma_bytes: usize,
    frames: usize,
) -> Vec<u8> {
    let mut bytes = format!("YUV4MPEG2 W{width} H{height} {header}\n").into_bytes();
    for frame in 0..frames {
        bytes.extend(b"FRAME\n");
        bytes.extend((0..width * height).map(|i| ((i + frame).pow(2) % 251) as u8));
        bytes.extend(vec![128; chroma_bytes]);
    }
    bytes
}

#[test]
fn equal_idcts_do_not_drift() {
    let folder = Folder::new();
    assert_no_drift(&measured(&folder, "builtin:annex-w builtin:annex-w,isa=scalar"));
    drift(&folder, "builtin:fast builtin:fast --frames 3").exits(0).prints("NO DRIFT");
}

#[test]
fn conforming_idcts_drift_apart() {
    assert_drift_grows_until_the_forced_update(&measured(
        &Folder::new(),
        "builtin:fast builtin:annex-w",
    ));
}

#[test]
#[ignore = "needs the Annex W listing in ../shared"]
fn annex_w_does_not_drift_from_its_listing() {
    assert_no_drift(&measured(&Folder::new(), &format!("builtin:annex-w '{}'", listing())));
}

#[test]
#[ignore = "needs libavcodec-dev"]
fn ffmpegs_simple_drifts_from_its_xvid() {
    let shim = repo("c-examples/ffmpeg_avdct.c");
    let arguments = format!("'{shim}:idct_simple' '{shim}:idct_xvid' -- -lavcodec -lavutil");
    assert_drift_grows_until_the_forced_update(&measured(&Folder::new(), &arguments));
}

const PLUGIN: &str = r"
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
void idct(int16_t *block);
void transposed_add(uint8_t *dest, ptrdiff_t stride, int16_t *block) {
    int16_t natural[64];
    for (int i = 0; i < 64; i++) natural[i] = block[i % 8 * 8 + i / 8];
    idct(natural);
    for (int i = 0; i < 64; i++) {
        uint8_t *pixel = dest + i / 8 * stride + i % 8;
        int sum = *pixel + natural[i];
        *pixel = sum < 0 ? 0 : sum > 255 ? 255 : sum;
    }
}
void aborts(int16_t *block) {
    static int calls;
    if (++calls > 2 * 396) abort();
    idct(block);
}
";

#[test]
fn every_way_of_calling_an_idct_gives_the_same_pictures() {
    let (folder, vendor) = (Folder::new(), repo("c-examples/vendor_idct.c"));
    folder.write("plugin.c", PLUGIN);
    folder.compile("cc", &["-shared", "-fPIC", "-o", "lib.so", "plugin.c", &vendor]);
    folder.compile("cc", &["-o", "filter", &repo("c-examples/filter.c"), &vendor]);
    for decoder in ["lib.so:transposed_add,signature=add,permutation=transpose", "exec:./filter"] {
        let result = measured(&folder, &format!("lib.so {decoder} --frames 5"));
        assert_eq!(result["identical"], true, "{decoder}");
    }
    drift(&folder, "lib.so lib.so:aborts").refuses(&[
        "the decoder, lib.so:aborts",
        "frame 1",
        "SIGABRT",
    ]);
    drift(&folder, "lib.so:transposed_add,signature=put lib.so").refuses(&["put signature"]);
}

#[test]
fn a_clip_gives_the_same_result_in_any_colour_space_and_from_a_pipe() {
    let folder = Folder::new();
    let results = [
        ("F25:1", 2 * 11 * 5),
        ("Ip C422 XNOTE=1", 2 * 11 * 9),
        ("C444", 2 * 21 * 9),
        ("Cmono", 0),
    ]
    .map(|(header, chroma_bytes)| {
        folder.write("clip.y4m", clip(header, (21, 9), chroma_bytes, 7));
        measured(&folder, "builtin:ideal builtin:tdc1010 --clip clip.y4m")
    });
    assert!(results.iter().all(|result| *result == results[0]));
    assert_eq!((&results[0]["frames"], &results[0]["identical"]), (&7.into(), &false.into()));
    let piped = measured(&folder, "builtin:ideal builtin:tdc1010 --clip - <clip.y4m");
    assert_eq!(piped[LOOPS[0]], results[0][LOOPS[0]]);
    drift(&folder, "builtin:ideal builtin:tdc1010 --clip clip.y4m --frames 4 --output out.json")
        .exits(0)
        .prints("clip.y4m, 21x9, 4 frames")
        .prints("No update was due");
    assert!(folder.read("out.json").contains(r#""frames": 4"#));
}

#[test]
fn a_coarser_quantiser_gives_a_worse_picture() {
    let psnr = |quantiser| {
        let arguments = format!("builtin:fast builtin:fast --frames 5 --quantiser {quantiser}");
        measured(&Folder::new(), &arguments)[LOOPS[0]]["encoder_psnr"].as_f64().unwrap()
    };
    assert!(psnr(1) > psnr(8) + 10.0);
}

#[test]
fn a_bad_clip_is_refused_with_its_cause() {
    let folder = Folder::new();
    let good = clip("Cmono", (16, 16), 0, 2);
    for (bytes, cause) in [
        (&b""[..], "it is empty"),
        (b"\0\0\0\x20ftypisom", "it is not Y4M"),
        (b"YUV4MPEG2 W16 H16", "header does not end"),
        (b"YUV4MPEG2 W16\n", "no height"),
        (b"YUV4MPEG2 W0 H16\n", "its width is \"0\""),
        (b"YUV4MPEG2 W16 H18446744073709551615\n", "not 1 to 8192"),
        (b"YUV4MPEG2 W16 H16 F25\n", "frame rate"),
        (b"YUV4MPEG2 W16 H16 C420p10\n", "\"420p10\" is not 8-bit"),
        (b"YUV4MPEG2 W16 H16 C411\n", "\"411\" is not 8-bit"),
        (b"YUV4MPEG2 W16 H16\n", "no frames"),
        (&good[..good.len() - 1], "frame 1 of bad.y4m: the clip ends inside it"),
        (&clip("Cmono", (16, 16), 128, 2), "frame 1 of bad.y4m: it has no FRAME line"),
    ] {
        folder.write("bad.y4m", bytes);
        drift(&folder, "builtin:fast builtin:fast --clip bad.y4m").refuses(&["bad.y4m", cause]);
    }
    drift(&folder, "builtin:fast builtin:fast --clip none.y4m")
        .refuses(&["none.y4m", "No such file"]);
    drift(&folder, "builtin:fast builtin:fast --clip bad.y4m -o bad.y4m").refuses(&["is an input"]);
}

#[test]
fn the_page_has_a_point_for_each_frame_and_keeps_names_as_text() {
    let folder = Folder::new();
    folder.write("<b>.y4m", clip("Cmono", (16, 16), 0, 9));
    drift(&folder, "builtin:ideal builtin:tdc1010 --clip '<b>.y4m' --output page.html")
        .exits(0)
        .prints("DRIFT");
    let page = folder.read("page.html");
    assert!(page.contains("&lt;b&gt;.y4m") && !page.contains("<b>"), "{page}");
    assert_eq!(page.matches("<figure>").count(), 2);
    let first_line = page.split(r#"<path class="series""#).nth(1);
    assert_eq!(first_line.unwrap().matches('L').count(), 9);
}

#[test]
fn every_format_says_that_it_is_a_simulation() {
    for format in ["text", "json", "html"] {
        Folder::new()
            .run(&["drift", "builtin:fast", "builtin:fast", "--frames", "1", "--format", format])
            .prints("a simulation of an H.263-style prediction loop");
    }
}
