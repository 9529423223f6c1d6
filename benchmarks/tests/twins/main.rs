//! Each twin gives its peer's output on every instruction set of this CPU.
//!
//! The peers' x86 paths are among those compared, so this needs AVX2.

mod digests;
mod domain;
mod forward;
#[path = "../../../idct-core/tests/peer_cases/mod.rs"]
mod peer_cases;
#[path = "../../shims/mod.rs"]
mod shims;

use std::array::from_fn;
use std::ffi::c_void;

use domain::Domain;
use idct_core::conformance::SplitMix;
use idct_core::{Algorithm, Block, DequantisingKernels, Isa, Kernels};

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, align(32))]
struct Aligned<T>(T);

/// Wide enough for 8 rows of any pixel, 16 bytes apart.
type Picture = Aligned<[u16; 64]>;
const STRIDE: isize = 16;

type InPlace = unsafe extern "C" fn(*mut i16);
type Store = unsafe extern "C" fn(*mut u8, isize, *mut i16);

unsafe extern "C" {
    fn ff_simple_idct_int16_8bit(block: *mut i16);
    fn ff_simple_idct_put_int16_8bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct_add_int16_8bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct_int16_10bit(block: *mut i16);
    fn ff_simple_idct_put_int16_10bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct_add_int16_10bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct_int16_12bit(block: *mut i16);
    fn ff_simple_idct_put_int16_12bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct_add_int16_12bit(dest: *mut u8, stride: isize, block: *mut i16);
    fn ff_simple_idct8_avx(block: *mut i16);
    fn ff_simple_idct10_avx(block: *mut i16);
    fn ff_prores_idct_10(block: *mut i16, quantisers: *const i16);
    fn ff_prores_idct_12(block: *mut i16, quantisers: *const i16);
    fn ff_prores_idct_put_10_avx(
        dest: *mut u16,
        stride: isize,
        block: *mut i16,
        quantisers: *const i16,
    );
    fn jsimd_idct_islow_avx2(
        quantisers: *const c_void,
        block: *const i16,
        rows: *const *mut u8,
        column: u32,
    );
}

fn supported() -> impl Iterator<Item = Isa> {
    assert!(Isa::Avx2.is_supported(), "the peers' kernels need AVX2");
    Isa::ALL.iter().copied().filter(|isa| isa.is_supported())
}

/// The order that FFmpeg's assembly wants.
fn transposed(block: &Block) -> Aligned<Block> {
    Aligned(from_fn(|index| block[index % 8 * 8 + index / 8]))
}

fn in_place(idct: InPlace, mut block: Aligned<Block>) -> Block {
    // SAFETY: the CPU runs the kernel, and the block is aligned.
    unsafe { idct(block.0.as_mut_ptr()) };
    block.0
}

fn stored(store: Store, mut picture: Picture, block: Block) -> Picture {
    // SAFETY: the CPU runs the kernel, and the picture and the block are aligned.
    unsafe { store(picture.0.as_mut_ptr().cast(), STRIDE, Aligned(block).0.as_mut_ptr()) };
    picture
}

fn simple(
    algorithm: Algorithm,
    domain: Domain,
    c: (InPlace, [Store; 2]),
    assembly: Option<InPlace>,
) {
    let paths: Vec<_> = supported().map(|isa| Kernels::new(algorithm, isa).unwrap()).collect();
    let (mut random, bits) = (SplitMix(1), algorithm.bit_depth());
    domain.for_a_million_blocks(false, |block, _| {
        let prediction =
            Aligned(from_fn(|_| random.below(1 << if bits == 8 { 16 } else { bits }) as u16));
        let outputs = |idct, stores: [Store; 2]| {
            (in_place(idct, Aligned(*block)), stores.map(|store| stored(store, prediction, *block)))
        };
        let expected = outputs(c.0, c.1);
        for path in &paths {
            let raw = path.raw();
            assert_eq!(
                outputs(raw.idct, [raw.put, raw.add]),
                expected,
                "{:?}: {block:?}",
                path.isa()
            );
        }
        if let Some(assembly) = assembly {
            assert_eq!(in_place(assembly, transposed(block)), expected.0, "assembly: {block:?}");
        }
    });
}

