//! The loop around a timed call. `host/timing.h` does the same for a plugin.

use std::hint::black_box;
use std::mem::replace;
use std::time::Instant;

/// Few enough different blocks to stay in the nearest caches.
pub const POOL: usize = 256;

/// The most blocks in one timing. Their order is too long for a branch predictor to learn.
pub const SEQUENCE: usize = 1 << 15;

/// The distance between the rows of the picture that `put` and `add` write to.
pub const STRIDE: usize = 320;
const BLOCKS_ACROSS: usize = 32;

/// A value with the alignment that any IDCT is content with.
#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub struct Aligned<T>(pub T);

/// Blocks in the form `T` that an IDCT takes, and the fixed order in which it gets them.
#[derive(Clone, Debug)]
pub struct Workload<T> {
    pool: Box<[Aligned<T>; POOL]>,
    order: Vec<u8>,
}

/// For each call of the sequence, which block of the pool it gets.
pub fn order() -> Vec<u8> {
    let step = |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
    std::iter::successors(Some(0), step).take(SEQUENCE).map(|state| (state >> 56) as u8).collect()
}

impl<T: Copy> Workload<T> {
    /// Asks `block` for each of the different blocks, by index.
    pub fn from_fn(mut block: impl FnMut(usize) -> T) -> Self {
        Self { pool: Box::new(std::array::from_fn(|index| Aligned(block(index)))), order: order() }
    }

    /// The first `count` blocks of the sequence.
    pub fn sequence(&self, count: usize) -> impl ExactSizeIterator<Item = &Aligned<T>> {
        let order = &self.order[..count.clamp(1, SEQUENCE)];
        order.iter().map(|&index| &self.pool[usize::from(index)])
    }

    /// Nanoseconds a block for `call(block, pixels)`, the refill of its input included. `pixels`
    /// walks along 8 rows that lie [`STRIDE`] apart.
    #[inline(never)]
    pub fn time(&self, count: usize, mut call: impl FnMut(*mut T, *mut u8)) -> f64 {
        let mut blocks = self.sequence(count);
        let count = blocks.len();
        let (mut picture, mut input) = (Aligned([128; 8 * STRIDE]), self.pool[0]);
        let (picture, input) = black_box((picture.0.as_mut_ptr(), &mut input));
        let start = Instant::now();
        // Looking the block up a call ahead keeps that wait out of the time.
        let mut next = blocks.next();
        for index in 0..count {
            let Some(block) = replace(&mut next, blocks.next()) else {
                break;
            };
            // A plain assignment may go by way of the stack, and so copy the block twice.
            // SAFETY: both are references to one value, and not to the same.
            unsafe { std::ptr::copy_nonoverlapping(block, input, 1) };
            call(&mut input.0, picture.wrapping_add(index % BLOCKS_ACROSS * 8));
        }
        nanoseconds_each(start, count)
    }
}

pub fn nanoseconds_each(start: Instant, count: usize) -> f64 {
    start.elapsed().as_secs_f64() * 1e9 / count as f64
}
