//! Where a transform's samples go.

use core::array::from_fn;

use crate::Block;
use crate::simd::{Vector, both};

/// The pixels of a picture. Above 8 bits each is a `u16`, with no alignment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Pixels {
    pub(crate) lowest: i16,
    pub(crate) highest: i16,
}

impl Pixels {
    pub(crate) const BYTES: Self = Self::of_bits(8);

    pub(crate) const fn of_bits(bits: u32) -> Self {
        Self { lowest: 0, highest: (1 << bits) - 1 }
    }

    pub(crate) const fn are_bytes(self) -> bool {
        self.highest <= 255
    }
}

/// Names [`Pixels`] as a type.
pub(crate) trait Format {
    const PIXELS: Pixels;
}

/// Eight rows. The methods that store need each to be writable, and initialised if it is added to.
pub(crate) trait Output: Copy {
    /// Whether samples replace the coefficients. Otherwise they become pixels.
    const IN_PLACE: bool = false;
    /// Whether they are added to the pixels.
    const ADDS: bool = false;

    /// # Safety
    /// `y` must be below 8, and the rows must exist.
    unsafe fn row(self, y: usize) -> *mut u8;

    /// Stores a whole block, without vectors.
    #[inline(always)]
    unsafe fn store(self, samples: &Block, pixels: Pixels) {
        for (y, &samples) in samples.as_chunks::<8>().0.iter().enumerate() {
            // SAFETY: the caller vouches for the rows.
            unsafe {
                let (row, adds) = (self.row(y), Self::ADDS);
                let (bytes, words) = (row.cast::<[u8; 8]>(), row.cast::<[i16; 8]>());
                if Self::IN_PLACE {
                    words.write(samples);
                } else if pixels.are_bytes() {
                    let old = if adds { bytes.read() } else { [0; 8] };
                    let sum = |x: usize| samples[x].saturating_add(old[x].into());
                    bytes.write(from_fn(|x| sum(x).clamp(0, 255) as u8));
                } else {
                    let old = if adds { words.read_unaligned() } else { [0; 8] };
                    let sum = |x: usize| i32::from(samples[x]) + i32::from(old[x] as u16);
                    let (lowest, highest) = (pixels.lowest.into(), pixels.highest.into());
                    words.write_unaligned(from_fn(|x| sum(x).clamp(lowest, highest) as i16));
                }
            }
        }
    }

    /// Stores two rows from each lane, those that `rows(lane)` names.
    #[inline(always)]
    unsafe fn store_vectors<V: Vector, F: Format>(
        self,
        mut samples: [V; 2],
        rows: impl Fn(usize) -> [usize; 2],
    ) {
        // SAFETY: the caller vouches for the rows.
        unsafe {
            let row = |lane: usize, which: usize| self.row(rows(lane)[which]);
            if const { !Self::IN_PLACE && F::PIXELS.are_bytes() } {
                if Self::ADDS {
                    samples = both!(|which| samples[which]
                        .saturating_add(V::load_bytes(|lane| row(lane, which))));
                }
                let bytes = samples[0].pack_bytes(samples[1]);
                return bytes.store_bytes(|lane| [row(lane, 0), row(lane, 1)]);
            }
            both!(|which| {
                let mut words = samples[which];
                let place = |lane: usize| row(lane, which).cast::<i16>();
                if Self::ADDS {
                    // Less 2^15, any `u16` is a word, and saturation is the clamp at 0.
                    let half = words.splat(i16::MIN);
                    let sum = V::load_lanes(|lane| place(lane)).xor(half).saturating_add(words);
                    words = sum.min(sum.splat(F::PIXELS.highest ^ i16::MIN)).xor(half);
                } else if !Self::IN_PLACE {
                    words = words
                        .max(words.splat(F::PIXELS.lowest))
                        .min(words.splat(F::PIXELS.highest));
                }
                let ascends = V::LANES == 2 && rows(1)[which] == rows(0)[which] + 1;
                if Self::IN_PLACE && ascends {
                    words.store(place(0));
                } else {
                    words.store_lanes(place);
                }
            });
        }
    }
}

/// The block that held the coefficients.
#[derive(Clone, Copy)]
pub(crate) struct InPlace(pub(crate) *mut i16);

impl Output for InPlace {
    const IN_PLACE: bool = true;

    #[inline(always)]
    unsafe fn row(self, y: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the row.
        unsafe { self.0.add(8 * y).cast() }
    }
}

/// Rows that lie `stride` bytes apart.
#[derive(Clone, Copy)]
pub(crate) struct Strided<const ADD: bool> {
    pub(crate) dest: *mut u8,
    pub(crate) stride: isize,
}

impl<const ADD: bool> Output for Strided<ADD> {
    const ADDS: bool = ADD;

    #[inline(always)]
    unsafe fn row(self, y: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the row.
        unsafe { self.dest.offset(y as isize * self.stride) }
    }
}

/// Rows with a pointer each, as in libjpeg.
#[derive(Clone, Copy)]
pub(crate) struct Listed {
    pub(crate) rows: *const *mut u8,
    pub(crate) column: usize,
}

impl Output for Listed {
    #[inline(always)]
    unsafe fn row(self, y: usize) -> *mut u8 {
        // SAFETY: the caller vouches for the list and the row.
        unsafe { self.rows.add(y).read().add(self.column) }
    }
}

/// The stride as the raw kernels take it, once 8 separate rows are known to fit `length` samples.
#[inline]
pub(crate) fn checked_stride(length: usize, stride: usize) -> isize {
    assert!(
        stride >= 8 && stride.saturating_mul(7).saturating_add(8) <= length,
        "8 rows of 8 samples with stride {stride} do not fit {length} samples"
    );
    stride as isize
}
