//! The buffers of a call, as a signature asks for them.

use std::ops::Range;

use idct_core::conformance::Quantisers;

use super::pixels::PREDICTIONS;
use crate::subject::host::protocol::{
    Buffer, IS_READ_ONLY, IS_RETURNED, Operation, Placement, Request, slot,
};
use crate::subject::{CallingConvention, Delivery, Parameter, Permutation, Subject};

const USUAL_STRIDE: i32 = 192;
/// A sample that the function leaves alone must not pass as a zero.
const UNWRITTEN: u8 = 0x5a;

/// What a caller is free to choose, and what must make no difference.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conditions {
    /// Whether the host also looks at what the calls do to their caller.
    pub is_guarded: bool,
    pub placement: Placement,
    /// How many bytes past a multiple of 64 the blocks lie. Pixels are never shifted.
    pub shift: u32,
    /// In pixels, if not the usual one.
    pub stride: Option<i32>,
    /// Whether a stride in bytes is given in pixels, or the reverse.
    pub has_other_stride_unit: bool,
    /// Whether `const` inputs lie in memory that cannot be written. It needs `is_guarded`.
    pub is_input_protected: bool,
    /// Whether the last two pairs of libjpeg's row pointers trade places, as they do in libjpeg.
    pub swaps_last_rows: bool,
    /// Whether the unused upper half of a narrow argument's register holds other bits than zeros.
    pub soils_narrow_arguments: bool,
    /// The byte that the free stack holds at each call, and how many of them there are.
    pub stack_filling: Option<(u8, u32)>,
    /// The width and the height of the buffer of pixels, if not those of the kernel's output.
    pub side: Option<u32>,
    /// Whether a statement of `--call` is told that any coefficient may be the last.
    pub is_order_unknown: bool,
}

impl Conditions {
    /// How much of the stack is filled before each of many calls. Few kernels use more.
    pub const FILLED_BYTES: u32 = 4096;

    /// With the same stack at each call, so that a variable that is not set disturbs no comparison.
    pub fn steady() -> Self {
        Self { stack_filling: Some((0x5a, Self::FILLED_BYTES)), ..Self::default() }
    }
}

/// A call sends each of its buffers, in the order of their slots, and gets some back.
pub struct Layout {
    pub calling: CallingConvention,
    /// In the order of its coefficients.
    pub quantisers: Quantisers,
    pub calls_a_block: usize,
    /// Each byte of a separate output before a call, unless that holds predictions.
    pub filling: Option<u8>,
    /// All but the number of calls.
    pub request: Request,
    /// For each buffer, the size of its values.
    value_sizes: [usize; 3],
    result_slot: usize,
}

