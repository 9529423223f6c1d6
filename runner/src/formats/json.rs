//! JSON as the runner writes it.

use anyhow::Result;

/// Any result as JSON. Characters that could act on a terminal are escaped.
pub fn json(value: &impl serde::Serialize) -> Result<String> {
    let mut text = String::new();
    for character in serde_json::to_string_pretty(value)?.chars() {
        match character {
            '\u{7f}'..='\u{9f}' => text += &format!("\\u{:04x}", u32::from(character)),
            _ => text.push(character),
        }
    }
    Ok(text + "\n")
}
