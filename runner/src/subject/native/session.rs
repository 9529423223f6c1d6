//! Turns blocks into a host's calls, and what the calls left behind into samples.

use anyhow::anyhow;
use idct_core::WideBlock;
use idct_core::conformance::{Quantisers, vectorised};

use super::layout::{Conditions, Layout};
use super::pixels::{self, Pixels};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::host::Host;
use crate::subject::host::protocol::{AREA_BYTES, Guards, Operation, Reply, Request, slot, status};
use crate::subject::odd_pixel::OddPixel;
use crate::subject::signature::{CallingConvention, Delivery};
use crate::subject::{CallFailure, Session, words};

/// A sample that the function leaves alone must not pass as a zero.
const UNWRITTEN: u8 = 0x5a;

/// Blocks pass to and from a host through a buffer that stays in the nearest cache. Its words keep
/// any sample aligned.
type Staging = [u64; 1024];

/// A host with a plugin in it, and how to call that.
pub struct HostSession {
    host: Host,
    calling: CallingConvention,
    zigzag_indices: [u32; 64],
    quantisers: Quantisers,
    conditions: Conditions,
    /// Blocks, over all requests.
    transformed: u64,
    /// Those of the blocks in hand, each with the number of its block.
    odd_pixels: Vec<(u64, OddPixel)>,
    /// The same for what guarded calls did, with the number of the first block that clobbered.
    guards: Vec<(u64, Guards)>,
}

/// All that some calls showed.
pub struct Inspection {
    pub reply: Reply,
    pub samples: Vec<WideBlock>,
    /// For each block, whether the call left nothing but zeros in its buffer.
    pub is_cleared: Vec<bool>,
}

impl HostSession {
    pub fn new(host: Host, calling: CallingConvention, zigzag_indices: [u32; 64]) -> Self {
        Self {
            host,
            calling,
            zigzag_indices,
            quantisers: [1; 64],
            conditions: Conditions::default(),
            transformed: 0,
            odd_pixels: Vec::new(),
            guards: Vec::new(),
        }
    }

    /// Carries out an operation on a few blocks. `count` is the request's.
    pub fn inspect(
        &mut self,
        operation: Operation,
        count: u32,
        blocks: &[WideBlock],
    ) -> Result<Inspection, CallFailure> {
        let layout = Layout::new(&self.calling, &self.conditions).returning(slot::BLOCK);
        let request = Request { count, ..self.write_calls(operation, &layout, blocks) };
        let mut samples = vec![[0; 64]; blocks.len()];
        let reply = self.exchange(&layout, &request, blocks, &mut samples)?;
        let record_bytes = self.calls_a_block() * layout.returned_bytes();
        let returned = self.host.returned(&reply);
        let records = returned.chunks(record_bytes);
        let is_zero =
            |record: &[u8]| record[..layout.bytes(slot::BLOCK)].iter().all(|byte| *byte == 0);
        Ok(Inspection { reply, samples, is_cleared: records.map(is_zero).collect() })
    }

    /// What the host knows of its CPU and of its process.
    pub fn surroundings(&mut self) -> Result<Reply, CallFailure> {
        Ok(self.inspect(Operation::Call, 0, &[])?.reply)
    }

    /// The nanoseconds for a call on each of the `blocks` that `order` picks.
    pub fn time(
        &mut self,
        blocks: &[WideBlock],
        order: &[u8],
        stride: i32,
    ) -> Result<u64, CallFailure> {
        let layout = Layout::new(&self.calling, &Conditions { stride, ..Conditions::default() });
        self.write_blocks(&layout, blocks, 1, |quantisers, blocks, records| {
            for (block, record) in blocks.iter().zip(records.chunks_exact_mut(layout.sent_bytes()))
            {
                write_call(&layout, quantisers, block, record).fill(2);
            }
        });
        let mut request = layout.request(Operation::Time, blocks.len());
        // The host looks one call ahead.
        self.host.write_sent(request.sent_bytes as usize, &[order, &[0]].concat());
        request.count = order.len() as u32;
        request.sent_bytes += request.count + 1;
        let reply = self.ask(&request)?;
        Ok(u64::from(reply.seconds) * 1_000_000_000 + u64::from(reply.nanoseconds))
    }

    /// The bytes of a square of pixels that all held `byte`, after a call on `block`.
    pub fn pixels_after(
        &mut self,
        block: &WideBlock,
        side: u32,
        byte: u8,
    ) -> Result<Vec<u8>, CallFailure> {
        let layout =
            Layout::new(&self.calling, &Conditions { side: Some(side), ..Conditions::default() });
        self.write_blocks(&layout, &[*block], 1, |quantisers, _, record| {
            write_call(&layout, quantisers, block, record).fill(byte)
        });
        let reply = self.ask(&layout.request(Operation::Call, 1))?;
        Ok(self.host.returned(&reply))
    }

