//! Debian's IDCTs, and how each wants to be called.

use std::ffi::c_int;

use idct_core::Block;
use idct_runner::bench::{Aligned, Operation};

use crate::contender::{Convention, Entry, FORWARD_QUANTISER};
use crate::timing::STRIDE;

pub const XVID: &str = "FFmpeg xvid, sse2";
pub const SIMPLE_AVX: &str = "FFmpeg simple, avx";
pub const SIMPLE_SSE2: &str = "FFmpeg simple, sse2";
pub const SIMPLE_C: &str = "FFmpeg simple, C";
pub const SIMPLE10_AVX: &str = "FFmpeg simple10, avx";
pub const SIMPLE12_AVX: &str = "FFmpeg simple12, avx";
pub const SIMPLE12_C: &str = "FFmpeg simple12, C";
pub const PRORES10_AVX: &str = "FFmpeg prores10, avx";
pub const PRORES12_C: &str = "FFmpeg prores12, C";
pub const SKAL: &str = "xvid, sse2";
pub const MPEG2: &str = "libmpeg2, sse2";
pub const ISLOW: &str = "libjpeg-turbo islow, avx2";
pub const FORWARD: &str = "libjpeg-turbo forward, avx2";
pub const FORWARD_SSE2: &str = "libjpeg-turbo forward, sse2";
pub const FORWARD10_C: &str = "FFmpeg forward10, C";

pub type InPlace = unsafe extern "C" fn(*mut i16);
type Store = unsafe extern "C" fn(*mut u8, isize, *mut i16);

macro_rules! ffmpeg {
    ($($idct:ident, $put:ident $(, $add:ident)?;)*) => {
        unsafe extern "C" {$(
            fn $idct(block: *mut i16);
            fn $put(dest: *mut u8, stride: isize, block: *mut i16);
            $(fn $add(dest: *mut u8, stride: isize, block: *mut i16);)?
        )*}
    };
}

ffmpeg! {
    ff_xvid_idct_sse2, ff_xvid_idct_put_sse2, ff_xvid_idct_add_sse2;
    ff_simple_idct8_avx, ff_simple_idct8_put_avx, ff_simple_idct8_add_avx;
    ff_simple_idct8_sse2, ff_simple_idct8_put_sse2, ff_simple_idct8_add_sse2;
    ff_simple_idct_int16_8bit, ff_simple_idct_put_int16_8bit, ff_simple_idct_add_int16_8bit;
    ff_simple_idct10_avx, ff_simple_idct10_put_avx;
    ff_simple_idct12_avx, ff_simple_idct12_put_avx;
    ff_simple_idct_int16_12bit, ff_simple_idct_put_int16_12bit;
}

unsafe extern "C" {
    fn ff_prores_idct_put_10_avx(dest: *mut u16, stride: isize, block: *mut i16, table: *const i16);
    fn ff_prores_idct_12(block: *mut i16, quantisers: *const i16);
    fn ff_jpeg_fdct_islow_10(block: *mut i16);
    fn idct_sse2_skal(block: *mut i16);
    fn mpeg2_idct_copy_sse2(block: *mut i16, dest: *mut u8, stride: c_int);
    fn mpeg2_idct_add_sse2(last: c_int, block: *mut i16, dest: *mut u8, stride: c_int);
    fn jsimd_idct_islow_avx2(table: *const u16, block: *mut i16, rows: *const *mut u8, column: u32);
    fn jsimd_convsamp_avx2(rows: *const *mut u8, column: u32, samples: *mut i16);
    fn jsimd_convsamp_sse2(rows: *const *mut u8, column: u32, samples: *mut i16);
    fn jsimd_fdct_islow_sse2(samples: *mut i16);
    fn jsimd_quantize_sse2(block: *mut i16, divisors: *const u16, coefficients: *mut i16);
    fn jsimd_fdct_islow_avx2(samples: *mut i16);
    fn jsimd_quantize_avx2(block: *mut i16, divisors: *const u16, coefficients: *mut i16);
}

