//! What the annex's own program gives on the block families, for use where it is absent.

use idct_core::Block;
use idct_core::annex_w::{Edition, LongWidth};
use sha2::{Digest, Sha256};

use crate::block_families::Family;

pub const DIGESTS: [(Edition, LongWidth, &str); 4] = [
    (
        Edition::Draft,
        LongWidth::Bits64,
        "a892a083b7b7ebaef37dba980777611f33d2ee261ae8b61f8fadb41825ebdb3f",
    ),
    (
        Edition::Draft,
        LongWidth::Bits32,
        "a53bbd437599b78d1149163c308b0ba95f60c3bcb35b9f96697bcff65251c284",
    ),
    (
        Edition::Published,
        LongWidth::Bits64,
        "d747f3398b91f3a5d915fb6e82970a1decf536e5c41acc868d6e373332e05c0e",
    ),
    (
        Edition::Published,
        LongWidth::Bits32,
        "fd81fca5ec9fbb1669dae2de7339a6f69170efe2c1e52724f76c63eb19dc23c7",
    ),
];

/// The SHA-256 of the little-endian samples of 20,000 blocks from each family.
pub fn digest(idct: impl Fn(&mut Block)) -> String {
    let mut hash = Sha256::new();
    for mut block in Family::ALL
        .into_iter()
        .flat_map(|family| family.blocks().take(20_000))
    {
        idct(&mut block);
        hash.update(block.map(i16::to_le_bytes).as_flattened());
    }
    format!("{:x}", hash.finalize())
}
