//! The loop around a timed call. Plugins run it in their host, and built-ins in the runner.

use std::hint::black_box;
use std::mem::{MaybeUninit, replace};
use std::time::Instant;

use super::call::Function;
use super::protocol::Signature;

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

impl<T: Copy> Workload<T> {
    /// Asks `block` for each of the different blocks, by index.
    pub fn from_fn(mut block: impl FnMut(usize) -> T) -> Self {
        let step =
            |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        let states = std::iter::successors(Some(0), step);
        Self {
            pool: Box::new(std::array::from_fn(|index| Aligned(block(index)))),
            order: states.take(SEQUENCE).map(|state| (state >> 56) as u8).collect(),
        }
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
        let (mut picture, mut input) = (Aligned([128; 8 * STRIDE]), MaybeUninit::uninit());
        let (picture, input) = black_box((picture.0.as_mut_ptr(), &mut input));
        let start = Instant::now();
        // Looking the block up a call ahead keeps that wait out of the time.
        let mut next = blocks.next();
        for index in 0..count {
            let Some(block) = replace(&mut next, blocks.next()) else {
                break;
            };
            call(&mut input.write(*block).0, picture.wrapping_add(index % BLOCKS_ACROSS * 8));
        }
        nanoseconds_each(start, count)
    }
}

pub fn nanoseconds_each(start: Instant, count: usize) -> f64 {
    start.elapsed().as_secs_f64() * 1e9 / count as f64
}

/// The nanoseconds for `count` calls on the [`POOL`] blocks.
///
/// # Safety
/// Runs the function, which must have this signature.
pub unsafe fn time(
    function: Function,
    signature: Signature,
    blocks: &[[i32; 64]],
    count: usize,
) -> u64 {
    let narrow = || Workload::from_fn(|index| blocks[index].map(|value| value as i16));
    let mut output = Aligned([0_i16; 64]);
    let output = output.0.as_mut_ptr() as usize;
    // SAFETY: each buffer holds a block of its signature; the caller vouches for the rest.
    let each = unsafe {
        match signature {
            Signature::Int32 => Workload::from_fn(|index| blocks[index])
                .time(count, |block, _| function(block as usize, 0, 0)),
            Signature::InPlace | Signature::OutOfPlace => {
                narrow().time(count, |block, _| function(block as usize, output, 0))
            }
            Signature::Put | Signature::Add => narrow()
                .time(count, |block, pixels| function(pixels as usize, STRIDE, block as usize)),
        }
    };
    (each * count as f64).round() as u64
}
