//! The peers that may be missing. For each that is, a note says how to get it.

use idct_core::Isa;
use idct_runner::bench::{Aligned, Operation};

use crate::contender::{Convention, Entry, FORWARD_QUANTISER};
use crate::peer::*;
use crate::shims::{self, Dnxhr, Ipp, Libjpeg12};
use crate::timing::STRIDE;

pub const LISTING: &str = "Annex W listing, -O2";
pub const ISLOW12_C: &str = "libjpeg-turbo islow12, C";
pub const FORWARD12_C: &str = "libjpeg-turbo forward12, C";
pub const DNXHR_C: &str = "FFmpeg DNxHR quantiser, C";

/// What the name of each of Intel IPP's kernels starts with.
pub const IPP: &str = "IPP";

/// With a shift of 16, these leave the coefficients of the DCT.
pub static QUARTERS: Aligned<[i32; 64]> = Aligned([1 << 14; 64]);

pub fn peers() -> Vec<Entry> {
    let listing = |idct| like_ffmpeg(LISTING, Convention::NATURAL, idct, &[]);
    let found = [
        shims::annex_w_listing().map(listing),
        shims::libjpeg12().map(libjpeg12),
        shims::dnxhr().map(dnxhr),
        shims::ipp().map(|lists| lists.into_iter().flat_map(ipp).collect()),
    ];
    let missing = |advice| {
        eprintln!("note: to time one more peer, {advice}");
        Vec::new()
    };
    found.into_iter().flat_map(|entries| entries.unwrap_or_else(missing)).collect()
}

fn libjpeg12(peer: Libjpeg12) -> Vec<Entry> {
    // SAFETY: each call gets a table, or a block and 8 rows of pixels.
    unsafe {
        (peer.prepare_decoder)(ONES.0.as_ptr());
        (peer.prepare_encoder)([FORWARD_QUANTISER as u16; 64].as_ptr());
        vec![
            SHIFTED_12.entry(ISLOW12_C, Operation::Put, move |at| {
                (peer.decode)(at.rows.0.as_ptr().cast(), at.rows.1 / 2, at.block)
            }),
            JPEG_FORWARD12.entry(FORWARD12_C, Operation::InPlace, move |at| {
                (peer.encode)(at.block, at.block.cast())
            }),
        ]
    }
}

fn dnxhr(peer: Dnxhr) -> Vec<Entry> {
    // SAFETY: each call gets a table or a block.
    unsafe {
        (peer.prepare)(QUARTERS.0.as_ptr(), 0, 16);
        vec![FORWARD_WORDS.entry(DNXHR_C, Operation::InPlace, move |at| {
            (peer.quantise)(at.block);
        })]
    }
}

/// The name of IPP's kernel of one kind. Its shifted kernels take no quantisers, so they do less.
pub fn ipp_name(kind: &str, isa: Isa) -> String {
    format!("{IPP} {kind}, {}", isa.name())
}

fn ipp((isa, ipp): (Isa, Ipp)) -> Vec<Entry> {
    if !isa.is_supported() {
        return Vec::new();
    }
    let (name, stride) = (|kind| ipp_name(kind, isa), STRIDE as i32);
    let from_bytes = Convention { scale: FORWARD_QUANTISER, ..JPEG_FORWARD };
    // SAFETY: the CPU was asked, and each call gets an aligned block and 8 rows of pixels.
    unsafe {
        vec![
            Convention::NATURAL
                .entry(&name("inverse"), Operation::InPlace, move |at| (ipp.inverse)(at.block)),
            Convention::NATURAL.entry(&name("inverse"), Operation::Put, move |at| {
                (ipp.put)(at.block, at.pixels, stride)
            }),
            JPEG.entry(&name("shifted"), Operation::Put, move |at| {
                (ipp.put_shifted)(at.block, at.pixels, stride, 128, 0, 255)
            }),
            FORWARD_WORDS
                .entry(&name("forward"), Operation::InPlace, move |at| (ipp.forward)(at.block)),
            from_bytes.entry(&name("shifted forward"), Operation::InPlace, move |at| {
                // It writes before it has read all, so it gets a copy of the samples.
                let samples = Aligned(at.block.cast::<[u8; 64]>().read());
                (ipp.forward_shifted)(samples.0.as_ptr(), 8, at.block, -128)
            }),
        ]
    }
}