    fn ask(&mut self, request: &Request) -> Result<Reply, CallFailure> {
        let reply = self.host.ask(&Request { zigzag_indices: self.zigzag_indices, ..*request })?;
        if reply.status == status::REFUSED {
            return Err(anyhow!("{}", String::from_utf8_lossy(&self.host.returned(&reply))).into());
        }
        Ok(reply)
    }

    fn calls_a_block(&self) -> usize {
        if self.calling.signature.delivery == Delivery::Added { pixels::PREDICTIONS } else { 1 }
    }

    fn write_calls(
        &mut self,
        operation: Operation,
        layout: &Layout,
        blocks: &[WideBlock],
    ) -> Request {
        let (calling, calls, sent_bytes) =
            (self.calling, self.calls_a_block(), layout.sent_bytes());
        self.write_blocks(layout, blocks, calls, |quantisers, blocks, records| {
            if sent_bytes == layout.bytes(slot::BLOCK) {
                return write_words(blocks.as_flattened(), records);
            }
            let records = records.chunks_exact_mut(calls * sent_bytes);
            vectorised(
                #[inline(always)]
                || {
                    for (block, records) in blocks.iter().zip(records) {
                        let seed = layout.has_pixels().then(|| pixels::seed(block));
                        for (call, record) in records.chunks_exact_mut(sent_bytes).enumerate() {
                            let output = write_call(layout, quantisers, block, record);
                            match seed {
                                Some(seed) => pixels::write(
                                    &pixels::prediction(seed, call, &calling),
                                    &calling,
                                    output,
                                ),
                                None => output.fill(UNWRITTEN),
                            }
                        }
                    }
                },
            )
        });
        layout.request(operation, calls * blocks.len())
    }

    /// Sends what `write` makes of a few blocks at a time, in the host's byte order.
    fn write_blocks(
        &mut self,
        layout: &Layout,
        blocks: &[WideBlock],
        calls: usize,
        write: impl Fn(&Quantisers, &[WideBlock], &mut [u8]),
    ) {
        let (mut staging, block_bytes): (Staging, _) = ([0; _], calls * layout.sent_bytes());
        let count = size_of::<Staging>() / block_bytes;
        for (blocks, first) in blocks.chunks(count).zip((0..).step_by(count)) {
            let bytes = &mut bytemuck::cast_slice_mut(&mut staging)[..blocks.len() * block_bytes];
            write(&self.quantisers, blocks, bytes);
            if self.host.is_swapped() {
                layout.swap_sent(bytes);
            }
            self.host.write_sent(first * block_bytes, bytes);
        }
    }

