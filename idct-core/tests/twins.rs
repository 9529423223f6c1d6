//! A released kernel's bits are frozen, on every input. These digests are of the twins as released.
//! The unit tests hold every other path to the same bits.

use std::array::from_fn;

use idct_core::conformance::SplitMix;
use idct_core::{Algorithm, Block, DequantisingKernels, Kernels};

use crate::annex_w_digests::digest;

#[test]
fn in_place_bits_are_frozen() {
    use Algorithm::*;
    let twins = [FfmpegSimple, FfmpegSimple10, FfmpegSimple12, LibjpegIslow];
    let expected = [
        "b487b91949384be48bd71bcf0257878ecf7508f87877164a2519ea4b38b85e96",
        "8b3f8ec8ffb966ed80846775ccdd5148c391ff566f7568a5edcc58fb63ce49e2",
        "01025dabcc8dd5a3e0ddbe7f3d67d4e473de33f110af9c6d6703a5f509e12572",
        "4bd46fc119f147b58c2173ea148b27fa0efef1d324fb5d9f2a30d3f9d0f8dfe2",
    ];
    let actual = twins.map(|twin| {
        let kernels = Kernels::best(twin);
        digest(|block| kernels.idct(block))
    });
    assert_eq!(actual, expected);
}

/// The digest of a kernel's pixels. Each block has quantisers of its own, of 1 to 16 bits.
fn digest_of_pixels<P: Copy + Default + Into<i32>>(
    put: impl Fn(&mut [P], &Block, &Block),
) -> String {
    let mut random = SplitMix(1);
    digest(|block| {
        let limit = 2 << (random.below(16) * random.below(2));
        let (quantisers, mut pixels) =
            (from_fn(|_| random.below(limit) as i16), [P::default(); 64]);
        put(&mut pixels, block, &quantisers);
        *block = pixels.map(|pixel| pixel.into() as i16);
    })
}

#[test]
fn dequantising_bits_are_frozen() {
    let expected = [
        "157ce17cc572b70e83d52672f53411d149e95b86c7693b9bb4af2993be6030b0",
        "8bbf1c815ebe46581c9b5ed977d65760a3a99726dc494dcb0457e1a5f7a199fc",
        "aca3e49df83b3dfd890f987c27f27fe0d60830083c35a92465bfdfcc016c324b",
    ];
    let kernels = DequantisingKernels::best();
    let actual = [
        digest_of_pixels(|dest, block, table| kernels.ffmpeg_prores10_put(dest, 8, block, table)),
        digest_of_pixels(|dest, block, table| kernels.ffmpeg_prores12_put(dest, 8, block, table)),
        digest_of_pixels(|dest, block, table| {
            kernels.libjpeg_islow_put(dest, 8, block, &table.map(i16::cast_unsigned))
        }),
    ];
    assert_eq!(actual, expected);
}
