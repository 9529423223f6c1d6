//! Times our kernels against FFmpeg, xvid, libmpeg2, libjpeg-turbo and the Annex W listing.
//!
//! `cargo bench -p idct-benchmarks [WORD...]` times our kernels with one of the words in their
//! name, or all, and their rivals. `ROUNDS` sets the number of rounds, and `ANNEX_W_LISTING` the
//! path of the listing.

mod contender;
mod listing;
mod ours;
mod peer;
mod timing;

use std::env;
use std::error::Error;
use std::process::ExitCode;

use contender::{Contender, Convention, KINDS};
use idct_core::Isa;
use idct_runner::bench::{Operation, stay_on_one_cpu};
use ours::Rivals;

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    if !Isa::Avx2.is_supported() {
        return Err("the peers' kernels need an x86-64 CPU with AVX2".into());
    }
    let rounds = match env::var("ROUNDS") {
        Ok(text) => text.parse().map_err(|_| "ROUNDS must be a whole number")?,
        Err(_) => 100,
    };
    let words: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    let (mut contenders, mut rivals) = (Vec::new(), Vec::new());
    for (entry, its_rivals) in ours::ours() {
        let contender = entry?;
        if words.is_empty() || words.iter().any(|word| contender.name.contains(word)) {
            contenders.push(contender);
            rivals.push(its_rivals);
        }
    }
    let listing = listing::load()?
        .map(|idct| peer::like_ffmpeg(peer::LISTING, Convention::NATURAL, idct, &[]));
    for entry in peer::peers().into_iter().chain(listing.unwrap_or_default()) {
        let peer = entry?;
        if rivals.iter().any(|rivals| rivals.contains(&peer.name.as_str())) {
            contenders.push(peer);
        }
    }

    stay_on_one_cpu();
    contender::race(&mut contenders, rounds);
    print_row("Nanoseconds a block", "", KINDS.map(String::from), "");
    for Contender { name, operation, times, .. } in &contenders {
        print_row(name, operation.name(), times.map(|time| format!("{time:.1}")), "");
    }
    println!();
    print_row("Against the fastest rival", "", KINDS.map(String::from), "On mixed blocks");
    for (ours, rivals) in contenders.iter().zip(rivals) {
        print_ratios(ours, rivals, &contenders);
    }
    Ok(())
}

fn print_row(name: &str, operation: &str, cells: [String; KINDS.len()], note: &str) {
    let cells = cells.map(|cell| format!("{cell:>10}")).concat();
    println!("{}", format!("{name:29}{operation:9}{cells}  {note}").trim_end());
}

fn print_ratios(ours: &Contender, rivals: Rivals, everyone: &[Contender]) {
    const MIXED: usize = 2;
    // A batch stands in for single calls.
    let operation =
        if ours.operation == Operation::Batch { Operation::InPlace } else { ours.operation };
    let fastest = |kind: usize| {
        let is_rival =
            |peer: &&Contender| peer.operation == operation && rivals.contains(&peer.name.as_str());
        everyone.iter().filter(is_rival).min_by(|a, b| a.times[kind].total_cmp(&b.times[kind]))
    };
    if let Some(on_mixed) = fastest(MIXED) {
        let ratio = |kind: usize| fastest(kind).unwrap_or(on_mixed).times[kind] / ours.times[kind];
        let cells = std::array::from_fn(|kind| format!("{:.2}x", ratio(kind)));
        print_row(&ours.name, ours.operation.name(), cells, &on_mixed.name);
    }
}
