//! Puts a level-shifted kernel's samples together from calls with a shifted DC.
//!
//! Its pixels show `-half..half`. Adding 8k to DC moves every ideal sample by exactly k, so one
//! further call shows `0..2 * half`, and another `-2 * half..0`.

use idct_core::WideBlock;

use super::WrongPixels;
use super::instance::Called;

/// A block on which the calls disagree is a flaw.
pub fn assemble(
    half: i32,
    input_unit: i32,
    blocks: &[WideBlock],
    samples: &mut [WideBlock],
    mut call: impl FnMut(&[WideBlock], &mut [WideBlock]) -> Called,
) -> Called {
    let unshifted_flaw = call(blocks, samples)?;
    let side_of = |sample: i32| if sample < 0 { -half } else { half };
    // A shift that would show no sample is not made, as its DC might be beyond the legal range.
    let has_sample = |(index, side): &(usize, i32)| {
        samples[*index].iter().any(|sample| side_of(*sample) == *side)
    };
    let shifts: Vec<_> = (0..blocks.len())
        .flat_map(|index| [(index, -half), (index, half)])
        .filter(has_sample)
        .collect();
    let shift = |&(index, side): &(usize, i32)| {
        let mut block = blocks[index];
        block[0] -= 8 * side * input_unit;
        block
    };
    let shifted: Vec<_> = shifts.iter().map(shift).collect();
    let mut seen = vec![[0; 64]; shifted.len()];
    let origin = |call: u64| shifts[call as usize].0 as u64;
    let flaw = call(&shifted, &mut seen).map_err(|failure| failure.renumbered(origin))?;
    let mut flaw = unshifted_flaw.or(flaw.map(|it| WrongPixels { block: origin(it.block), ..it }));

    let middles = samples.to_vec();
    for (&(index, side), view) in shifts.iter().zip(&seen) {
        let mut agrees = true;
        for ((sample, &middle), seen) in samples[index].iter_mut().zip(&middles[index]).zip(view) {
            let is_in_view = side_of(middle) == side;
            let is_same = (seen + side).max(-half).min(half - 1) == middle;
            agrees &= is_same | !is_in_view;
            *sample = if is_in_view & is_same { seen + side } else { *sample };
        }
        if !agrees && flaw.is_none() {
            let message = "shifting DC changes its samples by more than the shift".into();
            flaw = Some(WrongPixels { block: index as u64, message });
        }
    }
    Ok(flaw)
}
