//! The buffers of a call, as a signature asks for them.

use std::ops::Range;

use crate::subject::host::protocol::{
    Buffer, IS_READ_ONLY, IS_RETURNED, Operation, Placement, Request, slot,
};
use crate::subject::signature::{CallingConvention, Delivery, Parameter};

/// What a caller is free to choose, and what must make no difference.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Conditions {
    /// Whether the host also looks at what the calls do to their caller.
    pub is_guarded: bool,
    pub placement: Placement,
    /// How many bytes past a multiple of 64 the blocks lie. Pixels are never shifted.
    pub shift: u32,
    /// In pixels.
    pub stride: i32,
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
}

impl Default for Conditions {
    fn default() -> Self {
        Self {
            is_guarded: false,
            placement: Placement::Amid,
            shift: 0,
            stride: 192,
            has_other_stride_unit: false,
            is_input_protected: false,
            swaps_last_rows: false,
            soils_narrow_arguments: false,
            stack_filling: None,
            side: None,
        }
    }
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
    request: Request,
    /// For each buffer, the size of its values.
    value_bytes: [usize; 3],
    result_slot: usize,
    /// What is added to samples to make pixels of them, if the input is pixels.
    pub source_level: Option<i32>,
}

impl Layout {
    pub fn new(calling: &CallingConvention, conditions: &Conditions) -> Self {
        let signature = calling.signature;
        let side = conditions.side.unwrap_or(calling.output_size as u32);
        let (stack_filling, filled_bytes) = conditions.stack_filling.unwrap_or_default();
        let mut layout = Self {
            request: Request {
                placement: conditions.placement as u32,
                adaptation: signature.libjpeg_method
                    | u32::from(conditions.swaps_last_rows) << 8
                    | u32::from(conditions.soils_narrow_arguments && signature.libjpeg_method != 0)
                        << 9,
                stack_filling: stack_filling.into(),
                filled_bytes,
                parameters: [slot::UNUSED as u32; 4],
                stride_unit: 1,
                ..Request::default()
            },
            value_bytes: [1; 3],
            source_level: signature.has(Parameter::Source).then(|| calling.level()),
            result_slot: if signature.delivery == Delivery::InPlace {
                slot::BLOCK
            } else {
                slot::OUTPUT
            },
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
            layout.request.parameters[place] = slot as u32;
            let size = value_bytes as u32;
            if slot == slot::STRIDE {
                layout.request.stride_unit = size;
                continue;
            }
            let is_const = matches!(
                parameter,
                Parameter::ConstBlock | Parameter::Source | Parameter::Quantisers
            );
            let flags = if is_const && conditions.is_input_protected { IS_READ_ONLY } else { 0 };
            let stride = conditions.stride * size as i32;
            layout.value_bytes[slot] = value_bytes;
            layout.request.buffers[slot] = match parameter {
                Parameter::Pixels | Parameter::Source => {
                    Buffer { rows: side, row_bytes: side * size, stride, shift: 0, flags }
                }
                _ => Buffer {
                    rows: 1,
                    row_bytes: 64 * size,
                    stride: 0,
                    shift: conditions.shift,
                    flags,
                },
            };
        }
        let result_slot = layout.result_slot;
        layout.returning(result_slot)
    }

    pub fn returning(mut self, slot: usize) -> Self {
        self.request.buffers[slot].flags |= IS_RETURNED;
        self
    }

    pub fn request(&self, operation: Operation, calls: usize) -> Request {
        let sent_bytes = (calls * self.sent_bytes()) as u32;
        Request { operation: operation as u32, calls: calls as u32, sent_bytes, ..self.request }
    }

    pub fn has_pixels(&self) -> bool {
        self.request.buffers[slot::OUTPUT].stride != 0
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

    pub fn swap_sent(&self, records: &mut [u8]) {
        self.swap(records, 0);
    }

    pub fn swap_returned(&self, records: &mut [u8]) {
        self.swap(records, IS_RETURNED);
    }

    /// Reverses the bytes of every value.
    fn swap(&self, mut records: &mut [u8], flags: u32) {
        for slot in self.slots(flags).cycle() {
            let Some((buffer, rest)) = records.split_at_mut_checked(self.bytes(slot)) else {
                return;
            };
            buffer.chunks_exact_mut(self.value_bytes[slot]).for_each(<[u8]>::reverse);
            records = rest;
        }
    }

    fn slots(&self, flags: u32) -> impl Iterator<Item = usize> + Clone {
        (0..3).filter(move |&slot| self.request.buffers[slot].flags & flags == flags)
    }
}
