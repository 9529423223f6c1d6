//! The 512-bit instructions that the kernels use, element by element, as Intel's manual has them.

pub(crate) use core::arch::x86_64::{__m128i, _mm_cvtsi32_si128};
use core::array::from_fn;
use core::mem::transmute_copy;

#[allow(non_camel_case_types, reason = "the name of the real type")]
pub(crate) type __m512i = [u8; 64];

/// Views a vector as an array of integers, or the reverse.
fn cast<A, B>(value: A) -> B {
    assert_eq!(size_of::<A>(), size_of::<B>());
    // SAFETY: the sizes agree, and callers use only types that any bits are valid for.
    unsafe { transmute_copy(&value) }
}

fn words(vector: __m512i) -> [i16; 32] {
    cast(vector)
}

fn sums(vector: __m512i) -> [i32; 16] {
    cast(vector)
}

fn floats(vector: __m512i) -> [f32; 16] {
    cast(vector)
}

/// Inlined into the kernels, the instructions would take long to compile.
#[inline(never)]
fn from_words(word: impl Fn(usize) -> i16) -> __m512i {
    cast::<[i16; 32], _>(from_fn(word))
}

#[inline(never)]
fn from_sums(sum: impl Fn(usize) -> i32) -> __m512i {
    cast::<[i32; 16], _>(from_fn(sum))
}

pub(crate) unsafe fn _mm512_loadu_si512(source: *const __m512i) -> __m512i {
    // SAFETY: the caller vouches for the memory.
    unsafe { source.read() }
}

pub(crate) unsafe fn _mm512_storeu_si512(dest: *mut __m512i, a: __m512i) {
    // SAFETY: the caller vouches for the memory.
    unsafe { dest.write(a) }
}

pub(crate) fn _mm512_setzero_si512() -> __m512i {
    [0; 64]
}

pub(crate) fn _mm512_set1_epi16(value: i16) -> __m512i {
    from_words(|_| value)
}

pub(crate) fn _mm512_set1_epi32(value: i32) -> __m512i {
    from_sums(|_| value)
}

pub(crate) unsafe fn vbroadcasti32x4(words: *const i16) -> __m512i {
    // SAFETY: the caller vouches for the memory.
    cast([unsafe { words.cast::<[i16; 8]>().read() }; 4])
}

pub(crate) fn _mm512_extracti32x4_epi32<const LANE: usize>(a: __m512i) -> __m128i {
    cast::<_, [__m128i; 4]>(a)[LANE]
}

/// The other lanes are undefined, so they must not be relied on to be zero.
pub(crate) fn _mm512_castsi128_si512(lane: __m128i) -> __m512i {
    _mm512_inserti32x4::<0>([0xA5; 64], lane)
}

pub(crate) fn _mm512_inserti32x4<const LANE: usize>(a: __m512i, lane: __m128i) -> __m512i {
    let mut lanes: [__m128i; 4] = cast(a);
    lanes[LANE] = lane;
    cast(lanes)
}

pub(crate) fn in_order(value: __m512i) -> __m512i {
    value
}

pub(crate) fn _mm512_permutexvar_epi16(places: __m512i, a: __m512i) -> __m512i {
    from_words(|i| words(a)[words(places)[i] as usize % 32])
}

pub(crate) fn _mm512_permutex2var_epi16(a: __m512i, places: __m512i, b: __m512i) -> __m512i {
    let both: [i16; 64] = cast([a, b]);
    from_words(|i| both[words(places)[i] as usize % 64])
}

pub(crate) fn _mm512_shuffle_epi8(a: __m512i, pattern: __m512i) -> __m512i {
    from_fn(|i| match pattern[i] {
        128.. => 0,
        place => a[i / 16 * 16 + usize::from(place % 16)],
    })
}

pub(crate) fn masked_vpshufb(kept: __m512i, mask: u64, a: __m512i, pattern: __m512i) -> __m512i {
    let shuffled = _mm512_shuffle_epi8(a, pattern);
    from_fn(|i| if mask >> i & 1 == 1 { shuffled[i] } else { kept[i] })
}

