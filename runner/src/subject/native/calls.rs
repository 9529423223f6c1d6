//! Turns blocks into a host's calls, and what the calls left behind into samples.

use std::ops::Range;

use anyhow::{Context, Result, anyhow};
use idct_core::WideBlock;
use idct_core::conformance::vectorised;

use super::layout::{Conditions, Layout};
use super::pixels::{self, Pixels};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::host::Host;
use crate::subject::host::protocol::{IS_RETURNED, Operation, Reply, Request, slot, status};
use crate::subject::{Batch, CallResult, Delivery, Session, Subject, words};

/// A sample that the function leaves alone must not pass as a zero.
const UNWRITTEN: u8 = 0x5a;

/// Blocks pass to and from a host through a buffer that stays in the nearest cache. Its words keep
/// any sample aligned.
type Staging = [u64; 1024];

/// All that some calls showed.
pub struct Inspection {
    pub reply: Reply,
    pub samples: Vec<WideBlock>,
    /// For each block, whether the call left nothing but zeros in its buffer.
    pub is_cleared: Vec<bool>,
}

impl Session for Host {
    fn transform(&mut self, batch: &mut Batch) -> CallResult<()> {
        let layout = Layout::new(batch.subject);
        let guards = exchange(self, &layout, batch)?.guards;
        let block = guards.clobbering_call as usize / layout.calls_a_block;
        batch.guards = batch.subject.conditions.is_guarded.then_some((block, guards));
        Ok(())
    }

    fn abandon(&mut self) -> String {
        self.exit()
    }
}

/// What only a plugin can be asked.
impl Subject {
    /// A fresh process with the plugin loaded and initialised.
    pub fn host(&self) -> Result<Host> {
        self.plugin().context("it is not a function")?.host(self)
    }

    /// Has a fresh host carry out an operation on a few blocks. `count` is the request's.
    pub fn inspect(&self, what: Operation, count: u32, on: &[WideBlock]) -> CallResult<Inspection> {
        let (mut host, mut layout) = (self.host()?, Layout::new(self).returning(slot::BLOCK));
        (layout.request.operation, layout.request.count) = (what as u32, count);
        let inputs = Vec::from_iter(on.iter().map(|block| self.adapt_input(block)));
        let mut samples = inputs.clone();
        let reply = exchange(&mut host, &layout, &mut Batch::new(self, &inputs, &mut samples));
        let returned = reply.as_ref().map_or(Vec::new(), |reply| host.returned(reply));
        self.journal().note_output(&host.exit(), false);
        let records = returned.chunks(layout.calls_a_block * layout.returned_bytes());
        let is_zero = |record: &[u8]| record[..layout.bytes(slot::BLOCK)].iter().all(|it| *it == 0);
        Ok(Inspection { reply: reply?, samples, is_cleared: records.map(is_zero).collect() })
    }

    /// The nanoseconds that `host` takes for a call on each of the `blocks` that `order` picks.
    pub fn time(&self, host: &mut Host, blocks: &[WideBlock], order: &[u8]) -> CallResult<u64> {
        let mut request = send_plainly(host, self, blocks, 2);
        // The host looks one call ahead.
        host.write_sent(request.sent_bytes as usize, &[order, &[0]].concat());
        (request.operation, request.count) = (Operation::Time as u32, order.len() as u32);
        request.sent_bytes += request.count + 1;
        let reply = ask(host, &request)?;
        Ok(u64::from(reply.seconds) * 1_000_000_000 + u64::from(reply.nanoseconds))
    }

    /// The bytes of a square of pixels that all held `byte`, after a call on `block`.
    pub fn pixels_after(&self, block: &WideBlock, side: u32, byte: u8) -> Option<Vec<u8>> {
        let (mut host, conditions) = (self.host().ok()?, Conditions::default());
        let subject = self.unquantised().called_with(Conditions { side: Some(side), ..conditions });
        let request = send_plainly(&mut host, &subject, &[*block], byte);
        ask(&mut host, &request).ok().map(|reply| host.returned(&reply))
    }
}

fn ask(host: &mut Host, request: &Request) -> CallResult<Reply> {
    let reply = host.ask(request)?;
    if reply.status == status::REFUSED {
        Err(anyhow!("{}", String::from_utf8_lossy(&host.returned(&reply))))?;
    }
    Ok(reply)
}

/// Sends one call for each of a few blocks, with an output whose bytes are all `byte`.
fn send_plainly(host: &mut Host, subject: &Subject, blocks: &[WideBlock], byte: u8) -> Request {
    let layout = Layout::new(subject);
    let mut bytes = vec![0; blocks.len() * layout.sent_bytes()];
    for (block, record) in blocks.iter().zip(bytes.chunks_exact_mut(layout.sent_bytes())) {
        write_call(&layout, &subject.adapt_input(block), record).fill(byte);
    }
    layout.reorder(host.is_swapped(), &mut bytes, 0);
    host.write_sent(0, &bytes);
    layout.request(blocks.len())
}

