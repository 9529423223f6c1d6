//! 23002-2 in plain integers.

use core::array::from_fn;
use core::num::Wrapping;

use super::flow::{OUTPUT_SHIFT, ROUNDING, SCALE, transform};
use crate::Block;
use crate::transforms::nine_bit::BlockIdct;

pub(super) struct Scalar;

impl BlockIdct for Scalar {
    unsafe fn idct(block: &mut Block) {
        let mut rows: [[_; 8]; 8] = from_fn(|v| {
            from_fn(|u| Wrapping(i32::from(block[8 * v + u]) * i32::from(SCALE[v][u])))
        });
        rows[0][0] += ROUNDING;
        for row in &mut rows {
            *row = transform(*row);
        }
        for x in 0..8 {
            for (y, value) in transform(from_fn(|v| rows[v][x])).into_iter().enumerate() {
                block[8 * y + x] = (value.0 >> OUTPUT_SHIFT).clamp(-256, 255) as i16;
            }
        }
    }
}
