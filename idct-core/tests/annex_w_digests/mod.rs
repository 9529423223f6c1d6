//! What the annex's own program gives on the block families, for use where it is absent.

use idct_core::Block;
use idct_core::annex_w::{Edition, LongWidth};
use sha2::{Digest, Sha256};

use crate::block_families::Family;

pub const DIGESTS: [(Edition, LongWidth, &str); 4] = [
    (
        Edition::Draft,
        LongWidth::Bits64,
        "dc8b4bc1ff706611c5f748676e64253da8f0505bd0fd262127527b45b6d84ca1",
    ),
    (
        Edition::Draft,
        LongWidth::Bits32,
        "ba867aabc1581e55d29b8a8dc355b72d0b953a383eae3aa68415f0f4931411a2",
    ),
    (
        Edition::Published,
        LongWidth::Bits64,
        "0a8aeb11cafa03e5776c9f2b9545c42e7c111c991facb0f11627aca2f496fc3d",
    ),
    (
        Edition::Published,
        LongWidth::Bits32,
        "f7f419022e8c81a60b0cc32c0dc813909e18ea385071c8e2d82a4cd1ea4cfd35",
    ),
];

/// The SHA-256 of the little-endian samples of 20,000 blocks from each family.
pub fn digest(mut idct: impl FnMut(&mut Block)) -> String {
    let mut hash = Sha256::new();
    for mut block in Family::ALL.into_iter().flat_map(|family| family.blocks().take(20_000)) {
        idct(&mut block);
        hash.update(block.map(i16::to_le_bytes).as_flattened());
    }
    format!("{:x}", hash.finalize())
}