    fn exchange(
        &mut self,
        layout: &Layout,
        request: &Request,
        blocks: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<Reply, CallFailure> {
        let calls = self.calls_a_block();
        let reply = self.ask(request).map_err(|stop| {
            stop.renumbered(|call| {
                self.transformed + (call / calls as u64).min(blocks.len() as u64 - 1)
            })
        })?;
        let block_bytes = calls * layout.returned_bytes();
        if reply.returned_bytes as usize != blocks.len() * block_bytes {
            return Err(
                anyhow!("it overwrote the memory of its host, so its samples are unknown").into()
            );
        }
        let (mut staging, count): (Staging, _) = ([0; _], size_of::<Staging>() / block_bytes);
        let pieces = blocks.chunks(count).zip(samples.chunks_mut(count));
        for ((blocks, samples), first) in pieces.zip((0..).step_by(count)) {
            let bytes = &mut bytemuck::cast_slice_mut(&mut staging)[..blocks.len() * block_bytes];
            self.host.read_returned(first * block_bytes, bytes);
            if self.host.is_swapped() {
                layout.swap_returned(bytes);
            }
            self.read_calls(layout, bytes, blocks, samples);
        }
        if self.conditions.swaps_last_rows {
            samples.iter_mut().for_each(|block| block[32..].rotate_left(16));
        }
        Ok(reply)
    }

    fn read_calls(
        &mut self,
        layout: &Layout,
        returned: &[u8],
        blocks: &[WideBlock],
        samples: &mut [WideBlock],
    ) {
        let (calling, calls) = (self.calling, self.calls_a_block());
        let (result, record_bytes) = (layout.result(), layout.returned_bytes());
        let first = self.transformed;
        self.transformed += blocks.len() as u64;
        if !layout.has_pixels() && result.len() == record_bytes {
            return read_words(returned, samples.as_flattened_mut());
        }
        let records = returned.chunks_exact(calls * record_bytes);
        vectorised(
            #[inline(always)]
            || {
                for (index, (records, samples)) in records.zip(samples).enumerate() {
                    let result_of = |call: usize| &records[call * record_bytes..][result.clone()];
                    let note = |pixel| self.odd_pixels.push((first + index as u64, pixel));
                    match calling.signature.delivery {
                        Delivery::Stored => pixels::stored(
                            &pixels::read(result_of(0), &calling, || [0; 64]),
                            &calling,
                            samples,
                            note,
                        ),
                        Delivery::Added => {
                            let seed = pixels::seed(&blocks[index]);
                            let sums: [Pixels; _] = tabulate(|call| {
                                let prediction = || pixels::prediction(seed, call, &calling);
                                pixels::read(result_of(call), &calling, prediction)
                            });
                            pixels::added(&sums, seed, &calling, samples, note)
                        }
                        Delivery::InPlace | Delivery::Separate => read_words(result_of(0), samples),
                    }
                }
            },
        );
    }
}

/// Writes a call's block and table, and returns the place of its separate output.
#[inline(always)]
fn write_call<'a>(
    layout: &Layout,
    quantisers: &Quantisers,
    block: &WideBlock,
    record: &'a mut [u8],
) -> &'a mut [u8] {
    let (words, rest) = record.split_at_mut(layout.bytes(slot::BLOCK));
    let (output, table) = rest.split_at_mut(layout.bytes(slot::OUTPUT));
    let levels: WideBlock;
    let block = if table.is_empty() {
        block
    } else {
        table.copy_from_slice(bytemuck::cast_slice(quantisers));
        if let Some(level) = layout.source_level {
            pixels::write_all(&block.each(|sample| (sample + level) as u16), words);
            return output;
        }
        levels = tabulate(|i| block[i] / i32::from(quantisers[i]));
        &levels
    };
    write_words(block, words);
    output
}

/// The sizes of the two say how wide a word is.
fn write_words(values: &[i32], bytes: &mut [u8]) {
    match bytes.len() == size_of_val(values) {
        true => bytes.copy_from_slice(bytemuck::cast_slice(values)),
        false if bytes.as_ptr().cast::<i16>().is_aligned() => {
            words::narrow(values, bytemuck::cast_slice_mut(bytes))
        }
        // After the single pixel of the smallest IDCT.
        false => {
            let mut block = [0_i16; 64];
            words::narrow(values, &mut block);
            bytes.copy_from_slice(bytemuck::cast_slice(&block));
        }
    }
}

fn read_words(bytes: &[u8], values: &mut [i32]) {
    match bytes.len() == size_of_val(values) {
        true => values.copy_from_slice(bytemuck::cast_slice(bytes)),
        false => words::widen(bytemuck::cast_slice(bytes), values),
    }
}

impl Session for HostSession {
    fn transform(
        &mut self,
        blocks: &[WideBlock],
        samples: &mut [WideBlock],
    ) -> Result<(), CallFailure> {
        let layout = Layout::new(&self.calling, &self.conditions);
        let operation =
            if self.conditions.is_guarded { Operation::Inspect } else { Operation::Call };
        let most = AREA_BYTES / (self.calls_a_block() * layout.sent_bytes());
        for (blocks, samples) in blocks.chunks(most).zip(samples.chunks_mut(most)) {
            let (request, first) = (self.write_calls(operation, &layout, blocks), self.transformed);
            let guards = self.exchange(&layout, &request, blocks, samples)?.guards;
            let block = first + u64::from(guards.clobbering_call) / self.calls_a_block() as u64;
            self.guards.extend(self.conditions.is_guarded.then_some((block, guards)));
        }
        Ok(())
    }

    fn use_conditions(&mut self, conditions: Conditions) {
        self.conditions = conditions;
    }

    fn take_guards(&mut self) -> Vec<(u64, Guards)> {
        std::mem::take(&mut self.guards)
    }

    fn use_quantisers(&mut self, quantisers: Quantisers) {
        self.quantisers = quantisers;
    }

    fn take_odd_pixels(&mut self) -> Vec<(u64, OddPixel)> {
        std::mem::take(&mut self.odd_pixels)
    }

    fn abandon(&mut self) -> String {
        self.host.finish()
    }

    fn finish(mut self: Box<Self>) -> Result<String, CallFailure> {
        Ok(self.host.finish())
    }
}
