//! What tells one IDCT's output from another's: a digest, and the built-ins that are bit-exact with it.

use idct_core::WideBlock;
use idct_core::conformance::vectorised;
use sha2::{Digest, Sha256};

use super::scan::is_in_range;
use crate::formats::add_blocks;
use crate::subject::builtin::Builtin;
use crate::subject::target::Location;
use crate::subject::{Completion, Permutation, Subject};

const MOST_WORDS: usize = 2 + 64;

/// The SHA-256 of a run's samples. Hashing them all would take as long as the tests, so each block
/// is given as a 64-bit mask of the samples that differ from the expected ones, and then those
/// samples in 32 bits, all little-endian. Stored baselines depend on this form.
#[derive(Default)]
pub struct OutputDigest {
    digest: Sha256,
    words: Vec<u32>,
}

impl OutputDigest {
    pub fn add(&mut self, expected: &[WideBlock], samples: &[WideBlock]) {
        self.words.resize(self.words.len().max(MOST_WORDS * samples.len()), 0);
        let length = vectorised(
            #[inline(always)]
            || {
                let mut length = 0;
                for (expected, samples) in expected.iter().zip(samples) {
                    length += record(expected, samples, &mut self.words[length..][..MOST_WORDS]);
                }
                length
            },
        );
        self.digest.update(bytemuck::cast_slice(&self.words[..length]));
    }

    pub fn finish(self) -> [u8; 32] {
        self.digest.finalize().into()
    }

    /// The digest of the runs' digests, in order.
    pub fn of_runs(runs: impl IntoIterator<Item = [u8; 32]>) -> String {
        format!("{:x}", runs.into_iter().fold(Sha256::new(), Sha256::chain_update).finalize())
    }
}

/// Returns how many words it takes.
#[inline(always)]
fn record(expected: &WideBlock, samples: &WideBlock, words: &mut [u32]) -> usize {
    let mut mask = differing(expected, samples);
    let mut count = 2;
    words[..2].copy_from_slice(&[(mask as u32).to_le(), ((mask >> 32) as u32).to_le()]);
    // Most blocks have two at most, and copying spare ones costs less than a missed branch.
    for step in 0.. {
        if step >= 2 && mask == 0 {
            break;
        }
        words[count] = (samples[mask.trailing_zeros() as usize % 64] as u32).to_le();
        count += usize::from(mask != 0);
        mask &= mask.wrapping_sub(1);
    }
    count
}

#[inline(always)]
fn differing(a: &WideBlock, b: &WideBlock) -> u64 {
    let mut halves = [0_u32; 2];
    for (half, start) in halves.iter_mut().zip([0, 32]) {
        for i in 0..32 {
            *half |= if a[start + i] == b[start + i] { 0 } else { 1 << i };
        }
    }
    u64::from(halves[0]) | u64::from(halves[1]) << 32
}

/// The built-ins that have been bit-exact with a subject so far.
pub struct Likeness<'a> {
    subject: &'a Subject,
    /// The subject's own name, if it is one of them.
    itself: Option<&'static str>,
    others: Vec<Candidate>,
}

struct Candidate {
    name: &'static str,
    builtin: Builtin,
    /// The digest of its output, if that has a scale. Rounding the scale away would hide bits.
    unrounded: Option<Sha256>,
}

impl<'a> Likeness<'a> {
    /// The candidates are those of `names`, or else all that can be called as the subject is.
    pub fn new(subject: &'a Subject, names: Option<&[&str]>) -> Self {
        let mut others = Builtin::all(&subject.calling);
        others.retain(|(name, _)| names.is_none_or(|names| names.contains(name)));
        let is_itself = |(name, _): &mut (&str, _)| {
            subject.target.location == Location::Builtin(name.to_string(), Vec::new())
        };
        let itself = others.extract_if(.., is_itself).next().map(|(name, _)| name);
        let candidate = |(name, builtin): (_, Builtin)| Candidate {
            name,
            builtin,
            unrounded: (builtin.output_scale() != 1).then(Sha256::new),
        };
        Self { subject, itself, others: others.into_iter().map(candidate).collect() }
    }

    pub fn add(&mut self, inputs: &[WideBlock], samples: &[WideBlock]) {
        let Subject { reference, permutation, .. } = self.subject;
        self.others.retain_mut(|Candidate { builtin, unrounded, .. }| {
            let Some(digest) = unrounded else {
                return builtin.gives(inputs, samples, self.subject);
            };
            let mut ours = inputs.to_vec();
            let has_run = builtin.transform_in_place(&mut ours, &reference.quantisers).is_ok();
            let order = permutation.unwrap_or(Permutation::NONE);
            ours.iter().for_each(|block| add_blocks(digest, &[order.apply(block)]));
            has_run
        });
    }

    /// Kernels that are bit-exact on what a picture gives may still overflow in different ways.
    pub fn add_those_in_range(&mut self, inputs: &[WideBlock], samples: &[WideBlock]) {
        let pairs = inputs.iter().zip(samples).filter(|it| is_in_range(self.subject, it.0));
        let (inputs, samples): (Vec<_>, Vec<_>) = pairs.unzip();
        self.add(&inputs, &samples);
    }

    pub fn names(&self, end: &Completion) -> Vec<&'static str> {
        let is_same = |other: &&Candidate| {
            other.unrounded.clone().is_none_or(|ours| Some(ours.finalize().into()) == end.unrounded)
        };
        let names =
            self.itself.into_iter().chain(self.others.iter().filter(is_same).map(|it| it.name));
        // Pixels that no samples explain are no built-in's.
        names.filter(|_| end.flaw.is_none()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digest_has_its_documented_form_however_the_blocks_are_batched() {
        let expected = [[5; 64]; 3];
        let mut samples = expected;
        (samples[1][0], samples[1][9], samples[1][63]) = (4, -300, 70_000);
        let bytes = [
            &0_u64.to_le_bytes()[..],
            &(1_u64 | 1 << 9 | 1 << 63).to_le_bytes(),
            [4_i32, -300, 70_000].map(i32::to_le_bytes).as_flattened(),
            &0_u64.to_le_bytes(),
        ]
        .concat();
        for split in 0..=3 {
            let mut digest = OutputDigest::default();
            digest.add(&expected[..split], &samples[..split]);
            digest.add(&expected[split..], &samples[split..]);
            assert_eq!(digest.finish()[..], Sha256::digest(&bytes)[..]);
        }
    }
}