impl Layout {
    pub fn new(subject: &Subject) -> Self {
        let (calling, conditions) = (subject.calling, subject.conditions);
        let signature = calling.signature;
        let order = subject.permutation.unwrap_or(Permutation::NONE);
        let side = conditions.side.unwrap_or(calling.output_size as u32);
        let (stack_filling, filled_bytes) = conditions.stack_filling.unwrap_or_default();
        let is_soiled = conditions.soils_narrow_arguments && signature.libjpeg_method != 0;
        let (mut value_sizes, least_last) = ([1; 3], 63 * u32::from(conditions.is_order_unknown));
        let mut request = Request {
            placement: conditions.placement as u32,
            adaptation: signature.libjpeg_method
                | u32::from(conditions.swaps_last_rows) << 8
                | u32::from(is_soiled) << 9,
            stack_filling: stack_filling.into(),
            filled_bytes,
            parameters: [slot::UNUSED as u32; 4],
            stride_unit: 1,
            zigzag_indices: order.zigzag_indices().map(|index| index.max(least_last)),
            ..Request::new(if conditions.is_guarded { Operation::Inspect } else { Operation::Call })
        };
        for (place, parameter) in signature.parameters.iter().enumerate() {
            let (slot, value_bytes) = match parameter {
                Parameter::Block | Parameter::ConstBlock => (slot::BLOCK, signature.word_bytes),
                Parameter::Source => (slot::BLOCK, calling.pixel_bytes()),
                Parameter::Out => (slot::OUTPUT, signature.word_bytes),
                Parameter::Pixels => (slot::OUTPUT, calling.pixel_bytes()),
                Parameter::Quantisers => (slot::TABLE, 2),
                Parameter::StrideInBytes | Parameter::StrideInPixels => {
                    let is_in_bytes = *parameter == Parameter::StrideInBytes;
                    let is_in_bytes = is_in_bytes != conditions.has_other_stride_unit;
                    (slot::STRIDE, if is_in_bytes { 1 } else { calling.pixel_bytes() })
                }
            };
            request.parameters[place] = slot as u32;
            let size = value_bytes as u32;
            if slot == slot::STRIDE {
                request.stride_unit = size;
                continue;
            }
            let is_const =
                ![Parameter::Block, Parameter::Out, Parameter::Pixels].contains(parameter);
            let flags = if is_const && conditions.is_input_protected { IS_READ_ONLY } else { 0 };
            let stride = conditions.stride.unwrap_or(USUAL_STRIDE) * size as i32;
            let (rows, columns, stride, shift) = match parameter {
                Parameter::Pixels | Parameter::Source => (side, side, stride, 0),
                _ => (1, 64, 0, conditions.shift),
            };
            request.buffers[slot] =
                Buffer { rows, row_bytes: columns * size, stride, shift, flags };
            value_sizes[slot] = value_bytes;
        }
        let is_in_place = signature.delivery == Delivery::InPlace;
        let result_slot = if is_in_place { slot::BLOCK } else { slot::OUTPUT };
        let calls_a_block = if signature.delivery == Delivery::Added { PREDICTIONS } else { 1 };
        let quantisers = order.apply(&subject.reference.quantisers);
        let filling = (!signature.has(Parameter::Pixels)).then_some(UNWRITTEN);
        Self { calling, quantisers, calls_a_block, filling, request, value_sizes, result_slot }
            .returning(result_slot)
    }

    pub fn returning(mut self, slot: usize) -> Self {
        self.request.buffers[slot].flags |= IS_RETURNED;
        self
    }

    /// The same with one call for each block, on an output whose bytes are all `byte`.
    pub fn filled_with(self, byte: u8) -> Self {
        Self { calls_a_block: 1, filling: Some(byte), ..self }
    }

    pub fn bytes(&self, slot: usize) -> usize {
        let buffer = &self.request.buffers[slot];
        (buffer.rows * buffer.row_bytes) as usize
    }

    pub fn sent_bytes(&self) -> usize {
        self.slots(0).map(|slot| self.bytes(slot)).sum()
    }

    pub fn returned_bytes(&self) -> usize {
        self.slots(IS_RETURNED).map(|slot| self.bytes(slot)).sum()
    }

    /// Where the result lies among the bytes that a call returns.
    pub fn result(&self) -> Range<usize> {
        let before = self.slots(IS_RETURNED).filter(|slot| *slot < self.result_slot);
        let start = before.map(|slot| self.bytes(slot)).sum();
        start..start + self.bytes(self.result_slot)
    }

    /// Reverses the bytes of every value if `is_swapped`. The records hold the buffers with `flags`.
    pub fn reorder(&self, is_swapped: bool, mut records: &mut [u8], flags: u32) {
        for slot in self.slots(flags).cycle().take_while(|_| is_swapped) {
            let Some((buffer, rest)) = records.split_at_mut_checked(self.bytes(slot)) else {
                return;
            };
            buffer.chunks_exact_mut(self.value_sizes[slot]).for_each(<[u8]>::reverse);
            records = rest;
        }
    }

    fn slots(&self, flags: u32) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&slot| self.request.buffers[slot].flags & flags == flags)
    }
}
