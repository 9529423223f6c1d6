//! Turns blocks into samples through each signature.

use std::ptr::null_mut;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::call::{Function, call, float_controls};
use super::fenced::{Fenced, Shape};
use super::protocol::{Observed, Placement, Signature};

const PIXELS: Shape = Shape { rows: 8, width: 8, stride: 192 };

/// A function with the buffers that it is given.
pub struct Caller {
    function: Function,
    signature: Signature,
    regions: [Fenced; 2],
    shapes: [Shape; 2],
    /// The block, then the separate output.
    buffers: [*mut u8; 2],
}

impl Caller {
    pub fn new(
        function: Function,
        signature: Signature,
        regions: [Fenced; 2],
        placement: Placement,
    ) -> Self {
        let width = if signature == Signature::Int32 { 256 } else { 128 };
        let block = Shape { rows: 1, width, stride: width };
        let shapes = [
            block,
            if matches!(signature, Signature::Put | Signature::Add) { PIXELS } else { block },
        ];
        let buffers = [0, 1].map(|i| regions[i].buffer(shapes[i], placement));
        Self { function, signature, regions, shapes, buffers }
    }

    pub unsafe fn inspect(&self, block: &mut [i32; 64], canary: u8, observed: &mut Observed) {
        self.regions.iter().for_each(|region| region.fill(canary));
        // SAFETY: the caller accepts running the plugin.
        observed.clobbered |= unsafe { self.transform(block) };
        for (i, control) in float_controls().into_iter().enumerate() {
            if observed.controls_after_calls[i] == observed.controls_after_loading[i] {
                observed.controls_after_calls[i] = control;
            }
        }
        for (i, stray) in
            observed.stray_writes.iter_mut().enumerate().filter(|(_, stray)| **stray == 0)
        {
            *stray =
                self.regions[i].stray_write(self.buffers[i], self.shapes[i], canary).unwrap_or(0);
        }
    }

    /// Keeps `current` at the index of the block in hand.
    pub unsafe fn transform_all(&self, blocks: &mut [[i32; 64]], current: &AtomicU64) {
        #[inline(always)]
        unsafe fn each(caller: &Caller, blocks: &mut [[i32; 64]], current: &AtomicU64) {
            for (index, block) in blocks.iter_mut().enumerate() {
                current.store(index as u64, Relaxed);
                // SAFETY: the caller accepts running the plugin.
                unsafe { caller.transform(block) };
            }
        }

        // Wide stores also spare an AVX2 plugin a stall when it loads the block.
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") {
            #[target_feature(enable = "avx2")]
            unsafe fn on_avx2(caller: &Caller, blocks: &mut [[i32; 64]], current: &AtomicU64) {
                // SAFETY: the caller accepts running the plugin.
                unsafe { each(caller, blocks, current) }
            }
            // SAFETY: the CPU was just asked.
            return unsafe { on_avx2(self, blocks, current) };
        }
        // SAFETY: the caller accepts running the plugin.
        unsafe { each(self, blocks, current) }
    }

    /// Returns the registers that were not restored.
    #[inline(always)]
    unsafe fn transform(&self, block: &mut [i32; 64]) -> u64 {
        let [input, output] = self.buffers;
        // SAFETY: each buffer has the size of its shape; the caller accepts running the plugin.
        unsafe {
            let invoke =
                |a: *mut u8, b: usize, c: *mut u8| call(a as usize, b, c as usize, self.function);
            // Through copies, or the buffers might overlap and the loops would not be vectorised.
            let narrow = |block: &[i32; 64]| {
                let mut narrowed = [0; 64];
                (0..64).for_each(|i| narrowed[i] = block[i] as i16);
                input.cast::<[i16; 64]>().write(narrowed);
            };
            let widen = |samples: *mut u8, block: &mut [i32; 64]| {
                let samples = samples.cast::<[i16; 64]>().read();
                (0..64).for_each(|i| block[i] = samples[i].into());
            };
            let pixel = |i: usize| output.add(i / 8 * PIXELS.stride + i % 8);
            let onto_prediction = |block: &[i32; 64], white: u64| {
                narrow(block);
                (0..64).for_each(|i| *pixel(i) = if white >> i & 1 == 1 { 255 } else { 0 });
                let clobbered = invoke(output, PIXELS.stride, input);
                (std::array::from_fn(|i| i32::from(*pixel(i))), clobbered)
            };
            let clobbered;
            match self.signature {
                Signature::InPlace => {
                    narrow(block);
                    clobbered = invoke(input, 0, null_mut());
                    widen(input, block);
                }
                Signature::OutOfPlace => {
                    narrow(block);
                    // A sample that the function leaves alone must not pass as a zero.
                    output.write_bytes(0x5a, 128);
                    clobbered = invoke(input, output as usize, null_mut());
                    widen(output, block);
                }
                Signature::Int32 => {
                    input.cast::<[i32; 64]>().write(*block);
                    clobbered = invoke(input, 0, null_mut());
                    *block = input.cast::<[i32; 64]>().read();
                }
                Signature::Put => (*block, clobbered) = onto_prediction(block, pattern(block)),
                Signature::Add => {
                    let white = pattern(block);
                    let (a, first) = onto_prediction(block, white);
                    let (b, second): ([i32; 64], _) = onto_prediction(block, !white);
                    *block = std::array::from_fn(|i| {
                        if white >> i & 1 == 1 { added(b[i], a[i]) } else { added(a[i], b[i]) }
                    });
                    clobbered = first | second;
                }
            }
            clobbered
        }
    }
}

/// Which pixels of the prediction are white. It varies, so that reading a wrong pixel shows, but
/// only with the block, so that a block can be replayed.
fn pattern(block: &[i32; 64]) -> u64 {
    let mix = |hash: u64, &value: &i32| {
        (hash.rotate_left(29) ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    };
    block.iter().fold(1, mix)
}

/// The sample that was added. Black shows a positive one, which must leave white as it is.
fn added(on_black: i32, on_white: i32) -> i32 {
    if on_black > 0 { on_black + (255 - on_white) } else { on_white - 255 }
}
