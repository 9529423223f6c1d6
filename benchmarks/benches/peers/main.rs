//! Times our kernels against FFmpeg, xvid, libmpeg2, libjpeg-turbo and the Annex W listing.
//!
//! `cargo bench -p idct-benchmarks [WORD...]` times the kernels with one of the words in their
//! name, or all. `ROUNDS` sets the number of rounds, and `ANNEX_W_LISTING` the
//! path of the listing.

mod entry;
mod listing;
mod peer;

use std::env;
use std::error::Error;
use std::process::ExitCode;

use idct_core::{Algorithm, Isa, Kernels};
use idct_runner::bench::{Contender, Mix, Operation, Table, race, stay_on_one_cpu};

use peer::{ISLOW, LISTING, MPEG2, OUR_JPEG, SIMPLE_AVX, SIMPLE_C, SIMPLE_SSE2, SKAL, XVID};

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
    let entries = peer::peers().into_iter().chain(listing::load()?.map(peer::listing));
    let mut contenders = entries.collect::<Result<Vec<_>, _>>()?;
    for &isa in Isa::ALL {
        if let Ok(kernels) = Kernels::new(Algorithm::Fast, isa) {
            contenders.extend(Contender::of_kernels(&fast(isa), kernels));
        }
    }
    let annex_w = Algorithm::AnnexW;
    contenders.extend(Contender::of_kernels(annex_w.name(), Kernels::best(annex_w)));
    contenders.push(peer::our_jpeg()?);

    let filters: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with("--")).collect();
    if !filters.is_empty() {
        contenders.retain(|contender| filters.iter().any(|word| contender.name().contains(word)));
    }

    stay_on_one_cpu();
    let table = race(contenders, rounds, || ())?;
    println!("{table}");
    print_summary(&table);
    Ok(())
}

fn fast(isa: Isa) -> String {
    format!("fast, {}", isa.name())
}

/// Each of our kernels against the fastest of its rivals.
fn print_summary(table: &Table) {
    let compare = |ours: &str, operation: Operation, mix: Mix, rivals: &[&str]| {
        let their_operation = match operation {
            Operation::Batch => Operation::InPlace,
            other => other,
        };
        let fastest = rivals
            .iter()
            .filter_map(|name| Some((table.time(name, their_operation, mix)?, name)))
            .min_by(|a, b| a.0.total_cmp(&b.0));
        if let (Some(time), Some((their_time, rival))) = (table.time(ours, operation, mix), fastest)
        {
            let (operation, mix, ratio) = (operation.name(), mix.name(), their_time / time);
            println!("{ours:14}{operation:10}{mix:8}{ratio:6.2}x {rival}");
        }
    };
    let everyone = [XVID, SIMPLE_AVX, SIMPLE_SSE2, SIMPLE_C, SKAL, MPEG2, ISLOW];
    for (isa, rivals) in [
        (Isa::Avx512, &everyone[..]),
        (Isa::Avx2, &everyone),
        (Isa::Sse2, &[SIMPLE_SSE2]),
        (Isa::Scalar, &[SIMPLE_C]),
    ] {
        for mix in Mix::ALL {
            for operation in Operation::ALL {
                compare(&fast(isa), operation, mix, rivals);
            }
        }
    }
    for operation in [Operation::InPlace, Operation::Batch] {
        compare(Algorithm::AnnexW.name(), operation, Mix::Dense, &[LISTING]);
    }
    for mix in Mix::ALL {
        compare(OUR_JPEG, Operation::Put, mix, &[ISLOW]);
    }
}
