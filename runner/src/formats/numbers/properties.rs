//! Any blocks survive every way of saving them, and a stray token changes no value.

use anyhow::Result;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::Numbers;
use crate::formats::seeded::{damaged, for_all};

#[rustfmt::skip]
const FRAGMENTS: &[&str] = &[
    "{", "}", "};", "[", "]", "(", ")", ",", ";", "=", "\"", "'", "\n", "\r", " ", "0", "0x", "-",
    "_", "u", "e9", ".", "...", "/*", "*/", "%", "%{\n", "#", "@", "\u{a0}", "\u{2212}", "\u{e9}",
    "\u{feff}", "99999999999999999999", "array(", "(short)", "dtype=", "int8_t",
    "x[0][9999999999][9999999999] = {", "\nColumns 1 through 2\n", "\nColumn 3\n",
    "\n# ndims: 2\n", "\n# name: F\n", "\n0 8\n",
];

fn read(bytes: &[u8], is_hex: bool) -> Result<Vec<i32>> {
    let (mut numbers, mut values) = (Numbers::new(bytes, "file", -32768..=32767), Vec::new());
    numbers.notation.is_hex = is_hex;
    while let Some(block) = numbers.next_block()? {
        values.extend(block);
    }
    Ok(values)
}

/// Dense or sparse.
fn blocks() -> impl Strategy<Value = Vec<i32>> {
    let sparse = prop_oneof![6 => Just(0), 1 => -40..40];
    vec(prop_oneof![vec(-32768..32768, 64), vec(sparse, 64)], 1..4).prop_map(|all| all.concat())
}

fn table(values: &[i32], width: usize, [gap, end]: [&str; 2], spell: fn(i32) -> String) -> String {
    let row = |row: &[i32]| row.iter().map(|&value| spell(value)).collect::<Vec<_>>().join(gap);
    values.chunks(width).map(row).collect::<Vec<_>>().join(end)
}

fn decimal(value: i32) -> String {
    value.to_string()
}

fn octal(value: i32) -> String {
    format!("{}0{:o}", if value < 0 { "-" } else { "" }, value.abs())
}

const FORMS: &[fn(&[i32]) -> String] = &[
    |block| table(block, 8, [" ", "\r\n"], |value| format!("{value:06}")),
    |block| table(block, 64, [",", ""], |value| format!("{value:06}")),
    |block| format!("Block 7, 8x8\nu0;u1\n{}", table(block, 8, [";", "\n"], decimal)),
    |block| table(block, 1, ["", "\n"], |value| format!("{:.18e}", f64::from(value))),
    |block| format!("F = [{}]; % 1 2", table(block, 8, [",", "; ...\n"], decimal)),
    |block| format!("short b[8][8] = {{{{{}}}}};", table(block, 8, [", ", "},\n{"], octal)),
    |block| {
        let rows = table(block, 12, [", ", ",\n"], |value| format!("{:#06x}u", value as i16));
        format!("std::array<int16_t, 64> b{{{{{rows}}}}};")
    },
    |block| {
        let rows = table(block, 5, [", ", ",\n"], |value| format!("{value:03}_i16"));
        format!("const B: &[i16; 64] = &[{rows}];")
    },
    |block| format!("array([[{}]], dtype=int16)", table(block, 8, [", ", "],\n ["], decimal)),
    |block| format!("[{}]", table(block, 64, [", ", ""], |value| format!("np.int16({value})"))),
    |block| {
        let part = |columns: std::ops::Range<usize>| {
            let values: Vec<_> =
                block.chunks(8).flat_map(|row| &row[columns.clone()]).copied().collect();
            table(&values, columns.len(), ["  ", "\n"], decimal)
        };
        format!("F =\n\n Columns 1 through 7\n\n{}\n\n Column 8\n\n{}", part(0..7), part(7..8))
    },
    |block| {
        let columns: Vec<_> = (0..64).map(|i| block[i % 8 * 8 + i / 8]).collect();
        let values = table(&columns, 1, ["", "\n"], decimal);
        format!("# name: F\n# type: int16 matrix\n# ndims: 2\n 8 8\n{values}")
    },
];

fn saved(values: &[i32], form: fn(&[i32]) -> String) -> String {
    values.chunks(64).map(|block| form(block) + "\n").collect()
}

#[test]
fn blocks_survive_every_form() {
    for_all((blocks(), select(FORMS)), |(values, form)| {
        assert_eq!(read(saved(&values, form).as_bytes(), false).unwrap(), values);
    });
}

