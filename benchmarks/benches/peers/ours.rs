//! Our kernels, each with the peers that it is set against.

use std::hint::black_box;
use std::slice;

use idct_core::{
    Algorithm, Block, DequantisingKernels, ForwardKernels, Isa, Kernels, LibjpegDivisors,
    LibjpegDivisors12, fast, jpeg,
};
use idct_runner::bench::Operation;

use crate::contender::{Convention, Entry, FORWARD_QUANTISER};
use crate::optional::{DNXHR_C, FORWARD12_C, ISLOW12_C, LISTING, QUARTERS, ipp_name};
use crate::peer::*;
use crate::timing::STRIDE;

/// The names of kernels.
type Rivals = Vec<String>;

/// These, and the kernel of one kind that IPP has for the instruction set.
fn with_ipp(names: &[&str], kind: &str, isa: Isa) -> Rivals {
    [named(names), vec![ipp_name(kind, isa)]].concat()
}

fn named(names: &[&str]) -> Rivals {
    names.iter().map(|&name| name.to_owned()).collect()
}

pub fn ours() -> Vec<(Entry, Rivals)> {
    let mut entries = Vec::new();
    for &isa in Isa::ALL.iter().rev().filter(|isa| isa.is_supported()) {
        let (of_fast, of_simple): (&[_], &[_]) = match isa {
            Isa::Scalar => (&[SIMPLE_C], &[SIMPLE_C]),
            Isa::Sse2 => (&[SIMPLE_SSE2], &[SIMPLE_SSE2]),
            _ => (&[XVID, SIMPLE_AVX, SKAL, MPEG2, ISLOW], &[SIMPLE_AVX]),
        };
        entries.extend(algorithm(Algorithm::Fast, isa, with_ipp(of_fast, "inverse", isa)));
        entries.extend(algorithm(
            Algorithm::FfmpegSimple,
            isa,
            with_ipp(of_simple, "inverse", isa),
        ));
        entries.extend(forward(isa));
        entries.extend(twelve_bit(isa));
        if matches!(isa, Isa::Avx2 | Isa::Avx512) {
            entries.extend(algorithm(Algorithm::FfmpegSimple10, isa, named(&[SIMPLE10_AVX])));
            entries.extend(algorithm(Algorithm::FfmpegSimple12, isa, named(&[SIMPLE12_AVX])));
            entries.extend(dequantising(isa));
        }
    }
    entries.extend(algorithm(Algorithm::AnnexW, Isa::Avx2, named(&[LISTING])));
    entries.extend(shortcuts());
    entries.extend(jpeg());
    entries
}

fn algorithm(algorithm: Algorithm, isa: Isa, rivals: Rivals) -> Vec<(Entry, Rivals)> {
    let name = format!("{}, {}", algorithm.name(), isa.name());
    let raw = black_box(Kernels::new(algorithm, isa).expect("the CPU was asked").raw());
    let convention = Convention { bits: algorithm.bit_depth(), ..Convention::NATURAL };
    let mut entries = like_ffmpeg(&name, convention, raw.idct, &[raw.put, raw.add]);
    // SAFETY: each call gets as many blocks as it is told.
    entries.push(
        convention.batch_entry(&name, move |blocks, count| unsafe { (raw.batch)(blocks, count) }),
    );
    entries.into_iter().map(|entry| (entry, rivals.clone())).collect()
}

fn dequantising(isa: Isa) -> [(Entry, Rivals); 4] {
    let raw = black_box(DequantisingKernels::new(isa).expect("the CPU was asked").raw());
    let name = |kernel: &str| format!("{kernel}, {}", isa.name());
    let prores = |kernel, convention: Convention, put: unsafe extern "C" fn(_, _, _, _)| {
        // SAFETY: each call gets a block and 8 rows of pixels.
        convention.entry(&name(kernel), Operation::Put, move |at| unsafe {
            put(at.pixels.cast::<u16>(), STRIDE as isize, at.block, ONES.0.as_ptr().cast::<i16>())
        })
    };
    // SAFETY: each call gets a block and 8 rows of pixels.
    let islow = JPEG.entry(&name("libjpeg-islow"), Operation::Put, move |at| unsafe {
        (raw.libjpeg_islow_put_rows)(at.rows.0.as_ptr(), at.rows.1, at.block, ONES.0.as_ptr())
    });
    let put = black_box(jpeg::put_on(isa).expect("the CPU was asked"));
    // SAFETY: each call gets a block and 8 rows of pixels.
    let jpeg = JPEG.entry(&name("jpeg::put"), Operation::Put, move |at| unsafe {
        put(at.pixels, STRIDE as isize, at.block, ONES.0.as_ptr())
    });
    [
        (prores("ffmpeg-prores10", PRORES10, raw.ffmpeg_prores10_put), named(&[PRORES10_AVX])),
        (prores("ffmpeg-prores12", SHIFTED_12, raw.ffmpeg_prores12_put), named(&[PRORES12_C])),
        (islow, with_ipp(&[ISLOW], "shifted", isa)),
        (jpeg, with_ipp(&[ISLOW], "shifted", isa)),
    ]
}

