//! The 512-bit instructions that the body uses, element by element, as Intel's manual has them.

pub(super) use core::arch::x86_64::__m128i;
use core::array::from_fn;
use core::mem::transmute_copy;

#[allow(non_camel_case_types, reason = "the name of the real type")]
pub(super) type __m512i = [u8; 64];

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

fn from_words(word: impl Fn(usize) -> i16) -> __m512i {
    cast::<[i16; 32], _>(from_fn(word))
}

fn from_sums(sum: impl Fn(usize) -> i32) -> __m512i {
    cast::<[i32; 16], _>(from_fn(sum))
}

pub(super) unsafe fn _mm512_storeu_si512(dest: *mut __m512i, a: __m512i) {
    // SAFETY: the caller vouches for the memory.
    unsafe { dest.write(a) }
}

pub(super) fn _mm512_set1_epi64(value: i64) -> __m512i {
    cast([value; 8])
}

pub(super) fn _mm512_mask_set1_epi64(a: __m512i, mask: u8, value: i64) -> __m512i {
    let a: [i64; 8] = cast(a);
    cast::<[i64; 8], _>(from_fn(|i| if mask >> i & 1 == 1 { value } else { a[i] }))
}

pub(super) unsafe fn vbroadcasti32x4(words: *const i16) -> __m512i {
    // SAFETY: the caller vouches for the memory.
    cast([unsafe { words.cast::<[i16; 8]>().read() }; 4])
}

pub(super) fn _mm512_extracti32x4_epi32<const LANE: usize>(a: __m512i) -> __m128i {
    cast::<_, [__m128i; 4]>(a)[LANE]
}

pub(super) use core::convert::{identity as _mm512_castps_si512, identity as _mm512_castsi512_ps};

pub(super) fn _mm512_shuffle_i32x4<const PLACES: i32>(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i / 8])[4 * (PLACES as usize >> (i / 4 * 2) & 3) + i % 4])
}

pub(super) fn _mm512_shuffle_ps<const PLACES: i32>(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums([a, b][i % 4 / 2])[i / 4 * 4 + (PLACES as usize >> (i % 4 * 2) & 3)])
}

pub(super) fn _mm512_shuffle_epi8(a: __m512i, pattern: __m512i) -> __m512i {
    from_fn(|i| match pattern[i] {
        128.. => 0,
        place => a[i / 16 * 16 + usize::from(place % 16)],
    })
}

pub(super) fn _mm512_unpacklo_epi8(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| [a, b][i % 2][i / 16 * 16 + i % 16 / 2])
}

pub(super) fn _mm512_unpacklo_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i % 2])[i / 8 * 8 + i % 8 / 2])
}

pub(super) fn _mm512_unpackhi_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][i % 2])[i / 8 * 8 + 4 + i % 8 / 2])
}

pub(super) fn _mm512_mask_blend_epi16(mask: u32, a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words([a, b][mask as usize >> i & 1])[i])
}

pub(super) fn _mm512_packs_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| sums([a, b][i % 8 / 4])[i / 8 * 4 + i % 4].clamp(-32768, 32767) as i16)
}

pub(super) fn _mm512_packus_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_fn(|i| words([a, b][i % 16 / 8])[i / 16 * 8 + i % 8].clamp(0, 255) as u8)
}

pub(super) fn _mm512_madd_epi16(a: __m512i, b: __m512i) -> __m512i {
    let product = |i: usize| i32::from(words(a)[i]) * i32::from(words(b)[i]);
    from_sums(|i| product(2 * i).wrapping_add(product(2 * i + 1)))
}

pub(super) fn vpdpwssd(sum: __m512i, a: __m512i, b: __m512i) -> __m512i {
    _mm512_add_epi32(sum, _mm512_madd_epi16(a, b))
}

pub(super) fn _mm512_add_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i].wrapping_add(sums(b)[i]))
}

pub(super) fn _mm512_sub_epi32(a: __m512i, b: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i].wrapping_sub(sums(b)[i]))
}

pub(super) fn _mm512_srai_epi32<const SHIFT: u32>(a: __m512i) -> __m512i {
    from_sums(|i| sums(a)[i] >> SHIFT)
}

pub(super) fn _mm512_add_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].wrapping_add(words(b)[i]))
}

pub(super) fn _mm512_min_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].min(words(b)[i]))
}

pub(super) fn _mm512_max_epi16(a: __m512i, b: __m512i) -> __m512i {
    from_words(|i| words(a)[i].max(words(b)[i]))
}

pub(super) fn _mm512_cmpgt_epi16_mask(a: __m512i, b: __m512i) -> u32 {
    (0..32).map(|i| u32::from(words(a)[i] > words(b)[i]) << i).sum()
}
