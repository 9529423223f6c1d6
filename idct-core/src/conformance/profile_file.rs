//! Reads the JSON format of profiles.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde::{Deserialize, Deserializer};

use super::limits::Limit;
use super::relaxed_json::{Whole, strict_json};
use super::{Error, Limits, Pattern, Profile, t83};
use crate::annex_w::Edition;

const SCHEMA: u32 = 1;
const MAX_TESTS: usize = 1000;
/// Keeps every sum of squared errors within 64 bits.
const MAX_BLOCKS: u64 = 1_000_000_000;
const MAX_AMPLITUDE: u64 = 32_768;
const MAX_NAME: usize = 100;

/// These annexes' text is not at hand; their tests are taken from MPEG-2.
const RECONSTRUCTED_BY_DEFAULT: [&str; 2] = ["annex-a", "annex-b"];

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object with `name` and `tests`")]
struct File {
    #[serde(rename = "schema")]
    _schema: Option<Schema>,
    name: Name,
    revision: Option<Whole<u32>>,
    #[serde(default)]
    description: String,
    reconstructed: Option<Vec<String>>,
    tests: Vec<Test>,
}

#[derive(Deserialize)]
#[serde(try_from = "Whole<u32>")]
struct Schema;

impl TryFrom<Whole<u32>> for Schema {
    type Error = String;

    fn try_from(Whole(schema): Whole<u32>) -> Result<Self, String> {
        (schema == SCHEMA)
            .then_some(Self)
            .ok_or_else(|| format!("this release reads schema {SCHEMA}, not schema {schema}"))
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct Name(String);

impl TryFrom<String> for Name {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if (1..=MAX_NAME).contains(&name.chars().count()) && !name.contains(char::is_control) {
            Ok(Self(name))
        } else {
            Err(format!("a name needs 1 to {MAX_NAME} printable characters"))
        }
    }
}

#[derive(Clone, Debug, Deserialize)]
#[serde(try_from = "TestFields")]
pub(super) struct Test {
    pub(super) part: String,
    pub(super) data: Data,
    pub(super) limits: Limits,
    /// Those of `limits` that the file does not give.
    pub(super) defaults: Limits,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Data {
    Random { low: u32, high: u32, blocks: u64 },
    Zero,
    NearDc,
    BitExact { edition: Edition, blocks: u64 },
    Jpeg { table: u8, blocks: u64 },
    Residual { pattern: Pattern, blocks: u64 },
}

/// The keys of all kinds together: a tagged enum would lose the line of an error.
#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a test: an object with `part` and `kind`")]
struct TestFields {
    part: Name,
    kind: KindName,
    low: Option<Whole<i64>>,
    high: Option<Whole<i64>>,
    blocks: Option<Whole<i64>>,
    reference: Option<ReferenceName>,
    table: Option<Whole<i64>>,
    pattern: Option<PatternName>,
    limits: Option<LimitFields>,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum KindName {
    Random,
    Zero,
    NearDc,
    BitExact,
    T83,
    Residual,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum PatternName {
    Noise,
    Flat,
    Edges,
}

#[derive(Deserialize)]
#[serde(rename_all = "kebab-case")]
enum ReferenceName {
    AnnexW,
    AnnexWPublished,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "an object of limits, such as {\"pae\": 1}")]
struct LimitFields {
    #[serde(default, deserialize_with = "not_null")]
    pae: Option<Limit>,
    #[serde(default, deserialize_with = "not_null")]
    ame: Option<Limit>,
    #[serde(default, deserialize_with = "not_null")]
    mse: Option<Limit>,
    #[serde(default, deserialize_with = "not_null")]
    ome: Option<Limit>,
    #[serde(default, deserialize_with = "not_null")]
    omse: Option<Limit>,
}

/// `null` could mean no limit as well as the default one, so it is refused.
fn not_null<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Limit>, D::Error> {
    Limit::deserialize(deserializer).map(Some)
}

impl TryFrom<TestFields> for Test {
    type Error = String;

