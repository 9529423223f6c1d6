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
        // SAFETY: the caller vouches for the rows.
        unsafe {
            if Self::IN_PLACE {
                self.row(0).cast::<Block>().write(*samples);
            } else if pixels.are_bytes() {
                self.update(samples, |sample, old: u8| {
                    sample.saturating_add(old.into()).clamp(0, 255) as u8
                });
            } else {
                let (lowest, highest) = (pixels.lowest.into(), pixels.highest.into());
                self.update(samples, |sample, old: u16| {
                    (i32::from(sample) + i32::from(old)).clamp(lowest, highest) as u16
                });
            }
        }
    }

    /// Makes each pixel `new(sample, prediction)`, in one loop that compiles to whole vectors.
    #[inline(always)]
    unsafe fn update<P: Copy + Default>(self, samples: &Block, new: impl Fn(i16, P) -> P) {
        // SAFETY: the caller vouches for the rows.
        unsafe {
            let row = |y: usize| self.row(y).cast::<[P; 8]>();
            let mut pixels: [[P; 8]; 8] =
                from_fn(|y| if Self::ADDS { row(y).read_unaligned() } else { [P::default(); 8] });
            for (pixel, &sample) in pixels.as_flattened_mut().iter_mut().zip(samples) {
                *pixel = new(sample, *pixel);
            }
            (0..8).for_each(|y| row(y).write_unaligned(pixels[y]));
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
                return bytes.scatter_bytes(|lane| [row(lane, 0), row(lane, 1)]);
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
