//! The place of a transform in a codec, which decides what it is given and what it must give.

/// Which transform of which kind of codec.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The IDCT of ISO/IEC 23002-1.
    VideoInverse,
    /// The IDCT of a JPEG decoder.
    JpegInverse,
    /// The forward DCT of a JPEG encoder, without its quantiser.
    JpegForward,
    /// The forward DCT of a JPEG encoder, with its quantiser.
    JpegEncoder,
    /// The forward DCT of an MPEG or H.26x encoder.
    VideoForward,
}

impl Role {
    /// Whether it takes samples and gives coefficients.
    pub fn is_forward(self) -> bool {
        !matches!(self, Self::VideoInverse | Self::JpegInverse)
    }

    /// Whether only what comes of samples in range is legal input. A video stream may hold any
    /// coefficients.
    pub fn takes_only_pictures(self) -> bool {
        self != Self::VideoInverse
    }

    /// Whether its input may have passed through MPEG-2's mismatch control.
    pub fn meets_mismatch_control(self) -> bool {
        self == Self::VideoInverse
    }

    /// Whether its samples are pixels less a level shift. The differences between pixels that a
    /// video codec transforms have twice that range.
    pub fn has_level_shift(self) -> bool {
        !matches!(self, Self::VideoInverse | Self::VideoForward)
    }

    /// Whether its input is made of multiples of a table's quantisers.
    pub fn takes_multiples(self) -> bool {
        self == Self::JpegInverse
    }

    /// Whether a quantisation table changes what it is given or what it gives.
    pub fn depends_on_table(self) -> bool {
        matches!(self, Self::JpegInverse | Self::JpegEncoder)
    }

    /// The letter by which the standards call its input, and the word for those values.
    pub fn input_names(self) -> (char, &'static str) {
        if self.is_forward() { ('f', "samples") } else { ('F', "coefficients") }
    }
}