fn twelve_bit(isa: Isa) -> [(Entry, Rivals); 2] {
    let put = black_box(DequantisingKernels::new(isa).expect("the CPU was asked").raw())
        .libjpeg_islow_put12_rows;
    let forward = black_box(ForwardKernels::new(isa).expect("the CPU was asked").raw())
        .libjpeg_islow_forward12_rows;
    let name = |kernel: &str| format!("{kernel}, {}", isa.name());
    let divisors = LibjpegDivisors12::new(&[FORWARD_QUANTISER as u16; 64]).expect("it is not 0");
    let divisors: &_ = Box::leak(Box::new(divisors));
    // SAFETY: each call gets a block and 8 rows of pixels. A kernel reads samples before it writes.
    unsafe {
        let put = SHIFTED_12.entry(&name("libjpeg-islow12"), Operation::Put, move |at| {
            put(at.rows.0.as_ptr().cast(), at.rows.1 / 2, at.block, ONES.0.as_ptr())
        });
        let forward =
            JPEG_FORWARD12.entry(&name("libjpeg-forward12"), Operation::InPlace, move |at| {
                forward(at.block, at.word_rows.0.as_ptr(), at.word_rows.1, 1, divisors)
            });
        [(put, named(&[ISLOW12_C])), (forward, named(&[FORWARD12_C]))]
    }
}

/// The forms of `fast` for small decoders. Those for a lone DC are set against the whole transform.
fn shortcuts() -> [(Entry, Rivals); 3] {
    let isa = Kernels::best(Algorithm::Fast).isa();
    let shifted: fn(&mut [u8], _, &Block) = black_box(fast::put_shifted);
    let lone_dc = |name, operation, store: unsafe fn(_, _, _)| {
        let (store, convention) =
            (black_box(store), Convention { is_dc_only: true, ..Convention::NATURAL });
        // SAFETY: each call gets a block and 8 rows of pixels.
        let entry = convention.entry(name, operation, move |at| unsafe {
            store(at.pixels, STRIDE as isize, *at.block)
        });
        (entry, vec![format!("fast, {}", isa.name())])
    };
    // SAFETY: each call gets a block and 8 rows of pixels.
    let shifted = JPEG.entry("fast::put_shifted", Operation::Put, move |at| unsafe {
        shifted(slice::from_raw_parts_mut(at.pixels, 7 * STRIDE + 8), STRIDE, &*at.block.cast())
    });
    [
        lone_dc("fast::put_dc", Operation::Put, fast::put_dc_raw),
        lone_dc("fast::add_dc", Operation::Add, fast::add_dc_raw),
        (shifted, with_ipp(&[ISLOW], "shifted", isa)),
    ]
}

/// On the best instruction set, which is all that these functions offer.
fn jpeg() -> [(Entry, Rivals); 3] {
    static QUANTISERS: jpeg::Quantisers = [FORWARD_QUANTISER as u16; 64];
    let put: unsafe fn(_, _, &Block, &_) = black_box(jpeg::put_raw);
    let put12: unsafe fn(_, _, &Block, &_) = black_box(jpeg::put12_raw);
    let forward: unsafe fn(_, _, &_) -> Block = black_box(jpeg::forward_raw);
    // SAFETY: each call gets a block and 8 rows of pixels.
    unsafe {
        let put = JPEG.entry("jpeg::put", Operation::Put, move |at| {
            put(at.pixels, STRIDE as isize, &*at.block.cast(), &ONES.0)
        });
        let put12 = SHIFTED_12.entry("jpeg::put12", Operation::Put, move |at| {
            put12(at.pixels.cast(), STRIDE as isize / 2, &*at.block.cast(), &ONES.0)
        });
        let forward = JPEG_FORWARD.entry("jpeg::forward", Operation::InPlace, move |at| {
            at.block.cast::<Block>().write(forward(at.block.cast(), 8, &QUANTISERS))
        });
        [(put, named(&[ISLOW])), (put12, named(&[SIMPLE12_C])), (forward, named(&[FORWARD]))]
    }
}

fn forward(isa: Isa) -> [(Entry, Rivals); 3] {
    let raw = black_box(ForwardKernels::new(isa).expect("the CPU was asked").raw());
    let name = |kernel: &str| format!("{kernel}, {}", isa.name());
    let divisors = LibjpegDivisors::new(&[FORWARD_QUANTISER as u16; 64]).expect("it is in range");
    let divisors: &_ = Box::leak(Box::new(divisors));
    // SAFETY: each call gets a block, whose samples the kernel reads before it writes.
    unsafe {
        let islow = JPEG_FORWARD.entry(&name("libjpeg-forward"), Operation::InPlace, move |at| {
            let (rows, column) = at.block_rows;
            (raw.libjpeg_islow_forward_rows)(at.block, rows.as_ptr().cast(), column, 1, divisors)
        });
        let forward10 = FORWARD10.entry(&name("ffmpeg-forward10"), Operation::InPlace, move |at| {
            (raw.ffmpeg_forward10)(at.block)
        });
        let dnxhr = FORWARD_WORDS.entry(
            &name("ffmpeg-forward10-quantise"),
            Operation::InPlace,
            move |at| {
                (raw.ffmpeg_forward10_quantise)(at.block, QUARTERS.0.as_ptr(), 0, 16);
            },
        );
        let of_islow = if isa == Isa::Sse2 { FORWARD_SSE2 } else { FORWARD };
        [
            (islow, with_ipp(&[of_islow], "shifted forward", isa)),
            (forward10, with_ipp(&[FORWARD10_C], "forward", isa)),
            (dnxhr, named(&[DNXHR_C])),
        ]
    }
}
