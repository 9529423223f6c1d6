//! Seeded properties of the readers: blocks, permutations, profiles and recordings mean the same
//! however people lay them out, and damage gets a message.

use std::fs;

use crate::support::{Folder, Ran};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

const SPACES: [&str; 9] = [
    " ",
    "\t",
    "\n",
    "\r\n",
    "\r",
    "\n\n",
    " /* 1, \"2\"\n 3 */ ",
    " // 4 /* \u{e9}\r\n",
    " # 5\n",
];
const PUNCTUATION: [&str; 6] = [",", ", ", ";", "},\n{", "], [", "\u{a0}"];
const STARTS: [&str; 3] = ["", "\u{feff}", "\u{feff}// 0\r\n\r\n"];
const DECLARATIONS: [&str; 3] = ["", "{", "static const int16_t block[8][8] = {\n"];

const PROFILE: &str = r#"{ "name" : "a//b#c" , "tests" : [
    { "part" : "main" , "kind" : "random" , "low" : 5 , "high" : 5 , "blocks" : 3 , "limits" : { "ame" : 0.5 } } ,
    { "part" : "main" , "kind" : "zero" } ] }"#;
const RECORDING: &str = "set/output/01-main-random-5-5-plus";

fn for_all<S: Strategy>(values: S, test: impl Fn(S::Value)) {
    let config = Config {
        cases: 64,
        max_shrink_iters: 200,
        rng_seed: RngSeed::Fixed(23002),
        failure_persistence: None,
        ..Config::default()
    };
    let result = TestRunner::new(config).run(&values, |value| {
        test(value);
        Ok(())
    });
    result.unwrap();
}

