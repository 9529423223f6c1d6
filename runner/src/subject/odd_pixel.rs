//! Pixels that do not follow from the samples that a kernel shows elsewhere.

use idct_core::WideBlock;

#[derive(Clone, Copy)]
pub enum OddPixel {
    AboveWhite {
        position: usize,
        pixel: u16,
    },
    /// The kernel adds `sample` to black and to white, but something else to `prediction`.
    OtherSum {
        position: usize,
        prediction: u16,
        sample: i32,
        pixel: u16,
    },
}

impl OddPixel {
    /// Why it fails a test, if it does. A kernel may round after it has added, so another sum fails
    /// only if its own error is above `peak_limit`.
    pub fn complaint(self, ideal: &WideBlock, white: i32, peak_limit: f64) -> Option<String> {
        let at = |position: usize| format!("[{}][{}]", position / 8, position % 8);
        match self {
            Self::AboveWhite { position, pixel } => Some(format!(
                "it stores {pixel} at {}, where no pixel is above {white}",
                at(position)
            )),
            Self::OtherSum { position, prediction, sample, pixel } => {
                let right = (i32::from(prediction) + ideal[position]).clamp(0, white);
                let is_wrong = f64::from(right.abs_diff(pixel.into())) > peak_limit;
                (is_wrong || i32::from(pixel) > white).then(|| format!(
                    "it adds {sample} to black or white at {}, but makes {pixel} of a prediction of {prediction}, where the ideal is {right}",
                    at(position)
                ))
            }
        }
    }
}