#[test]
fn line_breaks_in_a_declaration_change_nothing() {
    // Each is read rightly, or refused, only if the whole declaration is seen. A title that
    // looks like a part of it stands above.
    let declarations = [
        ("static const int16_t b [ 64 ] = {", "0x8, 010, 0x0000fff6", "};", Some([8, 8, -10])),
        ("signed char b [8] [8] = {", "0xf6, 0, 0", "};", Some([-10, 0, 0])),
        ("int b [64] = {", "0xfff6, 0, 0", "};", None),
        ("short b [2] [64] {", "1, 2, 3", "};", None),
        ("short * b = ( short [ ] ) {", "0xfff6, 010, 0", "};", Some([-10, 8, 0])),
        ("DECLARE_ALIGNED ( 16 , int8_t, b )[64] = {", "0xf6, 010, 0", "};", Some([-10, 8, 0])),
        ("std::array < int8_t , 64 > b {", "0xf6, 010, 0", "};", Some([-10, 8, 0])),
        ("auto b = std::array < int8_t, 64 > {", "0xf6, 010, 0", "};", Some([-10, 8, 0])),
        ("const B : [ [ i8; 8 ]; 8 ] = [", "0xf6, 010, 0", "];", Some([-10, 10, 0])),
        ("let b = & [", "0; 8, 0", "];", None),
    ];
    for (head, start, end, expected) in declarations {
        let words: Vec<_> = head.split(' ').collect();
        let is_few_or_all = |breaks: &u32| !(3..words.len() as u32).contains(&breaks.count_ones());
        for breaks in (0..1 << words.len()).filter(is_few_or_all) {
            let gap = |i: usize| if breaks >> i & 1 == 1 { "\n" } else { " " };
            let head: String =
                words.iter().enumerate().flat_map(|(i, word)| [*word, gap(i)]).collect();
            let block = format!("{head}{start}{}{end}\n", ", 0".repeat(61));
            let text = format!("{block}Block [3]\n{block}");
            let second =
                read(text.as_bytes(), false).map(|values| [values[64], values[65], values[66]]);
            assert_eq!(second.as_ref().ok(), expected.as_ref(), "{text}{second:?}");
        }
    }
}

#[test]
fn a_declaration_never_takes_in_what_stands_above_it() {
    let block = format!("F = [{}];\n", "1 ".repeat(64));
    for (above, count) in [
        (format!("Block\n[{}]\n", "2 ".repeat(64)), Some(128)),
        (format!("Block\n{}", "[2] [2] [2] [2]\n".repeat(16)), Some(128)),
        ("Block\n2 2\n".into(), None),
        ("NaN ".repeat(64) + "\n", None),
        (format!("{block}Then\nF.transpose()\n"), None),
        (format!("{block}Then\nF=F';\n"), None),
    ] {
        let values = read(format!("{above}{block}").as_bytes(), false);
        assert_eq!(values.ok().map(|values| values.len()), count, "{above}");
    }
}

#[test]
fn a_lost_value_is_never_made_up_for() {
    for_all((blocks(), any::<Index>(), 1..70usize), |(mut values, at, width)| {
        values.remove(at.index(values.len()));
        let text = format!("Frame 1\n{}", table(&values, width, [" ", "\n"], decimal));
        assert!(read(text.as_bytes(), false).is_err());
    });
}

#[test]
fn an_index_or_a_decimal_comma_is_never_read_as_values() {
    for_all(
        (blocks(), select(&[1, 8, 64][..]), select(&[";", "\t", " "][..])),
        |(values, width, gap)| {
            // So many that the count alone would be a whole number of blocks.
            let values = values.repeat(width);
            let commas = table(&values, width, [gap, "\n"], |value| format!("{value},0"));
            let error = read(commas.as_bytes(), false).unwrap_err().to_string();
            assert!(error.contains("decimal comma"), "{error}");
            let rows =
                values.chunks(width).zip(0..).flat_map(|(row, index)| [&[index], row].concat());
            let indexed = table(&rows.collect::<Vec<_>>(), width + 1, [gap, "\n"], decimal);
            let error = read(indexed.as_bytes(), false).unwrap_err().to_string();
            assert!(error.contains("an index"), "{error}");
        },
    );
}

#[test]
fn a_stray_token_before_a_value_is_refused_with_its_line() {
    let strays = ["2 * ", "- ", "~", "x ", "NaN ", "0.5 ", "abs(", "1-", "#N/A ", "01e2 ", "... "];
    for_all(
        (blocks(), select(FORMS), any::<Index>(), select(strays.to_vec())),
        |(values, form, at, stray)| {
            let text = saved(&values, form);
            let is_value = |&at: &usize| {
                let line = text[..at].rsplit('\n').next().unwrap();
                text[at..].starts_with(|c: char| c.is_ascii_digit() || c == '-')
                    && (line.is_empty() || line.ends_with([' ', ',', ';', '{', '(']))
                    && !["#", "%", "Block", "Column"].iter().any(|other| line.contains(other))
                    && !text[..at].ends_with("int16_t, ")
                    && !text[..at].ends_with("i16; ")
                    && !text[..at - line.len()].ends_with("ndims: 2\n")
            };
            let (before, after) =
                text.split_at(*at.get(&(0..text.len()).filter(is_value).collect::<Vec<_>>()));
            let error = read(format!("{before}{stray}{after}").as_bytes(), false).unwrap_err();
            let line = 1 + before.matches('\n').count();
            assert!(
                error.to_string().starts_with(&format!("file, line {line}:")),
                "{stray}: {error}"
            );
        },
    );
}

#[test]
fn no_damage_causes_a_panic() {
    let sound = (blocks(), select(FORMS)).prop_map(|(values, form)| saved(&values, form).into());
    for_all((damaged(sound, FRAGMENTS), any::<bool>()), |(bytes, is_hex)| _ = read(&bytes, is_hex));
}
