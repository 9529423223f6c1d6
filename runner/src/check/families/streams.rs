//! Blocks like those of real streams. Stored baselines depend on them, so they never change.
//!
//! A shortcut chooses by which coefficients are 0 and by how large the others are. So a block's
//! *kind* is the set of its AC positions that are not 0, with the size class of the largest.

use std::collections::HashSet;
use std::sync::LazyLock;

use idct_core::WideBlock;
use idct_core::conformance::{Reference, SplitMix};

use crate::check::blocks::{on_table, within_range};

/// Where each size class starts.
const SIZES: [i32; 4] = [1, 16, 128, i32::MAX];
pub const BLOCKS_A_KIND: u64 = 8;
/// The position that MPEG-2's mismatch control sets to 1.
const LAST: u64 = 1 << 63;

/// For each size class, how many sets are taken of each number of coefficients, without and with
/// mismatch control. Large coefficients keep closer to DC. There are only 1891 sets of two.
const SETS: [[usize; 2]; 3] = [[2560, 1024], [4096, 1891], [512, 256]];
/// How fast a position's chance decays along the two axes. The steep ones give lone rows and columns.
/// The last is for interlaced video, whose two fields put energy into the bottom rows too.
const DECAYS: [(usize, usize, bool); 6] = [
    (10, 10, false),
    (7, 14, false),
    (14, 7, false),
    (4, 40, false),
    (40, 4, false),
    (10, 10, true),
];
const RANDOM_BLOCKS: u64 = 1 << 14;

pub const FEW: u64 = 63 * 64 / 2 * 3 * BLOCKS_A_KIND;

/// Every set of one or two AC positions, in each size.
pub fn few(index: u64, reference: &Reference) -> WideBlock {
    let kind = index / BLOCKS_A_KIND;
    // The pairs of 0..64 in order, where 0 stands for no second position.
    let high = (8 * (kind / 3) + 1).isqrt().div_ceil(2);
    let low = kind / 3 - high * (high - 1) / 2;
    of_kind((1 << high | 1 << low) & !1, kind as usize % 3, index, reference)
}

/// The likeliest kinds of three to six AC coefficients. Drawing them at random would take ten
/// times the blocks to reach as many.
static KINDS: LazyLock<Vec<(u64, usize)>> = LazyLock::new(|| {
    let mut kinds = Vec::new();
    for count in 2..=6 {
        let sets = likeliest_sets(count, if count > 2 { SETS[1][0] } else { SETS[1][1] });
        for (size, [plain, controlled]) in SETS.into_iter().enumerate() {
            let plain = sets.iter().take(if count > 2 { plain } else { 0 });
            let controlled = sets.iter().take(if count < 6 { controlled } else { 0 });
            let sets = plain.copied().chain(controlled.map(|set| set | LAST));
            kinds.extend(sets.map(|set| (set, size)));
        }
    }
    kinds
});

pub fn likely_count(_: &Reference) -> u64 {
    KINDS.len() as u64 * BLOCKS_A_KIND + RANDOM_BLOCKS
}

/// Those kinds, and then blocks with any number of coefficients.
pub fn likely(index: u64, reference: &Reference) -> WideBlock {
    let (set, size) = KINDS.get((index / BLOCKS_A_KIND) as usize).copied().unwrap_or_else(|| {
        let mut random = SplitMix(!index);
        let down = random.below(90);
        let across = random.below(90);
        let mut set = 0;
        while set & !1 == 0 || random.below(16) != 0 {
            let mut place = |chance| (1..8).take_while(|_| random.below(100) < chance).count();
            set |= 1 << (8 * place(down) + place(across + 1));
        }
        ((set | u64::from(random.below(2)) << 63) & !1, random.below(3) as usize)
    });
    of_kind(set, size, index, reference)
}

/// At least `wanted` sets of `count` positions, in the order of their best chance under any decay.
fn likeliest_sets(count: usize, wanted: usize) -> Vec<u64> {
    let mut budget = 100;
    loop {
        let mut sets = Vec::new();
        for (down, across, is_interlaced) in DECAYS {
            let row = |i: usize| if is_interlaced { (i / 8).min(10 - i / 8) } else { i / 8 };
            let cost = |(v, u): (usize, usize)| v + u + v.max(u);
            let mut costs: Vec<_> =
                (1..63).map(|i| (cost((down * row(i), across * (i % 8))), 1 << i)).collect();
            costs.sort_unstable();
            extend_within(budget, &costs, count, (0, 0), &mut sets);
        }
        if sets.len() >= wanted {
            let mut seen = HashSet::new();
            sets.sort_unstable();
            sets.retain(|(_, set)| seen.insert(*set));
            if sets.len() >= wanted {
                return sets.into_iter().map(|(_, set)| set).collect();
            }
        }
        budget += budget / 8;
    }
}

/// Lists each way to add `count` of the `positions` to a set. All come as (cost, bits).
fn extend_within(
    budget: usize,
    positions: &[(usize, u64)],
    count: usize,
    (spent, set): (usize, u64),
    sets: &mut Vec<(usize, u64)>,
) {
    if count == 0 {
        return sets.push((spent, set));
    }
    let affordable = positions.iter().take_while(|(cost, _)| spent + count * cost <= budget);
    for (at, (cost, bit)) in affordable.enumerate() {
        extend_within(budget, &positions[at + 1..], count - 1, (spent + cost, set | bit), sets);
    }
}

/// A block whose samples are in range, with a DC in five of eight.
fn of_kind(set: u64, size: usize, index: u64, reference: &Reference) -> WideBlock {
    let (mut random, mut block) = (SplitMix(index ^ set), [0; 64]);
    let mut up_to = |most: i32| {
        let spread = (most >> random.below(3)).max(1);
        (random.below(spread as u32) as i32, 1 - 2 * random.below(2) as i32)
    };
    // An AC coefficient moves no sample by more than a quarter of itself, and DC by an eighth.
    // Every other block keeps to half the range.
    let mut room = 4 * ((reference.samples().end() >> (index % 2)) - 1) - set.count_ones() as i32;
    let is_controlled = set & LAST != 0 && set.count_ones() > 2;
    let mut free = if is_controlled { set & !LAST } else { set };
    block[63] = i32::from(is_controlled);
    let leader = up_to(free.count_ones() as i32).0;
    let mut largest = SIZES[size];
    let (more, leader_sign) = up_to(SIZES[size + 1].min(room) - largest);
    (largest, room) = (largest + more, room - largest - more);
    for rank in 0..free.count_ones() as i32 {
        let (more, sign) = up_to(largest.min(room / free.count_ones() as i32));
        let is_leader = rank == leader;
        block[free.trailing_zeros() as usize] =
            if is_leader { largest * leader_sign } else { (1 + more) * sign };
        room -= if is_leader { 0 } else { more };
        free &= free - 1;
    }
    // Stored pixels show only samples above 0.
    block[0] =
        [0, 1, 1, -1, 0, 0, 1, 1][(index % BLOCKS_A_KIND) as usize] * (1 + up_to(2 * room).0);
    let is_plain = reference.quantisers == [1; 64];
    if is_plain { block } else { within_range(on_table(block, reference), reference, 0) }
}
