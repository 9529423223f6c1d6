//! Takes `PLACE:SYMBOL,key=value,level-shift` apart, whatever files there are.

use anyhow::{Result, bail};

use super::options::{CallOptions, LEVEL_SHIFT, Pair};

/// The symbol starts at the first colon after the last dot or slash, so a path may hold colons.
pub fn split_symbol(text: &str) -> (&str, Option<&str>) {
    let start = text.rfind(['.', '/', '\\']).unwrap_or(0);
    match text[start..].find(':') {
        Some(colon) => (&text[..start + colon], Some(&text[start + colon + 1..])),
        None => (text, None),
    }
}

/// A comma starts an option only where an option's name follows it. Any other belongs to a path, a
/// C++ name, a statement or a command, as in `qemu-aarch64 -cpu max,sve=off ./filter`.
pub fn split_options(text: &str) -> Result<(String, Vec<Pair>)> {
    let keys = CallOptions::keys();
    let mut pieces = text.split(',');
    let is_key = |key: &str| text.starts_with("builtin:") || keys.iter().any(|known| known == key);
    let mut parts = vec![(String::new(), pieces.next().unwrap_or_default().to_string())];
    for piece in pieces {
        match piece.trim_start().split_once('=') {
            Some((key, value)) if is_key(key) => parts.push((key.into(), value.into())),
            None if piece.trim() == LEVEL_SHIFT => parts.push((LEVEL_SHIFT.into(), "true".into())),
            _ => parts.last_mut().expect("the place is there").1 += &format!(",{piece}"),
        }
    }
    // A misspelt option must not become part of a command. In a path, `,key=value/` is a folder.
    let marks = if text.starts_with("exec:") { " \t'\")" } else { " \t'\")/\\" };
    let misspelt = parts.iter().find_map(|(_, text)| {
        let last = text.rsplit_once(',')?.1;
        let (key, value) = last.split_once('=').unwrap_or((last, ""));
        let is_name =
            !key.is_empty() && key.chars().all(|c| c.is_alphanumeric() || "_-".contains(c));
        let is_option = key != last || key.replace('_', "") == "levelshift";
        (is_name && is_option && !value.contains(|c| marks.contains(c))).then_some(key)
    });
    if let Some(key) = misspelt {
        bail!(
            "unknown option `{key}`; choose from {}. If it is part of a command, put it in quotes",
            keys.join(", ")
        );
    }
    Ok((parts.remove(0).1, parts))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::formats::seeded::for_all;

    const PLACE: &str = concat!(
        r"(C:\\|12:30/|os=a,cpu=b/)?absent\.(so|c)(:(f|v::f<1, 2>|f\(short \*,int\)))?",
        r"|exec:(qemu -cpu max,sve=off \./filter|cut -f1,2|\./model 'a=1,b=2')"
    );

    fn options() -> impl Strategy<Value = Vec<Pair>> {
        let pair = |key: &'static str, value: &'static str| (Just(key.to_string()), value);
        let option = prop_oneof![
            pair(LEVEL_SHIFT, "true"),
            pair("signature", "[a-z-]{1,8}"),
            pair("call", r"f\((dest, ){0,2}x=1,block\)(; g\(a < b, c\))?"),
            pair("run-with", "qemu -cpu max(,sve=off)? -L /usr"),
            pair("permutation", r"[a-z({]{1,3}(,[a-z]{1,3})?\.txt"),
        ];
        prop::collection::vec(option, 0..4)
    }

    fn written(options: &[Pair]) -> String {
        let all: String = options.iter().map(|(key, value)| format!(",{key}={value}")).collect();
        all.replace("=true", "")
    }

    #[test]
    fn options_come_back_as_they_were_written() {
        for_all((PLACE, options()), |(place, options)| {
            let text = place.clone() + &written(&options);
            assert_eq!(split_options(&text).unwrap(), (place, options));
        });
    }

    #[test]
    fn a_misspelt_option_is_refused_wherever_it_stands() {
        let slip = "bit_depth=10|signatur=add|Timeout=5|level_shift";
        for_all((PLACE, options(), slip, options()), |(place, before, slip, after)| {
            let text = format!("{place}{},{slip}{}", written(&before), written(&after));
            let error = split_options(&text).unwrap_err().to_string();
            assert!(error.contains(&format!("`{}`", slip.split('=').next().unwrap())), "{error}");
        });
    }
}