fn exchange(host: &mut Host, layout: &Layout, batch: &mut Batch) -> CallResult<Reply> {
    let (mut staging, inputs, calls): (Staging, _, _) =
        ([0; _], batch.inputs, layout.calls_a_block);
    let staging: &mut [u8] = bytemuck::cast_slice_mut(&mut staging);
    let [sent, returned] = [layout.sent_bytes(), layout.returned_bytes()].map(|it| calls * it);
    let step = staging.len() / sent;
    for (blocks, first) in inputs.chunks(step).zip((0..).step_by(step)) {
        let bytes = &mut staging[..blocks.len() * sent];
        write_calls(layout, blocks, bytes);
        layout.reorder(host.is_swapped(), bytes, 0);
        host.write_sent(first * sent, bytes);
    }
    let request = layout.request(calls * inputs.len());
    let block_of = |call: u64| (call / calls as u64).min(inputs.len().saturating_sub(1) as u64);
    let reply = ask(host, &request).map_err(|failure| failure.renumbered(block_of))?;
    if reply.returned_bytes as usize != inputs.len() * returned {
        Err(anyhow!("it overwrote the memory of its host, so its samples are unknown"))?;
    }
    for (blocks, first) in inputs.chunks(step).zip((0..).step_by(step)) {
        let bytes = &mut staging[..blocks.len() * returned];
        host.read_returned(first * returned, bytes);
        layout.reorder(host.is_swapped(), bytes, IS_RETURNED);
        read_calls(layout, bytes, first..first + blocks.len(), batch);
    }
    if batch.subject.conditions.swaps_last_rows {
        batch.outputs.iter_mut().for_each(|block| block[32..].rotate_left(16));
    }
    Ok(reply)
}

fn write_calls(layout: &Layout, blocks: &[WideBlock], records: &mut [u8]) {
    let (calling, sent_bytes) = (&layout.calling, layout.sent_bytes());
    if sent_bytes == layout.bytes(slot::BLOCK) {
        return write_words(blocks.as_flattened(), records);
    }
    let records = records.chunks_exact_mut(layout.calls_a_block * sent_bytes);
    vectorised(
        #[inline(always)]
        || {
            for (block, records) in blocks.iter().zip(records) {
                let seed = layout.has_pixels().then(|| pixels::seed(block));
                for (call, record) in records.chunks_exact_mut(sent_bytes).enumerate() {
                    let output = write_call(layout, block, record);
                    match seed {
                        Some(it) => {
                            pixels::write(&pixels::prediction(it, call, calling), calling, output)
                        }
                        None => output.fill(UNWRITTEN),
                    }
                }
            }
        },
    )
}

/// Writes a call's block and table, and returns the place of its separate output.
#[inline(always)]
fn write_call<'a>(layout: &Layout, block: &WideBlock, record: &'a mut [u8]) -> &'a mut [u8] {
    let (words, rest) = record.split_at_mut(layout.bytes(slot::BLOCK));
    let (output, table) = rest.split_at_mut(layout.bytes(slot::OUTPUT));
    if table.is_empty() {
        write_words(block, words);
        return output;
    }
    table.copy_from_slice(bytemuck::cast_slice(&layout.quantisers));
    if layout.calling.signature.is_forward {
        pixels::write_all(&block.each(|sample| (sample + layout.calling.level()) as u16), words);
    } else {
        write_words(&tabulate::<_, 64>(|i| block[i] / i32::from(layout.quantisers[i])), words);
    }
    output
}

/// `returned` is what the calls on these `blocks` of the batch left.
fn read_calls(layout: &Layout, returned: &[u8], blocks: Range<usize>, batch: &mut Batch) {
    let (calling, result, record_bytes) =
        (&layout.calling, layout.result(), layout.returned_bytes());
    if !layout.has_pixels() && result.len() == record_bytes {
        return read_words(returned, batch.outputs[blocks].as_flattened_mut());
    }
    let records = returned.chunks_exact(layout.calls_a_block * record_bytes);
    vectorised(
        #[inline(always)]
        || {
            for (index, records) in blocks.zip(records) {
                let result_of = |call: usize| &records[call * record_bytes..][result.clone()];
                let note = |pixel| batch.odd_pixels.push((index, pixel));
                let samples = &mut batch.outputs[index];
                match calling.signature.delivery {
                    Delivery::Stored => {
                        let pixels = pixels::read(result_of(0), calling, || [0; 64]);
                        pixels::stored(&pixels, calling, samples, note)
                    }
                    Delivery::Added => {
                        let seed = pixels::seed(&batch.inputs[index]);
                        let sums: [Pixels; _] = tabulate(|call| {
                            let prediction = || pixels::prediction(seed, call, calling);
                            pixels::read(result_of(call), calling, prediction)
                        });
                        pixels::added(&sums, seed, calling, samples, note)
                    }
                    Delivery::InPlace | Delivery::Separate => read_words(result_of(0), samples),
                }
            }
        },
    );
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
