//! The forward twins against FFmpeg's function, and against libjpeg-turbo's encoder.

use std::array::from_fn;
use std::f64::consts::PI;

use idct_core::conformance::SplitMix;
use idct_core::{Block, ForwardKernels, LibjpegDivisors};

use crate::{Aligned, in_place, shims, supported};

unsafe extern "C" {
    fn ff_jpeg_fdct_islow_10(block: *mut i16);
}

pub fn paths() -> Vec<ForwardKernels> {
    supported().map(|isa| ForwardKernels::new(isa).unwrap()).collect()
}

/// Samples in `-limit..limit`: one frequency and noise, each of any size up to hard clipping.
fn samples(random: &mut SplitMix, limit: i32) -> Block {
    let [across, down]: [[f64; 8]; 2] = from_fn(|_| {
        let frequency = f64::from(random.below(8));
        from_fn(|n| ((2 * n + 1) as f64 * frequency * PI / 16.0).cos())
    });
    let (size, noise) = (1 << random.below(17), (1 << random.below(13)) - 1);
    let (mean, wave) = (random.within(limit), f64::from(random.within(size)));
    from_fn(|i| {
        let sample = mean + (wave * across[i % 8] * down[i / 8]) as i32 + random.within(noise);
        sample.clamp(-limit, limit - 1) as i16
    })
}

#[test]
fn ffmpeg_forward10() {
    let (paths, mut random) = (paths(), SplitMix(1));
    for _ in 0..1_000_000 {
        let block = samples(&mut random, 1024);
        let expected = in_place(ff_jpeg_fdct_islow_10, Aligned(block));
        for path in &paths {
            let mut actual = block;
            path.ffmpeg_forward10(&mut actual);
            assert_eq!(actual, expected, "{:?}: {block:?}", path.isa());
        }
    }
}

#[test]
fn libjpeg_islow_forward() {
    const COUNT: usize = 100;
    let encode = shims::libjpeg_encoder();
    let (paths, mut random) = (paths(), SplitMix(2));
    for _ in 0..1_000_000 / COUNT {
        let largest = (2 << random.below(13)) - 1;
        let quantisers = from_fn(|_| 1 + random.below(largest) as u16);
        let divisors = LibjpegDivisors::new(&quantisers).unwrap();
        let blocks: [Block; COUNT] = from_fn(|_| samples(&mut random, 128));
        let row = |y: usize| blocks.iter().flat_map(move |block| &block[8 * y..][..8]);
        let picture: Vec<u8> = (0..8).flat_map(row).map(|&f| (f + 128) as u8).collect();
        let mut expected = Aligned([[0; 64]; COUNT]);
        // SAFETY: the picture and the output hold `COUNT` blocks, and the output is aligned.
        unsafe {
            encode(expected.0.as_mut_ptr(), picture.as_ptr(), COUNT as u32, quantisers.as_ptr())
        };
        for path in &paths {
            for (index, (block, expected)) in blocks.iter().zip(&expected.0).enumerate() {
                let actual =
                    path.libjpeg_islow_forward(&picture[8 * index..], 8 * COUNT, &divisors);
                assert_eq!(&actual, expected, "{:?}: {block:?} {quantisers:?}", path.isa());
            }
        }
    }
}