pub(crate) fn _mm512_unpacklo_epi64(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i / 4 % 2])[i / 8 * 8 + i % 4])
}

pub(crate) fn _mm512_unpackhi_epi64(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i / 4 % 2])[i / 8 * 8 + 4 + i % 4])
}

pub(crate) fn _mm512_unpacklo_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i % 2])[i / 8 * 8 + i % 8 / 2])
}

pub(crate) fn _mm512_unpackhi_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i % 2])[i / 8 * 8 + 4 + i % 8 / 2])
}

pub(crate) fn _mm512_packs_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| sums([a, b][i % 8 / 4])[i / 8 * 4 + i % 4].clamp(-32768, 32767) as i16)
}

pub(crate) fn _mm512_packus_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| words([a, b][i % 16 / 8])[i / 16 * 8 + i % 8].clamp(0, 255) as u8)
}

pub(crate) fn _mm512_abs_epi16(a: __m512i) -> __m512i {
    from_words(|i| words(a)[i].wrapping_abs())
}

pub(crate) fn _mm512_cmpgt_epi16_mask(a: __m512i, b: __m512i) -> u32 {
    (0..32).fold(0, |mask, i| mask | u32::from(words(a)[i] > words(b)[i]) << i)
}

pub(crate) fn _mm512_madd_epi16(a: __m512i, b: __m512i) -> __m512i {
    let product = |i: usize| i32::from(words(a)[i]) * i32::from(words(b)[i]);
    from_sums(|i| product(2 * i).wrapping_add(product(2 * i + 1)))
}

pub(crate) fn vpdpwssd(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    _mm512_add_epi32(sum, _mm512_madd_epi16(a, b))
}

pub(crate) fn vpdpwssds(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    let product = |i: usize| i64::from(words(a)[i]) * i64::from(words(b)[i]);
    let exact = |i: usize| i64::from(sums(sum)[i]) + product(2 * i) + product(2 * i + 1);
    from_sums(|i| exact(i).clamp(i32::MIN.into(), i32::MAX.into()) as i32)
}

pub(crate) fn _mm512_add_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i].wrapping_add(sums(b)[i]))
}

pub(crate) fn _mm512_sub_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i].wrapping_sub(sums(b)[i]))
}

pub(crate) fn _mm512_srai_epi16<const SHIFT: u32>(a: __m512i) -> __m512i {
    from_words(|i| words(a)[i] >> SHIFT)
}

pub(crate) fn _mm512_add_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].wrapping_add(words(b)[i]))
}

pub(crate) fn _mm512_min_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].min(words(b)[i]))
}

pub(crate) fn _mm512_max_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].max(words(b)[i]))
}

pub(crate) fn _mm512_xor_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] ^ b[i])
}

pub(crate) fn _mm512_ternarylogic_epi32<const TRUTH: i32>(
    a: __m512i,
    b: __m512i,
    c: __m512i,
) -> __m512i {
    let row = |i: usize, bit: u32| [a, b, c].iter().fold(0, |row, v| 2 * row + (v[i] >> bit & 1));
    from_fn(|i| (0..8).map(|bit| (TRUTH as u8 >> row(i, bit) & 1) << bit).sum())
}

pub(crate) fn _mm512_test_epi16_mask(a: __m512i, b: __m512i) -> u32 {
    (0..32).map(|i| u32::from(words(a)[i] & words(b)[i] != 0) << i).sum()
}

pub(crate) fn _mm512_cmpge_epi32_mask(a: __m512i, b: __m512i) -> u16 {
    (0..16).map(|i| u16::from(sums(a)[i] >= sums(b)[i]) << i).sum()
}

pub(crate) fn _mm512_sub_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].wrapping_sub(words(b)[i]))
}

pub(crate) fn _mm512_adds_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].saturating_add(words(b)[i]))
}

pub(crate) fn _mm512_mullo_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].wrapping_mul(words(b)[i]))
}

pub(crate) fn _mm512_mulhrs_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| ((i32::from(words(a)[i]) * i32::from(words(b)[i]) + (1 << 14)) >> 15) as i16)
}

