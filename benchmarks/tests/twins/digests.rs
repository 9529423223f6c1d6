//! The twins for 12-bit JPEG and DNxHR. Their peers' output must also have the digests that the
//! tests of `idct-core` expect of every instruction set.

use std::array::from_fn;

use idct_core::LibjpegDivisors12;

use crate::peer_cases::{self, Outputs};
use crate::{dequantising_paths, forward, shims};

#[test]
fn libjpeg_islow_forward12() {
    let (peer, paths, mut outputs) =
        (shims::libjpeg12().unwrap(), forward::paths(), Outputs::default());
    for (quantisers, blocks) in peer_cases::pictures() {
        let divisors = LibjpegDivisors12::new(&quantisers).unwrap();
        // SAFETY: the pointer covers a table.
        unsafe { (peer.prepare_encoder)(quantisers.as_ptr()) };
        for samples in blocks {
            let mut expected = [0; 64];
            // SAFETY: the encoder is prepared, and each pointer covers a block.
            unsafe { (peer.encode)(expected.as_mut_ptr(), samples.as_ptr()) };
            for path in &paths {
                let actual = path.libjpeg_islow_forward12(&samples, 8, &divisors);
                assert_eq!(actual, expected, "{:?}: {samples:?} {quantisers:?}", path.isa());
            }
            outputs.add(expected);
        }
    }
    assert_eq!(outputs.digest(), peer_cases::ISLOW_FORWARD12);
}

#[test]
fn libjpeg_islow_put12() {
    let (peer, paths, mut outputs) =
        (shims::libjpeg12().unwrap(), dequantising_paths(), Outputs::default());
    for (quantisers, blocks) in peer_cases::coefficients() {
        // SAFETY: the pointer covers a table.
        unsafe { (peer.prepare_decoder)(quantisers.as_ptr()) };
        for block in blocks {
            let mut expected = [0_u16; 64];
            let start = expected.as_mut_ptr();
            let rows: [_; 8] = from_fn(|y| start.wrapping_add(8 * y));
            // SAFETY: the decoder is prepared, and the rows lie in `expected`.
            unsafe { (peer.decode)(rows.as_ptr(), 0, block.as_ptr()) };
            for path in &paths {
                let mut actual = [0; 64];
                path.libjpeg_islow_put12(&mut actual, 8, &block, &quantisers);
                assert_eq!(actual, expected, "{:?}: {block:?} {quantisers:?}", path.isa());
            }
            outputs.add(expected.map(u16::cast_signed));
        }
    }
    assert_eq!(outputs.digest(), peer_cases::ISLOW_PUT12);
}

#[test]
fn ffmpeg_forward10_quantise() {
    let (peer, paths, mut outputs) =
        (shims::dnxhr().unwrap(), forward::paths(), Outputs::default());
    for (by, blocks) in peer_cases::dnxhr() {
        // SAFETY: the pointer covers a table.
        unsafe { (peer.prepare)(by.multipliers.as_ptr(), by.bias, by.shift) };
        for samples in blocks {
            let mut expected = samples;
            // SAFETY: the encoder is prepared, and the pointer covers a block.
            let last = unsafe { (peer.quantise)(expected.as_mut_ptr()) };
            for path in &paths {
                let mut block = samples;
                let result =
                    path.ffmpeg_forward10_quantise(&mut block, &by.multipliers, by.bias, by.shift);
                assert_eq!(
                    (block, result),
                    (expected, last as usize),
                    "{:?}: {samples:?} {by:?}",
                    path.isa()
                );
            }
            outputs.add(expected);
            outputs.add([last as i16]);
        }
    }
    assert_eq!(outputs.digest(), peer_cases::FORWARD10_QUANTISE);
}
