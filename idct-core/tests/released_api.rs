//! What release 0.1.0 made public keeps its path and its type.

use std::error::Error;
use std::ops::RangeInclusive;

use idct_core::annex_w::{self, Edition, LongWidth};
use idct_core::conformance::{
    self, BitDepth, Exactness, Finding, Judge, Kind, Limits, Outcome, Profile, Run, SplitMix,
    Statistic, Statistics, Variant, View,
};
use idct_core::h263::{self, ForcedUpdate, SignalError};
use idct_core::jpeg::{self, Quantisers};
use idct_core::matrix::{Multiplier, Rounding, WordLengthError};
use idct_core::{
    Algorithm, Block, Isa, Kernels, RawKernels, UnsupportedIsa, WideBlock, fast, ideal, iso23002_2,
};

/// Compiles only while each item has its type.
macro_rules! keep {
    ($($type:ty = $($item:expr),+;)*) => {$($(const _: $type = $item;)+)*};
}

keep! {
    fn(&mut [i16; 64]) = fast::idct, ideal::idct, ideal::fdct, iso23002_2::idct, annex_w::idct,
        annex_w::idct_published;
    fn(&[i32; 64]) -> WideBlock = ideal::idct_wide, ideal::fdct_wide;
    fn(&WideBlock) -> [f64; 64] = ideal::idct_real;
    fn(&mut Block, Edition, LongWidth) = annex_w::reference;
    fn(Edition) -> Algorithm = Edition::algorithm;
    fn(Edition, LongWidth) = |(Edition::Draft | Edition::Published),
        (LongWidth::Bits32 | LongWidth::Bits64)| ();

    &[Isa] = Isa::ALL, &[Isa::Scalar, Isa::Sse2, Isa::Avx2, Isa::Avx512, Isa::Neon];
    fn(Isa) -> &'static str = Isa::name;
    fn(Isa) -> bool = Isa::is_supported;
    fn(Algorithm) -> &'static str = Algorithm::name;
    fn(Algorithm) -> Kernels = Kernels::best;
    fn(Algorithm, Isa) -> Result<Kernels, UnsupportedIsa> = Kernels::new;
    fn(&Kernels) -> Isa = Kernels::isa;
    fn(&Kernels) -> RawKernels = Kernels::raw;
    fn(&Kernels, &mut Block) = Kernels::idct;
    fn(&Kernels, &mut [Block]) = Kernels::batch;
    fn(&Kernels, &mut [u8], usize, &Block) = Kernels::put, Kernels::add;
    fn(RawKernels) -> unsafe extern "C" fn(*mut i16) = |raw| raw.idct;
    fn(RawKernels) -> unsafe extern "C" fn(*mut u8, isize, *mut i16) = |raw| raw.put, |raw| raw.add;
    fn(RawKernels) -> unsafe extern "C" fn(*mut i16, usize) = |raw| raw.batch;

    &[Rounding] = Rounding::ALL, &[Rounding::TowardZero, Rounding::Floor, Rounding::Nearest];
    fn(Rounding) -> &'static str = Rounding::name;
    RangeInclusive<u32> = Multiplier::WORD_LENGTHS;
    Multiplier = Multiplier::TDC1010;
    fn(u32, u32, Rounding) -> Result<Multiplier, WordLengthError> = Multiplier::new;
    fn(&Multiplier, &mut Block) = Multiplier::idct, Multiplier::fdct;

    fn(&mut [u8], usize, &Block, &[u16; 64]) = jpeg::put;
    fn(&mut [u16], usize, &Block, &Quantisers) = jpeg::put12;
    fn(&[u8], usize, &Quantisers) -> Block = jpeg::forward;
    fn(&[u16], usize, &Quantisers) -> Block = jpeg::forward12;
    unsafe fn(*mut u8, isize, &Block, &Quantisers) = jpeg::put_raw;
    unsafe fn(*mut u16, isize, &Block, &Quantisers) = jpeg::put12_raw;
    unsafe fn(*const u8, isize, &Quantisers) -> Block = jpeg::forward_raw;
    unsafe fn(*const u16, isize, &Quantisers) -> Block = jpeg::forward12_raw;

    fn(Edition) -> &'static [u8] = h263::signal;
    fn(&[u8]) -> Result<Option<Edition>, SignalError> = h263::parse;
    fn(Option<Edition>, Algorithm) -> Algorithm = h263::decoder_algorithm;
    SignalError = SignalError::Truncated { offset: 0 }, SignalError::ReservedIdct { idct: 1 },
        SignalError::ReservedSize { dsize: 2 }, SignalError::BothEditions;
    u8 = ForcedUpdate::PERIOD;
    fn(ForcedUpdate, bool) -> bool = ForcedUpdate::intra_is_due;
    fn(&mut ForcedUpdate, bool) = ForcedUpdate::record;

    fn(UnsupportedIsa) -> Box<dyn Error + Send + Sync> = Box::from;
    fn(WordLengthError) -> Box<dyn Error + Send + Sync> = Box::from;
    fn(SignalError) -> Box<dyn Error + Send + Sync> = Box::from;
    fn(conformance::Error) -> Box<dyn Error + Send + Sync> = Box::from;

    fn(&Profile) -> Outcome = |profile| conformance::check(profile, fast::idct);
    fn(&Profile, BitDepth) -> Result<Outcome, conformance::Error> =
        |profile, depth| conformance::check_wide(profile, depth, |_: &mut WideBlock| ());
    fn(&Outcome) -> bool = Outcome::passed;
    fn(&Outcome) -> &[(Run, Finding)] = Outcome::findings;
    fn(&str) -> Option<Profile> = Profile::builtin;
    fn() -> Vec<Profile> = || Profile::builtins().collect();
    fn(&str) -> Result<Profile, conformance::Error> = Profile::from_json;
    fn(&Profile) -> &str = Profile::json, Profile::name, Profile::description;
    fn(&Profile) -> &[&str] = Profile::aliases;
    fn(&Profile) -> u32 = Profile::revision;
    fn(&Profile) -> &[String] = Profile::reconstructed;
    fn(&Profile, BitDepth) -> Result<Vec<Run>, conformance::Error> = Profile::runs;
    fn(u8) -> Option<BitDepth> = BitDepth::new;
    fn(BitDepth) -> u8 = BitDepth::bits;
    fn(BitDepth) -> RangeInclusive<i32> = BitDepth::samples, BitDepth::coefficients;
    fn(BitDepth, &mut [WideBlock]) = BitDepth::ideal_idct;
    Kind = Kind::Random { low: 5, high: 5, sign: 1 }, Kind::Zero, Kind::NearDc,
        Kind::BitExact(Edition::Draft);
    fn(&Kind) -> &'static str = Kind::name;
    fn(&Run) -> &str = Run::part;
    fn(&Run) -> Kind = Run::kind;
    fn(&Run) -> u64 = Run::blocks;
    fn(&Run) -> Limits = Run::limits;
    fn(&Run) -> BitDepth = Run::bit_depth;
    fn(&Run, u64, &mut [WideBlock]) = Run::coefficients;
    fn(&Run, &mut [WideBlock]) = Run::reference;
    View = View::Put, View::Add, View::Full;
    fn(View) -> RangeInclusive<i32> = View::range;
    fn(View, Limits) -> Limits = View::limits;
    fn(&Run, View) -> Judge<'_> = |run, view| Judge::new(run, view);
    fn(&mut Judge<'static>, &mut [WideBlock], &[WideBlock]) = Judge::add;
    fn(Judge<'static>) -> Finding = Judge::finish;
    fn(Box<Statistics>, Limits) -> Finding = Finding::Accuracy;
    fn(Exactness) -> Finding = Finding::Exactness;
    fn(&Finding) -> bool = Finding::passed;
    [Statistic; 5] = Statistic::ALL;
    fn(Statistic) = |(Statistic::Pae | Statistic::Ame | Statistic::Mse | Statistic::Ome
        | Statistic::Omse)| ();
    fn(Statistic) -> &'static str = Statistic::name;
    fn(&Limits, Statistic) -> Option<f64> = Limits::get;
    fn(&Statistics) -> Option<u64> = Statistics::worst_block;
    fn(&Statistics, Statistic) -> f64 = Statistics::figure;
    fn(&Statistics, Statistic) -> [f64; 64] = Statistics::map;
    fn(&Statistics, &Limits) -> Vec<Statistic> = Statistics::exceeded;
    fn(&Exactness) -> (Variant, Option<u64>) = Exactness::closest;
    fn(&Exactness) -> Option<Variant> = Exactness::matched;
    fn(Variant) -> (Edition, LongWidth) = |variant| (variant.edition, variant.long);
    fn(Variant, &WideBlock) -> WideBlock = Variant::idct;
    fn(u64) -> SplitMix = SplitMix;
    fn(&mut SplitMix, u32) -> u32 = SplitMix::below;
    fn(&mut SplitMix, i32) -> i32 = SplitMix::within;
    fn(u64, BitDepth) -> WideBlock = conformance::mixed_block;
}

/// A program may walk this list and count on both.
#[test]
fn all_algorithms_clip_and_store_bytes() {
    use Algorithm::*;
    assert_eq!(Algorithm::ALL, [Fast, Ideal, AnnexW, AnnexWPublished, Iso23002_2, Tdc1010]);
    for &algorithm in Algorithm::ALL {
        let (kernels, mut block, mut pixels) = (Kernels::best(algorithm), [0; 64], [0; 64]);
        block[0] = 2047;
        kernels.put(&mut pixels, 8, &block);
        kernels.idct(&mut block);
        assert_eq!((block, pixels), ([255; 64], [255; 64]), "{algorithm:?}");
    }
}
