//! The other IDCTs, and how each wants to be called.

use std::ffi::c_int;
use std::hint::black_box;

use idct_core::{Block, jpeg};
use idct_runner::bench::{Aligned, Operation, STRIDE};

use crate::entry::{Convention, Entry};
use crate::listing::InPlace;

pub const XVID: &str = "FFmpeg xvid, sse2";
pub const SIMPLE_AVX: &str = "FFmpeg simple, avx";
pub const SIMPLE_SSE2: &str = "FFmpeg simple, sse2";
pub const SIMPLE_C: &str = "FFmpeg simple, C";
pub const SKAL: &str = "xvid, sse2";
pub const MPEG2: &str = "libmpeg2, sse2";
pub const ISLOW: &str = "libjpeg-turbo islow, avx2";
pub const LISTING: &str = "Annex W listing, -O2";
pub const OUR_JPEG: &str = "jpeg::put";

type Store = unsafe extern "C" fn(*mut u8, isize, *mut Block);

unsafe extern "C" {
    fn ff_xvid_idct_sse2(block: *mut Block);
    fn ff_xvid_idct_put_sse2(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_xvid_idct_add_sse2(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct8_avx(block: *mut Block);
    fn ff_simple_idct8_put_avx(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct8_add_avx(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct8_sse2(block: *mut Block);
    fn ff_simple_idct8_put_sse2(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct8_add_sse2(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct_int16_8bit(block: *mut Block);
    fn ff_simple_idct_put_int16_8bit(dest: *mut u8, stride: isize, block: *mut Block);
    fn ff_simple_idct_add_int16_8bit(dest: *mut u8, stride: isize, block: *mut Block);
    fn idct_sse2_skal(block: *mut Block);
    fn mpeg2_idct_copy_sse2(block: *mut Block, dest: *mut u8, stride: c_int);
    fn mpeg2_idct_add_sse2(last: c_int, block: *mut Block, dest: *mut u8, stride: c_int);
    fn jsimd_idct_islow_avx2(
        quantisers: *const u16,
        block: *mut Block,
        rows: *const *mut u8,
        column: u32,
    );
}

const NATURAL: Convention = Convention { place: |index| index, scale: 1, level: 0 };
const TRANSPOSED: Convention = Convention { place: |index| index % 8 * 8 + index / 8, ..NATURAL };
const EVENS_FIRST: Convention =
    Convention { place: |index| index / 8 * 8 + index % 2 * 4 + index % 8 / 2, ..NATURAL };
const JPEG: Convention = Convention { level: 128, ..NATURAL };

/// With these the blocks mean the same to a JPEG kernel. Their values do not affect its speed.
static QUANTISERS: Aligned<jpeg::Quantisers> = Aligned([1; 64]);

/// Every peer. The CPU must have AVX2.
pub fn peers() -> Vec<Entry> {
    #[rustfmt::skip]
    let ffmpeg: [(_, _, InPlace, Store, Store); 4] = [
        (XVID, EVENS_FIRST, ff_xvid_idct_sse2, ff_xvid_idct_put_sse2, ff_xvid_idct_add_sse2),
        (SIMPLE_AVX, TRANSPOSED, ff_simple_idct8_avx, ff_simple_idct8_put_avx, ff_simple_idct8_add_avx),
        (SIMPLE_SSE2, TRANSPOSED, ff_simple_idct8_sse2, ff_simple_idct8_put_sse2, ff_simple_idct8_add_sse2),
        (SIMPLE_C, NATURAL, ff_simple_idct_int16_8bit, ff_simple_idct_put_int16_8bit, ff_simple_idct_add_int16_8bit),
    ];
    let mut entries = Vec::new();
    for (name, convention, idct, put, add) in ffmpeg {
        entries.push(in_place(name, convention, idct));
        for (operation, store) in [(Operation::Put, put), (Operation::Add, add)] {
            // SAFETY: each call gets an aligned block and 8 rows of pixels.
            entries.push(convention.entry(name, operation, move |block, pixels| unsafe {
                store(pixels, STRIDE as isize, block)
            }));
        }
    }
    entries.push(in_place(SKAL, NATURAL, idct_sse2_skal));
    entries.extend(libmpeg2());
    entries.push(islow());
    entries
}

pub fn listing(idct: InPlace) -> Entry {
    in_place(LISTING, NATURAL, idct)
}

fn in_place(name: &str, convention: Convention, idct: InPlace) -> Entry {
    // SAFETY: each call gets an aligned block.
    convention.entry(name, Operation::InPlace, move |block, _| unsafe { idct(block) })
}

fn libmpeg2() -> [Entry; 2] {
    /// The position of the last coefficient, for a block that may be more than a lone DC.
    const ANY_BLOCK: c_int = 63;
    let convention = Convention { scale: 16, ..EVENS_FIRST };
    // SAFETY: each call gets an aligned block and 8 rows of pixels.
    unsafe {
        [
            convention.entry(MPEG2, Operation::Put, |block, pixels| {
                mpeg2_idct_copy_sse2(block, pixels, STRIDE as c_int)
            }),
            convention.entry(MPEG2, Operation::Add, |block, pixels| {
                mpeg2_idct_add_sse2(ANY_BLOCK, block, pixels, STRIDE as c_int)
            }),
        ]
    }
}

fn islow() -> Entry {
    let mut rows = [std::ptr::null_mut::<u8>(); 8];
    JPEG.entry(ISLOW, Operation::Put, move |block, pixels| {
        // A decoder sets its row pointers up once for many blocks.
        if pixels.addr().wrapping_sub(rows[0].addr()) >= STRIDE {
            rows = std::array::from_fn(|y| pixels.wrapping_add(y * STRIDE));
        }
        let column = (pixels.addr() - rows[0].addr()) as u32;
        // SAFETY: each call gets an aligned block and 8 rows of pixels.
        unsafe { jsimd_idct_islow_avx2(QUANTISERS.0.as_ptr(), block, rows.as_ptr(), column) }
    })
}

/// Our JPEG kernel, on the terms of libjpeg-turbo's.
pub fn our_jpeg() -> Entry {
    let put: unsafe fn(_, _, &Block, &jpeg::Quantisers) = black_box(jpeg::put_raw);
    // SAFETY: each call gets a block and 8 rows of pixels.
    JPEG.entry(OUR_JPEG, Operation::Put, move |block, pixels| unsafe {
        put(pixels, STRIDE as isize, &*block, &QUANTISERS.0)
    })
}
