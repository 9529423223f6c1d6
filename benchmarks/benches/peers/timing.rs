//! The loop around a timed call.

use std::array::from_fn;
use std::hint::black_box;

use idct_core::Block;
use idct_runner::bench::Aligned;

/// The bytes between the rows of the picture.
pub const STRIDE: usize = 576;

/// Calls in one timing. Their order is too long for a branch predictor to learn.
const CALLS: usize = 1 << 15;

/// Blocks are refilled this many calls ahead of their use, as a decoder fills a macroblock before it
/// transforms it. A wide load right after the narrower stores of a refill would wait for them.
const AHEAD: usize = 6;
const SLOTS: usize = 8;

const BATCH: usize = 32;

/// The arguments of one call, in the forms that the kernels take.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub block: *mut i16,
    /// Of 8 rows, [`STRIDE`] apart.
    pub pixels: *mut u8,
    /// The same as libjpeg has them: row pointers that serve many blocks, and a column.
    pub rows: (&'a [*mut u8; 8], usize),
    /// Likewise, the block's first 64 bytes as 8 rows.
    pub block_rows: (&'a [*mut u8; 8], usize),
    /// And its 64 words.
    pub word_rows: (&'a [*const u16; 8], usize),
}

/// The memory that calls work on.
pub struct Stage {
    pub blocks: Aligned<[Block; SLOTS]>,
    pub picture: Aligned<[u8; 8 * STRIDE]>,
}

impl Stage {
    pub fn new(block: Block, pixel: u8) -> Self {
        Self { blocks: Aligned([block; SLOTS]), picture: Aligned([pixel; 8 * STRIDE]) }
    }

    /// Makes a call on each of `blocks`, but for the last few, which it only refills.
    #[inline(never)]
    pub fn run<'a>(&mut self, blocks: impl Iterator<Item = &'a Block>, call: impl Fn(Place)) {
        let (slots, picture) = black_box((self.blocks.0.as_mut_ptr(), self.picture.0.as_mut_ptr()));
        let rows = from_fn(|y| picture.wrapping_add(y * STRIDE));
        let block_rows = from_fn(|y| slots.cast::<u8>().wrapping_add(8 * y));
        let word_rows = from_fn(|y| slots.cast_const().cast::<u16>().wrapping_add(8 * y));
        for (index, next) in blocks.enumerate() {
            let (slot, column) = (index % SLOTS, index % 32 * 16);
            // SAFETY: the slot is one of the stage's.
            unsafe { slots.add((index + AHEAD) % SLOTS).write(*next) };
            call(Place {
                block: slots.wrapping_add(slot).cast(),
                pixels: picture.wrapping_add(column),
                rows: (&rows, column),
                block_rows: (&block_rows, slot * size_of::<Block>()),
                word_rows: (&word_rows, slot * 64),
            });
        }
    }
}

/// Few enough different blocks to stay in the nearest caches.
pub type Pool = Aligned<[Block; 256]>;

fn sequence(pool: &Pool) -> impl Iterator<Item = &Block> {
    let mut state = 0_u64;
    (0..CALLS).map(move |_| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        &pool.0[(state >> 56) as usize]
    })
}

/// This thread's CPU time, in nanoseconds. On a busy machine the wall clock would add the most to the
/// slowest kernels, which are the peers'.
fn cpu_time() -> i64 {
    const CLOCK_THREAD_CPUTIME_ID: i32 = 3;
    unsafe extern "C" {
        safe fn clock_gettime(clock: i32, time: &mut [i64; 2]) -> i32;
    }
    let mut time = [0; 2];
    assert_eq!(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &mut time), 0);
    time[0] * 1_000_000_000 + time[1]
}

fn nanoseconds_a_block(work: impl FnOnce()) -> f64 {
    let start = cpu_time();
    work();
    (cpu_time() - start) as f64 / CALLS as f64
}

/// Nanoseconds a block, its refill included.
pub fn time_calls(pool: &Pool, call: impl Fn(Place)) -> f64 {
    let mut stage = Stage::new(pool.0[0], 128);
    nanoseconds_a_block(|| stage.run(sequence(pool), call))
}

/// The same for a kernel that takes a pointer and a count.
pub fn time_batches(pool: &Pool, call: impl Fn(*mut i16, usize)) -> f64 {
    let (mut batch, mut blocks) = (Aligned([[0; 64]; BATCH]), sequence(pool));
    nanoseconds_a_block(|| {
        for _ in 0..CALLS / BATCH {
            batch.0.iter_mut().zip(&mut blocks).for_each(|(input, block)| *input = *block);
            call(batch.0.as_mut_ptr().cast(), BATCH);
        }
    })
}