const NATURAL: Convention = Convention::NATURAL;
const TRANSPOSED: Convention = Convention { place: |index| index % 8 * 8 + index / 8, ..NATURAL };
const EVENS_FIRST: Convention =
    Convention { place: |index| index / 8 * 8 + index % 2 * 4 + index % 8 / 2, ..NATURAL };
pub const JPEG: Convention = Convention { level: 128, ..NATURAL };
pub const JPEG_FORWARD: Convention = Convention { is_forward: true, ..NATURAL };
pub const JPEG_FORWARD12: Convention = Convention { level: 2048, bits: 12, ..JPEG_FORWARD };
pub const FORWARD_WORDS: Convention =
    Convention { scale: FORWARD_QUANTISER, bits: 10, ..JPEG_FORWARD };
pub const FORWARD10: Convention = Convention { scale: 4 * FORWARD_QUANTISER, ..FORWARD_WORDS };
pub const PRORES10: Convention = Convention { scale: 4, level: 512, bits: 10, ..NATURAL };
pub const SHIFTED_12: Convention = Convention { level: 2048, bits: 12, ..NATURAL };

/// With these the blocks mean the same to a kernel that dequantises. They do not affect its speed.
pub static ONES: Aligned<[u16; 64]> = Aligned([1; 64]);

/// The CPU must have AVX2.
pub fn peers() -> Vec<Entry> {
    let deep = |bits, convention| Convention { bits, ..convention };
    #[rustfmt::skip]
    let ffmpeg: [(_, _, InPlace, &[Store]); 7] = [
        (XVID, EVENS_FIRST, ff_xvid_idct_sse2, &[ff_xvid_idct_put_sse2, ff_xvid_idct_add_sse2]),
        (SIMPLE_AVX, TRANSPOSED, ff_simple_idct8_avx, &[ff_simple_idct8_put_avx, ff_simple_idct8_add_avx]),
        (SIMPLE_SSE2, TRANSPOSED, ff_simple_idct8_sse2, &[ff_simple_idct8_put_sse2, ff_simple_idct8_add_sse2]),
        (SIMPLE_C, NATURAL, ff_simple_idct_int16_8bit, &[ff_simple_idct_put_int16_8bit, ff_simple_idct_add_int16_8bit]),
        (SIMPLE10_AVX, deep(10, TRANSPOSED), ff_simple_idct10_avx, &[ff_simple_idct10_put_avx]),
        (SIMPLE12_AVX, deep(12, TRANSPOSED), ff_simple_idct12_avx, &[ff_simple_idct12_put_avx]),
        (SIMPLE12_C, deep(12, NATURAL), ff_simple_idct_int16_12bit, &[ff_simple_idct_put_int16_12bit]),
    ];
    let mut entries = Vec::new();
    for (name, convention, idct, stores) in ffmpeg {
        entries.extend(like_ffmpeg(name, convention, idct, stores));
    }
    entries.extend(like_ffmpeg(SKAL, NATURAL, idct_sse2_skal, &[]));
    entries.extend(like_ffmpeg(FORWARD10_C, FORWARD10, ff_jpeg_fdct_islow_10, &[]));
    entries.extend(libmpeg2().into_iter().chain(prores()).chain(libjpeg()));
    entries
}

/// `stores` has put, and then add, as far as the kernel has them.
pub fn like_ffmpeg(
    name: &str,
    convention: Convention,
    idct: InPlace,
    stores: &[Store],
) -> Vec<Entry> {
    // SAFETY: each call gets an aligned block.
    let mut entries =
        vec![convention.entry(name, Operation::InPlace, move |at| unsafe { idct(at.block) })];
    for (operation, &store) in [Operation::Put, Operation::Add].into_iter().zip(stores) {
        // SAFETY: each call gets an aligned block and 8 rows of pixels.
        entries.push(convention.entry(name, operation, move |at| unsafe {
            store(at.pixels, STRIDE as isize, at.block)
        }));
    }
    entries
}