pub(crate) fn _mm512_and_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] & b[i])
}

pub(crate) fn _mm512_or_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| a[i] | b[i])
}

pub(crate) fn _mm512_andnot_si512(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| !a[i] & b[i])
}

pub(crate) fn _mm512_unpacklo_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i % 2])[i / 4 * 4 + i % 4 / 2])
}

pub(crate) fn _mm512_unpackhi_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i % 2])[i / 4 * 4 + 2 + i % 4 / 2])
}

pub(crate) fn _mm512_sll_epi16(a: __m512i, bits: __m128i) -> __m512i {
    from_words(|i| words(a)[i] << cast::<_, [u64; 2]>(bits)[0])
}

pub(crate) fn _mm512_sra_epi16(a: __m512i, bits: __m128i) -> __m512i {
    from_words(|i| words(a)[i] >> cast::<_, [u64; 2]>(bits)[0])
}

pub(crate) fn _mm512_sra_epi32(a: __m512i, bits: __m128i) -> __m512i {
    from_sums(|i| sums(a)[i] >> cast::<_, [u64; 2]>(bits)[0])
}

pub(crate) use core::convert::{identity as _mm512_castps_si512, identity as _mm512_castsi512_ps};

pub(crate) fn _mm512_shuffle_ps<const PLACES: i32>(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i % 4 / 2])[i / 4 * 4 + (PLACES as usize >> (2 * (i % 4)) & 3)])
}

pub(crate) fn _mm512_shuffle_i32x4<const PLACES: i32>(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i / 8])[4 * (PLACES as usize >> (2 * (i / 4)) & 3) + i % 4])
}

pub(crate) fn _mm256_set_m128i(high: __m128i, low: __m128i) -> [u8; 32] {
    cast([low, high])
}

pub(crate) fn _mm512_cvtepu8_epi16(bytes: [u8; 32]) -> __m512i {
    from_words(|i| bytes[i].into())
}

pub(crate) fn _mm512_cmpeq_epi16_mask(a: __m512i, b: __m512i) -> u32 {
    (0..32).map(|i| u32::from(words(a)[i] == words(b)[i]) << i).sum()
}

pub(crate) fn _mm512_cmpeq_epi32_mask(a: __m512i, b: __m512i) -> u16 {
    (0..16).map(|i| u16::from(sums(a)[i] == sums(b)[i]) << i).sum()
}

pub(crate) fn _mm512_movm_epi16(mask: u32) -> __m512i {
    from_words(|i| -i16::from(mask >> i & 1 == 1))
}

pub(crate) fn _mm512_mask_sub_epi32(kept: __m512i, mask: u16, a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(if mask >> i & 1 == 1 { _mm512_sub_epi32(a, b) } else { kept })[i])
}

pub(crate) fn _mm512_mulhi_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| ((i32::from(words(a)[i]) * i32::from(words(b)[i])) >> 16) as i16)
}

pub(crate) fn _mm512_permutex2var_epi32(a: __m512i, places: __m512i, b: __m512i) -> __m512i {
    let both: [i32; 32] = cast([a, b]);
    from_sums(|i| both[sums(places)[i] as usize % 32])
}

pub(crate) fn _mm512_sll_epi32(a: __m512i, bits: __m128i) -> __m512i {
    from_sums(|i| sums(a)[i] << cast::<_, [u64; 2]>(bits)[0])
}

pub(crate) fn _mm512_mullo_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i].wrapping_mul(sums(b)[i]))
}

pub(crate) fn _mm512_cvtepi32_ps(a: __m512i) -> __m512i {
    from_sums(|i| cast(sums(a)[i] as f32))
}

pub(crate) fn _mm512_mul_ps(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| cast(floats(a)[i] * floats(b)[i]))
}

pub(crate) fn _mm512_cvttps_epi32(a: __m512i) -> __m512i {
    from_sums(|i| i32::try_from(floats(a)[i] as i64).unwrap_or(i32::MIN))
}