    fn try_from(mut fields: TestFields) -> Result<Self, String> {
        let mut given = Limits::default();
        let mut limits_or = |defaults: Limits| {
            if let Some(limits) = fields.limits.take() {
                given = Limits([limits.pae, limits.ame, limits.mse, limits.ome, limits.omse]);
            }
            given.or(defaults)
        };
        let (data, limits) = match fields.kind {
            KindName::Random => {
                let low = take(&mut fields.low, "low", 0, MAX_AMPLITUDE)? as u32;
                let high = take(&mut fields.high, "high", 0, MAX_AMPLITUDE)? as u32;
                let blocks = take(&mut fields.blocks, "blocks", 1, MAX_BLOCKS)?;
                (Data::Random { low, high, blocks }, limits_or(Limits::for_random(blocks)))
            }
            KindName::Zero => (Data::Zero, limits_or(Limits::for_peak(0.0))),
            KindName::NearDc => (Data::NearDc, limits_or(Limits::for_peak(1.0))),
            KindName::BitExact => {
                let edition = match fields.reference.take().ok_or("the test needs `reference`")? {
                    ReferenceName::AnnexW => Edition::Draft,
                    ReferenceName::AnnexWPublished => Edition::Published,
                };
                let blocks = take(&mut fields.blocks, "blocks", 1, MAX_BLOCKS)?;
                (Data::BitExact { edition, blocks }, Limits::default())
            }
            KindName::Residual => {
                let pattern = match fields.pattern.take().ok_or("the test needs `pattern`")? {
                    PatternName::Noise => Pattern::Noise,
                    PatternName::Flat => Pattern::Flat,
                    PatternName::Edges => Pattern::Edges,
                };
                let blocks = take(&mut fields.blocks, "blocks", 1, MAX_BLOCKS)?;
                (Data::Residual { pattern, blocks }, limits_or(Limits::for_peak(1.0)))
            }
            KindName::T83 => {
                let table = take(&mut fields.table, "table", 1, t83::TABLES.into())? as u8;
                let blocks = take(&mut fields.blocks, "blocks", 1, MAX_BLOCKS)?;
                (Data::Jpeg { table, blocks }, Limits::default())
            }
        };
        let left_over = [
            ("low", fields.low.is_some()),
            ("high", fields.high.is_some()),
            ("blocks", fields.blocks.is_some()),
            ("reference", fields.reference.is_some()),
            ("table", fields.table.is_some()),
            ("pattern", fields.pattern.is_some()),
            ("limits", fields.limits.is_some()),
        ];
        match left_over.into_iter().find(|(_, present)| *present) {
            Some((key, _)) => Err(format!("`{key}` does not belong in a test of this kind")),
            None => Ok(Self { part: fields.part.0, data, limits, defaults: limits.except(given) }),
        }
    }
}

fn take(field: &mut Option<Whole<i64>>, key: &str, least: u64, most: u64) -> Result<u64, String> {
    let Whole(value) = field.take().ok_or_else(|| format!("the test needs `{key}`"))?;
    let hint = if key == "low" && value < 0 { " (samples run from -low to high)" } else { "" };
    let valid = u64::try_from(value).ok().filter(|value| (least..=most).contains(value));
    valid.ok_or_else(|| format!("`{key}` must be from {least} to {most}, not {value}{hint}"))
}

pub(super) fn parse(text: &str) -> Result<Profile, Error> {
    let json = strict_json(text.trim_start_matches('\u{feff}'));
    let file: File = serde_json::from_str(&json).map_err(|error| Error(error.to_string()))?;
    if !(1..=MAX_TESTS).contains(&file.tests.len()) {
        return Err(Error(format!(
            "`tests` needs 1 to {MAX_TESTS} tests, not {}",
            file.tests.len()
        )));
    }
    let is_part = |name: &str| file.tests.iter().any(|test| test.part == name);
    let reconstructed = file.reconstructed.unwrap_or_else(|| {
        RECONSTRUCTED_BY_DEFAULT
            .into_iter()
            .filter(|name| is_part(name))
            .map(String::from)
            .collect()
    });
    if let Some(name) = reconstructed.iter().find(|name| !is_part(name)) {
        return Err(Error(format!("`reconstructed` names the part {name:?}, which has no test")));
    }
    Ok(Profile {
        name: file.name.0,
        revision: file.revision.map_or(1, |revision| revision.0),
        description: file.description,
        reconstructed,
        tests: file.tests,
        json,
        aliases: &[],
    })
}
