//! Every instruction set and entry point of the standards' kernels gives the scalar path's bits.

use crate::block_families::Family;
use idct_core::{Algorithm, Block, Isa, Kernels};

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::AnnexW, Algorithm::AnnexWPublished, Algorithm::Iso23002_2, Algorithm::Tdc1010];

/// Calls `check` with each path, `count` blocks of a family, and their scalar samples.
fn for_each_path(count: usize, check: impl Fn(Kernels, &[Block], &[Block], &str)) {
    for algorithm in ALGORITHMS {
        let scalar = Kernels::new(algorithm, Isa::Scalar).unwrap();
        for family in Family::ALL {
            let inputs: Vec<Block> = family.blocks().take(count).collect();
            let mut samples = inputs.clone();
            samples.iter_mut().for_each(|block| scalar.idct(block));
            for &isa in Isa::ALL {
                match Kernels::new(algorithm, isa) {
                    Ok(path) if path.isa() == isa => {
                        check(
                            path,
                            &inputs,
                            &samples,
                            &format!("{algorithm:?}, {isa:?}, {family:?}"),
                        );
                    }
                    _ => {}
                }
            }
        }
    }
}

#[test]
fn vector_paths_are_chosen_where_they_exist() {
    let chosen = |algorithm, isa| Kernels::new(algorithm, isa).unwrap().isa();
    for &isa in Isa::ALL.iter().filter(|isa| isa.is_supported()) {
        let capped = if isa == Isa::Avx512 { Isa::Avx2 } else { isa };
        assert_eq!(chosen(Algorithm::AnnexW, isa), capped);
        assert_eq!(chosen(Algorithm::AnnexWPublished, isa), capped);
        let avx2_or_scalar = if capped == Isa::Avx2 { capped } else { Isa::Scalar };
        assert_eq!(chosen(Algorithm::Iso23002_2, isa), avx2_or_scalar);
    }
}

#[test]
fn in_place() {
    for_each_path(20_000, |path, inputs, samples, name| {
        for (input, expected) in inputs.iter().zip(samples) {
            let mut block = *input;
            path.idct(&mut block);
            assert_eq!(&block, expected, "{name}: {input:?}");
        }
    });
}

#[test]
fn batches_of_any_length_leave_their_neighbours_alone() {
    for_each_path(5_001, |path, inputs, samples, name| {
        for length in (0..20).chain([33, 4_999]) {
            let mut blocks = inputs[..length + 2].to_vec();
            path.batch(&mut blocks[1..=length]);
            assert!(blocks[1..=length] == samples[1..=length], "{name}: {length} blocks");
            assert_eq!([blocks[0], blocks[length + 1]], [inputs[0], inputs[length + 1]]);
        }
    });
}

#[test]
fn put_and_add_touch_only_their_pixels_with_either_sign_of_stride() {
    const WIDTH: isize = 11;
    for_each_path(1_000, |path, inputs, samples, name| {
        let raw = path.raw();
        for (n, (input, samples)) in inputs.iter().zip(samples).enumerate() {
            let (origin, stride) = [(WIDTH + 1, WIDTH), (8 * WIDTH + 2, -WIDTH)][n % 2];
            for (store, prediction_weight) in [(raw.put, 0), (raw.add, 1)] {
                let mut picture: Vec<u8> =
                    (0..10 * WIDTH as usize).map(|i| (n + 37 * i) as u8).collect();
                let mut expected = picture.clone();
                for (i, sample) in (0..).zip(samples) {
                    let pixel = &mut expected[(origin + i / 8 * stride + i % 8) as usize];
                    *pixel = (sample + prediction_weight * i16::from(*pixel)).clamp(0, 255) as u8;
                }
                let mut block = *input;
                // SAFETY: all 8 rows lie in the picture, and the pointer covers one block.
                unsafe { store(picture.as_mut_ptr().offset(origin), stride, block.as_mut_ptr()) };
                assert_eq!(picture, expected, "{name}: {input:?}");
                assert_eq!(&block, input, "{name}");
            }
        }
    });
}