/// How a person might write some words: the start of the file, and for each word a spelling and a gap.
#[derive(Clone, Debug)]
struct Layout(String, Vec<(u8, &'static str)>);

impl Layout {
    fn of_numbers() -> impl Strategy<Value = Self> {
        let gaps = select([&SPACES[..], &PUNCTUATION].concat());
        (select(&STARTS[..]), select(&DECLARATIONS[..]), vec((0..7u8, gaps), 1..40))
            .prop_map(|(start, declaration, words)| Self(format!("{start}{declaration}"), words))
    }

    fn of_json() -> impl Strategy<Value = Self> {
        (select(&STARTS[..]), vec((0..2u8, select(&SPACES[..])), 1..40))
            .prop_map(|(start, words)| Self(start.into(), words))
    }

    fn write<T>(
        &self,
        values: impl IntoIterator<Item = T>,
        spell: impl Fn(T, u8) -> String,
    ) -> String {
        let words = values.into_iter().zip(self.1.iter().cycle());
        words.fold(self.0.clone(), |text, (value, (style, gap))| text + &spell(value, *style) + gap)
    }
}

fn integer(value: i32, style: u8) -> String {
    let (sign, size) = (if value < 0 { "-" } else { "" }, value.abs());
    match style {
        0 => value.to_string(),
        1 => format!("{value:+}"),
        2 => format!("{sign}0x{size:x}"),
        3 => format!("{sign}0X{size:04X}"),
        4 => format!("\"{value}\""),
        5 => format!("{value}.0"),
        _ => format!("{:.18e}", f64::from(value)),
    }
}

fn hex_word((address, value): (usize, i32), style: u8) -> String {
    match style % 4 {
        0 => format!("{:x}", value as i16),
        1 => format!("0x{:04X}", value as i16),
        2 => format!("{:04X}_{:04x}", (value >> 16) as i16, value as i16),
        _ => format!("@{address:X} {:04x}", value as i16),
    }
}

/// `cat` gives back the coefficients that it was sent.
fn echoed(folder: &Folder, options: &[&str]) -> Ran {
    folder.run(&[&["apply", "exec:cat", "blocks"], options].concat())
}

fn values(text: &str) -> Vec<i32> {
    text.split_whitespace().map(|value| value.parse().unwrap()).collect()
}

fn counting() -> String {
    (0..64).map(|value| format!("{value}\n")).collect()
}

fn checked(folder: &Folder, target: &str) -> Ran {
    folder.run(&["check", target, "--profile", "profile", "--no-warnings", "--format", "json"])
}

/// A folder with one sound file of each kind. The first run is not recorded.
fn prepared() -> Folder {
    let folder = Folder::new();
    folder.write("blocks", counting());
    folder.write("order", counting());
    folder.write("profile", PROFILE);
    folder.shell("idct-runner vectors -o set --profile profile --format text && cp set/expected/0[23]* set/output").exits(0);
    folder
}

#[test]
fn blocks_mean_the_same_in_any_layout() {
    let folder = Folder::new();
    for_all((vec(-32768..32768, 128), Layout::of_numbers()), |(blocks, layout)| {
        folder.write("blocks", layout.write(blocks.clone(), integer));
        assert_eq!(values(&echoed(&folder, &[]).exits(0).stdout), blocks);
    });
}

#[test]
fn permutations_mean_the_same_in_any_layout() {
    let folder = prepared();
    let orders = Just(values(&counting())).prop_shuffle();
    for_all((orders, Layout::of_numbers()), |(order, layout)| {
        folder.write("order", layout.write(order.clone(), integer));
        let stored = values(&echoed(&folder, &["--permutation", "order"]).exits(0).stdout);
        assert!(order.iter().map(|place| stored[*place as usize]).eq(0..64));
    });
}

#[test]
fn profiles_mean_the_same_in_any_layout() {
    let folder = prepared();
    let usual = checked(&folder, "builtin:ideal").exits(0).json();
    for_all(Layout::of_json(), |layout| {
        let spell = |word: &str, style| {
            if style == 1 && "]}".contains(word) { format!(",{word}") } else { word.into() }
        };
        folder.write("profile", layout.write(PROFILE.split_whitespace(), spell));
        assert_eq!(checked(&folder, "builtin:ideal").json(), usual);
    });
}

#[test]
fn an_integer_in_a_profile_may_be_written_as_a_whole_real() {
    let folder = prepared();
    let usual = checked(&folder, "builtin:ideal").exits(0).json();
    let reals = PROFILE.replace(": 5 ,", ": 5.0 ,").replace(": 3 ,", ": 0.3e1 ,");
    folder.write("profile", reals.replacen('{', r#"{"schema": 1.0, "revision": 1e0,"#, 1));
    assert_eq!(checked(&folder, "builtin:ideal").json(), usual);
    folder.write("profile", PROFILE.replace(": 3 ,", ": 3.5 ,"));
    checked(&folder, "builtin:ideal").refuses(&["3.5 is not a whole number", "line 2"]);
}

#[test]
#[ignore = "takes seconds"]
fn recordings_mean_the_same_in_any_layout_and_format() {
    let folder = prepared();
    for_all((vec(-300..300, 3 * 64), Layout::of_numbers()), |(samples, layout)| {
        let words = samples.iter().flat_map(|sample| (*sample as i16).to_le_bytes());
        let files = [
            ("bin", words.collect::<Vec<_>>()),
            ("txt", layout.write(samples.clone(), integer).into()),
            (
                "hex",
                layout
                    .write(samples.iter().map(|&sample| sample.min(255)).enumerate(), hex_word)
                    .into(),
            ),
        ];
        let [binary, text, hex] = files.map(|(extension, contents)| {
            let file = format!("{RECORDING}.{extension}");
            folder.write(&file, contents);
            let report = checked(&folder, "recorded:set").exits(1).json();
            fs::remove_file(folder.path(&file)).unwrap();
            report["targets"][0]["failure"].clone()
        });
        assert!(binary["map"].is_array() && binary == text && binary == hex);
    });
}

#[test]
fn a_stray_word_is_refused_with_its_line() {
    let folder = prepared();
    let strays = select(
        &[
            "1.5",
            "1e-3",
            "1.000",
            "nan",
            "#N/A",
            "\"1",
            "12a",
            "--1",
            "-",
            "0x",
            "1-2",
            "(3)",
            "\u{661}",
            "99999999999999999999",
        ][..],
    );
    for_all((0..64usize, strays, select(&["\n", "\r\n", "\r"][..])), |(at, stray, end)| {
        let mut lines: Vec<_> = counting().lines().map(String::from).collect();
        lines[at] = stray.into();
        folder.write("stray", lines.join(end));
        let causes = [&format!("stray, line {}:", at + 1), stray];
        folder.run(&["apply", "builtin:fast", "stray"]).refuses(&causes);
        echoed(&folder, &["--permutation", "stray"]).refuses(&causes);
    });
}

#[test]
fn an_empty_cell_is_refused_but_an_empty_row_is_not() {
    let folder = Folder::new();
    let row = "1,2,3,4,5,6,7,8,,\n";
    folder.write("blocks", format!(",,,\n{}", row.repeat(8)));
    echoed(&folder, &[]).exits(0);
    folder.write("blocks", format!("{row}1, ,3"));
    echoed(&folder, &[]).refuses(&["line 2: the cell before `3` is empty"]);
}

#[test]
fn a_misspelt_profile_key_is_never_ignored() {
    let folder = Folder::new();
    let keys: Vec<_> = PROFILE.match_indices("\" :").map(|(at, _)| at).collect();
    for_all((select(keys), select(&["s", "_", " ", "X"][..])), |(at, slip)| {
        folder.write("profile", [&PROFILE[..at], slip, &PROFILE[at..]].concat());
        let line = format!("line {}", PROFILE[..at].lines().count());
        checked(&folder, "builtin:ideal").refuses(&["the profile profile", "unknown field", &line]);
    });
}

#[test]
#[ignore = "takes seconds"]
fn damage_never_gives_a_panic_or_a_silent_refusal() {
    let folder = prepared();
    let samples = folder.read("set/expected/01-main-random-5-5-plus.txt");
    folder.write(&format!("{RECORDING}.txt"), samples);
    let files = ["blocks", "order", "profile", "set/manifest.json", &format!("{RECORDING}.txt")];
    for_all((any::<Index>(), 0..4usize, vec(any::<u8>(), 0..4)), |(at, cut, noise)| {
        for file in files {
            let sound = fs::read(folder.path(file)).unwrap();
            let (mut damaged, at) = (sound.clone(), at.index(sound.len()));
            damaged.splice(at..sound.len().min(at + cut), noise.clone());
            folder.write(file, damaged);
            let ran = match file {
                "blocks" | "order" => echoed(&folder, &["--permutation", "order"]),
                _ => checked(&folder, "recorded:set"),
            };
            assert!(matches!(ran.status, Some(0..=2)), "{ran:?}");
            assert_eq!(ran.stderr.starts_with("error: "), ran.status == Some(2), "{ran:?}");
            folder.write(file, sound);
        }
    });
}

#[test]
fn endless_input_is_refused_at_the_stated_limits() {
    let folder = prepared();
    for (script, cause) in [
        ("apply builtin:fast /dev/zero", "line 1: the line is longer than 4 MiB"),
        ("apply exec:cat blocks --permutation /dev/zero", "longer than 4 MiB"),
        ("check builtin:fast --profile /dev/zero", "larger than 1 MiB"),
    ] {
        folder.shell(&format!("idct-runner {script}")).refuses(&[cause]);
    }
    for line in ["", "a title"] {
        let script = format!("yes '{line}' | idct-runner apply builtin:fast");
        folder.shell(&script).refuses(&["line 1000001", "without a number"]);
    }
    folder.shell(&format!("truncate -s 16M {RECORDING}.txt")).exits(0);
    checked(&folder, "recorded:set").refuses(&["longer than 4 MiB"]);
}
