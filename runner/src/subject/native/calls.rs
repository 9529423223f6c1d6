//! Turns blocks into a host's calls, and what the calls left behind into samples.

use anyhow::{Context, Result, anyhow};
use idct_core::WideBlock;
use idct_core::conformance::vectorised;

use super::layout::{Conditions, Layout};
use super::pixels::{self, Pixels};
use crate::formats::arrays::{Each, tabulate};
use crate::subject::host::Host;
use crate::subject::host::protocol::{IS_RETURNED, Operation, Reply, Request, slot, status};
use crate::subject::{Batch, CallResult, Delivery, Parameter, Session, Subject, words};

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
        let mut host = self.host()?;
        let mut layout = Layout::new(self).returning(slot::BLOCK);
        layout.request = Request { operation: what as u32, count, ..layout.request };
        let inputs = Vec::from_iter(on.iter().map(|block| self.adapt_input(block)));
        let mut samples = inputs.clone();
        let reply = exchange(&mut host, &layout, &mut Batch::new(self, &inputs, &mut samples));
        let returned = std::mem::take(&mut host.bytes);
        self.journal().note_output(&host.exit(), false);
        let records = returned.chunks(layout.calls_a_block * layout.returned_bytes());
        let is_zero = |record: &[u8]| record[..layout.bytes(slot::BLOCK)].iter().all(|it| *it == 0);
        Ok(Inspection { reply: reply?, samples, is_cleared: records.map(is_zero).collect() })
    }

    /// The nanoseconds that `host` takes for a call on each of the `blocks` that `order` picks.
    pub fn time(&self, host: &mut Host, blocks: &[WideBlock], order: &[u8]) -> CallResult<u64> {
        let inputs = Vec::from_iter(blocks.iter().map(|block| self.adapt_input(block)));
        let request = send(host, &Layout::new(self).filled_with(2), &inputs);
        // The host looks one call ahead.
        host.bytes.extend(order.iter().chain(&[0]));
        let count = order.len() as u32;
        let reply = ask(host, &Request { operation: Operation::Time as u32, count, ..request })?;
        Ok(u64::from(reply.seconds) * 1_000_000_000 + u64::from(reply.nanoseconds))
    }

    /// The bytes of a square of pixels that all held `byte`, after a call on `block`.
    pub fn pixels_after(&self, block: &WideBlock, side: u32, byte: u8) -> Option<Vec<u8>> {
        let mut host = self.host().ok()?;
        let conditions = Conditions { side: Some(side), ..Conditions::default() };
        let layout = Layout::new(&self.unquantised().called_with(conditions)).filled_with(byte);
        let request = send(&mut host, &layout, &[self.adapt_input(block)]);
        ask(&mut host, &request).ok().map(|_| host.bytes)
    }
}

fn ask(host: &mut Host, request: &Request) -> CallResult<Reply> {
    let reply = host.ask(request)?;
    if reply.status == status::REFUSED {
        Err(anyhow!("{}", String::from_utf8_lossy(&host.bytes)))?;
    }
    Ok(reply)
}

/// Gives the host the bytes of the calls on `blocks`, and returns the request that goes with them.
fn send(host: &mut Host, layout: &Layout, blocks: &[WideBlock]) -> Request {
    let calls = layout.calls_a_block * blocks.len();
    host.bytes.resize(calls * layout.sent_bytes(), 0);
    write_calls(layout, blocks, &mut host.bytes);
    layout.reorder(host.is_swapped(), &mut host.bytes, 0);
    Request { calls: calls as u32, ..layout.request }
}

fn exchange(host: &mut Host, layout: &Layout, batch: &mut Batch) -> CallResult<Reply> {
    let request = send(host, layout, batch.inputs);
    let last_block = batch.inputs.len().saturating_sub(1) as u64;
    let block_of = |call: u64| last_block.min(call / layout.calls_a_block as u64);
    let reply = ask(host, &request).map_err(|failure| failure.renumbered(block_of))?;
    if reply.returned_bytes as usize != request.calls as usize * layout.returned_bytes() {
        Err(anyhow!("it overwrote the memory of its host, so its samples are unknown"))?;
    }
    layout.reorder(host.is_swapped(), &mut host.bytes, IS_RETURNED);
    read_calls(layout, &host.bytes, batch);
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
                let seed = if layout.filling.is_none() { pixels::seed(block) } else { 0 };
                for (call, record) in records.chunks_exact_mut(sent_bytes).enumerate() {
                    let output = write_call(layout, block, record);
                    match layout.filling {
                        Some(byte) => output.fill(byte),
                        None => {
                            pixels::write(&pixels::prediction(seed, call, calling), calling, output)
                        }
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

fn read_calls(layout: &Layout, returned: &[u8], batch: &mut Batch) {
    let calling = &layout.calling;
    let result = layout.result();
    let record_bytes = layout.returned_bytes();
    if !calling.signature.has(Parameter::Pixels) && result.len() == record_bytes {
        return read_words(returned, batch.outputs.as_flattened_mut());
    }
    let records = returned.chunks_exact(layout.calls_a_block * record_bytes);
    vectorised(
        #[inline(always)]
        || {
            for (index, records) in records.enumerate() {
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
        false => words::narrow(values, bytes),
    }
}

fn read_words(bytes: &[u8], values: &mut [i32]) {
    match bytes.len() == size_of_val(values) {
        true => bytemuck::cast_slice_mut(values).copy_from_slice(bytes),
        false => words::widen(bytes, values),
    }
}
