//! Times our kernels against FFmpeg, xvid, libmpeg2, libjpeg-turbo, Intel IPP and the Annex W listing.
//!
//! `cargo bench -p idct-benchmarks [WORD...]` times our kernels with one of the words in their
//! name, or all, and their rivals. `ROUNDS` sets the number of rounds.

mod contender;
mod optional;
mod ours;
mod peer;
#[path = "../../shims/mod.rs"]
mod shims;
mod timing;

use std::env;
use std::error::Error;
use std::process::ExitCode;

use contender::{Contender, KINDS};
use idct_core::Isa;
use idct_runner::bench::{Operation, stay_on_one_cpu};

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
    for entry in peer::peers().into_iter().chain(optional::peers()) {
        let peer = entry?;
        if rivals.iter().any(|rivals| rivals.contains(&peer.name)) {
            contenders.push(peer);
        }
    }

    stay_on_one_cpu();
    contender::race(&mut contenders, rounds);
    print_row("Nanoseconds a block", "", KINDS.map(String::from), "");
    for Contender { name, operation, times, .. } in &contenders {
        print_row(name, operation.name(), times.map(|time| format!("{time:.1}")), "");
    }
    let (ipp, others): (Vec<_>, Vec<_>) =
        contenders.iter().partition(|contender| contender.name.starts_with(optional::IPP));
    for (title, peers) in [("Against the fastest rival", others), ("Against Intel IPP", ipp)] {
        if !peers.is_empty() {
            println!();
            print_row(title, "", KINDS.map(String::from), "On mixed blocks");
        }
        for (ours, rivals) in contenders.iter().zip(&rivals) {
            print_ratios(ours, rivals, &peers);
        }
    }
    Ok(())
}

fn print_row(name: &str, operation: &str, cells: [String; KINDS.len()], note: &str) {
    let cells = cells.map(|cell| format!("{cell:>10}")).concat();
    println!("{}", format!("{name:34}{operation:9}{cells}  {note}").trim_end());
}

fn print_ratios(ours: &Contender, rivals: &[String], peers: &[&Contender]) {
    const MIXED: usize = 2;
    // A batch stands in for single calls.
    let operation =
        if ours.operation == Operation::Batch { Operation::InPlace } else { ours.operation };
    let fastest = |kind: usize| {
        let is_rival =
            |peer: &&&Contender| peer.operation == operation && rivals.contains(&peer.name);
        peers.iter().filter(is_rival).min_by(|a, b| a.times[kind].total_cmp(&b.times[kind]))
    };
    if let Some(on_mixed) = fastest(MIXED) {
        let ratio = |kind: usize| fastest(kind).unwrap_or(on_mixed).times[kind] / ours.times[kind];
        let cells = std::array::from_fn(|kind| format!("{:.2}x", ratio(kind)));
        print_row(&ours.name, ours.operation.name(), cells, &on_mixed.name);
    }
}
