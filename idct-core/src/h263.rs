//! How an H.263 stream signals the Annex W IDCT, and what follows from that (W.2 to W.4).
//!
//! ```
//! use idct_core::annex_w::Edition;
//! use idct_core::{Algorithm, h263};
//!
//! let psupp = h263::signal(Edition::Published);
//! let signalled = h263::parse(psupp)?;
//! assert_eq!(h263::decoder_algorithm(signalled, Algorithm::Fast), Algorithm::AnnexWPublished);
//! # Ok::<(), h263::SignalError>(())
//! ```

use core::fmt;

use crate::Algorithm;
use crate::transforms::annex_w::Edition;

const FTYPE_IDCT: u8 = 13;
const FTYPE_EXTENDED: u8 = 15;

/// The PSUPP octets of the function that signals `edition` (W.2), without their PEI bits.
///
/// If the published edition's octets come last, Annex L wants the do-nothing function, 0x10,
/// after them. That is left to the encoder.
pub fn signal(edition: Edition) -> &'static [u8] {
    match edition {
        Edition::Draft => &[FTYPE_IDCT << 4],
        Edition::Published => &[FTYPE_IDCT << 4 | 1, 0],
    }
}

/// The edition that a picture's PSUPP octets signal, if any. Other functions are skipped.
pub fn parse(psupp: &[u8]) -> Result<Option<Edition>, SignalError> {
    let mut signalled = None;
    let mut rest = psupp;
    while let [first, after @ ..] = rest {
        let offset = psupp.len() - rest.len();
        let truncated = SignalError::Truncated { offset };
        // An extended function has its own type and size in the next octet (L.15).
        let (header, after) = if *first == FTYPE_EXTENDED << 4 {
            after.split_first().ok_or(truncated)?
        } else {
            (first, after)
        };
        let data;
        (data, rest) = after.split_at_checked((header & 15).into()).ok_or(truncated)?;
        if first >> 4 != FTYPE_IDCT {
            continue;
        }
        let edition = match *data {
            [] => Edition::Draft,
            [0] => Edition::Published,
            [idct] => return Err(SignalError::ReservedIdct { idct }),
            _ => return Err(SignalError::ReservedSize { dsize: header & 15 }),
        };
        if signalled.replace(edition).is_some_and(|earlier| earlier != edition) {
            return Err(SignalError::BothEditions);
        }
    }
    Ok(signalled)
}

/// Why PSUPP octets could not be understood.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SignalError {
    /// The octets end inside a function.
    Truncated {
        /// Where that function starts.
        offset: usize,
    },
    /// The IDCT function names an IDCT that is not defined.
    ReservedIdct {
        /// Its number, 1 to 255.
        idct: u8,
    },
    /// The IDCT function has a size that neither edition defines.
    ReservedSize {
        /// Its DSIZE, 2 to 15.
        dsize: u8,
    },
    /// One picture signals two different IDCTs.
    BothEditions,
}

impl fmt::Display for SignalError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truncated { offset } => write!(f, "the function at octet {offset} is truncated"),
            Self::ReservedIdct { idct } => write!(f, "IDCT {idct} is reserved; only 0 is defined"),
            Self::ReservedSize { dsize } => {
                write!(f, "DSIZE {dsize} is reserved; the IDCT function has 0 or 1")
            }
            Self::BothEditions => f.write_str("both editions of the IDCT are signalled"),
        }
    }
}

impl core::error::Error for SignalError {}

/// The IDCT that a decoder must use (W.4): the signalled one, or else its `usual` one.
pub fn decoder_algorithm(signalled: Option<Edition>, usual: Algorithm) -> Algorithm {
    signalled.map_or(usual, Edition::algorithm)
}

/// One macroblock's count towards its forced update (W.1, W.3). A zero byte is a fresh count.
///
/// Ask [`intra_is_due`](Self::intra_is_due) before sending coefficients, and
/// [`record`](Self::record) the mode afterwards. A macroblock without coefficients needs neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct ForcedUpdate {
    inter_codings: u8,
}

impl ForcedUpdate {
    /// Of this many successive codings with coefficients, at least one must be INTRA.
    pub const PERIOD: u8 = 132;

    /// Whether the next coding with coefficients must be INTRA. Signalling the IDCT lifts the rule.
    pub fn intra_is_due(self, idct_is_signalled: bool) -> bool {
        !idct_is_signalled && self.inter_codings >= Self::PERIOD - 1
    }

    /// Counts one coding with coefficients.
    pub fn record(&mut self, intra: bool) {
        self.inter_codings = if intra { 0 } else { self.inter_codings.saturating_add(1) };
    }
}
