//! Takes a target's own options off its end: `PLACE,key=value,level-shift`.

use std::path::{Component, Path};

use super::options::{KEYS, LEVEL_SHIFT};

/// Their values may hold commas, so only a known key ends them.
const FREE_TEXT: [&str; 4] = ["call", "run-with", "permutation", "profile"];
/// Their brackets pair up, as those of a file's name need not.
const CODE: [&str; 3] = ["symbol", "init", "call"];

/// Splits at the first colon that does not belong to a drive, as the one in `C:\idct.dll` does.
pub fn split_at_colon(text: &str) -> Option<(&str, &str)> {
    let drive_length = match Path::new(text).components().next() {
        Some(Component::Prefix(drive)) => drive.as_os_str().len(),
        _ => 0,
    };
    let at = drive_length + text[drive_length..].find(':')?;
    Some((&text[..at], &text[at + 1..]))
}

/// No option is part of a path that exists.
pub fn split_options(text: &str) -> (&str, Vec<(String, String)>) {
    let exists = |text: &str| Path::new(text.strip_prefix("recorded:").unwrap_or(text)).exists();
    let mut ends =
        [text.len()].into_iter().chain(text.rmatch_indices([':', ',']).map(|(at, _)| at));
    let path_length = ends.find(|&end| exists(&text[..end])).unwrap_or(0);
    let commas = match text.starts_with("exec:") {
        true => commas_after_command(text, path_length),
        false => commas_after_place(text, path_length),
    };
    let ends = commas.iter().skip(1).copied().chain([text.len()]);
    let options = commas.iter().zip(ends).map(|(comma, end)| {
        let option = &text[comma + 1..end];
        let (key, value) = option.split_once('=').unwrap_or((option, ""));
        (key.trim().into(), value.into())
    });
    (&text[..commas.first().copied().unwrap_or(text.len())], options.collect())
}

/// A command has commas of its own: `qemu-aarch64 -cpu max,sve=off ./filter`.
fn commas_after_command(mut text: &str, path_length: usize) -> Vec<usize> {
    let mut commas = Vec::new();
    while let Some((rest, option)) = text.rsplit_once(',')
        && rest.len() >= path_length
        && (option.split_once('=')).map_or(option == LEVEL_SHIFT, |(key, value)| {
            KEYS.contains(&key) && !value.contains(' ')
        })
    {
        commas.insert(0, rest.len());
        text = rest;
    }
    commas
}

/// A comma within brackets belongs to a C++ name or to a statement.
fn commas_after_place(text: &str, path_length: usize) -> Vec<usize> {
    let (mut commas, mut depth, mut is_free_text) = (Vec::new(), 0_u32, false);
    let mut is_code = true;
    for (at, character) in text.char_indices().skip_while(|(at, _)| *at < path_length) {
        match character {
            '(' | '{' if is_code => depth += 1,
            '<' if commas.is_empty() => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            '>' if commas.is_empty() => depth = depth.saturating_sub(1),
            ',' if depth == 0 => {
                let option = text[at + 1..].split(',').next().unwrap_or_default();
                let key = option.split_once('=').map(|(key, _)| key.trim());
                let is_known = key.map_or(option.trim() == LEVEL_SHIFT, |key| KEYS.contains(&key));
                // In the name of a missing file, a comma need not start an option.
                let is_place_over =
                    path_length > 0 || key.is_some() || text.starts_with("builtin:");
                if is_known || is_place_over && !is_free_text {
                    commas.push(at);
                    is_code = key.is_some_and(|key| CODE.contains(&key));
                    is_free_text = key.is_some_and(|key| FREE_TEXT.contains(&key));
                }
            }
            _ => {}
        }
    }
    commas
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::seeded::for_all;
    use crate::subject::target::{CallOptions, Target};

    fn option() -> impl Strategy<Value = (String, String)> {
        let pair = |key: &'static str, value: &'static str| (Just(key.to_string()), value);
        prop_oneof![
            pair(LEVEL_SHIFT, ""),
            pair("signature", "[a-z-]{1,8}"),
            pair("call", r"f\((dest, ){0,2}x=1,block\)(; g\(a < b, c\))?"),
            pair("run-with", "qemu -cpu max(,sve=off)?( -L /usr)?"),
            pair("permutation", r"[a-z({]{1,3}(,[a-z]{1,3})?\.txt"),
        ]
    }

    #[test]
    fn options_come_back_as_they_were_written() {
        let place = r"absent\.(so|c)(:(f|v::f<1, 2>|f\(short \*, int\)))?";
        for_all((place, prop::collection::vec(option(), 0..5)), |(place, options)| {
            let written = options.iter().map(|(key, value)| match value.is_empty() {
                true => format!(",{key}"),
                false => format!(",{key}={value}"),
            });
            let text = place.clone() + &written.collect::<String>();
            assert_eq!(split_options(&text), (place.as_str(), options));
        });
    }

    #[test]
    fn any_text_is_a_target_or_an_error() {
        let text = r"(exec:|builtin:|recorded:|\.|src)?([,:=()<> é]|level-shift|call|timeout|bit-depth|signature|[0-9a-z]|\PC){0,16}";
        for_all(text, |text| {
            assert!(text.starts_with(split_options(&text).0));
            if let Ok(target) = Target::parse(&text, &CallOptions::default()) {
                assert_eq!(target.name, text);
            }
        });
    }
}
