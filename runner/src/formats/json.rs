//! JSON as the runner writes and reads it.

use anyhow::{Context, Result, ensure};
use serde::de::DeserializeOwned;

/// The version of every file and result that the runner writes.
pub const SCHEMA: u32 = 1;

/// A result as a JSON object that starts with `schema`. What could act on a terminal is escaped.
pub fn json(result: &impl serde::Serialize) -> Result<String> {
    let mut text = format!("{{\n  \"schema\": {SCHEMA},");
    for character in serde_json::to_string_pretty(result)?.trim_start_matches('{').chars() {
        match character {
            '\u{7f}'..='\u{9f}' => text += &format!("\\u{:04x}", u32::from(character)),
            _ => text.push(character),
        }
    }
    Ok(text + "\n")
}

/// Reads a stored file. `malformed` says what it should have been.
pub fn from_json<T: DeserializeOwned>(bytes: &[u8], malformed: &'static str) -> Result<T> {
    #[derive(serde::Deserialize)]
    #[serde(expecting = "an object with `schema`")]
    struct Version {
        schema: u32,
    }
    let text = str::from_utf8(bytes).ok().context("it is not UTF-8 text")?;
    let text = text.trim_start_matches('\u{feff}');
    // The rest of a later schema may look different.
    let Version { schema } = serde_json::from_str(text).context(malformed)?;
    ensure!(
        schema == SCHEMA,
        "it has schema {schema}, and this release reads schema {SCHEMA}; use a newer idct-runner"
    );
    serde_json::from_str(text).context(malformed)
}