fn libmpeg2() -> [Entry; 2] {
    /// The position of the last coefficient, for a block that may be more than a lone DC.
    const ANY_BLOCK: c_int = 63;
    let convention = Convention { scale: 16, ..EVENS_FIRST };
    // SAFETY: each call gets an aligned block and 8 rows of pixels.
    unsafe {
        [
            convention.entry(MPEG2, Operation::Put, |at| {
                mpeg2_idct_copy_sse2(at.block, at.pixels, STRIDE as c_int)
            }),
            convention.entry(MPEG2, Operation::Add, |at| {
                mpeg2_idct_add_sse2(ANY_BLOCK, at.block, at.pixels, STRIDE as c_int)
            }),
        ]
    }
}

fn prores() -> [Entry; 2] {
    let transposed = Convention { place: TRANSPOSED.place, ..PRORES10 };
    // SAFETY: each call gets an aligned block and 8 rows of pixels.
    unsafe {
        [
            transposed.entry(PRORES10_AVX, Operation::Put, |at| {
                ff_prores_idct_put_10_avx(
                    at.pixels.cast(),
                    STRIDE as isize,
                    at.block,
                    ONES.0.as_ptr().cast(),
                )
            }),
            SHIFTED_12.entry(PRORES12_C, Operation::Put, |at| {
                ff_prores_idct_12(at.block, ONES.0.as_ptr().cast());
                // The decoder's own store is private to it.
                for (y, row) in (*at.block.cast::<Block>()).as_chunks::<8>().0.iter().enumerate() {
                    let mut row = *row;
                    row.iter_mut().for_each(|sample| *sample = (*sample).clamp(4, 4091));
                    at.pixels.add(y * STRIDE).cast::<[i16; 8]>().write(row);
                }
            }),
        ]
    }
}

fn libjpeg() -> [Entry; 3] {
    /// Its coefficients come out 8 times too large.
    const DIVISOR: u32 = 8 * FORWARD_QUANTISER as u32;
    /// It adds the second row, and takes the high half of a product with the first and the third.
    static DIVISORS: Aligned<[[u16; 64]; 3]> =
        Aligned([[1 << 15; 64], [DIVISOR as u16 / 2; 64], [((1 << 17) / DIVISOR) as u16; 64]]);
    // SAFETY: each call gets an aligned block and 8 rows of pixels.
    unsafe {
        [
            JPEG.entry(ISLOW, Operation::Put, |at| {
                jsimd_idct_islow_avx2(
                    ONES.0.as_ptr(),
                    at.block,
                    at.rows.0.as_ptr(),
                    at.rows.1 as u32,
                )
            }),
            JPEG_FORWARD.entry(FORWARD, Operation::InPlace, |at| {
                let mut workspace = std::mem::MaybeUninit::<Aligned<Block>>::uninit();
                let samples = workspace.as_mut_ptr().cast();
                jsimd_convsamp_avx2(at.block_rows.0.as_ptr(), at.block_rows.1 as u32, samples);
                jsimd_fdct_islow_avx2(samples);
                jsimd_quantize_avx2(at.block, DIVISORS.0.as_ptr().cast(), samples);
            }),
            JPEG_FORWARD.entry(FORWARD_SSE2, Operation::InPlace, |at| {
                let mut workspace = std::mem::MaybeUninit::<Aligned<Block>>::uninit();
                let samples = workspace.as_mut_ptr().cast();
                jsimd_convsamp_sse2(at.block_rows.0.as_ptr(), at.block_rows.1 as u32, samples);
                jsimd_fdct_islow_sse2(samples);
                jsimd_quantize_sse2(at.block, DIVISORS.0.as_ptr().cast(), samples);
            }),
        ]
    }
}