#[test]
fn ffmpeg_simple() {
    let stores = [ff_simple_idct_put_int16_8bit, ff_simple_idct_add_int16_8bit];
    simple(
        Algorithm::FfmpegSimple,
        domain::simple(),
        (ff_simple_idct_int16_8bit, stores),
        Some(ff_simple_idct8_avx),
    );
}

#[test]
fn ffmpeg_simple10() {
    let stores = [ff_simple_idct_put_int16_10bit, ff_simple_idct_add_int16_10bit];
    simple(
        Algorithm::FfmpegSimple10,
        domain::simple10(),
        (ff_simple_idct_int16_10bit, stores),
        Some(ff_simple_idct10_avx),
    );
}

#[test]
fn ffmpeg_simple12() {
    let stores = [ff_simple_idct_put_int16_12bit, ff_simple_idct_add_int16_12bit];
    simple(
        Algorithm::FfmpegSimple12,
        domain::simple12(),
        (ff_simple_idct_int16_12bit, stores),
        None,
    );
}

fn dequantising_paths() -> Vec<DequantisingKernels> {
    supported().map(|isa| DequantisingKernels::new(isa).unwrap()).collect()
}

/// FFmpeg's C leaves the clamp to its caller.
fn prores(
    idct: unsafe extern "C" fn(*mut i16, *const i16),
    highest: i16,
    block: &Block,
    quantisers: &Block,
) -> [u16; 64] {
    let mut block = Aligned(*block);
    // SAFETY: both arrays are aligned blocks.
    unsafe { idct(block.0.as_mut_ptr(), Aligned(*quantisers).0.as_ptr()) };
    block.0.map(|sample| sample.clamp(4, highest) as u16)
}

#[test]
fn ffmpeg_prores10() {
    let paths = dequantising_paths();
    domain::prores10().for_a_million_blocks(true, |block, quantisers| {
        let expected = prores(ff_prores_idct_10, 1019, block, quantisers);
        for path in &paths {
            let mut actual = [0; 64];
            path.ffmpeg_prores10_put(&mut actual, 8, block, quantisers);
            assert_eq!(actual, expected, "{:?}: {block:?} {quantisers:?}", path.isa());
        }
        // The assembly rounds by adding 1 to each row's DC, and there parts with FFmpeg's own C.
        if (0..64).step_by(8).any(|dc| block[dc] * quantisers[dc] == i16::MAX) {
            return;
        }
        let (mut picture, mut input, table) =
            (Aligned([0; 64]), transposed(block), transposed(quantisers));
        // SAFETY: the CPU has AVX, and every array is aligned.
        unsafe {
            ff_prores_idct_put_10_avx(
                picture.0.as_mut_ptr(),
                STRIDE,
                input.0.as_mut_ptr(),
                table.0.as_ptr(),
            )
        };
        assert_eq!(picture.0, expected, "assembly: {block:?} {quantisers:?}");
    });
}

#[test]
fn ffmpeg_prores12() {
    let paths = dequantising_paths();
    domain::prores12().for_a_million_blocks(true, |block, quantisers| {
        let expected = prores(ff_prores_idct_12, 4091, block, quantisers);
        for path in &paths {
            let mut actual = [0; 64];
            path.ffmpeg_prores12_put(&mut actual, 8, block, quantisers);
            assert_eq!(actual, expected, "{:?}: {block:?} {quantisers:?}", path.isa());
        }
    });
}

#[test]
fn libjpeg_islow() {
    let paths = dequantising_paths();
    domain::islow().for_a_million_blocks(true, |block, quantisers| {
        let (mut expected, input, table) = ([0_u8; 64], Aligned(*block), Aligned(*quantisers));
        let start = expected.as_mut_ptr();
        let rows: [_; 8] = from_fn(|y| start.wrapping_add(8 * y));
        // SAFETY: the CPU has AVX2, the inputs are aligned, and the rows lie in `expected`.
        unsafe {
            jsimd_idct_islow_avx2(table.0.as_ptr().cast(), input.0.as_ptr(), rows.as_ptr(), 0)
        };
        for path in &paths {
            let mut actual = [0; 64];
            path.libjpeg_islow_put(&mut actual, 8, block, &quantisers.map(i16::cast_unsigned));
            assert_eq!(actual, expected, "{:?}: {block:?} {quantisers:?}", path.isa());
        }
    });
}
