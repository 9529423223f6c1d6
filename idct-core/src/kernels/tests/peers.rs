//! Every path of the twins for 12-bit JPEG and DNxHR gives the digest of its peer's output.

use std::string::String;
use std::vec::Vec;

use super::every_path::Machine;
use super::peer_cases::{self, Outputs};
use crate::LibjpegDivisors12;
use crate::kernels::table;
use crate::transforms::entry_points::Paths;

/// Gives each group of cases to `run` with each path.
fn check<E: Copy, Group>(
    (machine, paths): (Machine, Paths<E>),
    groups: impl Iterator<Item = Group>,
    expected: &str,
    run: impl Fn(E, &Group, &mut Outputs),
) {
    let with_outputs = |(name, path): (String, E)| (name, path, Outputs::default());
    let mut paths: Vec<_> = machine.paths("", paths).into_iter().map(with_outputs).collect();
    assert!(!paths.is_empty());
    for group in groups {
        paths.iter_mut().for_each(|(_, path, outputs)| run(*path, &group, outputs));
    }
    for (name, _, outputs) in paths {
        assert_eq!(outputs.digest(), expected, "{name}");
    }
}

fn rows_of(block: *mut u16) -> [*mut u16; 8] {
    core::array::from_fn(|y| block.wrapping_add(8 * y))
}

fn check_all(machine: Machine) {
    let (groups, expected) = (peer_cases::pictures(), peer_cases::ISLOW_FORWARD12);
    check(
        (machine, table::ISLOW_FORWARD12_ROWS),
        groups,
        expected,
        |path, (table, blocks), outputs| {
            let divisors = LibjpegDivisors12::new(table).unwrap();
            for samples in blocks {
                let (mut block, rows) = ([0; 64], rows_of(samples.as_ptr().cast_mut()));
                // SAFETY: this CPU runs the path, and each pointer covers one block.
                unsafe { path(block.as_mut_ptr(), rows.as_ptr().cast(), 0, 1, &divisors) };
                outputs.add(block);
            }
        },
    );
    let (groups, expected) = (peer_cases::coefficients(), peer_cases::ISLOW_PUT12);
    check((machine, table::ISLOW12_ROWS), groups, expected, |path, (table, blocks), outputs| {
        for block in blocks {
            let mut pixels = [0_i16; 64];
            let rows = rows_of(pixels.as_mut_ptr().cast());
            // SAFETY: this CPU runs the path, and each pointer covers one block.
            unsafe { path(rows.as_ptr(), 0, block.as_ptr(), table.as_ptr()) };
            outputs.add(pixels);
        }
    });
    let (groups, expected) = (peer_cases::dnxhr(), peer_cases::FORWARD10_QUANTISE);
    check((machine, table::FORWARD10_QUANTISE), groups, expected, |path, (by, blocks), outputs| {
        for mut block in *blocks {
            // SAFETY: this CPU runs the path, and each pointer covers one block.
            let last =
                unsafe { path(block.as_mut_ptr(), by.multipliers.as_ptr(), by.bias, by.shift) };
            outputs.add(block);
            outputs.add([last as i16]);
        }
    });
}

#[test]
#[ignore = "takes seconds"]
fn on_this_cpu() {
    check_all(Machine::ThisCpu);
}

#[cfg(target_arch = "x86_64")]
#[test]
#[ignore = "takes seconds"]
fn avx512_on_the_model() {
    check_all(Machine::Model);
}
